//! What `Symbols` records of a variable, a function, a site, a record and a type.

use crate::ir::host::Group;
use crate::ir::{Base, Builtin, DataId, FunId, ProposalId, TagId, VarId, Word};
use crate::source::Span;
use crate::support::IdSet;

/// What a variable would like to be called: as the user wrote it, or after its role.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hint {
    Written(Word),
    /// An intermediate result.
    Value,
    /// One for which the source suggests a name.
    Suggested(Word),
    Continuation,
    /// The function that an apply function dispatches on.
    Function,
    /// What can have no name in Racket, and is put in its place before naming.
    Hole,
}

/// How a variable was first bound. Fields of generated records stand in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Let,
    Match,
    /// A parameter of a function nested in this many others, innermost first.
    Parameter(std::cmp::Reverse<u16>),
    Continuation,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Var {
    pub hint: Hint,
    pub binding: Binding,
    pub span: Span,
}

impl Var {
    pub fn word(&self) -> Option<Word> {
        if let Hint::Written(word) = self.hint { Some(word) } else { None }
    }
}

/// Where something was written: what messages show and generated names recall.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    pub span: Span,
    /// The top-level function around it.
    pub owner: FunId,
    /// The tag that tells the outermost branch around it from its neighbours.
    pub branch: Option<TagId>,
}

/// The annotations of a function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Marks {
    pub atomic: bool,
    pub no_defun: bool,
    pub name: Option<(Word, Span)>,
    pub apply: Option<(Word, Span)>,
}

/// Which function a machine is about. The stages before `machine` do not ask.
#[derive(Default)]
pub(crate) struct Focus {
    /// `None` if no function is recursive.
    pub evaluator: Option<FunId>,
    /// The functions that cannot lead to it.
    pub helpers: IdSet<FunId>,
}

/// Where a function comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FunKind {
    Global(Word),
    /// The nth `fun` written in its owner, from 1, and where it stands.
    Lambda(u32, Position),
    /// A continuation that CPS made from the rest of a block.
    Frame,
    /// The identity continuation.
    Halt,
    /// The apply function of a space.
    Apply,
    /// A term that was moved out of its function.
    Rest,
    /// Any other top-level function that a pass adds, with the name that it proposes.
    Made(ProposalId),
}

/// Where a `fun` stands, which says something of its purpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Position {
    /// It is, or is a field of, what its function returns.
    Result,
    /// An argument of a tail call, as a continuation would be.
    Argument,
    Bound(Word),
    Elsewhere,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Function {
    pub kind: FunKind,
    pub place: Place,
    /// The annotations as written.
    pub written: Marks,
    /// The annotations with what the command line adds.
    pub marks: Marks,
    /// Racket calls it, so it keeps its interface: `main` and its like.
    pub entry: bool,
    /// An apply function whose records Racket may call, so that it must stay.
    pub is_exported: bool,
    /// The function that it is a copy of, which itself is none.
    pub copy_of: Option<FunId>,
    /// How often it has been made to call its own result.
    pub uncurried: usize,
}

impl Function {
    pub fn new(kind: FunKind, place: Place, marks: Marks) -> Function {
        Function {
            kind,
            place,
            written: marks,
            marks,
            entry: false,
            is_exported: false,
            copy_of: None,
            uncurried: 0,
        }
    }

    /// The name of a top-level function of the source.
    pub fn written_name(&self) -> Option<Word> {
        if let FunKind::Global(name) = self.kind { Some(name) } else { None }
    }

    /// Whether it stays in direct style.
    pub fn is_atomic(&self) -> bool {
        self.marks.atomic || self.entry
    }

    pub fn is_continuation(&self) -> bool {
        matches!(self.kind, FunKind::Frame | FunKind::Halt)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Type {
    Any,
    Base(Base),
    Data(DataId),
    Record(TagId),
}

impl Type {
    pub fn record(self) -> Option<TagId> {
        if let Type::Record(tag) = self { Some(tag) } else { None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Data {
    pub name: Word,
    pub span: Span,
    pub alternatives: Vec<Type>,
    /// The records that it declares, and does not only name.
    pub own: Vec<TagId>,
}

impl Data {
    pub fn records(&self) -> impl Iterator<Item = TagId> {
        self.alternatives.iter().filter_map(|ty| ty.record())
    }
}

/// Where a record comes from, and what is known of its fields.
#[derive(Clone, Debug)]
pub(crate) enum Tag {
    Declared {
        name: Word,
        span: Span,
        fields: Vec<Type>,
        field_names: Vec<Option<Word>>,
    },
    /// Stands for a function; its fields are the variables that the function captures.
    Function {
        fun: FunId,
        fields: Box<[VarId]>,
    },
    Builtin(Builtin),
    /// Any other record that a pass adds, with the name that it proposes.
    Made {
        proposal: ProposalId,
        fields: Box<[VarId]>,
    },
    /// Some of the uses of a declared record, while a pass tells them from the rest.
    Variant {
        of: TagId,
        arity: usize,
    },
    /// One construction of a declared record, or one pattern for it. The analysis takes it
    /// for that record, and reports which occurrences meet.
    Occurrence {
        of: TagId,
        arity: usize,
    },
    /// Things that ordinary Racket writes together.
    Group {
        group: Group,
        arity: usize,
    },
    /// No record, but what a clause of ordinary Racket gives its name to.
    Label(ProposalId),
}

impl Tag {
    pub fn arity(&self) -> usize {
        match self {
            Tag::Declared { fields, .. } => fields.len(),
            Tag::Function { fields, .. } | Tag::Made { fields, .. } => fields.len(),
            Tag::Variant { arity, .. }
            | Tag::Occurrence { arity, .. }
            | Tag::Group { arity, .. } => *arity,
            Tag::Builtin(_) | Tag::Label(_) => 0,
        }
    }

    /// Where a declared record is declared.
    pub fn span(&self) -> Span {
        if let Tag::Declared { span, .. } = *self { span } else { Span::default() }
    }

    pub fn group(&self) -> Option<Group> {
        if let Tag::Group { group, .. } = *self { Some(group) } else { None }
    }

    /// The function that it stands for.
    pub fn function(&self) -> Option<FunId> {
        if let Tag::Function { fun, .. } = *self { Some(fun) } else { None }
    }

    pub fn field_names(&self) -> &[Option<Word>] {
        if let Tag::Declared { field_names, .. } = self { field_names } else { &[] }
    }

    /// The field types of a declared record.
    pub fn types(&self) -> &[Type] {
        if let Tag::Declared { fields, .. } = self { fields } else { &[] }
    }
}
