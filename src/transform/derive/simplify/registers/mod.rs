//! Passes the fields of a record that every caller builds, and the callee takes apart.
//!
//! ```text
//! (continue k {Pair a b})                       = (continue k a b)
//! (continue k (alloc h))                        = (let {Pair v s} (alloc h)) (continue k v s)
//! (def continue (k x) (let {Pair p q} x) e)     = (def continue (k v s) (let p v) (let q s) e)
//! ```
//!
//! Where the callee needs the record whole, it builds it again.

mod find;
mod open;

use std::mem::take;

use find::{Tuple, tuples};
use open::open;
use rustc_hash::FxHashMap;

use crate::ir::{Block, Module, Pattern, Program, Statement, Symbols, Term, VarId};

/// Each opens one parameter, and walks the whole program.
const MOST_ROUNDS: usize = 16;

pub(crate) fn pass_in_registers(program: &mut Program, module: &Module, symbols: &mut Symbols) {
    // A machine stays as it is.
    if program.families.is_empty() {
        return;
    }
    let mut opened = FxHashMap::default();
    for _ in 0..MOST_ROUNDS {
        // A pair in a pair is more of the same. Any other record in a register is a value.
        let is_outer = |(at, tuple): &(usize, Tuple)| {
            let param = program.defs[*at].params[tuple.position].var;
            opened.get(&param).is_none_or(|&outer| outer == tuple.tag)
        };
        let mut tuples = tuples(program, module, symbols).into_iter().filter(is_outer);
        let Some((at, tuple, def)) = tuples
            .find_map(|(at, tuple)| Some((at, tuple, open(&program.defs[at], tuple, symbols)?)))
        else {
            return;
        };
        let registers = def.params[tuple.position..][..symbols.tags[tuple.tag].arity()].to_vec();
        let registers: Vec<VarId> = registers.iter().map(|param| param.var).collect();
        opened.extend(registers.iter().map(|&register| (register, tuple.tag)));
        program.defs[at] = def;
        for def in &mut program.defs {
            def.body.rewrite_nested(&mut |block| unpack_result(block, tuple, &registers, symbols));
            def.body.rewrite(&mut |term| spread(term, tuple));
        }
    }
}

/// Takes apart the record that a helper gives, if the block ends by passing that.
fn unpack_result(block: &mut Block, tuple: Tuple, registers: &[VarId], symbols: &mut Symbols) {
    let Some(&Term::Call(site, _)) = tuple.argument(&block.result) else { return };
    let fields: Vec<VarId> = registers.iter().map(|&register| symbols.copy_var(register)).collect();
    let record = Term::Record(tuple.tag, fields.iter().copied().map(Term::from).collect());
    let call = std::mem::replace(&mut block.result.operands_mut()[1 + tuple.position], record);
    let pattern = Pattern::Record(tuple.tag, fields.into_iter().map(Pattern::Bind).collect());
    let site = symbols.copy_site(site);
    block.statements.push(Statement::Let(site, pattern, call));
}

fn spread(term: &mut Term, tuple: Tuple) {
    let Some(fields) = tuple.argument(term).map(|record| record.operands().to_vec()) else {
        return;
    };
    if let Term::Call(_, parts) = term {
        let mut all = take(parts).into_vec();
        all.splice(1 + tuple.position..=1 + tuple.position, fields);
        *parts = all.into();
    }
}
