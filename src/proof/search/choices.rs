//! Where a choice depends on a hole: splits the paths, and joins them again.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::paths::Needs;
use super::{Search, Stop};
use crate::proof::certificate::{Ending, Rule};
use crate::proof::goal::Goal;
use crate::proof::pairing::Pairing;
use crate::proof::sorts::{ProductionId, Sort, Test};
use crate::proof::symbolic::{Focus, Need};
use crate::proof::term::{LEFT, RIGHT};

impl Search<'_> {
    /// A join is of use only if more than `applied` frames wait.
    pub(super) fn may_join(&self, goal: &Goal, applied: usize) -> bool {
        let left = &goal.sides[LEFT];
        left.stack.len() > applied
            && !goal.is_alone
            && left.expr().is_some_and(|expr| !self.distrusted.contains(expr))
    }

    /// If both sides stand at one choice, what a join there needs.
    pub(super) fn same_choice(
        &self,
        goal: &Goal,
        left: &Need,
        right: &Need,
    ) -> Option<(usize, Ending)> {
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

    pub(super) fn join(
        &mut self,
        goal: &mut Goal,
        applied: usize,
        ending: Ending,
    ) -> Result<Rule, Stop> {
        let result = self.result_sort(goal, true);
        goal.suspect = goal.sides[LEFT].expr();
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
    pub(super) fn learn(&mut self, goal: &mut Goal, needs: Needs) -> Result<Rule, Stop> {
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
    pub(super) fn examine(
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
