//! From the expressions of a rule to terms. The many ways in which Racket writes a list, a table
//! or a test for a type become one each.

use std::mem::take;

use super::term::{Head, Term, library};
use crate::front::racket::ast::is_ellipsis;
use crate::rules::{Definitions, base_type};
use crate::support::deep;
use crate::surface::{Body, Expr, Line};

/// The names that mean the same in a figure as the first of their row.
const SYNONYMS: &[&[&str]] = &[
    &["null", "empty"],
    &["null?", "empty?"],
    &["assq", "assv", "assoc"],
    &["eq?", "eqv?"],
    &["equal?", "symbol=?", "string=?", "char=?"],
    &["hash", "hasheq", "hasheqv", "make-immutable-hash", "make-immutable-hasheq"],
    &["make-hash", "make-hasheq", "make-hasheqv"],
    &["hash-ref", "dict-ref"],
    &["hash-set", "dict-set"],
    &["hash-set!", "dict-set!"],
    &["hash-has-key?", "dict-has-key?"],
];

/// A longer table is not written as updates, which nest.
const MOST_ENTRIES: usize = 100;

/// `racket` is `None` for IDL.
#[derive(Clone, Copy)]
pub(super) struct Lower<'a> {
    pub racket: Option<&'a Definitions>,
}

