//! The flow of each form of Racket, and of the outside.

use super::{Callee, Depth, Model, Value, is_indirect, var};
use crate::front::racket::ast::{
    BinderId, Call, ExprId, Item, Kind, LambdaId, LambdaKind, Nesting, Pattern, Piece, Target,
};
use crate::ir::VarId;
use crate::syntax::Name;

impl Model<'_> {
    pub(super) fn all(&self, ids: impl IntoIterator<Item = ExprId>) -> Vec<Value> {
        ids.into_iter().map(|id| self.values[id]).collect()
    }

    pub(super) fn escape(&mut self, values: &[Value]) {
        for &value in values {
            self.flow(value, self.escaped);
        }
    }

    /// Its parts have their values.
    pub(super) fn expr(&mut self, id: ExprId) -> Value {
        let ast = self.ast;
        let kind = &ast.exprs[id].kind;
        let is_operator = ast.exprs[id]
            .parent
            .and_then(|parent| ast.call(parent))
            .is_some_and(|call| call.operator == id && !is_indirect(ast, call));
        let mut tails = vec![];
        match kind {
            Kind::Constant | Kind::Void => {}
            Kind::Variable(_) | Kind::Library(_) | Kind::Member(_) if is_operator => {}
            Kind::Variable(binder) => return Some(self.variable(*binder)),
            Kind::Library(_) | Kind::Member(_) => return self.primitive(id),
            Kind::Assign(target, value) => {
                self.flow(self.values[*value], self.stored);
                self.flow(self.values[*value], var(ast.variable(*target)?))
            }
            Kind::Lambda(lambda) => return self.lambda(*lambda),
            Kind::Call(call) => return self.application(call),
            Kind::Build(parts) => {
                tails = self.all(parts.iter().copied());
                if ast.exprs[id].form == "struct-copy" {
                    for field in self.fields.values().copied().collect::<Vec<_>>() {
                        let all = self.union(&tails[1..]);
                        self.flow(all, field);
                    }
                }
            }
            Kind::Logic(_, [first, _]) => tails.push(self.values[*first]),
            Kind::Match(choice) => {
                let subjects = self.all(choice.subjects.iter().copied());
                for clause in &choice.clauses {
                    self.pattern(&clause.pattern, &subjects);
                }
            }
            Kind::Block(block) => {
                for item in &block.items {
                    self.item(item);
                }
            }
            Kind::Capture { binder, escape, body, .. } => {
                let is_delimited = ast.lambdas[*escape].kind != LambdaKind::Escape;
                let (answers, result) = (is_delimited.then_some(self.answers), self.fresh());
                if is_delimited {
                    self.flow(self.values[*body], self.answers);
                    self.escape(&[answers]);
                }
                if let Some(binder) = binder {
                    let function = self.sink(result, answers, Callee::Lambda(*escape));
                    self.flow(Some(function), var(*binder));
                }
                tails.push(if binder.is_some() { Some(result) } else { answers });
            }
            Kind::Nested { parts, nesting, .. } => return self.nested(id, parts, *nesting),
            Kind::If(..) | Kind::Expanded(_) => {}
        }
        ast.for_each_tail(kind, |tail| tails.push(self.values[tail]));
        self.union(&tails)
    }

    fn nested(&mut self, id: ExprId, parts: &[ExprId], nesting: Nesting) -> Value {
        let mut values = self.all(parts.iter().copied());
        self.escape(&values);
        let mut results = vec![Some(self.unknown)];
        match nesting {
            Nesting::Opaque => {
                let form = self.ast.exprs[id].form;
                let is_contract = form.contains("contract") || form == "invariant-assertion";
                results.push(is_contract.then_some(self.proxy));
                results.append(&mut values);
            }
            Nesting::Delayed => results.append(&mut values),
            Nesting::Around(index) => {
                // The others are handlers, or parameters and their values.
                results.push(values.remove(index));
                let others = self.union(&values);
                let is_handler = self.ast.exprs[id].form.starts_with("with-handlers");
                let given = if is_handler { Some(self.raised) } else { others };
                results.push(self.call(others, &[given], true));
            }
            Nesting::Calling => results.push(self.call(values[0], &[Some(self.unknown)], true)),
        }
        self.union(&results)
    }

    fn lambda(&mut self, id: LambdaId) -> Value {
        let lambda = &self.ast.lambdas[id];
        self.flow(lambda.body.and_then(|body| self.values[body]), self.results[id]);
        for param in &lambda.formals.params {
            self.flow(param.default.and_then(|default| self.values[default]), var(param.binder));
        }
        self.ast.binder_of(id).is_none().then(|| self.closure(id))
    }

    /// A function of the file as a value.
    fn closure(&mut self, lambda: LambdaId) -> VarId {
        if let Some(known) = self.closures[lambda] {
            return known;
        }
        let (closure, params) =
            self.function(Some(self.results[lambda]), Callee::Lambda(lambda), None);
        self.closures[lambda] = Some(closure);
        if self.depth == Depth::Reachable {
            for binder in self.ast.captured(lambda) {
                let value = self.variable(binder);
                self.flow(Some(value), closure);
            }
        }
        let arguments: Vec<_> = params.into_iter().map(|param| (None, param)).collect();
        self.pass(lambda, &arguments, true);
        closure
    }

    fn variable(&mut self, binder: BinderId) -> VarId {
        self.ast.known(binder).map_or(var(binder), |lambda| self.closure(lambda))
    }

    /// With `spreads`, the last argument stands for all later ones.
    fn pass(&mut self, lambda: LambdaId, arguments: &[(Option<Name>, Value)], spreads: bool) {
        let formals = &self.ast.lambdas[lambda].formals;
        let mut plain =
            arguments.iter().filter(|argument| argument.0.is_none()).map(|argument| argument.1);
        let last = arguments.last().and_then(|last| last.1).filter(|_| spreads);
        for param in &formals.params {
            let value = match param.keyword {
                None => plain.next().unwrap_or(last),
                keyword => arguments
                    .iter()
                    .find(|argument| argument.0 == keyword)
                    .map_or(Some(self.unknown), |argument| argument.1),
            };
            self.flow(value, var(param.binder));
        }
        for value in plain.chain([last]) {
            if let Some(rest) = formals.rest {
                self.flow(value, var(rest));
            }
        }
    }

    fn application(&mut self, call: &Call) -> Value {
        let arguments: Vec<_> =
            call.operands.iter().map(|&(keyword, id)| (keyword, self.values[id])).collect();
        if let Some(lambda) = self.ast.callee(call) {
            self.pass(lambda, &arguments, false);
            return Some(self.results[lambda]);
        }
        let mut values = vec![];
        for (keyword, value) in arguments {
            if keyword.is_some() { self.escape(&[value]) } else { values.push(value) }
        }
        if is_indirect(self.ast, call) {
            return self.call(self.values[call.operator], &values, call.spreads);
        }
        self.operation(call, &values)
    }

    fn pattern(&mut self, pattern: &Pattern, subjects: &[Value]) {
        for &(_, binder, piece) in &pattern.occurrences {
            let value = match piece {
                Piece::Subject(i) => subjects.get(i).copied().flatten(),
                Piece::Field(field) => Some(self.fields[field]),
            };
            self.flow(value, var(binder));
            // It may be a field of a record whose declaration is not known, or the result of a test.
            self.flow(Some(self.unknown).filter(|_| value != Some(self.unknown)), var(binder));
        }
        if pattern.inspects {
            self.escape(subjects);
        }
        // The function of a `?` or an `app` gets a part of the subject, and a variable may get its result.
        for &test in &pattern.tests {
            let Kind::Nested { parts, nesting: Nesting::Calling, .. } = &self.ast.exprs[test].kind
            else {
                continue;
            };
            let given = self.union(subjects);
            let returned = self.call(self.values[parts[0]], &[given], false);
            for &binder in &pattern.binders {
                self.flow(returned, var(binder));
            }
        }
    }

    pub(super) fn item(&mut self, item: &Item) {
        let value = self.values[item.value];
        match &item.target {
            Target::Values(binders) if binders.len() == 1 => self.flow(value, var(binders[0])),
            Target::Values(binders) => {
                let (tag, vars) =
                    (self.tuple(binders.len()), Vec::from_iter(binders.iter().copied().map(var)));
                self.destructure(tag, value, &vars);
                // A library or the outside may have made the results.
                for var in vars {
                    self.flow(Some(self.unknown), var);
                    self.flow(value, var);
                }
            }
            Target::Pattern(pattern) => self.pattern(pattern, &[value]),
            Target::Declaration => {
                let ast = self.ast;
                let Kind::Nested { parts, .. } = &ast.exprs[item.value].kind else { return };
                let Some(&name) = ast.nodes.items(item.node).get(1) else { return };
                let options = self.options(name);
                for &part in parts.iter().filter(|&&part| ast.exprs[part].kind.imported().is_none())
                {
                    self.flow(self.values[part], options);
                }
            }
            Target::Nothing | Target::Macro => {}
        }
    }

    /// Puts the proxy wherever a contract may wrap a function.
    pub(super) fn contracts(&mut self) {
        let ast = self.ast;
        let proxy = Some(self.function(None, Callee::Proxy, None).0);
        self.flow(proxy, self.proxy);
        for (id, _) in ast.fields.iter().filter(|field| field.1.is_wrapped) {
            self.flow(proxy, self.fields[id]);
        }
        for &binder in &ast.wrapping {
            self.flow(proxy, var(binder));
            if let Some(lambda) = ast.binders[binder].lambda {
                self.pass(lambda, &[(None, proxy)], true);
                self.flow(proxy, self.results[lambda]);
            }
        }
    }

    /// The outside calls all that it gets, opens it, and puts anything into it.
    pub(super) fn outside(&mut self) {
        let (ast, unknown, escaped) = (self.ast, Some(self.unknown), Some(self.escaped));
        for item in ast.forms.iter().flat_map(|form| &form.items) {
            self.escape(&[self.values[item.value]]);
            for &binder in item.target.binders() {
                let Some(lambda) = ast.known(binder) else {
                    self.escape(&[Some(var(binder))]);
                    continue;
                };
                self.pass(lambda, &[(None, unknown)], true);
                self.escape(&[Some(self.results[lambda])]);
            }
        }
        for field in self.fields.values().copied().collect::<Vec<_>>() {
            self.flow(unknown, field);
            self.escape(&[Some(field)]);
        }
        let function = self.sink(self.escaped, unknown, Callee::Foreign);
        self.flow(Some(function), self.unknown);
        self.make_mutable(self.unknown, self.escaped);
        let returned = self.call(escaped, &[unknown], true);
        self.escape(&[returned]);
        self.store(escaped, unknown);
        self.opened.push(self.escaped);
        for (arity, tag) in self.tuples.clone() {
            for all in self.opened.clone() {
                self.destructure(tag, Some(all), &vec![all; arity]);
            }
        }
    }
}
