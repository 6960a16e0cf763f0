//! Lambda lifting (Johnsson).
//!
//! ```text
//! (fun (x ...) e) = (fun (x ...) (f y ... x ...))     with (def f (y ... x ...) e)
//! ```
//!
//! `y ...` are its free variables. With none, it is just `f`.

use std::mem::take;

use crate::ir::{Atom, Fun, FunId, FunKind, Instance, Param, Position, Symbols, Term, Unit, VarId};
use crate::support::kebab;

pub(crate) fn lift(Unit { program, symbols, .. }: &mut Unit) {
    let mut lifted = vec![];
    for def in &mut program.defs {
        def.body.rewrite(&mut |term| {
            let Term::Fun(fun) = term else { return };
            if is_partial_application(fun) {
                return;
            }
            let (free, function) = (fun.free_variables(), symbols.funs[fun.id]);
            let id = symbols.fresh_global(
                &code_name(fun.id, symbols),
                function.place.owner,
                function.marks.atomic,
            );
            let (captured, code) = hoist(fun, &free, symbols);
            lifted.push(Fun {
                id,
                params: captured.into_iter().map(Param::from).chain(code.params).collect(),
                body: code.body,
            });
            if free.is_empty() {
                symbols.set_marks(id, function.marks);
                *term = Term::Atom(Atom::Global(id));
            } else {
                let arguments = free
                    .into_iter()
                    .chain(fun.params.iter().map(|param| param.var))
                    .map(Term::from);
                for param in &fun.params {
                    symbols.name_wildcard(param.var);
                }
                fun.body =
                    Term::call(symbols.sites.push(function.place), Atom::Global(id), arguments)
                        .into();
            }
        });
    }
    program.defs.extend(lifted);
}

/// Takes the code out of `fun`, and gives the variables by which it now knows `free`.
pub(super) fn hoist(fun: &mut Fun, free: &[VarId], symbols: &mut Symbols) -> (Vec<VarId>, Fun) {
    let captured: Vec<VarId> = free.iter().map(|&var| symbols.copy_var(var)).collect();
    let params: Vec<Param> = fun
        .params
        .iter()
        .map(|param| Param { var: symbols.copy_var(param.var), ..*param })
        .collect();
    let (mut body, mut instance) = (take(&mut fun.body), Instance::new(symbols));
    let (old, new) =
        (fun.params.iter().map(|param| param.var), params.iter().map(|param| param.var));
    instance.replacements.extend(
        free.iter().copied().chain(old).zip(captured.iter().copied().chain(new).map(Term::from)),
    );
    instance.block(&mut body);
    (captured, Fun { id: fun.id, params, body })
}

/// What to call the code of a `fun`: after its function, and its name or branch.
pub(super) fn code_name(fun: FunId, symbols: &Symbols) -> String {
    let function = &symbols.funs[fun];
    let own = match (function.marks.name, function.kind, function.place.branch) {
        (Some((name, _)), ..) => kebab(&symbols.words[name], true),
        (_, FunKind::Lambda(_, Position::Bound(name)), _) => symbols.words[name].into(),
        (.., Some(branch)) => kebab(&symbols.tag_name(branch), true),
        _ => "fun".into(),
    };
    format!("{}-{own}", symbols.fun_name(function.place.owner))
}

/// `(fun (x ...) (f y ... x ...))`, with at least one `y`.
fn is_partial_application(fun: &Fun) -> bool {
    let Some(arguments) = fun
        .body
        .as_term()
        .and_then(Term::direct_call)
        .and_then(|call| call.1.iter().map(Term::var).collect::<Option<Vec<_>>>())
    else {
        return false;
    };
    let params: Vec<VarId> = fun.params.iter().map(|param| param.var).collect();
    arguments
        .strip_suffix(&params[..])
        .is_some_and(|free| !free.is_empty() && free.iter().all(|var| !params.contains(var)))
}
