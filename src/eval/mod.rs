//! The built-in evaluator: the concrete counterpart of the analysis' machine.
//!
//! `compile` turns a program into register `code`, which `machine` runs with its
//! stack and `heap` in vectors. So tail calls take no room, and no depth of
//! recursion or of data touches the native stack.

mod code;
mod compile;
mod fault;
mod heap;
mod input;
mod machine;
mod primitives;
mod show;
mod value;

pub(crate) use code::Code;
pub(crate) use compile::{Arms, compile};
pub(crate) use fault::Cause;
pub(crate) use input::{Input, Node, Types, read_arguments};
pub(crate) use machine::{Limits, Machine, Observer};
pub(crate) use show::Shower;
pub(crate) use value::Value;

use crate::resolve;
use crate::source::{Diagnostic, Report, Source};

/// The choices of [`run`](crate::run). Start from `RunOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The run stops after this many steps.
    pub fuel: Option<u64>,
}

/// How a run ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The value that `main` returned, written as IDL, or why there is none.
    pub result: Result<String, Report>,
    /// How many times a function of the program was entered.
    pub steps: u64,
    /// What the user should know about the file.
    pub warnings: Report,
}

/// Calls `main` on values written as IDL. An `Err` means that the run could not start.
pub fn run<V: AsRef<str>>(
    source: &Source,
    values: &[V],
    options: &RunOptions,
) -> Result<Run, Report> {
    let mut warnings = vec![];
    let (module, symbols) =
        resolve::load(source, &mut warnings).map_err(|faults| Report::new(source, faults))?;
    let arguments = read_arguments(&module, &symbols, values)?;
    let code = compile(&module.program, &symbols, Arms::Unmarked);
    let mut machine = Machine::new(&code, Limits::with_fuel(options.fuel));
    let outcome = machine.run(module.main, &arguments, Some, &mut ());
    let shower = Shower::new(&machine, &symbols);
    let result = match outcome {
        Ok(value) => shower.whole(value).ok_or_else(|| {
            Diagnostic::error(format!("the result is too large to print: {}", shower.brief(value)))
                .help("let `main` return a summary of it")
        }),
        Err(stop) => Err(stop.diagnostic(&shower)),
    };
    Ok(Run {
        result: result.map_err(|fault| Report::new(source, vec![fault])),
        steps: machine.steps(),
        warnings: Report::new(source, warnings),
    })
}
