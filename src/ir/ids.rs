//! The ids that trees hold. `Symbols` says what each stands for.

use crate::support::ids;

ids! {
    /// An identifier.
    Word,
    /// The value of a string literal.
    StringId,
    /// The value of an integer literal.
    IntegerId,
    /// A top-level name that a pass proposes. It is numbered if the file has a use for it.
    ProposalId,
    /// A binder: each is bound in one place of a program.
    VarId,
    /// A top-level or anonymous function.
    FunId,
    /// A call, choice, `let` or `error`.
    SiteId,
    /// A kind of record.
    TagId,
    /// A `def-data` or `def-codata` of the source.
    DataId,
/// An operation or a constant that is left to Racket.
HostId,
/// A function space of a module of ordinary Racket.
PoolId,
}
