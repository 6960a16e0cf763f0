//! Finds the certificate of a step. A wrong guess here can only make a proof fail.
//!
//! It runs both programs side by side from `main`, and makes a link of each pair of calls that
//! it meets. Values that flow into a link make its sorts grow, and whatever has read those is proved again.
//! `paths` asks `calls`, `choices` and `delays` for each rule. `plain` and `measures` finish the whole.

mod calls;
mod choices;
mod delays;
mod measures;
mod paths;
mod plain;

use std::collections::BTreeSet;
use std::mem::take;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::certificate::{Calls, Certificate, Link, LinkId, Proof};
use super::goal::Goal;
use super::pairing::{Pairing, Part};
use super::program::{ExprId, Head};
use super::sorts::{Grammar, Origin, Sort, SortId};
use super::step::Step;
use super::symbolic::Runner;
use super::term::{LEFT, RIGHT, Term};
use crate::ir::{Base, FunId, Pattern, Type};
use crate::source::Span;
use crate::support::{Id, IdSet, IdVec, deep};

/// How often the search starts again without a short cut that has misled it.
const MOST_ATTEMPTS: usize = 64;
/// How many rules the proof of a link may have, for each expression of the two programs.
const RULES_PER_EXPR: usize = 200;

/// Where the search has given up.
pub(super) struct Stop {
    pub function: Option<Head>,
    pub place: Option<Span>,
    pub reason: &'static str,
    suspect: Option<ExprId>,
}

pub(super) fn certify(step: &Step, main: FunId, inputs: &[Type]) -> Result<Certificate, Stop> {
    let mut distrusted = IdSet::default();
    for _ in 1..MOST_ATTEMPTS {
        match Search::new(step, &distrusted).run(main, inputs) {
            Err(Stop { suspect: Some(expr), .. }) => distrusted.insert(expr),
            outcome => return outcome,
        };
    }
    Search::new(step, &distrusted).run(main, inputs)
}

struct Search<'a> {
    step: &'a Step<'a>,
    /// The expressions of the first program at which no join may stand, or whose call may have moved.
    distrusted: &'a IdSet<ExprId>,
    grammar: Grammar,
    links: IdVec<LinkId, Link>,
    link_ids: FxHashMap<Calls, LinkId>,
    /// The link whose proof is under way.
    current: LinkId,
    /// The sorts of the results of `Join` and `Know`, by where the two sides stand.
    results: FxHashMap<(LinkId, [Option<ExprId>; 2], bool), SortId>,
    fuel: usize,
    /// The links that are to be proved, and those that must be again if a sort grows.
    pending: IndexSet<LinkId, FxBuildHasher>,
    readers: IdVec<SortId, BTreeSet<LinkId>>,
    /// How many rules the current proof may still take.
    budget: usize,
    /// For each link: the sorts whose values it compares or shows, and its uses of total links.
    shown: IdVec<LinkId, Vec<Sort>>,
    descents: IdVec<LinkId, Vec<measures::Descent>>,
}

impl<'a> Search<'a> {
    fn new(step: &'a Step, distrusted: &'a IdSet<ExprId>) -> Self {
        let mut literals = vec![];
        for arm in step.programs.iter().flat_map(|program| program.arms()) {
            arm.pattern.walk(&mut |part| {
                if let Pattern::Literal(literal) = part {
                    literals.push(*literal);
                }
            });
        }
        let (links, link_ids, results, fuel, pending, readers, budget, shown, descents) =
            Default::default();
        let (grammar, current) = (Grammar::new(literals), LinkId::new(0));
        Search {
            step,
            distrusted,
            grammar,
            links,
            link_ids,
            current,
            results,
            fuel,
            pending,
            readers,
            budget,
            shown,
            descents,
        }
    }

    fn run(mut self, main: FunId, inputs: &[Type]) -> Result<Certificate, Stop> {
        for &ty in Base::ALL.map(Type::Base).iter().chain(inputs) {
            self.grammar.of_type(ty);
        }
        self.grammar.complete_types(self.step.symbols);
        let holes = (0..inputs.len()).map(Term::Hole);
        let call: Vec<Term> = [Head::Function(main).into()].into_iter().chain(holes).collect();
        let calls = Calls { left: vec![call.clone()], right: call, ending: None, is_total: false };
        let first = self.link(calls, inputs.len());
        for (&hole, ty) in self.links[first].holes.iter().zip(inputs) {
            self.grammar.sorts[hole] = self.grammar.sorts[self.grammar.types[ty]].clone();
        }
        while !self.pending.is_empty() {
            for link in take(&mut self.pending) {
                self.prove_link(link)?;
            }
            for sort in take(&mut self.grammar.grown) {
                self.pending.extend(self.readers.entry(sort).iter());
            }
        }
        self.current = first;
        let result = self.read(self.links[first].result);
        let shown = self.shown.values().flatten().cloned().chain([result]).collect();
        let plain = plain::closure(&self.grammar, shown)
            .ok_or_else(|| self.stop(None, "a value looks different in the machine"))?;
        let descents = Vec::from_iter(self.descents.values().flatten());
        if let Err(link) = measures::assign(&mut self.links, &descents) {
            self.current = link;
            return Err(self.stop(None, "no argument shrinks in a call that has moved"));
        }
        Ok(Certificate { grammar: self.grammar, plain, links: self.links, fuel: self.fuel })
    }

