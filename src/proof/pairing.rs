//! Finds the parts of two terms that stand for one another, and makes holes of those.

use super::certificate::{Calls, Ending};
use super::goal::Goal;
use super::program::Head;
use super::step::Step;
use super::term::{LEFT, Term};
use crate::support::deep;

/// What stands in a hole on each side. `None` is for a continuation, which needs no sort.
pub(super) type Part = Option<[Term; 2]>;

pub(super) struct Pairing<'a> {
    step: &'a Step<'a>,
    goal: &'a Goal,
    pub parts: Vec<Part>,
}

impl<'a> Pairing<'a> {
    pub fn new(step: &'a Step, goal: &'a Goal) -> Self {
        Pairing { step, goal, parts: vec![] }
    }

    pub fn corresponds(&self, left: &Term, right: &Term) -> bool {
        if self.goal.sort_of(left, right).is_some() || self.unwrapped(left, right).is_some() {
            return true;
        }
        let (Some(l), Some(r)) = (left.head(), right.head()) else { return false };
        if !l.is_function() {
            return l == r && deep(|| self.all_correspond(left.fields(), right.fields()));
        }
        let is_twin = self.step.is_gone(l)
            && r.record().is_some()
            && left.fields().len() == right.fields().len();
        (is_twin || self.step.origin(l) == self.step.origin(r))
            && right.fields().iter().all(|field| deep(|| self.find(left, field)).is_some())
    }

    pub fn all_correspond(&self, left: &[Term], right: &[Term]) -> bool {
        left.len() == right.len() && left.iter().zip(right).all(|(l, r)| self.corresponds(l, r))
    }

