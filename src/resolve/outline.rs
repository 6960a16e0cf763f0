//! The definitions of a file with the text between them, for printing it back.

use rustc_hash::{FxHashMap, FxHashSet};

use super::comments::extent;
use crate::ir::{Codata, DataId, FunId, Symbols, TagId};
use crate::source::Span;
use crate::syntax::Reading;

pub(crate) struct Outline {
    pub items: Vec<Item>,
    /// What follows the last definition's line.
    pub rest: Span,
    /// The comments about each function and record, for when its form changes.
    comments: FxHashMap<Defined, Vec<Span>>,
    functions: FxHashSet<FunId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Defined {
    Function(FunId),
    Record(TagId),
    Data(DataId),
    Codata(DataId),
    Object(DataId, TagId),
}

/// The text around one definition, which stands between `heading` and `trail`.
pub(crate) struct Item {
    /// Blank lines, and comments that a blank line sets apart.
    pub lead: Span,
    /// The comments directly above.
    pub heading: Span,
    /// The rest of its last line, unless another definition shares that.
    pub trail: Span,
    pub defined: Defined,
}

impl Item {
    pub fn fun(&self) -> Option<FunId> {
        if let Defined::Function(fun) = self.defined { Some(fun) } else { None }
    }
}

impl Outline {
    pub fn about(&self, subject: Defined) -> &[Span] {
        self.comments.get(&subject).map_or(&[], Vec::as_slice)
    }

    /// Whether the source has a `def` for it.
    pub fn has_definition(&self, fun: FunId) -> bool {
        self.functions.contains(&fun)
    }

    pub(super) fn new(
        text: &str,
        region: Span,
        reading: &Reading,
        defined: &[Option<Defined>],
        symbols: &Symbols,
        codata: &[Codata],
    ) -> Outline {
        let mut about = FxHashMap::<Defined, Vec<Span>>::default();
        let comments = &reading.comments;
        let (mut items, mut at) = (vec![], region.start());
        for (datum, &defined) in reading.data.iter().zip(defined.iter().flatten()) {
            let form = match defined {
                Defined::Function(_) => extent(text, datum.span, comments),
                _ => datum.span,
            };
            let mut start = form.start();
            let above = &comments[..comments.partition_point(|comment| *comment < form)];
            for comment in above.iter().rev().take_while(|comment| comment.start() >= at) {
                if text[comment.end()..start].matches('\n').count() > 1 {
                    break;
                }
                start = comment.start();
            }
            start = at + text[at..start].trim_end_matches([' ', '\t']).len();

            let mut end = form.end();
            let next_token = |end: usize| {
                region.end() - text[end..region.end()].trim_start_matches([' ', '\t']).len()
            };
            for comment in
                &comments[comments.partition_point(|comment| comment.start() < form.end())..]
            {
                if comment.start() != next_token(end) {
                    break;
                }
                end = comment.end();
            }
            end = next_token(end);
            end += usize::from(text[end..region.end()].starts_with('\n'));
            let trail = Span::new(form.end(), end);
            items.push(Item {
                lead: Span::new(at, start),
                heading: Span::new(start, form.start()),
                trail,
                defined,
            });
            at = end;

            let within = |from: usize, to: usize| {
                &comments[comments.partition_point(|comment| comment.start() < from)
                    ..comments.partition_point(|comment| comment.start() < to)]
            };
            let subject =
                if let Defined::Object(_, tag) = defined { Defined::Record(tag) } else { defined };
            for &comment in within(start, form.start()).iter().chain(within(form.end(), end)) {
                about.entry(subject).or_default().push(comment);
            }
            let parts: Vec<(Defined, Span)> = match defined {
                _ if within(form.start(), form.end()).is_empty() => continue,
                Defined::Data(data) => symbols.data[data]
                    .own
                    .iter()
                    .map(|&tag| (Defined::Record(tag), symbols.tags[tag].span()))
                    .collect(),
                Defined::Codata(data) => {
                    let observers = codata
                        .iter()
                        .filter(|codata| codata.data == data)
                        .flat_map(|codata| &codata.observers);
                    observers
                        .map(|&fun| (Defined::Function(fun), symbols.funs[fun].place.span))
                        .collect()
                }
                _ => continue,
            };
            // A comment is about the part on its line, or else about the next.
            for &comment in within(form.start(), form.end()) {
                let next = parts.partition_point(|part| part.1 < comment);
                let beside = parts[..next]
                    .last()
                    .filter(|part| !text[part.1.start()..comment.start()].contains('\n'));
                beside
                    .or(parts.get(next))
                    .or(parts.last())
                    .into_iter()
                    .for_each(|part| about.entry(part.0).or_default().push(comment));
            }
        }
        let functions = items.iter().filter_map(Item::fun).collect();
        Outline { items, rest: Span::new(at, region.end()), comments: about, functions }
    }
}
