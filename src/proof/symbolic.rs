//! Runs one program on terms, step for step as `symbolic.v` does.

use std::rc::Rc;

use super::program::{ExprId, Form, Head, Operation, Program};
use super::sorts::{Grammar, Sort, Test};
use super::term::{Node, Term};
use crate::ir::{Literal, Pattern, Prim, Symbols, VarId};
use crate::source::Span;

/// The latest binding is last.
pub(super) type Env = Rc<Vec<(VarId, Term)>>;

#[derive(Clone)]
pub(super) enum Frame {
    Operands(ExprId, Vec<Term>, Env),
    Branches(ExprId, Env),
    Arguments(Vec<Term>),
}

#[derive(Clone)]
pub(super) enum Focus {
    Evaluate(ExprId, Env),
    /// A subject, its match, and the first arm that is left.
    Choose(Term, ExprId, usize, Env),
    Perform(Operation, Vec<Term>, Option<ExprId>),
    Return(Term),
}

/// A call, and the value that it is known to give.
pub(super) type Fact = (Vec<Term>, Term);

#[derive(Clone)]
pub(super) struct Config {
    pub focus: Focus,
    pub stack: Vec<Frame>,
    pub facts: Vec<Fact>,
    /// The last arm that it took.
    pub place: Option<Span>,
}

/// What a match must know to go on.
#[derive(Clone)]
pub(super) enum Need {
    Hole(usize, Test),
    /// The result of this call of `equal?`, for a name that a pattern repeats.
    Result(Vec<Term>),
}

impl Focus {
    /// With no call to make, it returns nothing.
    pub fn calling(call: Vec<Term>) -> Focus {
        if call.is_empty() {
            Focus::Return(Head::Nothing.into())
        } else {
            Focus::Perform(Operation::Apply, call, None)
        }
    }
}

impl Config {
    pub fn call(&self) -> Option<&[Term]> {
        if let Focus::Perform(Operation::Apply, call, _) = &self.focus { Some(call) } else { None }
    }

    /// The call or the match that it stands at, unless a rule has made that up.
    pub fn expr(&self) -> Option<ExprId> {
        match self.focus {
            Focus::Evaluate(id, _) | Focus::Choose(_, id, ..) => Some(id),
            Focus::Perform(_, _, id) => id,
            Focus::Return(_) => None,
        }
    }

    pub fn result_of(&self, call: &[Term]) -> Option<&Term> {
        self.facts.iter().rev().find(|fact| fact.0 == call).map(|fact| &fact.1)
    }

    /// The lists of arguments that wait for the result.
    pub fn arguments(&self) -> impl Iterator<Item = &Vec<Term>> {
        let frames = self.stack.iter().rev();
        frames.map_while(|frame| if let Frame::Arguments(all) = frame { Some(all) } else { None })
    }

    pub fn for_each_term(&mut self, visit: &impl Fn(&mut Term)) {
        let all = |terms: &mut [Term]| terms.iter_mut().for_each(visit);
        let in_env = |env: &mut Env| {
            for (_, term) in Rc::make_mut(env) {
                visit(term);
            }
        };
        match &mut self.focus {
            Focus::Evaluate(_, env) => in_env(env),
            Focus::Choose(subject, _, _, env) => {
                visit(subject);
                in_env(env);
            }
            Focus::Perform(_, operands, _) => all(operands),
            Focus::Return(term) => visit(term),
        }
        for frame in &mut self.stack {
            match frame {
                Frame::Operands(_, done, env) => {
                    all(done);
                    in_env(env);
                }
                Frame::Branches(_, env) => in_env(env),
                Frame::Arguments(arguments) => all(arguments),
            }
        }
        for (call, result) in &mut self.facts {
            all(call);
            visit(result);
        }
    }
}

/// One side of a goal, with what is known of the holes.
pub(super) struct Runner<'a> {
    pub program: &'a Program,
    pub side: usize,
    pub holes: &'a [Sort],
    pub grammar: &'a Grammar,
    pub symbols: &'a Symbols,
}

const ABORT: Focus = Focus::Perform(Operation::Abort, vec![], None);

fn lookup(env: &[(VarId, Term)], var: VarId) -> Term {
    let binding = env.iter().rev().find(|binding| binding.0 == var);
    binding.expect("a variable is bound before its use").1.clone()
}

