//! Chooses the rules along one path of a link's proof.

use super::{Search, Stop, plain};
use crate::ir::SiteId;
use crate::proof::certificate::{Proof, Rule};
use crate::proof::goal::Goal;
use crate::proof::program::Operation;
use crate::proof::sorts::Test;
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
    pub(super) fn show(&mut self, goal: &Goal, left: &[Term], right: &[Term]) -> bool {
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
    pub(super) fn right_is_added(&self, goal: &Goal) -> bool {
        let callee = goal.sides[RIGHT].call().and_then(|call| call[0].head());
        goal.returned().is_none() && callee.is_some_and(|callee| !self.step.has(LEFT, callee))
    }

    pub(super) fn site(&self, goal: &Goal, side: usize) -> Option<SiteId> {
        self.step.programs[side].exprs[goal.sides[side].expr()?].site
    }
}
