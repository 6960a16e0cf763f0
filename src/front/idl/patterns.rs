//! Patterns, and the names that they bind.

use super::scope::Meaning;
use super::{Resolver, is_tag};
use crate::ir::{Atom, Base, Binding, Hint, Literal, Pattern, Var};
use crate::support::{Id, deep};
use crate::syntax::{Datum, Kind};

impl Resolver<'_> {
    /// Resolves a pattern and brings its names into scope.
    pub(super) fn pattern(&mut self, datum: &Datum, binding: Binding) -> Pattern {
        self.part(datum, binding, self.symbols.vars.len())
    }

    /// `first` is the index that the whole pattern's first binder has.
    fn part(&mut self, datum: &Datum, binding: Binding, first: usize) -> Pattern {
        const SHAPES: &str =
            "a pattern is a name, `_`, a literal, [Integer n] or {Tag pattern ...}";
        let span = datum.span;
        match datum.kind {
            Kind::Symbol("_") => Pattern::Wildcard,
            Kind::Symbol(name) if is_tag(name) => {
                let help = if Base::named(name).is_some() {
                    format!("write [{name} _]")
                } else if self.is_record(name) {
                    format!("write it in braces: {{{name} ...}}")
                } else {
                    "a variable cannot start with a letter from A to Z, and a record goes in braces"
                        .into()
                };
                self.malformed(span, format!("a bare `{name}` is no pattern"), help)
            }
            Kind::Symbol(name) => {
                let word = self.symbols.words.intern(name);
                match self.scope.get(word) {
                    Some(Meaning::Value(Atom::Var(var))) if var.index() >= first => {
                        Pattern::Repeat(var)
                    }
                    _ => {
                        let var = self.symbols.vars.push(Var {
                            hint: Hint::Written(word),
                            binding,
                            span,
                        });
                        self.scope.bind(word, var);
                        Pattern::Bind(var)
                    }
                }
            }
            Kind::List(items) => {
                // The parts come first, so that their names are bound even if the head is wrong.
                let parts = deep(|| {
                    items
                        .iter()
                        .skip(1)
                        .map(|item| self.part(item, binding, first))
                        .collect::<Vec<_>>()
                });
                let Some(head) = items.first().and_then(Datum::symbol).filter(|head| is_tag(head))
                else {
                    return self.malformed(span, "expected a pattern", SHAPES);
                };
                if let Some(base) = Base::named(head) {
                    return match <[Pattern; 1]>::try_from(parts) {
                        Ok([inner]) => Pattern::Typed(base, Box::new(inner)),
                        Err(_) => self.malformed(
                            span,
                            format!("`{head}` takes one pattern"),
                            format!("write [{head} x] or [{head} _]"),
                        ),
                    };
                }
                self.record(head, items[0].span).map_or(Pattern::Wildcard, |tag| {
                    if self.objects.contains_key(&tag) {
                        self.malformed::<()>(span, format!("`{head}` is an object, and cannot be matched on"), "use one of its observations, or make it data with `semt rewrite transpose`");
                    }
                    self.check_fields(tag, parts.len(), span);
                    Pattern::Record(tag, parts.into())
                })
            }
            Kind::Keyword(_) | Kind::Integer(_) | Kind::String(_) | Kind::Boolean(_) => {
                self.literal(datum).map_or_else(
                    || self.malformed(span, "expected a pattern", SHAPES),
                    Pattern::Literal,
                )
            }
        }
    }

    pub(super) fn literal(&mut self, datum: &Datum) -> Option<Literal> {
        match datum.kind {
            Kind::Integer(value) => Some(self.symbols.intern_integer(value.value())),
            Kind::String(value) => Some(Literal::String(self.symbols.strings.intern(value))),
            Kind::Boolean(value) => Some(Literal::Boolean(value)),
            Kind::Symbol(_) | Kind::Keyword(_) | Kind::List(_) => None,
        }
    }
}
