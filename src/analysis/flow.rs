//! What the analysis finds: the values at each address, and the calls and comparisons.

use super::sets::Set;
use super::store::{Address, Store};
use super::values::{
    Kind, Signature, Values, {self},
};
use crate::ir::{Atom, Builtin, FunId, SiteId, TagId, VarId};
use crate::source::Span;
use crate::support::IdVec;

/// The fixed point of the abstract interpreter. It holds ids only, so it may outlive its program.
#[derive(Clone)]
pub(crate) struct Flow {
    pub(super) store: Store,
    pub(super) values: Values,
    /// Each function that the program may create, with the address that first holds it.
    pub(super) functions: IdVec<FunId, Option<(Signature, Address)>>,
    pub calls: Vec<Call>,
    pub(super) comparisons: Vec<Comparison>,

    /// Each record pattern that values come to, and the values that errors show.
    pub(super) inspections: Vec<Inspection>,
    pub(super) raised: Vec<Address>,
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
    pub(super) callee: Address,
}

impl Call {
    /// Whether the operator names its function.
    pub fn is_direct(&self) -> bool {
        self.operator.is_function()
    }
}

/// A test for equality, whose answer a derivation could change.
#[derive(Clone)]
pub(super) struct Comparison {
    pub(super) span: Span,
    /// `eq?`, as against `equal?` and repeated names in patterns.
    pub(super) by_identity: bool,
    pub(super) operands: [Address; 2],
}

impl Flow {
    /// `None` for a function that the program does not have.
    pub fn signature(&self, fun: FunId) -> Option<Signature> {
        self.functions[fun].map(|(signature, _)| signature)
    }

    pub(super) fn operators(&self, call: &Call) -> Set {
        self.store.get(call.callee)
    }

    pub fn functions_in(&self, set: Set) -> Vec<FunId> {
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

    /// The functions of this signature that `var` may hold. Equal sets have equal ids.
    pub fn functions_of(&self, var: VarId, signature: Signature) -> Set {
        self.store.sets.within(self.store.get(Address::of_var(var)), signature.group(), 0)
    }

    /// The function that is all that `var` may hold.
    pub fn only_function(&self, var: VarId) -> Option<FunId> {
        let (sets, held) = (&self.store.sets, self.store.get(Address::of_var(var)));
        let only = sets.only(held?).filter(|_| Kind::Function.within(sets, held).is_some());
        only.map(values::function)
    }

    /// Some function of this signature that `var` may hold.
    pub fn held_by(&self, var: VarId, signature: Signature) -> Option<FunId> {
        let functions = self.functions_of(var, signature)?;
        Some(values::function(self.store.sets.first(functions)))
    }

    pub(super) fn may_hold(&self, address: Address, fun: FunId) -> bool {
        let element = self.signature(fun).map(|signature| values::closure(fun, signature));
        element.is_some_and(|element| self.store.sets.contains(self.store.get(address), element))
    }
}

/// A record pattern, and where the values that it tests are.
#[derive(Clone)]
pub(super) struct Inspection {
    /// Its own tag, which may be an occurrence of `tag`.
    pub written: TagId,
    pub tag: TagId,
    pub subject: Address,
}
