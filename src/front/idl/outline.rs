//! Divides the text of a file among its definitions, and finds the comments about each.

use rustc_hash::FxHashMap;

use super::comments::extent;
use crate::ir::{Codata, Defined, Item, Outline, Symbols};
use crate::source::Span;
use crate::syntax::Reading;

/// `defined` says what each datum of `reading` defines.
pub(super) fn outline(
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
        let form = if let Defined::Function(_) = defined {
            extent(text, datum.span, comments)
        } else {
            datum.span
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
        for comment in &comments[comments.partition_point(|comment| comment.start() < form.end())..]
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
            Defined::Function(_) | Defined::Record(_) | Defined::Object(..) => continue,
        };
        // A comment is about the part on its line, or else about the next.
        for &comment in within(form.start(), form.end()) {
            let next = parts.partition_point(|part| part.1 < comment);
            let beside = parts[..next]
                .last()
                .filter(|part| !text[part.1.start()..comment.start()].contains('\n'));
            if let Some(part) = beside.or(parts.get(next)).or(parts.last()) {
                about.entry(part.0).or_default().push(comment);
            }
        }
    }
    Outline::new(items, Span::new(at, region.end()), comments.clone(), about)
}
