//! From what each candidate needs to the set of those that go.

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::computed::{computed_from, ends_in_call_of};
use super::{Candidate, Finder, Plan, Removal};
use crate::ir::{Fun, FunId};
use crate::source::{Diagnostic, Span};
use crate::transform::matrix::Obstacle;

impl Finder<'_> {
    /// Gives each candidate that needs a blocked one the same obstacle.
    fn spread(&mut self) {
        let mut needed_by = vec![vec![]; self.candidates.len()];
        for (i, needs) in self.candidates.values().enumerate() {
            for other in needs
                .handed_to
                .iter()
                .chain(&needs.joins)
                .filter_map(|other| self.candidates.get_index_of(other))
            {
                needed_by[other].push(i);
            }
        }
        let mut blocked: Vec<usize> =
            (0..self.candidates.len()).filter(|&i| self.candidates[i].obstacle.is_some()).collect();
        while let Some(i) = blocked.pop() {
            for &other in &needed_by[i] {
                if self.candidates[other].obstacle.is_none() {
                    self.candidates[other].obstacle = self.candidates[i].obstacle.clone();
                    blocked.push(other);
                }
            }
        }
    }

    /// The candidates that go: unblocked parameters that are given a function, and all that they need.
    fn wanted(&self) -> Vec<usize> {
        let index = |candidate: &Candidate| self.candidates.get_index_of(candidate);
        let is_seed = |&i: &usize| match self.candidates.get_index(i) {
            Some((candidate @ Candidate::Parameter(..), needs)) => {
                // Without a function in sight, only one that is both passed on and called counts.
                let is_threaded = !needs.values.is_empty() && !needs.handed_to.is_empty();
                self.supplied.contains_key(candidate)
                    && needs.values.len() + needs.handed_to.len() > 0
                    || self.computed.contains(candidate) && is_threaded
            }
            Some((Candidate::Join(var), needs)) => {
                self.made.contains(var) && self.uses[*var] > 1
                    || needs.handed_to.iter().any(|other| {
                        self.candidates.get(other).is_some_and(|needs| {
                            !needs.values.is_empty() || !needs.handed_to.is_empty()
                        })
                    })
            }
            None => false,
        };
        let mut pending: Vec<usize> = (0..self.candidates.len())
            .filter(|&i| self.candidates[i].obstacle.is_none())
            .filter(is_seed)
            .collect();
        let mut wanted = FixedBitSet::with_capacity(self.candidates.len());
        while let Some(i) = pending.pop() {
            if !wanted.put(i) {
                pending.extend(
                    self.candidates[i]
                        .handed_to
                        .iter()
                        .chain(&self.candidates[i].joins)
                        .filter_map(index),
                );
            }
        }
        wanted.ones().collect()
    }

    /// Blocks the candidates that clash, and tries again until none do.
    pub(super) fn solve(mut self) -> Plan {
        loop {
            self.spread();
            let (wanted, mut classes) =
                (self.wanted(), UnionFind::<usize>::new(self.candidates.len()));
            for &i in &wanted {
                for other in self.candidates[i]
                    .handed_to
                    .iter()
                    .filter_map(|other| self.candidates.get_index_of(other))
                {
                    classes.union(i, other);
                }
            }
            let (mut values, mut positions, mut clashes) =
                (FxHashMap::default(), FxHashMap::default(), vec![]);
            for (i, (candidate, needs)) in
                wanted.iter().filter_map(|&i| Some((i, self.candidates.get_index(i)?)))
            {
                if needs
                    .values
                    .iter()
                    .any(|&count| *values.entry(classes.find(i)).or_insert(count) != count)
                {
                    clashes.push((*candidate, "it is called with different numbers of values"));
                }
                if let Candidate::Parameter(space, position) = *candidate {
                    clashes.extend(positions.insert(space, position).map(|other| {
                        (Candidate::Parameter(space, other), "the function has two continuations")
                    }));
                }
            }
            // The inner of two layers of continuations waits until the outer has gone.
            let layered =
                wanted.iter().filter_map(|&i| self.candidates.get_index(i)).filter(|(_, needs)| {
                    needs.spaces.iter().any(|space| positions.contains_key(space))
                });
            let layered: Vec<_> = layered
                .map(|(candidate, _)| (*candidate, "it takes a continuation itself"))
                .collect();
            if !layered.is_empty() {
                clashes = layered;
            }
            if clashes.is_empty() {
                let removal = |i: usize, position: usize| Removal {
                    position,
                    class: classes.find(i),
                    values: values.get(&classes.find(i)).copied().unwrap_or(1),
                };
                return self.finish(&wanted, removal);
            }
            for (candidate, reason) in clashes {
                self.block(candidate, Obstacle::new(reason, self.binder(candidate).1));
            }
        }
    }

    /// The function that has a candidate, and where it is bound.
    fn binder(&self, candidate: Candidate) -> (Option<FunId>, Span) {
        match candidate {
            Candidate::Join(var) => (None, self.unit.symbols.vars[var].span),
            Candidate::Parameter(space, _) => {
                let fun = self.spaces.all[space].members.first().copied();
                (fun, fun.map(|fun| self.unit.symbols.funs[fun].place.span).unwrap_or_default())
            }
        }
    }

    fn finish(&self, wanted: &[usize], removal: impl Fn(usize, usize) -> Removal) -> Plan {
        let mut plan = Plan::default();
        for (i, (candidate, _)) in
            wanted.iter().filter_map(|&i| Some((i, self.candidates.get_index(i)?)))
        {
            match *candidate {
                Candidate::Join(var) => _ = plan.joins.insert(var, removal(i, 0)),
                Candidate::Parameter(space, position) => {
                    plan.parameters.extend(
                        self.spaces.all[space]
                            .members
                            .iter()
                            .map(|&fun| (fun, removal(i, position))),
                    );
                    plan.calls.extend(
                        self.spaces.all[space]
                            .calls
                            .iter()
                            .map(|call| (call.site, removal(i, position))),
                    );
                }
            }
        }
        for def in &self.unit.program.defs {
            plan.notes
                .extend((0..def.params.len()).filter_map(|position| self.note(def, position)));
        }
        plan
    }

    /// Says why a parameter stays, if it looks like a continuation.
    fn note(&self, def: &Fun, position: usize) -> Option<Diagnostic> {
        let (symbols, k) = (&self.unit.symbols, def.params[position].var);
        let candidate = Candidate::Parameter(self.spaces.of_fun[def.id]?, position);
        let mut obstacle = self.candidates[&candidate].obstacle.clone()?;
        let name = symbols.vars[k].word().map_or("k", |name| &symbols.words[name]);
        let (reason, help) = if let Some(site) =
            computed_from(k, def, &self.unit.program, self.flow, self.spaces)
        {
            obstacle =
                Obstacle::new(format!("this makes the next one from `{name}`"), self.span(site));
            (
                "its continuation is computed".into(),
                "write the continuation as a `fun` in the call, with one call for each choice",
            )
        } else if self.supplied.get(&candidate) == Some(&true) && ends_in_call_of(&def.body, k) {
            (
                format!("`{name}` is first-class"),
                "direct style would need control operators, which IDL does not have",
            )
        } else {
            return None;
        };
        // What a pass made up stands nowhere in the file.
        if obstacle.span.range().is_empty() {
            obstacle.span = symbols.funs[def.id].place.span;
        }
        let what = format!("`{}` stays in CPS, since {reason}", symbols.fun_name(def.id));
        Some(obstacle.diagnostic(Diagnostic::note, &what, help))
    }
}