    /// The one field of a frame that the second program has in the place of that frame.
    fn unwrapped<'t>(&self, left: &'t Term, right: &Term) -> Option<&'t Term> {
        let (head, [field]) = (left.head()?, left.fields()) else { return None };
        let is_wrapper = self.step.is_frame(head) && self.step.is_gone(head);
        (is_wrapper && self.corresponds(field, right)).then_some(field)
    }

    /// What a closure has for a field of its counterpart. It may be in a closure that was inlined.
    fn find<'t>(&self, closure: &'t Term, field: &Term) -> Option<&'t Term> {
        let fields = closure.fields().iter();
        let mut inlined = fields.clone().filter(|own| own.head().is_some_and(Head::is_function));
        let direct = fields.clone().find(|own| self.corresponds(own, field));
        direct.or_else(|| inlined.find_map(|own| self.find(own, field)))
    }

    fn hole(&mut self, part: Part) -> Term {
        self.parts.push(part);
        Term::Hole(self.parts.len() - 1)
    }

    fn pair(&mut self, left: &Term, right: &Term) -> Term {
        self.hole(Some([left.clone(), right.clone()]))
    }

    /// The outermost layer of two terms, if they correspond.
    pub fn shape(&mut self, left: &Term, right: &Term) -> Option<[Term; 2]> {
        if right.head() == Some(Head::Nothing) {
            return Some([self.pair(left, left), right.clone()]);
        }
        let l = left.head().filter(|_| self.corresponds(left, right))?;
        if let Some(field) = self.unwrapped(left, right) {
            let hole = self.pair(field, right);
            return Some([Term::new(l, vec![hole.clone()]), hole]);
        }
        if l.is_function() {
            return self.closure(left, right);
        }
        let pairs = left.fields().iter().zip(right.fields());
        let record = Term::new(l, pairs.map(|(l, r)| self.pair(l, r)).collect());
        Some([record.clone(), record])
    }

    /// Fields may be in any order, so equal ones share a hole.
    fn closure(&mut self, left: &Term, right: &Term) -> Option<[Term; 2]> {
        let (mut holes, mut fields) = (Vec::<([&Term; 2], Term)>::new(), vec![]);
        // If some are missing, a constant may be one that was put into the code.
        let is_same = left.fields().len() == right.fields().len()
            && self.step.origin(left.head()?) == self.step.origin(right.head()?)
            && left.fields().iter().all(|l| right.fields().iter().any(|r| self.corresponds(l, r)));
        for field in right.fields() {
            let pair = [self.find(left, field)?, field];
            fields.push(match holes.iter().find(|hole| hole.0[LEFT] == pair[LEFT]) {
                _ if field.is_constant() && !is_same => field.clone(),
                Some(hole) => (hole.0 == pair).then(|| hole.1.clone())?,
                None => {
                    holes.push((pair, self.pair(pair[LEFT], field)));
                    Term::Hole(self.parts.len() - 1)
                }
            });
        }
        let own = left.fields().iter().map(|field| self.cover(field, &holes)).collect();
        Some([Term::new(left.head()?, own), Term::new(right.head()?, fields)])
    }

    /// Keeps what only the first program has, down to its holes.
    fn cover(&mut self, term: &Term, holes: &[([&Term; 2], Term)]) -> Term {
        match (holes.iter().find(|hole| hole.0[LEFT] == term), term.head()) {
            (Some(hole), _) => hole.1.clone(),
            (None, None) => self.pair(term, term),
            (None, Some(head)) => {
                Term::new(head, term.fields().iter().map(|part| self.cover(part, holes)).collect())
            }
        }
    }

    /// Where the second program sends a result, if `term` is a continuation that it has added.
    pub fn ending(&self, term: &Term) -> Ending {
        if let Some([_, current]) = &self.goal.ending
            && current == term
        {
            return self.goal.ending.clone();
        }
        Some([self.step.continued_by(term.head()?)?.into(), term.clone()])
    }

    /// The link that two calls are an instance of, and their own ending. With no call on the
    /// `right`, it is one for the left alone.
    pub fn link(&mut self, left: &[Vec<Term>], right: &[Term]) -> Option<(Calls, Ending)> {
        let mut calls =
            Calls { left: vec![], right: vec![], ending: None, is_total: self.goal.must_end };
        let (callee, is_alone) = (&left[0][0], right.is_empty());
        let own: Vec<Term> = left.concat();
        let mut rest = if is_alone { &own[..] } else { right };
        if let [apply, record, ..] = rest
            && apply.head().is_some_and(|apply| !self.step.has(LEFT, apply))
            && record.head().is_some_and(|record| record.record().is_some())
            && !self.step.programs[LEFT].functions.get(&callee.head()?)?.is_global
        {
            calls.right.push(apply.clone());
            rest = &rest[1..];
        }
        let [closure, copy] = self.shape(callee, rest.split_off_first()?)?;
        calls.right.push(copy);
        for (i, arguments) in left.iter().enumerate() {
            let mut patterns = Vec::from_iter((i == 0).then(|| closure.clone()));
            for argument in &arguments[patterns.len()..] {
                patterns.push(self.argument(argument, &mut rest, &mut calls.right)?);
            }
            calls.left.push(patterns);
        }
        let ending = rest.first().and_then(|last| self.ending(last));
        if let Some([apply, _]) = &ending {
            let hole = self.hole(None);
            calls.right.push(hole.clone());
            (calls.ending, rest) = (Some([apply.clone(), hole]), &rest[1..]);
        }
        // What is left only pads the call.
        calls.right.extend_from_slice(rest);
        if is_alone {
            calls.right.clear();
        }
        rest.iter().all(|term| term.head() == Some(Head::FALSE)).then_some((calls, ending))
    }

    /// Takes the counterpart of an argument from `rest`, or else one for each of its fields.
    fn argument(&mut self, left: &Term, rest: &mut &[Term], taken: &mut Vec<Term>) -> Option<Term> {
        if self.corresponds(left, rest.first()?) {
            taken.push(self.pair(left, rest.split_off_first()?));
            return taken.last().cloned();
        }
        let head = left.head().filter(|head| !head.is_function() && !left.is_constant())?;
        let fields = left.fields().iter().map(|field| self.argument(field, rest, taken));
        Some(Term::new(head, fields.collect::<Option<_>>()?))
    }
}
