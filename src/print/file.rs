//! Puts a whole file together: what no pass changed is copied byte for byte,
//! and generated definitions go beside the code that they came from.

use pretty::Arena;

use super::Speller;
use super::layout::Layout;
use super::terms::Printer;
use crate::ir::{Family, Fun, FunId, FunKind, Marks, Program, Tag, TagId};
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
    let neighbours = neighbours(program, &items, speller);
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
                writer.copy(item.heading);
                writer.definition(def);
                writer.out += &text[item.trail.range()];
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

/// What is generated around one item of the source.
#[derive(Clone, Default)]
struct Neighbours {
    /// Indices of the families to declare before it.
    families: Vec<usize>,
    before: Vec<FunId>,
    after: Vec<FunId>,
}

/// Records are declared before the first function that makes them, and applied after the last.
fn neighbours(program: &Program, items: &[&Item], speller: &Speller) -> Vec<Neighbours> {
    let symbols = speller.symbols;
    let mut position: IdVec<FunId, usize> = symbols.funs.table();
    items
        .iter()
        .enumerate()
        .for_each(|(i, item)| item.fun.into_iter().for_each(|fun| position[fun] = i));
    let (mut neighbours, main) = (vec![Neighbours::default(); items.len()], items.len() - 1);
    let places = |family: &Family| {
        let places = family.tags.iter().filter_map(|&tag| match symbols.tags[tag] {
            Tag::Function { fun, .. } if family.halt != Some(tag) => Some(symbols.funs[fun].place),
            _ => None,
        });
        places.collect::<Vec<_>>()
    };
    let mut order: Vec<usize> = (0..program.families.len()).collect();
    order.sort_by_cached_key(|&i| {
        (
            program.families[i].is_continuation,
            places(&program.families[i]).iter().map(|place| place.span).min(),
        )
    });
    for i in order {
        let family = &program.families[i];
        let mut users: Vec<usize> =
            places(family).iter().map(|place| position[place.owner]).collect();
        users.extend(
            (family.is_continuation || users.iter().all(|&user| user == main))
                .then_some(position[family.home]),
        );
        neighbours[users.iter().copied().min().unwrap_or(main)].families.push(i);
        match users.into_iter().filter(|&user| user != main).max() {
            Some(last) => neighbours[last].after.extend(family.apply),
            None => neighbours[main].before.extend(family.apply),
        }
    }
    for def in program.defs.iter().filter(|def| symbols.funs[def.id].kind == FunKind::Rest) {
        neighbours[position[symbols.funs[def.id].place.owner]].before.push(def.id);
    }
    neighbours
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
    module: &'a Module,
    speller: &'a Speller<'a>,
    labels: bool,
}

impl<'a> Writer<'a> {
    fn slice(&self, span: Span) -> &'a str {
        self.module.source.slice(span)
    }

    fn gap(&mut self) {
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
        let function = &self.speller.symbols.funs[def.id];
        let is_spent = self.is_record[def.id] || function.kind == FunKind::Apply;
        if is_spent { Marks { name: None, apply: None, ..function.marks } } else { function.marks }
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

    fn definition(&mut self, def: &Fun) {
        let arena = Arena::new();
        let printer = Printer {
            layout: Layout(&arena),
            speller: self.speller,
            source: &self.module.source,
            labels: self.labels,
        };
        printer.definition(def, self.marks(def)).render(&mut self.out);
    }

    fn generated(&mut self, def: &Fun) {
        self.gap();
        self.definition(def);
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
        piece.render(&mut self.out);
        self.out.push('\n');
        (self.wants_gap, self.last_was_struct) = (true, name.is_none());
    }
}
