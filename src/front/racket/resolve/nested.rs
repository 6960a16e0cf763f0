//! The forms that decide themselves when their parts run, and those that are not understood.
//!
//! Of the latter the worst is assumed. In `(log-step x (f y))`, with no known `log-step`, the
//! call may run at any time or never, and `x` and `y` may be quoted or assigned.

use rustc_hash::FxHashSet;

use super::Resolver;
use super::scope::Meaning;
use crate::front::racket::ast::{BinderId, ExprId, Kind, LambdaKind, Nesting};
use crate::front::racket::library::Sort;
use crate::support::Id;
use crate::syntax::NodeId;

/// What a form that is not understood may do to the variables in it, besides using them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Threat {
    Quotes,
    /// It may also assign them, but is taken not to replace a top-level function.
    Assigns,
    AssignsFunctions,
}

/// The forms of the known libraries that assign the variables which they are given.
fn is_assignment(name: &str) -> bool {
    matches!(name, "set!" | "set!-values" | "fluid-let")
}

impl Resolver<'_> {
    pub(super) fn nested(
        &mut self,
        node: NodeId,
        nesting: Nesting,
        parts: impl FnOnce(&mut Self) -> Vec<ExprId>,
    ) -> Kind {
        let scope = self.new_lambda(node, LambdaKind::Scope);
        let parts = self.inside(scope, |this| {
            this.is_frozen |= nesting == Nesting::Opaque;
            parts(this)
        });
        Kind::Nested { scope, parts, nesting }
    }

    /// A form of which any part may be an expression.
    pub(super) fn unknown(&mut self, node: NodeId) -> Kind {
        let head = self.ast.nodes.items(node).first().copied();
        let is_round = self.ast.nodes.list(node).is_some_and(|list| list.bracket == b'(');
        let threat = match head.and_then(|head| self.meaning_quietly(head)) {
            Some(Meaning::Library(imported)) => match imported.name {
                Some(name) if is_assignment(name) => Threat::AssignsFunctions,
                Some(_) => Threat::Quotes,
                // A form that has been read has defined it, and none of those writes a `set!`.
                None if !self.macros_may_assign
                    && head.is_some_and(|head| self.is_defined_here(head)) =>
                {
                    Threat::Quotes
                }
                // Inside another such form, this is how `[x (f y)]` binds `x`.
                None if imported.sort == Sort::Unknown && self.opaque.is_some() && !is_round => {
                    Threat::Quotes
                }
                None if self.ast.nodes.head(node).ends_with('!') => Threat::AssignsFunctions,
                None => Threat::Assigns,
            },
            Some(Meaning::Macro(_) | Meaning::Expander(_)) => Threat::AssignsFunctions,
            Some(Meaning::Variable(_) | Meaning::Syntax(_) | Meaning::Member(_)) | None => {
                Threat::Quotes
            }
        };
        let operands = self.ast.nodes.items(node).get(1..).unwrap_or_default().to_vec();
        self.opaque_form(node, threat, |this| this.exprs(&operands))
    }

    /// A form that is printed as it is written. `parts` resolves what may be its expressions.
    pub(super) fn opaque_form(
        &mut self,
        node: NodeId,
        threat: Threat,
        parts: impl FnOnce(&mut Self) -> Vec<ExprId>,
    ) -> Kind {
        if self.runaway.is_some() {
            return Kind::Constant;
        }
        let outer = self.opaque.replace(node);
        let mut mentions = match (outer, threat) {
            (Some(_), Threat::Quotes) => vec![],
            _ => self.mentions(node),
        };
        let first = self.ast.exprs.len();
        let first_binder = self.ast.binders.len();
        let kind = self.nested(node, Nesting::Opaque, |this| {
            let mut parts = parts(this);
            if mentions.is_empty() {
                return parts;
            }
            let ast = &this.ast;
            let mut seen = FxHashSet::default();
            let mut inner = FxHashSet::default();
            inner.extend(
                (first_binder..ast.binders.len())
                    .map(|index| ast.binders[BinderId::new(index)].node),
            );
            for id in (first..ast.exprs.len()).map(ExprId::new) {
                let Some(binder) = ast.variable(id) else { continue };
                seen.insert(binder);
                inner.extend((binder.index() >= first_binder).then_some(ast.exprs[id].node));
            }
            // What a `let` or a `lambda` inside the form binds is another variable.
            mentions.retain(|mention| !inner.contains(&mention.0));
            for &(word, binder) in mentions.iter().filter(|_| outer.is_none()) {
                if !this.ast.binders[binder].is_global && seen.insert(binder) {
                    parts.push(this.expr(word));
                }
            }
            parts
        });
        self.opaque = outer;
        self.quotations += 1;
        let id = ExprId::new(self.ast.exprs.len());
        self.ast.verbatim.insert(id);
        if threat != Threat::Quotes {
            self.expose(id, node, &mentions, threat);
        }
        kind
    }

    /// Each identifier in `node` that is a variable here, whether it is quoted or not.
    fn mentions(&self, node: NodeId) -> Vec<(NodeId, BinderId)> {
        let mut mentions = vec![];
        self.ast.nodes.for_each_symbol(node, |word, id| {
            if let Meaning::Variable(binder) = self.lookup_in(id, self.scope) {
                mentions.push((word, binder));
            }
        });
        mentions
    }

    /// Notes that the form `id` may assign the variables that it mentions, but for a function that
    /// it only calls.
    fn expose(
        &mut self,
        id: ExprId,
        form: NodeId,
        mentions: &[(NodeId, BinderId)],
        threat: Threat,
    ) {
        let nodes = &self.ast.nodes;
        let mut operators = FxHashSet::default();
        if nodes.head(form) != "set!-values" {
            nodes.for_each_node(form, |list| operators.extend(nodes.items(list).first().copied()));
        }
        for &(word, binder) in mentions {
            let is_global = self.ast.binders[binder].is_global;
            let is_function = self.is_defined_as_function(binder);
            if is_function && (operators.contains(&word) || is_global && threat == Threat::Assigns)
            {
                continue;
            }
            let key =
                (nodes[self.ast.binders[binder].node].place, self.ast.name(binder).to_string());
            if is_global
                || self.lessons.assigned.contains(&key)
                || is_function && threat == Threat::AssignsFunctions
            {
                self.ast.binders[binder].is_assigned = true;
            } else {
                self.ast.exposed.push((id, binder));
            }
        }
    }

    /// Notes whether the definition of a macro, or of its helpers, can write an assignment.
    pub(super) fn look_for_assignments(&mut self, definition: NodeId) {
        let nodes = &self.ast.nodes;
        nodes.for_each_symbol(definition, |word, _| {
            self.macros_may_assign |= is_assignment(nodes.word(word));
        });
    }

    /// A use of a macro that has no rules. It may do whatever its definition mentions.
    pub(super) fn procedural(&mut self, node: NodeId, definition: NodeId) -> Kind {
        let mut parts = self.ast.nodes.items(node).get(1..).unwrap_or_default().to_vec();
        let threat = if self.macros_may_assign { Threat::AssignsFunctions } else { Threat::Quotes };
        for (word, binder) in self.mentions(definition) {
            if self.ast.binders[binder].is_global {
                parts.push(word);
                self.ast.binders[binder].is_assigned |=
                    self.macros_may_assign && !self.is_defined_as_function(binder);
            }
        }
        let is_unhygienic = self.makes_up_names(definition);
        let kind = self.opaque_form(node, threat, |this| this.exprs(&parts));
        self.ast.unhygienic.extend(is_unhygienic.then(|| ExprId::new(self.ast.exprs.len())));
        kind
    }

    /// Whether a macro may bind or use a name that it has not been given.
    pub(super) fn makes_up_names(&self, definition: NodeId) -> bool {
        const MEANS: [&str; 5] =
            ["datum->syntax", "format-id", "define-macro", "defmacro", "syntax-local-introduce"];
        let nodes = &self.ast.nodes;
        let mut is_unhygienic = false;
        nodes.for_each_symbol(definition, |word, _| {
            is_unhygienic |= MEANS.contains(&nodes.word(word))
        });
        is_unhygienic
    }

    /// `trace` wraps the functions that it names.
    pub(super) fn traced(&mut self, node: NodeId, names: &[NodeId]) -> Kind {
        for &name in names {
            if let Some(Meaning::Variable(binder)) = self.meaning(name) {
                self.ast.traced.push((node, binder));
            }
        }
        self.unknown(node)
    }
}