    fn prove_link(&mut self, id: LinkId) -> Result<(), Stop> {
        let size: usize = self.step.programs.iter().map(|program| program.exprs.len()).sum();
        (self.current, self.budget) = (id, RULES_PER_EXPR * size);
        self.shown.entry(id).clear();
        self.descents.entry(id).clear();
        let holes = self.links[id].holes.clone().into_iter().map(|hole| self.read(hole)).collect();
        let mut goal = Goal::new(&self.links[id].calls, holes, self.links[id].result);
        self.open(&mut goal, LEFT);
        self.open(&mut goal, RIGHT);
        self.links[id].proof = self.prove(goal)?;
        Ok(())
    }

    /// A sort as it is now, on which the current proof then depends.
    fn read(&mut self, sort: SortId) -> Sort {
        self.readers.entry(sort).insert(self.current);
        self.grammar.sorts[sort].clone()
    }

    fn link(&mut self, calls: Calls, holes: usize) -> LinkId {
        *self.link_ids.entry(calls.clone()).or_insert_with(|| {
            let holes = (0..holes).map(|_| self.grammar.fresh()).collect();
            let result = self.grammar.fresh();
            let id = self.links.push(Link {
                calls,
                holes,
                result,
                measure: None,
                proof: Proof::default(),
            });
            self.pending.insert(id);
            id
        })
    }

    fn result_sort(&mut self, goal: &Goal, is_join: bool) -> SortId {
        let key = (self.current, goal.sides.each_ref().map(|side| side.expr()), is_join);
        *self.results.entry(key).or_insert_with(|| self.grammar.fresh())
    }

    /// Makes a sort include a pair of terms, unless they do not correspond.
    fn flow(&mut self, goal: &Goal, [left, right]: &[Term; 2], sort: SortId) -> Option<()> {
        self.fuel = self.fuel.max(left.depth() + right.depth());
        if let Some(known) = goal.sort_of(left, right) {
            self.grammar.add(sort, known.iter().copied());
            return Some(());
        }
        if let Some(head) = left.head().filter(|_| left.is_constant() && left == right) {
            let production = self.grammar.constant(head);
            self.grammar.add(sort, [production]);
            return Some(());
        }
        let mut pairing = Pairing::new(self.step, goal);
        let sides = pairing.shape(left, right)?;
        let origin = match [left.made_at(), right.made_at()] {
            [None, None] => Origin::Within(sort),
            places => Origin::Built(places),
        };
        let production = self.grammar.shape(sides, pairing.parts.len(), origin);
        self.grammar.add(sort, [production]);
        let holes = self.grammar.parts(production)?.1.to_vec();
        deep(|| self.flow_all(goal, &pairing.parts, &holes))
    }

    fn flow_all(&mut self, goal: &Goal, parts: &[Part], sorts: &[SortId]) -> Option<()> {
        for (part, &sort) in parts.iter().zip(sorts) {
            if let Some(pair) = part {
                self.flow(goal, pair, sort)?;
            } else {
                let anything = self.grammar.other(None);
                self.grammar.add(sort, [anything]);
            }
        }
        Some(())
    }

    fn runner<'g>(&'g self, holes: &'g [Sort], side: usize) -> Runner<'g> {
        let (program, symbols) = (self.step.programs[side], self.step.symbols);
        Runner { program, side, holes, grammar: &self.grammar, symbols }
    }

    fn open(&self, goal: &mut Goal, side: usize) {
        self.runner(&goal.holes, side).open(&mut goal.sides[side]);
    }

    fn stop(&self, goal: Option<&Goal>, reason: &'static str) -> Stop {
        Stop {
            function: self.links[self.current].calls.left[0][0].head(),
            place: goal.and_then(|goal| goal.sides[LEFT].place),
            reason,
            suspect: goal.and_then(|goal| goal.suspect),
        }
    }

    fn differ(&self, goal: &Goal) -> Stop {
        self.stop(Some(goal), "the two programs seem to do different things here")
    }
}
