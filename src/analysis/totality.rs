//! Finds the calls that can neither fail nor go on for ever, which may run later, or not at all.
//!
//! A primitive is safe if its operands have its type. A function is if its matches cover all that
//! comes to them, and it calls only what is safe. A cycle of calls is safe if each of its functions
//! has a parameter, its measure, and hands the next one a part of that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Detail, Flow, analyze};
use crate::ir::anf::{Call, Command, Expr, Fun, Program};
use crate::ir::{
    Atom, Base, Builtin, FunId, Literal, Pattern, Prim, SiteId, Statement, Symbols, VarId,
};
use crate::support::{IdSet, deep};

/// In functions. It keeps the search linear.
const LARGEST_CYCLE: usize = 8;

pub(crate) fn safe_calls(program: &Program, symbols: &Symbols) -> IdSet<SiteId> {
    let mut has_fractions = false;
    for def in &program.defs {
        def.body.for_each_command(|command| {
            let divide = Atom::Builtin(Builtin::Prim(Prim::Divide));
            command.for_each_atom(|atom| has_fractions |= atom == divide);
        });
    }
    let mut checker = Checker {
        flow: analyze(program, symbols, Detail::Values),
        defs: program.defs.iter().map(|def| (def.id, def)).collect(),
        verdicts: FxHashMap::default(),
        parts: FxHashMap::default(),
        has_fractions,
    };
    // The cases of an apply function may share a site.
    let (mut safe, mut unsure) = (IdSet::default(), vec![]);
    for def in &program.defs {
        def.body.for_each_command(|command| match command {
            Command::Call(call) if checker.call(call) => _ = safe.insert(call.site),
            Command::Call(call) => unsure.push(call.site),
            Command::Atom(_)
            | Command::Record(..)
            | Command::Error(..)
            | Command::Fun(_)
            | Command::Match(..)
            | Command::If(..)
            | Command::Logic(..) => {}
        });
    }
    for site in unsure {
        safe.remove(site);
    }
    safe
}

struct Checker<'p> {
    flow: Flow,
    defs: FxHashMap<FunId, &'p Fun>,
    /// A function counts as unsafe while it is being checked.
    verdicts: FxHashMap<FunId, bool>,
    /// For each variable that a record pattern binds, the outermost one that it is a part of.
    parts: FxHashMap<VarId, VarId>,
    has_fractions: bool,
}

/// The functions that are taken to be safe together, each with the position of its measure.
type Measures = FxHashMap<FunId, usize>;

