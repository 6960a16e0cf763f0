//! Code that stays as the user wrote it: finds its holes, its variables and its scopes.

use std::cmp::Reverse;

use super::{Lowering, Statements};
use crate::front::racket::ast::{
    BinderId, ExprId, Import, Item, Kind, LambdaId, Origin, Pattern, Target,
};
use crate::ir::host::{Binder as Form, Hole, Scoping, Text, Verbatim};
use crate::ir::{Binding, Hint, Term, VarId};
use crate::support::deep;
use crate::syntax::NodeId;

/// The nodes from this one on were made by a macro that stays unexpanded, and are not printed.
type Limit = Option<NodeId>;

pub(super) struct Builder<'b, 'a> {
    lowering: &'b mut Lowering<'a>,
    out: &'b mut Statements,
    text: Text,
    operands: Vec<Term>,
    strict: Vec<ExprId>,
    /// The variables that the text binds.
    own: Vec<BinderId>,
    /// The form around this place that keeps its spelling, and how many of `own` are outside that.
    verbatim: Option<(Verbatim, usize)>,
}

impl<'a> Lowering<'a> {
    /// The call of a text of these `nodes`, which `describe` goes through. The `strict`
    /// expressions are evaluated first.
    pub(super) fn text(
        &mut self,
        nodes: &[NodeId],
        strict: Vec<(ExprId, Term)>,
        out: &mut Statements,
        describe: impl FnOnce(&mut Builder<'_, 'a>),
    ) -> (Text, Vec<Term>) {
        let (strict, operands): (Vec<_>, _) = strict.into_iter().unzip();
        let text = Text { nodes: nodes.to_vec(), strict: strict.len(), ..Text::default() };
        let mut builder =
            Builder { lowering: self, out, text, operands, strict, own: vec![], verbatim: None };
        describe(&mut builder);
        let Builder { text, operands, .. } = builder;
        (text, operands)
    }
}

fn is_printed(node: NodeId, limit: Limit) -> bool {
    limit.is_none_or(|limit| node < limit)
}

impl Builder<'_, '_> {
    /// An identifier that is no local variable.
    fn word(&mut self, node: NodeId, limit: Limit) {
        if is_printed(node, limit) {
            if self.lowering.ast.imports.get(&node) == Some(&Import::Library) {
                self.text.holes.insert(node, Hole::Library);
            }
            self.text.scoping.push(Scoping::Word(self.lowering.word(node)));
        }
    }

    /// A place of a variable that is in scope.
    pub fn variable(&mut self, node: NodeId, binder: BinderId, limit: Limit) {
        if self.lowering.ast.binders[binder].is_global {
            return self.word(node, limit);
        }
        if !is_printed(node, limit) {
            return;
        }
        let var = self.lowering.var(binder);
        if let Some(position) = self.own.iter().position(|&own| own == binder) {
            if self.verbatim.as_ref().is_none_or(|verbatim| position < verbatim.1) {
                self.add_variable(node, Hole::Own(var));
            }
            return self.text.scoping.push(Scoping::Own(var));
        }
        let lazy = &self.operands[self.text.strict..];
        let index = self.text.strict
            + lazy.iter().position(|operand| operand.var() == Some(var)).unwrap_or(lazy.len());
        if index == self.operands.len() {
            self.operands.push(var.into());
        }
        self.add_variable(node, Hole::Operand(index));
        if let Some((verbatim, _)) = &mut self.verbatim
            && self.lowering.plan.boxed.contains(binder)
            && !self.lowering.unboxed.contains(binder)
            && verbatim
                .boxes
                .iter()
                .all(|known| !matches!(known.1, Hole::Operand(other) if other == index))
        {
            verbatim.boxes.push((node, Hole::Operand(index)));
        }
        self.text.scoping.push(Scoping::Operand(index, vec![]));
    }

    fn add_variable(&mut self, node: NodeId, hole: Hole) {
        match &mut self.verbatim {
            Some((verbatim, _)) => verbatim.variables.push((node, hole)),
            None => _ = self.text.holes.insert(node, hole),
        }
    }

