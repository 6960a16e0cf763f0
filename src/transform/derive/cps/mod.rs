//! Selective CPS: ANF in, ANF out.
//!
//! ```text
//! [c] k            = (let v c) (k v)                       c calls only atomic functions
//! [(f x ...)] k    = (f x ... k)                           f is not atomic
//! [(match x b...)] k = (match x [b] k ...)
//! [(let p c) e] k  = (let k1 (fun (p) [e] k)) [c] k1       c is serious
//! ```
//!
//! Ordinary Racket adds several results, and the capture of a continuation:
//!
//! ```text
//! [(values x ...)] k = (k x ...)
//! [(let/cc c e)] k   = (let c (fun (v k1) (k v))) [e] k
//! [(shift c e)] k    = (let c (fun (v k1) (k1 (k v)))) [e] identity
//! [(reset e)] k      = (k ([e] identity))
//! ```
//!
//! The last two leave calls that wait, so the pass runs again, and adds the meta-continuation
//! (Danvy and Filinski).
//!
//! An atomic function stays in direct style, and passes the identity to the others.

mod conventions;

pub(crate) use conventions::Continuations;

use std::mem::{replace, take};

use conventions::{Convention, Conventions};

use crate::analysis::{Analyzed, Spaces};
use crate::ir::anf::{Call, Command, Expr, Fun, Program, Statement};
use crate::ir::host::{Group, Role};
use crate::ir::{
    Atom, Base, Builtin, Connective, FunId, FunKind, Function, Marks, SiteId, Symbols, TagId, VarId,
};
use crate::source::Span;
use crate::support::{Id, count, deep};

pub(crate) fn to_cps(analyzed: &mut Analyzed, continuations: Continuations, symbols: &mut Symbols) {
    let layer = |program: &mut Program, spaces: &Spaces, symbols: &mut Symbols| {
        let mut pass =
            Cps { conventions: Conventions::new(spaces, symbols, continuations), symbols };
        for def in &mut program.defs {
            pass.function(def, None);
        }
    };
    analyzed.edit(symbols, layer);
    if symbols.host.is_delimited {
        symbols.host.first_meta = Some(FunId::new(symbols.funs.len()));
        analyzed.edit(symbols, |program, _, _| program.defs.iter_mut().for_each(make_ordinary));
        analyzed.edit(symbols, layer);
    }
}

/// Makes each continuation a parameter or an operand like any other.
fn make_ordinary(fun: &mut Fun) {
    fn inside(expr: &mut Expr) {
        for command in expr.commands_mut() {
            if let Command::Call(call) = command {
                (call.operands, call.continuation) = (call.arguments().collect(), None);
            } else if let Command::Fun(fun) = command {
                deep(|| make_ordinary(fun));
            } else {
                command.for_each_arm_mut(|arm| deep(|| inside(arm)));
            }
        }
    }
    (fun.params, fun.continuation) = (fun.all_params().collect(), None);
    inside(&mut fun.body);
}

/// The variable that holds the continuation, or none where that is the identity.
type Kont = Option<VarId>;

struct Cps<'a> {
    conventions: Conventions<'a>,
    symbols: &'a mut Symbols,
}

