//! Whether two patterns or tests may hold of one value. In doubt they may, which costs a rule
//! only a side condition.

use super::Module;
use crate::front::racket::ast::{Clause, ExprId, Tree, kind_of};
use crate::support::camel;
use crate::syntax::NodeId;

impl Module<'_> {
    /// What a clause asks of each subject. A guard such as `(number? n)` counts as a pattern.
    pub(super) fn demands(&self, keyword: &str, clause: &Clause) -> Vec<Tree> {
        let mut trees = self.ast.trees(keyword, clause);
        if let Some((subject, test)) = clause.guard.and_then(|guard| self.as_pattern(guard)) {
            let tested = self.ast.variable(subject);
            if let Some(tree) = trees
                .iter_mut()
                .find(|tree| matches!(tree, Tree::Bind(var) if Some(*var) == tested))
            {
                *tree = test;
            }
        }
        trees
    }

    /// `(number? e)` or `(eq? e 'word)`, as `e` and a pattern.
    fn as_pattern(&self, test: ExprId) -> Option<(ExprId, Tree)> {
        let (ast, call) = (self.ast, self.ast.call(test)?);
        match (ast.library(call.operator)?, &call.operands[..]) {
            (name, &[(_, subject)]) if kind_of(name).is_some() => {
                Some((subject, Tree::Test(ast.exprs[call.operator].node)))
            }
            ("eq?" | "eqv?" | "equal?" | "symbol=?", &[(_, left), (_, right)]) => {
                let quoted = |id: ExprId| match ast.nodes.items(ast.exprs[id].node) {
                    &[quote, datum] if ast.nodes.word(quote) == "quote" => {
                        Some(ast.quoted(datum, None))
                    }
                    _ => None,
                };
                quoted(right).map(|tree| (left, tree)).or_else(|| Some((right, quoted(left)?)))
            }
            _ => None,
        }
    }

    /// `Number` for `(number? e)`.
    pub(super) fn label_of_kind(&self, test: ExprId) -> Option<String> {
        Some(camel(kind_of(self.ast.library(self.ast.call(test)?.operator)?)?))
    }

    /// Whether `other` must fail where `test` holds.
    pub(super) fn excludes(&self, test: ExprId, other: ExprId) -> bool {
        let (Some((this, tree)), Some((that, other))) =
            (self.as_pattern(test), self.as_pattern(other))
        else {
            return false;
        };
        let text = |id: ExprId| self.ast.nodes.text(self.ast.exprs[id].node);
        text(this) == text(that)
            && !self.ast.has_effect(this, &self.effectful)
            && !self.overlaps(&tree, &other)
    }

    pub(super) fn overlaps(&self, this: &Tree, that: &Tree) -> bool {
        use Tree::{And, Atom, Or, Pair, Record, Repeat};
        match (this, that) {
            (And(all), other) | (other, And(all)) => {
                all.iter().all(|part| self.overlaps(part, other))
            }
            (Or(any), other) | (other, Or(any)) => {
                any.iter().any(|part| self.overlaps(part, other))
            }
            (Atom(this), Atom(that)) if this.kind() != "number?" => this == that,
            (Pair(these), Pair(those)) => {
                self.overlaps(&these[0], &those[0]) && self.overlaps(&these[1], &those[1])
            }
            (Repeat(_), Repeat(_)) => true,
            (list @ Repeat(parts), other) | (other, list @ Repeat(parts)) => {
                self.overlaps(&parts[1], other)
                    || self.overlaps(&Pair(Box::new([parts[0].clone(), list.clone()])), other)
            }
            (Record(name, these), Record(same, those)) if name == same => {
                these.iter().zip(those).all(|(this, that)| self.overlaps(this, that))
            }
            // A number has many spellings.
            (Atom(this), Atom(that))
                if let (Some(this), Some(that)) = (this.integer(), that.integer()) =>
            {
                this == that
            }
            _ => match (self.kind(this), self.kind(that)) {
                (Some(this), Some(that)) => self.is_a(this, that) || self.is_a(that, this),
                _ => true,
            },
        }
    }

    /// The name of a record, or a kind of Racket's.
    fn kind<'t>(&'t self, tree: &'t Tree) -> Option<&'t str> {
        match tree {
            Tree::Atom(atom) => Some(atom.kind()).filter(|kind| !kind.is_empty()),
            Tree::Pair(_) => Some("pair?"),
            Tree::Record(name, _) => self.declarations.records.contains_key(name).then_some(name),
            Tree::Test(test) => self.tested_kind(*test),
            Tree::Any
            | Tree::Bind(_)
            | Tree::Repeat(_)
            | Tree::And(_)
            | Tree::Or(_)
            | Tree::Other => None,
        }
    }

    fn tested_kind(&self, test: NodeId) -> Option<&str> {
        if self.exprs.get(&test).is_some_and(|&id| self.ast.library(id).is_none()) {
            return None;
        }
        let word = self.ast.nodes.word(test);
        kind_of(word)
            .or(word.strip_suffix('?').filter(|&name| self.declarations.records.contains_key(name)))
    }

    fn is_a(&self, kind: &str, ancestor: &str) -> bool {
        let records = &self.declarations.records;
        let parents =
            std::iter::successors(Some(kind), |&name| records.get(name)?.parent.as_deref());
        parents.take(records.len() + 1).any(|name| name == ancestor)
    }
}