impl Runner<'_> {
    /// Takes all the steps that need no call, and counts them.
    pub fn settle(&self, config: &mut Config, steps: &mut usize) -> Option<Need> {
        loop {
            config.focus = match config.focus.clone() {
                Focus::Evaluate(id, env) => match &self.program.exprs[id].form {
                    Form::Var(var) => Focus::Return(lookup(&env, *var)),
                    Form::Do(..) => self.next_operand(id, vec![], env, &mut config.stack),
                    Form::Match(_, subject, _) => {
                        config.stack.push(Frame::Branches(id, env.clone()));
                        Focus::Evaluate(*subject, env)
                    }
                    Form::Fun(head) => {
                        let captured = self.program.functions[head].captured.iter();
                        built(*head, captured.map(|&var| lookup(&env, var)).collect(), Some(id))
                    }
                },
                Focus::Choose(subject, id, at, env) => {
                    match self.choose(&subject, id, at, env, config) {
                        Ok(focus) => focus,
                        Err(need) => return Some(need),
                    }
                }
                Focus::Perform(Operation::Build(head), fields, id) => built(head, fields, id),
                Focus::Perform(..) => return None,
                Focus::Return(term) => match config.stack.pop()? {
                    Frame::Operands(id, mut done, env) => {
                        done.push(term);
                        self.next_operand(id, done, env, &mut config.stack)
                    }
                    Frame::Branches(id, env) => Focus::Choose(term, id, 0, env),
                    Frame::Arguments(arguments) => Focus::calling([vec![term], arguments].concat()),
                },
            };
            *steps += 1;
        }
    }

    fn next_operand(&self, id: ExprId, done: Vec<Term>, env: Env, stack: &mut Vec<Frame>) -> Focus {
        let Form::Do(operation, operands) = &self.program.exprs[id].form else {
            unreachable!("only an operation has operands")
        };
        let Some(&next) = operands.get(done.len()) else {
            return Focus::Perform(*operation, done, Some(id));
        };
        stack.push(Frame::Operands(id, done, env.clone()));
        Focus::Evaluate(next, env)
    }

    fn choose(
        &self,
        subject: &Term,
        id: ExprId,
        at: usize,
        mut env: Env,
        config: &mut Config,
    ) -> Result<Focus, Need> {
        let Some(arm) = self.program.exprs[id].arms().get(at) else { return Ok(ABORT) };
        let mut bound = vec![];
        if !self.fits(&arm.pattern, subject, &mut bound, config)? {
            return Ok(Focus::Choose(subject.clone(), id, at + 1, env));
        }
        config.place = arm.span.or(config.place);
        Rc::make_mut(&mut env).append(&mut bound);
        Ok(Focus::Evaluate(arm.body, env))
    }

    /// The outcome of a test, if it is the same for each value of `term`.
    pub fn decides(&self, test: Test, term: &Term) -> Result<bool, Need> {
        match term {
            Term::Node(node) => Ok(test.of_head(node.head)),
            Term::Hole(hole) => self
                .grammar
                .decides(test, &self.holes[*hole], self.side)
                .ok_or(Need::Hole(*hole, test)),
        }
    }

    fn fits(
        &self,
        pattern: &Pattern,
        term: &Term,
        bound: &mut Vec<(VarId, Term)>,
        config: &Config,
    ) -> Result<bool, Need> {
        let head = match pattern {
            Pattern::Wildcard => return Ok(true),
            Pattern::Bind(var) => {
                bound.push((*var, term.clone()));
                return Ok(true);
            }
            Pattern::Repeat(var) => {
                let call = vec![Head::Prim(Prim::Equal).into(), lookup(bound, *var), term.clone()];
                let Some(result) = config.result_of(&call) else { return Err(Need::Result(call)) };
                let test = Test::Head(Head::Literal(Literal::Boolean(true)));
                return match result {
                    Term::Hole(hole) => Err(Need::Hole(*hole, test)),
                    Term::Node(node) => Ok(test.of_head(node.head)),
                };
            }
            Pattern::Typed(base, inner) => {
                return Ok(self.decides(Test::Kind(*base), term)?
                    && self.fits(inner, term, bound, config)?);
            }
            Pattern::Literal(literal) => Head::Literal(*literal),
            Pattern::Record(tag, _) => Head::of_tag(*tag, self.symbols),
        };
        if !self.decides(Test::Head(head), term)? {
            return Ok(false);
        }
        if let Term::Hole(hole) = term {
            return Err(Need::Hole(*hole, Test::Head(head)));
        }
        for (part, field) in pattern.parts().iter().zip(term.fields()) {
            if !self.fits(part, field, bound, config)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a call fails at once, for what it calls or for the number of its arguments.
    pub fn is_wrong(&self, call: &[Term]) -> bool {
        match call[0].head() {
            Some(Head::Prim(prim)) => !prim.arity().accepts(call.len() - 1),
            Some(head) => self
                .program
                .functions
                .get(&head)
                .is_none_or(|fun| fun.params.len() != call.len() - 1),
            None => matches!(self.decides(Test::Function, &call[0]), Ok(false)),
        }
    }

    /// Goes into a call that is wrong, or of a function of the program.
    pub fn open(&self, config: &mut Config) {
        let Some(call) = config.call() else { return };
        config.focus = match call[0].head().filter(|_| !self.is_wrong(call)) {
            None => ABORT,
            Some(head) => {
                let function = &self.program.functions[&head];
                let vars = function.captured.iter().chain(&function.params).copied();
                let terms = call[0].fields().iter().chain(&call[1..]).cloned();
                Focus::Evaluate(function.body, Rc::new(vars.zip(terms).collect()))
            }
        };
    }
}

fn built(head: Head, fields: Vec<Term>, made_at: Option<ExprId>) -> Focus {
    Focus::Return(Term::Node(Rc::new(Node { head, fields, made_at })))
}
