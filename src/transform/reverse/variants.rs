//! Tells the uses of a record apart: a list type may serve both as an environment and as a stack.
//!
//! Each class of constructions and patterns that meet gets a variant of its tag, for a while.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::{Detail, analyze};
use crate::ir::anf::{
    Command, {self},
};
use crate::ir::{Atom, Builtin, Pattern, Tag, TagId, Term, Unit};
use crate::transform::anf::{denormalize, normalize};

pub(super) fn split_variants(Unit { symbols, program, .. }: &mut Unit) {
    let mut normal = normalize(&program.defs, symbols);
    retag(&mut normal, &mut |of| {
        symbols.tags.push(Tag::Occurrence { of, arity: symbols.tags[of].arity() })
    });
    let classes = analyze(&normal, symbols, Detail::Values).occurrence_classes();
    let mut variants = FxHashMap::default();
    retag(&mut normal, &mut |occurrence| {
        let of = symbols.original(occurrence);
        let Some(&class) = classes.get(&occurrence) else { return of };
        *variants.entry(class).or_insert_with(|| {
            symbols.tags.push(Tag::Variant { of, arity: symbols.tags[of].arity() })
        })
    });
    program.defs = denormalize(&normal);
}

/// Replaces the tag of every construction and every pattern.
fn retag(program: &mut anf::Program, new_tag: &mut impl FnMut(TagId) -> TagId) {
    let mut retag_expr = |expr: &mut anf::Expr| {
        for command in expr.commands_mut() {
            if let Command::Record(tag, _) = command {
                *tag = new_tag(*tag);
            }
        }
        expr.for_each_own_pattern_mut(|pattern| {
            pattern.rewrite(&mut |part| {
                if let Pattern::Record(tag, _) = part {
                    *tag = new_tag(*tag);
                }
            })
        });
    };
    for def in &mut program.defs {
        def.body.rewrite(&mut retag_expr);
    }
}

/// Gives the records that stay their own tags again, and retires the tags that have gone.
pub(super) fn merge_variants(Unit { program, symbols, module }: &mut Unit) {
    let mut remaining = FxHashSet::default();
    let mut restore = |tag: &mut TagId| {
        *tag = symbols.original(*tag);
        remaining.insert(*tag);
    };
    for def in &mut program.defs {
        def.body.rewrite_patterns(&mut |part| {
            if let Pattern::Record(tag, _) = part {
                restore(tag);
            }
        });
        def.body.rewrite(&mut |term| {
            if let Term::Record(tag, _) | Term::Atom(Atom::Builtin(Builtin::Constructor(tag))) =
                term
            {
                restore(tag);
            }
        });
    }
    let (inputs, mentions) =
        (symbols.records_under(module.parameter_types()), module.envelope.record_mentions());
    let is_needed = |tag: &TagId| {
        remaining.contains(tag)
            || inputs.contains(tag)
            || mentions.contains_key(symbols.tag_name(*tag).as_str())
    };
    program.retired = program
        .retired
        .iter()
        .map(|&tag| symbols.original(tag))
        .filter(|tag| !is_needed(tag))
        .collect();
}
