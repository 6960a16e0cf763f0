//! What each family of a machine is for. The stages before `machine` go by size alone.

use std::cmp::Reverse;

use super::origins::{by_weight, global_name};
use crate::ir::{Family, FunId, Program, Symbols};

/// An environment that the user calls one of these keeps that name.
const STORES: [&str; 7] = ["store", "sto", "heap", "memory", "mem", "state", "cells"];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// The evaluator's continuation.
    Stack,
    /// The layer under a continuation.
    Meta,
    /// The continuation of these other modes, the most telling first.
    StackOf(Vec<String>),
    Environment,
    /// A store, or a second environment, with what it is called.
    Table(String),
    Unknown,
}

/// One for each family.
pub(super) fn roles(program: &Program, symbols: &Symbols) -> Vec<Role> {
    let families = &program.families;
    let mut roles = vec![Role::Unknown; families.len()];
    if symbols.focus.is_none() {
        return roles;
    }
    let is_evaluators =
        |family: &Family| symbols.evaluator().is_some_and(|fun| family.serves.contains(&fun));
    let is_generated = |family: &Family| family.tags.iter().any(|&tag| symbols.is_frame(tag));
    let is_in_cps = (families.iter())
        .any(|family| family.is_continuation && !is_generated(family) && is_evaluators(family));
    let is_meta = |family: &Family| match symbols.host.is_delimited {
        true => family.tags.iter().any(|&tag| symbols.is_meta_frame(tag)),
        false => is_generated(family) && is_evaluators(family) && is_in_cps,
    };
    let mut order = by_weight(program);
    order.sort_by_key(|&i| !is_evaluators(&families[i]));
    let stacks: Vec<usize> = (order.iter().copied())
        .filter(|&i| families[i].is_continuation && !is_meta(&families[i]))
        .collect();
    let own = stacks.iter().filter(|&&i| is_evaluators(&families[i])).count();
    let mut has_environment = false;
    for i in order {
        let family = &families[i];
        let called = family.called.filter(|&name| symbols.words.is_descriptive(name));
        let called = called.map(|name| &symbols.words[name]);
        roles[i] = if family.is_environment {
            let is_store = called.is_some_and(|name| STORES.contains(&name));
            if !is_store && !std::mem::replace(&mut has_environment, true) {
                Role::Environment
            } else {
                Role::Table(called.map_or_else(|| global_name(family.home, symbols), String::from))
            }
        } else if !family.is_continuation {
            Role::Unknown
        } else if is_meta(family) {
            Role::Meta
        } else if stacks[0] == i && (own == 1 || stacks.len() == 1) {
            Role::Stack
        } else if is_generated(family) {
            Role::StackOf(modes(family, symbols))
        } else {
            // Success and failure continuations serve one mode, and are known by the user's names.
            Role::Unknown
        };
    }
    roles
}

/// The modes that a stack serves, first those that push most of its frames.
fn modes(family: &Family, symbols: &Symbols) -> Vec<String> {
    let owners: Vec<FunId> = (family.tags.iter())
        .filter_map(|&tag| Some(symbols.funs[symbols.tags[tag].function()?].place.owner))
        .collect();
    let mut modes = family.serves.clone();
    modes.sort_by_cached_key(|mode| Reverse(owners.iter().filter(|&owner| owner == mode).count()));
    let names = modes.into_iter().chain([family.home]).chain(owners);
    names.map(|mode| global_name(mode, symbols).trim_end_matches(['?', '!']).into()).collect()
}

impl Role {
    /// What tells its records from those of another family that come from the same place.
    pub fn qualifier(&self, symbols: &Symbols) -> Option<String> {
        match self {
            Role::Stack => Some(global_name(symbols.evaluator()?, symbols)),
            Role::Meta => Some("meta".into()),
            Role::StackOf(modes) => modes.first().cloned(),
            Role::Environment => Some("env".into()),
            Role::Table(name) => Some(name.clone()),
            Role::Unknown => None,
        }
    }
}
