//! Blocks and terms.

use super::scope::{Meaning, instead_of_racket};
use super::{Resolver, is_tag};
use crate::ir::{
    Atom, Binding, Block, Branch, Builtin, Connective, Keyword, Pattern, Place, Position, SiteId,
    Statement, TagId, Term,
};
use crate::source::{Diagnostic, Span};
use crate::support::deep;
use crate::syntax::{Datum, Kind};

const LET: &str = "write (let pattern term), and after it the term that uses the name";

impl Resolver<'_> {
    fn site(&mut self, span: Span) -> SiteId {
        self.symbols.sites.push(Place { span, ..self.here })
    }

    /// `whole` is the form that the block is the body of.
    pub(super) fn block(&mut self, whole: Span, forms: &[Datum], position: Position) -> Block {
        let Some((last, lets)) = forms.split_last() else {
            return self.malformed(whole, "the body is missing", "end this form with a term");
        };
        let mark = self.scope.mark();
        let mut statements = vec![];
        for form in lets {
            let statement =
                self.commented(form, &mut statements, |resolver| resolver.statement(form));
            statements.extend(statement);
        }
        let result =
            self.commented(last, &mut statements, |resolver| resolver.term(last, position));
        statements
            .extend(self.comments.before(whole.end()).iter().copied().map(Statement::Comment));
        self.scope.leave(mark);
        Block { statements, result }
    }

    fn arm(&mut self, datum: &Datum, position: Position) -> Block {
        let mut statements = vec![];
        let result =
            self.commented(datum, &mut statements, |resolver| resolver.term(datum, position));
        Block { statements, result }
    }

    fn statement(&mut self, form: &Datum) -> Option<Statement<Term>> {
        match form.form() {
            Some(("let", [pattern, term])) => {
                let name = pattern.symbol().map(|name| self.symbols.words.intern(name));
                let outer = self.naming.len();
                self.naming.extend(name);
                let value = self.term(term, name.map_or(Position::Elsewhere, Position::Bound));
                self.naming.truncate(outer);
                Some(Statement::Let(
                    self.site(form.span),
                    self.pattern(pattern, Binding::Let),
                    value,
                ))
            }
            Some(("let", _)) => self.malformed(form.span, "`let` takes a pattern and a term", LET),
            _ if matches!(form.kind, Kind::Keyword(_)) => self.misplaced_annotation(form.span),
            other => {
                let help = other.and_then(|form| instead_of_racket(form.0));
                self.malformed(
                    form.span,
                    "only `let` may stand before the last term of a body",
                    help.unwrap_or("to evaluate a term and ignore its value, write (let _ term)"),
                )
            }
        }
    }

    pub(super) fn term(&mut self, datum: &Datum, position: Position) -> Term {
        match datum.kind {
            Kind::Symbol(name) => {
                self.variable(name, datum.span).map(Term::Atom).unwrap_or_default()
            }
            Kind::List(items) => deep(|| self.compound(datum.span, items, position)),
            Kind::Keyword(_) | Kind::Integer(_) | Kind::String(_) | Kind::Boolean(_) => {
                match self.literal(datum) {
                    Some(literal) => Term::Atom(Atom::Literal(literal)),
                    None => self.misplaced_annotation(datum.span),
                }
            }
        }
    }

    fn misplaced_annotation<T: Default>(&mut self, span: Span) -> T {
        self.malformed(
            span,
            "an annotation cannot stand here",
            "put it before the parameters of a `def` or `fun`",
        )
    }

    /// `{Cons x Nil}` is valid, but holds a function where `{Nil}` was probably meant.
    fn warn_of_bare_tags(&mut self, fields: &[Term], data: &[Datum]) {
        for (field, datum) in fields.iter().zip(data) {
            if let Term::Atom(Atom::Builtin(Builtin::Constructor(tag))) = *field
                && self.symbols.tags[tag].arity() == 0
            {
                let name = self.symbols.tag_name(tag);
                self.diagnostics.push(
                    Diagnostic::warning(format!("this `{name}` is the constructor, a function"))
                        .at(datum.span, "")
                        .with_help(format!("for the record, write {{{name}}}")),
                );
            }
        }
    }

    fn terms(&mut self, data: &[Datum], position: Position) -> Box<[Term]> {
        data.iter().map(|datum| self.operand(datum, position)).collect()
    }

    fn variable(&mut self, name: &str, span: Span) -> Option<Atom> {
        if is_tag(name) {
            return self.record(name, span).map(|tag| Atom::Builtin(Builtin::Constructor(tag)));
        }
        let word = self.symbols.words.intern(name);
        match self.scope.get(word) {
            Some(Meaning::Value(atom)) => return Some(atom),
            Some(Meaning::Keyword(_)) => self.malformed(
                span,
                format!("`{name}` is syntax, not a value"),
                format!("wrap it in a function: (fun (a ...) ({name} ...))"),
            ),
            None => self.unbound(name, span),
        }
        None
    }

    /// A record, a special form or a call, by what its head means here.
    fn compound(&mut self, span: Span, items: &[Datum], position: Position) -> Term {
        let Some((head, operands)) = items.split_first() else {
            return self.malformed(
                span,
                "empty brackets are no term",
                "for a value that holds nothing, declare a record such as {Unit}",
            );
        };
        if let Some(name) = head.symbol() {
            if is_tag(name) {
                let (tag, fields) = (self.record(name, head.span), self.terms(operands, position));
                self.warn_of_bare_tags(&fields, operands);
                return tag.map_or_else(Term::default, |tag| {
                    self.check_fields(tag, fields.len(), span);
                    Term::Record(tag, fields)
                });
            }
            let word = self.symbols.words.intern(name);
            match self.scope.get(word) {
                Some(Meaning::Keyword(keyword)) => {
                    return self.special(keyword, span, operands, position);
                }
                // The parts of a Racket form would only add confusing messages.
                None if instead_of_racket(name).is_some() => return self.term(head, position),
                _ => {}
            }
        }
        let position =
            if position == Position::Result { Position::Argument } else { Position::Elsewhere };
        Term::Call(self.site(span), self.terms(items, position))
    }

    fn special(
        &mut self,
        keyword: Keyword,
        span: Span,
        parts: &[Datum],
        position: Position,
    ) -> Term {
        match (keyword, parts) {
            (Keyword::Fun, _) => self.lambda(span, parts, position),
            (Keyword::Match, [subject, branches @ ..]) => {
                self.matching(span, subject, branches, position)
            }
            (Keyword::If, [test, yes, no]) => {
                let (site, test) = (self.site(span), self.operand(test, Position::Elsewhere));
                Term::If(site, Box::new((test, [yes, no].map(|arm| self.arm(arm, position)))))
            }
            (Keyword::And, _) => self.connective(Connective::And, span, parts, Atom::TRUE),
            (Keyword::Or, _) => self.connective(Connective::Or, span, parts, Atom::FALSE),
            (Keyword::Error, [Datum { kind: Kind::String(_), .. }, ..]) => {
                Term::Error(self.site(span), self.terms(parts, Position::Elsewhere))
            }
            (Keyword::Match, _) => self.malformed(
                span,
                "`match` needs a term to match",
                "write (match term (pattern body) ...)",
            ),
            (Keyword::If, _) => self.malformed(
                span,
                "`if` takes a test and two terms",
                "write (if test then else); for an arm with `let`, use `match`",
            ),
            (Keyword::Error, _) => self.malformed(
                span,
                "`error` starts with a string literal",
                "write (error \"message\" value ...)",
            ),
            (Keyword::Let, _) => self.malformed(
                span,
                "`let` is a statement, not a term",
                format!("in the body of a function or branch, {LET}"),
            ),
        }
    }

    /// Nests the operands to the right. `unit` is the value of none.
    fn connective(
        &mut self,
        connective: Connective,
        span: Span,
        operands: &[Datum],
        unit: Atom,
    ) -> Term {
        let terms = self.terms(operands, Position::Elsewhere).into_iter().zip(operands).rev();
        terms
            .reduce(|(right, _), (left, datum)| {
                let site = self.site(datum.span.to(span));
                (Term::Logic(site, connective, Box::new((left, right.into()))), datum)
            })
            .map_or(Term::Atom(unit), |(term, _)| term)
    }

    /// The first match of several branches lends their tags to the frames made inside them.
    fn matching(
        &mut self,
        span: Span,
        subject: &Datum,
        branches: &[Datum],
        position: Position,
    ) -> Term {
        let (site, subject) = (self.site(span), self.operand(subject, Position::Elsewhere));
        let names_branches = self.here.branch.is_none() && branches.len() > 1;
        // In a match on a tuple, the tag that tells branches apart is one level down.
        let mut heads =
            branches.iter().filter_map(|branch| Some(branch.list()?.first()?.form()?.0));
        let first = heads.next();
        let is_tuple = heads.next().is_some_and(|second| Some(second) == first)
            && heads.all(|head| Some(head) == first);
        let mut branch = |datum: &Datum| {
            let Some([pattern, body @ ..]) = datum.list() else {
                return self.malformed(datum.span, "expected a branch", "write (pattern body)");
            };
            let above = self.comments.before(datum.span.start());
            let (mark, outer) = (self.scope.mark(), self.here.branch);
            let pattern = self.pattern(pattern, Binding::Match);
            if names_branches {
                self.here.branch = distinguishing_tag(&pattern, is_tuple);
            }
            let body = self.block(datum.span, body, position);
            self.scope.leave(mark);
            self.here.branch = outer;
            let beside = self.comments.within_or_after(datum.span);
            Some(Branch {
                span: datum.span,
                comments: [above, beside].concat().into(),
                pattern,
                body,
            })
        };
        Term::matching(site, subject, branches.iter().filter_map(&mut branch).collect())
    }
}

fn distinguishing_tag(pattern: &Pattern, is_tuple: bool) -> Option<TagId> {
    if is_tuple { pattern.parts().iter().find_map(Pattern::tag) } else { pattern.tag() }
}
