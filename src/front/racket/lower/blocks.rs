//! Bindings and definitions, as statements.

use super::text::Builder;
use super::{Lowering, Statements};
use crate::front::racket::ast::{BinderId, Block, ExprId, Item, Target};
use crate::ir::host::{Binder as Form, Group, Host, Written};
use crate::ir::{Binding, Hint, Pattern, Statement, Term};
use crate::syntax::NodeId;

impl<'a> Lowering<'a> {
    pub(super) fn bindings(&mut self, node: NodeId, block: &Block, out: &mut Statements) -> Term {
        let (ast, plan) = (self.ast, self.plan);
        if block.form != Form::Define
            && let Some(&clauses) = ast.nodes.items(node).get(1)
        {
            self.comment(clauses, out);
        }
        for &binder in block
            .items
            .iter()
            .flat_map(|item| item.target.binders())
            .filter(|&&binder| plan.early.contains(binder))
        {
            let undefined = Term::Atom(self.host(Host::Library("unsafe-undefined")));
            let cell = self.library("box", vec![undefined]);
            out.push(Statement::Let(
                self.site(self.here.span),
                Pattern::Bind(self.bind(binder, Binding::Let)),
                cell,
            ));
        }
        // The variables of a `let` are made when all its values are there, and anew for each return.
        if block.form == Form::Let
            && block.items.iter().skip(1).any(|item| plan.stepping.contains(item.value))
        {
            self.deferred
                .extend(block.items.iter().flat_map(|item| item.target.binders()).copied());
        }
        let mut rest = &block.items[..];
        while let Some(item) = rest.first() {
            let written = Written::Binding { binder: block.form, form: node, clause: item.node };
            let lifted = ast.lambda(item.value).filter(|&lambda| plan.lifted.contains(lambda));
            let mut count = 1;
            if let Some(lambda) = lifted {
                self.lift(lambda, item.node, block.result);
            }
            self.comment(item.node, out);
            match item.target {
                Target::Macro | Target::Declaration => {}
                // One that names a later definition must stand in a group with it.
                Target::Nothing
                    if !(block.is_recursive()
                        && plan.is_text(item)
                        && self.group_size(rest) > 1) =>
                {
                    let term = self.term(item.value, out);
                    self.effect(term, out);
                }
                _ if self.take_fields(item.value, out) => {}
                _ if lifted.is_some_and(|lambda| !plan.closures.contains(lambda)) => {}
                _ if block.is_recursive() && plan.is_text(item) => {
                    count = self.group_size(rest);
                    self.definitions(&rest[..count], written, out);
                }
                Target::Nothing | Target::Values(_) | Target::Pattern(_) => {
                    self.binding(item, written, out)
                }
            }
            rest = &rest[count..];
        }
        let mut deferred =
            Vec::from_iter(block.items.iter().flat_map(|item| item.target.binders()).copied());
        deferred.retain(|&binder| self.deferred.remove(binder));
        self.box_all(&deferred, out);
        self.term(block.result, out)
    }

    /// Binds the fields that a step gives in place of its record, if it does.
    pub(super) fn take_fields(&mut self, step: ExprId, out: &mut Statements) -> bool {
        let Some(fields) = self.plan.tuples.fields.get(&step) else { return false };
        let value = self.term(step, out);
        let mut vars = vec![];
        for &field in fields {
            vars.push(match field {
                Some(binder) => self.bind(binder, Binding::Let),
                None => self.fresh(Hint::Value),
            });
        }
        let pattern = self.pattern_of(Group::Values, &vars);
        out.push(Statement::Let(self.site(self.here.span), pattern, value));
        self.box_all(&Vec::from_iter(fields.iter().copied().flatten()), out);
        true
    }

    /// How many of the first items must stand together, since some name later ones.
    fn group_size(&self, items: &[Item]) -> usize {
        let (mut size, mut at) = (1, 0);
        while at < size {
            for binder in self.ast.within(items[at].value).filter_map(|id| self.ast.variable(id)) {
                let defines = |item: &Item| {
                    item.target.binders().contains(&binder) && self.plan.is_text(item)
                };
                size = size.max(items.iter().position(defines).map_or(0, |last| last + 1));
            }
            at += 1;
        }
        size
    }

