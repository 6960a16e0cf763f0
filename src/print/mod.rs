//! From a program back to a Racket file.

mod declarations;
mod file;
mod flat;
mod forms;
mod layout;
mod placement;
mod requires;
mod tables;
mod terms;

use std::borrow::Cow;

pub(crate) use file::file;
pub(crate) use layout::{Layout, Piece, ROUND, SQUARE, WIDTH};
pub(crate) use requires::relocate;

use crate::ir::{Atom, Builtin, Hint, Literal, Symbols, Tag, TagId, Word};
use crate::naming::Names;
use crate::support::IdVec;
use crate::syntax::{write_string, write_symbol};

/// How ids are written.
pub(crate) struct Speller<'a> {
    pub symbols: &'a Symbols,
    pub names: &'a Names,
    written: IdVec<Word, Cow<'a, str>>,
}

impl<'a> Speller<'a> {
    pub fn new(symbols: &'a Symbols, names: &'a Names) -> Self {
        Speller { symbols, names, written: symbols.words.iter().map(write_symbol).collect() }
    }

    pub fn word(&self, word: Option<Word>) -> &str {
        &self.written[word.expect("naming spells all that a program uses")]
    }

    pub fn tag(&self, tag: TagId) -> &str {
        self.word(self.names.tags[tag])
    }

    /// A generated field is called what its case calls it, unless that had to move aside or is gone.
    pub fn field_names(&self, tag: TagId) -> Vec<Option<Cow<'a, str>>> {
        let words = &self.symbols.words;
        let fields = match &self.symbols.tags[tag] {
            Tag::Declared { field_names, .. } => {
                return field_names
                    .iter()
                    .map(|name| name.map(|name| words[name].into()))
                    .collect();
            }
            Tag::Function { fields, .. } | Tag::Made { fields, .. } => &fields[..],
            Tag::Builtin(_) | Tag::Variant { .. } => &[],
        };
        let mut names = Vec::with_capacity(fields.len());
        for &field in fields {
            let wish = match (
                self.symbols.vars[field].hint,
                self.names.vars[field].map(|word| &words[word]),
            ) {
                (Hint::Written(word), _) if &words[word] != "_" => &words[word],
                (_, Some(name)) if name != "_" => name,
                (Hint::Continuation, _) => "k",
                _ => "v",
            };
            let mut candidates = std::iter::once(Cow::from(wish))
                .chain((1..).map(|n| format!("{wish}{n}").into()))
                .map(Some);
            names.extend(candidates.find(|name| !names.contains(name)));
        }
        names
    }

    pub fn atom(&self, atom: Atom) -> Cow<'_, str> {
        match atom {
            Atom::Var(var) => self.word(self.names.vars[var]).into(),
            Atom::Global(fun) => self.word(self.names.funs[fun]).into(),
            Atom::Builtin(Builtin::Prim(prim)) => prim.name().into(),
            Atom::Builtin(Builtin::Constructor(tag)) => self.tag(tag).into(),
            Atom::Literal(Literal::Integer(id)) => self.symbols.integer(id).to_string().into(),
            Atom::Literal(Literal::String(id)) => write_string(&self.symbols.strings[id]).into(),
            Atom::Literal(Literal::Boolean(value)) => if value { "#t" } else { "#f" }.into(),
        }
    }
}
