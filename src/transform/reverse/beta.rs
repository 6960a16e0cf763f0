//! Tidies up the functions that the way back makes. It keeps all operands atoms.
//!
//! ```text
//! (apply f a)                                 = (f a)             (def apply (f x) (f x))
//! (let f (fun (x) e)) ... (f a)               = ... e[a/x]        f is used once
//! (let f (fun (x) e)) ... (g f)               = ... (let f (fun (x) e)) (g f)
//! ```

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Binding, Block, Fun, FunId, FunKind, Statement, Symbols, Term, Unit, VarId};
use crate::support::{IdVec, deep};
use crate::transform::sweep::sweep;

pub(super) fn reduce(Unit { program, symbols, module }: &mut Unit) {
    // Only functions that have just become trivial: the user's own stay.
    let was_trivial: FxHashSet<FunId> = module
        .written
        .defs
        .iter()
        .filter(|def| forwarding(def).is_some())
        .map(|def| def.id)
        .collect();
    let forwarders = program
        .defs
        .iter()
        .filter(|def| !was_trivial.contains(&def.id))
        .filter_map(|def| Some((def.id, forwarding(def)?)))
        .collect();
    let mut reducer = Reducer {
        forwarders,
        uses: program.uses(symbols),
        waiting: FxHashMap::default(),
        aliases: FxHashMap::default(),
        symbols,
    };
    for def in &mut program.defs {
        reducer.block(&mut def.body);
    }
}

/// For a function that only calls one parameter on the others, their positions in the call.
fn forwarding(def: &Fun) -> Option<Vec<usize>> {
    let Term::Call(_, parts) = def.body.as_term()? else { return None };
    let positions: Vec<usize> = parts
        .iter()
        .map(|part| def.params.iter().position(|param| Some(param.var) == part.var()))
        .collect::<Option<_>>()?;
    (positions.len() == def.params.len() && (0..positions.len()).all(|i| positions.contains(&i)))
        .then_some(positions)
}

struct Reducer<'s> {
    forwarders: FxHashMap<FunId, Vec<usize>>,
    uses: IdVec<VarId, u32>,
    /// Functions on their way to their one use.
    waiting: FxHashMap<VarId, Box<Fun>>,
    aliases: FxHashMap<VarId, Term>,
    symbols: &'s mut Symbols,
}

impl Reducer<'_> {
    fn block(&mut self, block: &mut Block) {
        let mut done = vec![];
        self.splice(take(block), &mut done, &mut block.result);
        block.statements = done;
    }

    /// Reduces `block` into the statements `done` and the term `result`.
    fn splice(&mut self, mut block: Block, done: &mut Vec<Statement<Term>>, result: &mut Term) {
        for mut statement in take(&mut block.statements) {
            if let Statement::Name(var, Term::Fun(_)) = statement
                && self.uses[var] <= 1
                && let Statement::Name(_, Term::Fun(fun)) = statement
            {
                self.waiting.insert(var, fun);
                continue;
            }
            if let Some(value) = statement.value_mut() {
                self.term(value, done);
            }
            if let Statement::Name(var, Term::Atom(atom)) = statement {
                self.alias(var, Term::Atom(atom));
            } else {
                done.push(statement);
            }
        }
        *result = take(&mut block.result);
        self.term(result, done);
    }

    fn alias(&mut self, var: VarId, value: Term) {
        if let Some(other) = value.var() {
            self.uses[other] = self.uses[other] + self.uses[var] - 1;
        }
        self.aliases.insert(var, value);
    }

    fn resolve(&self, atom: &mut Term) {
        if let Some(value) = atom.var().and_then(|var| self.aliases.get(&var)) {
            *atom = value.clone();
        }
    }

    fn term(&mut self, term: &mut Term, before: &mut Vec<Statement<Term>>) {
        self.resolve(term);
        for operand in term.operands_mut() {
            self.resolve(operand);
        }
        if let Some((positions, arguments)) = term
            .direct_call()
            .and_then(|(callee, arguments)| Some((self.forwarders.get(&callee)?, arguments)))
            && positions.len() == arguments.len()
            && let parts = positions.iter().map(|&i| arguments[i].clone()).collect()
            && let Term::Call(_, old) = term
        {
            *old = parts;
        }
        if let Term::Call(_, parts) = term
            && let Some(callee) = parts[0].var().filter(|callee| {
                self.waiting.get(callee).is_some_and(|fun| fun.params.len() + 1 == parts.len())
            })
            && let Some(fun) = self.waiting.remove(&callee)
        {
            for (param, argument) in fun.params.iter().zip(&parts[1..]) {
                // An argument that is used more than once must be in place first.
                if self.uses[param.var] != 1 {
                    self.arrive(argument, before);
                }
                if let Some(var) = argument.var().filter(|&var| {
                    self.symbols.vars[var].word().is_none()
                        && self.symbols.vars[param.var].binding == Binding::Match
                }) {
                    self.symbols.set_hint(var, self.symbols.vars[param.var].hint);
                }
                self.alias(param.var, argument.clone());
            }
            return deep(|| self.splice(fun.body, before, term));
        }
        self.arrive(term, before);
        for operand in term.operands() {
            self.arrive(operand, before);
        }
        term.for_each_block_mut(|block| deep(|| self.block(block)));
    }

    /// If `atom` names a function that waits, defines it here, just before its use.
    fn arrive(&mut self, atom: &Term, before: &mut Vec<Statement<Term>>) {
        if let Some((var, mut fun)) = atom.var().and_then(|var| self.waiting.remove_entry(&var)) {
            deep(|| self.block(&mut fun.body));
            before.push(Statement::Name(var, Term::Fun(fun)));
        }
    }
}

/// `(match x (p e))` reads better as `(let p x) e`, unless the user wrote it so.
pub(super) fn restore_lets(Unit { program, module, .. }: &mut Unit) {
    let mut written = FxHashSet::default();
    for def in &module.written.defs {
        def.body.walk(&mut |term| {
            if let Term::Match(choice) = term
                && choice.branches.len() == 1
            {
                written.insert(choice.site);
            }
        });
    }
    let restore = |block: &mut Block| {
        if matches!(&block.result, Term::Match(choice) if !written.contains(&choice.site)) {
            block.single_case_to_let();
        }
    };
    for def in &mut program.defs {
        def.body.rewrite(&mut |term| term.for_each_block_mut(restore));
        restore(&mut def.body);
    }
}

/// The top-level functions that some other one mentions.
pub(super) fn referenced(unit: &Unit) -> FxHashSet<FunId> {
    let mut referenced = FxHashSet::default();
    for def in &unit.program.defs {
        def.body.for_each_global(|fun| {
            if fun != def.id {
                referenced.insert(fun);
            }
        });
    }
    referenced
}

/// Drops the functions that were `used` and no longer are, and new ones that nothing uses.
pub(super) fn drop_orphans(unit: &mut Unit, used: &FxHashSet<FunId>) {
    let is_root = |fun: FunId| {
        unit.symbols.funs[fun].entry
            || !used.contains(&fun) && matches!(unit.symbols.funs[fun].kind, FunKind::Global(_))
    };
    sweep(&mut unit.program, is_root, &unit.symbols);
}
