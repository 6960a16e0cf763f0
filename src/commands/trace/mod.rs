//! `semt trace`: each configuration of a run, with the rule that fires.

mod graph;
mod idl;
mod notated;
mod page;
mod racket;
mod text;

pub use idl::trace;
use notated::{Notated, Value};
use page::Page;
pub use racket::trace_in_racket;
use rustc_hash::FxHashMap;
use text::{Lines, Shown};

use super::figure;
use crate::Options;
use crate::eval::Arm;
use crate::figure::Figure;
use crate::rules::{Decision, Function, Role, RuleSet};
use crate::source::{Diagnostic, Source};

/// The steps of a page, or of any trace in Racket, unless the user says.
const DEFAULT_FUEL: u64 = 10_000;

/// The choices of [`trace`]. Start from `TraceOptions::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceOptions {
    /// How to derive the machine.
    pub derivation: Options,
    /// The trace stops after this many steps. A page stops at 10,000 by default, as does Racket.
    pub fuel: Option<u64>,
    /// Lines of text are cut to this many columns.
    pub width: usize,
    /// Whether to write one HTML page in place of lines of text.
    pub html: bool,
    /// As in [`RunOptions`](crate::RunOptions).
    pub timeout: Option<u64>,
}

impl Default for TraceOptions {
    fn default() -> Self {
        TraceOptions {
            derivation: Options::default(),
            fuel: None,
            width: 1000,
            html: false,
            timeout: None,
        }
    }
}

/// A trace shows code, unless the source declares notation.
fn figure_of(
    rules: &RuleSet,
    source: &Source,
    options: &TraceOptions,
    warnings: &mut Vec<Diagnostic>,
) -> Figure {
    let mut derivation = options.derivation.clone();
    derivation.figure.verbatim |= !Figure::is_declared_in(source);
    if derivation.figure.verbatim && !options.html {
        return Figure::default();
    }
    figure::figure(rules, source, &derivation, warnings)
}

/// Gives `lines` a configuration, in the notation of the `figure` if that has any.
fn show<V: Shown + Value>(
    lines: &mut Lines,
    figure: &Figure,
    function: &Function,
    arguments: &[V],
    depth: usize,
) {
    if !figure.has_notation {
        return lines.configuration(function, arguments, depth);
    }
    let notated = arguments
        .iter()
        .enumerate()
        .map(|(i, &value)| Notated::at(value, &function.name, i, figure));
    lines.configuration(function, &Vec::from_iter(notated), depth);
}

fn show_result(lines: &mut Lines, figure: &Figure, value: impl Shown + Value) {
    if figure.has_notation {
        lines.result(&Notated::result(value, figure))
    } else {
        lines.result(&value)
    }
}

/// A form of trace. Each configuration is followed by its rule.
enum Sink<'a> {
    Lines(Lines<'a>),
    Page(Page<'a>),
}

/// Follows a run through each function's decisions, to find the rule that fires.
struct Follower<'a> {
    sink: Sink<'a>,
    figure: &'a Figure,
    labels: FxHashMap<&'a str, &'a str>,
    /// The function of the last configuration and a node of its decisions, until its rule is known.
    deciding: Option<(&'a Function, usize)>,
    steps: u64,
    /// False once the reader has had enough.
    is_wanted: bool,
}

impl<'a> Follower<'a> {
    fn new(
        rules: &'a RuleSet,
        figure: &'a Figure,
        options: &TraceOptions,
        write: &'a mut dyn FnMut(&str) -> bool,
    ) -> Self {
        let labels = figure.labels();
        let shown = rules.functions.iter().filter(|function| function.role != Role::Helper);
        let names = shown.flat_map(|function| &function.rules).map(|rule| &*rule.name);
        let names = names.map(|name| *labels.get(name).unwrap_or(&name));
        let sink = match options.html {
            true => Sink::Page(Page::new(figure, write)),
            false => Sink::Lines(Lines::new(names, options.width, write)),
        };
        Follower { sink, figure, labels, deciding: None, steps: 0, is_wanted: true }
    }

    /// The sink has been given a configuration of `function`.
    fn step(&mut self, function: &'a Function) {
        self.steps += 1;
        self.decide(function, 0);
    }

    fn rule(&mut self, name: &str) {
        let name = self.labels.get(name).unwrap_or(&name);
        match &mut self.sink {
            Sink::Lines(lines) => self.is_wanted &= lines.rule(name),
            Sink::Page(page) => page.rule(name),
        }
    }

    fn decide(&mut self, function: &'a Function, node: usize) {
        self.deciding = None;
        match function.decisions[node] {
            Decision::Rule(rule) => self.rule(&function.rules[rule].name),
            Decision::Choice(..) => self.deciding = Some((function, node)),
        }
    }

    fn arm(&mut self, arm: &Arm) {
        if let Some((function, node)) = self.deciding
            && let Decision::Choice(choice, _, children) = &function.decisions[node]
            && *choice == arm.choice
        {
            self.decide(function, children[arm.index]);
        }
    }

    /// The run stops, or a nested one starts, before the rule is known: names it as far as it is.
    fn give_up(&mut self) {
        if let Some((function, node)) = self.deciding.take()
            && let Decision::Choice(_, name, _) = &function.decisions[node]
        {
            self.rule(&format!("{name}-…"));
        }
    }
}
