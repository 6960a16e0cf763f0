//! Finds the parameters that are continuations.
//!
//! A variable is used as one if every path that returns uses it exactly once, in
//! tail position: by calling it, or by handing it, or a function that uses it so,
//! to a parameter that is itself a continuation. All functions of a space must
//! agree. The answer is the largest set of parameters for which this holds.

mod computed;
mod solve;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::{Flow, Signature, SpaceId, Spaces};
use crate::ir::{Atom, Block, Fun, FunId, SiteId, Statement, Term, Unit, VarId};
use crate::source::{Diagnostic, Span};
use crate::support::{IdVec, deep};
use crate::transform::matrix::Obstacle;

/// A continuation that goes.
#[derive(Clone, Copy)]
pub(super) struct Removal {
    pub position: usize,
    /// Continuations that are handed to one another form a class, and take the same number of values.
    pub class: usize,
    pub values: usize,
}

/// The continuations that go, and a note for each that must stay.
#[derive(Default)]
pub(super) struct Plan {
    pub parameters: FxHashMap<FunId, Removal>,
    pub calls: FxHashMap<SiteId, Removal>,
    /// Local functions that are the continuation of the rest of their block.
    pub joins: FxHashMap<VarId, Removal>,
    pub notes: Vec<Diagnostic>,
}

/// What may be a continuation: a parameter of all functions of a space, or a local function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Candidate {
    Parameter(SpaceId, usize),
    Join(VarId),
}

/// What must hold of others for a candidate to be a continuation.
#[derive(Default)]
struct Needs {
    obstacle: Option<Obstacle>,
    /// The parameters that it is handed to.
    handed_to: Vec<Candidate>,
    /// The functions that capture it.
    joins: Vec<Candidate>,
    /// How many values it is called with.
    values: Vec<usize>,
    /// The spaces of those calls.
    spaces: Vec<SpaceId>,
    uses: u32,
}

struct Finder<'a> {
    unit: &'a Unit,
    flow: &'a Flow,
    spaces: &'a Spaces,
    uses: IdVec<VarId, u32>,
    /// The free variables of each function that has a name.
    captures: FxHashMap<VarId, Vec<VarId>>,
    candidates: IndexMap<Candidate, Needs, FxBuildHasher>,
    /// The functions whose names are not the user's.
    made: FxHashSet<VarId>,
    /// Parameters that get a function that is written out at the call, and whether one of those
    /// goes on with the callee, as the continuations of a function in CPS do.
    supplied: FxHashMap<Candidate, bool>,
    /// Parameters that get the result of a choice or of a call.
    computed: FxHashSet<Candidate>,
    /// The variables that are bound to such a result.
    results: FxHashSet<VarId>,
}

pub(super) fn plan(flow: &Flow, unit: &Unit) -> Plan {
    let spaces = Spaces::new(flow, &unit.symbols);
    let (uses, candidates) = (unit.program.uses(&unit.symbols), IndexMap::default());
    let mut finder = Finder {
        unit,
        flow,
        spaces: &spaces,
        uses,
        captures: FxHashMap::default(),
        candidates,
        made: FxHashSet::default(),
        supplied: FxHashMap::default(),
        computed: FxHashSet::default(),
        results: FxHashSet::default(),
    };
    for def in &unit.program.defs {
        finder.free(&def.body);
    }
    for def in &unit.program.defs {
        finder.function(def);
        def.body.walk(&mut |term| {
            if let Term::Fun(fun) = term {
                finder.function(fun);
            }
            term.for_each_block(|block| finder.joins(block));
        });
        finder.joins(&def.body);
    }
    finder.guard_calls(flow);
    finder.solve()
}

