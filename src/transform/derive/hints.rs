//! Names the result of a call after what it is, for the frame that will hold it.
//!
//! ```text
//! ((eval rator env) (eval rand env))       f       it is called
//! {Cons (eval first env) (all rest env)}   first   it is the value of that part
//! {Cons (f x) (map f xs)}                  head    the recursion comes after it
//! (+ (eval a env) (eval b env))            left    it is the first of two
//! ```

use rustc_hash::FxHashMap;

use crate::ir::anf::{Command, Expr, Program};
use crate::ir::{Atom, Binding, FunId, Hint, Statement, Symbols, VarId, Word};

pub(crate) fn suggest_names(program: &Program, symbols: &mut Symbols) {
    for def in &program.defs {
        def.body.walk(&mut |expr| suggest_in(expr, def.id, symbols));
    }
}

fn suggest_in(expr: &Expr, def: FunId, symbols: &mut Symbols) {
    let mut results = FxHashMap::default();
    for statement in &expr.statements {
        if let Statement::Name(var, Command::Call(call)) = statement
            && !matches!(call.operator, Atom::Builtin(_))
            && symbols.vars[*var].hint == Hint::Value
        {
            results.insert(*var, call);
        }
    }
    for command in expr.commands().filter(|_| !results.is_empty()) {
        let mut computed: Vec<VarId> = vec![];
        command.for_each_atom(|atom| {
            if let Atom::Var(var) = atom
                && results.contains_key(&var)
            {
                computed.push(var);
            }
        });
        // The last one is used at once.
        for &var in computed.iter().rev().skip(1) {
            let recurs = |var: &VarId| results[var].operator == Atom::Global(def);
            let hint = match results[&var]
                .operands
                .iter()
                .find_map(|&atom| part_name(atom, symbols))
            {
                _ if matches!(command, Command::Call(call) if call.operator == Atom::Var(var)) => {
                    Hint::Function
                }
                Some(name) => Hint::Suggested(name),
                None if computed.len() == 2 => {
                    let is_head = !recurs(&var) && recurs(&computed[1]);
                    Hint::Suggested(symbols.words.intern(if is_head { "head" } else { "left" }))
                }
                None => continue,
            };
            symbols.set_hint(var, hint);
        }
    }
}

/// What a pattern calls it, if that would also do for its value.
fn part_name(atom: Atom, symbols: &Symbols) -> Option<Word> {
    let Atom::Var(var) = atom else { return None };
    let name = symbols.vars[var].word().filter(|_| symbols.vars[var].binding == Binding::Match)?;
    let is_syntax = ["exp", "term", "env"].iter().any(|word| symbols.words[name].contains(word));
    let is_word = symbols.words[name].chars().all(|c| c.is_lowercase() || c == '-');
    (symbols.words.is_descriptive(name) && is_word && !is_syntax).then_some(name)
}
