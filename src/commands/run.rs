//! `semt run`: calls the `main` of IDL in the built-in evaluator, and has Racket run all else.

use super::ordinary::{check_expression, seconds};

use crate::bridge::{Driver, Failure, Marks, Racket, boolean, optional};
use crate::eval::{Arms, Limits, ValuePrinter, Vm, compile, read_arguments};
use crate::front::{idl, racket};
use crate::ir::Unit;
use crate::source::{Diagnostic, Report, Source};
use crate::syntax::write_string;

/// The choices of [`run`](crate::run). Start from `RunOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// The run stops after this many steps.
    pub fuel: Option<u64>,
    /// For Racket: the seconds that the module may take to load, and the expression to run.
    /// By default 10, and 0 is no limit.
    pub timeout: Option<u64>,
    /// For Racket: whether a struct that is not transparent shows its fields.
    pub reveal: bool,
}

/// How a run ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The value as its language prints it, or why there is none. Several values take a line each.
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

/// Where a program in Racket has printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// Its `current-output-port`.
    Output,
    /// Its `current-error-port`.
    Error,
}

/// Loads a module of ordinary Racket, and evaluates an `expression` inside it. `write` gets what
/// that prints, and returns `false` to end it. An `Err` means that the run could not start.
pub fn run_in_racket(
    source: &Source,
    expression: &str,
    options: &RunOptions,
    racket: &mut dyn Racket,
    write: &mut dyn FnMut(Stream, &str) -> bool,
) -> Result<Run, Report> {
    check_expression(expression)?;
    let (report, seconds) = (|fault| Report::new(source, vec![fault]), seconds(options.timeout));
    let mut driver = Driver::start(racket, "run");
    // Racket also runs the languages that `semt` cannot read, with no count of their steps.
    let ast = racket::read(source, &[]).ok();
    let mut marks = ast.as_ref().map(Marks::new);
    if let Some(marks) = &mut marks {
        marks.count_calls();
    }
    if let Some(failure) = driver.load(source, marks.as_ref(), seconds).map_err(report)? {
        return Err(report(failure.of_loading(source)));
    }
    let reveal = boolean(options.reveal);
    let arguments = format!("0 {} {} {reveal}", write_string(expression), optional(options.fuel));
    let last = driver.request("run", seconds, &arguments, &mut |reply| {
        write(if reply.kind == "out" { Stream::Output } else { Stream::Error }, reply.text(0))
    });
    let last = last.map_err(report)?;
    let steps = last.items.last().and_then(|steps| steps.as_u64()).unwrap_or(0);
    let result = match Failure::of(&last, seconds) {
        None => {
            Ok(last.items.iter().filter_map(|value| value.as_str()).collect::<Vec<_>>().join("\n"))
        }
        Some(failure) => Err(report(failure.of_run(steps))),
    };
    Ok(Run { result, steps, warnings: Report::new(source, vec![]) })
}
