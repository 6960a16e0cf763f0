//! Puts a whole file together: what no pass changed is copied byte for byte,
//! and generated definitions go beside the code that they came from.

use pretty::Arena;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Speller;
use super::layout::Layout;
use super::placement::{Neighbours, neighbours};
use super::terms::Printer;
use crate::ir::{Fun, FunId, Marks, Program, Tag, Term, Word};
use crate::resolve::{Item, Module};
use crate::source::Span;
use crate::support::{IdVec, both};

pub(crate) fn file(program: &Program, module: &Module, speller: &Speller, labels: bool) -> String {
    let (symbols, text) = (speller.symbols, module.source.text());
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
    let forms = Forms { program, module, speller, labels, is_record, applies };
    let mut items: Vec<&Item> = module.outline.items.iter().collect();
    if !program.families.is_empty() {
        items.sort_by_key(|item| item.fun == Some(module.main));
    }
    let written: FxHashMap<FunId, &Fun> =
        module.program.defs.iter().map(|def| (def.id, def)).collect();
    let print = |is_generated: bool| -> FxHashMap<FunId, Option<String>> {
        let defs = program.defs.iter().filter(|def| written.contains_key(&def.id) != is_generated);
        defs.map(|def| (def.id, forms.changed(def, written.get(&def.id).copied()))).collect()
    };
    let (generated, (own, neighbours, declarations)) = both(
        module.source.is_large(),
        || print(true),
        || {
            let neighbours = neighbours(program, &items, symbols);
            let declarations =
                forms.declarations(neighbours.iter().flat_map(|around| &around.families));
            (print(false), neighbours, declarations)
        },
    );

    let start = module.envelope.region.start();
    let mut writer =
        Writer { out: text[..start].into(), text, start, wants_gap: false, last_was_struct: false };
    for (i, item) in items.iter().enumerate() {
        let Neighbours { families, before, after } = &neighbours[i];
        let functions = |funs: &[FunId]| {
            funs.iter().filter_map(|fun| generated.get(fun)?.as_deref()).collect::<Vec<_>>()
        };
        writer.wants_gap |= i > 0 && items[i - 1].trail.end() != item.lead.start();
        let def = item.fun.map_or(Some(&None), |fun| own.get(&fun));
        if def.is_some() || !text[item.lead.range()].trim().is_empty() {
            writer.copy(item.lead);
        }
        families
            .iter()
            .filter_map(|&family| declarations[family].as_deref())
            .chain(functions(before))
            .for_each(|form| writer.generated(form));
        match def {
            None => writer.wants_gap |= !item.lead.range().is_empty(),
            Some(None) => writer.copy(item.heading.to(item.trail)),
            Some(Some(printed)) => writer.replace(item, printed),
        }
        functions(after).into_iter().for_each(|form| writer.generated(form));
    }
    let out = writer.out + &text[module.outline.rest.start()..];
    if out.ends_with('\n') { out } else { out + "\n" }
}

/// Prints single definitions.
struct Forms<'a> {
    program: &'a Program,
    module: &'a Module,
    speller: &'a Speller<'a>,
    labels: bool,
    is_record: IdVec<FunId, bool>,
    /// The `#:apply` names that are now defined.
    applies: FxHashSet<Word>,
}

impl Forms<'_> {
    fn printer<'p>(&'p self, arena: &'p Arena<'p>) -> Printer<'p> {
        Printer {
            layout: Layout(arena),
            speller: self.speller,
            source: &self.module.source,
            labels: self.labels,
            operand_depth: 0.into(),
        }
    }

    /// The text of `def`, unless it is still as `written`.
    fn changed(&self, def: &Fun, written: Option<&Fun>) -> Option<String> {
        let funs = &self.speller.symbols.funs;
        // `#:name` and `#:apply` go once they have been acted on.
        let mut marks = funs[def.id].marks;
        if self.is_record[def.id]
            || marks.apply.is_some_and(|apply| self.applies.contains(&apply.0))
        {
            marks = Marks { name: None, apply: None, ..marks };
        }
        let mut same = !self.labels
            && self.speller.names.displaced.is_empty()
            && written == Some(def)
            && marks == funs[def.id].written;
        if same {
            def.body.walk(&mut |term| same &= !matches!(term, Term::Fun(fun) if funs[fun.id].marks != funs[fun.id].written));
        }
        (!same).then(|| self.printer(&Arena::new()).definition(def, marks).render())
    }

    /// The text of each family. A record that is in several is declared in the first of `order`.
    fn declarations<'i>(&self, order: impl Iterator<Item = &'i usize>) -> Vec<Option<String>> {
        let (mut texts, mut declared) =
            (vec![None; self.program.families.len()], self.speller.symbols.tags.table::<bool>());
        for &i in order {
            let (arena, name) = (Arena::new(), self.speller.names.families[i]);
            let piece = self.printer(&arena).family(&self.program.families[i], name, |tag| {
                !std::mem::replace(&mut declared[tag], true)
            });
            texts[i] = piece.map(|piece| piece.render());
        }
        texts
    }
}

/// Joins copied and printed text, with blank lines where they are due.
struct Writer<'a> {
    out: String,
    text: &'a str,
    /// Where the definitions start in `out`.
    start: usize,
    wants_gap: bool,
    last_was_struct: bool,
}

impl Writer<'_> {
    fn gap(&mut self) {
        self.out.truncate(self.out.trim_end_matches(' ').len().max(self.start));
        while self.out.len() > self.start && !self.out.ends_with("\n\n") {
            self.out.push('\n');
        }
    }

    fn copy(&mut self, span: Span) {
        let mut text = &self.text[span.range()];
        if std::mem::take(&mut self.wants_gap) {
            self.gap();
            text = text.trim_start_matches('\n');
        }
        self.out += text;
        self.last_was_struct = false;
    }

    fn replace(&mut self, item: &Item, printed: &str) {
        // One line among others that has grown into several needs room.
        let has_grown = printed.contains('\n')
            && !self.text[item.heading.end()..item.trail.start()].contains('\n');
        self.wants_gap |= has_grown;
        self.copy(item.heading);
        self.out += printed;
        self.out += &self.text[item.trail.range()];
        self.wants_gap = has_grown;
    }

    fn generated(&mut self, form: &str) {
        let is_struct = form.starts_with("(def-struct ");
        if !(self.last_was_struct && is_struct) {
            self.gap();
        }
        self.out += form;
        self.out.push('\n');
        (self.wants_gap, self.last_was_struct) = (true, is_struct);
    }
}
