//! Terms with unique binders: the form of the source and of every output.

use std::mem::take;

use super::{
    Base, Builtin, FunId, FunKind, Function, Keyword, Literal, Marks, Pattern, Position, Prim,
    SiteId, Symbols, TagId, Type, VarId, Word,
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

/// A term that takes no step to evaluate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    Var(VarId),
    Literal(Literal),
    Global(FunId),
    Builtin(Builtin),
}

impl Atom {
    /// Whether it names a function, so that a call of it is direct.
    pub fn is_function(self) -> bool {
        match self {
            Atom::Global(_) | Atom::Builtin(_) => true,
            Atom::Var(_) | Atom::Literal(_) => false,
        }
    }

    /// A string literal.
    pub fn string(text: &str, symbols: &mut Symbols) -> Atom {
        Atom::Literal(Literal::String(symbols.strings.intern(text)))
    }

    pub const FALSE: Atom = Atom::Literal(Literal::Boolean(false));
    pub const TRUE: Atom = Atom::Literal(Literal::Boolean(true));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    And,
    Or,
}

impl Connective {
    /// The word that it starts with, which no variable around it may hide.
    pub fn keyword(self) -> Keyword {
        match self {
            Connective::And => Keyword::And,
            Connective::Or => Keyword::Or,
        }
    }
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

/// Statements, each in scope for the rest, and the term that gives the value.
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

    /// Whether it has a pattern or a variable, and is not only there for its effect.
    pub fn binds(&self) -> bool {
        !matches!(self, Statement::Comment(_) | Statement::Let(_, Pattern::Wildcard, _))
    }

    pub fn comment(&self) -> Option<Span> {
        if let Statement::Comment(span) = *self { Some(span) } else { None }
    }

    /// The variable, if it binds the whole value to one.
    pub fn var(&self) -> Option<VarId> {
        match *self {
            Statement::Let(_, Pattern::Bind(var), _) | Statement::Name(var, _) => Some(var),
            Statement::Let(..) | Statement::Comment(_) => None,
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

    /// A call with a site of its own, which messages place where `site` is.
    pub fn fresh_call(
        site: SiteId,
        operator: Atom,
        operands: impl IntoIterator<Item = Term>,
        symbols: &mut Symbols,
    ) -> Term {
        Term::call(symbols.copy_site(site), operator, operands)
    }

    /// A `fun` that a pass makes up, placed at `site`.
    pub fn fresh_lambda(
        site: SiteId,
        atomic: bool,
        params: Vec<VarId>,
        body: Block,
        symbols: &mut Symbols,
    ) -> Term {
        let (kind, marks) =
            (FunKind::Lambda(0, Position::Elsewhere), Marks { atomic, ..Marks::default() });
        let id = symbols.funs.push(Function::new(kind, symbols.sites[site], marks));
        Term::Fun(Box::new(Fun { id, params: params.into_iter().map(Into::into).collect(), body }))
    }

    pub fn var(&self) -> Option<VarId> {
        if let Term::Atom(Atom::Var(var)) = *self { Some(var) } else { None }
    }

    /// Its site, if it is a call.
    pub fn site(&self) -> Option<SiteId> {
        if let Term::Call(site, _) = *self { Some(site) } else { None }
    }

    /// Its site, if it goes on with one of several blocks.
    pub fn choice(&self) -> Option<SiteId> {
        match self {
            Term::Match(choice) => Some(choice.site),
            Term::If(site, _) | Term::Logic(site, ..) => Some(*site),
            Term::Atom(_) | Term::Call(..) | Term::Record(..) | Term::Error(..) | Term::Fun(_) => {
                None
            }
        }
    }

    pub fn choice_mut(&mut self) -> Option<&mut SiteId> {
        match self {
            Term::Match(choice) => Some(&mut choice.site),
            Term::If(site, _) | Term::Logic(site, ..) => Some(site),
            Term::Atom(_) | Term::Call(..) | Term::Record(..) | Term::Error(..) | Term::Fun(_) => {
                None
            }
        }
    }

    pub fn keyword(&self) -> Option<Keyword> {
        match self {
            Term::Atom(_) | Term::Call(..) | Term::Record(..) => None,
            Term::Error(..) => Some(Keyword::Error),
            Term::Fun(_) => Some(Keyword::Fun),
            Term::Match(_) => Some(Keyword::Match),
            Term::If(..) => Some(Keyword::If),
            Term::Logic(_, connective, _) => Some(connective.keyword()),
        }
    }

    /// The top-level function that it calls by name, and the operands.
    pub fn direct_call(&self) -> Option<(FunId, &[Term])> {
        if let (Atom::Global(fun), operands) = self.call_of_atom()? {
            Some((fun, operands))
        } else {
            None
        }
    }

    /// The primitive that it calls by name, and the operands.
    pub fn primitive_call(&self) -> Option<(Prim, &[Term])> {
        if let (Atom::Builtin(Builtin::Prim(prim)), operands) = self.call_of_atom()? {
            Some((prim, operands))
        } else {
            None
        }
    }

    fn call_of_atom(&self) -> Option<(Atom, &[Term])> {
        let Term::Call(_, parts) = self else { return None };
        if let Term::Atom(operator) = parts[0] { Some((operator, &parts[1..])) } else { None }
    }

    /// Whether it is a call that does not name its function.
    pub fn calls_a_value(&self) -> bool {
        matches!(self, Term::Call(..))
            && !self.call_of_atom().is_some_and(|(operator, _)| operator.is_function())
    }

    /// Whether it calls a primitive that gives a boolean.
    pub fn is_comparison(&self) -> bool {
        self.primitive_call().is_some_and(|(prim, _)| prim.result() == Base::Boolean)
    }

    /// Whether evaluating it can neither fail nor go on for ever.
    pub fn is_value(&self) -> bool {
        match self {
            Term::Atom(_) | Term::Fun(_) => true,
            Term::Record(_, fields) => fields.iter().all(Term::is_value),
            Term::Call(..) | Term::Error(..) | Term::Match(_) | Term::If(..) | Term::Logic(..) => {
                false
            }
        }
    }
}

impl Block {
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

    /// Lets `expand` change each of its own terms, and put statements before it.
    pub fn expand(&mut self, expand: &mut impl FnMut(&mut Term) -> Option<Vec<Statement<Term>>>) {
        for mut statement in take(&mut self.statements) {
            self.statements
                .extend(statement.value_mut().and_then(&mut *expand).unwrap_or_default());
            self.statements.push(statement);
        }
        self.statements.extend(expand(&mut self.result).unwrap_or_default());
    }

    /// The result, if the block is nothing more but comments.
    pub fn as_term(&self) -> Option<&Term> {
        let is_bare = self.statements.iter().all(|statement| statement.comment().is_some());
        is_bare.then_some(&self.result)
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
