//! Expressions.

use std::mem::replace;

use super::{Lowering, Statements};
use crate::front::racket::ast::{BinderId, Clause, ExprId, Kind, LambdaId, Match, Origin, Target};

use crate::front::racket::plan::Want;
use crate::ir::host::{Group, Host, Written};
use crate::ir::{Atom, Binding, Block, Branch, Connective, Hint, Pattern, Statement, Term};
use crate::support::deep;
use crate::syntax::{NodeId, Shape};

impl Lowering<'_> {
    pub(super) fn block(&mut self, id: ExprId) -> Block {
        self.block_after(vec![], id)
    }

    pub(super) fn block_after(&mut self, mut statements: Statements, id: ExprId) -> Block {
        let result = self.term(id, &mut statements);
        Block { statements, result }
    }

    pub(super) fn atom(&mut self, id: ExprId, hint: Hint, out: &mut Statements) -> Term {
        let term = self.term(id, out);
        self.name(term, hint, out)
    }

    /// What must be evaluated before the term goes to `out`.
    pub(super) fn term(&mut self, id: ExprId, out: &mut Statements) -> Term {
        let expr = &self.ast.exprs[id];
        if expr.origin == Origin::Whole {
            self.comment(expr.node, out);
        }
        let outer = replace(&mut self.here.span, self.ast.place(id));
        let is_opened = self.is_opened(id);
        let term = deep(|| match self.plan.folded.get(&id) {
            Some(strict) => self.operation(id, strict, out),
            None if is_opened || self.plan.rebuilt.contains(id) || expr.origin == Origin::Part => {
                self.rebuild(id, out)
            }
            None => self.operation(id, &[], out),
        });
        self.here.span = outer;
        term
    }

    /// Whether a result reads better with the continuation inside it, as `(let (...) (k v))` does.
    fn is_opened(&mut self, id: ExprId) -> bool {
        let (ast, expr) = (self.ast, &self.ast.exprs[id]);
        let is_result = self.results.contains(id)
            || self.plan.passes_continuations
                && self.plan.wants.get(&id) == Some(&Want::Results(1))
                && ast.is_tail(id);
        if !is_result || self.plan.stepping.contains(id) {
            return false;
        }
        let is_long =
            || ast.nodes[expr.node].is_written && ast.nodes.text(expr.node).contains('\n');
        let mut fits = if let Kind::Block(block) = &expr.kind {
            block
                .items
                .iter()
                .all(|item| !matches!(item.target, Target::Macro | Target::Declaration))
        } else {
            matches!(expr.kind, Kind::If(..) | Kind::Match(_))
                && (is_long() || expr.origin == Origin::Part)
                && !matches!(expr.form, "when" | "unless")
        };
        ast.for_each_binder(&expr.kind, |binder| fits &= !ast.binders[binder].is_assigned);
        if fits {
            ast.for_each_tail(&expr.kind, |tail| _ = self.results.insert(tail));
        }
        fits
    }

    fn rebuild(&mut self, id: ExprId, out: &mut Statements) -> Term {
        let (ast, node) = (self.ast, self.ast.exprs[id].node);
        let term = match &ast.exprs[id].kind {
            Kind::If(parts, clause) => return self.conditional(*parts, *clause, out),
            Kind::Logic(connective, parts) => return self.logic(id, *connective, *parts, out),
            Kind::Match(choice) => return self.dispatch(node, choice, out),
            Kind::Block(block) => return self.bindings(node, block, out),
            Kind::Capture { keyword, binder, escape, body } => {
                return self.capture(id, keyword, *binder, *escape, *body);
            }
            Kind::Expanded(expansion) => return self.term(expansion.inner, out),
            Kind::Call(call) => return self.call(id, call, out),
            Kind::Build(parts) => return self.operation(id, parts, out),
            Kind::Assign(target, value) => {
                match ast.variable(*target).filter(|&binder| self.plan.boxed.contains(binder)) {
                    Some(binder) => {
                        let operands =
                            vec![self.var(binder).into(), self.atom(*value, Hint::Value, out)];
                        if self.plan.early.contains(binder) {
                            let check = self.read(binder, out);
                            self.effect(check, out);
                        }
                        self.library("set-box!", operands)
                    }
                    None => return self.operation(id, &[*value], out),
                }
            }
            Kind::Variable(binder) => self.read(*binder, out),
            Kind::Lambda(lambda) => self.lambda(*lambda, out),
            Kind::Void => self.library("void", vec![]),
            Kind::Constant | Kind::Library(_) | Kind::Member(_) | Kind::Nested { .. } => {
                return self.operation(id, &[], out);
            }
        };
        self.deliver(id, term, out)
    }

    /// The value of a variable that has a box.
    fn read(&mut self, binder: BinderId, out: &mut Statements) -> Term {
        let var = self.var(binder).into();
        if self.unboxed.contains(binder) {
            return var;
        }
        let value = self.library("unbox", vec![var]);
        if !self.plan.early.contains(binder) {
            return value;
        }
        let name = Host::Symbol(self.word(self.ast.binders[binder].node));
        let operands = vec![self.name(value, Hint::Value, out), Term::Atom(self.host(name))];
        self.library("check-not-unsafe-undefined", operands)
    }

    /// Whether it gives the same value at any time, and takes no step.
    fn is_constant(&self, id: ExprId) -> bool {
        let (ast, expr) = (self.ast, &self.ast.exprs[id]);
        let is_flat = |node: NodeId| {
            ast.nodes.items(node).is_empty() && !matches!(ast.nodes[node].shape, Shape::Prefixed(_))
        };
        let is_fixed = |binder: BinderId| {
            ast.binders[binder].is_global
                && !ast.binders[binder].is_assigned
                && !self.plan.late.contains(binder)
        };
        matches!(expr.kind, Kind::Member(_))
            || expr.kind.imported().is_some_and(|imported| !imported.may_be_form())
            || matches!(expr.kind, Kind::Constant)
                && ast.nodes.items(expr.node).iter().all(|&item| is_flat(item))
            || ast.variable(id).is_some_and(is_fixed)
    }

    /// An expression as it is written, once the `first` of its parts have their values.
    pub(super) fn operation(&mut self, id: ExprId, first: &[ExprId], out: &mut Statements) -> Term {
        let (ast, mut strict) = (self.ast, vec![]);
        if let Some(binder) = ast.variable(id).filter(|&binder| !ast.binders[binder].is_global) {
            return self.deliver(id, self.var(binder).into(), out);
        }
        if let Some(&want) = self.plan.wants.get(&id).filter(|&&want| want != Want::Results(1))
            && let Some(call) = ast.call(id)
            && (ast.library(call.operator) == Some("values")
                || self.plan.tuples.results.contains(id))
            && [Want::List, Want::Results(call.operands.len())].contains(&want)
            && !call.spreads
        {
            let atoms = call
                .operands
                .iter()
                .map(|operand| self.atom(operand.1, Hint::Value, out))
                .collect();
            return if want == Want::List {
                self.library("list", atoms)
            } else {
                self.values(atoms)
            };
        }
        for &part in first {
            if self.is_constant(part) || matches!(ast.exprs[part].kind, Kind::Constant) {
                self.comment(ast.exprs[part].node, out);
            } else {
                let hint = self.hint_for(id, part);
                strict.push((part, self.atom(part, hint, out)));
            }
        }
        let (text, operands) =
            self.text(&[ast.exprs[id].node], strict, out, |text| text.inside(id, None));
        if self.is_constant(id) {
            let constant = Term::Atom(self.host(Host::Constant(text)));
            return self.deliver(id, constant, out);
        }
        let (text, site) = (self.host(Host::Text(text)), self.site(ast.place(id)));
        if ast.never_returns(id, 0) {
            return Term::Error(site, std::iter::once(Term::Atom(text)).chain(operands).collect());
        }
        self.deliver(id, Term::call(site, text, operands), out)
    }

    /// Makes a term that takes no step give as many results as the frames that wait for `id` take.
    pub(super) fn deliver(&mut self, id: ExprId, term: Term, out: &mut Statements) -> Term {
        match self.plan.wants.get(&id) {
            Some(&Want::Results(count)) => self.spread(term, count, out),
            Some(Want::List) if self.ast.has_one_value(id) || matches!(term, Term::Atom(_)) => {
                let value = self.name(term, Hint::Value, out);
                self.library("list", vec![value])
            }
            Some(Want::List) => self.pack(term, out),
            Some(Want::Nothing(true)) => {
                self.effect(term, out);
                self.library("void", vec![])
            }
            Some(Want::Nothing(false)) | None => term,
        }
    }

    /// `(call-with-values (lambda () term) list)`
    pub(super) fn pack(&mut self, term: Term, out: &mut Statements) -> Term {
        let (thunk, list) =
            (self.plain_lambda(vec![], term.into()), Term::Atom(self.host(Host::Library("list"))));
        let operands = vec![self.name(thunk, Hint::Hole, out), list];
        self.library("call-with-values", operands)
    }

    /// `(let-values ([(x ...) term]) (values x ...))`
    pub(super) fn spread(&mut self, term: Term, count: usize, out: &mut Statements) -> Term {
        if count == 1 {
            return term;
        }
        let vars = self.fresh_values(count);
        out.push(Statement::Let(
            self.site(self.here.span),
            self.pattern_of(Group::Values, &vars),
            term,
        ));
        self.values(vars.into_iter().map(Term::from).collect())
    }

    fn conditional(
        &mut self,
        [test, yes, no]: [ExprId; 3],
        clause: Option<(NodeId, bool)>,
        out: &mut Statements,
    ) -> Term {
        let outer = self.here.branch;
        let label = self.label_of_test(test);
        let test = self.atom(test, Hint::Value, out);
        let site = match clause {
            Some((clause, is_first)) => {
                self.written_site(clause, Written::Cond { clause, is_first })
            }
            None => self.site(self.here.span),
        };
        self.here.branch = outer.or(label);
        let yes = self.block(yes);
        self.here.branch = outer;
        let mut comments = vec![];
        if let Some(keyword) =
            self.ast.exprs[no].keyword.filter(|_| self.ast.exprs[no].origin == Origin::Part)
        {
            self.comment(self.ast.exprs[no].node, &mut comments);
            self.comment(keyword, &mut comments);
        }
        Term::If(site, Box::new((test, [yes, self.block_after(comments, no)])))
    }

    fn logic(
        &mut self,
        id: ExprId,
        connective: Connective,
        [left, right]: [ExprId; 2],
        out: &mut Statements,
    ) -> Term {
        let (left, site) = (self.atom(left, Hint::Value, out), self.site(self.here.span));
        let right = self.block(right);
        if matches!(self.plan.wants.get(&id), None | Some(Want::Results(1) | Want::Nothing(_))) {
            return Term::Logic(site, connective, Box::new((left, right)));
        }
        let mut other = Block::default();
        let value =
            if connective == Connective::And { Term::Atom(Atom::FALSE) } else { left.clone() };
        other.result = self.deliver(id, value, &mut other.statements);
        Term::If(
            site,
            Box::new((
                left,
                if connective == Connective::And { [right, other] } else { [other, right] },
            )),
        )
    }

    fn dispatch(&mut self, node: NodeId, choice: &Match, out: &mut Statements) -> Term {
        if choice.subjects.first().is_some_and(|&step| self.take_fields(step, out)) {
            self.comment(choice.clauses[0].node, out);
            return self.term(choice.clauses[0].body, out);
        }
        let mut subjects: Vec<Term> =
            choice.subjects.iter().map(|&subject| self.atom(subject, Hint::Value, out)).collect();
        let subject = if choice.keyword == "match*" {
            let all = Term::Record(self.group(Group::Subjects, subjects.len()), subjects.into());
            self.name(all, Hint::Hole, out)
        } else {
            subjects.remove(0)
        };
        let site =
            self.written_site(node, Written::Dispatch { keyword: choice.keyword, ty: choice.ty });
        let (outer, mut branches) = (self.here.branch, vec![]);
        for clause in &choice.clauses {
            self.here.branch = outer.or_else(|| self.label_of_clause(choice.keyword, clause));
            branches.push(self.clause(clause));
        }
        self.here.branch = outer;
        Term::matching(site, subject, branches)
    }

    fn clause(&mut self, clause: &Clause) -> Branch<Block> {
        let (binders, mut out) = (&clause.pattern.binders, vec![]);
        let vars: Vec<_> =
            binders.iter().map(|&binder| self.bind(binder, Binding::Match)).collect();
        self.unboxed.extend(binders.iter().copied());
        self.text_statement(
            clause.node,
            Written::Clause(clause.node),
            &clause.pattern.nodes,
            &mut out,
            |text| {
                text.words(&clause.pattern, None);
                text.pattern(&clause.pattern, None);
                if let Some(guard) = clause.guard {
                    text.expr(guard, None);
                }
            },
        );
        if let Some(&last) = clause.pattern.nodes.last() {
            self.comment(last, &mut out);
        }
        self.box_all(binders, &mut out);
        let pattern = self.pattern_of(Group::Binders, &vars);
        Branch::new(self.ast.nodes[clause.node].place, pattern, self.block_after(out, clause.body))
    }

    fn capture(
        &mut self,
        id: ExprId,
        keyword: &'static str,
        binder: Option<BinderId>,
        escape: LambdaId,
        body: ExprId,
    ) -> Term {
        let (node, mut out) = (self.ast.exprs[id].node, vec![]);
        if let Some(binder) = binder {
            let function = self.escape(escape, self.plan.wants.get(&id).copied(), &mut out);
            let var = self.bind(binder, Binding::Let);
            out.push(Statement::Let(self.site(self.here.span), Pattern::Bind(var), function));
            self.box_all(&[binder], &mut out);
        }
        let branch = Branch::new(self.here.span, Pattern::Wildcard, self.block_after(out, body));
        Term::matching(
            self.written_site(node, Written::Capture { keyword }),
            Term::default(),
            vec![branch],
        )
    }
}