    /// A form that is printed as it is. No variable of the machine may hide any word in it.
    fn verbatim(&mut self, id: ExprId, limit: Limit) {
        let ast = self.lowering.ast;
        let node = ast.exprs[id].node;
        let assigns = ast.within(id).any(|inner| self.lowering.plan.assigning.contains(inner));
        self.verbatim = Some((Verbatim { assigns, ..Verbatim::default() }, self.own.len()));
        self.inside(id, limit);
        let Some((verbatim, _)) = self.verbatim.take() else { return };
        let variables: Vec<&str> =
            verbatim.variables.iter().map(|place| ast.nodes.word(place.0)).collect();
        ast.nodes.for_each_symbol(node, |word, _| {
            if !variables.contains(&ast.nodes.word(word)) {
                self.text.scoping.push(Scoping::Word(self.lowering.word(word)));
            }
        });
        let aliasing = ["let-syntax", "syntax-id-rules", "set!", "set-box!", "unbox"];
        for word in ["let"].iter().chain(aliasing.iter().filter(|_| !verbatim.boxes.is_empty())) {
            self.text.scoping.push(Scoping::Word(self.lowering.symbols.words.intern(word)));
        }
        self.text.verbatim.insert(node, verbatim);
    }

    fn bind(
        &mut self,
        binders: impl IntoIterator<Item = BinderId>,
        binding: Binding,
        limit: Limit,
    ) {
        let (ast, mut vars) = (self.lowering.ast, vec![]);
        for binder in binders {
            self.own.push(binder);
            // A macro may bind one written name twice, which then needs one spelling.
            let node = ast.binders[binder].node;
            if let Some(&Hole::Own(var)) =
                self.text.holes.get(&node).filter(|_| is_printed(node, limit))
            {
                self.lowering.vars[binder] = Some(var);
                let is_in_scope =
                    |&other: &BinderId| other != binder && ast.binders[other].node == node;
                vars.extend((!self.own.iter().any(is_in_scope)).then_some(var));
                continue;
            }
            let var = self.lowering.bind(binder, binding);
            if is_printed(ast.binders[binder].node, limit) {
                if self.verbatim.is_none() {
                    self.text.holes.insert(ast.binders[binder].node, Hole::Own(var));
                }
                vars.push(var);
            }
        }
        self.text.scoping.push(Scoping::Bind(vars));
    }

    fn scope(&mut self, work: impl FnOnce(&mut Self)) {
        let outer = self.own.len();
        self.text.scoping.push(Scoping::Enter);
        work(self);
        self.text.scoping.push(Scoping::Leave);
        self.own.truncate(outer);
    }

    /// A rebuilt expression, as a function of the text's own variables.
    fn hole(&mut self, id: ExprId) {
        let lowering = &mut *self.lowering;
        let node = lowering.ast.exprs[id].node;
        lowering.comments.extend(lowering.ast.nodes.comments_of(node));
        let outer: Vec<VarId> = self.own.iter().map(|&binder| lowering.var(binder)).collect();
        let inner: Vec<VarId> = outer.iter().map(|&var| lowering.symbols.copy_var(var)).collect();
        for (&binder, &var) in self.own.iter().zip(&inner) {
            lowering.vars[binder] = Some(var);
        }
        let body = lowering.block(id);
        let (free, mut params, mut originals) = (body.free_variables(), vec![], vec![]);
        for ((&binder, outer), inner) in self.own.iter().zip(outer).zip(inner) {
            lowering.vars[binder] = Some(outer);
            if free.contains(&inner) {
                params.push(inner);
                originals.push(outer);
            }
        }
        let code = lowering.plain_lambda(params, body);
        self.text.holes.insert(node, Hole::Operand(self.operands.len()));
        self.text.scoping.push(Scoping::Operand(self.operands.len(), originals));
        self.operands.push(lowering.name(code, Hint::Hole, self.out));
    }

    pub fn expr(&mut self, id: ExprId, limit: Limit) {
        let (expr, plan) = (&self.lowering.ast.exprs[id], self.lowering.plan);
        let is_whole = expr.origin == Origin::Whole && is_printed(expr.node, limit);
        if let Some(index) = self
            .strict
            .iter()
            .position(|&strict| self.lowering.ast.exprs[strict].node == expr.node && is_whole)
        {
            self.text.holes.insert(expr.node, Hole::Operand(index));
            self.text.scoping.push(Scoping::Operand(index, vec![]));
        } else if is_whole && plan.rebuilt.contains(id) && !plan.folded.contains_key(&id) {
            self.hole(id);
        } else {
            deep(|| self.inside(id, limit.filter(|_| !is_whole)));
        }
    }