    /// Definitions that stay as they are written.
    fn definitions(&mut self, items: &[Item], written: Written, out: &mut Statements) {
        let nodes: Vec<NodeId> = items.iter().map(|item| item.node).collect();
        for &node in &nodes {
            self.comment(node, out);
        }
        let binders = items.iter().flat_map(|item| item.target.binders());
        let vars: Vec<_> = binders.map(|&binder| self.bind(binder, Binding::Let)).collect();
        let mut text = vec![];
        self.text_statement(nodes[0], Written::Definitions, &nodes, &mut text, |text| {
            for item in items {
                text.definition(item);
            }
        });
        out.push(Statement::Let(
            self.written_site(nodes[0], written),
            self.pattern_of(Group::Binders, &vars),
            Term::default(),
        ));
        out.append(&mut text);
    }

    fn binding(&mut self, item: &Item, written: Written, out: &mut Statements) {
        let (ast, binders) = (self.ast, item.target.binders());
        if let (Target::Values(_), &[binder], Some(other)) =
            (&item.target, binders, ast.variable(item.value))
            && self.is_alias(binder, other)
        {
            if ast.is_users(binder) && ast.name(binder) != "_" {
                let hint = Hint::Written(self.word(ast.binders[binder].node));
                self.symbols.set_hint(self.var(other), hint);
            }
            self.vars[binder] = self.vars[other];
            return;
        }
        let mut value = self.term(item.value, out);
        let cells: Vec<_> = binders
            .iter()
            .map(|&binder| self.vars[binder].filter(|_| self.plan.early.contains(binder)))
            .collect();
        if let (Target::Values(_), &[binder]) = (&item.target, binders)
            && self.plan.boxed.contains(binder)
            && !self.deferred.contains(binder)
        {
            value = self.name(value, Hint::Value, out);
            if let Some(cell) = cells[0] {
                let fill = self.library("set-box!", vec![cell.into(), value]);
                return self.effect(fill, out);
            }
            let cell = self.library("box", vec![value]);
            return out.push(Statement::Let(
                self.written_site(item.node, written),
                Pattern::Bind(self.bind(binder, Binding::Let)),
                cell,
            ));
        }
        let vars: Vec<_> = binders.iter().map(|&binder| self.bind(binder, Binding::Let)).collect();
        let group =
            if let Target::Pattern(_) = item.target { Group::Binders } else { Group::Values };
        out.push(Statement::Let(
            self.written_site(item.node, written),
            self.pattern_of(group, &vars),
            value,
        ));
        if let Target::Pattern(pattern) = &item.target {
            self.unboxed.extend(binders.iter().copied());
            self.text_statement(item.node, Written::Pattern, &pattern.nodes, out, |text| {
                text.words(pattern, None);
                text.pattern(pattern, None);
            });
        }
        for ((&binder, var), cell) in binders.iter().zip(vars).zip(cells) {
            let Some(cell) = cell else {
                self.box_all(&[binder], out);
                continue;
            };
            let fill = self.library("set-box!", vec![cell.into(), var.into()]);
            self.effect(fill, out);
            self.unboxed.remove(binder);
            self.vars[binder] = Some(cell);
        }
    }

    /// Whether a macro has only given a variable a second name.
    fn is_alias(&self, binder: BinderId, other: BinderId) -> bool {
        let is_plain = |binder: BinderId| {
            !self.ast.binders[binder].is_global
                && !self.ast.binders[binder].is_assigned
                && !self.plan.boxed.contains(binder)
        };
        is_plain(binder)
            && is_plain(other)
            && !(self.ast.is_users(binder) && self.ast.is_users(other))
    }

    /// Puts those of the variables that need a box into one.
    pub(super) fn box_all(&mut self, binders: &[BinderId], out: &mut Statements) {
        for &binder in binders {
            self.unboxed.remove(binder);
            if self.plan.boxed.contains(binder) && !self.deferred.contains(binder) {
                let cell = self.library("box", vec![self.var(binder).into()]);
                out.push(Statement::Let(
                    self.site(self.here.span),
                    Pattern::Bind(self.bind(binder, Binding::Let)),
                    cell,
                ));
            }
        }
    }

    /// The statement that only holds the text of what has just been bound.
    pub(super) fn text_statement(
        &mut self,
        at: NodeId,
        written: Written,
        nodes: &[NodeId],
        out: &mut Statements,
        describe: impl FnOnce(&mut Builder<'_, 'a>),
    ) {
        let (text, operands) = self.text(nodes, vec![], out, describe);
        let call = Term::call(self.site(self.here.span), self.host(Host::Text(text)), operands);
        out.push(Statement::Let(self.written_site(at, written), Pattern::Wildcard, call));
    }
}
