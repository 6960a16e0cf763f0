//! Runs a function on a term of which nothing is known, and notes what its patterns, tests and
//! selectors ask of it. Each path gives one form of the term. Helpers are looked into, and a
//! recursive function that gets a part gives that part its sort.
//!
//! This only guides the choice of inputs, so it may guess: where a choice does not depend on the
//! term, a path goes through all the arms.

use rustc_hash::FxHashMap;

use super::sketch::{Field, Form, Path, Sketch};
use crate::front::racket::Survey;
use crate::front::racket::ast::{
    Ast, BinderId, Block, Declarations, ExprId, Kind, LambdaId, Match, Target,
};
use crate::support::{IdSet, deep};

/// So many paths are followed at once, and so many expressions visited for one sort.
const WIDEST: usize = 150;
const MOST_VISITS: usize = 60_000;
const DEEPEST_CALL: usize = 60;

#[derive(Clone, PartialEq)]
pub(super) enum Value {
    Part(Path),
    /// A list of such parts, as a variable under an ellipsis is.
    Each(Path),
    /// A record or a list that the program has made, with such parts in these fields.
    Holder(Vec<(Field, Path)>),
}

#[derive(Clone, Default)]
pub(super) struct State {
    pub sketch: Sketch,
    pub variables: FxHashMap<BinderId, Value>,
}

/// The ways in which an expression may end, each with its value if that is part of the term.
pub(super) type Ways = Vec<(State, Option<Value>)>;

pub(super) struct Explorer<'a> {
    pub ast: &'a Ast,
    pub survey: &'a Survey,
    pub declarations: &'a Declarations,
    /// The function that takes the term, and as which parameter.
    pub root: (LambdaId, usize),
    /// The functions that are being looked into.
    pub open: Vec<LambdaId>,
    /// A macro's "try the next clause" is followed only once.
    pub retries: IdSet<LambdaId>,
    visits: usize,
}

pub(super) fn forms(
    ast: &Ast,
    survey: &Survey,
    declarations: &Declarations,
    root @ (lambda, index): (LambdaId, usize),
) -> Vec<Sketch> {
    let mut explorer = Explorer {
        ast,
        survey,
        declarations,
        root,
        open: vec![],
        retries: IdSet::default(),
        visits: 0,
    };
    let mut arguments = vec![None; index + 1];
    arguments[index] = Some(Value::Part(vec![]));
    let mut sketches: Vec<Sketch> = vec![];
    for (state, _) in
        explorer.inside(lambda, &arguments, State::default(), Explorer::run).unwrap_or_default()
    {
        if !sketches.contains(&state.sketch) {
            sketches.push(state.sketch);
        }
    }
    sketches
}

impl State {
    pub fn bind(&mut self, binder: BinderId, value: Option<Value>, ast: &Ast) {
        let Some(value) = value else {
            self.variables.remove(&binder);
            return;
        };
        if let Value::Part(path) | Value::Each(path) = &value
            && ast.is_users(binder)
        {
            self.sketch.at(path).name.get_or_insert(binder);
        }
        self.variables.insert(binder, value);
    }
}

