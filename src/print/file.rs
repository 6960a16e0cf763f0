//! Puts a whole file together: what no pass changed is copied byte for byte,
//! and generated definitions go beside the code that they came from.

use super::Speller;
use super::forms::{Fate, Forms};
use super::placement::{Neighbours, neighbours};
use crate::ir::{FunId, Program};
use crate::resolve::{Item, Module};
use crate::source::Span;

pub(crate) fn file(program: &Program, module: &Module, speller: &Speller, labels: bool) -> String {
    let (forms, text) = (Forms::new(program, module, speller, labels), module.source.text());
    let mut items: Vec<&Item> = module.outline.items.iter().collect();
    if !program.families.is_empty() {
        items.sort_by_key(|item| item.fun() == Some(module.main));
    }
    let functions = forms.new_functions();
    let fates: Vec<Fate> = items.iter().map(|item| forms.fate(item)).collect();
    let neighbours = neighbours(program, &items, module, speller.symbols);
    let families = forms.families(neighbours.iter().flat_map(|around| &around.families));

    let start = module.envelope.region.start();
    let mut writer =
        Writer { out: text[..start].into(), text, start, wants_gap: false, last_was_struct: false };
    let print = |funs: &[FunId], writer: &mut Writer| {
        funs.iter().filter_map(|fun| functions.get(fun)).for_each(|form| writer.generated(form))
    };
    for (i, (item, fate)) in items.iter().zip(&fates).enumerate() {
        let Neighbours { families: declared, before, after, objects } = &neighbours[i];
        writer.wants_gap |= i > 0 && items[i - 1].trail.end() != item.lead.start();
        if !matches!(fate, Fate::Dropped) || !text[item.lead.range()].trim().is_empty() {
            writer.copy(item.lead);
        }
        declared
            .iter()
            .filter_map(|&family| families[family].as_deref())
            .for_each(|form| writer.generated(form));
        print(before, &mut writer);
        match fate {
            Fate::Dropped => writer.wants_gap |= !item.lead.range().is_empty(),
            Fate::Copied => writer.copy(item.heading.to(item.trail)),
            Fate::Printed(printed) => writer.replace(item, printed),
        }
        objects
            .iter()
            .flat_map(|&i| forms.new_objects(&program.objects[i]))
            .for_each(|form| writer.generated(&form));
        print(after, &mut writer);
    }
    let out = writer.out + &text[module.outline.rest.start()..];
    if out.ends_with('\n') { out } else { out + "\n" }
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
