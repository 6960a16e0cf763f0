//! `semt trace`: each configuration of a run, with the rule that fires.

mod page;
mod text;

use super::run::Run;
use crate::back::View;
use crate::eval::{
    Arms, Cause, Code, Heap, Limits, Observer, Value, ValuePrinter, Vm, compile, read_arguments,
};
use crate::front::idl;
use crate::ir::{FunId, SiteId, Unit};
use crate::naming::Named;
use crate::rules::{Decision, Function, Role, RuleSet};
use crate::source::{Report, Source};
use crate::support::IdVec;
use crate::{Options, pipeline};

/// The choices of [`trace`]. Start from `TraceOptions::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceOptions {
    /// How to derive the machine.
    pub derivation: Options,
    /// The trace stops after this many steps. A page stops at 10,000 by default.
    pub fuel: Option<u64>,
    /// Lines of text are cut to this many columns.
    pub width: usize,
    /// Whether to write one HTML page in place of lines of text.
    pub html: bool,
}

impl Default for TraceOptions {
    fn default() -> Self {
        TraceOptions { derivation: Options::default(), fuel: None, width: 1000, html: false }
    }
}

/// Derives the machine and runs it. `write` gets the trace piece by piece as it
/// happens, and returns `false` to end it. An `Err` means that it could not start.
pub fn trace<V: AsRef<str>>(
    source: &Source,
    values: &[V],
    options: &TraceOptions,
    write: &mut dyn FnMut(&str) -> bool,
) -> Result<Run, Report> {
    const PAGE_FUEL: u64 = 10_000;
    /// Helpers take no steps of the machine, but one that loops must be stopped too.
    const CALLS_A_STEP: u64 = 10_000;
    let mut warnings = vec![];
    let named = idl::load(source, &mut warnings)
        .and_then(|unit| pipeline::derive(unit, &options.derivation, View::Rules, &mut warnings))
        .map_err(|faults| Report::new(source, faults))?;
    let Unit { module, symbols, program } = &named.unit;
    let arguments = read_arguments(module, symbols, values)?;
    let (rules, code) = (RuleSet::new(&named), compile(program, symbols, Arms::Marked));
    let fuel = options.fuel.or(options.html.then_some(PAGE_FUEL));
    let mut sink: Box<dyn Sink> = if options.html {
        Box::new(page::Page::new(&rules, write))
    } else {
        Box::new(text::Lines::new(&rules, options.width, write))
    };

    let mut functions: IdVec<FunId, Option<&Function>> = symbols.funs.table();
    for function in rules.functions.iter().filter(|function| function.role != Role::Helper) {
        functions[function.id] = Some(function);
    }
    let mut tracer = Tracer {
        code: &code,
        named: &named,
        functions,
        sink: &mut *sink,
        deciding: None,
        steps: 0,
        fuel,
        is_wanted: true,
    };
    let mut vm = Vm::new(
        &code,
        Limits::with_fuel(fuel.map(|fuel| fuel.saturating_add(1000).saturating_mul(CALLS_A_STEP))),
    );
    let outcome = vm.run(module.main, &arguments, Some, &mut tracer);
    tracer.give_up();
    let (steps, printer) = (tracer.steps, ValuePrinter::with_names(vm.heap(), &named));
    let ending = outcome.as_ref().copied().map_err(|stop| printer.message(&stop.cause));
    sink.finish(ending, &printer);
    let result = outcome
        .map(|value| printer.brief(value))
        .map_err(|stop| Report::new(source, vec![printer.diagnostic(&stop)]));
    Ok(Run { result, steps, warnings: Report::new(source, warnings) })
}

/// A form of trace. Each `configuration` is followed by its `rule`.
trait Sink {
    /// `depth` runs of the machine wait for the one that takes this step.
    fn configuration(
        &mut self,
        function: &Function,
        arguments: &[Value],
        depth: usize,
        printer: &ValuePrinter,
    );

    /// False if no more is wanted.
    fn rule(&mut self, name: &str) -> bool;

    fn finish(&mut self, result: Result<Value, String>, printer: &ValuePrinter);
}

/// Follows a run through each function's decisions, to find the rule that fires.
struct Tracer<'a> {
    code: &'a Code,
    named: &'a Named,
    functions: IdVec<FunId, Option<&'a Function>>,
    sink: &'a mut dyn Sink,
    /// The function of the last configuration and a node of its decisions, until its rule is known.
    deciding: Option<(&'a Function, usize)>,
    steps: u64,
    fuel: Option<u64>,
    is_wanted: bool,
}

impl<'a> Tracer<'a> {
    fn decide(&mut self, function: &'a Function, node: usize) {
        self.deciding = None;
        match function.decisions[node] {
            Decision::Rule(rule) => self.is_wanted &= self.sink.rule(&function.rules[rule].name),
            Decision::Choice(..) => self.deciding = Some((function, node)),
        }
    }

    /// The run stops, or a nested one starts, before the rule is known: names it as far as it is.
    fn give_up(&mut self) {
        if let Some((function, node)) = self.deciding.take()
            && let Decision::Choice(_, name, _) = &function.decisions[node]
        {
            self.is_wanted &= self.sink.rule(&format!("{name}-…"));
        }
    }
}

impl Observer for Tracer<'_> {
    const SEES_CALLS: bool = true;

    fn enter(
        &mut self,
        _: Option<SiteId>,
        fun: FunId,
        arguments: &[Value],
        depth: usize,
        heap: &Heap,
    ) -> Result<(), Cause> {
        let Some(function) = self.functions[fun] else { return Ok(()) };
        self.give_up();
        if !self.is_wanted || self.fuel == Some(self.steps) {
            return Err(Cause::Fuel(self.steps));
        }
        self.steps += 1;
        self.sink.configuration(
            function,
            arguments,
            depth,
            &ValuePrinter::with_names(heap, self.named),
        );
        self.decide(function, 0);
        Ok(())
    }

    fn arm(&mut self, arm: usize) {
        let arm = &self.code.arms[arm];
        if let Some((function, node)) = self.deciding
            && let Decision::Choice(choice, _, children) = &function.decisions[node]
            && *choice == arm.choice
        {
            self.decide(function, children[arm.index]);
        }
    }
}
