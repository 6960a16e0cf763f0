//! Merges a space of frames that only forward into the space that they forward to.
//!
//! ```text
//! (def continue (k v) (match k ({F c} (resume c v)) ...))    every case is like this
//!
//! {F c}           = c
//! (continue k v)  = (resume k v)
//! ```
//!
//! An evaluator in CPS makes these where it writes `(c (lookup x env))`.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Atom, Block, Branch, Fun, FunId, FunKind, Pattern, Program, Symbols, Term};

pub(super) fn merge_forwarders(program: &mut Program, symbols: &Symbols) {
    let applies = program.defs.iter().filter(|def| symbols.funs[def.id].kind == FunKind::Apply);
    let all: FxHashMap<FunId, FunId> =
        applies.filter_map(|def| Some((def.id, target(def, symbols)?))).collect();
    let targets: FxHashMap<FunId, FunId> =
        all.iter().filter(|(_, to)| !all.contains_key(to)).map(|(&from, &to)| (from, to)).collect();
    if targets.is_empty() {
        return;
    }
    let merged = program
        .families
        .extract_if(.., |family| family.apply.is_some_and(|apply| targets.contains_key(&apply)));
    let frames: FxHashSet<_> = merged.flat_map(|family| family.tags).collect();
    program.defs.retain(|def| !targets.contains_key(&def.id));
    for def in &mut program.defs {
        def.body.rewrite(&mut |term| {
            if let Term::Record(tag, fields) = term
                && frames.contains(tag)
            {
                *term = take(&mut fields[0]);
            } else if let Term::Atom(Atom::Global(fun)) = term {
                *fun = targets.get(fun).copied().unwrap_or(*fun);
            }
        });
    }
}

/// The function that every case of `apply` hands its one field and the value to.
fn target(apply: &Fun, symbols: &Symbols) -> Option<FunId> {
    let (Term::Match(dispatch), [_, value]) = (&apply.body.result, &apply.params[..]) else {
        return None;
    };
    let forwards_to = |case: &Branch<Block>| {
        let is_frame = symbols.is_frame(case.pattern.tag()?);
        let ([Pattern::Bind(field)], (callee, [first, second])) =
            (case.pattern.parts(), case.body.as_term()?.direct_call()?)
        else {
            return None;
        };
        let is_apply = symbols.funs[callee].kind == FunKind::Apply;
        (is_frame && is_apply && first.var() == Some(*field) && second.var() == Some(value.var))
            .then_some(callee)
    };
    let first = forwards_to(dispatch.branches.first()?)?;
    dispatch.branches.iter().all(|case| forwards_to(case) == Some(first)).then_some(first)
}
