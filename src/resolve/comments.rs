//! Hands each comment inside a definition to the branch or statement that it is about.

use crate::source::Span;

pub(super) struct Comments<'a> {
    text: &'a str,
    /// Those not yet handed out, in the whole file and in the current definition.
    later: &'a [Span],
    current: &'a [Span],
}

impl<'a> Comments<'a> {
    pub fn new(text: &'a str, comments: &'a [Span]) -> Self {
        Comments { text, later: comments, current: &[] }
    }

    pub fn enter(&mut self, definition: Span) {
        take_before(&mut self.later, definition.start());
        self.current = take_before(&mut self.later, definition.end());
    }

    pub fn before(&mut self, offset: usize) -> &'a [Span] {
        take_before(&mut self.current, offset)
    }

    /// Those left inside `form`, and a line comment that only `gap` parts from its end.
    pub fn within_or_after(&mut self, form: Span, gap: &[char]) -> &'a [Span] {
        if self.current.is_empty() {
            return &[];
        }
        let rest = self.text[form.end()..].trim_start_matches(gap);
        self.before(if rest.starts_with(';') {
            self.text.len() - rest.len() + 1
        } else {
            form.end()
        })
    }
}

fn take_before<'a>(comments: &mut &'a [Span], offset: usize) -> &'a [Span] {
    let taken;
    (taken, *comments) =
        comments.split_at(comments.partition_point(|comment| comment.start() < offset));
    taken
}
