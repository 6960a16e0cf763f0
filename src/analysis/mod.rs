//! Control-flow analysis: which functions may each call reach?
//!
//! `machine` runs a program abstractly over the `store`, whose `sets` hold the
//! `values`. `spaces` groups the functions by the answer; `conflicts` and
//! `lints` tell the user what it shows.

mod conflicts;
mod lints;
mod machine;
mod records;
mod sets;
mod spaces;
mod store;
mod values;

pub(crate) use conflicts::{Mark, conflicts};
pub(crate) use lints::lints;
pub(crate) use machine::{Detail, analyze};
use sets::Set;
pub(crate) use spaces::{Space, SpaceId, Spaces};
use store::{Address, Store};
pub(crate) use values::Signature;
use values::{Kind, Values};

use crate::ir::{Atom, Builtin, FunId, Pattern, SiteId, VarId, anf};
use crate::source::Span;
use crate::support::IdVec;

/// The fixed point of the abstract machine.
pub(crate) struct Flow<'p> {
    store: Store,
    values: Values,
    /// Each function that the program may create, with the address that first holds it.
    functions: IdVec<FunId, Option<(&'p anf::Fun, Address)>>,
    pub calls: Vec<Call>,
    comparisons: Vec<Comparison>,
    /// The fields of the outermost record patterns, at least.
    opened: Vec<&'p [Pattern]>,
    /// Each record pattern that values come to, and the values that errors show.
    inspections: Vec<records::Inspection>,
    raised: Vec<Address>,
    /// The branches that no value may take, if they were looked for.
    pub dead_branches: Vec<Span>,
}

/// A call that the program may make. Sound calls of primitives by name are left out.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub site: SiteId,
    pub caller: FunId,
    pub operator: Atom,
    pub signature: Signature,
    pub is_tail: bool,
    /// Not the call at `site`, but the return to its continuation after a builtin.
    pub is_return: bool,
    callee: Address,
}

impl Call {
    /// Whether the operator names its function.
    pub fn is_direct(&self) -> bool {
        matches!(self.operator, Atom::Global(_) | Atom::Builtin(_))
    }
}

struct Comparison {
    span: Span,
    /// `eq?`, as against `equal?` and repeated names in patterns.
    by_identity: bool,
    operands: [Address; 2],
}

impl<'p> Flow<'p> {
    pub fn function(&self, fun: FunId) -> Option<&'p anf::Fun> {
        self.functions[fun].map(|(fun, _)| fun)
    }

    fn operators(&self, call: &Call) -> Set {
        self.store.get(call.callee)
    }

    fn functions_in(&self, set: Set) -> Vec<FunId> {
        self.store.sets.elements(set).into_iter().map(values::function).collect()
    }

    /// The functions of one signature that may be the operator of `call`.
    pub fn callees(&self, call: &Call, signature: Signature) -> Vec<FunId> {
        self.functions_in(self.store.sets.within(self.operators(call), signature.group(), 0))
    }

    /// The builtins, of any arity, that may be the operator of `call`.
    pub fn builtins(&self, call: &Call) -> impl Iterator<Item = Builtin> {
        let builtins = Kind::Builtin.within(&self.store.sets, self.operators(call));
        self.store.sets.elements(builtins).into_iter().map(|element| self.values.builtin(element))
    }

    /// Some function of this signature that `var` may hold.
    pub fn held_by(&self, var: VarId, signature: Signature) -> Option<FunId> {
        let functions =
            self.store.sets.within(self.store.get(Address::of_var(var)), signature.group(), 0)?;
        Some(values::function(self.store.sets.first(functions)))
    }

    fn may_hold(&self, address: Address, fun: FunId) -> bool {
        let element = self.function(fun).map(values::closure);
        element.is_some_and(|element| self.store.sets.contains(self.store.get(address), element))
    }
}
