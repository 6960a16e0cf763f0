//! S-expressions, laid out as the rest of our Racket is.

use pretty::Arena;

use crate::support::deep;
use crate::syntax::{Brackets, Layout, Piece, ROUND, SQUARE, WIDTH};

const UNQUOTED: Brackets = [",(", ")"];

#[derive(Clone)]
pub(super) enum Sexp {
    Atom(String),
    /// Operands under the first operand.
    List(Vec<Sexp>),
    /// Racket inside a term: a list after a comma.
    Unquote(&'static str, Vec<Sexp>),
    /// In square brackets.
    Clause(Vec<Sexp>),
    /// The first line, and a body with a form a line.
    Block(String, Vec<Sexp>),
}

impl From<&str> for Sexp {
    fn from(text: &str) -> Sexp {
        Sexp::Atom(text.into())
    }
}

pub(super) fn list(items: impl IntoIterator<Item = Sexp>) -> Sexp {
    Sexp::List(items.into_iter().collect())
}

impl Sexp {
    /// For a place that is indented by `margin`.
    pub fn render(&self, margin: usize) -> String {
        self.piece(Layout(&Arena::new()), WIDTH - margin).render_within(WIDTH - margin)
    }

    fn piece<'a>(&'a self, layout: Layout<'a>, room: usize) -> Piece<'a> {
        let pieces = |items: &'a [Sexp], indent: usize| {
            deep(|| {
                items
                    .iter()
                    .map(|item| item.piece(layout, room.saturating_sub(indent + 1)))
                    .collect::<Vec<_>>()
            })
        };
        match self {
            Sexp::Atom(text) => layout.atom(text),
            Sexp::List(items) => match items.split_first() {
                Some((head, operands)) => {
                    layout.call(ROUND, head.piece(layout, room), pieces(operands, 1), room)
                }
                None => layout.atom("()"),
            },
            Sexp::Unquote(head, items) => {
                layout.call(UNQUOTED, layout.atom(head), pieces(items, 2), room)
            }
            Sexp::Clause(items) => layout.list(SQUARE, pieces(items, 1), room),
            Sexp::Block(head, body) => layout.special(
                layout.atom(head),
                None,
                pieces(body, 2).into_iter().map(Piece::alone).collect(),
                room,
            ),
        }
    }
}
