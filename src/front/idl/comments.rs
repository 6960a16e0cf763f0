//! Hands each comment inside a definition to the branch, statement, arm or operand that it is about.

use super::Resolver;
use crate::ir::{Position, Statement, Term};
use crate::source::Span;
use crate::syntax::Datum;

const BLANKS: [char; 2] = [' ', '\t'];
const CLOSERS: [char; 5] = [' ', '\t', ')', ']', '}'];

/// The comments of a file, handed out in order as the resolver passes them.
pub(super) struct Comments<'a> {
    text: &'a str,
    /// Those not yet handed out, in the whole file and in the current definition.
    later: &'a [Span],
    current: &'a [Span],
    /// Those about operands, which wait for the statement around them.
    held: Vec<Span>,
}

impl<'a> Comments<'a> {
    pub fn new(text: &'a str, comments: &'a [Span]) -> Self {
        Comments { text, later: comments, current: &[], held: vec![] }
    }

    pub fn enter(&mut self, definition: Span) {
        take_before(&mut self.later, definition.start());
        self.current = take_before(&mut self.later, definition.end());
    }

    /// Gives the function's `extent`.
    pub fn enter_function(&mut self, form: Span) -> Span {
        let whole = extent(self.text, form, self.later);
        self.enter(whole);
        whole
    }

    pub fn before(&mut self, offset: usize) -> &'a [Span] {
        take_before(&mut self.current, offset)
    }

    /// Those left inside `form`, and a line comment after it. Past closing brackets,
    /// such a comment is about the form that its line starts with.
    pub fn within_or_after(&mut self, form: Span) -> &'a [Span] {
        if self.current.is_empty() {
            return &[];
        }
        let after = &self.text[form.end()..];
        let rest = after.trim_start_matches(CLOSERS);
        let is_beside = rest.starts_with(';')
            && (after.trim_start_matches(BLANKS).len() == rest.len()
                || self.text[..form.start()].trim_end_matches(BLANKS).ends_with('\n')
                || self.text[form.range()].contains('\n'));
        self.before(if is_beside { self.text.len() - rest.len() + 1 } else { form.end() })
    }
}

/// The `def` at `form`, with a line comment after it that is about its last line alone.
pub(super) fn extent(text: &str, form: Span, comments: &[Span]) -> Span {
    let next = comments.get(comments.partition_point(|comment| comment.start() < form.end()));
    let is_inner = |comment: &&Span| {
        text[form.end()..comment.start()].trim_start_matches(BLANKS).is_empty()
            && text[comment.range()].starts_with(';')
            && text[form.range()]
                .rsplit_once('\n')
                .is_some_and(|(_, last)| !last.trim_matches(CLOSERS).is_empty())
    };
    next.filter(is_inner).map_or(form, |&comment| form.to(comment))
}

fn take_before<'a>(comments: &mut &'a [Span], offset: usize) -> &'a [Span] {
    let taken;
    (taken, *comments) =
        comments.split_at(comments.partition_point(|comment| comment.start() < offset));
    taken
}

impl Resolver<'_> {
    /// Resolves `form`, and adds the comments about it and its operands to `statements`.
    pub(super) fn commented<T>(
        &mut self,
        form: &Datum,
        statements: &mut Vec<Statement<Term>>,
        resolve: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (above, first) = (self.comments.before(form.span.start()), self.comments.held.len());
        let resolved = resolve(self);
        let beside = self.comments.within_or_after(form.span);
        let mut comments = [above, &self.comments.held.split_off(first), beside].concat();
        comments.sort();
        statements.extend(comments.into_iter().map(Statement::Comment));
        resolved
    }

    /// Resolves an operand. Its comments go into it if it is a `fun`, and else above the
    /// statement.
    pub(super) fn operand(&mut self, datum: &Datum, position: Position) -> Term {
        if self.comments.current.is_empty() {
            return self.term(datum, position);
        }
        let above = self.comments.before(datum.span.start());
        let mut term = self.term(datum, position);
        let comments = above.iter().chain(self.comments.within_or_after(datum.span)).copied();
        if let Term::Fun(fun) = &mut term {
            fun.body.statements.splice(..0, comments.map(Statement::Comment));
        } else {
            self.comments.held.extend(comments.clone());
            self.symbols.commented_operands.extend(comments.map(|comment| (comment, datum.span)));
        }
        term
    }
}
