//! The flow of each form of Racket, and of the outside.

use super::{Model, Value, is_indirect, var};
use crate::front::racket::ast::{
    Call, ExprId, Item, Kind, LambdaId, LambdaKind, Member, Pattern, Piece, Target,
};
use crate::front::racket::library::{Effect, effect};
use crate::ir::VarId;
use crate::syntax::Name;

impl Model<'_> {
    fn all(&self, ids: impl IntoIterator<Item = ExprId>) -> Vec<Value> {
        ids.into_iter().map(|id| self.values[id]).collect()
    }

    fn escape(&mut self, values: &[Value]) {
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
            Kind::Variable(binder) => {
                return Some(
                    ast.known(*binder).map_or(var(*binder), |lambda| self.closure(lambda)),
                );
            }
            Kind::Library(_) | Kind::Member(_) => return self.primitive(id),
            Kind::Assign(target, value) => {
                self.flow(self.values[*value], var(ast.variable(*target)?))
            }
            Kind::Lambda(lambda) => return self.lambda(*lambda),
            Kind::Call(call) => return self.application(call),
            Kind::Build(parts) => {
                tails = self.all(parts.iter().copied());
                if ast.nodes.head(ast.exprs[id].node) == "struct-copy" {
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
                    let function = self.sink(result, answers, Some(*escape));
                    self.flow(Some(function), var(*binder));
                }
                tails.push(if binder.is_some() { Some(result) } else { answers });
            }
            Kind::Nested { parts, .. } => {
                tails = self.all(parts.iter().copied());
                self.escape(&tails);
                tails.push(Some(self.unknown));
            }
            Kind::If(..) | Kind::Expanded(_) => {}
        }
        ast.for_each_tail(kind, |tail| tails.push(self.values[tail]));
        self.union(&tails)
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
        let (closure, params) = self.function(Some(self.results[lambda]), Some(lambda));
        let arguments: Vec<_> = params.into_iter().map(|param| (None, param)).collect();
        self.pass(lambda, &arguments, true);
        *self.closures[lambda].insert(closure)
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
        let is_higher = self.ast.library(call.operator).map(effect) == Some(Effect::Calls);
        let functions = if is_higher { self.all(self.ast.function_operands(call)) } else { vec![] };
        self.operation(call.operator, &values, &functions, call.spreads)
    }

    /// A function of a library or of a record, as a value.
    fn primitive(&mut self, id: ExprId) -> Value {
        let effect = self.ast.library(id).map(effect);
        if matches!(
            effect,
            Some(Effect::Ignores | Effect::Inspects | Effect::Raises | Effect::Unknown)
        ) {
            return Some(self.unknown);
        }
        let result = self.fresh();
        let (function, params) = self.function(Some(result), None);
        let value = self.operation(id, &params, &params, true);
        self.flow(value, result);
        Some(function)
    }

    /// A call of the library function or the member that `operator` names.
    fn operation(
        &mut self,
        operator: ExprId,
        values: &[Value],
        functions: &[Value],
        spreads: bool,
    ) -> Value {
        let Some(name) = self.ast.library(operator) else {
            let Kind::Member(member) = self.ast.exprs[operator].kind else { return None };
            return self.member(member, values, spreads);
        };
        let effect = effect(name);
        match effect {
            _ if name == "values" && values.len() != 1 && !spreads => return self.values(values),
            Effect::Ignores => return None,
            // The third argument of these is called if it is a function.
            Effect::Carries
                if let (
                    "hash-ref" | "dict-ref" | "member" | "assoc",
                    &[first, second, function],
                ) = (name, values) =>
            {
                let all = self.union(&[first, second]);
                self.escape(&[function]);
                let returned = self.call(function, &[all], true);
                return self.union(&[all, function, returned]);
            }
            Effect::Carries => return self.union(values),
            Effect::Splits => {
                let all = self.union(values);
                return self.values(&[all, all]);
            }
            Effect::Inspects
            | Effect::Raises
            | Effect::Allocates
            | Effect::Stores
            | Effect::Calls
            | Effect::Unknown => {}
        }
        self.escape(values);
        if matches!(effect, Effect::Inspects | Effect::Raises) {
            return None;
        }
        let result = self.fresh();
        for &value in [Some(self.unknown)].iter().chain(values) {
            self.flow(value, result);
        }
        if effect == Effect::Allocates {
            self.make_mutable(result, result);
        } else if let (Effect::Stores, [place, stored @ ..]) = (effect, values) {
            let stored = self.union(stored);
            self.store(*place, stored);
        } else if effect == Effect::Calls {
            let all = self.union(functions);
            let returned = self.call(all, &[Some(result)], true);
            self.flow(returned, result);
        }
        Some(result)
    }

    fn member(&mut self, member: Member, values: &[Value], spreads: bool) -> Value {
        match member {
            Member::Constructor(index) => {
                for (i, &field) in self.ast.constructors[index].iter().enumerate() {
                    let value = values.get(i).or(values.last().filter(|_| spreads));
                    self.flow(value.copied().flatten(), self.fields[field]);
                }
                // A struct may be a procedure.
                return Some(self.unknown);
            }
            Member::Mutator(field) => {
                self.flow(values.last().copied().flatten(), self.fields[field])
            }
            Member::Accessor(field) => return Some(self.fields[field]),
            Member::Predicate => {}
        }
        None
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
                }
            }
            Target::Pattern(pattern) => self.pattern(pattern, &[value]),
            Target::Nothing | Target::Macro | Target::Declaration => {}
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
        let function = self.sink(self.escaped, unknown, None);
        self.flow(Some(function), self.unknown);
        self.make_mutable(self.unknown, self.escaped);
        let returned = self.call(escaped, &[unknown], true);
        self.escape(&[returned]);
        self.store(escaped, unknown);
        for (arity, tag) in self.tuples.clone() {
            self.destructure(tag, escaped, &vec![self.escaped; arity]);
        }
    }
}
