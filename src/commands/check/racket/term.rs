//! An input of a module: a call, in which one argument is a term that can be taken apart.

use std::ops::Range;
use std::rc::Rc;

use super::grammar::ShapeId;
use crate::front::racket::ast::{Ast, Atom, Declarations, Tree};
use crate::support::deep;
use crate::syntax::{NodeId, Shape, write_symbol};

/// The nodes of a term are in prefix order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Atom(Atom),
    Pair,
    Record(String, usize),
    /// Any other expression.
    Code(String),
}

/// A call with a hole for the term.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    /// The function, and then the other arguments.
    pub words: Vec<String>,
    pub hole: usize,
    /// How many arguments the hole stands for. If they are several, the term is a list of them.
    pub width: usize,
    /// The terms that it takes, if that is known.
    pub shape: Option<ShapeId>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Input {
    pub(super) entry: Rc<Entry>,
    pub(super) term: Vec<Node>,
}

impl Entry {
    /// The call as a report shows it.
    pub fn outline(&self) -> String {
        self.with(&vec!["TERM"; self.width].join(" "))
    }

    fn with(&self, term: &str) -> String {
        let (before, after) = self.words.split_at(self.hole);
        format!("({})", [before, &[term.into()], after].concat().join(" ").trim_end())
    }
}

impl Input {
    pub fn write(&self) -> String {
        let starts = match self.entry.width {
            _ if self.term.is_empty() => vec![],
            1 => vec![0],
            _ => items(&self.term, 0).0,
        };
        let arguments: Vec<String> = starts.into_iter().map(|at| code(&self.term, at)).collect();
        self.entry.with(&arguments.join(" "))
    }
}

impl Node {
    pub fn arity(&self) -> usize {
        match self {
            Node::Atom(_) | Node::Code(_) => 0,
            Node::Pair => 2,
            Node::Record(_, count) => *count,
        }
    }
}

/// The nodes of the part that starts at `at`.
pub(super) fn part(term: &[Node], at: usize) -> Range<usize> {
    let (mut end, mut missing) = (at, 1);
    while missing > 0 {
        missing = missing + term[end].arity() - 1;
        end += 1;
    }
    at..end
}

/// Where each of the parts of that one starts.
pub(super) fn children(term: &[Node], at: usize) -> Vec<usize> {
    let mut starts = Vec::from_iter((term[at].arity() > 0).then_some(at + 1));
    while let Some(&last) = starts.last().filter(|_| starts.len() < term[at].arity()) {
        starts.push(part(term, last).end);
    }
    starts
}

/// The items of a list, and what it ends in unless that is the empty list.
fn items(term: &[Node], mut at: usize) -> (Vec<usize>, Option<usize>) {
    let mut items = vec![];
    while term[at] == Node::Pair {
        items.push(at + 1);
        at = part(term, at + 1).end;
    }
    (items, (term[at] != Node::Atom(Atom::Null)).then_some(at))
}

/// An expression for a part.
fn code(term: &[Node], at: usize) -> String {
    let all = |parts: Vec<usize>| {
        parts.into_iter().map(|part| format!(" {}", deep(|| code(term, part)))).collect::<String>()
    };
    let is_datum =
        term[part(term, at)].iter().all(|node| matches!(node, Node::Atom(_) | Node::Pair));
    match &term[at] {
        Node::Atom(Atom::Literal(text)) | Node::Code(text) => text.clone(),
        Node::Record(constructor, _) => {
            format!("({}{})", write_symbol(constructor), all(children(term, at)))
        }
        Node::Atom(_) | Node::Pair if is_datum => format!("'{}", datum(term, at)),
        Node::Atom(_) | Node::Pair => match items(term, at) {
            (items, None) => format!("(list{})", all(items)),
            (_, Some(_)) => format!("(cons{})", all(children(term, at))),
        },
    }
}

fn datum(term: &[Node], at: usize) -> String {
    match &term[at] {
        Node::Atom(Atom::Symbol(name)) => write_symbol(name).into(),
        Node::Atom(Atom::Literal(text)) | Node::Code(text) | Node::Record(text, _) => text.clone(),
        Node::Atom(Atom::Null) | Node::Pair => {
            let (items, tail) = items(term, at);
            let mut words: Vec<String> =
                items.into_iter().map(|item| deep(|| datum(term, item))).collect();
            words.extend(tail.map(|tail| format!(". {}", datum(term, tail))));
            format!("({})", words.join(" "))
        }
    }
}

/// Appends the term that an expression spells.
pub(super) fn read(ast: &Ast, declarations: &Declarations, node: NodeId, out: &mut Vec<Node>) {
    let (nodes, start) = (&ast.nodes, out.len());
    let (head, operands) =
        (nodes.head(node), nodes.proper(node).and_then(|items| items.get(1..)).unwrap_or_default());
    let is_constructor = declarations
        .records
        .values()
        .any(|record| record.constructor == head && record.fields.len() == operands.len());
    let datum = match (head, operands) {
        ("quote", &[datum]) => Some(datum),
        _ => matches!(nodes[node].shape, Shape::Literal).then_some(node),
    };
    if is_constructor || head == "list" {
        out.extend(is_constructor.then(|| Node::Record(head.into(), operands.len())));
        for &operand in operands {
            out.extend((!is_constructor).then_some(Node::Pair));
            deep(|| read(ast, declarations, operand, out));
        }
        out.extend((!is_constructor).then_some(Node::Atom(Atom::Null)));
    } else if !datum.is_some_and(|datum| flatten(&ast.quoted(datum, None), out)) {
        let mut text = String::new();
        ast.write(node, &[], &mut text);
        out.truncate(start);
        out.push(Node::Code(text));
    }
}

/// False if it holds more than atoms and pairs.
fn flatten(mut tree: &Tree, out: &mut Vec<Node>) -> bool {
    while let Tree::Pair(parts) = tree {
        out.push(Node::Pair);
        if !deep(|| flatten(&parts[0], out)) {
            return false;
        }
        tree = &parts[1];
    }
    let Tree::Atom(atom) = tree else { return false };
    out.push(Node::Atom(atom.clone()));
    true
}
