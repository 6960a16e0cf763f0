//! Terms and patterns on one line. Most of a machine fits one, and so needs no layout.

use super::Speller;
use crate::ir::{Atom, Block, Branch, Pattern, Term};

/// A line being written. Each method is false once the line cannot be finished.
pub(super) struct Line<'a> {
    speller: &'a Speller<'a>,
    text: &'a mut String,
    /// In bytes, which are never fewer than columns.
    limit: usize,
}

impl<'a> Line<'a> {
    /// Appends to `text` what `write` writes, if that fits `room`.
    pub fn attempt(
        speller: &Speller,
        text: &mut String,
        room: usize,
        write: impl FnOnce(&mut Line) -> bool,
    ) -> bool {
        let start = text.len();
        let fits = write(&mut Line { speller, text, limit: start + room });
        if !fits {
            text.truncate(start);
        }
        fits
    }

    #[inline(always)]
    pub fn put(&mut self, text: &str) -> bool {
        self.text.push_str(text);
        self.text.len() <= self.limit
    }

    fn atom(&mut self, atom: Atom) -> bool {
        self.put(&self.speller.atom(atom))
    }

    fn operands(&mut self, terms: &[Term]) -> bool {
        terms.iter().all(|term| self.put(" ") && self.term(term))
    }

    /// Leaves forms with bodies to the layout.
    pub fn term(&mut self, term: &Term) -> bool {
        match term {
            Term::Atom(atom) => self.atom(*atom),
            Term::Call(_, parts) => {
                self.put("(") && self.term(&parts[0]) && self.operands(&parts[1..]) && self.put(")")
            }
            Term::Record(tag, fields) => {
                self.put("{")
                    && self.put(self.speller.tag(*tag))
                    && self.operands(fields)
                    && self.put("}")
            }
            _ => false,
        }
    }

    pub fn branch(&mut self, branch: &Branch<Block>) -> bool {
        branch.body.statements.is_empty()
            && self.put("(")
            && self.pattern(&branch.pattern)
            && self.put(" ")
            && self.term(&branch.body.result)
            && self.put(")")
    }

    pub fn pattern(&mut self, pattern: &Pattern) -> bool {
        let (open, head, close) = match pattern {
            Pattern::Wildcard => return self.put("_"),
            Pattern::Bind(var) | Pattern::Repeat(var) => return self.atom(Atom::Var(*var)),
            Pattern::Literal(literal) => return self.atom(Atom::Literal(*literal)),
            Pattern::Typed(base, _) => ("[", base.name(), "]"),
            Pattern::Record(tag, _) => ("{", self.speller.tag(*tag), "}"),
        };
        self.put(open)
            && self.put(head)
            && pattern.parts().iter().all(|part| self.put(" ") && self.pattern(part))
            && self.put(close)
    }
}
