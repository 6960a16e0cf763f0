//! A module with its names resolved and its macros expanded.
//!
//! An expression comes after all that it holds, and those come without a gap. So a loop over
//! the ids goes from the inside out, and a loop backwards from the outside in.

mod closed;
mod declarations;
mod labels;
mod patterns;
mod queries;
mod walks;
mod written;

pub(crate) use declarations::{Contract, Declarations};
pub(crate) use patterns::{Atom, Tree, is_ellipsis, kind_of};

use rustc_hash::FxHashMap;

use super::library::Imported;
use crate::ir::Connective;
use crate::ir::host::Binder as BinderForm;
use crate::support::{IdSet, IdVec, ids};
use crate::syntax::{Name, NodeId, Nodes};

ids! { ExprId, BinderId, LambdaId, FieldId }

#[derive(Default)]
pub(crate) struct Ast {
    pub nodes: Nodes,
    pub exprs: IdVec<ExprId, Expr>,
    pub binders: IdVec<BinderId, Binder>,
    pub lambdas: IdVec<LambdaId, Lambda>,
    /// The fields of all records, and the fields of each constructor.
    pub fields: IdVec<FieldId, Field>,
    pub constructors: Vec<Vec<FieldId>>,
    /// For each constructor of a struct with a guard, a property or the like, the names in the
    /// declarations that have those: its own, and its ancestors'.
    pub active_records: FxHashMap<usize, Vec<NodeId>>,
    /// The forms of the user's file, and those of the files that it requires.
    pub forms: Vec<Form>,
    pub required: Vec<Form>,
    /// The identifiers from other files that are no local variables.
    pub imports: FxHashMap<NodeId, Import>,
    /// Each `trace` form, with a function that it names.
    pub traced: Vec<(NodeId, BinderId)>,
    /// The uses of macros that may name any variable.
    pub unhygienic: Vec<ExprId>,
    /// The forms that may quote their variables, which therefore keep their spelling there.
    pub verbatim: IdSet<ExprId>,
    /// Each form that is not understood, with a local variable that it may assign.
    pub exposed: Vec<(ExprId, BinderId)>,
    /// The definitions with a contract that puts a proxy around the functions that pass it.
    pub wrapping: Vec<BinderId>,
    /// The variables that the user's file provides.
    pub provided: IdSet<BinderId>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Field {
    /// Its contract lets only lists pass.
    pub is_list: bool,
    /// Its contract puts a proxy around a function.
    pub is_wrapped: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Import {
    Library,
    /// The user's file has no name for it.
    Hidden,
}

/// A form at the top level. A `begin` or a macro may make it several definitions.
pub(crate) struct Form {
    pub node: NodeId,
    pub items: Vec<Item>,
    /// Stands for the code that runs when it is loaded.
    pub owner: LambdaId,
}

pub(crate) struct Expr {
    pub node: NodeId,
    pub kind: Kind,
    pub origin: Origin,
    /// The identifier that makes it a special form, and the standard name that this stands for.
    pub keyword: Option<NodeId>,
    pub form: &'static str,
    pub owner: LambdaId,
    pub parent: Option<ExprId>,
    /// The first expression that it holds, or itself.
    pub first: ExprId,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// Its node is inside that of its parent.
    Whole,
    /// Its node was made for it.
    Made,
    /// It is only part of its node, as a body is.
    Part,
}

pub(crate) enum Kind {
    Constant,
    /// The value of an arm that is left out.
    Void,
    Variable(BinderId),
    /// A name that the file does not define.
    Library(Imported),
    Member(Member),
    Assign(ExprId, ExprId),
    Lambda(LambdaId),
    Call(Call),
    /// Data made of these, in order: a quasiquotation, or a `struct-copy`.
    Build(Vec<ExprId>),
    /// With the clause of a `cond` that it is, and whether that is the first.
    If([ExprId; 3], Option<(NodeId, bool)>),
    Logic(Connective, [ExprId; 2]),
    Match(Match),
    Block(Block),
    /// `let/cc`, `let/ec` or `shift`; or `reset`, which has no binder, and whose `escape` owns its body.
    Capture {
        keyword: &'static str,
        binder: Option<BinderId>,
        escape: LambdaId,
        body: ExprId,
    },
    /// A form that decides itself when its parts run.
    Nested {
        scope: LambdaId,
        parts: Vec<ExprId>,
        nesting: Nesting,
    },
    Expanded(Expansion),
}

/// What a form does with its parts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Nesting {
    /// It is not understood, and they need not even be expressions.
    Opaque,
    /// It runs them, and has the results of the one with this index. It may call any other.
    Around(usize),
    /// It runs them when its one result is forced.
    Delayed,
    /// It calls its one part, and has the results of that call.
    Calling,
}

/// A function that the declaration of a record defines.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Member {
    Constructor(usize),
    Accessor(FieldId),
    Mutator(FieldId),
    Predicate,
}

pub(crate) struct Call {
    pub operator: ExprId,
    pub operands: Vec<(Option<Name>, ExprId)>,
    /// It is an `apply`.
    pub spreads: bool,
}

pub(crate) struct Match {
    pub keyword: &'static str,
    pub ty: Option<NodeId>,
    pub subjects: Vec<ExprId>,
    pub clauses: Vec<Clause>,
}

