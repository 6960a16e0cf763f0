//! Where the first program stands at a call: steps over it with its counterpart, or goes into it.

use super::measures::Descent;
use super::paths::Needs;
use super::{Search, Stop};
use crate::ir::Type;
use crate::proof::certificate::Rule;
use crate::proof::goal::Goal;
use crate::proof::pairing::Pairing;
use crate::proof::program::Head;
use crate::proof::sorts::Test;
use crate::proof::step::Change;
use crate::proof::term::{LEFT, RIGHT, Term};

impl Search<'_> {
    pub(super) fn at_call(
        &mut self,
        goal: &mut Goal,
        call: Vec<Term>,
        needs: Needs,
    ) -> Result<Rule, Stop> {
        let Some(applied) = self.arguments_wanted(goal, &call) else {
            return self.curried(goal, call);
        };
        let callee = match &call[0] {
            Term::Hole(hole) => return self.at_unknown_call(goal, *hole, applied),
            Term::Node(node) => node.head,
        };
        let is_primitive = matches!(callee, Head::Prim(_));
        let is_simplified = matches!(self.step.change, Change::Simplify);
        let (survives, may_move) = (self.step.has(RIGHT, callee), self.may_move(goal, LEFT));
        // Two calls that look alike may be different ones, if one can move. For a function, the
        // site mostly tells, and saves a proof that it ends.
        let (is_doubtful, expr) =
            (is_simplified && (may_move || self.may_move(goal, RIGHT)), goal.sides[LEFT].expr());
        let is_same = !is_primitive
            && self.site(goal, LEFT) == self.site(goal, RIGHT)
            && expr.is_some_and(|expr| !self.distrusted.contains(expr));
        if (is_same || !is_doubtful)
            && let Some(rule) = self.both_call(goal, &call, applied)?
        {
            goal.suspect = if is_doubtful { expr } else { goal.suspect };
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
        if !goal.is_alone && (right.is_empty() || goal.returned().is_some()) {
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
}
