//! What is left to show on one path: that two configurations agree.

use super::certificate::{Calls, Ending};
use super::program::{ExprId, Head};
use super::sorts::{Sort, SortId};
use super::symbolic::{Config, Fact, Focus, Frame};
use super::term::{LEFT, RIGHT, Term};

#[derive(Clone)]
pub(super) struct Goal {
    pub sides: [Config; 2],
    pub ending: Ending,
    pub result: SortId,
    /// Neither side may fail or loop.
    pub must_end: bool,
    /// The second program has no call to make, so the first runs alone.
    pub is_alone: bool,
    pub holes: Vec<Sort>,
    /// What the holes that were expanded have become, with their sorts.
    pub expanded: Vec<([Term; 2], Sort)>,
    /// The holes of the link, in the first program.
    pub params: Vec<Term>,
    /// The calls that the second program makes only once their results are called.
    pub postponed: Vec<Fact>,
    /// Where the path has last taken a short cut, which is to blame if it goes wrong.
    pub suspect: Option<ExprId>,
}

impl Goal {
    /// For a link, whose holes have these sorts.
    pub fn new(calls: &Calls, mut holes: Vec<Sort>, result: SortId) -> Goal {
        let count = holes.len();
        let reversed = |terms: &[Term]| terms.iter().map(|term| term.reversed(count)).collect();
        let config = |call: &[Term], more: &[Vec<Term>]| Config {
            focus: Focus::calling(reversed(call)),
            stack: more.iter().rev().map(|more| Frame::Arguments(reversed(more))).collect(),
            facts: vec![],
            place: None,
        };
        holes.reverse();
        Goal {
            sides: [config(&calls.left[0], &calls.left[1..]), config(&calls.right, &[])],
            ending: calls.ending.clone().map(|ending| ending.map(|term| term.reversed(count))),
            result,
            must_end: calls.is_total,
            is_alone: calls.right.is_empty(),
            holes,
            expanded: vec![],
            params: (0..count).rev().map(Term::Hole).collect(),
            postponed: vec![],
            suspect: None,
        }
    }

    pub fn new_hole(&mut self, sort: Sort) -> Term {
        self.holes.push(sort);
        Term::Hole(self.holes.len() - 1)
    }

    /// How Coq numbers a hole.
    pub fn index(&self, hole: usize) -> usize {
        self.holes.len() - 1 - hole
    }

    pub fn for_coq(&self, term: &Term) -> Term {
        term.reversed(self.holes.len())
    }

    /// The sort of a pair that came in as one hole.
    pub fn sort_of(&self, left: &Term, right: &Term) -> Option<&Sort> {
        if let Some(hole) = left.hole().filter(|_| left == right) {
            return Some(&self.holes[hole]);
        }
        let mut expanded = self.expanded.iter().rev();
        expanded.find(|([l, r], _)| l == left && r == right).map(|pair| &pair.1)
    }

    /// What the other program most likely has for a term of this `side`.
    pub fn counterpart(&self, term: &Term, side: usize) -> Term {
        if let Some((pair, _)) = self.expanded.iter().rev().find(|pair| pair.0[side] == *term)
            && pair[RIGHT].head() != Some(Head::Nothing)
        {
            return pair[1 - side].clone();
        }
        let fields = term.fields().iter().map(|field| self.counterpart(field, side));
        term.head().map_or(term.clone(), |head| Term::new(head, fields.collect()))
    }

    /// Puts a shape in the place of a hole. Its own holes have the sorts `parts`.
    pub fn expand(&mut self, hole: usize, shape: &[Term; 2], parts: &[Sort]) {
        self.holes.extend(parts.iter().rev().cloned());
        let shape = shape.clone().map(|side| side.reversed(self.holes.len()));
        let fill = |side: usize, term: &mut Term| {
            let fill = |i: usize| if i == hole { shape[side].clone() } else { Term::Hole(i) };
            *term = term.replace(&fill);
        };
        for side in [LEFT, RIGHT] {
            self.sides[side].for_each_term(&|term| fill(side, term));
            for (pair, _) in &mut self.expanded {
                fill(side, &mut pair[side]);
            }
        }
        let postponed = self.postponed.iter_mut().flat_map(|fact| &mut fact.0);
        for term in postponed.chain(&mut self.params) {
            fill(LEFT, term);
        }
        for term in self.ending.iter_mut().flatten() {
            fill(RIGHT, term);
        }
        if !parts.is_empty() {
            self.expanded.push((shape, self.holes[hole].clone()));
        }
    }

    /// Both sides have their result, which the left has applied to `applied` lists of arguments.
    pub fn resume(&mut self, applied: usize, ending: Ending, result: Sort) {
        let hole = self.new_hole(result);
        let [left, right] = &mut self.sides;
        left.stack.truncate(left.stack.len() - applied);
        left.focus = Focus::Return(hole.clone());
        right.focus = match ending {
            Some([apply, continuation]) => Focus::calling(vec![apply, continuation, hole]),
            None => Focus::Return(hole),
        };
    }

    /// The result of the second program, if all that is left is to hand that on.
    pub fn returned(&self) -> Option<&Term> {
        let right = &self.sides[RIGHT];
        let result = match (&right.focus, right.call(), &self.ending) {
            (Focus::Return(result), _, None) => result,
            (_, Some([start @ .., result]), Some(ending)) if start == ending => result,
            _ => return None,
        };
        right.stack.is_empty().then_some(result)
    }
}