impl Explorer<'_> {
    pub fn is_exhausted(&mut self) -> bool {
        self.visits += 1;
        self.visits > MOST_VISITS
    }

    /// Does `work` on the body of a function, unless that is being done already.
    pub fn inside<T>(
        &mut self,
        id: LambdaId,
        arguments: &[Option<Value>],
        mut state: State,
        work: impl FnOnce(&mut Self, ExprId, State) -> T,
    ) -> Option<T> {
        let lambda = &self.ast.lambdas[id];
        let body =
            lambda.body.filter(|_| !self.open.contains(&id) && self.open.len() < DEEPEST_CALL)?;
        for (i, param) in lambda.formals.params.iter().enumerate() {
            state.bind(param.binder, arguments.get(i).cloned().flatten(), self.ast);
        }
        self.open.push(id);
        let result = work(self, body, state);
        self.open.pop();
        Some(result)
    }

    /// Goes on from each of the `states`.
    pub fn each<T, U>(
        &mut self,
        states: Vec<T>,
        mut next: impl FnMut(&mut Self, T) -> Vec<U>,
    ) -> Vec<U> {
        let mut all = vec![];
        for state in states {
            all.extend(deep(|| next(self, state)));
        }
        all.truncate(WIDEST);
        all
    }

    /// The ways to evaluate all of these, with their values.
    pub fn operands(
        &mut self,
        ids: impl IntoIterator<Item = ExprId>,
        state: State,
    ) -> Vec<(State, Vec<Option<Value>>)> {
        let mut ways = vec![(state, vec![])];
        for id in ids {
            ways = self.each(ways, |this, (state, values)| {
                let with = |(state, value)| (state, [&values[..], &[value]].concat());
                this.run(id, state).into_iter().map(with).collect()
            });
        }
        ways
    }

    /// Goes through an expression that need not be evaluated.
    pub fn perhaps(&mut self, ways: Ways, mut run: impl FnMut(&mut Self, State) -> Ways) -> Ways {
        self.each(ways, |this, (state, value)| {
            let later = run(this, state.clone());
            if later.is_empty() { vec![(state, value)] } else { later }
        })
    }

    pub fn run(&mut self, id: ExprId, state: State) -> Ways {
        let ast = self.ast;
        let is_slip = matches!(ast.exprs[id].kind, Kind::Void)
            && ast.nodes.head(ast.exprs[id].node) == "cond";
        if ast.call(id).is_some() && ast.never_returns(id, 0) || is_slip {
            return vec![];
        } else if self.is_exhausted() {
            return vec![(state, None)];
        }
        match &ast.exprs[id].kind {
            Kind::Variable(binder) => {
                let value = state.variables.get(binder).cloned();
                vec![(state, value)]
            }
            Kind::If([test, yes, no], _) => self.conditional(*test, [*yes, *no], state),
            Kind::Match(choice) => self.dispatch(choice, state),
            Kind::Block(block) => {
                let (before, states) = (state.sketch.clone(), self.items(block, state));
                // An evaluator in CPS may never return to what follows its call.
                let goes_on =
                    |state: &State| !ast.never_returns(block.result, 0) || state.sketch == before;
                self.each(states, |this, state| {
                    if goes_on(&state) {
                        this.run(block.result, state)
                    } else {
                        vec![(state, None)]
                    }
                })
            }
            Kind::Call(call) => self.call(id, call, state),
            Kind::Build(parts) if let Some(ways) = self.quasiquoted(id, parts, &state) => ways,
            Kind::Expanded(expansion) => deep(|| self.run(expansion.inner, state)),
            Kind::Constant
            | Kind::Void
            | Kind::Library(_)
            | Kind::Member(_)
            | Kind::Assign(..)
            | Kind::Lambda(_)
            | Kind::Build(_)
            | Kind::Logic(..)
            | Kind::Capture { .. }
            | Kind::Nested { .. } => {
                let (mut ways, mut children) = (vec![(state, None)], vec![]);
                ast.for_each_child(&ast.exprs[id].kind, |child| children.push(child));
                for child in children {
                    ways = self.perhaps(ways, |this, state| this.run(child, state));
                }
                ways.into_iter().map(|(state, _)| (state, None)).collect()
            }
        }
    }

    /// A local function is looked into where it is called.
    pub fn items(&mut self, block: &Block, state: State) -> Vec<State> {
        let (ast, mut states) = (self.ast, vec![state]);
        let is_called = |lambda: LambdaId| {
            ast.binder_of(lambda).is_some()
                && !ast
                    .exprs
                    .ids()
                    .any(|id| ast.variable(id) == ast.binder_of(lambda) && !ast.is_operator(id))
        };
        for item in block.items.iter().filter(|item| !ast.lambda(item.value).is_some_and(is_called))
        {
            let ways = self.each(states, |this, state| this.run(item.value, state));
            states = self.each(ways, |this, (mut state, value)| match &item.target {
                Target::Pattern(pattern) => {
                    this.matches(&ast.tree(pattern.nodes[0], pattern), value, state)
                }
                Target::Nothing | Target::Values(_) | Target::Macro | Target::Declaration => {
                    if let &[binder] = item.target.binders() {
                        state.bind(binder, value, ast);
                    }
                    vec![state]
                }
            });
        }
        states
    }

    fn conditional(&mut self, test: ExprId, [yes, no]: [ExprId; 2], state: State) -> Ways {
        let ast = self.ast;
        if let Some(call) = ast.call(test)
            && let (Some("not"), &[(_, inner)]) = (ast.library(call.operator), &call.operands[..])
        {
            return self.conditional(inner, [no, yes], state);
        }
        let mut held = self.holds(test, state.clone());
        if let [only] = &held[..]
            && only.sketch.has_form_of(&state.sketch)
        {
            let state = held.remove(0);
            let first = deep(|| self.run(yes, state.clone()));
            return match first.is_empty() {
                true => deep(|| self.run(no, state)),
                false => self.perhaps(first, |this, state| this.run(no, state)),
            };
        }
        let (before, others) = (state.sketch.clone(), deep(|| self.run(no, state)));
        [self.each(held, |this, state| this.arm(yes, state, &before)), others].concat()
    }

    /// An arm that only raises is a form of the language too, if it is the first to tell what the term is.
    fn arm(&mut self, id: ExprId, state: State, before: &Sketch) -> Ways {
        let is_form = before.form == Form::Open && state.sketch.form != Form::Open;
        match self.ast.call(id).filter(|_| is_form && self.ast.never_returns(id, 0)) {
            Some(call) => self
                .call(id, call, state.clone())
                .into_iter()
                .chain([(state, None)])
                .take(1)
                .collect(),
            None => self.run(id, state),
        }
    }

    fn dispatch(&mut self, choice: &Match, state: State) -> Ways {
        let subjects = self.operands(choice.subjects.iter().copied(), state);
        self.each(subjects, |this, (state, values)| {
            let is_about_term = values.iter().any(|value| matches!(value, Some(Value::Part(_))));
            if is_about_term {
                let before = state.sketch.clone();
                return this.clauses(choice, &values, state, |this, body, state| {
                    this.arm(body, state, &before)
                });
            }
            let mut ways = vec![(state, None)];
            for clause in &choice.clauses {
                ways = this.perhaps(ways, |this, state| {
                    let states = this.heading(choice, clause, &values, state);
                    this.each(states, |this, state| this.run(clause.body, state))
                });
            }
            ways
        })
    }
}
