//! Finds the groups of records that can become functions.
//!
//! A group is the `variants` that come to the same patterns, so it is found by flow, not by declaration.

use indexmap::IndexMap;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::variants::split_variants;
use crate::analysis::Flow;
use crate::ir::{Block, Pattern, Statement, TagId, Term, Type, Unit};
use crate::source::{Diagnostic, Faults, Span};
use crate::support::{Id, count};
use crate::transform::matrix::{
    Choice, ForeignValues, Obstacle, Usage, all_types, chosen_types, find_foreign_values, flow_of,
    unnest,
};

/// Records that could become the functions of one space.
struct Group {
    name: String,
    span: Span,
    tags: Vec<TagId>,
    consumers: Vec<Span>,
    /// Its records belong to no `def-data`.
    is_lone: bool,
}

/// Leaves the program disentangled for the groups that it gives: each has one consumer.
pub(super) fn choose(
    unit: &mut Unit,
    names: &[String],
    notes: &mut Vec<Diagnostic>,
) -> Result<Vec<Vec<TagId>>, Faults> {
    let (types, named) = (all_types(unit), chosen_types(unit, names)?);
    split_variants(unit);
    let flow = flow_of(unit);
    let (usage, all) = (Usage::new(&flow, unit), groups(&flow, unit, &types));
    let is_named = |group: &Group| {
        named.iter().any(|choice| {
            group.tags.iter().any(|&tag| choice.tags.contains(&unit.symbols.original(tag)))
        })
    };
    let (mut chosen, mut faults, tuples) = (vec![], vec![], tuples(unit));
    let consumed: FxHashSet<String> = all
        .iter()
        .filter(|group| !group.consumers.is_empty())
        .map(|group| group.name.clone())
        .collect();
    // A `def-struct` that several places take apart is a tuple in its other uses too.
    let shared: FxHashSet<String> = all
        .iter()
        .filter(|group| group.is_lone && group.consumers.len() > 1)
        .map(|group| group.name.clone())
        .collect();
    for group in all.into_iter().filter(|group| names.is_empty() || is_named(group)) {
        match usage.obstacle(&group.tags, names.is_empty()) {
            Some(obstacle) if names.is_empty() => {
                if group.consumers.len() == 1 && usage.obstacle(&group.tags, false).is_none() {
                    notes.push(obstacle.diagnostic(
                        Diagnostic::note,
                        &format!("`{}` stays data", group.name),
                        "to make it functions all the same, name it in `--type`, with every other type to turn",
                    ));
                }
            }
            Some(obstacle) => faults.push(obstacle.diagnostic(
                Diagnostic::error,
                &format!("`{}` cannot become functions", group.name),
                "leave it out of `--type`",
            )),
            None if group.consumers.len() > 1 => notes.push(several_consumers(&group)),
            None if !consumed.contains(&group.name) && !names.is_empty() => {
                notes.push(Obstacle::new("nothing consumes it", group.span).diagnostic(
                    Diagnostic::note,
                    &format!("`{}` stays data", group.name),
                    "leave it out of `--type`",
                ));
            }
            None if group.consumers.is_empty()
                || names.is_empty() && group.tags.iter().all(|tag| tuples.contains(tag))
                || names.is_empty() && shared.contains(&group.name) => {}
            None => chosen.push(group),
        }
    }
    // One use of a type may be the input while another is the machine's own.
    if !faults.is_empty() && chosen.is_empty() {
        return Err(faults);
    }
    notes.extend(faults.into_iter().map(Diagnostic::into_note));
    loop {
        let before = unit.program.clone();
        let blocked = disentangle(unit, &chosen);
        if blocked.is_empty() {
            return Ok(chosen.into_iter().map(|group| group.tags).collect());
        }
        unit.program = before;
        for (i, obstacle) in blocked.into_iter().rev() {
            let what = format!("`{}` stays data", chosen.remove(i).name);
            notes.push(obstacle.diagnostic(
                Diagnostic::note,
                &what,
                "give its records a match of their own, in one function",
            ));
        }
    }
}

fn several_consumers(group: &Group) -> Diagnostic {
    const MOST_SHOWN: usize = 6;
    let note = Diagnostic::note(format!(
        "`{}` stays data: it has {}, and a function has one",
        group.name,
        count(group.consumers.len(), "consumer")
    ));
    let note = group
        .consumers
        .iter()
        .take(MOST_SHOWN)
        .fold(note, |note, &span| note.at(span, "consumed here"));
    note.with_help(if group.is_lone {
        "put it in a `def-data T`; then `semt rewrite transpose FILE --type T` turns it into codata"
            .into()
    } else {
        format!("`semt rewrite transpose FILE --type {}` turns such a type into codata", group.name)
    })
}

