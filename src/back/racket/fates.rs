//! Decides what becomes of each definition of the source.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::forms::Forms;
use super::terms::InFile;
use crate::ir::{
    Data, DataId, Defined, Fun, FunId, Item, Marks, Objects, TagId, Term, Type, Unit, Word,
};
use crate::support::IdSet;
use crate::syntax::WIDTH;

/// What stands in the output in place of a definition of the source.
pub(super) enum Fate {
    Copied,
    Dropped,
    Printed(String),
}

pub(super) struct Fates<'a> {
    unit: &'a Unit,
    forms: Forms<'a>,
    /// With labels, or with a function renamed, no definition's text is still right.
    may_copy: bool,
    /// The definitions now, and as written.
    defs: [FxHashMap<FunId, &'a Fun>; 2],
    /// The functions that have become records.
    records: IdSet<FunId>,
    /// The `#:apply` names that are now defined.
    applies: FxHashSet<Word>,
}

impl<'a> Fates<'a> {
    pub fn new(forms: Forms<'a>) -> Self {
        let InFile { named, labels, .. } = forms.terms;
        let Unit { module, symbols, program } = &named.unit;
        let (mut records, mut applies) = (IdSet::default(), FxHashSet::default());
        for family in &program.families {
            records.extend(family.tags.iter().filter_map(|&tag| symbols.tags[tag].function()));
            if let Some((name, _)) = family.apply.and_then(|apply| symbols.funs[apply].marks.apply)
            {
                applies.insert(name);
            }
        }
        Fates {
            unit: &named.unit,
            forms,
            may_copy: !labels && named.names.displaced.is_empty(),
            defs: [program, &module.written]
                .map(|program| program.defs.iter().map(|def| (def.id, def)).collect()),
            records,
            applies,
        }
    }

    fn objects(&self, data: DataId) -> Option<&'a Objects> {
        self.unit.program.objects.iter().find(|objects| objects.data == data)
    }

    fn is_as_written(&self, objects: &Objects) -> bool {
        objects.is_as_written && self.may_copy && self.unit.program.retired.is_empty()
    }

    /// Whether all that a type stood for has become functions.
    fn is_gone(&self, ty: Type) -> bool {
        self.unit.program.has_lost(ty, &self.unit.symbols)
    }

    /// Whether the declaration of a record still says what is true.
    fn is_record_intact(&self, tag: TagId) -> bool {
        !self.is_gone(Type::Record(tag))
            && !self.unit.symbols.tags[tag].types().iter().any(|&ty| self.is_gone(ty))
    }

    fn is_data_intact(&self, data: DataId) -> bool {
        let Data { alternatives, own, .. } = &self.unit.symbols.data[data];
        alternatives.iter().all(|&ty| !self.is_gone(ty))
            && own.iter().all(|&tag| self.is_record_intact(tag))
    }

    pub fn fate(&self, item: &Item) -> Fate {
        match item.defined {
            Defined::Function(fun) => match self.defs[0].get(&fun) {
                None => Fate::Dropped,
                Some(def) if self.is_unchanged(def, self.marks(fun)) => Fate::Copied,
                Some(def) => Fate::Printed(
                    self.made_atomic(def, item)
                        .unwrap_or_else(|| self.forms.function(def, self.marks(fun))),
                ),
            },
            Defined::Object(data, tag) => match self.objects(data) {
                None => Fate::Dropped,
                Some(objects) if self.is_as_written(objects) => Fate::Copied,
                Some(objects) => match objects.objects.iter().find(|object| object.tag == tag) {
                    Some(object) => Fate::Printed(self.forms.object(data, object)),
                    None => Fate::Dropped,
                },
            },
            Defined::Record(tag) if self.is_record_intact(tag) => Fate::Copied,
            Defined::Record(tag) if self.is_gone(Type::Record(tag)) => Fate::Dropped,
            Defined::Record(tag) => Fate::Printed(self.forms.structure(tag)),
            Defined::Data(data) | Defined::Codata(data) => match self.objects(data) {
                Some(objects) if self.is_as_written(objects) => Fate::Copied,
                Some(objects) => Fate::Printed(self.forms.codata(objects)),
                None if self.is_gone(Type::Data(data)) => Fate::Dropped,
                None if item.defined == Defined::Data(data) && self.is_data_intact(data) => {
                    Fate::Copied
                }
                None => Fate::Printed(self.forms.data(data)),
            },
        }
    }

    /// The text of a function, if it is in the program but has no `def` in the source.
    pub fn new_function(&self, fun: FunId) -> Option<String> {
        let def =
            self.defs[0].get(&fun).filter(|_| !self.unit.module.outline.has_definition(fun))?;
        Some(self.forms.headed(Defined::Function(fun), self.forms.function(def, self.marks(fun))))
    }

    /// `#:name` and `#:apply` go once they have been acted on.
    fn marks(&self, fun: FunId) -> Marks {
        let marks = self.unit.symbols.funs[fun].marks;
        let is_spent = self.records.contains(fun)
            || marks.apply.is_some_and(|apply| self.applies.contains(&apply.0));
        if is_spent { Marks { name: None, apply: None, ..marks } } else { marks }
    }

    /// The text as written with `#:atomic` added, if that is all that changed and the layout holds.
    fn made_atomic(&self, def: &Fun, item: &Item) -> Option<String> {
        let marks = self.marks(def.id);
        if !marks.atomic || !self.is_unchanged(def, Marks { atomic: false, ..marks }) {
            return None;
        }
        let (text, name) =
            (self.unit.module.source.text(), self.unit.symbols.funs[def.id].place.span);
        let (before, after) = (item.heading.end()..name.end(), name.end()..item.trail.start());
        let marked = [&text[before], " #:atomic", &text[after]].concat();
        let first = marked.lines().next()?;
        // Later lines may be aligned with a form that is still open, and has moved.
        let open = first.matches(['(', '[', '{']).count();
        if first.width() > WIDTH || open > first.matches([')', ']', '}']).count() + 1 {
            return None;
        }
        self.forms.terms.shown.add(item.heading.to(item.trail));
        Some(marked)
    }

    /// Whether it is as written, if it has these `marks`.
    fn is_unchanged(&self, def: &Fun, marks: Marks) -> bool {
        let funs = &self.unit.symbols.funs;
        let is_intact = |fun: &Fun, marks: Marks| {
            marks == funs[fun.id].written
                && !fun.params.iter().filter_map(|param| param.ty).any(|(_, ty)| self.is_gone(ty))
        };
        if !self.may_copy || self.defs[1].get(&def.id) != Some(&def) {
            return false;
        }
        let mut same = is_intact(def, marks);
        def.body.walk(&mut |term| {
            if let Term::Fun(fun) = term {
                same &= is_intact(fun, funs[fun.id].marks);
            }
        });
        same
    }
}
