//! Administrative normal form: every operand is an atom.
//!
//! A continuation has a place of its own in functions and calls, so that a
//! function in CPS is never mistaken for a direct one with a parameter more.

use std::mem::take;

use super::{Atom, Branch, Connective, FunId, Param, Pattern, SiteId, TagId, VarId};
use crate::support::deep;

pub(crate) type Statement = super::Statement<Command>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub defs: Vec<Fun>,
}

#[derive(Clone, Debug)]
pub(crate) struct Fun {
    pub id: FunId,
    pub params: Vec<Param>,
    pub continuation: Option<VarId>,
    pub body: Expr,
}

#[derive(Debug, Default)]
pub(crate) struct Expr {
    pub statements: Vec<Statement>,
    pub result: Command,
}

/// One step of computation. The variants are those of `Term`, with atoms as operands.
#[derive(Clone, Debug)]
pub(crate) enum Command {
    Atom(Atom),
    Call(Call),
    Record(TagId, Box<[Atom]>),
    /// The message as a literal, then the values.
    Error(SiteId, Box<[Atom]>),
    Fun(Box<Fun>),
    Match(SiteId, Atom, Box<[Branch<Expr>]>),
    If(SiteId, Atom, Box<[Expr; 2]>),
    Logic(SiteId, Connective, Atom, Box<Expr>),
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub site: SiteId,
    pub operator: Atom,
    pub operands: Box<[Atom]>,
    pub continuation: Option<VarId>,
}

impl Fun {
    /// Visits itself, and then each function inside it.
    pub fn for_each_function<'a>(&'a self, mut visit: impl FnMut(&'a Fun)) {
        visit(self);
        self.body.for_each_command(|command| {
            if let Command::Fun(fun) = command {
                visit(fun);
            }
        });
    }

    /// The parameters that Racket sees: the continuation is the last.
    pub fn all_params(&self) -> impl Iterator<Item = Param> {
        self.params.iter().copied().chain(self.continuation.map(Param::from))
    }
}

impl Call {
    /// The arguments that Racket sees: the continuation is the last.
    pub fn arguments(&self) -> impl Iterator<Item = Atom> {
        self.operands.iter().copied().chain(self.continuation.map(Atom::Var))
    }
}

impl Default for Command {
    fn default() -> Command {
        Command::Atom(Atom::FALSE)
    }
}

impl From<Command> for Expr {
    fn from(result: Command) -> Expr {
        Expr { statements: vec![], result }
    }
}

impl Command {
    /// Visits the expressions that it may go on with, in the same function.
    pub fn for_each_arm<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        match self {
            Command::Match(_, _, branches) => {
                for branch in branches.iter() {
                    visit(&branch.body);
                }
            }
            Command::If(_, _, arms) => {
                for arm in arms.iter() {
                    visit(arm);
                }
            }
            Command::Logic(_, _, _, right) => visit(right),
            Command::Atom(_)
            | Command::Call(_)
            | Command::Record(..)
            | Command::Error(..)
            | Command::Fun(_) => {}
        }
    }

    /// Visits the atoms that it reads itself.
    pub fn for_each_atom(&self, mut visit: impl FnMut(Atom)) {
        match self {
            Command::Atom(atom)
            | Command::Match(_, atom, _)
            | Command::If(_, atom, _)
            | Command::Logic(_, _, atom, _) => visit(*atom),
            Command::Call(call) => {
                for atom in [call.operator].into_iter().chain(call.arguments()) {
                    visit(atom);
                }
            }
            Command::Record(_, atoms) | Command::Error(_, atoms) => {
                for atom in atoms.iter().copied() {
                    visit(atom);
                }
            }
            Command::Fun(_) => {}
        }
    }

    pub fn for_each_arm_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        match self {
            Command::Match(_, _, branches) => {
                for branch in branches.iter_mut() {
                    visit(&mut branch.body);
                }
            }
            Command::If(_, _, arms) => {
                for arm in arms.iter_mut() {
                    visit(arm);
                }
            }
            Command::Logic(_, _, _, right) => visit(right),
            Command::Atom(_)
            | Command::Call(_)
            | Command::Record(..)
            | Command::Error(..)
            | Command::Fun(_) => {}
        }
    }
}

