//! What a written pattern asks of a value, as far as its text shows.

use super::{Ast, BinderId, Clause, Pattern};
use crate::support::deep;
use crate::syntax::{NodeId, Shape};

#[derive(Clone)]
pub(crate) enum Tree {
    Any,
    Bind(BinderId),
    Atom(Atom),
    Pair(Box<[Tree; 2]>),
    /// Any number of the first, and then the second.
    Repeat(Box<[Tree; 2]>),
    Record(String, Vec<Tree>),
    /// The expression after a `?`.
    Test(NodeId),
    And(Vec<Tree>),
    Or(Vec<Tree>),
    /// Any other pattern that may fail.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    Null,
    Symbol(String),
    /// As it is written.
    Literal(String),
}

impl Tree {
    /// The variable that is all of it.
    pub fn variable(&self) -> Option<BinderId> {
        if let Tree::Bind(binder) = *self { Some(binder) } else { None }
    }

    pub fn is_irrefutable(&self) -> bool {
        matches!(self, Tree::Any | Tree::Bind(_))
    }

    /// The name of the record that it takes apart.
    pub fn record(&self) -> Option<&str> {
        if let Tree::Record(name, _) = self { Some(name) } else { None }
    }
}

impl Atom {
    pub fn integer(&self) -> Option<i64> {
        if let Atom::Literal(text) = self { text.parse().ok() } else { None }
    }

    /// The predicate for its kind.
    pub fn kind(&self) -> &'static str {
        match self {
            Atom::Null => "null?",
            Atom::Symbol(_) => "symbol?",
            Atom::Literal(text) if text.starts_with('"') => "string?",
            Atom::Literal(text) if text.starts_with("#\\") => "char?",
            Atom::Literal(text) if matches!(&**text, "#t" | "#f") => "boolean?",
            Atom::Literal(text) if text.starts_with('#') => "",
            Atom::Literal(_) => "number?",
        }
    }
}

pub(crate) fn is_ellipsis(word: &str) -> bool {
    let count = word.strip_prefix("..").or_else(|| word.strip_prefix("__"));
    matches!(word, "..." | "___") || count.is_some_and(|count| count.parse::<usize>().is_ok())
}

impl Ast {
    /// What the heading of a clause asks of each subject.
    pub fn trees(&self, keyword: &str, clause: &Clause) -> Vec<Tree> {
        let (nodes, pattern) = (&self.nodes, &clause.pattern);
        let all = |list: NodeId| nodes.items(list).iter().map(|&item| self.tree(item, pattern));
        match (keyword, &pattern.nodes[..]) {
            ("match", [first, ..]) => vec![self.tree(*first, pattern)],
            ("match*", [first, ..]) => all(*first).collect(),
            (_, &[variant, fields]) => {
                vec![Tree::Record(nodes.word(variant).into(), all(fields).collect())]
            }
            ("case", &[data]) if nodes.list(data).is_some() => {
                vec![Tree::Or(
                    nodes.items(data).iter().map(|&datum| self.quoted(datum, None)).collect(),
                )]
            }
            _ => vec![Tree::Any],
        }
    }

