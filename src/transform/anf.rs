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
use crate::ir::{Atom, Block, Fun, Statement, Symbols, Term, VarId};
use crate::source::Span;
use crate::support::deep;

pub(crate) fn normalize(defs: &[Fun], symbols: &mut Symbols) -> anf::Program {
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

/// Collects the statements of one block.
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

    /// Names the value of `term`, unless it is an atom.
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
    struct Plain;
    impl Denormalize for Plain {}
    program.defs.iter().map(|def| Plain.function(def)).collect()
}

/// The walk from ANF to terms. A pass overrides `bind`, `atom`, `call`, `function` or `lambda`.
pub(super) trait Denormalize {
    /// Learns of each binder before its uses.
    fn bind(&mut self, _var: VarId) {}

    fn atom(&mut self, atom: Atom) -> Term {
        Term::Atom(atom)
    }

    fn call(&mut self, call: &anf::Call) -> Term {
        let parts = [call.operator].into_iter().chain(call.arguments());
        Term::Call(call.site, parts.map(|atom| self.atom(atom)).collect())
    }

    fn function(&mut self, fun: &anf::Fun) -> Fun {
        Fun { id: fun.id, params: fun.all_params().collect(), body: self.block(&fun.body) }
    }

    fn lambda(&mut self, fun: &anf::Fun) -> Term {
        Term::Fun(Box::new(self.function(fun)))
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Box<[Term]> {
        atoms.iter().map(|&atom| self.atom(atom)).collect()
    }

    fn block(&mut self, expr: &Expr) -> Block {
        deep(|| {
            let mut statements = vec![];
            for statement in &expr.statements {
                statements.push(statement.map(|command| self.command(command)));
                statement.for_each_binder(|var| self.bind(var));
            }
            Block { statements, result: self.command(&expr.result) }
        })
    }

    fn command(&mut self, command: &Command) -> Term {
        match command {
            Command::Atom(atom) => self.atom(*atom),
            Command::Call(call) => self.call(call),
            Command::Record(tag, fields) => Term::Record(*tag, self.atoms(fields)),
            Command::Error(site, parts) => Term::Error(*site, self.atoms(parts)),
            Command::Fun(fun) => self.lambda(fun),
            Command::Match(site, subject, branches) => {
                let subject = self.atom(*subject);
                let branches = branches.iter().map(|branch| {
                    branch.pattern.for_each_binder(|var| self.bind(var));
                    branch.with_body(self.block(&branch.body))
                });
                Term::matching(*site, subject, branches.collect())
            }
            Command::If(site, test, arms) => {
                let test = self.atom(*test);
                Term::If(*site, Box::new((test, arms.each_ref().map(|arm| self.block(arm)))))
            }
            Command::Logic(site, connective, left, right) => {
                Term::Logic(*site, *connective, Box::new((self.atom(*left), self.block(right))))
            }
        }
    }
}