impl Checker<'_> {
    fn call(&mut self, call: &Call) -> bool {
        match call.operator {
            Atom::Builtin(Builtin::Prim(prim)) => {
                let fits =
                    |base: Base| call.operands.iter().all(|&atom| self.is_always(atom, base));
                prim.arity().accepts(call.operands.len())
                    && (prim.is_total() || prim.safe_operands().is_some_and(fits))
            }
            Atom::Global(_) | Atom::Var(_) => {
                self.callee(call).is_some_and(|fun| deep(|| self.function(fun)))
            }
            Atom::Literal(_) | Atom::Builtin(_) => false,
        }
    }

    /// The one definition that it can reach, if that takes its arguments.
    fn callee(&self, call: &Call) -> Option<FunId> {
        let fun = match call.operator {
            Atom::Global(fun) => fun,
            Atom::Var(var) => self.flow.only_function(var)?,
            Atom::Literal(_) | Atom::Builtin(_) => return None,
        };
        (self.defs.get(&fun)?.params.len() == call.operands.len()).then_some(fun)
    }

    fn function(&mut self, fun: FunId) -> bool {
        if let Some(&verdict) = self.verdicts.get(&fun) {
            return verdict;
        }
        self.verdicts.insert(fun, false);
        for measure in 0..self.defs[&fun].params.len().max(1) {
            let mut measures = Measures::default();
            if self.body(fun, measure, &mut measures) {
                self.verdicts.extend(measures.into_keys().map(|fun| (fun, true)));
                return true;
            }
        }
        false
    }

    fn body(&mut self, fun: FunId, measure: usize, measures: &mut Measures) -> bool {
        let def = self.defs[&fun];
        measures.insert(fun, measure);
        deep(|| self.expr(&def.body, def.params.get(measure).map(|param| param.var), measures))
    }

    /// Whether a call is safe for passing a part of `whole`.
    fn descends(&mut self, call: &Call, whole: Option<VarId>, measures: &mut Measures) -> bool {
        let is_part = |operand: &Atom| matches!(operand, Atom::Var(var) if whole.is_some() && self.parts.get(var).copied() == whole);
        let Some(fun) = self.callee(call) else { return false };
        match (measures.get(&fun), call.operands.iter().position(is_part)) {
            (Some(&measure), _) => call.operands.get(measure).is_some_and(is_part),
            (None, Some(measure)) => {
                measures.len() < LARGEST_CYCLE && self.body(fun, measure, measures)
            }
            (None, None) => false,
        }
    }

    fn expr(&mut self, expr: &Expr, whole: Option<VarId>, measures: &mut Measures) -> bool {
        let is_safe = expr.statements.iter().all(|statement| match statement {
            Statement::Let(_, pattern, command) if !pattern.is_irrefutable() => {
                matches!(*command, Command::Atom(subject) if self.covers(&[pattern], subject))
            }
            Statement::Let(_, _, command) | Statement::Name(_, command) => {
                self.command(command, whole, measures)
            }
            Statement::Comment(_) => true,
        });
        is_safe && self.command(&expr.result, whole, measures)
    }

    fn command(
        &mut self,
        command: &Command,
        whole: Option<VarId>,
        measures: &mut Measures,
    ) -> bool {
        let mut is_safe = match command {
            Command::Call(call) => self.call(call) || self.descends(call, whole, measures),
            Command::Error(..) => false,
            Command::Match(_, subject, branches) => {
                let patterns: Vec<_> = branches.iter().map(|branch| &branch.pattern).collect();
                self.covers(&patterns, *subject)
            }
            Command::Atom(_)
            | Command::Record(..)
            | Command::Fun(_)
            | Command::If(..)
            | Command::Logic(..) => true,
        };
        command.for_each_arm(|arm| is_safe = is_safe && deep(|| self.expr(arm, whole, measures)));
        is_safe
    }

    /// Whether every value of `subject` fits one of the patterns. Notes the parts that they bind.
    fn covers(&mut self, patterns: &[&Pattern], subject: Atom) -> bool {
        let Atom::Var(subject) = subject else { return false };
        let whole = self.parts.get(&subject).copied().unwrap_or(subject);
        for pattern in patterns.iter().filter(|pattern| pattern.tag().is_some()) {
            pattern.for_each_binder(|var| _ = self.parts.insert(var, whole));
        }
        let flat =
            || patterns.iter().filter(|flat| flat.parts().iter().all(Pattern::is_irrefutable));
        let has_boolean = |value| patterns.contains(&&Pattern::Literal(Literal::Boolean(value)));
        let has_base = |&base: &Base| {
            let is_tested = flat().any(|flat| matches!(flat, Pattern::Typed(of, _) if *of == base));
            match base {
                Base::Integer => is_tested && !self.has_fractions,
                Base::String => is_tested,
                Base::Boolean => is_tested || has_boolean(true) && has_boolean(false),
            }
        };
        let (kinds, tags) =
            (self.flow.kinds(subject), FxHashSet::from_iter(flat().filter_map(|flat| flat.tag())));
        patterns.iter().any(|pattern| pattern.is_irrefutable())
            || !kinds.functions
                && kinds.bases.len() + kinds.tags.len() > 0
                && kinds.bases.iter().all(has_base)
                && kinds.tags.iter().all(|tag| tags.contains(tag))
    }

    fn is_always(&self, atom: Atom, base: Base) -> bool {
        match atom {
            Atom::Literal(literal) => literal.base() == base,
            Atom::Var(var) => {
                let kinds = self.flow.kinds(var);
                kinds.bases == [base] && kinds.tags.is_empty() && !kinds.functions
            }
            Atom::Global(_) | Atom::Builtin(_) => false,
        }
    }
}
