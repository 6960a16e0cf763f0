//! What each id stands for.
//!
//! A `Unit` owns the one `Symbols` of its file, which cannot be cloned. Entries are only
//! added, so an id means the same in every version of the program. Once the front end is
//! done, four things may still change, each through its method here: the name that a variable
//! would like, a function's marks, whether the outside may call it, and how often it is uncurried.

mod entries;

mod table;

use super::host::HostTables;
pub(crate) use entries::{
    Binding, Data, Focus, FunKind, Function, Hint, Marks, Place, Position, Tag, Type, Var,
};
use indexmap::IndexSet;

use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use table::Table;

use super::{Builtin, Word};
use crate::ir::{
    Arity, DataId, FunId, IntegerId, Literal, ProposalId, SiteId, StringId, TagId, VarId,
};
use crate::source::Span;
use crate::support::{Id, Interner};

pub(crate) type Words = Interner<Word>;

impl Words {
    /// Whether other things can be named after it. A name like `f` says nothing.
    pub fn is_descriptive(&self, name: Word) -> bool {
        self[name].chars().count() > 2
    }
}

/// The side tables of one file. Spellings here are hints: `naming` decides what is printed.
pub(crate) struct Symbols {
    /// For each comment that is about an operand, that operand.
    pub commented_operands: FxHashMap<Span, Span>,
    /// The identifiers of the definitions, and the names that passes would like for variables.
    pub words: Words,
    pub strings: Interner<StringId>,
    pub proposals: Interner<ProposalId>,
    integers: IndexSet<BigInt, FxBuildHasher>,
    pub vars: Table<VarId, Var>,
    pub funs: Table<FunId, Function>,
    pub sites: Table<SiteId, Place>,
    pub tags: Table<TagId, Tag>,
    pub data: Table<DataId, Data>,
    pub host: HostTables,
    pub focus: Option<Focus>,
}

/// For a front end, which declares every name before it reads what the name stands for.
impl Symbols {
    pub fn new() -> Symbols {
        Symbols {
            commented_operands: FxHashMap::default(),
            words: Interner::default(),
            strings: Interner::default(),
            proposals: Interner::default(),
            integers: IndexSet::default(),
            vars: Table::new(),
            funs: Table::new(),
            sites: Table::new(),
            tags: Table::new(),
            data: Table::new(),
            host: HostTables::default(),
            focus: None,
        }
    }

    /// Records the annotations as the user wrote them.
    pub fn annotate(&mut self, fun: FunId, marks: Marks) {
        let function = self.funs.get_mut(fun);
        (function.written, function.marks) = (marks, marks);
    }

    pub fn declare_fields(&mut self, tag: TagId, types: Vec<Type>, names: Vec<Option<Word>>) {
        if let Tag::Declared { fields, field_names, .. } = self.tags.get_mut(tag) {
            (*fields, *field_names) = (types, names);
        }
    }

    pub fn add_alternative(&mut self, data: DataId, alternative: Type) {
        self.data.get_mut(data).alternatives.push(alternative);
    }

    /// Adds a record that the type declares, and does not only name.
    pub fn add_own_record(&mut self, data: DataId, tag: TagId) {
        self.add_alternative(data, Type::Record(tag));
        self.data.get_mut(data).own.push(tag);
    }
}

/// All that a pass may change.
impl Symbols {
    pub fn set_hint(&mut self, var: VarId, hint: Hint) {
        self.vars.get_mut(var).hint = hint;
    }

    pub fn set_marks(&mut self, fun: FunId, marks: Marks) {
        self.funs.get_mut(fun).marks = marks;
    }

    pub fn export(&mut self, fun: FunId) {
        self.funs.get_mut(fun).is_exported = true;
    }

    pub fn note_uncurried(&mut self, fun: FunId) {
        self.funs.get_mut(fun).uncurried += 1;
    }

