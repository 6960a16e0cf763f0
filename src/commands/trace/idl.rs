//! A trace of IDL, in the built-in evaluator.

use rustc_hash::FxHashMap;

use super::graph::{Kind, Node};
use super::page::Page;
use super::text::Shown;
use super::{DEFAULT_FUEL, Follower, Sink, TraceOptions, figure_of, notated, show, show_result};
use crate::back::View;
use crate::commands::run::Run;
use crate::eval::{
    Arms, Cause, Code, Heap, Limits, Observer, Value, ValuePrinter, Vm, compile, read_arguments,
};
use crate::front::idl;
use crate::ir::{FunId, SiteId, Unit};
use crate::naming::Named;
use crate::pipeline;
use crate::rules::{Function, Role, RuleSet};
use crate::source::{Report, Source};
use crate::support::{IdVec, deep};

/// Derives the machine of IDL and runs it. `write` gets the trace piece by piece as it
/// happens, and returns `false` to end it. An `Err` means that it could not start.
pub fn trace<V: AsRef<str>>(
    source: &Source,
    values: &[V],
    options: &TraceOptions,
    write: &mut dyn FnMut(&str) -> bool,
) -> Result<Run, Report> {
    /// Helpers take no steps of the machine, but one that loops must be stopped too.
    const CALLS_A_STEP: u64 = 10_000;
    let mut warnings = vec![];
    let named = idl::load(source, &mut warnings)
        .and_then(|unit| pipeline::derive(unit, &options.derivation, View::Rules, &mut warnings))
        .map_err(|faults| Report::new(source, faults))?;
    let Unit { module, symbols, program } = &named.unit;
    let arguments = read_arguments(module, symbols, values)?;
    let (rules, code) = (RuleSet::new(&named), compile(program, symbols, Arms::Marked));
    let figure = figure_of(&rules, source, options, &mut warnings);
    let fuel = options.fuel.or(options.html.then_some(DEFAULT_FUEL));
    let mut functions: IdVec<FunId, Option<&Function>> = symbols.funs.table();
    for function in rules.functions.iter().filter(|function| function.role != Role::Helper) {
        functions[function.id] = Some(function);
    }
    let mut tracer = Tracer {
        code: &code,
        named: &named,
        functions,
        follower: Follower::new(&rules, &figure, options, write),
        nodes: Nodes {
            rules: &rules,
            distinct: FxHashMap::default(),
            known: FxHashMap::default(),
            collections: 0,
        },
        fuel,
    };
    let mut vm = Vm::new(
        &code,
        Limits::with_fuel(fuel.map(|fuel| fuel.saturating_add(1000).saturating_mul(CALLS_A_STEP))),
    );
    let outcome = vm.run(module.main, &arguments, Some, &mut tracer);
    let Tracer { mut follower, mut nodes, .. } = tracer;
    follower.give_up();
    let (steps, printer) = (follower.steps, ValuePrinter::with_names(vm.heap(), &named));
    match (follower.sink, &outcome) {
        (Sink::Lines(mut lines), Ok(value)) => show_result(&mut lines, &figure, (*value, &printer)),
        (Sink::Lines(_), Err(_)) => {}
        (Sink::Page(mut page), Ok(value)) => {
            let result = nodes.of(*value, &printer, &mut page);
            page.finish(Ok(vec![result]), false)
        }
        (Sink::Page(page), Err(stop)) => page.finish(Err(printer.message(&stop.cause)), false),
    }
    let result = outcome
        .map(|value| printer.brief(value))
        .map_err(|stop| Report::new(source, vec![printer.diagnostic(&stop)]));
    Ok(Run { result, steps, warnings: Report::new(source, warnings) })
}