impl Expr {
    pub fn into_parts(mut self) -> (Vec<Statement>, Command) {
        (take(&mut self.statements), take(&mut self.result))
    }

    /// The `x` of an expression that ends in `(let x c) x`, where `c` is as good as in tail position.
    pub fn forwarded(&self) -> Option<VarId> {
        let var = self.statements.iter().rfind(|statement| statement.value().is_some())?.var()?;
        matches!(self.result, Command::Atom(Atom::Var(result)) if result == var).then_some(var)
    }

    /// The commands of the statements, then the result.
    pub fn commands(&self) -> impl Iterator<Item = &Command> {
        self.statements.iter().filter_map(Statement::value).chain([&self.result])
    }

    pub fn commands_mut(&mut self) -> impl Iterator<Item = &mut Command> {
        self.statements.iter_mut().filter_map(Statement::value_mut).chain([&mut self.result])
    }

    /// Visits this expression and then each one inside it, in functions too.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        for command in self.commands() {
            if let Command::Fun(fun) = command {
                deep(|| fun.body.walk(visit));
            }
            command.for_each_arm(|arm| deep(|| arm.walk(visit)));
        }
    }

    /// Visits each command inside it, in functions too.
    pub fn for_each_command<'a>(&'a self, mut visit: impl FnMut(&'a Command)) {
        self.walk(&mut |expr| expr.commands().for_each(&mut visit));
    }

    /// Visits the commands that may give its value, and are no `match` or `if`.
    pub fn for_each_end<'a>(&'a self, visit: &mut impl FnMut(&'a Command)) {
        if matches!(self.result, Command::Match(..) | Command::If(..)) {
            self.result.for_each_arm(|arm| deep(|| arm.for_each_end(visit)));
        } else {
            visit(&self.result);
        }
    }

    /// Visits each pattern inside it, whole, in functions too.
    pub fn for_each_pattern(&self, visit: &mut impl FnMut(&Pattern)) {
        for statement in &self.statements {
            if let Statement::Let(_, pattern, _) = statement {
                visit(pattern);
            }
        }
        for command in self.commands() {
            match command {
                Command::Fun(fun) => deep(|| fun.body.for_each_pattern(visit)),
                Command::Match(_, _, branches) => {
                    for branch in branches {
                        visit(&branch.pattern);
                    }
                }
                Command::Atom(_)
                | Command::Call(_)
                | Command::Record(..)
                | Command::Error(..)
                | Command::If(..)
                | Command::Logic(..) => {}
            }
            command.for_each_arm(|arm| deep(|| arm.for_each_pattern(visit)));
        }
    }

    /// Visits the patterns of its own `let`s, then those of its own matches.
    pub fn for_each_own_pattern_mut(&mut self, mut visit: impl FnMut(&mut Pattern)) {
        for statement in &mut self.statements {
            if let Statement::Let(_, pattern, _) = statement {
                visit(pattern);
            }
        }
        for command in self.commands_mut() {
            match command {
                Command::Match(_, _, branches) => {
                    for branch in branches {
                        visit(&mut branch.pattern);
                    }
                }
                Command::Atom(_)
                | Command::Call(_)
                | Command::Record(..)
                | Command::Error(..)
                | Command::Fun(_)
                | Command::If(..)
                | Command::Logic(..) => {}
            }
        }
    }

    /// Visits this expression and then each one inside it, in functions too.
    pub fn rewrite(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        visit(self);
        for command in self.commands_mut() {
            if let Command::Fun(fun) = command {
                deep(|| fun.body.rewrite(visit));
            }
            command.for_each_arm_mut(|arm| deep(|| arm.rewrite(visit)));
        }
    }
}

// Expressions nest without bound, so the derivable traversals need `deep` too.

impl Clone for Expr {
    fn clone(&self) -> Expr {
        deep(|| Expr { statements: self.statements.clone(), result: self.result.clone() })
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        deep(|| drop((take(&mut self.statements), take(&mut self.result))));
    }
}
