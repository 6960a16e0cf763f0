//! The definitions of a file with the text between them, for printing it back.

use crate::ir::FunId;
use crate::source::Span;
use crate::syntax::Reading;

pub(crate) struct Outline {
    pub items: Vec<Item>,
    /// What follows the last definition's line.
    pub rest: Span,
}

/// The text around one definition, which stands between `heading` and `trail`.
pub(crate) struct Item {
    /// Blank lines, and comments that a blank line sets apart.
    pub lead: Span,
    /// The comments directly above.
    pub heading: Span,
    /// The rest of its last line, unless another definition shares that.
    pub trail: Span,
    /// `None` for a declaration of data.
    pub fun: Option<FunId>,
}

impl Outline {
    pub(super) fn new(
        text: &str,
        region: Span,
        reading: &Reading,
        functions: &[Option<FunId>],
    ) -> Outline {
        let comments = &reading.comments;
        let (mut items, mut at) = (vec![], region.start());
        for (datum, &fun) in reading.data.iter().zip(functions) {
            let form = datum.span;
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
                fun,
            });
            at = end;
        }
        Outline { items, rest: Span::new(at, region.end()) }
    }
}
