//! Puts a whole file together: what no pass changed is copied byte for byte,
//! and generated definitions go beside the code that they came from.

use super::comments::{Leftovers, Shown};
use super::fates::{Fate, Fates};
use super::forms::Forms;
use super::placement::{Neighbours, neighbours};
use super::terms::InFile;
use crate::ir::{Defined, FunId, Item, Objects, Unit};
use crate::naming::Named;
use crate::source::Span;
use crate::support::IdSet;

/// `labels`: whether functions and calls show their labels, in comments.
pub(crate) fn file(named: &Named, labels: bool) -> String {
    let (shown, again) = (Shown::default(), Shown::default());
    let text = assemble(InFile { named, labels, shown: &shown }, &Leftovers::default());
    let leftovers = shown.leftovers(&named.unit);
    if leftovers.is_empty() {
        text
    } else {
        assemble(InFile { named, labels, shown: &again }, &leftovers)
    }
}

fn assemble(terms: InFile, leftovers: &Leftovers) -> String {
    let Unit { module, symbols, program } = &terms.named.unit;
    let (forms, fates) = (Forms::new(terms), Fates::new(Forms::new(terms)));
    let comments = |defined: Defined| {
        leftovers.get(&defined).map_or(String::new(), |spans| forms.lines(spans))
    };
    let new_function =
        |&fun: &FunId| fates.new_function(fun).map(|text| comments(Defined::Function(fun)) + &text);
    let mut items: Vec<&Item> = module.outline.items.iter().collect();
    if !program.families.is_empty() {
        items.sort_by_key(|item| item.fun() == Some(module.main));
    }
    let neighbours = neighbours(program, &items, module, symbols);

    let (text, start) = (module.source.text(), module.envelope.region.start());
    let mut writer = Writer {
        out: text[..start].into(),
        text,
        start,
        shown: terms.shown,
        wants_gap: false,
        last_was_struct: false,
    };
    let mut declared = IdSet::default();
    for (i, item) in items.iter().enumerate() {
        let (fate, Neighbours { families, before, after, objects }) =
            (fates.fate(item), &neighbours[i]);
        writer.wants_gap |= i > 0 && items[i - 1].trail.end() != item.lead.start();
        if !matches!(fate, Fate::Dropped) || !text[item.lead.range()].trim().is_empty() {
            writer.copy(item.lead);
        }
        writer.generated(families.iter().filter_map(|&family| forms.family(family, &mut declared)));
        writer.generated(before.iter().filter_map(new_function));
        let comments = comments(item.defined);
        match fate {
            Fate::Dropped if comments.is_empty() => {
                writer.wants_gap |= !item.lead.range().is_empty()
            }
            Fate::Dropped => writer.generated([comments.trim_end().into()].into_iter()),
            Fate::Copied => writer.copy(item.heading.to(item.trail)),
            Fate::Printed(printed) => writer.replace(item, &(comments + &printed)),
        }
        for Objects { data, objects, .. } in objects.iter().map(|&i| &program.objects[i]) {
            writer.generated(objects.iter().map(|object| {
                forms.headed(Defined::Record(object.tag), forms.object(*data, object))
            }));
        }
        writer.generated(after.iter().filter_map(new_function));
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
    shown: &'a Shown,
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

    /// Copies text of the source, after a blank line if one is due.
    fn copy(&mut self, span: Span) {
        self.shown.add(span);
        let mut text = &self.text[span.range()];
        if std::mem::take(&mut self.wants_gap) {
            self.gap();
            text = text.trim_start_matches('\n');
        }
        self.out += text;
        self.last_was_struct = false;
    }

    /// Writes a definition anew between the comments that it had.
    fn replace(&mut self, item: &Item, printed: &str) {
        // One line among others that has grown into several needs room.
        let has_grown = printed.contains('\n')
            && !self.text[item.heading.end()..item.trail.start()].contains('\n');
        self.wants_gap |= has_grown;
        self.copy(item.heading);
        self.out += printed;
        self.out += &self.text[item.trail.range()];
        self.shown.add(item.trail);
        self.wants_gap = has_grown;
    }

    /// Each form stands apart, but for a run of `def-struct`s.
    fn generated(&mut self, forms: impl Iterator<Item = String>) {
        for form in forms {
            let is_struct = form.starts_with("(def-struct ");
            if !(self.last_was_struct && is_struct) {
                self.gap();
            }
            self.out += &form;
            self.out.push('\n');
            (self.wants_gap, self.last_was_struct) = (true, is_struct);
        }
    }
}
