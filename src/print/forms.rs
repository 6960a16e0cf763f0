//! Decides what becomes of each definition of the source, and prints the new ones.

use pretty::Arena;
use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::Speller;
use super::declarations::Declarations;
use super::layout::{Layout, WIDTH};
use super::terms::Printer;
use crate::ir::{DataId, Fun, FunId, Marks, Object, Objects, Program, Tag, Term, Type, Word};
use crate::resolve::{Defined, Item, Module};
use crate::support::IdVec;

pub(super) enum Fate {
    Copied,
    Dropped,
    Printed(String),
}

pub(super) struct Forms<'a> {
    program: &'a Program,
    module: &'a Module,
    speller: &'a Speller<'a>,
    labels: bool,
    /// The definitions now, and as written.
    defs: [FxHashMap<FunId, &'a Fun>; 2],
    is_record: IdVec<FunId, bool>,
    /// The `#:apply` names that are now defined.
    applies: FxHashSet<Word>,
}

impl<'a> Forms<'a> {
    pub fn new(
        program: &'a Program,
        module: &'a Module,
        speller: &'a Speller<'a>,
        labels: bool,
    ) -> Self {
        let symbols = speller.symbols;
        let mut is_record: IdVec<FunId, bool> = symbols.funs.table();
        for &tag in program.families.iter().flat_map(|family| &family.tags) {
            if let Tag::Function { fun, .. } = symbols.tags[tag] {
                is_record[fun] = true;
            }
        }
        let applies = program
            .families
            .iter()
            .filter_map(|family| Some(symbols.funs[family.apply?].marks.apply?.0))
            .collect();
        let defs = [program, &module.program]
            .map(|program| program.defs.iter().map(|def| (def.id, def)).collect());
        Forms { program, module, speller, labels, defs, is_record, applies }
    }

