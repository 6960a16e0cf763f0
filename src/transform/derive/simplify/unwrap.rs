//! Removes a frame that is alone in its space and holds nothing but a continuation.
//!
//! ```text
//! {F k}             = k
//! (let {F k1} k) e  = e[k/k1]
//! ```
//!
//! A helper with one caller makes these. Once its apply function is inlined, the
//! frame tells nothing that the continuation inside it does not.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::host::Role;
use crate::ir::{Block, Family, Hint, Pattern, Program, Symbols, Tag, TagId, Term, VarId};

pub(super) fn unwrap_lone_frames(program: &mut Program, symbols: &Symbols) {
    let lone = program.families.extract_if(.., |family| is_lone_frame(family, symbols));
    let frames: FxHashSet<TagId> = lone.flat_map(|family| family.tags).collect();
    if frames.is_empty() {
        return;
    }
    for def in &mut program.defs {
        def.body.rewrite(&mut |term| {
            if let Term::Record(tag, fields) = term
                && frames.contains(tag)
            {
                *term = take(&mut fields[0]);
            }
        });
        def.body.rewrite_patterns(&mut |pattern| {
            if let Pattern::Record(tag, fields) = pattern
                && frames.contains(tag)
            {
                *pattern = take(&mut fields[0]);
            }
        });
        remove_aliases(&mut def.body, symbols);
    }
}

fn is_lone_frame(family: &Family, symbols: &Symbols) -> bool {
    let (None, &[tag]) = (family.apply, &family.tags[..]) else { return false };
    let Tag::Function { fun, fields } = &symbols.tags[tag] else { return false };
    (symbols.is_frame(tag) || matches!(symbols.host.role(*fun), Some(Role::Escape | Role::Resume)))
        && matches!(fields[..], [field] if symbols.vars[field].hint == Hint::Continuation)
}

/// Removes each `let` that gives a generated continuation a second name.
fn remove_aliases(body: &mut Block, symbols: &Symbols) {
    let mut aliases = FxHashMap::<VarId, VarId>::default();
    let mut remove = |block: &mut Block| {
        block.statements.retain(|statement| {
            let is_stack = |var: VarId| symbols.vars[var].hint == Hint::Continuation;
            let alias = statement.var().zip(statement.value().and_then(Term::var)).filter(
                |&(name, value)| {
                    is_stack(name) || is_stack(value) && symbols.host.records.is_some()
                },
            );
            aliases.extend(alias);
            alias.is_none()
        })
    };
    remove(body);
    body.rewrite(&mut |term| term.for_each_block_mut(&mut remove));
    body.rewrite(&mut |term| {
        while let Some(&original) = term.var().and_then(|var| aliases.get(&var)) {
            *term = original.into();
        }
    });
}
