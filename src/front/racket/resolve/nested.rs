//! The forms that decide themselves when their parts run, and those that are not understood.

use super::Resolver;
use super::scope::Meaning;
use crate::front::racket::ast::{ExprId, Kind, LambdaKind};
use crate::front::racket::library::has;
use crate::support::Id;
use crate::syntax::NodeId;

impl Resolver<'_> {
    pub(super) fn nested(
        &mut self,
        node: NodeId,
        is_known: bool,
        parts: impl FnOnce(&mut Self) -> Vec<ExprId>,
    ) -> Kind {
        let scope = self.new_lambda(node, LambdaKind::Scope);
        let parts = self.inside(scope, |this| {
            this.is_frozen |= !is_known;
            parts(this)
        });
        Kind::Nested { scope, parts, is_known }
    }

    /// A form of which any part may be an expression.
    pub(super) fn unknown(&mut self, node: NodeId) -> Kind {
        let parts = self.ast.nodes.items(node).get(1..).unwrap_or_default().to_vec();
        if let ("set!-values", Some(&targets)) = (self.ast.nodes.head(node), parts.first()) {
            self.assign_all(targets);
        }
        self.nested(node, false, |this| this.exprs(&parts))
    }

    /// A use of a macro that has no rules. It may do whatever its definition mentions.
    pub(super) fn procedural(&mut self, node: NodeId, definition: NodeId) -> Kind {
        let mut words = vec![];
        self.ast.nodes.for_each_symbol(definition, |word, _| words.push(word));
        if words.iter().any(|&word| self.ast.nodes.word(word).starts_with("set!")) {
            self.assign_all(node);
        }
        let is_unhygienic = words.iter().any(|&word| {
            matches!(
                self.ast.nodes.word(word),
                "datum->syntax" | "format-id" | "define-macro" | "defmacro"
            )
        });
        let mut parts = self.ast.nodes.items(node).get(1..).unwrap_or_default().to_vec();
        for word in words {
            if let Some(Meaning::Variable(binder)) = self.meaning(word)
                && self.ast.binders[binder].is_global
            {
                parts.push(word);
            }
        }
        let kind = self.nested(node, false, |this| this.exprs(&parts));
        self.ast.unhygienic.extend(is_unhygienic.then(|| ExprId::new(self.ast.exprs.len())));
        kind
    }

    fn assign_all(&mut self, node: NodeId) {
        let mut words = vec![];
        self.ast.nodes.for_each_symbol(node, |word, _| words.push(word));
        for word in words {
            if let Some(Meaning::Variable(binder)) = self.meaning(word)
                && self.ast.binders[binder].lambda.is_none()
            {
                self.ast.binders[binder].is_assigned = true;
            }
        }
    }

    /// `trace` wraps the functions that it names.
    pub(super) fn traced(&mut self, node: NodeId, names: &[NodeId]) -> Option<Kind> {
        if !self.form_rows.iter().any(|row| has(row, "untrace")) {
            return None;
        }
        for &name in names {
            if let Some(Meaning::Variable(binder)) = self.meaning(name) {
                self.ast.traced.push((node, binder));
            }
        }
        Some(self.unknown(node))
    }
}