    /// Goes through the parts of an expression, whether it is rebuilt or not.
    pub fn inside(&mut self, id: ExprId, limit: Limit) {
        let (ast, plan) = (self.lowering.ast, self.lowering.plan);
        let (expr, is_changed) = (&ast.exprs[id], |part| plan.changed.contains(part));
        let is_whole = expr.origin == Origin::Whole && is_printed(expr.node, limit)
            || self.text.nodes.contains(&expr.node);
        if ast.verbatim.contains(id) && is_whole && !is_changed(id) && self.verbatim.is_none() {
            return self.verbatim(id, limit);
        }
        if let Some(keyword) = expr.keyword {
            self.word(keyword, limit);
        }
        match &expr.kind {
            Kind::Variable(binder) => self.variable(expr.node, *binder, limit),
            Kind::Library(_) | Kind::Member(_) => self.word(expr.node, limit),
            Kind::Lambda(lambda) => self.scope(|this| {
                let depth = this.lowering.depth;
                this.lowering.depth = depth.saturating_add(1);
                this.bind(
                    ast.lambdas[*lambda].formals.binders(),
                    Binding::Parameter(Reverse(this.lowering.depth)),
                    limit,
                );
                ast.for_each_child(&expr.kind, |child| this.expr(child, limit));
                this.lowering.depth = depth;
            }),
            Kind::Capture { binder, body, .. } => self.scope(|this| {
                this.bind(*binder, Binding::Let, limit);
                this.expr(*body, limit);
            }),
            Kind::Match(choice) => {
                for &subject in &choice.subjects {
                    self.expr(subject, limit);
                }
                let outer = self.lowering.here.branch;
                for clause in &choice.clauses {
                    if is_changed(clause.body) {
                        self.lowering.here.branch =
                            outer.or_else(|| self.lowering.label_of_clause(choice.keyword, clause));
                    }
                    self.scope(|this| {
                        this.words(&clause.pattern, limit);
                        this.bind(clause.pattern.binders.iter().copied(), Binding::Match, limit);
                        this.pattern(&clause.pattern, limit);
                        for &part in clause.guard.iter().chain([&clause.body]) {
                            this.expr(part, limit);
                        }
                    });
                }
                self.lowering.here.branch = outer;
            }
            Kind::If([test, yes, no], _) if is_changed(*yes) => {
                let outer = self.lowering.here.branch;
                self.expr(*test, limit);
                self.lowering.here.branch = outer.or_else(|| self.lowering.label_of_test(*test));
                self.expr(*yes, limit);
                self.lowering.here.branch = outer;
                self.expr(*no, limit);
            }
            Kind::Block(block) => self.scope(|this| {
                let binders = || block.items.iter().flat_map(|item| item.target.binders()).copied();
                if block.is_recursive() {
                    this.bind(binders(), Binding::Let, limit);
                }
                for item in &block.items {
                    this.expr(item.value, limit);
                    if block.form == Form::LetStar {
                        this.bind(item.target.binders().iter().copied(), Binding::Let, limit);
                    }
                }
                if block.form == Form::Let {
                    this.bind(binders(), Binding::Let, limit);
                }
                for item in &block.items {
                    this.target(item, limit);
                }
                this.expr(block.result, limit);
            }),
            Kind::Expanded(expansion) => self.expr(
                expansion.inner,
                Some(limit.map_or(expansion.made, |outer| outer.min(expansion.made))),
            ),
            Kind::Constant
            | Kind::Void
            | Kind::Assign(..)
            | Kind::Call(_)
            | Kind::Build(_)
            | Kind::If(..)
            | Kind::Logic(..)
            | Kind::Nested { .. } => {
                ast.for_each_child(&expr.kind, |child| self.expr(child, limit))
            }
        }
    }

    pub fn words(&mut self, pattern: &Pattern, limit: Limit) {
        for &word in &pattern.words {
            self.word(word, limit);
        }
    }

    /// A pattern whose variables are in scope.
    pub fn pattern(&mut self, pattern: &Pattern, limit: Limit) {
        for &(node, binder, _) in &pattern.occurrences {
            self.variable(node, binder, limit);
        }
        for &test in &pattern.tests {
            self.expr(test, limit);
        }
    }

    fn target(&mut self, item: &Item, limit: Limit) {
        if let Some(keyword) = item.keyword {
            self.word(keyword, limit);
        }
        if let Target::Pattern(pattern) = &item.target {
            self.words(pattern, limit);
            self.pattern(pattern, limit);
        }
    }

    /// A definition whose variables are in scope.
    pub fn definition(&mut self, item: &Item) {
        for &binder in item.target.binders() {
            self.variable(self.lowering.ast.binders[binder].node, binder, None);
        }
        self.target(item, None);
        self.expr(item.value, None);
    }

    /// Parameters that are in scope, with their defaults.
    pub fn formals(&mut self, lambda: LambdaId) {
        let ast = self.lowering.ast;
        let lambda = &ast.lambdas[lambda];
        for binder in lambda.formals.binders() {
            self.variable(ast.binders[binder].node, binder, None);
        }
        for part in
            lambda.formals.params.iter().filter_map(|param| param.default).chain(lambda.contract)
        {
            self.expr(part, None);
        }
    }
}
