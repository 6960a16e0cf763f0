//! Records that are named after one place, and numbered together.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Names;
use super::origins::global_name;
use super::registry::{Registry, numbered};
use super::roles::Role;
use crate::ir::host::Records;
use crate::ir::{Family, FunId, FunKind, Function, Position, Program, Symbols, Tag, TagId, Word};
use crate::support::{IdVec, camel, kebab};

/// What a group of records is named after. Records with the same are numbered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Namesake {
    /// The branch or function that pushes these frames.
    Frames(FunId, Option<TagId>),
    /// The two branches that push these frames.
    Twins(TagId, TagId),
    /// The name that the function had, or the function that returns it.
    Name(FunId, Word),
    /// What the space is called, for the member that `main` starts it with.
    Initial(Word),
    /// The branch or function that makes these closures, or these thunks.
    Closures(FunId, Option<TagId>, &'static str),
}

impl Namesake {
    /// A frame that also stands for that of another branch is named after both.
    pub fn with_twin(self, frame: TagId, program: &Program, symbols: &Symbols) -> Namesake {
        let twin = program.twins.get(&frame).and_then(|&twin| symbols.tags[twin].function());
        match (self, twin.and_then(|twin| symbols.funs[twin].place.branch)) {
            (Namesake::Frames(_, Some(own)), Some(other)) if own != other => {
                Namesake::Twins(own, other)
            }
            (Namesake::Frames(owner, None), Some(other)) => Namesake::Frames(owner, Some(other)),
            _ => self,
        }
    }
}

/// The records of each namesake. In a machine, those of two families are apart.
pub(super) type Groups = IndexMap<(Namesake, Option<usize>), Vec<(FunId, TagId)>, FxBuildHasher>;

pub(super) fn name_groups(
    mut groups: Groups,
    program: &Program,
    roles: &[Role],
    symbols: &Symbols,
    registry: &mut Registry,
    names: &mut Names,
) {
    let is_eopl = symbols.host.records == Some(Records::Datatype);
    let constructors = constructors(symbols);
    let mut frames: IdVec<FunId, usize> = symbols.funs.table();
    for &(fun, _) in groups.values().flatten() {
        frames[symbols.funs[fun].place.owner] += 1;
    }
    let mut shared = FxHashMap::<Namesake, usize>::default();
    for (namesake, _) in groups.keys() {
        *shared.entry(*namesake).or_default() += 1;
    }
    // The plainest names go to the user's own words, then to the main evaluator
    // and to what its branches return.
    groups.sort_by_cached_key(|&(namesake, family), members| {
        let first = &symbols.funs[members[0].0];
        let is_result = matches!(first.kind, FunKind::Lambda(_, Position::Result));
        // Of the families that share a place, the one that serves it gets its name.
        let rank = family.filter(|_| shared[&namesake] > 1).map(|i| {
            let Family { is_continuation, serves, .. } = &program.families[i];
            let is_own = roles[i].qualifier(symbols) == Some(global_name(members[0].0, symbols));
            (!is_own, *is_continuation && !serves.contains(&first.place.owner), roles[i].clone())
        });
        (
            !matches!(namesake, Namesake::Name(..)),
            symbols.evaluator() != Some(first.place.owner),
            Reverse(frames[first.place.owner]),
            !is_result,
            rank,
            first.place.span,
        )
    });
    for ((namesake, family), mut members) in groups {
        members.sort_by_key(|&(fun, tag)| {
            // The copies of a combinator's functions are made from the inside out.
            let Function { kind, place, .. } = symbols.funs[fun];
            let start = matches!(kind, FunKind::Lambda(..)).then(|| place.span.start());
            (symbols.frame_order(fun), start.filter(|_| symbols.focus.is_some()), fun, tag)
        });
        let is_numbered =
            members.len() > 1 || matches!(namesake, Namesake::Frames(..) | Namesake::Twins(..));
        let is_frame = symbols.is_frame(members[0].1);
        let spell = |stem: &str, i: usize| {
            // `If0` needs no number to tell it from the `if0` of ordinary Racket.
            let has_number = symbols.host.records.is_some()
                && !constructors.contains(&plain(stem))
                && members.len() == 1
                && stem.ends_with(|c: char| c.is_ascii_digit());
            let name = if is_numbered && !has_number { numbered(stem, i + 1) } else { stem.into() };
            if is_frame && is_eopl { kebab(&name, true) + "-cont" } else { name }
        };
        let mut stems: Vec<String> = (0..)
            .map_while(|rank| stem(namesake, members.len(), rank, symbols, registry, names))
            .collect();
        if let Some(qualifier) = family.and_then(|i| roles[i].qualifier(symbols))
            && shared[&namesake] > 1
        {
            // That name may be due to the frames which the mode pushes itself.
            let is_due = |other: &Namesake| {
                matches!((*other, namesake), (Namesake::Frames(mode, theirs), Namesake::Frames(owner, own))
                    if mode != owner && theirs == own && global_name(mode, symbols) == qualifier)
            };
            let at = if shared.keys().any(is_due) { stems.len() } else { 1 };
            stems.insert(at, camel(&qualifier) + &stems[0]);
        }
        let mut spellings = vec![];
        for stem in stems {
            spellings = (0..members.len()).map(|i| spell(&stem, i)).collect();
            let is_apt = |name: &String| !(is_frame && constructors.contains(&plain(name)));
            if spellings.iter().all(|name| registry.is_free(name) && is_apt(name)) {
                break;
            }
        }
        for ((_, tag), name) in members.into_iter().zip(spellings) {
            names.tags[tag] = Some(registry.claim([name]));
        }
    }
}

