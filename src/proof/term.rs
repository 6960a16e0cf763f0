//! Values with unknown parts.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use super::program::{ExprId, Head};
use crate::support::deep;

/// The two programs of a step: the one before, and the one after.
pub(crate) const LEFT: usize = 0;
pub(crate) const RIGHT: usize = 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    /// It has a value in each of the two programs.
    Hole(usize),
    Node(Rc<Node>),
}

#[derive(Debug)]
pub(crate) struct Node {
    pub head: Head,
    pub fields: Vec<Term>,
    /// No part of its identity.
    pub made_at: Option<ExprId>,
}

impl PartialEq for Node {
    fn eq(&self, other: &Node) -> bool {
        self.head == other.head && deep(|| self.fields == other.fields)
    }
}

impl Eq for Node {}

impl Hash for Node {
    fn hash<H: Hasher>(&self, state: &mut H) {
        deep(|| (self.head, &self.fields).hash(state));
    }
}

impl From<Head> for Term {
    fn from(head: Head) -> Term {
        Term::new(head, vec![])
    }
}

impl Term {
    pub fn new(head: Head, fields: Vec<Term>) -> Term {
        Term::Node(Rc::new(Node { head, fields, made_at: None }))
    }

    fn node(&self) -> Option<&Node> {
        if let Term::Node(node) = self { Some(node) } else { None }
    }

    pub fn hole(&self) -> Option<usize> {
        if let Term::Hole(hole) = self { Some(*hole) } else { None }
    }

    pub fn head(&self) -> Option<Head> {
        Some(self.node()?.head)
    }

    pub fn fields(&self) -> &[Term] {
        self.node().map_or(&[], |node| &node.fields)
    }

    pub fn made_at(&self) -> Option<ExprId> {
        self.node()?.made_at
    }

    pub fn is_constant(&self) -> bool {
        self.node().is_some_and(|node| node.fields.is_empty())
    }

    pub fn depth(&self) -> usize {
        1 + deep(|| self.fields().iter().map(Term::depth).max().unwrap_or(0))
    }

    pub fn contains(&self, part: &Term) -> bool {
        self == part || self.fields().iter().any(|field| deep(|| field.contains(part)))
    }

    /// Puts `fill(i)` in the place of each hole i.
    pub fn replace(&self, fill: &impl Fn(usize) -> Term) -> Term {
        match self {
            Term::Hole(hole) => fill(*hole),
            Term::Node(node) if node.fields.is_empty() => self.clone(),
            Term::Node(node) => {
                let fields = deep(|| node.fields.iter().map(|field| field.replace(fill)).collect());
                Term::Node(Rc::new(Node { fields, ..**node }))
            }
        }
    }

    /// Coq numbers the `count` holes of a goal from the newest, and the search from the oldest.
    pub fn reversed(&self, count: usize) -> Term {
        self.replace(&|hole| Term::Hole(count - 1 - hole))
    }
}
