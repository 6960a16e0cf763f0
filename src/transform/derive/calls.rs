//! Keeps the calls of functions that stay functions right, once a continuation is only one
//! more argument. Both ways out of ANF need this.
//!
//! ```text
//! +          = {Plus}                   a builtin that a call in CPS may reach
//! (f x k)    = (match f ({Plus} (let v (+ x)) (k v)) (_ (f x k)))
//! (f x k)    = (f x k #f)               where f could be confused with a function of two parameters
//! ```

use std::mem::take;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::analysis::{Analyzed, Signature, SpaceId, Spaces};
use crate::ir::{
    Atom, Block, Branch, Builtin, Family, FunId, Param, Pattern, SiteId, Statement, Symbols, Tag,
    TagId, Term, anf,
};
use crate::source::Span;
use crate::support::IdSet;

pub(super) struct Calls<'a> {
    spaces: &'a Spaces,
    /// Whether each builtin that reaches a call as a value must become a record.
    needs_record: FxHashMap<Builtin, bool>,
    /// Those records, in the order of their first use.
    records: IndexMap<Builtin, TagId, FxBuildHasher>,
    /// How many unused parameters the functions of a space get.
    padding: FxHashMap<SpaceId, usize>,
}

impl<'a> Calls<'a> {
    /// The functions of the `replaced` spaces become records, and so do the builtins among them.
    pub fn new(analyzed: &'a Analyzed, replaced: &IdSet<SpaceId>) -> Self {
        let mut needs_record = FxHashMap::default();
        for (id, space) in analyzed.spaces().all.iter() {
            for call in space.calls.iter().filter(|call| !call.is_direct()) {
                for builtin in analyzed.flow().builtins(call) {
                    *needs_record.entry(builtin).or_default() |=
                        replaced.contains(id) || space.signature.cps;
                }
            }
        }
        Calls {
            spaces: analyzed.spaces(),
            needs_record,
            records: IndexMap::default(),
            padding: padding(analyzed, replaced),
        }
    }

    /// `None` for a builtin that reaches no call as a value, which may go either way.
    pub fn needs_record(&self, builtin: Builtin) -> Option<bool> {
        self.needs_record.get(&builtin).copied()
    }

    pub fn record(&mut self, builtin: Builtin, symbols: &mut Symbols) -> TagId {
        *self.records.entry(builtin).or_insert_with(|| symbols.tags.push(Tag::Builtin(builtin)))
    }

    /// A family for each such record that none of `families` declares.
    pub fn undeclared(&self, families: &[Family], home: FunId, symbols: &Symbols) -> Vec<Family> {
        let declared: IdSet<TagId> =
            families.iter().flat_map(|family| &family.tags).copied().collect();
        let wrappers = symbols.host.pools.values().filter_map(|pool| pool.wrapper.as_ref());
        let tags = self.records.values().chain(wrappers).filter(|&&tag| !declared.contains(tag));
        tags.map(|&tag| Family::plain(vec![tag], home)).collect()
    }

    fn padding(&self, space: Option<SpaceId>) -> usize {
        space.and_then(|space| self.padding.get(&space)).copied().unwrap_or(0)
    }

    pub fn padded_params(&self, fun: &anf::Fun, symbols: &mut Symbols) -> Vec<Param> {
        let unused = (0..self.padding(self.spaces.of_fun[fun.id]))
            .map(|_| symbols.fresh_value(Span::default()).into());
        fun.all_params().chain(unused).collect()
    }

    pub fn padded_arguments(&self, call: &anf::Call) -> Vec<Atom> {
        let unused = std::iter::repeat_n(Atom::FALSE, self.padding(self.spaces.of_site[call.site]));
        call.arguments().chain(unused).collect()
    }

    /// A case for each builtin of a space that has become a record. In CPS it ends in `(k v)`.
    pub fn builtin_cases(
        &mut self,
        space: SpaceId,
        site: SiteId,
        arguments: &[Term],
        symbols: &mut Symbols,
    ) -> Vec<Branch<Block>> {
        let (space, span) = (&self.spaces.all[space], symbols.sites[site].span);
        let (operands, rest) = arguments.split_at(space.signature.arity);
        let mut cases = vec![];
        for &builtin in &space.builtins {
            if self.needs_record(builtin) == Some(false) {
                continue;
            }
            let mut body = Block::from(match builtin {
                Builtin::Prim(_) | Builtin::Host(_) => {
                    Term::call(site, Atom::Builtin(builtin), operands.to_vec())
                }
                Builtin::Constructor(tag) => Term::Record(tag, operands.into()),
            });
            if space.signature.cps {
                let value = symbols.fresh_value(span);
                body.statements.push(Statement::Name(value, take(&mut body.result)));
                body.result = Term::Call(site, [rest[0].clone(), value.into()].into());
            }
            cases.push(Branch::new(
                span,
                Pattern::Record(self.record(builtin, symbols), [].into()),
                body,
            ));
        }
        cases
    }
}

/// The call of `parts[0]`, which first tests for the builtins that have `cases`.
pub(super) fn guarded_call(
    site: SiteId,
    parts: Vec<Term>,
    mut cases: Vec<Branch<Block>>,
    symbols: &Symbols,
) -> Term {
    let (subject, call) = (parts[0].clone(), Term::Call(site, parts.into()));
    if cases.is_empty() {
        return call;
    }
    cases.push(Branch::new(symbols.sites[site].span, Pattern::Wildcard, call.into()));
    Term::matching(site, subject, cases)
}

/// Racket cannot tell a continuation from one argument more, so a call with the wrong number
/// of arguments could start to succeed. A space in that danger gets an arity that no other has.
fn padding(analyzed: &Analyzed, replaced: &IdSet<SpaceId>) -> FxHashMap<SpaceId, usize> {
    let (flow, spaces, mut ambiguous) = (analyzed.flow(), analyzed.spaces(), vec![]);
    for (id, space) in spaces.all.iter().filter(|&(id, _)| !replaced.contains(id)) {
        let Signature { arity, cps } = space.signature;
        for call in space.calls.iter().filter(|call| !call.is_direct()) {
            if cps && !flow.callees(call, Signature { arity: arity + 1, cps: false }).is_empty() {
                ambiguous.push(id);
            } else if !cps && arity > 0 {
                let others = flow.callees(call, Signature { arity: arity - 1, cps: true });
                ambiguous.extend(others.into_iter().filter_map(|other| spaces.of_fun[other]));
            }
        }
    }
    let mut totals: FxHashSet<usize> =
        spaces.all.values().map(|space| space.signature.total()).collect();
    let mut padding = FxHashMap::default();
    for space in ambiguous.into_iter().filter(|&space| !replaced.contains(space)) {
        let total = spaces.all[space].signature.total();
        padding
            .entry(space)
            .or_insert_with(|| (1..).find(|more| totals.insert(total + more)).unwrap_or_default());
    }
    padding
}
