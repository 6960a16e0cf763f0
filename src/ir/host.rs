//! What a program read from ordinary Racket leaves to Racket, and how its forms were written.
//!
//! Code that cannot lead to the evaluator is a `Text`: one primitive whose operands are the
//! variables that it uses. So passes order it, and closures capture for it, as for any call.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FunId, HostId, PoolId, SiteId, TagId, VarId, Word};
use crate::source::Span;
use crate::support::{IdSet, IdVec};
use crate::syntax::{NodeId, Nodes};

/// An operation or a constant that only Racket needs to understand.
pub(crate) enum Host {
    Text(Text),
    /// A text with no operands, that always has the same value.
    Constant(Text),
    /// A name from Racket's libraries, whatever the file calls so.
    Library(&'static str),
    /// A quoted symbol.
    Symbol(Word),
    /// Calls its first operand on the others.
    Call,
}

/// Some of the user's code, with holes.
#[derive(Default)]
pub(crate) struct Text {
    pub nodes: Vec<NodeId>,
    pub holes: FxHashMap<NodeId, Hole>,
    /// So many operands are evaluated first, in order. Each of the others is a variable, or a
    /// `fun` whose body stands in the hole, to be evaluated when and as often as the text says.
    pub strict: usize,
    /// The forms in it that may quote a variable, and so must have each by its own name.
    pub verbatim: FxHashMap<NodeId, Verbatim>,
    /// What naming must know of it, in the order of its scopes.
    pub scoping: Vec<Scoping>,
}

#[derive(Default)]
pub(crate) struct Verbatim {
    /// Each place in it of a variable from around it.
    pub variables: Vec<(NodeId, Hole)>,
    /// One place of each of those that is a box.
    pub boxes: Vec<(NodeId, Hole)>,
    /// It may assign one that is read later.
    pub assigns: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Hole {
    Operand(usize),
    /// A variable that the text binds itself.
    Own(VarId),
    /// A name that a macro of another file takes from Racket's libraries.
    Library,
}

pub(crate) enum Scoping {
    Enter,
    Leave,
    Bind(Vec<VarId>),
    Own(VarId),
    /// An operand, and the text's own variables that the parameters of its `fun` stand for.
    Operand(usize, Vec<VarId>),
    /// A name that is bound outside every function.
    Word(Word),
}

/// The records that only say how several things are written together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Group {
    /// The results of `values`. A continuation takes them as so many arguments.
    Values,
    /// The arguments of a call as a list, which a pattern takes apart. A dotted one ends in the rest.
    List { is_dotted: bool },
    /// The subjects of `match*`.
    Subjects,
    /// The variables of a pattern or of some definitions. The next statement has their text.
    Binders,
}

/// The Racket form that a choice or a statement was written as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Written {
    /// The first clause of a `cond`, or a later one.
    Cond { clause: NodeId, is_first: bool },
    /// `match`, `case`, `type-case` or `cases`, with the name of the type if there is one.
    Dispatch { keyword: &'static str, ty: Option<NodeId> },
    /// `let/cc`, `let/ec` or `shift`: a match with one branch, which first binds the continuation.
    /// A `reset` binds none.
    Capture { keyword: &'static str },
    /// One binding, with the form that it is part of.
    Binding { binder: Binder, form: NodeId, clause: NodeId },
    /// The statement that has the text of the clause that it starts.
    Clause(NodeId),
    /// The statement that has the text of the pattern before it.
    Pattern,
    /// The statement that has the text of the definitions whose variables come before it.
    Definitions,
    /// The statement that has the text of its function's parameters, and then of its contract.
    Header { is_dotted: bool, has_contract: bool },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Binder {
    Let,
    LetStar,
    Letrec,
    Define,
    Local,
}

/// A function space that was found in the whole module, of which the program is only a part.
pub(crate) struct Pool {
    /// A variable that is bound nowhere. The analysis keeps the members there.
    pub address: VarId,
    pub is_continuation: bool,
    /// Its calls pass their arguments as one list.
    pub takes_list: bool,
    /// The function through which Racket calls its records, if they may leave the machine.
    pub entry: Option<FunId>,
    /// The record that marks its functions, if they stay functions but are called in a new way.
    pub wrapper: Option<TagId>,
}

/// What a member of a pool stands for, if not for a `lambda` of the user's.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// A top-level function, which stays a procedure.
    Global(Word),
    /// Any function from outside the machine.
    Foreign,
    /// A captured continuation. CPS sends its result there.
    Escape,
    /// One that `shift` has captured, from which its caller gets the answer.
    Resume,
}

/// The tables that a front end for ordinary Racket fills. They are empty for IDL.
#[derive(Default)]
pub(crate) struct HostTables {
    pub operations: IdVec<HostId, Host>,
    pub written: FxHashMap<SiteId, Written>,
    pub pools: IdVec<PoolId, Pool>,
    pub pool_of_fun: FxHashMap<FunId, PoolId>,
    pub pool_of_site: FxHashMap<SiteId, PoolId>,
    pub roles: FxHashMap<FunId, Role>,
    /// The variable by which a closure names itself.
    pub selves: FxHashMap<FunId, VarId>,
    /// The functions that give other than one result, with the record of their results.
    pub results: FxHashMap<FunId, TagId>,
    /// The constructor that a run must give those results to at its end, if they are its fields.
    pub tuple: Option<HostId>,
    /// `apply` and `values`, if every result is a list of values that a run must spread at its end.
    pub unpack: Option<[HostId; 2]>,
    /// Every function that is not atomic gets a continuation.
    pub has_frames: bool,
    /// And a meta-continuation, since the program has `shift` or `reset`.
    pub is_delimited: bool,
    /// The functions from this one on were made for that.
    pub first_meta: Option<FunId>,
    /// A warning has said where one run may start inside another.
    pub has_nested_run: bool,
    /// The function that the front end took for the evaluator.
    pub evaluator: Option<FunId>,
    /// The local functions that have moved to the top level.
    pub lifted: IdSet<FunId>,

    /// How generated records are declared. `None` for IDL.
    pub records: Option<Records>,
}

impl HostTables {
    pub fn role(&self, fun: FunId) -> Option<Role> {
        self.roles.get(&fun).copied()
    }

    /// Whether it has a case in an apply function, but no record.
    pub fn is_guest(&self, fun: FunId) -> bool {
        matches!(self.role(fun), Some(Role::Global(_) | Role::Foreign))
    }

    pub fn is_capture(&self, site: SiteId) -> bool {
        self.operator(site).is_some()
    }

    pub fn first_capture(&self) -> Option<SiteId> {
        self.written.keys().copied().filter(|&site| self.is_capture(site)).min()
    }

    /// The control operator that a choice stands for.
    pub fn operator(&self, site: SiteId) -> Option<&'static str> {
        if let Written::Capture { keyword } = self.written.get(&site)? {
            Some(keyword)
        } else {
            None
        }
    }

    /// Whether it is a frame of the meta-continuation.
    pub fn is_meta(&self, frame: FunId) -> bool {
        self.first_meta.is_some_and(|first| first <= frame)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Records {
    Struct,
    /// `define-type` and `type-case`, of PLAI.
    Type,
    /// `define-datatype` and `cases`, of EOPL.
    Datatype,
}

/// A module of ordinary Racket: what is needed to print it back.
pub(crate) struct HostModule {
    pub nodes: Nodes,
    pub forms: Vec<TopForm>,
    pub dialect: Dialect,
}

pub(crate) struct TopForm {
    pub span: Span,
    /// What replaces it, unless it is copied.
    pub parts: Vec<Part>,
    /// The functions that were local to it, with the comments about them.
    pub lifted: Vec<(FunId, Vec<Span>)>,
    /// Loading it may run the machine.
    pub is_active: bool,
    pub is_require: bool,
}

pub(crate) enum Part {
    /// The body of this definition, which has no parameters.
    Code(FunId),
    /// A definition of its name as that body.
    Value(FunId),
    /// A function, and the `lambda` that it was written with. `entry` calls it as the rest of
    /// the module does, which shows the continuation to start with.
    Function { fun: FunId, entry: Option<FunId>, keyword: Option<&'static str> },
}

type Lacking = dyn Fn(&str) -> Option<&'static str>;

/// How the file writes Racket, which new code follows.
pub(crate) struct Dialect {
    /// Where it names its language.
    pub language: Span,
    pub has_square_brackets: bool,
    pub lambda: &'static str,
    /// It writes `(define f (lambda ...))`.
    pub defines_with_lambda: bool,
    /// Whether a name of Racket's may mean something else in the file.
    pub is_hidden: Box<dyn Fn(&str) -> bool>,
    /// The names that it uses, and whose meaning is not known.
    pub unknown: FxHashSet<String>,
    /// The library that a name must be required from, unless the module has it.
    pub lacking: Box<Lacking>,
    /// The library that has a name.
    pub home: fn(&str) -> &'static str,
}
