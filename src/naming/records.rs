//! Tags for the records that replace functions.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::Names;
use super::origins::{by_weight, global_name};
use super::registry::{Registry, numbered};
use crate::ir::host::{Records, Role};
use crate::ir::{Builtin, Family, FunId, FunKind, Position, Program, Symbols, Tag, TagId, Word};
use crate::support::{IdVec, camel, kebab};

/// What a group of records is named after. Records with the same are numbered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namesake {
    /// The branch or function that pushes these frames.
    Frames(FunId, Option<TagId>),
    /// The name that the function had, or the function that returns it.
    Name(FunId, Word),
    /// What the space is called, for the member that `main` starts it with.
    Initial(Word),
    /// The branch or function that makes these closures, or these thunks.
    Closures(FunId, Option<TagId>, &'static str),
}

/// The user's records keep their names. Generated ones are named in groups, so that they are
/// numbered together.
pub(super) fn name_records(
    program: &Program,
    symbols: &Symbols,
    registry: &mut Registry,
    names: &mut Names,
) {
    for (tag, kind) in symbols.tags.iter() {
        if let Tag::Declared { name, .. } = kind {
            names.tags[tag] = Some(*name);
        }
    }
    let is_eopl = symbols.host.records == Some(Records::Datatype);
    let mut groups = IndexMap::<Namesake, Vec<(FunId, TagId)>, FxBuildHasher>::default();
    let mut frames: IdVec<FunId, usize> = symbols.funs.table();
    for family in by_weight(program).into_iter().map(|i| &program.families[i]) {
        for &tag in &family.tags {
            names.tags[tag] = names.tags[tag].or_else(|| match symbols.tags[tag] {
                Tag::Function { fun, .. } if symbols.host.is_guest(fun) => None,
                Tag::Function { fun, .. }
                    if matches!(symbols.host.role(fun), Some(Role::Escape | Role::Resume)) =>
                {
                    Some(registry.claim_numbered("Continuation"))
                }
                Tag::Function { fun, .. } if symbols.funs[fun].marks.name.is_some() => {
                    symbols.funs[fun].marks.name.map(|name| name.0)
                }
                Tag::Function { .. } if family.halt == Some(tag) && symbols.is_meta_frame(tag) => {
                    Some(registry.claim_numbered(if is_eopl {
                        "end-meta-cont"
                    } else {
                        "MetaHalt"
                    }))
                }
                Tag::Function { .. }
                    if family.halt == Some(tag) && is_eopl && symbols.is_frame(tag) =>
                {
                    Some(registry.claim(["end-cont".into(), "halt-cont".into()]))
                }
                Tag::Function { .. } if family.halt == Some(tag) => {
                    let qualified = camel(&global_name(family.home, symbols)) + "Halt";
                    Some(registry.claim(["Halt".into(), qualified]))
                }
                Tag::Function { .. } if symbols.is_meta_frame(tag) => {
                    Some(registry.claim_numbered(if is_eopl { "reset-cont" } else { "Reset" }))
                }
                Tag::Function { fun, .. } => {
                    frames[symbols.funs[fun].place.owner] += 1;
                    groups
                        .entry(namesake(fun, family, symbols, registry))
                        .or_default()
                        .push((fun, tag));
                    None
                }
                Tag::Builtin(Builtin::Prim(prim)) => {
                    Some(registry.claim([prim.tag().into(), format!("Prim{}", prim.tag())]))
                }
                Tag::Builtin(Builtin::Constructor(record)) => {
                    let name = format!("Make{}", &registry.words[names.tags[record]?]);
                    Some(registry.claim([name]))
                }
                Tag::Declared { name, .. } => Some(name),
                Tag::Made { proposal, .. } => {
                    Some(registry.claim_numbered(&symbols.proposals[proposal]))
                }
                Tag::Variant { .. }
                | Tag::Occurrence { .. }
                | Tag::Group { .. }
                | Tag::Label(_)
                | Tag::Builtin(Builtin::Host(_)) => None,
            });
        }
    }
    // The plainest names go to the user's own words, then to the main evaluator
    // and to what its branches return.
    groups.sort_by_cached_key(|namesake, members| {
        let first = &symbols.funs[members[0].0];
        let is_result = matches!(first.kind, FunKind::Lambda(_, Position::Result));
        (
            !matches!(namesake, Namesake::Name(..)),
            Reverse(frames[first.place.owner]),
            !is_result,
            first.place.span,
        )
    });
    for (namesake, mut members) in groups {
        members.sort_by_key(|&(fun, tag)| (symbols.frame_order(fun), fun, tag));
        let is_numbered = members.len() > 1 || matches!(namesake, Namesake::Frames(..));
        let is_frame = symbols.is_frame(members[0].1);
        let spell = |stem: &str, i: usize| {
            // `If0` needs no number to tell it from the `if0` of ordinary Racket.
            let has_number = symbols.host.records.is_some()
                && members.len() == 1
                && stem.ends_with(|c: char| c.is_ascii_digit());
            let name = if is_numbered && !has_number { numbered(stem, i + 1) } else { stem.into() };
            if is_frame && is_eopl { kebab(&name, true) + "-cont" } else { name }
        };
        let mut spellings = vec![];
        for stem in
            (0..).map_while(|rank| stem(namesake, members.len(), rank, symbols, registry, names))
        {
            spellings = (0..members.len()).map(|i| spell(&stem, i)).collect();
            if spellings.iter().all(|name| registry.is_free(name)) {
                break;
            }
        }
        for ((_, tag), name) in members.into_iter().zip(spellings) {
            names.tags[tag] = Some(registry.claim([name]));
        }
    }
}

/// What the record of `fun` is best named after.
fn namesake(fun: FunId, family: &Family, symbols: &Symbols, registry: &Registry) -> Namesake {
    let function = &symbols.funs[fun];
    let (owner, branch) = (function.place.owner, function.place.branch);
    let is_initial = symbols.funs[owner].entry && family.home != owner && family.tags.len() > 1;
    match (function.kind, symbols.funs[owner].kind) {
        (FunKind::Global(name), _) => Namesake::Name(owner, name),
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
            _ => Namesake::Closures(
                owner,
                branch,
                if family.arity == 0 { "Thunk" } else { "Closure" },
            ),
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
    let place = |owner: FunId, branch: Option<TagId>, rank: usize| {
        let function = || camel(&global_name(owner, symbols));
        let spelling = |tag: TagId| {
            if let Tag::Label(label) = symbols.tags[tag] {
                Some(&symbols.proposals[label])
            } else {
                Some(&registry.words[names.tags[tag]?])
            }
        };
        match (branch.and_then(spelling), rank) {
            (Some(branch), 0) => Some(branch.into()),
            (Some(branch), 1) => Some(function() + branch),
            (None, 0) => Some(function()),
            _ => None,
        }
    };
    match namesake {
        Namesake::Frames(owner, branch) => place(owner, branch, rank),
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