    fn printer<'p>(&'p self, arena: &'p Arena<'p>) -> Printer<'p> {
        let (speller, program, source) = (self.speller, self.program, &self.module.source);
        Printer {
            layout: Layout(arena),
            speller,
            program,
            source,
            labels: self.labels,
            operand_depth: 0.into(),
        }
    }

    fn declare<T>(&self, print: impl FnOnce(&Declarations) -> T) -> T {
        print(&Declarations {
            printer: self.printer(&Arena::new()),
            program: self.program,
            outline: &self.module.outline,
        })
    }

    fn objects(&self, data: DataId) -> Option<&'a Objects> {
        self.program.objects.iter().find(|objects| objects.data == data)
    }

    fn is_as_written(&self, objects: &Objects) -> bool {
        objects.is_as_written
            && !self.labels
            && self.speller.names.displaced.is_empty()
            && self.program.retired.is_empty()
    }

    pub fn fate(&self, item: &Item) -> Fate {
        let defined = item.defined;
        let data_of = |data: DataId| &self.speller.symbols.data[data];
        match defined {
            Defined::Function(fun) => match self.defs[0].get(&fun) {
                None => Fate::Dropped,
                Some(def) if self.is_unchanged(def, self.marks(fun)) => Fate::Copied,
                Some(def) => {
                    Fate::Printed(self.made_atomic(def, item).unwrap_or_else(|| self.function(def)))
                }
            },
            Defined::Object(data, tag) => match self.objects(data) {
                None => Fate::Dropped,
                Some(objects) if self.is_as_written(objects) => Fate::Copied,
                Some(objects) => {
                    let object = objects.objects.iter().find(|object| object.tag == tag);
                    object.map_or(Fate::Dropped, |object| {
                        Fate::Printed(self.declare(|printer| printer.object(data, object)))
                    })
                }
            },
            Defined::Record(tag) => self.declare(|printer| match printer.is_intact(tag) {
                true => Fate::Copied,
                false if printer.is_gone(Type::Record(tag)) => Fate::Dropped,
                false => Fate::Printed(printer.structure(tag)),
            }),
            Defined::Data(data) | Defined::Codata(data) => self.declare(|printer| {
                let is_intact = || {
                    data_of(data).alternatives.iter().all(|&ty| !printer.is_gone(ty))
                        && data_of(data).own.iter().all(|&tag| printer.is_intact(tag))
                };
                match self.objects(data) {
                    Some(objects) if self.is_as_written(objects) => Fate::Copied,
                    Some(objects) => Fate::Printed(printer.codata(objects)),
                    None if printer.is_gone(Type::Data(data)) => Fate::Dropped,
                    None if defined == Defined::Data(data) && is_intact() => Fate::Copied,
                    None => Fate::Printed(printer.data(data)),
                }
            }),
        }
    }

    /// `#:name` and `#:apply` go once they have been acted on.
    fn marks(&self, fun: FunId) -> Marks {
        let marks = self.speller.symbols.funs[fun].marks;
        let is_spent =
            self.is_record[fun] || marks.apply.is_some_and(|apply| self.applies.contains(&apply.0));
        if is_spent { Marks { name: None, apply: None, ..marks } } else { marks }
    }

    /// The text as written with `#:atomic` added, if that is all that changed and the layout holds.
    fn made_atomic(&self, def: &Fun, item: &Item) -> Option<String> {
        let marks = self.marks(def.id);
        if !marks.atomic || !self.is_unchanged(def, Marks { atomic: false, ..marks }) {
            return None;
        }
        let (text, name) =
            (self.module.source.text(), self.speller.symbols.funs[def.id].place.span);
        let (before, after) = (item.heading.end()..name.end(), name.end()..item.trail.start());
        let marked = [&text[before], " #:atomic", &text[after]].concat();
        let first = marked.lines().next()?;
        // Later lines may be aligned with a form that is still open, and has moved.
        let open = first.matches(['(', '[', '{']).count();
        (first.width() <= WIDTH && open <= first.matches([')', ']', '}']).count() + 1)
            .then_some(marked)
    }

    /// Whether it is as written, if it has these `marks`.
    fn is_unchanged(&self, def: &Fun, marks: Marks) -> bool {
        let symbols = self.speller.symbols;
        let keeps_types = |fun: &Fun| {
            !fun.params
                .iter()
                .filter_map(|param| param.ty)
                .any(|(_, ty)| self.program.has_lost(ty, symbols))
        };
        let is_intact =
            |fun: &Fun, marks: Marks| marks == symbols.funs[fun.id].written && keeps_types(fun);
        let mut same = !self.labels
            && self.speller.names.displaced.is_empty()
            && self.defs[1].get(&def.id) == Some(&def)
            && is_intact(def, marks);
        if same {
            def.body.walk(&mut |term| same &= !matches!(term, Term::Fun(fun) if !is_intact(fun, symbols.funs[fun.id].marks)));
        }
        same
    }

    fn function(&self, def: &Fun) -> String {
        self.printer(&Arena::new()).definition(def, self.marks(def.id))
    }

    /// The functions that have no `def` in the source.
    pub fn new_functions(&self) -> FxHashMap<FunId, String> {
        let new =
            self.program.defs.iter().filter(|def| !self.module.outline.has_definition(def.id));
        new.map(|def| {
            (
                def.id,
                self.declare(|printer| {
                    printer.headed(Defined::Function(def.id), self.function(def))
                }),
            )
        })
        .collect()
    }

    /// The objects of a type that the source has as data.
    pub fn new_objects(&self, objects: &Objects) -> Vec<String> {
        let print = |object: &Object| {
            self.declare(|printer| {
                printer.headed(Defined::Record(object.tag), printer.object(objects.data, object))
            })
        };
        objects.objects.iter().map(print).collect()
    }

    /// The text of each family. A record that is in several is declared in the first of `order`.
    pub fn families<'i>(&self, order: impl Iterator<Item = &'i usize>) -> Vec<Option<String>> {
        let (mut texts, mut declared) =
            (vec![None; self.program.families.len()], self.speller.symbols.tags.table::<bool>());
        for &i in order {
            let (arena, name) = (Arena::new(), self.speller.names.families[i]);
            texts[i] = self.printer(&arena).family(&self.program.families[i], name, |tag| {
                !std::mem::replace(&mut declared[tag], true)
            });
        }
        texts
    }
}
