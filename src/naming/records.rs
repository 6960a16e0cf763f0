//! Tags for the records that replace functions.

use super::groups::{Groups, constructors, name_groups, namesake};
use super::origins::{by_weight, global_name};
use super::registry::Registry;
use super::{Names, roles};
use crate::ir::host::{Records, Role};
use crate::ir::{Builtin, Program, Symbols, Tag};
use crate::support::camel;

/// The user's records keep their names. Generated ones are named in groups, so that they are
/// numbered together.
pub(super) fn name_records(
    program: &Program,
    roles: &[roles::Role],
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
    let mut groups = Groups::default();
    let has_reset = constructors(symbols).contains("reset");
    let mut order = by_weight(program);
    order.sort_by_key(|&i| roles[i] == roles::Role::Meta);
    for i in order {
        let (family, role) = (&program.families[i], &roles[i]);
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
                    let owner = role
                        .qualifier(symbols)
                        .unwrap_or_else(|| global_name(family.home, symbols));
                    Some(registry.claim(["Halt".into(), camel(&owner) + "Halt"]))
                }
                Tag::Function { .. } if symbols.is_meta_frame(tag) => {
                    let plain = if has_reset { "MetaReset" } else { "Reset" };
                    Some(registry.claim_numbered(if is_eopl { "reset-cont" } else { plain }))
                }
                Tag::Function { fun, .. } => {
                    let namesake = namesake(fun, tag, family, symbols, registry)
                        .with_twin(tag, program, symbols);
                    groups
                        .entry((namesake, Some(i).filter(|_| *role != roles::Role::Unknown)))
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
    name_groups(groups, program, roles, symbols, registry, names);
}