    pub fn tree(&self, node: NodeId, pattern: &Pattern) -> Tree {
        let (nodes, node) = (&self.nodes, self.nodes.current(node));
        if let Some(occurrence) = pattern.occurrences.iter().find(|occurrence| occurrence.0 == node)
        {
            let is_first = self.binders[occurrence.1].node == node;
            return if is_first { Tree::Bind(occurrence.1) } else { Tree::Other };
        }
        let part = |node: NodeId| deep(|| self.tree(node, pattern));
        let parts = |nodes: &[NodeId]| nodes.iter().copied().map(part).collect::<Vec<_>>();
        match (nodes.head(node), nodes.items(node).get(1..).unwrap_or_default()) {
            _ if nodes.word(node) == "_" => Tree::Any,
            _ if matches!(nodes[node].shape, Shape::Literal) => self.quoted(node, None),
            (name, fields)
                if nodes.items(node).first().is_some_and(|head| pattern.records.contains(head)) =>
            {
                Tree::Record(name.into(), parts(fields))
            }
            ("quote", &[datum]) => self.quoted(datum, None),
            ("quasiquote", &[datum]) => self.quoted(datum, Some(pattern)),
            ("list", items) => self.sequence(items, Tree::Atom(Atom::Null), &part),
            ("list*" | "list-rest" | "cons", [items @ .., tail]) => {
                self.sequence(items, part(*tail), &part)
            }
            ("and", all) => Tree::And(parts(all)),
            ("or", all) => Tree::Or(parts(all)),
            ("?", [test, rest @ ..]) => Tree::And([vec![Tree::Test(*test)], parts(rest)].concat()),
            ("struct", &[name, fields]) => {
                Tree::Record(nodes.word(name).into(), parts(nodes.items(fields)))
            }
            _ => Tree::Other,
        }
    }

    /// A datum. Inside a `quasi` pattern, an unquote goes back to patterns.
    pub fn quoted(&self, node: NodeId, quasi: Option<&Pattern>) -> Tree {
        let nodes = &self.nodes;
        match nodes[node].shape {
            Shape::Symbol(_) => Tree::Atom(Atom::Symbol(nodes.word(node).into())),
            Shape::Literal => Tree::Atom(Atom::Literal(match nodes.text(node) {
                "#true" => "#t".into(),
                "#false" => "#f".into(),
                text => text.into(),
            })),
            Shape::Keyword(_) | Shape::Prefixed(_) => Tree::Other,
            Shape::List(_) => {
                let part = |node: NodeId| deep(|| self.quoted(node, quasi));
                let (items, tail) = match (nodes.split(node), quasi) {
                    (([items @ .., comma, inner], None), Some(pattern))
                        if nodes.word(*comma) == "unquote" =>
                    {
                        (items, self.tree(*inner, pattern))
                    }
                    (([items @ .., last], None), Some(pattern))
                        if nodes.head(*last) == "unquote-splicing" =>
                    {
                        (
                            items,
                            nodes
                                .items(*last)
                                .get(1)
                                .map_or(Tree::Other, |&inner| self.tree(inner, pattern)),
                        )
                    }
                    (([items @ .., _], _), Some(_))
                        if items.iter().any(|&item| nodes.head(item) == "unquote-splicing") =>
                    {
                        return Tree::Other;
                    }
                    ((items, tail), _) => (items, tail.map_or(Tree::Atom(Atom::Null), part)),
                };
                match quasi {
                    Some(_) => self.sequence(items, tail, &part),
                    None => items
                        .iter()
                        .rfold(tail, |rest, &item| Tree::Pair(Box::new([part(item), rest]))),
                }
            }
        }
    }

    fn sequence(&self, items: &[NodeId], tail: Tree, part: &dyn Fn(NodeId) -> Tree) -> Tree {
        let (mut tree, mut repeats) = (tail, false);
        for &item in items.iter().rev() {
            if is_ellipsis(self.nodes.word(item)) {
                repeats = true;
                continue;
            }
            let both = Box::new([part(item), tree]);
            tree = if std::mem::take(&mut repeats) { Tree::Repeat(both) } else { Tree::Pair(both) };
        }
        tree
    }
}

/// The kind that a predicate of Racket's tests for. No value has two kinds.
pub(crate) fn kind_of(predicate: &str) -> Option<&'static str> {
    Some(match predicate {
        "number?"
        | "integer?"
        | "real?"
        | "rational?"
        | "natural?"
        | "exact-integer?"
        | "exact-nonnegative-integer?"
        | "exact-positive-integer?"
        | "fixnum?" => "number?",
        "null?" | "empty?" => "null?",
        "pair?" | "cons?" => "pair?",
        _ => ["symbol?", "string?", "boolean?", "char?"]
            .into_iter()
            .find(|&kind| kind == predicate)?,
    })
}
