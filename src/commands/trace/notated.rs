//! Values as the terms of a figure, for a file that declares notation.

use super::graph::{Kind, Rooted};
use super::text::{Shown, depth_within, fit};
use crate::figure::{Figure, Head, Holds, Term, library};
use crate::support::deep;

/// A list is shown up to so many items.
const LONGEST_LIST: usize = 100;

/// A value whose parts can be looked at.
pub(super) trait Value: Copy {
    fn view(self) -> (Kind, String, Vec<Self>);

    /// Its number on a page.
    fn node(self) -> Option<usize> {
        None
    }
}

impl Value for Rooted<'_> {
    fn view(self) -> (Kind, String, Vec<Self>) {
        let node = &self.1[self.0];
        (
            node.kind,
            node.text.clone(),
            node.parts.iter().map(|&part| Rooted(part, self.1)).collect(),
        )
    }

    fn node(self) -> Option<usize> {
        Some(self.0)
    }
}

/// A value at a parameter or in a field. Where that holds syntax, lists are S-expressions, and
/// names have no quotes.
#[derive(Clone, Copy)]
pub(super) struct Notated<'f, V> {
    pub value: V,
    pub holds: Holds,
    pub figure: &'f Figure,
}

fn cut() -> Term {
    Head::Word("…".into()).alone()
}

impl<'f, V: Value> Notated<'f, V> {
    /// As the nth argument of a mode, or field of a record.
    pub fn at(value: V, owner: &str, i: usize, figure: &'f Figure) -> Self {
        Notated {
            value,
            holds: figure.syntax.get(&(owner.into(), i)).copied().unwrap_or_default(),
            figure,
        }
    }

    pub fn result(value: V, figure: &'f Figure) -> Self {
        Notated { value, holds: figure.result, figure }
    }

    /// With `…` for what lies deeper, and for all parts once the `budget` is spent. For a page,
    /// `seen` gets each part that is a node of its own.
    pub fn term(self, depth: usize, budget: &mut usize, seen: &mut Option<Vec<Self>>) -> Term {
        let (kind, text, values) = self.value.view();
        if kind == Kind::Literal {
            return self.literal(text);
        }
        let is_plain = |value: &V| value.view().0 == Kind::Literal;
        // The `(x)` of `(λ (x) t)` is part of its form.
        let is_leaf = values.is_empty() || kind == Kind::Pair && values.iter().all(is_plain);
        if *budget == 0 || depth == 0 && !is_leaf {
            return cut();
        }
        *budget -= 1;
        let mut part = |part: Self| {
            let term = deep(|| part.term(depth.saturating_sub(1), budget, seen));
            let (Some(node), Some(seen)) =
                (part.value.node().filter(|_| !is_plain(&part.value)), &mut *seen)
            else {
                return term;
            };
            seen.push(part);
            Head::Node(node).with(vec![term])
        };
        match kind {
            Kind::Function if values.is_empty() => Head::Global(text).alone(),
            Kind::Literal | Kind::Record | Kind::Frame | Kind::Function => {
                let fields = values.iter().enumerate();
                let fields = fields
                    .map(|(i, &value)| part(Self::at(value, &text, i, self.figure)))
                    .collect();
                if kind == Kind::Function { Head::Call(text) } else { Head::Record(text) }
                    .with(fields)
            }
            Kind::Table => {
                let mut table =
                    if values.len() > 2 * LONGEST_LIST { cut() } else { library("hash", vec![]) };
                for entry in values.chunks_exact(2).take(LONGEST_LIST) {
                    let (key, value) =
                        (self.inner(entry[0], Holds::Syntax), self.inner(entry[1], Holds::Other));
                    table = library("hash-set", vec![table, part(key), part(value)]);
                }
                table
            }
            Kind::Pair => self.list(values[0], values[1], part),
        }
    }

    fn inner(self, value: V, holds: Holds) -> Self {
        Notated { value, holds, ..self }
    }

    fn list(self, first: V, mut rest: V, mut part: impl FnMut(Self) -> Term) -> Term {
        let is_form = first
            .view()
            .1
            .strip_prefix('\'')
            .is_some_and(|word| self.figure.printer.is_keyword(word));
        let is_syntax = self.holds == Holds::Syntax || self.holds == Holds::Other && is_form;
        let holds =
            if is_syntax || self.holds == Holds::SyntaxList { Holds::Syntax } else { Holds::Other };
        let mut items = vec![part(self.inner(first, holds))];
        while let (Kind::Pair, _, pair) = rest.view()
            && items.len() < LONGEST_LIST
        {
            items.push(part(self.inner(pair[0], holds)));
            rest = pair[1];
        }
        let tail = (rest.view().1 != "'()").then(|| part(self.inner(rest, self.holds)));
        match tail {
            _ if is_syntax => Head::Datum.with(
                items.into_iter().chain(tail.map(|tail| Head::Repeat.with(vec![tail]))).collect(),
            ),
            Some(tail) => {
                items.into_iter().rfold(tail, |rest, item| library("cons", vec![item, rest]))
            }
            None => library("list", items),
        }
    }

    fn literal(self, text: String) -> Term {
        let is_name = |name: &&str| {
            name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric)
        };
        let string = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        match (text.strip_prefix('\''), string.filter(is_name)) {
            (Some("()"), _) => library("null", vec![]),
            (Some(name), _) | (_, Some(name)) if self.holds == Holds::Syntax => {
                Head::Word(name.into()).alone()
            }
            (Some(name), _) => Head::Symbol(name.into()).alone(),
            _ if text == "#t" || text == "#f" => Head::Boolean(text == "#t").alone(),
            _ if text.parse::<i64>().is_ok() => Head::Number(text).alone(),
            _ => Head::Word(text).alone(),
        }
    }
}

impl<V: Value> Shown for Notated<'_, V> {
    fn is_literal(&self) -> bool {
        self.value.view().0 == Kind::Literal
    }

    fn write(&self, depth: usize, most: usize, text: &mut String) {
        *text +=
            &self.figure.printer.operand(&self.term(depth, &mut { most }, &mut None)).to_string();
    }

    fn configuration(mode: &str, arguments: &[Self], widths: &[usize]) -> String {
        let Some(first) = arguments.first() else { return format!("{mode}⟨⟩") };
        let part = |(value, &width): (&Self, &usize)| match depth_within(value, width) {
            Some(depth) => value.term(depth, &mut (4 * width), &mut None),
            None => Head::Word(fit(value, width)).alone(),
        };
        let parts = arguments.iter().zip(widths).map(part).collect();
        first.figure.printer.formula(&Head::Mode(mode.into()).with(parts)).to_string()
    }
}