impl Finder<'_> {
    fn span(&self, site: SiteId) -> Span {
        self.unit.symbols.sites[site].span
    }

    /// The free variables of `block`. On the way it records those of each named function.
    fn free(&mut self, block: &Block) -> FxHashSet<VarId> {
        let mut free = self.free_in(&block.result);
        for statement in block.statements.iter().rev() {
            statement.for_each_binder(|var| _ = free.remove(&var));
            let inner = statement.value().map(|value| self.free_in(value)).unwrap_or_default();
            if let (Some(var), Some(Term::Fun(_))) = (statement.var(), statement.value()) {
                self.captures.insert(var, inner.iter().copied().collect());
            } else {
                self.results.extend(statement.var());
            }
            free.extend(inner);
        }
        free
    }

    fn free_in(&mut self, term: &Term) -> FxHashSet<VarId> {
        let mut free: FxHashSet<VarId> =
            [term].into_iter().chain(term.operands()).filter_map(Term::var).collect();
        term.for_each_scope(|binders, block| {
            free.extend(deep(|| self.free(block)));
            binders.for_each_var(|var| _ = free.remove(&var));
        });
        free
    }

    fn function(&mut self, fun: &Fun) {
        let Some(space) = self.spaces.of_fun[fun.id] else { return };
        let function = &self.unit.symbols.funs[fun.id];
        for (i, param) in fun.params.iter().enumerate() {
            self.judge(
                Candidate::Parameter(space, i),
                param.var,
                &fun.body.statements,
                &fun.body.result,
            );
            if function.entry {
                self.block(
                    Candidate::Parameter(space, i),
                    Obstacle::new(
                        "Racket calls this function, so its parameters stay",
                        function.place.span,
                    ),
                );
            }
        }
    }

    /// Judges the local functions of a block, and notes which parameters its calls pass functions
    /// to.
    fn joins(&mut self, block: &Block) {
        for (i, statement) in block.statements.iter().enumerate() {
            if let (Some(var), Some(Term::Fun(fun))) = (statement.var(), statement.value()) {
                self.judge(Candidate::Join(var), var, &block.statements[i + 1..], &block.result);
                if matches!(statement, Statement::Name(..)) {
                    self.made.insert(var);
                }
                let needs = &mut self.candidates[&Candidate::Join(var)];
                needs.values.push(fun.params.len());
                needs.spaces.extend(self.spaces.of_fun[fun.id]);
            }
        }
        let mut last_lambda = None;
        for term in block.terms() {
            last_lambda = if let Term::Fun(fun) = term { Some(&fun.body) } else { last_lambda };
            let Term::Call(site, parts) = term else { continue };
            let callee = term.direct_call().map(|call| call.0);
            let goes_on = callee.is_some()
                && last_lambda
                    .is_some_and(|body| body.result.direct_call().map(|call| call.0) == callee);
            for (i, part) in parts[1..].iter().enumerate() {
                let is_function = matches!(part, Term::Atom(Atom::Global(_)))
                    || part.var().is_some_and(|var| self.captures.contains_key(&var));
                let Some(space) = self.spaces.of_site[*site] else { continue };
                if is_function {
                    *self.supplied.entry(Candidate::Parameter(space, i)).or_default() |= goes_on;
                } else if part.var().is_some_and(|var| self.results.contains(&var)) {
                    self.computed.insert(Candidate::Parameter(space, i));
                }
            }
        }
    }

    fn block(&mut self, candidate: Candidate, obstacle: Obstacle) {
        self.candidates.entry(candidate).or_default().obstacle.get_or_insert(obstacle);
    }

    /// Adds what `candidate` needs if `k` is to be the continuation of this code.
    fn judge(
        &mut self,
        candidate: Candidate,
        k: VarId,
        statements: &[Statement<Term>],
        result: &Term,
    ) {
        let mut needs = std::mem::take(self.candidates.entry(candidate).or_default());
        needs.uses = 0;
        if needs.obstacle.is_none() {
            let escapes = || {
                Obstacle::new(
                    "it is also stored, returned or captured",
                    self.unit.symbols.vars[k].span,
                )
            };
            needs.obstacle = self
                .paths(k, statements, result, self.unit.symbols.vars[k].span, &mut needs)
                .err()
                .or((needs.uses != self.uses[k]).then(escapes));
        }
        self.candidates[&candidate] = needs;
    }

    /// `around` is the best place known for this code.
    fn paths(
        &self,
        k: VarId,
        statements: &[Statement<Term>],
        result: &Term,
        around: Span,
        needs: &mut Needs,
    ) -> Result<(), Obstacle> {
        for statement in statements {
            match (statement.var(), statement.value()) {
                (Some(join), Some(Term::Fun(fun))) if self.captures[&join].contains(&k) => {
                    needs.joins.push(Candidate::Join(join));
                    return deep(|| {
                        self.paths(
                            k,
                            &fun.body.statements,
                            &fun.body.result,
                            self.unit.symbols.funs[fun.id].place.span,
                            needs,
                        )
                    });
                }
                (_, Some(Term::Call(site, parts))) if parts.contains(&k.into()) => {
                    return Err(Obstacle::new(
                        "it is used here, and not in tail position",
                        self.span(*site),
                    ));
                }
                _ => {}
            }
        }
        let mut arm = |block: &Block, span: Span| {
            deep(|| self.paths(k, &block.statements, &block.result, span, needs))
        };
        match result {
            Term::Error(..) => Ok(()),
            Term::Match(choice) => {
                choice.branches.iter().try_for_each(|branch| arm(&branch.body, branch.span))
            }
            Term::If(site, parts) => {
                parts.1.iter().try_for_each(|block| arm(block, self.span(*site)))
            }
            Term::Call(site, parts) => {
                let positions: Vec<usize> =
                    (0..parts.len()).filter(|&i| parts[i].var() == Some(k)).collect();
                match (&positions[..], self.spaces.of_site[*site]) {
                    ([0], space) => {
                        needs.values.push(parts.len() - 1);
                        needs.spaces.extend(space);
                    }
                    ([position], Some(space)) => {
                        needs.handed_to.push(Candidate::Parameter(space, position - 1))
                    }
                    ([], _) => {
                        return Err(Obstacle::new(
                            "this path goes on without it",
                            self.span(*site),
                        ));
                    }
                    _ => {
                        return Err(Obstacle::new(
                            "it is passed on here as an ordinary value",
                            self.span(*site),
                        ));
                    }
                }
                needs.uses += 1;
                Ok(())
            }
            Term::Atom(_) | Term::Record(..) | Term::Fun(_) | Term::Logic(..) => {
                Err(Obstacle::new("a path returns without using it", around))
            }
        }
    }

    /// With a parameter less, a call that had the wrong number of arguments could start to succeed.
    fn guard_calls(&mut self, flow: &Flow) {
        let mut unsafe_spaces = vec![];
        for call in &flow.calls {
            let (here, arity) = (self.spaces.of_site[call.site], call.signature.arity);
            let others = |arity: usize| flow.callees(call, Signature { arity, cps: false });
            if !call.is_direct()
                && (flow.builtins(call).next().is_some()
                    || arity > 0 && !others(arity - 1).is_empty())
            {
                unsafe_spaces.extend(here.map(|space| (space, call.site)));
            }
            unsafe_spaces.extend(
                others(arity + 1)
                    .into_iter()
                    .filter_map(|fun| Some((self.spaces.of_fun[fun]?, call.site))),
            );
        }
        for (space, site) in unsafe_spaces {
            for position in 0..self.spaces.all[space].signature.arity {
                self.block(
                    Candidate::Parameter(space, position),
                    Obstacle::new(
                        "this call may also reach a function that cannot change with it",
                        self.span(site),
                    ),
                );
            }
        }
    }
}
