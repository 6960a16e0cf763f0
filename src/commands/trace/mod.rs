//! `semt trace`: each configuration of a run, with the rule that fires.

mod graph;
mod idl;
mod page;
mod racket;
mod text;

pub use idl::trace;
use page::Page;
pub use racket::trace_in_racket;
use text::Lines;

use crate::Options;
use crate::eval::Arm;
use crate::rules::{Decision, Function, RuleSet};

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

/// A form of trace. Each configuration is followed by its rule.
enum Sink<'a> {
    Lines(Lines<'a>),
    Page(Page<'a>),
}

/// Follows a run through each function's decisions, to find the rule that fires.
struct Follower<'a> {
    sink: Sink<'a>,
    /// The function of the last configuration and a node of its decisions, until its rule is known.
    deciding: Option<(&'a Function, usize)>,
    steps: u64,
    /// False once the reader has had enough.
    is_wanted: bool,
}

impl<'a> Follower<'a> {
    fn new(
        rules: &'a RuleSet,
        options: &TraceOptions,
        write: &'a mut dyn FnMut(&str) -> bool,
    ) -> Self {
        let sink = match options.html {
            true => Sink::Page(Page::new(rules, write)),
            false => Sink::Lines(Lines::new(rules, options.width, write)),
        };
        Follower { sink, deciding: None, steps: 0, is_wanted: true }
    }

    /// The sink has been given a configuration of `function`.
    fn step(&mut self, function: &'a Function) {
        self.steps += 1;
        self.decide(function, 0);
    }

    fn rule(&mut self, name: &str) {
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
