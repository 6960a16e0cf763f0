//! Values as the terms of a figure, for a file that declares notation.

use super::graph::{Kind, Rooted};
use super::text::{Fitted, Shown};
use crate::figure::{Figure, Head, Holds, Term, library};
use crate::support::deep;

/// A list is shown up to so many items.
const LONGEST_LIST: usize = 100;
/// Terms are dropped by recursion, and a line may be as wide as the user likes.
const DEEPEST: usize = 200;

/// A value whose parts can be looked at.
pub(super) trait Value: Copy {
    fn view(self) -> (Kind, String, Vec<Self>);

    /// Its number in a graph, which may have cycles.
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

/// The state of turning one value into a term.
pub(super) struct Walk<T> {
    /// How many more parts it may have.
    budget: usize,
    /// The nodes that the current one is inside.
    open: Vec<usize>,
    /// For a page: each part that is drawn as a node of its own.
    pub nodes: Option<Vec<T>>,
}

impl<T> Walk<T> {
    pub fn new(budget: usize, is_page: bool) -> Self {
        Walk { budget, open: vec![], nodes: is_page.then(Vec::new) }
    }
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

    /// With `…` for what lies deeper or beyond the budget, and `↺` for a value inside itself.
    pub fn term(self, depth: usize, walk: &mut Walk<Self>) -> Term {
        let (kind, text, values) = self.value.view();
        walk.budget = walk.budget.saturating_sub(1);
        // The `(x)` of `(λ (x) t)` is part of its form.
        let is_plain = |value: &V| value.view().0 == Kind::Literal;
        let is_leaf = || values.is_empty() || kind == Kind::Pair && values.iter().all(is_plain);
        if kind == Kind::Literal {
            return self.literal(text);
        } else if self.value.node().is_some_and(|node| walk.open.contains(&node)) {
            return Head::Word("↺".into()).alone();
        } else if walk.budget == 0 || depth == 0 && !is_leaf() {
            return cut();
        }
        let outside = walk.open.len();
        walk.open.extend(self.value.node());
        let term = self.compound(kind, text, &values, |part| {
            let term = deep(|| part.term(depth.min(DEEPEST).saturating_sub(1), walk));
            match (&mut walk.nodes, part.value.node()) {
                (Some(nodes), Some(node)) if !is_plain(&part.value) => {
                    nodes.push(part);
                    Head::Node(node).with(vec![term])
                }
                _ => term,
            }
        });
        walk.open.truncate(outside);
        term
    }

    fn compound(
        self,
        kind: Kind,
        text: String,
        values: &[V],
        mut part: impl FnMut(Self) -> Term,
    ) -> Term {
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
        let mut walk = Walk::new(most / 2, false);
        let term = self.term(depth, &mut walk);
        // So many parts are too wide in any notation.
        if walk.budget == 0 && !self.is_literal() {
            return *text += &"…".repeat(most + 1);
        }
        *text += &self.figure.printer.operand(&term).to_string();
    }

    fn configuration(mode: &str, arguments: &[Self], parts: &[Fitted]) -> String {
        let Some(first) = arguments.first() else { return format!("{mode}⟨⟩") };
        let part = |(value, part): (&Self, &Fitted)| match part.depth {
            Some(depth) => value.term(depth, &mut Walk::new(usize::MAX, false)),
            None => Head::Word(part.text.clone()).alone(),
        };
        let parts = arguments.iter().zip(parts).map(part).collect();
        first.figure.printer.formula(&Head::Mode(mode.into()).with(parts)).to_string()
    }
}
