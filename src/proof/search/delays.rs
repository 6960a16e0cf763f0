//! Calls that the second program makes at another time than the first.
//!
//! The simplifier moves a call that cannot fail, and uncurrying moves a call to where its result
//! is called. A call that cannot fail is proved to give a value, and then skipped on either side.

use super::{Search, Stop};
use crate::proof::certificate::Rule;
use crate::proof::goal::Goal;
use crate::proof::program::Head;
use crate::proof::sorts::{Sort, Test};
use crate::proof::step::Change;
use crate::proof::symbolic::{Config, Focus, Frame};
use crate::proof::term::{LEFT, RIGHT, Term};

/// How many calls a look ahead goes into.
const MOST_CALLS: usize = 64;

impl Search<'_> {
    /// Skips a call whose result is known, or makes a postponed one whose result is called.
    pub(super) fn known_call(&self, goal: &mut Goal) -> Option<Rule> {
        for side in [LEFT, RIGHT] {
            let config = &mut goal.sides[side];
            // A call that a rule has made up is one to be proved.
            if config.expr().is_some()
                && let Some(result) = config.call().and_then(|call| config.result_of(call))
            {
                config.focus = Focus::Return(result.clone());
                return Some(Rule::Skip(side));
            }
        }
        let left = &mut goal.sides[LEFT];
        let (callee, arguments) = left.call()?.split_first()?;
        let (call, _) = goal.postponed.iter().find(|fact| fact.1 == *callee)?;
        left.stack.push(Frame::Arguments(arguments.to_vec()));
        left.focus = Focus::calling(call.clone());
        Some(Rule::Redo)
    }

    /// Proves that two calls give values, and notes those.
    pub(super) fn know(&mut self, goal: &mut Goal, calls: [Vec<Term>; 2]) -> Result<Rule, Stop> {
        let result = self.result_sort(goal, false);
        let is_alone = calls[RIGHT].is_empty();
        let mut first = Goal { ending: None, result, must_end: true, is_alone, ..goal.clone() };
        for (config, call) in first.sides.iter_mut().zip(&calls) {
            (config.focus, config.stack) = (Focus::calling(call.clone()), vec![]);
        }
        let proof = self.prove(first)?;
        let shown = calls.each_ref().map(|call| call.iter().map(|t| goal.for_coq(t)).collect());
        let hole = goal.new_hole(self.read(result));
        for (config, call) in goal.sides.iter_mut().zip(calls) {
            config.facts.push((call, hole.clone()));
        }
        Ok(Rule::Know(shown, result, proof))
    }

    /// Whether the analysis shows that the call at which a side stands cannot fail.
    fn is_safe(&self, config: &Config, side: usize) -> bool {
        let site = config.expr().and_then(|id| self.step.programs[side].exprs[id].site);
        site.is_some_and(|site| self.step.safe.contains(site))
    }

    /// Whether it is a call of a primitive that is sure to give a result.
    pub(super) fn cannot_fail(&self, goal: &Goal, call: &[Term], side: usize) -> bool {
        let Some(Head::Prim(prim)) = call[0].head() else { return false };
        let runner = self.runner(&goal.holes, side);
        let has = |base, term| matches!(runner.decides(Test::Kind(base), term), Ok(true));
        prim.is_total()
            || prim.safe_operands().is_some_and(|base| call[1..].iter().all(|t| has(base, t)))
    }

    /// Whether a side stands at a call that the other may make at another time, or not at all.
    pub(super) fn may_move(&self, goal: &Goal, side: usize) -> bool {
        let config = &goal.sides[side];
        let (Some(call), Some(_)) = (config.call(), config.expr()) else { return false };
        let Some(callee) = call[0].head() else { return false };
        // A call with a known record may have been inlined, although others of its function are not.
        let is_inlined = call.get(1).and_then(Term::head).and_then(Head::record).is_some();
        let is_kept = self.step.still_calls(self.site(goal, side), callee)
            || !is_inlined && self.step.has(RIGHT, callee) && self.step.branches(callee);
        self.cannot_fail(goal, call, side)
            || matches!(self.step.change, Change::Simplify)
                && !matches!(callee, Head::Prim(_))
                && self.step.has(LEFT, callee)
                && self.is_safe(config, side)
                && !config.stack.is_empty()
                && is_kept
    }

    /// For a `call` of one side that the other makes later, if at all.
    pub(super) fn delay(
        &mut self,
        goal: &mut Goal,
        call: Vec<Term>,
        side: usize,
    ) -> Result<Rule, Stop> {
        let mut calls = [call.clone(), call];
        if !goal.is_alone {
            calls[1 - side] = calls[side].iter().map(|term| goal.counterpart(term, side)).collect();
        }
        self.know(goal, calls)
    }

    /// How many of the waiting lists of arguments the second program passes with this call.
    /// `None` if too few are waiting.
    pub(super) fn arguments_wanted(&self, goal: &Goal, call: &[Term]) -> Option<usize> {
        let [times, gained] = match &call[0] {
            _ if goal.is_alone => [0, 0],
            Term::Node(node) => {
                let right = goal.sides[RIGHT].call().and_then(|call| call[0].head());
                let is_copy = |&head: &Head| self.step.origin(head) == self.step.origin(node.head);
                self.step.uncurried(node.head, right.filter(is_copy), call.len() - 1)
            }
            Term::Hole(hole) => {
                let shapes = goal.holes[*hole].iter().filter_map(|&id| self.grammar.parts(id));
                let counts = shapes.filter_map(|([left, right], _)| {
                    Some(self.step.uncurried(left.head()?, right.head(), call.len() - 1))
                });
                counts.max().unwrap_or_default()
            }
        };
        let (mut waiting, mut lists, mut arguments) = (goal.sides[LEFT].arguments(), 0, 0);
        while lists < times || arguments < gained {
            (lists, arguments) = (lists + 1, arguments + waiting.next()?.len());
        }
        Some(lists)
    }

    /// For a call whose result is yet to get its arguments.
    pub(super) fn curried(&mut self, goal: &mut Goal, call: Vec<Term>) -> Result<Rule, Stop> {
        let left = &goal.sides[LEFT];
        let applied = left.arguments().count();
        let (below, top) = left.stack.split_at(left.stack.len() - applied);
        let (top, mut ahead) = (top.to_vec(), Config { stack: below.to_vec(), ..left.clone() });
        let (mut holes, unknown) =
            (goal.holes.clone(), Sort::new([self.grammar.other(None)].into()));
        holes.push(unknown.clone());
        let result = Term::Hole(goal.holes.len());
        let opens = self.look_ahead(goal, &mut ahead, &holes);
        if let Some([callee, arguments @ ..]) = ahead.call()
            && *callee == result
        {
            let arguments = Frame::Arguments(arguments.to_vec());
            goal.sides[LEFT].stack = [ahead.stack, vec![arguments], top].concat();
            goal.new_hole(unknown);
            return Ok(Rule::Fuse(applied, opens));
        }
        // What stands between the two calls can run first, unless this one can run later.
        if let Some(between) = ahead.call()
            && self.is_safe(&ahead, LEFT)
            && !self.is_safe(&goal.sides[LEFT], LEFT)
            && !between.iter().any(|term| term.contains(&result))
        {
            return self.delay(goal, between.to_vec(), LEFT);
        }
        if goal.sides[LEFT].expr().is_none() {
            return Err(self.differ(goal));
        }
        let rule = self.know(goal, [call.clone(), vec![]])?;
        goal.postponed.push((call, result));
        Ok(rule)
    }

    /// Runs on from a result, the last of the `holes`, to a call that the second program may have too.
    /// Says of each call on the way whether it was opened, or else skipped.
    fn look_ahead(&mut self, goal: &Goal, config: &mut Config, holes: &[Sort]) -> Vec<bool> {
        let result = &Term::Hole(holes.len() - 1);
        let (runner, mut opens, mut steps) = (self.runner(holes, LEFT), vec![], 0);
        config.focus = Focus::Return(result.clone());
        while runner.settle(config, &mut steps).is_none()
            && opens.len() < MOST_CALLS
            && let Some(call) = config.call()
            && !goal.postponed.iter().any(|fact| fact.0 == call)
        {
            let is_inlined = |head: Head| {
                runner.program.functions.contains_key(&head)
                    && (!self.step.programs[RIGHT].functions.contains_key(&head)
                        || call.iter().any(|term| term.contains(result)))
            };
            if let Some(known) = config.result_of(call) {
                config.focus = Focus::Return(known.clone());
                opens.push(false);
            } else if call[0].head().is_some_and(is_inlined) {
                runner.open(config);
                opens.push(true);
            } else {
                break;
            }
        }
        self.fuel = self.fuel.max(steps);
        opens
    }
}
