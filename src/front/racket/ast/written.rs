//! The module as the user wrote it: its definitions, and who names whom.

use indexmap::IndexMap;

use super::{Ast, BinderId, ExprId, Kind, LambdaId, Member, Origin};
use crate::front::racket::library::{Effect, Sort, is_function, row};
use crate::support::{Id, IdSet};
use crate::syntax::NodeId;

impl Ast {
    /// Whether all of it stands in the user's file.
    pub fn is_written(&self, node: NodeId) -> bool {
        self.nodes[node].is_written && self.nodes[node].file.is_main()
    }

    /// The value of each name at the top level of the user's file.
    pub fn definitions(&self) -> IndexMap<BinderId, ExprId> {
        let mut definitions = IndexMap::new();
        for item in self.forms.iter().flat_map(|form| &form.items) {
            definitions.extend(item.target.binders().iter().map(|&binder| (binder, item.value)));
        }
        definitions
    }

    /// The functions among those.
    pub fn functions(&self) -> Vec<(&str, LambdaId)> {
        let function = |binder| Some((self.name(binder), self.known(binder)?));
        self.definitions().into_keys().filter_map(function).collect()
    }

    /// The identifiers that are used as a variable or a keyword, and that nothing known defines.
    pub fn unknown_names(&self) -> impl Iterator<Item = NodeId> {
        self.exprs.iter().filter_map(|(id, expr)| match expr.kind.imported() {
            Some(imported) => (imported.sort == Sort::Unknown).then_some(expr.node),
            None => expr.keyword.filter(|_| self.is_opaque(id) && expr.form.is_empty()),
        })
    }

    /// The variables that it names, once for each place.
    pub fn mentions(&self, id: ExprId) -> impl Iterator<Item = BinderId> {
        self.within(id).filter_map(|inner| self.variable(inner))
    }

    /// These definitions, and all that they name at any remove.
    pub fn named_from(&self, starts: impl IntoIterator<Item = BinderId>) -> IdSet<BinderId> {
        let (definitions, mut reached) = (self.definitions(), IdSet::default());
        let mut pending = Vec::from_iter(starts);
        while let Some(binder) = pending.pop() {
            if let Some(&value) = definitions.get(&binder)
                && reached.insert(binder)
            {
                pending.extend(self.mentions(value));
            }
        }
        reached
    }

    /// The local variables that a function takes from around it.
    pub fn captured(&self, id: LambdaId) -> Vec<BinderId> {
        let (lambda, mut captured) = (&self.lambdas[id], vec![]);
        for binder in lambda.expr.into_iter().flat_map(|expr| self.mentions(expr)) {
            let is_outer = binder.index() < lambda.first_binder && !self.binders[binder].is_global;
            if is_outer && !captured.contains(&binder) {
                captured.push(binder);
            }
        }
        captured
    }

    /// The item of the written `list` with which its `body` starts.
    pub fn start_of_body(&self, list: NodeId, body: ExprId) -> Option<NodeId> {
        let expr = &self.exprs[body];
        if let (Kind::Expanded(expansion), Origin::Part) = (&expr.kind, expr.origin) {
            return self.start_of_body(list, expansion.inner);
        }
        let first = match (&expr.kind, expr.origin) {
            (Kind::Block(block), Origin::Part) => {
                block.items.first().map_or(self.exprs[block.result].node, |item| item.node)
            }
            _ => expr.node,
        };
        let place = self.nodes[first].place;
        let holds = |&item: &NodeId| self.nodes[item].span.range().contains(&place.start());
        self.nodes.items(list).iter().copied().skip(1).find(holds).filter(|_| self.is_written(list))
    }

    /// Whether it assigns, stores or prints, or names one of the `effectful` definitions.
    pub fn has_effect(&self, id: ExprId, effectful: &IdSet<BinderId>) -> bool {
        let acts = |id: ExprId| {
            let Kind::Library(imported) = self.exprs[id].kind else { return false };
            let call = self.exprs[id].parent.and_then(|parent| self.call(parent));
            // A name with no row is most often a constant, unless it is called.
            match call.filter(|call| call.operator == id).and_then(|call| self.row(call)) {
                Some(row) => matches!(row.effect, Effect::Writes | Effect::Prints | Effect::Any),
                None => matches!(row(imported, None).effect, Effect::Writes | Effect::Prints),
            }
        };
        let is_now = |&inner: &ExprId| self.exprs[inner].owner == self.exprs[id].owner;
        self.within(id).filter(is_now).any(|inner| {
            matches!(self.exprs[inner].kind, Kind::Assign(..) | Kind::Member(Member::Mutator(_)))
                || acts(inner)
                || self.variable(inner).is_some_and(|binder| effectful.contains(binder))
        })
    }

    /// The top-level functions that have an effect.
    pub fn effectful(&self) -> IdSet<BinderId> {
        let (definitions, mut effectful) = (self.definitions(), IdSet::default());
        loop {
            let acts = |&binder: &BinderId| {
                let body = self.known(binder).and_then(|lambda| self.lambdas[lambda].body);
                !effectful.contains(binder)
                    && body.is_some_and(|body| self.has_effect(body, &effectful))
            };
            let Some(binder) = definitions.keys().copied().find(acts) else { return effectful };
            effectful.insert(binder);
        }
    }

    /// Whether it is written as a call of a function, also of one that is unfolded.
    pub fn is_application(&self, id: ExprId) -> bool {
        let expr = &self.exprs[id];
        let is_plain = self.nodes.proper(expr.node).is_some_and(|items| {
            !items.is_empty() && items.iter().all(|&item| self.nodes.keyword(item).is_none())
        });
        is_plain
            && expr.origin != Origin::Part
            && (self.call(id).is_some()
                || matches!(expr.kind, Kind::Expanded(_)) && is_function(expr.form))
    }
}
