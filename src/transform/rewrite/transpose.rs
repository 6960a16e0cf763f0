//! Transposition of data and codata (Rendel, Trieflinger and Ostermann).
//!
//! Both are held as one matrix, so transposing only changes how a type is printed.
//! The work is in disentangling data first: every match on it must be the whole
//! body of a function, on its first parameter, with one flat case for each record.

use rustc_hash::FxHashSet;

use crate::ir::{
    Atom, Branch, Codata, DataId, Fun, FunId, Instance, Match, Param, Program, Symbols, TagId,
    Term, Type, Unit, VarId,
};
use crate::source::{Diagnostic, Faults};
use crate::support::{kebab, list};
use crate::transform::matrix::{
    Case, Choice, Obstacle, chosen_types, find_foreign_values, flow_of, is_consumer, put_call,
    take_cases, unnest,
};

/// Turns each named data type into codata, and each codata type into data.
pub(crate) fn transpose(unit: &mut Unit, names: &[String]) -> Result<(), Faults> {
    if names.is_empty() {
        let known = list(unit.symbols.data.values().map(|data| &unit.symbols.words[data.name]));
        return Err(Diagnostic::error("`transpose` needs a type")
            .with_help(format!("name one with `--type`; this file has {known}"))
            .into());
    }
    for choice in chosen_types(unit, names)? {
        let refuse = |obstacle: Obstacle, help: &str| {
            obstacle.diagnostic(
                Diagnostic::error,
                &format!("`{}` cannot become codata", choice.name),
                help,
            )
        };
        let Type::Data(data) = choice.ty else {
            let help =
                format!("declare it in a type of its own: (def-data Type {{{} ...}})", choice.name);
            return Err(
                refuse(Obstacle::new("it is a record, not a type", choice.span), &help).into()
            );
        };
        if unit.program.codata.extract_if(.., |codata| codata.data == data).count() > 0 {
            continue;
        }
        if unit.symbols.data[data].alternatives.len() != unit.symbols.data[data].own.len() {
            let obstacle =
                Obstacle::new("it has alternatives that are not its own records", choice.span);
            return Err(refuse(obstacle, "wrap each in a record, such as {Num Integer}").into());
        }
        let tags: FxHashSet<TagId> = choice.tags.iter().copied().collect();
        unnest(&mut unit.program, &tags, &mut unit.symbols).map_err(|tangle| {
            refuse(
                Obstacle::new("this pattern cannot be taken apart", tangle.span),
                "test the repeated parts with `equal?`",
            )
        })?;
        let flow = flow_of(unit);
        let foreign = find_foreign_values(unit, &flow, std::slice::from_ref(&tags)).remove(0);
        if let Some(foreign) = foreign.iter().find(|foreign| foreign.are_caught) {
            return Err(refuse(
                foreign.describe(unit),
                "an object cannot be told from other values: give those branches of their own",
            )
            .into());
        }
        let observers = observers(&mut unit.program, &choice, data, &mut unit.symbols);
        unit.program.codata.push(Codata { data, observers });
    }
    Ok(())
}

/// Makes each match on the type a function of its own, and gives those functions.
fn observers(
    program: &mut Program,
    choice: &Choice,
    data: DataId,
    symbols: &mut Symbols,
) -> Vec<FunId> {
    let tags: FxHashSet<TagId> = choice.tags.iter().copied().collect();
    let values = program.used_as_values(symbols);
    let (mut observers, mut made, mut moved) = (vec![], vec![], vec![]);
    let taken: Vec<FunId> =
        program.codata.iter().flat_map(|codata| codata.observers.clone()).collect();
    for def in &mut program.defs {
        let is_fixed = symbols.funs[def.id].entry || values.contains(def.id);
        let is_main = symbols.fun_name(def.id) == "main";
        let own = subject_position(def, &tags).filter(|&position| {
            (position == 0 || !is_fixed) && !is_main && !taken.contains(&def.id)
        });
        let owner = def.id;
        def.rewrite(&mut |term, is_whole| {
            let is_own = own.is_some() && is_whole;
            let Term::Match(consumer) = term else { return };
            if !is_consumer(consumer, &tags) {
                return;
            }
            let mut cases = take_cases(consumer, &choice.tags, symbols);
            for case in cases.iter_mut() {
                case.rebuild(consumer.subject.var(), symbols);
            }
            if is_own {
                consumer.branches = cases.into_iter().map(Case::into_branch).collect();
                return observers.push(owner);
            }
            let (observer, call) = lift(consumer, cases, owner, data, symbols);
            put_call(term, call.into(), symbols);
            observers.push(observer.id);
            made.push(observer);
        });
        if let Some(position @ 1..) = own {
            def.params[..=position].rotate_right(1);
            moved.push((def.id, position, def.params.len()));
        }
    }
    program.defs.append(&mut made);
    // All operands are atoms, so their order is free.
    for def in &mut program.defs {
        def.body.rewrite(&mut |term| {
            let callee = term.direct_call().and_then(|(callee, operands)| {
                moved.iter().find(|moved| (moved.0, moved.2) == (callee, operands.len()))
            });
            if let Some(&(_, position, _)) = callee {
                term.operands_mut()[1..=position + 1].rotate_right(1);
            }
        });
    }
    observers
}

/// The parameter that the whole body matches on, if it knows only this type.
fn subject_position(def: &Fun, tags: &FxHashSet<TagId>) -> Option<usize> {
    let Term::Match(consumer) = &def.body.result else { return None };
    let is_own = |branch: &Branch<_>| {
        branch.pattern.is_irrefutable()
            || branch.pattern.tag().is_some_and(|tag| tags.contains(&tag))
    };
    let is_whole = def.body.statements.iter().all(|statement| statement.value().is_none());
    def.params
        .iter()
        .position(|param| Some(param.var) == consumer.subject.var())
        .filter(|_| is_whole && is_consumer(consumer, tags) && consumer.branches.iter().all(is_own))
}

/// A new function for a match that stands inside another, and the call of it.
fn lift(
    consumer: &Match,
    cases: Vec<Case>,
    owner: FunId,
    data: DataId,
    symbols: &mut Symbols,
) -> (Fun, Term) {
    let proposal = format!(
        "{}-{}",
        symbols.fun_name(owner),
        kebab(&symbols.type_name(Type::Data(data)), true)
    );
    let (id, free) = (
        symbols.fresh_global(&proposal, owner, symbols.funs[owner].marks.atomic),
        Case::free_variables(&cases),
    );
    let object = symbols.fresh_value(symbols.sites[consumer.site].span);
    let params: Vec<VarId> = free.iter().map(|&var| symbols.copy_var(var)).collect();
    let mut body = Term::matching(
        consumer.site,
        object.into(),
        cases.into_iter().map(Case::into_branch).collect(),
    )
    .into();
    let mut instance = Instance::new(symbols);
    instance.rename(&free, &params);
    instance.block(&mut body);
    let call = Term::fresh_call(
        consumer.site,
        Atom::Global(id),
        [consumer.subject.clone()].into_iter().chain(free.into_iter().map(Term::from)),
        symbols,
    );
    (Fun { id, params: [object].into_iter().chain(params).map(Param::from).collect(), body }, call)
}