struct Tracer<'a> {
    code: &'a Code,
    named: &'a Named,
    functions: IdVec<FunId, Option<&'a Function>>,
    follower: Follower<'a>,
    nodes: Nodes<'a>,
    fuel: Option<u64>,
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
        let (Some(function), follower) = (self.functions[fun], &mut self.follower) else {
            return Ok(());
        };
        follower.give_up();
        if !follower.is_wanted || self.fuel == Some(follower.steps) {
            return Err(Cause::Fuel(follower.steps));
        }
        let printer = ValuePrinter::with_names(heap, self.named);
        match &mut follower.sink {
            Sink::Lines(lines) => {
                let shown: Vec<_> = arguments.iter().map(|&value| (value, &printer)).collect();
                show(lines, follower.figure, function, &shown, depth)
            }
            Sink::Page(page) => {
                let nodes =
                    arguments.iter().map(|&value| self.nodes.of(value, &printer, page)).collect();
                page.configuration(function, nodes, depth)
            }
        }
        follower.step(function);
        Ok(())
    }

    fn arm(&mut self, arm: usize) {
        self.follower.arm(&self.code.arms[arm]);
    }
}

impl notated::Value for (Value, &ValuePrinter<'_>) {
    fn view(self) -> (Kind, String, Vec<Self>) {
        let (value, printer) = self;
        let (kind, text) = match value.tag() {
            Some(_) => (Kind::Record, printer.start(value).into()),
            None if value.is_function() => (Kind::Function, printer.function_name(value)),
            None => (Kind::Literal, printer.start(value).into()),
        };
        (kind, text, printer.fields(value).iter().map(|&field| (field, printer)).collect())
    }
}

/// A function shows what it has captured.
impl Shown for (Value, &ValuePrinter<'_>) {
    fn is_literal(&self) -> bool {
        self.0.tag().is_none() && !self.0.is_function()
    }

    fn write(&self, depth: usize, most: usize, text: &mut String) {
        let (value, printer) = *self;
        let (open, head, close) = match value.tag() {
            Some(_) => ("{", printer.start(value), "}"),
            None if value.is_function() => ("#<", printer.function_name(value).into(), ">"),
            None => return *text += &printer.start(value),
        };
        *text += &format!("{open}{head}");
        for &field in printer.fields(value) {
            if depth == 0 || text.len() > most {
                *text += " …";
                break;
            }
            text.push(' ');
            deep(|| (field, printer).write(depth - 1, most, text));
        }
        *text += close;
    }
}

/// Successive configurations share nearly all their parts, so a page gets each distinct value once.
struct Nodes<'a> {
    rules: &'a RuleSet,
    distinct: FxHashMap<Node, usize>,
    /// The node of each value seen since the collector last moved things.
    known: FxHashMap<Value, usize>,
    collections: u64,
}

impl Nodes<'_> {
    /// The index of a value on the page, which gets its parts first.
    fn of(&mut self, root: Value, printer: &ValuePrinter, page: &mut Page) -> usize {
        if std::mem::replace(&mut self.collections, printer.collections()) != printer.collections()
        {
            self.known.clear();
        }
        let mut pending = vec![root];
        while let Some(value) = pending.pop() {
            if self.known.contains_key(&value) {
                continue;
            }
            let fields = printer.fields(value);
            let Some(parts) = fields.iter().map(|field| self.known.get(field).copied()).collect()
            else {
                pending.extend([value].iter().chain(fields));
                continue;
            };
            let is_frame =
                |value: &Value| value.tag().is_some_and(|tag| self.rules.frames.contains(tag));
            let (kind, text, _) = notated::Value::view((value, printer));
            let kind = if is_frame(&value) { Kind::Frame } else { kind };
            let link = fields.iter().rposition(is_frame).filter(|_| is_frame(&value));
            let next = self.distinct.len();
            let index =
                self.distinct.entry(Node { kind, text, parts, link }).or_insert_with_key(|node| {
                    page.define(next, node.clone());
                    next
                });
            self.known.insert(value, *index);
        }
        self.known[&root]
    }
}
