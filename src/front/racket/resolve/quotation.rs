//! The holes of a quasiquotation, in an expression or in a pattern.

use super::Resolver;
use super::scope::Meaning;
use crate::front::racket::ast::{ExprId, is_ellipsis};
use crate::support::deep;
use crate::syntax::{NodeId, Shape};

impl Resolver<'_> {
    /// Whether each hole of a quasiquotation is filled once, in its order. In `#3(,x)` it is not.
    pub(super) fn is_built_in_order(&self, datum: NodeId) -> bool {
        let nodes = &self.ast.nodes;
        let mut is_plain = true;
        nodes.for_each_node(datum, |part| {
            let prefix = nodes
                .text(part)
                .split(['(', '[', '{', ','])
                .next()
                .filter(|_| matches!(nodes[part].shape, Shape::Prefixed(_)));
            is_plain &= prefix
                .is_none_or(|prefix| matches!(prefix, "#" | "#s") || prefix.starts_with("#&"));
        });
        is_plain
    }

    pub(super) fn holes(&mut self, datum: NodeId) -> Vec<ExprId> {
        let mut parts = vec![];
        self.for_each_unquoted(datum, 1, &mut |this, part, _| parts.push(this.expr(part)));
        parts
    }

    /// Visits what a quasiquotation evaluates or matches, and says whether that repeats.
    pub(super) fn for_each_unquoted(
        &mut self,
        datum: NodeId,
        depth: usize,
        visit: &mut dyn FnMut(&mut Self, NodeId, bool),
    ) {
        if let Shape::Prefixed(inner) = self.ast.nodes[datum].shape {
            return self.for_each_unquoted(inner, depth, visit);
        }
        let items = self.ast.nodes.items(datum).to_vec();
        for (i, &item) in items.iter().enumerate() {
            // `(a unquote b)` is `(a . ,b)`.
            let meaning = self.meaning_quietly(item).filter(|_| i + 2 == items.len());
            let word = meaning.and_then(Meaning::standard).unwrap_or_default();
            match word {
                "unquote" | "unquote-splicing" if depth == 1 => {
                    return visit(self, items[i + 1], false);
                }
                "unquote" | "unquote-splicing" => {
                    return self.for_each_unquoted(items[i + 1], depth - 1, visit);
                }
                "quasiquote" => return self.for_each_unquoted(items[i + 1], depth + 1, visit),
                _ => {}
            }
            let repeats =
                items.get(i + 1).is_some_and(|&next| is_ellipsis(self.ast.nodes.word(next)));
            let mut inner =
                |this: &mut Self, part, inner: bool| visit(this, part, inner || repeats);
            deep(|| self.for_each_unquoted(item, depth, &mut inner));
        }
    }
}
