//! The two forms that grow with the object language: a definition that dispatches, and
//! the type of a space. Each is written a row at a time, not laid out as one document.

use super::flat::Line;
use super::layout::{CURLY, Piece, ROUND, WIDTH};
use super::terms::{Printer, inside};
use crate::ir::{Atom, Family, Fun, Marks, TagId, Term, Word};
use crate::syntax::write_symbol;

impl<'a> Printer<'a> {
    pub fn definition(&self, def: &Fun, marks: Marks) -> String {
        const ROW: &str = "\n    ";
        const ROOM: usize = WIDTH - "  )".len();
        let head = format!("def {}", self.speller.atom(Atom::Global(def.id)));
        let choice = match &def.body.result {
            Term::Match(choice)
                if def.body.statements.is_empty()
                    && def.dispatches()
                    && !choice.branches.is_empty()
                    && !self.labels =>
            {
                choice
            }
            _ => return self.function(head, def, marks, WIDTH).render(),
        };
        let mut out = String::new();
        self.heading(head, def, marks, WIDTH).render_into(&mut out, 0, ["(", ""]);
        out += "\n  ";
        let subject = self.operand(&choice.subject, ROOM);
        self.layout.heading(self.layout.atom("match"), subject, ROOM).render_into(
            &mut out,
            2,
            ["(", ""],
        );
        for (i, branch) in choice.branches.iter().enumerate() {
            for &comment in &branch.comments {
                out.extend([ROW, self.source.slice(comment).trim_end()]);
            }
            out += ROW;
            let room = inside(ROOM, 2, i, choice.branches.len());
            let close = if i + 1 == choice.branches.len() { "))" } else { "" };
            if Line::attempt(self.speller, &mut out, room, |line| line.branch(branch)) {
                out += close;
            } else {
                self.long_branch(branch, room).render_into(&mut out, ROW.len() - 1, ["", close]);
            }
        }
        out
    }

    /// `declares` says whether a record is declared here; otherwise it is only referred to.
    pub fn family(
        &self,
        family: &Family,
        name: Option<Word>,
        mut declares: impl FnMut(TagId) -> bool,
    ) -> Option<String> {
        let layout = self.layout;
        if name.is_none() {
            let tag = family.tags.first().copied().filter(|&tag| declares(tag))?;
            let record = vec![self.declaration(tag)];
            return Some(layout.call(ROUND, layout.atom("def-struct"), record, WIDTH).render());
        }
        let mut out = format!("(def-data {}", self.speller.word(name));
        for (i, &tag) in family.tags.iter().enumerate() {
            out += "\n  ";
            let close = if i + 1 == family.tags.len() { ")" } else { "" };
            let write = |line: &mut Line| {
                let mut fields = self.speller.field_names(tag).into_iter().flatten();
                line.put("{")
                    && line.put(self.speller.tag(tag))
                    && fields.all(|name| line.put(" ") && line.put(&write_symbol(&name)))
                    && line.put("}")
            };
            if !declares(tag) {
                out.extend([self.speller.tag(tag), close]);
            } else if Line::attempt(self.speller, &mut out, WIDTH - "  )".len(), write) {
                out += close;
            } else {
                self.declaration(tag).render_into(&mut out, 2, ["", close]);
            }
        }
        Some(out)
    }

    fn declaration(&self, tag: TagId) -> Piece<'a> {
        let layout = self.layout;
        let fields = self.speller.field_names(tag).into_iter().flatten();
        let fields = fields.map(|name| layout.atom(write_symbol(&name).into_owned())).collect();
        layout.call(CURLY, layout.atom(self.speller.tag(tag)), fields, WIDTH - 3)
    }
}
