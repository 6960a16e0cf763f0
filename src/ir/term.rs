//! Terms with unique binders: the form of the source and of every output.

use std::mem::take;

use super::prefetch::look_ahead;
use super::{
    Arity, Base, FunId, Keyword, Literal, Pattern, Prim, SiteId, Symbols, TagId, Type, VarId, Word,
    ahead,
};
use crate::source::Span;
use crate::support::deep;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fun {
    pub id: FunId,
    pub params: Vec<Param>,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Param {
    pub var: VarId,
    /// The type as written, and what it means.
    pub ty: Option<(Word, Type)>,
}

impl From<VarId> for Param {
    fn from(var: VarId) -> Param {
        Param { var, ty: None }
    }
}

/// A function that the language provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Builtin {
    Prim(Prim),
    Constructor(TagId),
}

impl Builtin {
    pub fn arity(self, symbols: &Symbols) -> Arity {
        match self {
            Builtin::Prim(prim) => prim.arity(),
            Builtin::Constructor(tag) => Arity::Exactly(symbols.tags[tag].arity()),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    Var(VarId),
    Literal(Literal),
    Global(FunId),
    Builtin(Builtin),
}

impl Atom {
    pub const FALSE: Atom = Atom::Literal(Literal::Boolean(false));
    pub const TRUE: Atom = Atom::Literal(Literal::Boolean(true));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Term {
    Atom(Atom),
    /// The operator, then the operands.
    Call(SiteId, Box<[Term]>),
    Record(TagId, Box<[Term]>),
    /// The message as a literal, then the values.
    Error(SiteId, Box<[Term]>),
    Fun(Box<Fun>),
    Match(Box<Match>),
    If(SiteId, Box<(Term, [Block; 2])>),
    /// `and` or `or` of two operands; more nest to the right.
    Logic(SiteId, Connective, Box<(Term, Block)>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Match {
    pub site: SiteId,
    pub subject: Term,
    pub branches: Vec<Branch<Block>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Branch<Body> {
    pub span: Span,
    pub comments: Box<[Span]>,
    pub pattern: Pattern,
    pub body: Body,
}

impl<Body> Branch<Body> {
    pub fn new(span: Span, pattern: Pattern, body: Body) -> Self {
        Branch { span, comments: Box::default(), pattern, body }
    }

    pub fn with_body<Other>(&self, body: Other) -> Branch<Other> {
        Branch {
            span: self.span,
            comments: self.comments.clone(),
            pattern: self.pattern.clone(),
            body,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Block {
    pub statements: Vec<Statement<Term>>,
    pub result: Term,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Statement<Value> {
    /// A `let` that reads as the user's, and stays.
    Let(SiteId, Pattern, Value),
    /// A `let` that a pass made up, and that let-inlining may remove.
    Name(VarId, Value),
    Comment(Span),
}

impl<Value> Statement<Value> {
    pub fn value(&self) -> Option<&Value> {
        match self {
            Statement::Let(_, _, value) | Statement::Name(_, value) => Some(value),
            Statement::Comment(_) => None,
        }
    }

    pub fn value_mut(&mut self) -> Option<&mut Value> {
        match self {
            Statement::Let(_, _, value) | Statement::Name(_, value) => Some(value),
            Statement::Comment(_) => None,
        }
    }

    pub fn map<Other>(&self, convert: impl FnOnce(&Value) -> Other) -> Statement<Other> {
        match self {
            Statement::Let(site, pattern, value) => {
                Statement::Let(*site, pattern.clone(), convert(value))
            }
            Statement::Name(var, value) => Statement::Name(*var, convert(value)),
            Statement::Comment(span) => Statement::Comment(*span),
        }
    }

    pub fn for_each_binder(&self, mut visit: impl FnMut(VarId)) {
        match self {
            Statement::Let(_, pattern, _) => pattern.for_each_binder(visit),
            Statement::Name(var, _) => visit(*var),
            Statement::Comment(_) => {}
        }
    }

    pub fn comment(&self) -> Option<Span> {
        match self {
            Statement::Comment(span) => Some(*span),
            _ => None,
        }
    }

    /// The variable, if it binds the whole value to one.
    pub fn var(&self) -> Option<VarId> {
        match *self {
            Statement::Let(_, Pattern::Bind(var), _) | Statement::Name(var, _) => Some(var),
            _ => None,
        }
    }
}

impl Default for Term {
    fn default() -> Term {
        Term::Atom(Atom::FALSE)
    }
}

impl From<VarId> for Term {
    fn from(var: VarId) -> Term {
        Term::Atom(Atom::Var(var))
    }
}

impl From<Term> for Block {
    fn from(result: Term) -> Block {
        Block { statements: vec![], result }
    }
}

impl Term {
    pub fn call(site: SiteId, operator: Atom, operands: impl IntoIterator<Item = Term>) -> Term {
        Term::Call(site, std::iter::once(Term::Atom(operator)).chain(operands).collect())
    }

    pub fn matching(site: SiteId, subject: Term, branches: Vec<Branch<Block>>) -> Term {
        Term::Match(Box::new(Match { site, subject, branches }))
    }

    pub fn var(&self) -> Option<VarId> {
        match *self {
            Term::Atom(Atom::Var(var)) => Some(var),
            _ => None,
        }
    }

    /// Tells this term from every other of its program, copies included.
    pub fn identity(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    pub fn keyword(&self) -> Option<Keyword> {
        match self {
            Term::Atom(_) | Term::Call(..) | Term::Record(..) => None,
            Term::Error(..) => Some(Keyword::Error),
            Term::Fun(_) => Some(Keyword::Fun),
            Term::Match(_) => Some(Keyword::Match),
            Term::If(..) => Some(Keyword::If),
            Term::Logic(_, Connective::And, _) => Some(Keyword::And),
            Term::Logic(_, Connective::Or, _) => Some(Keyword::Or),
        }
    }

    /// The top-level function that it calls by name, and the operands.
    pub fn direct_call(&self) -> Option<(FunId, &[Term])> {
        match self {
            Term::Call(_, parts) => match parts[0] {
                Term::Atom(Atom::Global(fun)) => Some((fun, &parts[1..])),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether it calls a primitive that gives a boolean.
    pub fn is_comparison(&self) -> bool {
        matches!(self, Term::Call(_, parts) if matches!(parts[0], Term::Atom(Atom::Builtin(Builtin::Prim(prim))) if prim.result() == Base::Boolean))
    }

    /// Whether evaluating it can neither fail nor go on for ever.
    pub fn is_value(&self) -> bool {
        match self {
            Term::Atom(_) | Term::Fun(_) => true,
            Term::Record(_, fields) => fields.iter().all(Term::is_value),
            _ => false,
        }
    }

    /// The subterms that are always evaluated, in order, before the term's own step.
    pub fn operands(&self) -> &[Term] {
        match self {
            Term::Atom(_) | Term::Fun(_) => &[],
            Term::Call(_, parts) | Term::Record(_, parts) | Term::Error(_, parts) => parts,
            Term::Match(choice) => std::slice::from_ref(&choice.subject),
            Term::If(_, parts) => std::slice::from_ref(&parts.0),
            Term::Logic(_, _, parts) => std::slice::from_ref(&parts.0),
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Term] {
        match self {
            Term::Atom(_) | Term::Fun(_) => &mut [],
            Term::Call(_, parts) | Term::Record(_, parts) | Term::Error(_, parts) => parts,
            Term::Match(choice) => std::slice::from_mut(&mut choice.subject),
            Term::If(_, parts) => std::slice::from_mut(&mut parts.0),
            Term::Logic(_, _, parts) => std::slice::from_mut(&mut parts.0),
        }
    }

    /// Visits the blocks directly inside: branches, arms, a function's body.
    pub fn for_each_block<'a>(&'a self, mut visit: impl FnMut(&'a Block)) {
        match self {
            Term::Fun(fun) => visit(&fun.body),
            Term::Match(choice) => ahead(&choice.branches).for_each(|branch| visit(&branch.body)),
            Term::If(_, parts) => parts.1.iter().for_each(visit),
            Term::Logic(_, _, parts) => visit(&parts.1),
            _ => {}
        }
    }

    pub fn for_each_block_mut(&mut self, mut visit: impl FnMut(&mut Block)) {
        match self {
            Term::Fun(fun) => visit(&mut fun.body),
            Term::Match(choice) => {
                for i in 0..choice.branches.len() {
                    look_ahead(|n| choice.branches.get(i + n));
                    visit(&mut choice.branches[i].body);
                }
            }
            Term::If(_, parts) => parts.1.iter_mut().for_each(visit),
            Term::Logic(_, _, parts) => visit(&mut parts.1),
            _ => {}
        }
    }

    /// Visits the term and then every term inside it, in the order written.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        if !matches!(self, Term::Atom(_)) {
            self.operands().iter().for_each(|operand| operand.walk(visit));
            self.for_each_block(|block| deep(|| block.walk(visit)));
        }
    }

    /// Visits every term inside and then the term, so a replacement is not visited.
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Term)) {
        if !matches!(self, Term::Atom(_)) {
            self.operands_mut().iter_mut().for_each(|operand| operand.rewrite(visit));
            self.for_each_block_mut(|block| deep(|| block.rewrite(visit)));
        }
        visit(self);
    }
}

impl Block {
    /// The values of the statements, then the result.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.statements.iter().filter_map(Statement::value).chain([&self.result])
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.statements.iter_mut().filter_map(Statement::value_mut).chain([&mut self.result])
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        self.terms().for_each(|term| term.walk(visit));
    }

    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Term)) {
        self.terms_mut().for_each(|term| term.rewrite(visit));
    }

    /// Visits each pattern inside it, whole.
    pub fn for_each_pattern<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        self.for_each_statement(&mut |statement| {
            if let Statement::Let(_, pattern, _) = statement {
                visit(pattern);
            }
        });
        self.walk(&mut |term| {
            if let Term::Match(choice) = term {
                choice.branches.iter().for_each(|branch| visit(&branch.pattern));
            }
        });
    }

    /// Visits each part of each pattern inside it.
    pub fn rewrite_patterns(&mut self, visit: &mut impl FnMut(&mut Pattern)) {
        self.rewrite_statements(&mut |statement| {
            if let Statement::Let(_, pattern, _) = statement {
                pattern.rewrite(visit);
            }
        });
        self.rewrite(&mut |term| {
            if let Term::Match(choice) = term {
                choice.branches.iter_mut().for_each(|branch| branch.pattern.rewrite(visit));
            }
        });
    }

    pub fn rewrite_statements(&mut self, visit: &mut impl FnMut(&mut Statement<Term>)) {
        self.statements.iter_mut().for_each(&mut *visit);
        self.rewrite(&mut |term| {
            term.for_each_block_mut(|block| block.statements.iter_mut().for_each(&mut *visit))
        });
    }

    pub fn for_each_statement<'a>(&'a self, visit: &mut impl FnMut(&'a Statement<Term>)) {
        self.statements.iter().for_each(&mut *visit);
        self.walk(&mut |term| {
            term.for_each_block(|block| block.statements.iter().for_each(&mut *visit))
        });
    }

    /// The variables that it uses and does not bind, in the order of their binders.
    pub fn free_variables(&self) -> Vec<VarId> {
        let (mut used, mut bound) = (vec![], rustc_hash::FxHashSet::default());
        self.for_each_statement(&mut |statement| {
            statement.for_each_binder(|var| _ = bound.insert(var))
        });
        self.walk(&mut |term| match term {
            Term::Fun(fun) => bound.extend(fun.params.iter().map(|param| param.var)),
            Term::Match(choice) => choice
                .branches
                .iter()
                .for_each(|branch| branch.pattern.for_each_binder(|var| _ = bound.insert(var))),
            _ => used.extend(term.var().filter(|var| !bound.contains(var))),
        });
        used.sort();
        used.dedup();
        used
    }

    /// `(match x (p e))` is `(let p x) e`.
    pub fn single_case_to_let(&mut self) {
        if let Term::Match(choice) = &mut self.result
            && choice.branches.len() == 1
            && let Some(mut case) = choice.branches.pop()
        {
            self.statements.extend(case.comments.iter().copied().map(Statement::Comment));
            self.statements.push(Statement::Let(
                choice.site,
                case.pattern,
                take(&mut choice.subject),
            ));
            self.statements.append(&mut case.body.statements);
            self.result = take(&mut case.body.result);
        }
    }

    /// The result, if the block is nothing more but comments.
    pub fn as_term(&self) -> Option<&Term> {
        let is_bare = self.statements.iter().all(|statement| statement.comment().is_some());
        is_bare.then_some(&self.result)
    }
}

impl Fun {
    /// Whether its body is only a match on a variable.
    pub fn dispatches(&self) -> bool {
        matches!(self.body.as_term(), Some(Term::Match(choice)) if choice.subject.var().is_some())
    }

    pub fn free_variables(&self) -> Vec<VarId> {
        let mut free = self.body.free_variables();
        free.retain(|&var| self.params.iter().all(|param| param.var != var));
        free
    }
}

// Blocks nest without bound, so the three derivable traversals need `deep` too.

impl Clone for Block {
    fn clone(&self) -> Block {
        deep(|| Block { statements: self.statements.clone(), result: self.result.clone() })
    }
}

impl PartialEq for Block {
    fn eq(&self, other: &Block) -> bool {
        deep(|| self.statements == other.statements && self.result == other.result)
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        deep(|| drop((take(&mut self.statements), take(&mut self.result))));
    }
}