impl Cps<'_> {
    /// An escape returns to `outer`, the continuation of the expression that makes it.
    fn function(&mut self, fun: &mut Fun, outer: Kont) {
        let convention = self.conventions.of_fun(fun.id);
        if convention == Convention::Atomic {
            return self.direct(&mut fun.body);
        }
        let span = self.symbols.funs[fun.id].place.span;
        fun.continuation =
            (convention == Convention::Cps).then(|| self.symbols.fresh_continuation(span));
        let around = self.symbols.sites.push(self.symbols.funs[fun.id].place);
        let role =
            self.symbols.host.role(fun.id).filter(|_| self.symbols.host.first_meta.is_none());
        let k = if matches!(role, Some(Role::Escape | Role::Resume)) {
            outer
        } else {
            fun.continuation
        };
        fun.body = self.expr(take(&mut fun.body), k, around);
        if role == Some(Role::Resume) {
            let (statements, answer) = take(&mut fun.body).into_parts();
            fun.body = self.give(answer, statements, fun.continuation, around);
        }
    }

    /// The control operator at a site, as long as it is still there.
    fn operator(&self, site: SiteId) -> Option<&'static str> {
        self.symbols.host.operator(site).filter(|_| self.symbols.host.first_meta.is_none())
    }

    /// The site of `command`, if it may call a function that is not atomic.
    fn serious(&self, command: &Command) -> Option<SiteId> {
        match command {
            Command::Call(call) => self
                .conventions
                .of_site(call.site)
                .filter(|&found| found != Convention::Atomic)
                .map(|_| call.site),
            Command::Match(site, ..) | Command::If(site, ..) | Command::Logic(site, ..) => {
                let mut found = self.operator(*site).is_some();
                command.for_each_arm(|arm| {
                    found = found
                        || deep(|| arm.commands().any(|command| self.serious(command).is_some()));
                });
                found.then_some(*site)
            }
            Command::Atom(_) | Command::Record(..) | Command::Error(..) | Command::Fun(_) => None,
        }
    }

    /// `[expr] k`. Returns to `k` are placed at `around`.
    fn expr(&mut self, mut expr: Expr, k: Kont, around: SiteId) -> Expr {
        if self.conventions.continuations == Continuations::WhereNeeded {
            self.drop_forwarding(&mut expr);
        }
        let (statements, result) = expr.into_parts();
        // Frames nest, but a loop builds them: a block may be very long.
        let (mut open, mut done) = (vec![], vec![]);
        for mut statement in statements {
            let Some(site) = statement.value().and_then(|command| self.serious(command)) else {
                match statement.value_mut() {
                    Some(Command::Fun(fun)) => deep(|| self.function(fun, k)),
                    Some(command) => self.direct_command(command, &mut done),
                    None => {}
                }
                done.push(statement);
                continue;
            };
            let span = self.symbols.sites[site].span;
            let (k1, command) = (
                self.symbols.fresh_continuation(span),
                statement.value_mut().map(take).unwrap_or_default(),
            );
            let several = self.several_results(&statement);
            let is_bound = several.is_some();
            let values = several.unwrap_or_else(|| {
                vec![statement.var().unwrap_or_else(|| self.symbols.fresh_value(span))]
            });
            let first = self.command(command, vec![], Some(k1), site);
            let later = done.extract_if(.., |comment| self.is_about_later(comment, span)).collect();
            let before = replace(&mut done, later);
            if let Statement::Let(site, pattern, _) = statement
                && !pattern.is_irrefutable()
                && !is_bound
            {
                done.push(Statement::Let(site, pattern, Command::Atom(Atom::Var(values[0]))));
            }
            open.push((before, k1, self.continuation(FunKind::Frame, site), values, first));
        }
        let last = self.command(result, done, k, around);
        open.into_iter().rev().fold(last, |rest, (mut statements, k1, id, values, first)| {
            let (more, result) = first.into_parts();
            statements.push(Statement::Name(k1, lambda(id, &values, rest)));
            statements.extend(more);
            Expr { statements, result }
        })
    }

    /// The variables of a `let-values`.
    fn several_results(&self, statement: &Statement) -> Option<Vec<VarId>> {
        let Statement::Let(_, pattern, _) = statement else { return None };
        let mut vars = vec![];
        pattern.for_each_binder(|var| vars.push(var));
        self.is_values(pattern.tag()?).then_some(vars)
    }

    fn is_values(&self, tag: TagId) -> bool {
        self.symbols.tags[tag].group() == Some(Group::Values)
    }

    /// Whether `statement` is a comment on an operand that is computed after `call` returns.
    fn is_about_later(&self, statement: &Statement, call: Span) -> bool {
        let operand =
            statement.comment().and_then(|comment| self.symbols.commented_operands.get(&comment));
        operand.is_some_and(|&operand| operand != call && call.end() <= operand.end())
    }

    /// `(let x c) x` is `c`, so a serious `c` needs no frame.
    fn drop_forwarding(&self, expr: &mut Expr) {
        if expr.forwarded().is_some()
            && let Some(last) =
                expr.statements.iter().rposition(|statement| statement.value().is_some())
            && expr.statements[last].value().is_some_and(|command| self.serious(command).is_some())
        {
            expr.result = expr.statements.remove(last).value_mut().map(take).unwrap_or_default();
        }
    }

    /// `[command] k`, after `statements`.
    fn command(
        &mut self,
        mut command: Command,
        mut statements: Vec<Statement>,
        k: Kont,
        around: SiteId,
    ) -> Expr {
        if matches!(command, Command::Logic(..)) && k.is_some() && self.serious(&command).is_some()
        {
            command = logic_to_if(command, &statements);
        }
        match &mut command {
            Command::Match(site, ..) if self.operator(*site) == Some("shift") => {
                self.shift(*site, &mut command, k)
            }
            Command::Match(site, ..) if self.operator(*site) == Some("reset") => {
                self.direct_command(&mut command, &mut statements);
                return self.give(command, statements, k, around);
            }
            Command::Match(site, ..) | Command::If(site, ..) => self.arms(*site, &mut command, k),
            Command::Logic(site, ..) if k.is_none() => self.arms(*site, &mut command, k),
            Command::Call(call) if self.conventions.of_site(call.site) == Some(Convention::Cps) => {
                call.continuation =
                    Some(k.unwrap_or_else(|| self.identity(call.site, &mut statements)));
            }
            Command::Atom(_)
            | Command::Call(_)
            | Command::Record(..)
            | Command::Error(..)
            | Command::Fun(_)
            | Command::Logic(..) => {
                self.direct_command(&mut command, &mut statements);
                return self.give(command, statements, k, around);
            }
        }
        Expr { statements, result: command }
    }

    /// `(k command)`, after `statements`.
    fn give(
        &mut self,
        mut command: Command,
        mut statements: Vec<Statement>,
        k: Kont,
        around: SiteId,
    ) -> Expr {
        let Some(k) = k.filter(|_| !matches!(command, Command::Error(..))) else {
            return Expr { statements, result: command };
        };
        let site = self.symbols.copy_site(around);
        let operands = if let Command::Record(tag, values) = &mut command
            && self.is_values(*tag)
        {
            take(values)
        } else {
            [self.name(command, &mut statements)].into()
        };
        Expr {
            statements,
            result: Command::Call(Call {
                site,
                operator: Atom::Var(k),
                operands,
                continuation: None,
            }),
        }
    }

    /// The arm of a `shift` first binds the continuation, and then has its body.
    fn shift(&mut self, site: SiteId, command: &mut Command, k: Kont) {
        command.for_each_arm_mut(|arm| {
            let is_resumed = |fun: &Fun| self.symbols.host.role(fun.id) == Some(Role::Resume);
            let is_captured = |statement: &Statement| {
                matches!(statement.value(), Some(Command::Fun(fun)) if is_resumed(fun))
            };
            let count = arm.statements.iter().position(is_captured).map_or(0, |at| at + 1);
            let mut statements: Vec<Statement> = arm.statements.drain(..count).collect();
            if let Some(Command::Fun(fun)) = statements.last_mut().and_then(Statement::value_mut) {
                self.function(fun, k);
            }
            let identity = self.identity(site, &mut statements);
            let (more, result) = deep(|| self.expr(take(arm), Some(identity), site)).into_parts();
            statements.extend(more);
            *arm = Expr { statements, result };
        });
    }

    fn arms(&mut self, site: SiteId, command: &mut Command, k: Kont) {
        command.for_each_arm_mut(|arm| *arm = deep(|| self.expr(take(arm), k, site)));
    }

    /// An atom for the value of `command`.
    fn name(&mut self, command: Command, statements: &mut Vec<Statement>) -> Atom {
        if let Command::Atom(atom) = command {
            return atom;
        }
        let var = self.symbols.fresh_value(Default::default());
        statements.push(Statement::Name(var, command));
        Atom::Var(var)
    }

    /// Keeps the body of an atomic function in direct style.
    fn direct(&mut self, expr: &mut Expr) {
        for mut statement in take(&mut expr.statements) {
            if let Some(command) = statement.value_mut() {
                self.direct_command(command, &mut expr.statements);
            }
            expr.statements.push(statement);
        }
        self.direct_command(&mut expr.result, &mut expr.statements);
    }

    /// Keeps `command` in direct style; what must come first goes to `before`.
    fn direct_command(&mut self, command: &mut Command, before: &mut Vec<Statement>) {
        match command {
            Command::Call(call) => match self.conventions.of_site(call.site) {
                Some(Convention::Cps) => call.continuation = Some(self.identity(call.site, before)),
                None if !matches!(call.operator, Atom::Builtin(_)) => *command = self.failure(call),
                _ => {}
            },
            Command::Fun(fun) => deep(|| self.function(fun, None)),
            Command::Match(site, ..) if self.operator(*site) == Some("reset") => {
                let (site, identity) = (*site, self.identity(*site, before));
                self.arms(site, command, Some(identity));
            }
            Command::Atom(_)
            | Command::Record(..)
            | Command::Error(..)
            | Command::Match(..)
            | Command::If(..)
            | Command::Logic(..) => command.for_each_arm_mut(|arm| deep(|| self.direct(arm))),
        }
    }

    /// What stands for a call that no function reaches.
    fn failure(&mut self, call: &Call) -> Command {
        let arguments = count(call.operands.len(), "argument");
        let (text, operator) = match call.operator {
            Atom::Global(fun) => (
                format!(
                    "arity mismatch: {} does not take {arguments}:",
                    self.symbols.fun_name(fun)
                ),
                None,
            ),
            Atom::Var(_) | Atom::Literal(_) | Atom::Builtin(_) => {
                (format!("not a function of {arguments}:"), Some(call.operator))
            }
        };
        let message = Atom::string(&text, self.symbols);
        Command::Error(
            call.site,
            [message].into_iter().chain(operator).chain(call.operands.iter().copied()).collect(),
        )
    }

    /// Binds the identity continuation in `statements`.
    fn identity(&mut self, site: SiteId, statements: &mut Vec<Statement>) -> VarId {
        let span = self.symbols.sites[site].span;
        let k = self.symbols.fresh_continuation(span);
        let several = self
            .conventions
            .callee(site)
            .and_then(|fun| self.symbols.host.results.get(&fun).copied());
        let count = several.map_or(1, |tag| self.symbols.tags[tag].arity());
        let values: Vec<VarId> = (0..count).map(|_| self.symbols.fresh_value(span)).collect();
        let result = match (several, self.symbols.host.unpack) {
            (Some(tag), _) => {
                let operands = values.iter().copied().map(Atom::Var).collect();
                match self.symbols.host.tuple.map(|id| Atom::Builtin(Builtin::Host(id))) {
                    Some(operator) => {
                        let site = self.symbols.copy_site(site);
                        Command::Call(Call { site, operator, operands, continuation: None })
                    }
                    None => Command::Record(tag, operands),
                }
            }
            (None, Some(names)) => {
                let [operator, spread] = names.map(|id| Atom::Builtin(Builtin::Host(id)));
                let (site, operands) =
                    (self.symbols.copy_site(site), [spread, Atom::Var(values[0])].into());
                Command::Call(Call { site, operator, operands, continuation: None })
            }
            (None, None) => Command::Atom(Atom::Var(values[0])),
        };
        let id = self.continuation(FunKind::Halt, site);
        statements.push(Statement::Name(k, lambda(id, &values, result.into())));
        k
    }

    fn continuation(&mut self, kind: FunKind, site: SiteId) -> FunId {
        self.symbols.funs.push(Function::new(kind, self.symbols.sites[site], Marks::default()))
    }
}

fn lambda(id: FunId, params: &[VarId], body: Expr) -> Command {
    let params = params.iter().copied().map(Into::into).collect();
    Command::Fun(Box::new(Fun { id, params, continuation: None, body }))
}

/// `(and x e)` is `(if x e #f)`, and `(or x e)` is `(if x x e)`.
fn logic_to_if(command: Command, before: &[Statement]) -> Command {
    let Command::Logic(site, connective, left, right) = command else { return command };
    let is_boolean = matches!(before.last(), Some(Statement::Name(var, Command::Call(Call { operator: Atom::Builtin(Builtin::Prim(prim)), .. })))
        if left == Atom::Var(*var) && prim.result() == Base::Boolean);
    let arms = match connective {
        Connective::And => [*right, Command::Atom(Atom::FALSE).into()],
        Connective::Or => {
            [Command::Atom(if is_boolean { Atom::TRUE } else { left }).into(), *right]
        }
    };
    Command::If(site, left, Box::new(arms))
}