pub(crate) struct Clause {
    pub node: NodeId,
    pub pattern: Pattern,
    pub guard: Option<ExprId>,
    pub body: ExprId,
}

#[derive(Default)]
pub(crate) struct Pattern {
    /// All that stands before the body of its clause.
    pub nodes: Vec<NodeId>,
    pub binders: Vec<BinderId>,
    /// Each place of a binder, and where its value comes from.
    pub occurrences: Vec<(NodeId, BinderId, Piece)>,
    /// The expressions in it.
    pub tests: Vec<ExprId>,
    /// The other identifiers that have a meaning.
    pub words: Vec<NodeId>,
    /// Those of them that name a record.
    pub records: Vec<NodeId>,
    /// An identifier with a meaning outside it, which an unknown pattern form may or may not bind.
    pub doubt: Option<NodeId>,
    /// It may tell a procedure from a record.
    pub inspects: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Piece {
    /// Some part of the nth subject.
    Subject(usize),
    Field(FieldId),
}

pub(crate) struct Block {
    pub form: BinderForm,
    pub items: Vec<Item>,
    pub result: ExprId,
}

pub(crate) struct Item {
    pub node: NodeId,
    pub keyword: Option<NodeId>,
    pub target: Target,
    pub value: ExprId,
}

pub(crate) enum Target {
    /// It is an expression.
    Nothing,
    Values(Vec<BinderId>),
    Pattern(Pattern),
    Macro,
    /// It declares records, requires a module, or may define what is not known.
    Declaration,
}

pub(crate) struct Expansion {
    pub inner: ExprId,
    /// The macro has made the nodes from this one on.
    pub made: NodeId,
    pub by: Expander,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Expander {
    /// A function or a loop of Racket's. It can stay as written while only its operands evaluate.
    Library,
    Macro,
    /// A macro that is defined inside a function.
    LocalMacro,
    /// A function such as `bind`, which is read as a macro.
    Combinator,
}

pub(crate) struct Binder {
    pub node: NodeId,
    pub is_global: bool,
    pub is_assigned: bool,
    /// An ellipsis or a rest parameter binds it.
    pub is_list: bool,
    /// The function that it is defined as.
    pub lambda: Option<LambdaId>,
    pub bound_by: Option<ExprId>,
}

pub(crate) struct Lambda {
    pub node: NodeId,
    pub kind: LambdaKind,
    pub parent: Option<LambdaId>,
    /// It is in a test, in another file, or in a form that is not understood.
    pub is_frozen: bool,
    /// The binders from this index on are inside it.
    pub first_binder: usize,
    pub formals: Formals,
    pub contract: Option<ExprId>,
    pub binder: Option<BinderId>,
    pub body: Option<ExprId>,
    pub expr: Option<ExprId>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum LambdaKind {
    Written,
    /// A continuation as a function: one that leaves its caller, and one of `shift` that returns.
    Escape,
    Shift,
    /// No function, but the body of a `reset`.
    Reset,
    /// No function, but the code of a top-level form or of a `Nested`.
    Scope,
}

#[derive(Default)]
pub(crate) struct Formals {
    pub nodes: Vec<NodeId>,
    pub params: Vec<Param>,
    pub rest: Option<BinderId>,
}

pub(crate) struct Param {
    pub binder: BinderId,
    pub keyword: Option<Name>,
    pub default: Option<ExprId>,
}

impl Kind {
    pub fn imported(&self) -> Option<Imported> {
        if let Kind::Library(imported) = *self { Some(imported) } else { None }
    }
}

impl LambdaKind {
    pub fn is_continuation(self) -> bool {
        matches!(self, LambdaKind::Escape | LambdaKind::Shift)
    }
}

impl Formals {
    pub fn binders(&self) -> impl Iterator<Item = BinderId> {
        self.params.iter().map(|param| param.binder).chain(self.rest)
    }

    pub fn has_defaults(&self) -> bool {
        self.params.iter().any(|param| param.default.is_some())
    }

    pub fn has_keywords(&self) -> bool {
        self.params.iter().any(|param| param.keyword.is_some())
    }

    pub fn is_simple(&self) -> bool {
        self.rest.is_none() && !self.has_defaults() && !self.has_keywords()
    }

    /// Whether it can be called on `count` arguments without keywords.
    pub fn accepts(&self, count: usize) -> bool {
        let plain = || self.params.iter().filter(|param| param.keyword.is_none());
        plain().filter(|param| param.default.is_none()).count() <= count
            && (self.rest.is_some() || count <= plain().count())
    }
}

impl Target {
    pub fn binders(&self) -> &[BinderId] {
        match self {
            Target::Values(binders) | Target::Pattern(Pattern { binders, .. }) => binders,
            Target::Nothing | Target::Macro | Target::Declaration => &[],
        }
    }

    pub fn pattern(&self) -> Option<&Pattern> {
        if let Target::Pattern(pattern) = self { Some(pattern) } else { None }
    }

    pub fn tests(&self) -> &[ExprId] {
        self.pattern().map_or(&[], |pattern| &pattern.tests)
    }
}

impl Block {
    /// Whether the values see the binders.
    pub fn is_recursive(&self) -> bool {
        !matches!(self.form, BinderForm::Let | BinderForm::LetStar)
    }
}
