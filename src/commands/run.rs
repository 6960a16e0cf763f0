//! `semt run`: calls `main` in the built-in evaluator.

use crate::eval::{Arms, Limits, ValuePrinter, Vm, compile, read_arguments};
use crate::front::idl;
use crate::ir::Unit;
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
    let Unit { module, symbols, program } =
        idl::load(source, &mut warnings).map_err(|faults| Report::new(source, faults))?;
    let arguments = read_arguments(&module, &symbols, values)?;
    let code = compile(&program, &symbols, Arms::Unmarked);
    let mut vm = Vm::new(&code, Limits::with_fuel(options.fuel));
    let outcome = vm.run(module.main, &arguments, Some, &mut ());
    let printer = ValuePrinter::new(vm.heap(), &symbols);
    let result = match outcome {
        Ok(value) => printer.whole(value).ok_or_else(|| {
            Diagnostic::error(format!("the result is too large to print: {}", printer.brief(value)))
                .with_help("let `main` return a summary of it")
        }),
        Err(stop) => Err(printer.diagnostic(&stop)),
    };
    Ok(Run {
        result: result.map_err(|fault| Report::new(source, vec![fault])),
        steps: vm.steps(),
        warnings: Report::new(source, warnings),
    })
}
