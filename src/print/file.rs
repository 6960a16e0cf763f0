//! Puts a whole file together: what no pass changed is copied byte for byte,
//! and generated definitions go beside the code that they came from.

use pretty::Arena;
use rustc_hash::FxHashSet;

use super::Speller;
use super::layout::Layout;
use super::placement::{Neighbours, neighbours};
use super::terms::Printer;
use crate::ir::{Family, Fun, FunId, Marks, Program, Tag, TagId, Word};
use crate::resolve::{Item, Module};
use crate::source::Span;
use crate::support::IdVec;

pub(crate) fn file(program: &Program, module: &Module, speller: &Speller, labels: bool) -> String {
    let (symbols, text) = (speller.symbols, module.source.text());
    let mut writer = Writer {
        out: text[..module.envelope.region.start()].to_string(),
        start: module.envelope.region.start(),
        wants_gap: false,
        last_was_struct: false,
        declared: symbols.tags.table(),
        is_record: symbols.funs.table(),
        applies: program
            .families
            .iter()
            .filter_map(|family| Some(symbols.funs[family.apply?].marks.apply?.0))
            .collect(),
        module,
        speller,
        labels,
    };
    for &tag in program.families.iter().flat_map(|family| &family.tags) {
        if let Tag::Function { fun, .. } = symbols.tags[tag] {
            writer.is_record[fun] = true;
        }
    }
    let [defs, written] = [program, &module.program].map(|program| {
        let mut defs: IdVec<FunId, Option<&Fun>> = symbols.funs.table();
        program.defs.iter().for_each(|def| defs[def.id] = Some(def));
        defs
    });

    let mut items: Vec<&Item> = module.outline.items.iter().collect();
    if !program.families.is_empty() {
        items.sort_by_key(|item| item.fun == Some(module.main));
    }
    let neighbours = neighbours(program, &items, symbols);
    for (i, item) in items.iter().enumerate() {
        let Neighbours { families, before, after } = &neighbours[i];
        writer.wants_gap |= i > 0 && items[i - 1].trail.end() != item.lead.start();
        let def = item.fun.map(|fun| defs[fun]);
        if def != Some(None) || !writer.slice(item.lead).trim().is_empty() {
            writer.copy(item.lead);
        }
        families.iter().for_each(|&family| writer.family(&program.families[family], family));
        before.iter().filter_map(|&fun| defs[fun]).for_each(|def| writer.generated(def));
        match def {
            Some(None) => writer.wants_gap |= !item.lead.range().is_empty(),
            Some(Some(def)) if !writer.is_unchanged(def, written[def.id]) => {
                let printed = writer.definition(def);
                // One line among others that has grown into several needs room.
                let has_grown = printed.contains('\n')
                    && !text[item.heading.end()..item.trail.start()].contains('\n');
                writer.wants_gap |= has_grown;
                writer.copy(item.heading);
                writer.out += &printed;
                writer.out += &text[item.trail.range()];
                writer.wants_gap = has_grown;
            }
            _ => writer.copy(item.heading.to(item.trail)),
        }
        after.iter().filter_map(|&fun| defs[fun]).for_each(|def| writer.generated(def));
    }
    let mut out = writer.out;
    out += &text[module.outline.rest.start()..];
    if !out.ends_with('\n') {
        out.push('\n');
    }
    out
}

struct Writer<'a> {
    out: String,
    /// Where the definitions start in `out`.
    start: usize,
    /// A blank line is due before whatever comes next.
    wants_gap: bool,
    last_was_struct: bool,
    declared: IdVec<TagId, bool>,
    is_record: IdVec<FunId, bool>,
    /// The `#:apply` names that are now defined.
    applies: FxHashSet<Word>,
    module: &'a Module,
    speller: &'a Speller<'a>,
    labels: bool,
}

impl<'a> Writer<'a> {
    fn slice(&self, span: Span) -> &'a str {
        self.module.source.slice(span)
    }

    fn gap(&mut self) {
        self.out.truncate(self.out.trim_end_matches(' ').len().max(self.start));
        while self.out.len() > self.start && !self.out.ends_with("\n\n") {
            self.out.push('\n');
        }
    }

    fn copy(&mut self, span: Span) {
        let mut text = self.slice(span);
        if std::mem::take(&mut self.wants_gap) {
            self.gap();
            text = text.trim_start_matches('\n');
        }
        self.out += text;
        self.last_was_struct = false;
    }

    /// The annotations that are still to be acted on.
    fn marks(&self, def: &Fun) -> Marks {
        let marks = self.speller.symbols.funs[def.id].marks;
        let is_spent = self.is_record[def.id]
            || marks.apply.is_some_and(|apply| self.applies.contains(&apply.0));
        if is_spent { Marks { name: None, apply: None, ..marks } } else { marks }
    }

    fn is_unchanged(&self, def: &Fun, written: Option<&Fun>) -> bool {
        let funs = &self.speller.symbols.funs;
        let mut same = !self.labels
            && self.speller.names.displaced.is_empty()
            && written == Some(def)
            && self.marks(def) == funs[def.id].written;
        if same {
            def.body.walk(&mut |term| {
                if let crate::ir::Term::Fun(fun) = term {
                    same &= funs[fun.id].marks == funs[fun.id].written;
                }
            });
        }
        same
    }

    fn definition(&self, def: &Fun) -> String {
        let arena = Arena::new();
        let printer = Printer {
            layout: Layout(&arena),
            speller: self.speller,
            source: &self.module.source,
            labels: self.labels,
        };
        printer.definition(def, self.marks(def)).render()
    }

    fn generated(&mut self, def: &Fun) {
        self.gap();
        self.out += &self.definition(def);
        self.out.push('\n');
        (self.wants_gap, self.last_was_struct) = (true, false);
    }

    fn family(&mut self, family: &Family, index: usize) {
        let arena = Arena::new();
        let printer = Printer {
            layout: Layout(&arena),
            speller: self.speller,
            source: &self.module.source,
            labels: self.labels,
        };
        let name = self.speller.names.families[index];
        let Some(piece) =
            printer.family(family, name, |tag| !std::mem::replace(&mut self.declared[tag], true))
        else {
            return;
        };
        if !(self.last_was_struct && name.is_none()) {
            self.gap();
        }
        self.out += &piece.render();
        self.out.push('\n');
        (self.wants_gap, self.last_was_struct) = (true, name.is_none());
    }
}