    pub fn make_entry(&mut self, fun: FunId) {
        self.funs.get_mut(fun).entry = true;
    }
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
        let hint =
            if self.host.first_meta.is_some() { self.meta_hint() } else { Hint::Continuation };
        self.vars.push(Var { hint, binding: Binding::Continuation, span })
    }

    pub fn meta_hint(&mut self) -> Hint {
        Hint::Written(self.words.intern("mk"))
    }

    /// A new binder that would like to be called `name`.
    pub fn fresh_named(&mut self, name: &str) -> VarId {
        let hint = Hint::Written(self.words.intern(name));
        self.vars.push(Var { hint, binding: Binding::Let, span: Span::default() })
    }

    /// A top-level function that would like to be called `name`, to stand beside `beside`.
    pub fn fresh_global(&mut self, name: &str, beside: FunId, atomic: bool) -> FunId {
        let (kind, place) = (FunKind::Made(self.proposals.intern(name)), self.funs[beside].place);
        self.funs.push(Function::new(kind, place, Marks { atomic, ..Marks::default() }))
    }

    /// A record that would like to be called `name`. Its fields are named after these variables.
    pub fn fresh_record(&mut self, name: &str, fields: Box<[VarId]>) -> TagId {
        let proposal = self.proposals.intern(name);
        self.tags.push(Tag::Made { proposal, fields })
    }

    pub fn arity(&self, builtin: Builtin) -> Arity {
        match builtin {
            Builtin::Prim(prim) => prim.arity(),
            Builtin::Constructor(tag) => Arity::Exactly(self.tags[tag].arity()),
            Builtin::Host(_) => Arity::AtLeast(0),
        }
    }

    /// Lets a parameter that was written `_` be used.
    pub fn name_wildcard(&mut self, var: VarId) {
        if self.vars[var].word().is_some_and(|name| &self.words[name] == "_") {
            self.set_hint(var, Hint::Value);
        }
    }

    /// Whether the user has declared it with several fields, and not as one case of a type.
    pub fn is_tuple(&self, tag: TagId) -> bool {
        let mut sums = self.data.values().filter(|data| data.alternatives.len() > 1);
        self.tags[tag].types().len() > 1 && !sums.any(|data| data.own.contains(&tag))
    }

    pub fn evaluator(&self) -> Option<FunId> {
        self.focus.as_ref()?.evaluator
    }

    /// Whether it stands for a continuation that CPS made.
    pub fn is_frame(&self, tag: TagId) -> bool {
        matches!(self.tags[tag], Tag::Function { fun, .. } if self.funs[fun].is_continuation())
    }

    pub fn is_meta_frame(&self, tag: TagId) -> bool {
        self.is_frame(tag) && self.tags[tag].function().is_some_and(|fun| self.host.is_meta(fun))
    }

    /// Frames are in the order of their making. In ordinary Racket, whose local functions have
    /// moved, the order of the calls that push them comes first.
    pub fn frame_order(&self, fun: FunId) -> usize {
        if self.host.records.is_some() && self.funs[fun].is_continuation() {
            self.funs[fun].place.span.end()
        } else {
            0
        }
    }

    /// The declared record that a variant or an occurrence stands for.
    pub fn original(&self, tag: TagId) -> TagId {
        if let Tag::Variant { of, .. } | Tag::Occurrence { of, .. } = self.tags[tag] {
            of
        } else {
            tag
        }
    }

    /// The records that values of `types` may have as parts, other than under `Any`.
    pub fn records_under(&self, types: impl IntoIterator<Item = Type>) -> FxHashSet<TagId> {
        let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(types));
        while let Some(ty) = pending.pop() {
            match ty {
                _ if !seen.insert(ty) => {}
                Type::Data(data) => pending.extend(&self.data[data].alternatives),
                Type::Record(tag) => pending.extend(self.tags[tag].types()),
                Type::Any | Type::Base(_) => {}
            }
        }
        seen.into_iter().filter_map(Type::record).collect()
    }

    /// A new binder that would like the same name as `var`.
    pub fn copy_var(&mut self, var: VarId) -> VarId {
        self.vars.push(self.vars[var])
    }

    /// A new function that is like `fun` but for what `change` does.
    pub fn copy_fun(&mut self, fun: FunId, change: impl FnOnce(&mut Function)) -> FunId {
        let mut copy = self.funs[fun];
        copy.copy_of.get_or_insert(fun);
        change(&mut copy);
        self.funs.push(copy)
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
            FunKind::Made(proposal) => self.proposals[proposal].into(),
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
            Tag::Group { .. } => "values".into(),
            Tag::Made { proposal, .. } | Tag::Label(proposal) => self.proposals[proposal].into(),
            Tag::Variant { of, .. } | Tag::Occurrence { of, .. } => self.tag_name(of),
        }
    }

    /// What the declaration of a record defines in Racket.
    pub fn racket_names(&self, tag: TagId) -> Vec<String> {
        let name = self.tag_name(tag);
        let mut names = vec![format!("{name}?"), format!("struct:{name}")];
        for &field in self.tags[tag].field_names().iter().flatten() {
            names.push(format!("{name}-{}", &self.words[field]));
        }
        names.push(name);
        names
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
            Builtin::Host(_) => "racket".into(),
        }
    }
}