impl Lower<'_> {
    pub fn expr(self, expr: &Expr) -> Term {
        deep(|| match expr {
            Expr::Wildcard => Term::default(),
            Expr::Variable(variable) => Head::Variable(variable.clone()).alone(),
            Expr::Integer(digits) => Head::Number(digits.clone()).alone(),
            Expr::String(text) => Head::String(text.clone()).alone(),
            Expr::Boolean(value) => Head::Boolean(*value).alone(),
            Expr::Function(name)
                if matches!(&**name, "null" | "empty") && self.is_library(name) =>
            {
                library("null", vec![])
            }
            Expr::Function(name) => Head::Global(name.clone()).alone(),
            Expr::Prim(prim) => Head::Global(prim.name().into()).alone(),
            Expr::Verbatim(text) => Head::Word(text.clone()).alone(),
            Expr::Record(_, name, fields) | Expr::Struct(name, fields) => {
                Head::Record(name.clone()).with(self.exprs(fields))
            }
            Expr::Call(callee, operands) if let Expr::Prim(prim) = **callee => {
                provided(prim.name(), self.exprs(operands))
            }
            Expr::Call(callee, operands) if let Expr::Function(name) = &**callee => {
                self.call(name, self.exprs(operands))
            }
            Expr::Call(callee, operands) => {
                Head::Apply.with([vec![self.expr(callee)], self.exprs(operands)].concat())
            }
            Expr::Configuration(mode, parts) => Head::Mode(mode.clone()).with(self.exprs(parts)),
            Expr::Error(parts) => library("error", self.exprs(parts)),
            Expr::Typed(base, inner) => {
                Head::Typed(base.name().into()).with(vec![self.expr(inner)])
            }
            Expr::Named(name, pattern) => {
                named(Head::Variable(name.clone()).alone(), self.expr(pattern))
            }
            Expr::Fun(parts) => {
                let mut params = self.exprs(&parts.0.params);
                params.push(self.body(&parts.1));
                Head::Lambda.with(params)
            }
            Expr::Match(subject, clauses) => {
                let mut parts = vec![self.expr(subject)];
                for clause in clauses {
                    parts.extend([self.expr(&clause.pattern), self.body(&clause.body)]);
                }
                Head::Case.with(parts)
            }
            Expr::If(parts) => {
                let (test, [yes, no]) = &**parts;
                library("if", vec![self.expr(test), self.body(yes), self.body(no)])
            }
            Expr::Logic(connective, parts) => {
                let (name, mut rest) = (connective.keyword().name(), self.body(&parts.1));
                let is_same = rest.head == Head::Library(name.into());
                let mut operands = if is_same { take(&mut rest.parts) } else { vec![rest] };
                operands.insert(0, self.expr(&parts.0));
                library(name, operands)
            }
            Expr::Prefixed(mark, inner) if mark == "'" || mark == "`" => {
                let datum = self.datum(inner);
                // `(v)` would read as `v`.
                let is_single = datum.head == Head::Datum
                    && matches!(&datum.parts[..], [only] if only.variable().is_some());
                if is_single { library("list", datum.parts) } else { datum }
            }
            Expr::Prefixed(mark, inner) => {
                Head::Code(b'\'').with(vec![Head::Word(mark.clone()).alone(), self.expr(inner)])
            }
            Expr::List(bracket, items) => self.form(*bracket, items),
        })
    }

    fn exprs(self, exprs: &[Expr]) -> Vec<Term> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn is_library(self, name: &str) -> bool {
        self.racket.is_some_and(|racket| !racket.globals.contains(name))
    }

    pub fn call(self, name: &str, operands: Vec<Term>) -> Term {
        match self.is_library(name) {
            true => provided(name, operands),
            false => Head::Call(name.into()).with(operands),
        }
    }

    fn body(self, body: &Body) -> Term {
        let mut parts = vec![];
        for line in &body.lines {
            if let Line::Let(pattern, value) = line {
                parts.extend([self.expr(pattern), self.expr(value)]);
            }
        }
        if parts.is_empty() {
            return self.expr(&body.result);
        }
        parts.push(self.expr(&body.result));
        Head::Let.with(parts)
    }

    /// A pattern of `match`, or a special form.
    fn form(self, bracket: u8, items: &[Expr]) -> Term {
        let mut parts = self.exprs(items);
        let Some(Expr::Verbatim(word)) = items.first().filter(|_| bracket == b'(') else {
            return Head::Code(bracket).with(parts);
        };
        match (&**word, &mut parts[1..]) {
            ("?", [test, rest @ ..]) if rest.len() < 2 => {
                let inner = rest.first_mut().map(take).unwrap_or_default();
                let name = if let Head::Global(name) | Head::Word(name) = &test.head {
                    &**name
                } else {
                    ""
                };
                match (self.is_library(name), base_type(name), name) {
                    (true, Some(ty), _) => Head::Typed(ty).with(vec![inner]),
                    (true, None, "null?" | "empty?") if inner.is_wildcard() => {
                        library("null", vec![])
                    }
                    _ => library("?", vec![take(test), inner]),
                }
            }
            ("cond", [found, other])
                if let ([lookup, arrow, select], [_, failure]) =
                    (&found.parts[..], &other.parts[..])
                    && matches!(lookup.library(), Some(("assq", _)))
                    && arrow.head == Head::Word("=>".into())
                    && let Head::Global(select) = &select.head
                    && failure.is_error() =>
            {
                self.call(select, vec![lookup.clone()])
            }
            ("cond", [clauses @ .., last])
                if clauses.iter().chain([&*last]).all(|clause| {
                    matches!(clause.head, Head::Code(_)) && clause.parts.len() == 2
                }) && last.parts[0].head == Head::Word("else".into()) =>
            {
                let chain = clauses.iter_mut().rev();
                chain.fold(take(&mut last.parts[1]), |other, clause| {
                    library("if", [take(&mut clause.parts), vec![other]].concat())
                })
            }
            ("let" | "let*", [bindings, body])
                if matches!(bindings.head, Head::Code(_))
                    && bindings.parts.iter().all(|one| one.parts.len() == 2) =>
            {
                let mut parts: Vec<Term> =
                    bindings.parts.iter_mut().flat_map(|one| take(&mut one.parts)).collect();
                parts.push(take(body));
                if parts.len() == 1 { parts.remove(0) } else { Head::Let.with(parts) }
            }
            ("lambda" | "λ", [params, body])
                if params.head == Head::Code(b'(')
                    && params.parts.iter().all(|param| param.variable().is_some()) =>
            {
                Head::Lambda.with([take(&mut params.parts), vec![take(body)]].concat())
            }
            (
                "list" | "list*" | "list-rest" | "cons" | "box" | "vector" | "and" | "or" | "set!",
                rest,
            ) => provided(word, with_repeats(rest.iter_mut().map(take))),
            _ => Head::Code(bracket).with(parts),
        }
    }

    /// What stands behind a quote or a quasiquote.
    fn datum(self, expr: &Expr) -> Term {
        if let Expr::Verbatim(word) | Expr::Function(word) = expr
            && word != "."
            && !is_ellipsis(word)
        {
            return Head::Symbol(word.clone()).alone();
        } else if let Expr::List(_, items) = expr {
            let items = with_repeats(items.iter().map(|item| deep(|| self.datum(item))));
            let is_open = items.last().is_some_and(|last| last.head == Head::Repeat);
            return if items.is_empty() || is_open { list(items) } else { Head::Datum.with(items) };
        }
        let Expr::Prefixed(mark, inner) = expr else { return self.expr(expr) };
        match &**mark {
            "," => self.expr(inner),
            ",@" => Head::Repeat.with(vec![self.expr(inner)]),
            "'" => Head::Datum.with(vec![Head::Symbol("quote".into()).alone(), self.datum(inner)]),
            _ => self.expr(expr),
        }
    }
}

