//! Chooses the rules along one path of a link's proof.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::measures::Descent;
use super::{Search, Stop, plain};
use crate::ir::{SiteId, Type};
use crate::proof::certificate::{Ending, Proof, Rule};
use crate::proof::goal::Goal;
use crate::proof::pairing::Pairing;
use crate::proof::program::{Head, Operation};
use crate::proof::sorts::{ProductionId, Sort, Test};
use crate::proof::step::Change;
use crate::proof::symbolic::{Focus, Need};
use crate::proof::term::{LEFT, RIGHT, Term};
use crate::support::deep;

pub(super) type Needs = [Option<Need>; 2];

impl Search<'_> {
    pub(super) fn prove(&mut self, mut goal: Goal) -> Result<Proof, Stop> {
        let mut rules = vec![];
        while !goal.holes.iter().any(|sort| sort.is_empty()) {
            self.budget = (self.budget.checked_sub(1))
                .ok_or_else(|| self.stop(Some(&goal), "there are too many paths from here"))?;
            let needs = [LEFT, RIGHT].map(|side| {
                let mut steps = 0;
                let need = self.runner(&goal.holes, side).settle(&mut goal.sides[side], &mut steps);
                self.fuel = self.fuel.max(steps);
                need
            });
            if self.is_done(&goal)? {
                return Ok(Proof { rules, is_absurd: false });
            }
            rules.push(deep(|| self.next_rule(&mut goal, needs))?);
        }
        Ok(Proof { rules, is_absurd: true })
    }

    fn is_done(&mut self, goal: &Goal) -> Result<bool, Stop> {
        let agrees = match (&goal.sides[LEFT].focus, &goal.sides[RIGHT].focus, goal.returned()) {
            (Focus::Return(left), _, Some(right)) => {
                self.flow(goal, &[left.clone(), right.clone()], goal.result).is_some()
            }
            (Focus::Perform(Operation::Abort, ..), Focus::Perform(Operation::Abort, ..), _) => {
                !goal.must_end
            }
            (
                Focus::Perform(raise @ Operation::Raise(_), ls, _),
                Focus::Perform(other, rs, _),
                _,
            ) if raise == other => !goal.must_end && self.show(goal, ls, rs),
            _ => return Ok(false),
        };
        if agrees { Ok(true) } else { Err(self.differ(goal)) }
    }

    /// Whether the terms can look alike. Their holes then must.
    fn show(&mut self, goal: &Goal, left: &[Term], right: &[Term]) -> bool {
        let holes = plain::visible_holes(left, right);
        self.shown[self.current]
            .extend(holes.iter().flatten().map(|&hole| goal.holes[hole].clone()));
        holes.is_some()
    }

    fn next_rule(&mut self, goal: &mut Goal, needs: Needs) -> Result<Rule, Stop> {
        if let Some(rule) = self.known_call(goal) {
            return Ok(rule);
        }
        // A result that the first program has alone says nothing until it is expanded.
        if goal.is_alone
            && let Focus::Return(Term::Hole(hole)) = goal.sides[RIGHT].focus
        {
            return self.examine(goal, hole, Test::Function, RIGHT);
        }
        for side in [LEFT, RIGHT] {
            let runner = self.runner(&goal.holes, side);
            if goal.sides[side].call().is_some_and(|call| runner.is_wrong(call)) {
                return Ok(self.opened(goal, side));
            }
        }
        if let Some(call) = goal.sides[LEFT].call().map(<[Term]>::to_vec) {
            return self.at_call(goal, call, needs);
        }
        if self.right_is_added(goal) {
            return Ok(self.opened(goal, RIGHT));
        }
        if let [Some(left), Some(right)] = &needs
            && let Some((applied, ending)) = self.same_choice(goal, left, right)
        {
            return self.join(goal, applied, ending);
        }
        self.learn(goal, needs)
    }

    pub(super) fn opened(&self, goal: &mut Goal, side: usize) -> Rule {
        self.open(goal, side);
        Rule::Open(side)
    }

    /// Whether the second program is about to call a function that the first does not have.
    fn right_is_added(&self, goal: &Goal) -> bool {
        let callee = goal.sides[RIGHT].call().and_then(|call| call[0].head());
        goal.returned().is_none() && callee.is_some_and(|callee| !self.step.has(LEFT, callee))
    }

    pub(super) fn site(&self, goal: &Goal, side: usize) -> Option<SiteId> {
        self.step.programs[side].exprs[goal.sides[side].expr()?].site
    }

    fn at_call(&mut self, goal: &mut Goal, call: Vec<Term>, needs: Needs) -> Result<Rule, Stop> {
        let Some(applied) = self.arguments_wanted(goal, &call[0]) else {
            return self.curried(goal, call);
        };
        let callee = match &call[0] {
            Term::Hole(hole) => return self.at_unknown_call(goal, *hole, applied),
            Term::Node(node) => node.head,
        };
        let (is_primitive, survives) =
            (matches!(callee, Head::Prim(_)), self.step.has(RIGHT, callee));
        // Two calls that look alike may be different ones, if one can move.
        let (is_simplified, may_move) =
            (matches!(self.step.change, Change::Simplify), self.may_move(goal, LEFT));
        if !(is_simplified
            && may_move
            && (is_primitive || self.site(goal, LEFT) != self.site(goal, RIGHT)))
            && let Some(rule) = self.both_call(goal, &call, applied)?
        {
            return Ok(rule);
        }
        let right_is_behind = needs[RIGHT].is_some() || self.may_move(goal, RIGHT);
        if self.right_is_added(goal) && (survives || !is_simplified) {
            Ok(self.opened(goal, RIGHT))
        } else if may_move {
            self.delay(goal, call, LEFT)
        } else if is_primitive || is_simplified && survives && right_is_behind {
            self.learn(goal, needs)
        } else {
            Ok(self.opened(goal, LEFT))
        }
    }

    fn at_unknown_call(&mut self, goal: &mut Goal, hole: usize, n: usize) -> Result<Rule, Stop> {
        let right = goal.sides[RIGHT].call().unwrap_or_default();
        let is_same = self.site(goal, LEFT) == self.site(goal, RIGHT)
            || right.first() == Some(&Term::Hole(hole));
        if !right.is_empty() && is_same && self.may_join(goal, n) {
            let pairing = Pairing::new(self.step, goal);
            let ending = right.iter().rev().find_map(|term| pairing.ending(term));
            return self.join(goal, n, ending);
        }
        self.examine(goal, hole, Test::Function, LEFT)
    }

    /// Steps over two calls, if they belong together.
    fn both_call(
        &mut self,
        goal: &mut Goal,
        call: &[Term],
        n: usize,
    ) -> Result<Option<Rule>, Stop> {
        let right = goal.sides[RIGHT].call().unwrap_or_default();
        if right.is_empty() && !goal.is_alone || !goal.is_alone && goal.returned().is_some() {
            return Ok(None);
        }
        let mut pairing = Pairing::new(self.step, goal);
        if let Some(Head::Prim(prim)) = call[0].head() {
            if !pairing.all_correspond(call, right) || call[0] != right[0] {
                return Ok(None);
            }
            if goal.must_end && !self.cannot_fail(goal, call, LEFT)
                || !self.show(goal, &call[1..], &right[1..])
            {
                return Err(self.differ(goal));
            }
            let result = self.grammar.sorts[self.grammar.types[&Type::Base(prim.result())]].clone();
            goal.resume(0, None, result.clone());
            return Ok(Some(Rule::Compute(result)));
        }
        let more = goal.sides[LEFT].arguments().take(n).cloned();
        let left: Vec<Vec<Term>> = [call.to_vec()].into_iter().chain(more).collect();
        let is_function =
            |term: &Term| term.head().is_some_and(|head| !matches!(head, Head::Prim(_)));
        let Some((calls, ending)) =
            pairing.link(&left, right).filter(|_| right.first().is_none_or(is_function))
        else {
            return Ok(None);
        };
        let (parts, is_total) = (pairing.parts, calls.is_total);
        let id = self.link(calls, parts.len());
        self.flow_all(goal, &parts, &self.links[id].holes.clone())
            .ok_or_else(|| self.differ(goal))?;
        if is_total && self.links[self.current].calls.is_total {
            self.descents[self.current].push(Descent::new(self.current, &goal.params, id, &parts));
        }
        goal.resume(n, ending, self.read(self.links[id].result));
        Ok(Some(Rule::Use(id)))
    }

    /// A join is of use only if more than `applied` frames wait.
    fn may_join(&self, goal: &Goal, applied: usize) -> bool {
        let left = &goal.sides[LEFT];
        left.stack.len() > applied
            && !goal.is_alone
            && left.expr().is_some_and(|expr| !self.unjoined.contains(expr))
    }

    /// If both sides stand at one choice, what a join there needs.
    fn same_choice(&self, goal: &Goal, left: &Need, right: &Need) -> Option<(usize, Ending)> {
        let arms = |side: usize| {
            Some(self.step.programs[side].exprs[goal.sides[side].expr()?].arms().len())
        };
        let is_alike = matches!((left, right), (Need::Hole(a, _), Need::Hole(b, _)) if a == b);
        let is_same = self.site(goal, LEFT) == self.site(goal, RIGHT)
            || is_alike && arms(LEFT) == arms(RIGHT);
        let applied = goal.sides[LEFT].arguments().count();
        if !is_same || arms(LEFT)? < 2 || !self.may_join(goal, applied) {
            return None;
        }
        let Focus::Choose(.., env) = &goal.sides[RIGHT].focus else { return None };
        if !goal.sides[RIGHT].stack.is_empty() {
            return Some((applied, None));
        }
        // In CPS the rest is the latest frame.
        let pairing = Pairing::new(self.step, goal);
        let ending = env.iter().rev().find_map(|(_, term)| pairing.ending(term));
        (ending.is_some() && ending != goal.ending).then_some((applied, ending))
    }

    fn join(&mut self, goal: &mut Goal, applied: usize, ending: Ending) -> Result<Rule, Stop> {
        let result = self.result_sort(goal, true);
        goal.join = goal.sides[LEFT].expr();
        let mut first = Goal { ending: ending.clone(), result, ..goal.clone() };
        let [left, right] = &mut first.sides;
        left.stack.drain(..left.stack.len() - applied);
        right.stack.clear();
        let proof = self.prove(first)?;
        let shown = ending.as_ref().map(|ending| ending.each_ref().map(|term| goal.for_coq(term)));
        goal.resume(applied, ending, self.read(result));
        Ok(Rule::Join(applied, shown, result, proof))
    }

    /// Finds out what one side must know to go on, or lets the right make a call early.
    fn learn(&mut self, goal: &mut Goal, needs: Needs) -> Result<Rule, Stop> {
        if let Some(call) = goal.sides[RIGHT].call()
            && needs[LEFT].is_none()
            && self.may_move(goal, RIGHT)
        {
            return self.delay(goal, call.to_vec(), RIGHT);
        }
        let callee = goal.sides[RIGHT].call().and_then(|call| call[0].hole());
        match (needs, callee) {
            ([Some(Need::Hole(hole, test)), _], _) => self.examine(goal, hole, test, LEFT),
            ([_, Some(Need::Hole(hole, test))], _) => self.examine(goal, hole, test, RIGHT),
            ([Some(Need::Result(left)), Some(Need::Result(right))], _) => {
                self.know(goal, [left, right])
            }
            ([Some(Need::Result(call)), None] | [None, Some(Need::Result(call))], _) => {
                self.know(goal, [call.clone(), call])
            }
            ([None, None], Some(hole)) => self.examine(goal, hole, Test::Function, RIGHT),
            ([None, None], None) => Err(self.differ(goal)),
        }
    }

    /// Splits the sort of a hole by a test, or else by shape. If it has one shape, expands it.
    fn examine(
        &mut self,
        goal: &mut Goal,
        hole: usize,
        test: Test,
        side: usize,
    ) -> Result<Rule, Stop> {
        let (sort, grammar) = (goal.holes[hole].clone(), &self.grammar);
        let sides = |id: &ProductionId| grammar.parts(*id).map(|parts| parts.0);
        let passes = |id: &ProductionId| grammar.passes(test, *id, side) != Some(false);
        let (mut some, mut others): (BTreeSet<_>, BTreeSet<_>) =
            sort.iter().copied().partition(passes);
        if others.is_empty() || some.is_empty() {
            let shape = sort.first().and_then(sides).ok_or_else(|| self.differ(goal))?.clone();
            (some, others) = sort.iter().copied().partition(|id| sides(id) == Some(&shape));
            if others.is_empty() {
                let (index, parts) = (goal.index(hole), self.merged_holes(&sort));
                goal.expand(hole, &shape, &parts);
                return Ok(Rule::Expand(index, parts));
            }
        }
        let mut those = goal.clone();
        (those.holes[hole], goal.holes[hole]) = (Rc::new(some), Rc::new(others));
        Ok(Rule::Split(goal.index(hole), those.holes[hole].clone(), self.prove(those)?))
    }

    /// For productions of one shape: all that each of its holes may hold.
    fn merged_holes(&mut self, sort: &Sort) -> Vec<Sort> {
        let all =
            Vec::from_iter(sort.iter().filter_map(|&id| Some(self.grammar.parts(id)?.1.to_vec())));
        let mut merged: Vec<Sort> = vec![];
        for (i, hole) in all.into_iter().flat_map(|holes| holes.into_iter().enumerate()) {
            let sort = self.read(hole);
            match merged.get_mut(i) {
                Some(union) => Rc::make_mut(union).extend(sort.iter()),
                None => merged.push(sort),
            }
        }
        merged
    }
}
