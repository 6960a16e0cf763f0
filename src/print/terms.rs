//! Definitions, terms and patterns as pieces of layout.
//!
//! `room` is the width left for a form if all around it is broken as narrowly
//! as can be, less the brackets that close after it.

use std::cell::Cell;

use super::Speller;
use super::flat::Line;
use super::layout::{CURLY, Layout, Piece, ROUND, SQUARE};
use crate::ir::{
    Atom, Block, Branch, Fun, Marks, Param, Pattern, Program, SiteId, Statement, Term, Word,
};
use crate::source::{Source, Span};
use crate::support::{Id, deep};

pub(super) struct Printer<'a> {
    pub layout: Layout<'a>,
    pub speller: &'a Speller<'a>,
    pub program: &'a Program,
    pub source: &'a Source,
    /// Whether functions and calls show their labels.
    pub labels: bool,
    /// How many operands the current form lies in. Outside all, `room` is what it really has.
    pub operand_depth: Cell<usize>,
}

/// The room of item `i` of `count`, indented by `indent`: the last is followed by a bracket.
pub(super) fn inside(room: usize, indent: usize, i: usize, count: usize) -> usize {
    room.saturating_sub(indent + usize::from(i + 1 == count))
}

impl<'a> Printer<'a> {
    /// All of a `def` or `fun` that stands before its body, but the bracket.
    pub fn heading(&self, mut head: String, fun: &Fun, marks: Marks, room: usize) -> Piece<'a> {
        if self.labels {
            head += &format!(" #|f{}|#", fun.id.index());
        }
        let words = [head].into_iter().chain(self.annotations(marks)).collect();
        let params = self.layout.list(
            ROUND,
            fun.params.iter().map(|param| self.parameter(param)).collect(),
            room,
        );
        self.layout.heading(self.layout.words(words, room), params, room)
    }

    pub fn function(&self, head: String, fun: &Fun, marks: Marks, room: usize) -> Piece<'a> {
        self.layout.special(
            self.heading(head, fun, marks, room),
            None,
            self.block(&fun.body, room, 2),
            room,
        )
    }

    pub fn annotations(&self, marks: Marks) -> Vec<String> {
        let named = |keyword: &str, name: Option<(Word, Span)>| {
            name.map(|name| format!("{keyword} {}", self.speller.word(Some(name.0))))
        };
        let words = [
            marks.atomic.then(|| "#:atomic".into()),
            marks.no_defun.then(|| "#:no-defun".into()),
            named("#:name", marks.name),
            named("#:apply", marks.apply),
        ];
        words.into_iter().flatten().collect()
    }

    pub fn parameter(&self, param: &Param) -> Piece<'a> {
        let name = self.speller.atom(Atom::Var(param.var));
        match param.ty.filter(|ty| !self.program.has_lost(ty.1, self.speller.symbols)) {
            Some((ty, _)) => self.layout.atom(format!("[{} {name}]", self.speller.word(Some(ty)))),
            None => self.layout.atom(name),
        }
    }

    /// The forms of a body that is indented by `indent` in a form with `room`.
    pub fn block(&self, block: &Block, room: usize, indent: usize) -> Vec<Piece<'a>> {
        let mut pieces = Vec::with_capacity(block.statements.len() + 2);
        let own = room.saturating_sub(indent);
        let binding = |pattern: Piece<'a>, value: &Term| {
            self.layout.binding(pattern, self.whole(value, own.saturating_sub(3)), own).alone()
        };
        pieces.extend(block.statements.iter().map(|statement| match statement {
            Statement::Let(_, pattern, value) => {
                binding(self.pattern(pattern, own.saturating_sub(5)), value)
            }
            Statement::Name(var, value) => binding(self.atom(Atom::Var(*var)), value),
            Statement::Comment(span) => self.comment(*span),
        }));
        pieces.push(self.whole(&block.result, own.saturating_sub(1)));
        pieces
    }

    /// The piece that `write` makes, if that is sure to fit.
    fn line(&self, room: usize, write: impl FnOnce(&mut Line) -> bool) -> Option<Piece<'a>> {
        let mut text = (self.operand_depth.get() == 0 && !self.labels).then(String::new)?;
        text.reserve(room);
        Line::attempt(self.speller, &mut text, room, write).then(|| self.layout.atom(text))
    }

    /// A term that starts a line unless all around it fits one.
    fn whole(&self, term: &Term, room: usize) -> Piece<'a> {
        self.line(room, |line| line.term(term)).unwrap_or_else(|| self.term(term, room))
    }

    pub fn operand(&self, term: &Term, room: usize) -> Piece<'a> {
        self.operand_depth.update(|depth| depth + 1);
        let piece = self.term(term, room);
        self.operand_depth.update(|depth| depth - 1);
        piece
    }

    pub fn comment(&self, span: Span) -> Piece<'a> {
        self.layout.comment(self.source.slice(span).trim_end())
    }

    fn atom(&self, atom: Atom) -> Piece<'a> {
        self.layout.atom(self.speller.atom(atom))
    }

    fn operands<'t>(
        &self,
        terms: impl ExactSizeIterator<Item = &'t Term>,
        room: usize,
    ) -> Vec<Piece<'a>> {
        let count = terms.len();
        terms.enumerate().map(|(i, term)| self.operand(term, inside(room, 1, i, count))).collect()
    }

    fn term(&self, term: &Term, room: usize) -> Piece<'a> {
        if let Term::Atom(atom) = term {
            return self.atom(*atom);
        }
        let layout = self.layout;
        let keyword = || layout.atom(term.keyword().map_or("", |keyword| keyword.name()));
        deep(|| match term {
            Term::Atom(atom) => self.atom(*atom),
            Term::Call(site, parts) => {
                let mut operands = self.operands(parts[1..].iter(), room);
                operands.extend(self.label(*site));
                layout.call(ROUND, self.operand(&parts[0], room.saturating_sub(1)), operands, room)
            }
            Term::Record(tag, fields) => layout.call(
                CURLY,
                layout.atom(self.speller.tag(*tag)),
                self.operands(fields.iter(), room),
                room,
            ),
            Term::Error(_, parts) => {
                layout.call(ROUND, keyword(), self.operands(parts.iter(), room), room)
            }
            Term::Fun(fun) => {
                self.function("fun".into(), fun, self.speller.symbols.funs[fun.id].marks, room)
            }
            Term::If(_, parts) => {
                let mut pieces = vec![self.operand(&parts.0, inside(room, 1, 0, 3))];
                for (i, arm) in parts.1.iter().enumerate() {
                    let comments = arm.statements.iter().filter_map(Statement::comment);
                    pieces.extend(comments.map(|span| self.comment(span)));
                    pieces.push(self.operand(&arm.result, inside(room, 1, i + 1, 3)));
                }
                layout.call(ROUND, keyword(), pieces, room)
            }
            Term::Logic(_, connective, _) => {
                let (mut operands, mut rest) = (vec![], term);
                while let Term::Logic(_, next, parts) = rest
                    && next == connective
                {
                    operands.push(&parts.0);
                    rest = &parts.1.result;
                }
                operands.push(rest);
                layout.call(ROUND, keyword(), self.operands(operands.into_iter(), room), room)
            }
            Term::Match(choice) => {
                let mut branches = Vec::with_capacity(choice.branches.len());
                for (i, branch) in choice.branches.iter().enumerate() {
                    branches.extend(branch.comments.iter().map(|&span| self.comment(span)));
                    branches.push(
                        self.branch(branch, inside(room, 2, i, choice.branches.len())).alone(),
                    );
                }
                layout.special(
                    keyword(),
                    Some(self.operand(&choice.subject, room.saturating_sub(4))),
                    branches,
                    room,
                )
            }
        })
    }

    fn label(&self, site: SiteId) -> Option<Piece<'a>> {
        self.labels.then(|| self.layout.atom(format!("#|c{}|#", site.index())))
    }

    fn branch(&self, branch: &Branch<Block>, room: usize) -> Piece<'a> {
        self.line(room, |line| line.branch(branch))
            .unwrap_or_else(|| self.long_branch(branch, room))
    }

    pub fn long_branch(&self, branch: &Branch<Block>, room: usize) -> Piece<'a> {
        let mut items = self.block(&branch.body, room, 1);
        let room_left = room.saturating_sub(1);
        items.insert(
            0,
            self.line(room_left, |line| line.pattern(&branch.pattern))
                .unwrap_or_else(|| self.pattern(&branch.pattern, room_left)),
        );
        self.layout.branch(items, room)
    }

    fn pattern(&self, pattern: &Pattern, room: usize) -> Piece<'a> {
        let (brackets, head) = match pattern {
            Pattern::Wildcard => return self.layout.atom("_"),
            Pattern::Bind(var) | Pattern::Repeat(var) => return self.atom(Atom::Var(*var)),
            Pattern::Literal(literal) => return self.atom(Atom::Literal(*literal)),
            Pattern::Typed(base, _) => (SQUARE, base.name()),
            Pattern::Record(tag, _) => (CURLY, self.speller.tag(*tag)),
        };
        let parts = pattern.parts();
        let parts = deep(|| {
            parts
                .iter()
                .enumerate()
                .map(|(i, part)| self.pattern(part, inside(room, 1, i, parts.len())))
                .collect()
        });
        self.layout.call(brackets, self.layout.atom(head), parts, room)
    }
}
