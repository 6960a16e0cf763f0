//! Two kinds of function that the inliner treats apart.

use crate::ir::{
    Atom, Fun, FunId, FunKind, Module, Pattern, Program, Statement, Symbols, TagId, Term,
};
use crate::support::{IdSet, IdVec};

/// In terms. What builds more than this is worth its name.
const SMALL: usize = 8;

/// The user's functions that only build a record, or only forward. A machine keeps its own.
pub(super) fn trivial(program: &Program, module: &Module, symbols: &Symbols) -> Vec<FunId> {
    if program.families.is_empty() || module.host.is_some() {
        return vec![];
    }
    let stacks = program.families.iter().filter(|family| family.is_continuation);
    let continues: IdSet<FunId> = stacks.filter_map(|family| family.apply).collect();
    let awaited = awaited(program, symbols);
    let is_trivial = |def: &&Fun| {
        let function = &symbols.funs[def.id];
        let builds = |statement: &Statement<Term>| {
            matches!(statement, Statement::Name(_, Term::Record(..)) | Statement::Comment(_))
        };
        let is_plain = match def.body.result.direct_call() {
            // Inlined, it would return to a frame that was only just pushed.
            Some((callee, _)) if continues.contains(callee) => !awaited.contains(def.id),
            Some((callee, _)) => {
                !function.is_atomic() || symbols.funs[callee].kind == FunKind::Apply
            }
            None => matches!(def.body.result, Term::Record(..) | Term::Atom(Atom::Var(_))),
        };
        is_plain
            && function.kind != FunKind::Apply
            && !module.is_root(def.id, symbols)
            && def.body.statements.iter().all(builds)
            && def.body.size() <= SMALL + def.params.len()
    };
    let mut found: Vec<FunId> = program.defs.iter().filter(is_trivial).map(|def| def.id).collect();
    found.extend(tuple_makers(program, symbols).filter(|&fun| !module.is_root(fun, symbols)));
    found
}

/// The helpers that only rearrange data into a tuple, which their one caller takes apart at once.
fn tuple_makers(program: &Program, symbols: &Symbols) -> impl Iterator<Item = FunId> {
    let (mut mentions, mut opened): (IdVec<FunId, usize>, _) =
        (symbols.funs.table(), IdSet::default());
    for def in &program.defs {
        def.body.for_each_global(|fun| mentions[fun] += 1);
        def.body.for_each_statement(&mut |statement| {
            if let Statement::Let(_, Pattern::Record(..), value) = statement {
                opened.extend(value.direct_call().map(|call| call.0));
            }
        });
    }
    let is_maker = move |def: &&Fun| {
        let is_simple = |term: &Term| term.is_value() || term.primitive_call().is_some();
        opened.contains(def.id)
            && mentions[def.id] == 1
            && def.body.terms().all(is_simple)
            && def.body.size() <= 2 * SMALL
            && matches!(def.body.result, Term::Record(tag, _) if symbols.is_tuple(tag))
    };
    program.defs.iter().filter(is_maker).map(|def| def.id)
}

/// The functions that some call pushes a frame for.
fn awaited(program: &Program, symbols: &Symbols) -> IdSet<FunId> {
    let (mut frames, mut found) = (IdSet::default(), IdSet::default());
    for def in &program.defs {
        def.body.for_each_statement(&mut |statement| {
            if let Statement::Name(var, Term::Record(tag, _)) = statement
                && symbols.is_frame(*tag)
            {
                frames.insert(*var);
            }
        });
        def.body.walk(&mut |term| {
            if let Some((callee, [.., last])) = term.direct_call()
                && last.var().is_some_and(|var| frames.contains(var))
            {
                found.insert(callee);
            }
        });
    }
    found
}

/// The definitions that cannot lead to the evaluator in the source, and the apply functions that
/// have only their code.
pub(super) fn helpers(program: &Program, symbols: &Symbols) -> Vec<FunId> {
    let Some(focus) = &symbols.focus else { return vec![] };
    let is_helpers = |&tag: &TagId| {
        symbols.tags[tag].function().is_none_or(|fun| {
            let function = &symbols.funs[fun];
            let author = if function.kind == FunKind::Frame { function.place.owner } else { fun };
            function.kind == FunKind::Halt || focus.helpers.contains(author)
        })
    };
    let families = program.families.iter().filter(|family| family.tags.iter().all(is_helpers));
    let written = program.defs.iter().map(|def| def.id).filter(|&fun| focus.helpers.contains(fun));
    families.filter_map(|family| family.apply).chain(written).collect()
}
