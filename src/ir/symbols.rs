//! What is known about each id. Spellings here are hints: only `naming` decides
//! how anything is printed.

use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Base, Builtin, Word, Words};
use crate::source::Span;
use crate::support::{Id, IdVec, ids};

ids! {
    IntegerId,
    /// A binder: each is bound in one place of a program.
    VarId,
    /// A top-level or anonymous function.
    FunId,
    /// A call, match, `let` or `error`.
    SiteId,
    TagId,
    /// A `def-data` of the source.
    DataId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Integer(IntegerId),
    String(Word),
    Boolean(bool),
}

impl Literal {
    pub fn base(self) -> Base {
        match self {
            Literal::Integer(_) => Base::Integer,
            Literal::String(_) => Base::String,
            Literal::Boolean(_) => Base::Boolean,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hint {
    Written(Word),
    /// An intermediate result.
    Value,
    Continuation,
    /// The function that an apply function dispatches on.
    Function,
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
        match self.hint {
            Hint::Written(word) => Some(word),
            _ => None,
        }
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Marks {
    pub atomic: bool,
    pub no_defun: bool,
    pub name: Option<(Word, Span)>,
    pub apply: Option<(Word, Span)>,
}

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
    /// Any other top-level function that a pass adds, with the name that it would like, from `Symbols::wishes`.
    Made(Word),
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
}

impl Function {
    pub fn new(kind: FunKind, place: Place, marks: Marks) -> Function {
        Function { kind, place, written: marks, marks, entry: false }
    }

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
        self.alternatives
            .iter()
            .filter_map(|ty| if let Type::Record(tag) = ty { Some(*tag) } else { None })
    }
}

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
    /// Any other record that a pass adds, with the name that it would like, from `Symbols::wishes`.
    Made {
        wish: Word,
        fields: Box<[VarId]>,
    },
    /// Some of the uses of a declared record, while a pass tells them from the rest.
    Variant {
        of: TagId,
        arity: usize,
    },
}

impl Tag {
    pub fn arity(&self) -> usize {
        match self {
            Tag::Declared { fields, .. } => fields.len(),
            Tag::Function { fields, .. } | Tag::Made { fields, .. } => fields.len(),
            Tag::Variant { arity, .. } => *arity,
            Tag::Builtin(_) => 0,
        }
    }

    /// Where a declared record is declared.
    pub fn span(&self) -> Span {
        match self {
            Tag::Declared { span, .. } => *span,
            _ => Span::default(),
        }
    }

    pub fn field_names(&self) -> &[Option<Word>] {
        match self {
            Tag::Declared { field_names, .. } => field_names,
            _ => &[],
        }
    }

    /// The field types of a declared record.
    pub fn types(&self) -> &[Type] {
        match self {
            Tag::Declared { fields, .. } => fields,
            _ => &[],
        }
    }
}

/// The side tables of one file. They only grow, so all its stages share them.
#[derive(Clone, Default)]
pub(crate) struct Symbols {
    /// For each comment that is about an operand, that operand.
    pub commented_operands: FxHashMap<Span, Span>,
    /// Identifiers.
    pub words: Words,
    /// The values of string literals.
    pub strings: Words,
    /// Top-level names that passes would like. They are not yet identifiers of the file.
    pub wishes: Words,
    integers: IndexSet<BigInt, FxBuildHasher>,
    pub vars: IdVec<VarId, Var>,
    pub funs: IdVec<FunId, Function>,
    pub sites: IdVec<SiteId, Place>,
    pub tags: IdVec<TagId, Tag>,
    pub data: IdVec<DataId, Data>,
}

impl Symbols {
    pub fn intern_integer(&mut self, value: BigInt) -> Literal {
        Literal::Integer(IntegerId::new(self.integers.insert_full(value).0))
    }

    pub fn integer(&self, id: IntegerId) -> &BigInt {
        &self.integers[id.index()]
    }

    pub fn integers(&self) -> impl Iterator<Item = &BigInt> {
        self.integers.iter()
    }

