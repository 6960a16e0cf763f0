//! From terms and patterns to expressions.

use super::{Body, Clause, Expr, Heading, Line, Variable};
use crate::ir::{
    Atom, Block, Branch, Builtin, Fun, Literal, Pattern, SiteId, Statement, Term, VarId,
};
use crate::naming::Named;
use crate::source::Span;
use crate::support::deep;

/// The walk. A file and a rule differ in the first seven methods: how they show variables
/// and calls, and whether they show annotations and comments.
pub(crate) trait Lower<'n>: Sized {
    fn named(&self) -> &'n Named;

    fn variable(&mut self, var: VarId) -> Variable;

    /// A variable where it is bound.
    fn binder(&mut self, var: VarId) -> Expr {
        Expr::Variable(self.variable(var))
    }

    /// A variable where it is used.
    fn value(&mut self, var: VarId) -> Expr {
        Expr::Variable(self.variable(var))
    }

    fn call(&mut self, site: SiteId, operator: &Term, operands: &[Term]) -> Expr;

    fn heading(&mut self, fun: &Fun) -> Heading;

    fn comment(&self, span: Span) -> Option<String>;

    fn atom(&mut self, atom: Atom) -> Expr {
        let named = self.named();
        let symbols = &named.unit.symbols;
        match atom {
            Atom::Var(var) => self.value(var),
            Atom::Literal(Literal::Integer(id)) => Expr::Integer(symbols.integer(id).to_string()),
            Atom::Literal(Literal::String(id)) => Expr::String(symbols.strings[id].into()),
            Atom::Literal(Literal::Boolean(value)) => Expr::Boolean(value),
            Atom::Global(fun) => Expr::Function(named.fun(fun).into()),
            Atom::Builtin(Builtin::Constructor(tag)) => Expr::Function(named.tag(tag).into()),
            Atom::Builtin(Builtin::Prim(prim)) => Expr::Prim(prim),
            Atom::Builtin(Builtin::Host(_)) => {
                unreachable!("ordinary Racket has a printer of its own")
            }
        }
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Expr> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn term(&mut self, term: &Term) -> Expr {
        deep(|| match term {
            Term::Atom(atom) => self.atom(*atom),
            Term::Call(site, parts) => self.call(*site, &parts[0], &parts[1..]),
            Term::Record(tag, fields) => {
                Expr::Record(*tag, self.named().tag(*tag).into(), self.terms(fields))
            }
            Term::Error(_, parts) => Expr::Error(self.terms(parts)),
            Term::Fun(fun) => Expr::Fun(Box::new((self.heading(fun), self.block(&fun.body)))),
            Term::Match(choice) => {
                let subject = Box::new(self.term(&choice.subject));
                Expr::Match(
                    subject,
                    choice.branches.iter().map(|branch| self.branch(branch)).collect(),
                )
            }
            Term::If(_, parts) => {
                let test = self.term(&parts.0);
                Expr::If(Box::new((test, parts.1.each_ref().map(|arm| self.block(arm)))))
            }
            Term::Logic(_, connective, parts) => {
                Expr::Logic(*connective, Box::new((self.term(&parts.0), self.block(&parts.1))))
            }
        })
    }

    fn branch(&mut self, branch: &Branch<Block>) -> Clause {
        Clause {
            comments: branch.comments.iter().filter_map(|&span| self.comment(span)).collect(),
            pattern: self.pattern(&branch.pattern),
            body: self.block(&branch.body),
        }
    }

    fn block(&mut self, block: &Block) -> Body {
        let mut lines = vec![];
        for statement in &block.statements {
            match statement {
                Statement::Let(_, pattern, value) => {
                    lines.push(Line::Let(self.pattern(pattern), self.term(value)))
                }
                Statement::Name(var, value) => {
                    lines.push(Line::Let(self.binder(*var), self.term(value)))
                }
                Statement::Comment(span) => lines.extend(self.comment(*span).map(Line::Comment)),
            }
        }
        Body { lines, result: self.term(&block.result) }
    }

    fn pattern(&mut self, pattern: &Pattern) -> Expr {
        self.pattern_with(pattern, &mut Self::binder)
    }

    /// `binder` says how the variables that it binds are shown.
    fn pattern_with(
        &mut self,
        pattern: &Pattern,
        binder: &mut dyn FnMut(&mut Self, VarId) -> Expr,
    ) -> Expr {
        deep(|| match pattern {
            Pattern::Wildcard => Expr::Wildcard,
            Pattern::Bind(var) => binder(self, *var),
            Pattern::Repeat(var) => Expr::Variable(self.variable(*var)),
            Pattern::Literal(literal) => self.atom(Atom::Literal(*literal)),
            Pattern::Typed(base, inner) => {
                Expr::Typed(*base, Box::new(self.pattern_with(inner, binder)))
            }
            Pattern::Record(tag, fields) => {
                let fields = fields.iter().map(|field| self.pattern_with(field, binder)).collect();
                Expr::Record(*tag, self.named().tag(*tag).into(), fields)
            }
        })
    }
}
