//! What each identifier means at the current point, and what to say when it means nothing.

use super::{Resolver, is_tag};
use crate::ir::{Atom, Base, Builtin, Keyword, Prim, TagId, VarId, Word, Words};
use crate::source::{Diagnostic, Span};
use crate::support::{IdVec, closest};
use crate::syntax::record_stems;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Keyword(Keyword),
    Value(Atom),
}

#[derive(Default)]
pub(super) struct Scope {
    meanings: IdVec<Word, Option<Meaning>>,
    /// What the local bindings have hidden, oldest first.
    hidden: Vec<(Word, Option<Meaning>)>,
}

impl Scope {
    pub fn new(words: &mut Words) -> Scope {
        let mut scope = Scope::default();
        for keyword in Keyword::ALL {
            *scope.meanings.entry(words.intern(keyword.name())) = Some(Meaning::Keyword(keyword));
        }
        for &prim in Prim::ALL {
            scope.define(words.intern(prim.name()), Atom::Builtin(Builtin::Prim(prim)));
        }
        scope
    }

    pub fn get(&mut self, word: Word) -> Option<Meaning> {
        *self.meanings.entry(word)
    }

    /// What `word` means outside all functions.
    pub fn top_level(&mut self, word: Word) -> Option<Meaning> {
        let outermost = self.hidden.iter().find(|hidden| hidden.0 == word).map(|hidden| hidden.1);
        outermost.unwrap_or_else(|| self.get(word))
    }

    pub fn tag(&mut self, word: Word) -> Option<TagId> {
        match self.get(word) {
            Some(Meaning::Value(Atom::Builtin(Builtin::Constructor(tag)))) => Some(tag),
            _ => None,
        }
    }

    pub fn define(&mut self, word: Word, value: Atom) {
        *self.meanings.entry(word) = Some(Meaning::Value(value));
    }

    pub fn bind(&mut self, word: Word, var: VarId) {
        let old = self.meanings.entry(word).replace(Meaning::Value(Atom::Var(var)));
        self.hidden.push((word, old));
    }

    pub fn mark(&self) -> usize {
        self.hidden.len()
    }

    /// Ends the bindings made since `mark`.
    pub fn leave(&mut self, mark: usize) {
        for (word, old) in self.hidden.drain(mark..).rev() {
            self.meanings[word] = old;
        }
    }
}

/// What to write in place of a Racket form that IDL lacks.
pub(super) fn instead_of_racket(name: &str) -> Option<&'static str> {
    Some(match name {
        "lambda" | "λ" => "write a function as (fun (x ...) body)",
        "cond" | "case" | "when" | "unless" => "use `match` or `if`",
        "define" | "let*" | "letrec" | "begin" => {
            "name a value with (let pattern term), and a recursive function with a top-level `def`"
        }
        "true" | "false" => "the booleans are #t and #f",
        "modulo" => "use `remainder`, whose result has the sign of its first argument",
        "string=?" | "eqv?" | "boolean=?" => "`eq?` compares strings and other base values",
        "list" | "cons" | "car" | "cdr" | "null" | "null?" => {
            "IDL has no lists: declare (def-data List {Nil} {Cons Any List}), and use `match`"
        }
        _ if super::DEFINERS.contains(&name) => {
            "a definition stands only at the top level: is a bracket missing before it?"
        }
        _ => return None,
    })
}

impl Resolver<'_> {
    /// The search costs a pass over all names, and only so many messages are shown.
    pub(super) fn suggestion<'a>(
        &self,
        name: &str,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Option<String> {
        const MOST_SEARCHES: usize = 40;
        let near =
            (self.diagnostics.len() < MOST_SEARCHES).then(|| closest(name, candidates))??;
        Some(format!("did you mean `{near}`?"))
    }

    pub(super) fn names_in_scope(&self) -> impl Iterator<Item = &str> {
        self.scope
            .meanings
            .iter()
            .filter(|entry| entry.1.is_some())
            .map(|(word, _)| &self.symbols.words[word])
    }

    /// Reports a name that means nothing, with the likeliest reason.
    pub(super) fn unbound(&mut self, name: &str, span: Span) {
        let pasted = name.chars().find(|c| {
            matches!(c, '−' | '–' | '—' | '∗' | '”' | '’' | '\u{ad}' | '\u{200b}' | 'ﬀ'..='ﬄ')
        });
        let help = if let Some(c) = pasted {
            format!(
                "`{c}` (U+{:04X}) looks pasted from a PDF: retype the name in plain characters",
                c as u32
            )
        } else if let Some(help) = instead_of_racket(name) {
            help.into()
        } else if self.naming.iter().any(|&word| &self.symbols.words[word] == name) {
            "`let` is not recursive: make a function that calls itself a top-level `def`".into()
        } else if name == "_" {
            "`_` stands only in patterns; give the value a name there".into()
        } else if let Some(near) = self.suggestion(name, self.names_in_scope()) {
            near
        } else if self.envelope.mentions.contains_key(name) {
            "IDL cannot use the Racket around it: define this with `def` between the markers".into()
        } else {
            "bind it as a parameter, in a pattern or with `let`, or define it with `def`".into()
        };
        self.malformed(span, format!("unbound name `{name}`"), help)
    }

    pub(super) fn is_record(&mut self, name: &str) -> bool {
        self.symbols.words.find(name).is_some_and(|word| self.scope.tag(word).is_some())
    }

    /// The record called `name`, which is reported if there is none.
    pub(super) fn record(&mut self, name: &str, span: Span) -> Option<TagId> {
        let word = self.symbols.words.intern(name);
        self.scope.tag(word).or_else(|| {
            let help = if self.types.contains_key(&word)
                || Base::named(name).is_some()
                || name == "Any"
            {
                format!("`{name}` is a type; name one of its records")
            } else if let Some(stem) = record_stems(name).find(|stem| self.is_record(stem)) {
                format!("IDL has no accessors or predicates: match on the pattern {{{stem} ...}}")
            } else {
                self.suggestion(name, self.names_in_scope().filter(|name| is_tag(name)))
                    .unwrap_or_else(|| {
                        format!("declare it in a `def-data`, or with (def-struct {{{name} ...}})")
                    })
            };
            self.diagnostics.push(
                Diagnostic::error(format!("unknown record `{name}`")).at(span, "").with_help(help),
            );
            None
        })
    }
}
