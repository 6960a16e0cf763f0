//! The ways in which a test can hold of a term, and a pattern can match it.

use super::explore::{Explorer, State, Value};
use super::sketch::Form;
use crate::front::racket::ast::{Atom, Call, Clause, ExprId, Kind, LambdaId, Match, Tree, kind_of};
use crate::ir::Connective;
use crate::support::deep;

impl Explorer<'_> {
    /// A test that is not understood holds, and tells nothing.
    pub fn holds(&mut self, id: ExprId, state: State) -> Vec<State> {
        let ast = self.ast;
        if self.is_exhausted() {
            return vec![];
        }
        match &ast.exprs[id].kind {
            Kind::Constant if matches!(ast.nodes.text(ast.exprs[id].node), "#f" | "#false") => {
                vec![]
            }
            Kind::Logic(Connective::And, [left, right]) => {
                let states = self.holds(*left, state);
                self.each(states, |this, state| this.holds(*right, state))
            }
            Kind::Logic(Connective::Or, parts) => {
                self.each(parts.to_vec(), |this, part| this.holds(part, state.clone()))
            }
            Kind::If([test, yes, no], _) => {
                let states = self.holds(*test, state.clone());
                [
                    self.each(states, |this, state| this.holds(*yes, state)),
                    deep(|| self.holds(*no, state)),
                ]
                .concat()
            }
            Kind::Match(choice) => {
                let subjects = self.operands(choice.subjects.iter().copied(), state);
                self.each(subjects, |this, (state, values)| {
                    this.clauses(choice, &values, state, Self::holds)
                })
            }
            Kind::Block(block) => {
                let states = self.items(block, state);
                self.each(states, |this, state| this.holds(block.result, state))
            }
            Kind::Expanded(expansion) => deep(|| self.holds(expansion.inner, state)),
            Kind::Call(call) if let Some((subject, tree)) = self.comparison(call) => {
                let ways = self.run(subject, state);
                self.each(ways, |this, (state, value)| this.matches(&tree, value, state))
            }
            Kind::Call(call)
                if !call.spreads
                    && ast
                        .callee(call)
                        .is_some_and(|callee| !self.survey.recursive.contains(callee)) =>
            {
                let ways = self.operands(call.operands.iter().map(|operand| operand.1), state);
                self.each(ways, |this, (state, values)| {
                    let callee = ast.callee(call).filter(|_| values.iter().any(Option::is_some));
                    callee
                        .and_then(|callee| this.inside(callee, &values, state.clone(), Self::holds))
                        .unwrap_or(vec![state])
                })
            }
            Kind::Constant
            | Kind::Void
            | Kind::Variable(_)
            | Kind::Library(_)
            | Kind::Member(_)
            | Kind::Assign(..)
            | Kind::Lambda(_)
            | Kind::Call(_)
            | Kind::Build(_)
            | Kind::Capture { .. }
            | Kind::Nested { .. } => self.run(id, state).into_iter().map(|way| way.0).collect(),
        }
    }

    /// A test of Racket's or of a record's, as a subject and a pattern.
    fn comparison(&self, call: &Call) -> Option<(ExprId, Tree)> {
        let (ast, nodes) = (self.ast, &self.ast.nodes);
        let constant = |id: ExprId| {
            let node = nodes.current(ast.exprs[id].node);
            let datum = if nodes.head(node) == "quote" { *nodes.items(node).get(1)? } else { node };
            matches!(ast.exprs[id].kind, Kind::Constant).then_some(datum)
        };
        let operands: Vec<ExprId> = call.operands.iter().map(|operand| operand.1).collect();
        match (nodes.word(ast.exprs[call.operator].node), &operands[..]) {
            _ if ast.callee(call).is_some() => None,
            (name, &[subject]) if name.ends_with('?') => {
                Some((subject, Tree::Test(ast.exprs[call.operator].node)))
            }
            ("memq" | "memv" | "member", &[subject, list]) => Some((
                subject,
                Tree::Or(
                    nodes
                        .items(constant(list)?)
                        .iter()
                        .map(|&item| ast.quoted(item, None))
                        .collect(),
                ),
            )),
            ("eq?" | "eqv?" | "equal?" | "symbol=?" | "string=?" | "=", &[left, right]) => {
                let (subject, datum) = constant(right)
                    .map(|datum| (left, datum))
                    .or_else(|| Some((right, constant(left)?)))?;
                match ast
                    .call(subject)
                    .filter(|inner| ast.library(inner.operator) == Some("length"))
                {
                    Some(length) => {
                        let count: u8 = nodes.text(datum).parse().ok()?;
                        let list = (0..count).fold(Tree::Atom(Atom::Null), |rest, _| {
                            Tree::Pair(Box::new([Tree::Any, rest]))
                        });
                        Some((length.operands.first()?.1, list))
                    }
                    None => Some((subject, ast.quoted(datum, None))),
                }
            }
            _ => None,
        }
    }

    /// Does `work` on the body of each clause that may be taken.
    pub fn clauses<T>(
        &mut self,
        choice: &Match,
        values: &[Option<Value>],
        state: State,
        mut work: impl FnMut(&mut Self, ExprId, State) -> Vec<T>,
    ) -> Vec<T> {
        let mut all = vec![];
        for clause in &choice.clauses {
            let states = self.heading(choice, clause, values, state.clone());
            let is_plain = clause.guard.is_none()
                && clause.pattern.tests.is_empty()
                && values
                    .iter()
                    .all(|value| matches!(value, Some(Value::Part(_) | Value::Each(_))));
            let is_certain = is_plain
                && matches!(&states[..], [only] if only.sketch.has_form_of(&state.sketch))
                && !self
                    .ast
                    .trees(choice.keyword, clause)
                    .iter()
                    .any(|tree| matches!(tree, Tree::Other | Tree::And(_)));
            all.extend(self.each(states, |this, state| work(this, clause.body, state)));
            if is_certain {
                break;
            }
        }
        all
    }

    pub fn heading(
        &mut self,
        choice: &Match,
        clause: &Clause,
        values: &[Option<Value>],
        mut state: State,
    ) -> Vec<State> {
        for binder in &clause.pattern.binders {
            state.variables.remove(binder);
        }
        let mut states = vec![state];
        for (tree, value) in self.ast.trees(choice.keyword, clause).iter().zip(values) {
            states = self.each(states, |this, state| this.matches(tree, value.clone(), state));
        }
        match clause.guard {
            Some(guard) => self.each(states, |this, state| this.holds(guard, state)),
            None => states,
        }
    }

    pub fn matches(&mut self, tree: &Tree, value: Option<Value>, mut state: State) -> Vec<State> {
        let (form, parts): (Form, &[Tree]) = match (tree, &value) {
            (Tree::Bind(binder), _) => {
                state.bind(*binder, value, self.ast);
                return vec![state];
            }
            (Tree::And(all), _) => {
                return all.iter().fold(vec![state], |states, part| {
                    self.each(states, |this, state| this.matches(part, value.clone(), state))
                });
            }
            (Tree::Pair(parts), Some(Value::Each(path))) => {
                let states = self.matches(&parts[0], Some(Value::Part(path.clone())), state);
                return self
                    .each(states, |this, state| this.matches(&parts[1], value.clone(), state));
            }
            (Tree::Any | Tree::Other, _) | (_, None | Some(Value::Each(_) | Value::Holder(_))) => {
                return vec![state];
            }
            (Tree::Or(any), _) => {
                return self.each(any.iter().collect(), |this, part| {
                    this.matches(part, value.clone(), state.clone())
                });
            }
            (Tree::Test(test), _) => match self.predicate(self.ast.nodes.word(*test)) {
                Ok(form) => (form, &[]),
                Err(function) => {
                    let held = function.and_then(|function| {
                        self.inside(function, &[value], state.clone(), Self::holds)
                    });
                    return held.unwrap_or(vec![state]);
                }
            },
            (Tree::Atom(atom), _) => (Form::Atom(atom.clone()), &[]),
            (Tree::Pair(parts), _) => (Form::Pair, &parts[..]),
            (Tree::Repeat(parts), _) => (Form::Repeat, &parts[..]),
            (Tree::Record(name, fields), _) => (Form::Record(name.clone(), fields.len()), fields),
        };
        let Some(Value::Part(path)) = value else { return vec![state] };
        let repeats = form == Form::Repeat;
        if parts.len() > usize::from(u8::MAX) || !state.sketch.at(&path).refine(form) {
            return vec![];
        }
        let mut states = vec![state];
        for (index, part) in (0..).zip(parts) {
            let before = states.first().map(|state| state.variables.clone()).unwrap_or_default();
            let value = Value::Part([&path[..], &[index]].concat());
            states =
                self.each(states, |this, state| this.matches(part, Some(value.clone()), state));
            for state in states.iter_mut().filter(|_| repeats && index == 0) {
                for (binder, value) in &mut state.variables {
                    if let (Value::Part(path), false) = (&*value, before.contains_key(binder)) {
                        *value = Value::Each(path.clone());
                    }
                }
            }
        }
        states
    }

    /// The form that a predicate asks for, or else the file's function of that name.
    fn predicate(&self, name: &str) -> Result<Form, Option<LambdaId>> {
        let (ast, declarations) = (self.ast, self.declarations);
        let own = ast.definitions().into_iter().find(|entry| ast.name(entry.0) == name);
        let name = match own {
            Some((_, value)) => ast.library(value).ok_or(ast.lambda(value))?,
            None => name,
        };
        let record = name.strip_suffix('?').and_then(|tag| declarations.records.get_key_value(tag));
        Ok(match (kind_of(name), record) {
            (Some("null?"), _) => Form::Atom(Atom::Null),
            (Some("pair?"), _) => Form::Pair,
            _ if name == "zero?" => Form::Atom(Atom::Literal("0".into())),
            (Some(kind), _) => Form::Kind(kind.into()),
            _ if name == "list?" => Form::List,
            _ if name == "procedure?" || declarations.type_of(name).is_some() => {
                Form::Kind(name.into())
            }
            (_, Some((tag, record))) => Form::Record(tag.clone(), record.fields.len()),
            _ => return Err(None),
        })
    }
}
