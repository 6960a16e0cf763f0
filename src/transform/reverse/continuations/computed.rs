//! Finds the functions that are in CPS, but compute their next continuation.

use rustc_hash::FxHashSet;

use crate::analysis::{Flow, Spaces};
use crate::ir::{Block, Fun, Program, SiteId, Term, VarId};
use crate::support::deep;

/// If every path of `def` that returns goes on with `k` or with a function made from it,
/// the first call or choice that makes one.
pub(super) fn computed_from(
    k: VarId,
    def: &Fun,
    program: &Program,
    flow: &Flow,
    spaces: &Spaces,
) -> Option<SiteId> {
    let signatures: FxHashSet<_> = spaces.all.values().map(|space| space.signature).collect();
    let is_alike = |var: VarId| {
        signatures.iter().any(|&signature| {
            let [own, other] = [k, var].map(|var| spaces.of_fun[flow.held_by(var, signature)?]);
            own.is_some() && own == other
        })
    };
    let mut walk = Walk {
        def,
        k,
        program,
        is_threaded: false,
        is_alike: &is_alike,
        made: FxHashSet::from_iter([k]),
        first: None,
    };
    (is_alike(k) && walk.goes_on(&def.body) && walk.is_threaded).then_some(walk.first)?
}

struct Walk<'a> {
    def: &'a Fun,
    k: VarId,
    program: &'a Program,
    /// A new one goes on as a continuation, and is not merely stored, as an environment may be.
    is_threaded: bool,
    /// Whether a variable holds functions of the same space as `k`.
    is_alike: &'a dyn Fn(VarId) -> bool,
    /// `k`, and the functions made from it.
    made: FxHashSet<VarId>,
    first: Option<SiteId>,
}

impl Walk<'_> {
    fn is_made(&self, term: &Term) -> bool {
        term.var().is_some_and(|var| self.made.contains(&var))
    }

    /// Whether `call` gives a new function to this one again, or to one that ends by calling it.
    fn hands_on(&self, call: &Term) -> bool {
        let Some((callee, arguments)) = call.direct_call() else { return false };
        let Some(callee) = self.program.defs.iter().find(|def| def.id == callee) else {
            return false;
        };
        arguments.iter().zip(&callee.params).any(|(argument, param)| {
            let is_new = self.is_made(argument) && argument.var() != Some(self.k);
            is_new && (callee.id == self.def.id || ends_in_call_of(&callee.body, param.var))
        })
    }

    fn goes_on(&mut self, block: &Block) -> bool {
        for (var, value) in
            block.statements.iter().filter_map(|statement| statement.var().zip(statement.value()))
        {
            let mut holds_one = false;
            value.walk(&mut |part| holds_one |= self.is_made(part));
            if holds_one && (self.is_alike)(var) {
                self.made.insert(var);
                let site =
                    if let Term::Call(site, _) = value { Some(*site) } else { value.choice() };
                self.first = self.first.or(site);
            }
        }
        match &block.result {
            Term::Error(..) => true,
            Term::Call(_, parts) => {
                self.is_threaded |= self.hands_on(&block.result);
                parts.iter().any(|part| self.is_made(part))
            }
            Term::Match(_) | Term::If(..) => {
                let mut all = true;
                block.result.for_each_block(|arm| all &= deep(|| self.goes_on(arm)));
                all
            }
            Term::Atom(_) | Term::Record(..) | Term::Fun(_) | Term::Logic(..) => false,
        }
    }
}

pub(super) fn ends_in_call_of(block: &Block, k: VarId) -> bool {
    let mut found = false;
    block.for_each_nested(&mut |block| {
        found |= matches!(&block.result, Term::Call(_, parts) if parts[0].var() == Some(k));
    });
    found
}
