//! Expressions in the syntax of IDL, as `pretty` documents.
//!
//! `room` is the width left for a form if all around it is broken as narrowly
//! as can be, less the brackets that close after it.

use std::fmt::{
    Display, Formatter, {self},
};

use pretty::Arena;

use super::{Body, Clause, Expr, Heading, Line, Variable};
use crate::ir::{Connective, Keyword};
use crate::support::deep;
use crate::syntax::{
    Brackets, CURLY, Layout, Piece, ROUND, SQUARE, WIDTH, write_string, write_symbol,
};

#[derive(Clone, Copy)]
pub(crate) struct Printer<'a> {
    pub layout: Layout<'a>,
    /// In a rule, everything stands on one line.
    is_one_line: bool,
}

/// On one line, however long.
impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        const ENDLESS: usize = usize::MAX / 8;
        let arena = Arena::new();
        let printer = Printer { layout: Layout(&arena), is_one_line: true };
        f.write_str(&printer.expr(self, ENDLESS).render_within(ENDLESS))
    }
}

/// The room of item `i` of `count`, indented by `indent`: the last is followed by a bracket.
fn inside(room: usize, indent: usize, i: usize, count: usize) -> usize {
    room.saturating_sub(indent + usize::from(i + 1 == count))
}

impl<'a> Printer<'a> {
    /// For a file.
    pub fn new(arena: &'a Arena<'a>) -> Self {
        Printer { layout: Layout(arena), is_one_line: false }
    }