    pub fn fresh_value(&mut self, span: Span) -> VarId {
        self.vars.push(Var { hint: Hint::Value, binding: Binding::Let, span })
    }

    pub fn fresh_continuation(&mut self, span: Span) -> VarId {
        self.vars.push(Var { hint: Hint::Continuation, binding: Binding::Continuation, span })
    }

    /// A new binder that would like to be called `name`.
    pub fn fresh_named(&mut self, name: &str) -> VarId {
        let hint = Hint::Written(self.words.intern(name));
        self.vars.push(Var { hint, binding: Binding::Let, span: Span::default() })
    }

    /// Lets a parameter that was written `_` be used.
    pub fn name_wildcard(&mut self, var: VarId) {
        if self.vars[var].word().is_some_and(|name| &self.words[name] == "_") {
            self.vars[var].hint = Hint::Value;
        }
    }

    /// Whether it stands for a continuation that CPS made.
    pub fn is_frame(&self, tag: TagId) -> bool {
        matches!(self.tags[tag], Tag::Function { fun, .. } if self.funs[fun].is_continuation())
    }

    pub fn original(&self, tag: TagId) -> TagId {
        if let Tag::Variant { of, .. } = self.tags[tag] { of } else { tag }
    }

    /// The records that values of `types` may have as parts, other than under `Any`.
    pub fn records_under(&self, types: impl IntoIterator<Item = Type>) -> FxHashSet<TagId> {
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(types));
        while let Some(ty) = pending.pop() {
            match ty {
                _ if !seen.insert(ty) => {}
                Type::Data(data) => pending.extend(&self.data[data].alternatives),
                Type::Record(tag) => pending.extend(self.tags[tag].types()),
                _ => {}
            }
        }
        seen.into_iter()
            .filter_map(|ty| if let Type::Record(tag) = ty { Some(tag) } else { None })
            .collect()
    }

    /// A new binder that would like the same name as `var`.
    pub fn copy_var(&mut self, var: VarId) -> VarId {
        self.vars.push(self.vars[var])
    }

    pub fn copy_fun(&mut self, fun: FunId) -> FunId {
        self.funs.push(self.funs[fun])
    }

    /// A new site that messages place where `site` is.
    pub fn copy_site(&mut self, site: SiteId) -> SiteId {
        self.sites.push(self.sites[site])
    }

    /// How messages and flags name a function: `eval`, or `eval#2` for the second `fun` in it.
    pub fn fun_name(&self, fun: FunId) -> String {
        let Function { kind, place, .. } = self.funs[fun];
        match kind {
            FunKind::Global(name) => self.words[name].into(),
            FunKind::Made(wish) => self.wishes[wish].into(),
            FunKind::Lambda(n, _) => format!("{}#{n}", self.fun_name(place.owner)),
            FunKind::Frame | FunKind::Halt | FunKind::Apply | FunKind::Rest => {
                self.fun_name(place.owner)
            }
        }
    }

    /// How messages name a tag.
    pub fn tag_name(&self, tag: TagId) -> String {
        match self.tags[tag] {
            Tag::Declared { name, .. } => self.words[name].into(),
            Tag::Function { fun, .. } => self.fun_name(fun),
            Tag::Builtin(builtin) => self.builtin_name(builtin),
            Tag::Made { wish, .. } => self.wishes[wish].into(),
            Tag::Variant { of, .. } => self.tag_name(of),
        }
    }

    pub fn type_name(&self, ty: Type) -> String {
        match ty {
            Type::Any => "Any".into(),
            Type::Base(base) => base.name().into(),
            Type::Data(data) => self.words[self.data[data].name].into(),
            Type::Record(tag) => self.tag_name(tag),
        }
    }

    pub fn builtin_name(&self, builtin: Builtin) -> String {
        match builtin {
            Builtin::Prim(prim) => prim.name().into(),
            Builtin::Constructor(tag) => self.tag_name(tag),
        }
    }
}
