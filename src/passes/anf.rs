//! Administrative normal form (Flanagan, Sabry, Duba and Felleisen): IDL in, ANF out.
//!
//! ```text
//! [(t1 ... tn)]    = (let x1 [t1]) ... (let xn [tn]) (x1 ... xn)    an atom gets no let
//! [(match t b...)] = (let x [t]) (match x [b]...)
//! ```
//!
//! Records, errors, `if`, `and` and `or` go likewise.

use crate::ir::anf::{
    Command, Expr, {self},
};
use crate::ir::{Atom, Block, Fun, Statement, Symbols, Term};
use crate::source::Span;
use crate::support::deep;

pub(crate) fn normalize(defs: &[&Fun], symbols: &mut Symbols) -> anf::Program {
    anf::Program { defs: defs.iter().map(|def| function(def, symbols)).collect() }
}

fn function(fun: &Fun, symbols: &mut Symbols) -> anf::Fun {
    anf::Fun {
        id: fun.id,
        params: fun.params.clone(),
        continuation: None,
        body: block(&fun.body, symbols),
    }
}

fn block(block: &Block, symbols: &mut Symbols) -> Expr {
    let mut builder = Builder { statements: vec![], symbols };
    for statement in &block.statements {
        let statement = statement.map(|value| builder.command(value));
        builder.statements.push(statement);
    }
    let result = builder.command(&block.result);
    Expr { statements: builder.statements, result }
}

struct Builder<'s> {
    statements: Vec<anf::Statement>,
    symbols: &'s mut Symbols,
}

impl Builder<'_> {
    fn command(&mut self, term: &Term) -> Command {
        deep(|| match term {
            Term::Atom(atom) => Command::Atom(*atom),
            Term::Call(site, parts) => Command::Call(anf::Call {
                site: *site,
                operator: self.atom(&parts[0]),
                operands: self.atoms(&parts[1..]),
                continuation: None,
            }),
            Term::Record(tag, fields) => Command::Record(*tag, self.atoms(fields)),
            Term::Error(site, parts) => Command::Error(*site, self.atoms(parts)),
            Term::Fun(fun) => Command::Fun(Box::new(function(fun, self.symbols))),
            Term::Match(choice) => {
                let subject = self.atom(&choice.subject);
                let branches = choice
                    .branches
                    .iter()
                    .map(|branch| branch.with_body(block(&branch.body, self.symbols)));
                Command::Match(choice.site, subject, branches.collect())
            }
            Term::If(site, parts) => Command::If(
                *site,
                self.atom(&parts.0),
                Box::new(parts.1.each_ref().map(|arm| block(arm, self.symbols))),
            ),
            Term::Logic(site, connective, parts) => Command::Logic(
                *site,
                *connective,
                self.atom(&parts.0),
                Box::new(block(&parts.1, self.symbols)),
            ),
        })
    }

    fn atom(&mut self, term: &Term) -> Atom {
        if let Term::Atom(atom) = term {
            return *atom;
        }
        let command = self.command(term);
        let var = self.symbols.fresh_value(Span::default());
        self.statements.push(Statement::Name(var, command));
        Atom::Var(var)
    }

    fn atoms(&mut self, terms: &[Term]) -> Box<[Atom]> {
        terms.iter().map(|term| self.atom(term)).collect()
    }
}

/// The same program as terms, with every `let` in place.
pub(crate) fn denormalize(program: &anf::Program) -> Vec<Fun> {
    program.defs.iter().map(plain_function).collect()
}

fn plain_function(fun: &anf::Fun) -> Fun {
    Fun { id: fun.id, params: fun.params.clone(), body: plain_block(&fun.body) }
}

fn plain_block(expr: &Expr) -> Block {
    deep(|| Block {
        statements: expr.statements.iter().map(|statement| statement.map(plain_term)).collect(),
        result: plain_term(&expr.result),
    })
}

fn plain_term(command: &Command) -> Term {
    let atoms = |atoms: &[Atom]| atoms.iter().copied().map(Term::Atom).collect::<Box<[Term]>>();
    match command {
        Command::Atom(atom) => Term::Atom(*atom),
        Command::Call(call) => Term::call(call.site, call.operator, atoms(&call.operands)),
        Command::Record(tag, fields) => Term::Record(*tag, atoms(fields)),
        Command::Error(site, parts) => Term::Error(*site, atoms(parts)),
        Command::Fun(fun) => Term::Fun(Box::new(plain_function(fun))),
        Command::Match(site, subject, branches) => Term::matching(
            *site,
            Term::Atom(*subject),
            branches.iter().map(|branch| branch.with_body(plain_block(&branch.body))).collect(),
        ),
        Command::If(site, test, arms) => {
            Term::If(*site, Box::new((Term::Atom(*test), arms.each_ref().map(plain_block))))
        }
        Command::Logic(site, connective, left, right) => {
            Term::Logic(*site, *connective, Box::new((Term::Atom(*left), plain_block(right))))
        }
    }
}
