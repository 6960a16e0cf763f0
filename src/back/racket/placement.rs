//! Where generated definitions go: records before the first function that
//! mentions them, an apply function after the last that it serves.

use crate::ir::{Defined, FunId, FunKind, Item, Module, Program, Statement, Symbols, TagId, Term};
use crate::support::IdVec;

/// What is generated around one item of the source.
#[derive(Clone, Default)]
pub(super) struct Neighbours {
    /// Indices of the families to declare before it.
    pub families: Vec<usize>,
    pub before: Vec<FunId>,
    pub after: Vec<FunId>,
    /// Indices of the types whose objects come after it.
    pub objects: Vec<usize>,
}

/// One entry for each of `items`, of which `main` is the last if there are families.
pub(super) fn neighbours(
    program: &Program,
    items: &[&Item],
    module: &Module,
    symbols: &Symbols,
) -> Vec<Neighbours> {
    let (mut neighbours, main) = (vec![Neighbours::default(); items.len()], items.len() - 1);
    let mut position: IdVec<FunId, usize> = symbols.funs.table();
    for (i, item) in items.iter().enumerate() {
        if let Some(fun) = item.fun() {
            position[fun] = i;
        }
    }
    // The two forms of a type stand in the same place: its objects, or its consumers.
    for codata in &module.written.codata {
        let is_part = |item: &&Item| matches!(item.defined, Defined::Object(data, _) | Defined::Codata(data) if data == codata.data);
        let last = items.iter().rposition(is_part).unwrap_or(main);
        for &observer in &codata.observers {
            position[observer] = last;
        }
        neighbours[last].after.extend(&codata.observers);
    }
    for (i, objects) in program.objects.iter().enumerate() {
        if let Some(declaration) =
            items.iter().position(|item| item.defined == Defined::Data(objects.data))
        {
            let consumers = objects
                .signatures
                .iter()
                .map(|observer| position[symbols.funs[observer.id].place.owner]);
            neighbours
                [consumers.filter(|&consumer| consumer != main).fold(declaration, usize::max)]
            .objects
            .push(i);
        }
    }
    let written = || program.defs.iter().filter(|def| symbols.funs[def.id].kind != FunKind::Apply);
    let mut last_caller: IdVec<FunId, Option<usize>> = symbols.funs.table();
    let mut first_mention: IdVec<TagId, Option<usize>> = symbols.tags.table();
    for def in written() {
        let here = position[symbols.funs[def.id].place.owner];
        let mut mention = |tag: TagId| {
            first_mention[tag] = Some(first_mention[tag].map_or(here, |first| first.min(here)))
        };
        def.body.for_each_statement(&mut |statement| {
            if let Statement::Let(_, pattern, _) = statement {
                pattern.for_each_tag(&mut mention);
            }
        });
        def.body.walk(&mut |term| {
            if let Term::Match(choice) = term {
                for tag in choice.branches.iter().filter_map(|branch| branch.pattern.tag()) {
                    mention(tag);
                }
            } else if let Term::Record(tag, _) = term {
                mention(*tag);
            } else if let Some((callee, _)) = term.direct_call()
                && here != main
            {
                last_caller[callee] = last_caller[callee].max(Some(here));
            }
        });
    }

    let makers = |tags: &[TagId]| -> Vec<_> {
        let funs = tags.iter().filter_map(|&tag| Some(symbols.funs[symbols.tags[tag].function()?]));
        funs.filter(|function| function.kind != FunKind::Halt)
            .map(|function| function.place)
            .collect()
    };
    let mut order: Vec<_> =
        program.families.iter().map(|family| makers(&family.tags)).enumerate().collect();
    order.sort_by_cached_key(|(i, makers)| {
        (program.families[*i].is_continuation, makers.iter().map(|place| place.span).min())
    });
    for (i, makers) in order {
        let family = &program.families[i];
        let makers = || makers.iter().map(|place| position[place.owner]);
        let mut first = makers()
            .chain(family.tags.iter().filter_map(|&tag| first_mention[tag]))
            .min()
            .unwrap_or(main);
        if let Some(apply) = family.apply {
            let (caller, maker) =
                (last_caller[apply], makers().filter(|&maker| maker != main).max());
            let anchor = if family.is_continuation { caller.or(maker) } else { maker.or(caller) };
            first = first.min(anchor.unwrap_or(main));
            match anchor {
                Some(last) => neighbours[last].after.push(apply),
                None => neighbours[main].before.push(apply),
            }
        }
        neighbours[first].families.push(i);
    }
    for def in program
        .defs
        .iter()
        .filter(|def| matches!(symbols.funs[def.id].kind, FunKind::Rest | FunKind::Made(_)))
    {
        neighbours[position[symbols.funs[def.id].place.owner]].before.push(def.id);
    }
    neighbours
}