/// Gives the groups, in order, that turn out not to have one consumer all to themselves.
fn disentangle(unit: &mut Unit, chosen: &[Group]) -> Vec<(usize, Obstacle)> {
    let sets: Vec<FxHashSet<TagId>> =
        chosen.iter().map(|group| group.tags.iter().copied().collect()).collect();
    let all: FxHashSet<TagId> = sets.iter().flatten().copied().collect();
    if let Err(tangle) = unnest(&mut unit.program, &all, &mut unit.symbols) {
        let culprit = sets.iter().position(|tags| tags.contains(&tangle.tag));
        return Vec::from_iter(
            culprit.map(|i| (i, Obstacle::new("this pattern cannot be taken apart", tangle.span))),
        );
    }
    let flow = flow_of(unit);
    let foreign = find_foreign_values(unit, &flow, &sets);
    let consumers =
        consumers(unit, &chosen.iter().map(|group| &group.tags[..]).collect::<Vec<_>>());
    let obstacle = |(i, (foreign, consumers)): (usize, (Vec<_>, Vec<Span>))| {
        // A foreign value that the match failed on still fails when it is called, unless it is a function.
        let is_callable = |ty: &Type| matches!(ty, Type::Record(tag) if all.contains(tag));
        let harmful = foreign.iter().find(|foreign: &&ForeignValues| {
            foreign.are_caught || foreign.functions || foreign.kinds.iter().any(is_callable)
        });
        let copied = (consumers.len() != 1).then(|| {
            Obstacle::new("its patterns are entangled with others", chosen[i].consumers[0])
        });
        Some((i, harmful.map(|foreign| foreign.describe(unit)).or(copied)?))
    };
    foreign.into_iter().zip(consumers).enumerate().filter_map(obstacle).collect()
}

/// The matches and `let`s that mention each group.
fn consumers(unit: &Unit, groups: &[&[TagId]]) -> Vec<Vec<Span>> {
    let group_of: FxHashMap<TagId, usize> = groups
        .iter()
        .enumerate()
        .flat_map(|(i, tags)| tags.iter().map(move |&tag| (tag, i)))
        .collect();
    let mut found = vec![vec![]; groups.len()];
    let mut place = |site, patterns: &mut dyn Iterator<Item = &Pattern>| {
        let mut here = FxHashSet::default();
        for pattern in patterns {
            pattern.walk(&mut |part| here.extend(part.tag().and_then(|tag| group_of.get(&tag))));
        }
        for &i in here {
            found[i].push(unit.symbols.sites[site].span);
        }
    };
    for def in &unit.program.defs {
        def.body.for_each_statement(&mut |statement| {
            if let Statement::Let(site, pattern, _) = statement {
                place(*site, &mut [pattern].into_iter());
            }
        });
        def.body.walk(&mut |term| {
            if let Term::Match(choice) = term {
                place(choice.site, &mut choice.branches.iter().map(|branch| &branch.pattern));
            }
        });
    }
    for spans in found.iter_mut() {
        spans.sort();
    }
    found
}

/// The records that are built only to be matched at once, to look at several values together.
fn tuples(unit: &Unit) -> FxHashSet<TagId> {
    let mut found = FxHashSet::default();
    let mut look = |block: &Block| {
        if let (Some(Statement::Name(var, Term::Record(tag, _))), Term::Match(choice)) =
            (block.statements.last(), &block.result)
            && choice.subject.var() == Some(*var)
        {
            found.insert(*tag);
        }
    };
    for def in &unit.program.defs {
        def.body.for_each_nested(&mut look);
    }
    found
}

/// Records of one declared type that come to the same pattern, and lone records that share a match.
fn groups(flow: &Flow, unit: &Unit, types: &[Choice]) -> Vec<Group> {
    let symbols = &unit.symbols;
    let declared: FxHashMap<TagId, &Choice> =
        types.iter().flat_map(|choice| choice.tags.iter().map(move |&tag| (tag, choice))).collect();
    let type_of = |tag: TagId| declared[&symbols.original(tag)];
    let (mut classes, mut used) = (UnionFind::<usize>::new(symbols.tags.len()), vec![]);
    for (patterns, arriving) in flow.encounters() {
        let mut first_of: FxHashMap<Type, TagId> =
            patterns.iter().map(|&tag| (type_of(tag).ty, tag)).collect();
        used.extend(&patterns);
        for tag in patterns.into_iter().chain(arriving) {
            first_of
                .entry(type_of(tag).ty)
                .and_modify(|first| _ = classes.union(first.index(), tag.index()));
        }
    }
    for def in &unit.program.defs {
        def.body.walk(&mut |term| {
            if let Term::Record(tag, _) = term {
                used.push(*tag);
            }
            let Term::Match(choice) = term else { return };
            let tags = choice.branches.iter().filter_map(|branch| branch.pattern.tag());
            let lone: Vec<TagId> = tags.filter(|&tag| type_of(tag).ty.record().is_some()).collect();
            for tag in lone.iter().skip(1) {
                classes.union(tag.index(), lone[0].index());
            }
        });
    }
    used.extend(symbols.tags.ids().filter(|&tag| classes.find(tag.index()) != tag.index()));
    used.extend(used.clone().into_iter().map(|tag| TagId::new(classes.find(tag.index()))));
    used.sort_by_key(|&tag| (symbols.original(tag), tag));
    used.dedup();
    let mut members = IndexMap::<usize, Vec<TagId>>::new();
    for tag in used {
        members.entry(classes.find(tag.index())).or_default().push(tag);
    }
    let consumers = consumers(unit, &members.values().map(Vec::as_slice).collect::<Vec<_>>());
    let group = |(tags, consumers): (Vec<TagId>, _)| Group {
        name: type_of(tags[0]).name.clone(),
        span: type_of(tags[0]).span,
        is_lone: matches!(type_of(tags[0]).ty, Type::Record(_)),
        tags,
        consumers,
    };
    members.into_values().zip(consumers).map(group).collect()
}
