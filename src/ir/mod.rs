//! Programs as data: the trees, the side tables that their ids index, and the walks and
//! edits that all passes share.

pub(crate) mod anf;
pub(crate) mod host;
mod host_terms;
mod ids;
mod instance;
mod literal;
mod outline;
mod pattern;
mod prim;
mod program;
mod symbols;
mod term;
mod traverse;
mod unit;

pub(crate) use ids::{
    DataId, FunId, HostId, IntegerId, PoolId, ProposalId, SiteId, StringId, TagId, VarId, Word,
};
pub(crate) use instance::Instance;
pub(crate) use literal::{Base, Literal};
pub(crate) use outline::{Defined, Item, Outline};
pub(crate) use pattern::Pattern;
pub(crate) use prim::{Arity, Builtin, Keyword, Prim};
pub(crate) use program::{Codata, Family, Object, Objects, Program};
pub(crate) use symbols::{
    Binding, Data, Focus, FunKind, Function, Hint, Marks, Place, Position, Symbols, Tag, Type, Var,
    Words,
};
pub(crate) use term::{Atom, Block, Branch, Connective, Fun, Match, Param, Statement, Term};
pub(crate) use traverse::Binders;
pub(crate) use unit::{Module, Unit};
