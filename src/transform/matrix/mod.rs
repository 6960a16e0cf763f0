//! What the passes that change the representation of data share.
//!
//! They see a type as a matrix with a row for each record and a column for each
//! place that consumes it. `unnest` makes every such place one flat match,
//! `cases` takes its column out, and `usage` says whether that is safe.

mod cases;
mod types;
mod unnest;
mod usage;

pub(crate) use cases::{Case, is_consumer, put_call, take_cases};
pub(crate) use types::{Choice, all_types, chosen_types};
pub(crate) use unnest::unnest;
pub(crate) use usage::{ForeignValues, Obstacle, Usage, find_foreign_values};

use crate::analysis::{Detail, Flow, analyze};
use crate::ir::{FunId, Marks, Term, Unit};
use crate::support::IdSet;
use crate::transform::anf::{denormalize, normalize};
use crate::transform::inline::inline_lets;

/// Makes all operands atoms, so that moving code moves no step past another.
/// Every function that the surrounding Racket names becomes an entry point, and none is dropped.
pub(crate) fn open(Unit { module, symbols, program }: &mut Unit) {
    for def in &program.defs {
        if module.is_root(def.id, symbols) {
            symbols.make_entry(def.id);
        }
    }
    program.defs = denormalize(&normalize(&program.defs, symbols));
}

/// Inlines the `let`s that `open` and the passes after it made up.
pub(crate) fn close(Unit { symbols, program, .. }: &mut Unit) {
    // Copying code may have copied a `#:name`, which can stand only once.
    let mut names = IdSet::default();
    let mut keep_first = |fun: FunId| {
        let marks = symbols.funs[fun].marks;
        symbols.set_marks(
            fun,
            Marks { name: marks.name.filter(|name| names.insert(name.0)), ..marks },
        );
    };
    for def in &program.defs {
        def.body.walk(&mut |term| {
            if let Term::Fun(fun) = term {
                keep_first(fun.id);
            }
        });
        keep_first(def.id);
    }
    inline_lets(program, symbols);
}

/// Where the values of an open program go. The variables and sites are the program's own.
pub(crate) fn flow_of(Unit { symbols, program, .. }: &mut Unit) -> Flow {
    analyze(&normalize(&program.defs, symbols), symbols, Detail::Values)
}