/// The user's constructors, which no frame of a machine may look like.
pub(super) fn constructors(symbols: &Symbols) -> FxHashSet<String> {
    let is_users = |&tag: &TagId| matches!(symbols.tags[tag], Tag::Declared { .. } | Tag::Label(_));
    symbols
        .tags
        .ids()
        .filter(|_| symbols.focus.is_some())
        .filter(is_users)
        .map(|tag| plain(&symbols.tag_name(tag)))
        .collect()
}

/// `Add1` and `add-1` look alike.
fn plain(name: &str) -> String {
    name.replace('-', "").to_lowercase()
}

/// What the record of `fun` is best named after.
pub(super) fn namesake(
    fun: FunId,
    tag: TagId,
    family: &Family,
    symbols: &Symbols,
    registry: &Registry,
) -> Namesake {
    let function = &symbols.funs[fun];
    let (owner, branch) = (function.place.owner, function.place.branch);
    let is_initial = symbols.funs[owner].entry && family.home != owner && family.tags.len() > 1;
    match (function.kind, symbols.funs[owner].kind) {
        (FunKind::Global(name), _) | (FunKind::Made(_), FunKind::Global(name)) => {
            Namesake::Name(owner, name)
        }
        (FunKind::Lambda(_, Position::Bound(name)), _) if registry.words.is_descriptive(name) => {
            Namesake::Name(owner, name)
        }
        _ if family.is_continuation => Namesake::Frames(owner, branch),
        (FunKind::Lambda(_, Position::Result), FunKind::Global(name))
            if !symbols.funs[owner].entry && (branch.is_none() || function.is_atomic()) =>
        {
            Namesake::Name(owner, name)
        }
        _ => match family.called {
            Some(name) if is_initial && registry.words.is_descriptive(name) => {
                Namesake::Initial(name)
            }
            _ => {
                let kind = match (family.is_environment, symbols.tags[tag].arity()) {
                    (true, 0) => "Empty",
                    (true, _) => "Extend",
                    _ if family.arity == 0 => "Thunk",
                    _ => "Closure",
                };
                Namesake::Closures(owner, branch, kind)
            }
        },
    }
}

/// What a group could be called. The lower `rank`, the better the name.
fn stem(
    namesake: Namesake,
    size: usize,
    rank: usize,
    symbols: &Symbols,
    registry: &Registry,
    names: &Names,
) -> Option<String> {
    let spelling = |tag: TagId| {
        if let Tag::Label(label) = symbols.tags[tag] {
            Some(&symbols.proposals[label])
        } else {
            Some(&registry.words[names.tags[tag]?])
        }
    };
    let place = |owner: FunId, branch: Option<TagId>, rank: usize| {
        let function = || camel(&global_name(owner, symbols));
        match (branch.and_then(spelling), rank) {
            (Some(branch), 0) => Some(branch.into()),
            (Some(branch), 1) => Some(function() + branch),
            (None, 0) => Some(function()),
            _ => None,
        }
    };
    match namesake {
        Namesake::Frames(owner, branch) => place(owner, branch, rank),
        Namesake::Twins(one, other) => {
            (rank == 0).then(|| [one, other].into_iter().filter_map(spelling).collect())
        }
        Namesake::Name(_, name) => Some(camel(&registry.words[name]) + ["", "Fun"].get(rank)?),
        Namesake::Initial(name) => {
            Some(["Init", "Initial"].get(rank)?.to_string() + &camel(&registry.words[name]))
        }
        Namesake::Closures(.., kind) if size == 1 && rank == 0 => Some(kind.into()),
        Namesake::Closures(owner, branch, kind) => {
            let place = place(owner, branch, rank - usize::from(size == 1))?;
            let kind = if place.ends_with(kind) { "Fun" } else { kind };
            Some(place + kind)
        }
    }
}