    pub fn symbol(self, name: &str) -> Piece<'a> {
        self.layout.atom(&write_symbol(name))
    }

    /// In a file, each statement and each branch starts a line.
    fn row(self, piece: Piece<'a>) -> Piece<'a> {
        if self.is_one_line { piece } else { piece.alone() }
    }

    pub fn definition(self, name: &str, heading: &Heading, body: &Body) -> Piece<'a> {
        self.function(format!("def {}", write_symbol(name)), heading, body, WIDTH)
    }

    fn function(self, mut head: String, heading: &Heading, body: &Body, room: usize) -> Piece<'a> {
        if let Some(label) = &heading.label {
            head = format!("{head} {label}");
        }
        let words = self.layout.words(&[&[head], &heading.annotations[..]].concat(), room);
        let params = self.layout.list(ROUND, self.operands(&heading.params, room), room);
        self.layout.special(words, Some(params), self.body(body, room, 2), room)
    }

    /// The forms of a body that is indented by `indent` in a form with `room`.
    pub fn body(self, body: &Body, room: usize, indent: usize) -> Vec<Piece<'a>> {
        let own = room.saturating_sub(indent);
        let mut pieces = self.lines(&body.lines, own);
        pieces.push(self.expr(&body.result, own.saturating_sub(1)));
        pieces
    }

    fn lines(self, lines: &[Line], room: usize) -> Vec<Piece<'a>> {
        let piece = |line: &Line| match line {
            Line::Let(pattern, value) => {
                let pattern = self.expr(pattern, room.saturating_sub("(let ".len()));
                let value = self.expr(value, room.saturating_sub("  )".len()));
                self.row(self.layout.binding(pattern, value, room))
            }
            Line::Comment(text) => self.layout.comment(text),
        };
        lines.iter().map(piece).collect()
    }

    pub fn operands<'e>(
        self,
        operands: impl IntoIterator<Item = &'e Expr, IntoIter: ExactSizeIterator>,
        room: usize,
    ) -> Vec<Piece<'a>> {
        let operands = operands.into_iter();
        let count = operands.len();
        operands
            .enumerate()
            .map(|(i, operand)| self.expr(operand, inside(room, 1, i, count)))
            .collect()
    }

    fn form(self, brackets: Brackets, head: &str, operands: &[Expr], room: usize) -> Piece<'a> {
        self.layout.call(brackets, self.symbol(head), self.operands(operands, room), room)
    }

    fn expr(self, expr: &Expr, room: usize) -> Piece<'a> {
        let layout = self.layout;
        deep(|| match expr {
            Expr::Wildcard => layout.atom("_"),
            Expr::Variable(Variable { name, primes: 0 }) => self.symbol(name),
            Expr::Variable(variable) => layout.atom(&variable.to_string()),
            Expr::Integer(text) | Expr::Verbatim(text) => layout.atom(text),
            Expr::String(text) => layout.atom(&write_string(text)),
            Expr::Boolean(value) => layout.atom(if *value { "#t" } else { "#f" }),
            Expr::Function(name) => self.symbol(name),
            Expr::Prim(prim) => layout.atom(prim.name()),
            Expr::Named(variable, pattern) => layout.atom(&format!("{variable}@{pattern}")),
            Expr::Record(_, tag, fields) => self.form(CURLY, tag, fields, room),
            Expr::Configuration(head, parts) | Expr::Struct(head, parts) => {
                self.form(ROUND, head, parts, room)
            }
            Expr::List(bracket, items) => {
                let brackets = match bracket {
                    b'[' => SQUARE,
                    b'{' => CURLY,
                    _ => ROUND,
                };
                layout.list(brackets, self.operands(items, room), room)
            }
            Expr::Prefixed(mark, inner) => layout.atom(&format!("{mark}{inner}")),
            Expr::Error(parts) => self.form(ROUND, Keyword::Error.name(), parts, room),
            Expr::Typed(base, _) => self.form(SQUARE, base.name(), expr.parts(), room),
            Expr::Call(operator, operands) => self.call(operator, operands, room),
            Expr::Fun(parts) => {
                let keyword = parts.0.keyword.as_deref().unwrap_or(Keyword::Fun.name());
                self.function(keyword.into(), &parts.0, &parts.1, room)
            }
            Expr::Match(subject, clauses) => self.matching(subject, clauses, room),
            Expr::If(parts) => self.conditional(&parts.0, &parts.1, room),
            Expr::Logic(connective, parts) => self.chain(*connective, &parts.0, &parts.1, room),
        })
    }

    fn call(self, operator: &Expr, parts: &[Expr], room: usize) -> Piece<'a> {
        // A label leaves the operands the room that they have without it.
        let is_labelled = matches!(parts.last(), Some(Expr::Verbatim(_)));
        let (operands, label) = parts.split_at(parts.len() - usize::from(is_labelled));
        let mut pieces = self.operands(operands, room);
        pieces.extend(self.operands(label, room));
        self.layout.call(ROUND, self.expr(operator, room.saturating_sub(1)), pieces, room)
    }

    fn matching(self, subject: &Expr, clauses: &[Clause], room: usize) -> Piece<'a> {
        let mut rows = vec![];
        for (i, clause) in clauses.iter().enumerate() {
            let room = inside(room, 2, i, clauses.len());
            let mut items = vec![self.expr(&clause.pattern, room.saturating_sub(1))];
            items.extend(self.body(&clause.body, room, 1));
            rows.extend(clause.comments.iter().map(|text| self.layout.comment(text)));
            rows.push(self.row(self.layout.branch(items, room)));
        }
        let subject = self.expr(subject, room.saturating_sub(4));
        self.layout.special(self.symbol(Keyword::Match.name()), Some(subject), rows, room)
    }

    /// After `legalize`, the only lines of an arm are comments.
    fn conditional(self, test: &Expr, arms: &[Body; 2], room: usize) -> Piece<'a> {
        let mut pieces = vec![self.expr(test, inside(room, 1, 0, 3))];
        for (i, arm) in (1..).zip(arms) {
            pieces.extend(self.lines(&arm.lines, room));
            pieces.push(self.expr(&arm.result, inside(room, 1, i, 3)));
        }
        self.layout.call(ROUND, self.symbol(Keyword::If.name()), pieces, room)
    }

    /// A file writes `(and a (and b c))` as `(and a b c)`. A rule keeps the pairs.
    fn chain(self, connective: Connective, left: &Expr, right: &Body, room: usize) -> Piece<'a> {
        let (mut operands, mut rest) = (vec![left], &right.result);
        while let Expr::Logic(next, parts) = rest
            && *next == connective
            && !self.is_one_line
        {
            operands.push(&parts.0);
            rest = &parts.1.result;
        }
        operands.push(rest);
        let keyword = self.symbol(connective.keyword().name());
        self.layout.call(ROUND, keyword, self.operands(operands, room), room)
    }
}