/// `a ...` and `. a` both as a repetition of `a`.
fn with_repeats(items: impl Iterator<Item = Term>) -> Vec<Term> {
    let (mut out, mut is_tail): (Vec<Term>, _) = (vec![], false);
    for item in items {
        match (&item.head, out.last_mut()) {
            (Head::Word(word), Some(last)) if is_ellipsis(word) => {
                *last = Head::Repeat.with(vec![take(last)])
            }
            (Head::Word(word), Some(_)) if word == "." => is_tail = true,
            _ if is_tail => out.push(Head::Repeat.with(vec![item])),
            _ => out.push(item),
        }
    }
    out
}

/// A list that starts with a symbol is a piece of syntax.
fn list(mut items: Vec<Term>) -> Term {
    let is_repeat = |item: &Term| item.head == Head::Repeat;
    let is_plain = |item: &Term| item.parts.first().is_none_or(|inner| inner.head != Head::Datum);
    let has_tail = items.last().is_some_and(|last| is_repeat(last) && is_plain(last));
    let repeats = items.iter().filter(|item| is_repeat(item)).count();
    match items.first().map(|first| &first.head) {
        None => library("null", vec![]),
        Some(Head::Symbol(_)) if items.len() > 1 => Head::Datum.with(items),
        _ if repeats == 0 => library("list", items),
        _ if repeats == 1 && has_tail && items.len() > 1 => {
            let tail = items.pop().map(|mut tail| tail.parts.remove(0)).unwrap_or_default();
            items.into_iter().rfold(tail, |rest, item| library("cons", vec![item, rest]))
        }
        _ => Head::Datum.with(items),
    }
}

/// A call of what the language provides.
fn provided(name: &str, mut operands: Vec<Term>) -> Term {
    let name = SYNONYMS.iter().find(|row| row.contains(&name)).map_or(name, |row| row[0]);
    match (name, &mut operands[..]) {
        ("list", _) => return list(operands),
        ("list*" | "list-rest", [_, .., tail])
        | ("cons", [Term { head: Head::Symbol(_), .. }, tail]) => {
            *tail = Head::Repeat.with(vec![take(tail)]);
            return list(operands);
        }
        ("hash", entries @ [_, ..])
            if entries.len() % 2 == 0 && entries.len() <= 2 * MOST_ENTRIES =>
        {
            let add = |table, entry: &mut [Term]| {
                library("hash-set", vec![table, take(&mut entry[0]), take(&mut entry[1])])
            };
            return entries.chunks_mut(2).fold(library("hash", vec![]), add);
        }
        // A figure does not say what a failed lookup raises.
        ("hash-ref", [_, _, failure])
            if failure.head == Head::Lambda && failure.parts.iter().all(Term::is_error) =>
        {
            operands.pop();
        }
        _ => {}
    }
    library(name, operands)
}

/// `name@pattern`
pub(super) fn named(name: Term, mut pattern: Term) -> Term {
    if let (Head::Typed(_), [inner]) = (&pattern.head, &mut pattern.parts[..])
        && inner.is_wildcard()
    {
        *inner = name;
        return pattern;
    }
    Head::Named.with(vec![name, pattern])
}

/// Reads the lists of a pattern as syntax, where it is known to be one for terms.
pub(super) fn as_syntax(pattern: &mut Term) {
    pattern.rewrite(&mut |part| match part.library() {
        Some(("list", _)) => part.head = Head::Datum,
        Some(("cons", [_, _])) => {
            let mut rest = part.parts.remove(1);
            if rest.head == Head::Datum {
                part.parts.append(&mut rest.parts);
            } else if !matches!(rest.library(), Some(("null", _))) {
                part.parts.push(Head::Repeat.with(vec![rest]));
            }
            part.head = Head::Datum;
        }
        _ => {}
    });
}
