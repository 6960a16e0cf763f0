//! Keeps output within the reader's nesting limit, so that it can be read back.
//!
//! CPS turns a long block into a deep nest. In a definition that would be too
//! deep, inner terms become top-level functions of their free variables.

use super::extract::Parts;
use crate::ir::{Block, Fun, Pattern, Program, Statement, Symbols, Term};
use crate::support::deep;
use crate::syntax::MAX_DEPTH;

/// How deep the parts of a definition that is cut up may be.
const PART_DEPTH: usize = 40;

fn is_too_deep(def: &Fun) -> bool {
    1 + block_depth(&def.body) > MAX_DEPTH
}

pub(crate) fn limit_depth(program: &mut Program, symbols: &mut Symbols) {
    let mut made = vec![];
    for def in program.defs.iter_mut().filter(|def| is_too_deep(def)) {
        let is_atomic = symbols.funs[def.id].is_atomic();
        let mut parts = Parts { owner: def.id, made: vec![], symbols };
        cut_block(&mut def.body, 0, is_atomic, &mut parts);
        made.extend(parts.made.into_iter().rev());
    }
    program.defs.extend(made);
}

fn block_depth(block: &Block) -> usize {
    let result = term_depth(&block.result);
    let statements = block.statements.iter().map(|statement| match statement {
        Statement::Let(_, pattern, value) => 1 + term_depth(value).max(pattern_depth(pattern)),
        Statement::Name(_, value) => 1 + term_depth(value),
        Statement::Comment(_) => 0,
    });
    statements.fold(result, usize::max)
}

/// How deep its brackets nest when it is printed.
fn term_depth(term: &Term) -> usize {
    if matches!(term, Term::Atom(_)) {
        return 0;
    }

    let mut inner = term.operands().iter().map(term_depth).max().unwrap_or(0);
    match term {
        Term::Match(choice) => {
            let depths = choice.branches.iter().map(|branch| {
                deep(|| block_depth(&branch.body)).max(pattern_depth(&branch.pattern))
            });
            inner = depths.fold(inner, |most, depth| most.max(1 + depth));
        }
        // A chain of one connective is printed as one form.
        Term::Logic(_, outer, parts) if matches!(&parts.1.result, Term::Logic(_, next, _) if next == outer) =>
        {
            inner = inner.max(deep(|| block_depth(&parts.1)) - 1);
        }
        Term::Atom(_)
        | Term::Call(..)
        | Term::Record(..)
        | Term::Error(..)
        | Term::Fun(_)
        | Term::If(..)
        | Term::Logic(..) => {
            term.for_each_block(|block| inner = inner.max(deep(|| block_depth(block))))
        }
    }
    1 + inner
}

fn pattern_depth(pattern: &Pattern) -> usize {
    pattern.parts().iter().map(|part| 1 + pattern_depth(part)).max().unwrap_or(0)
}

/// `is_atomic`: a call from here to a new function must not be a transition.
fn cut_block(block: &mut Block, depth: usize, is_atomic: bool, parts: &mut Parts) {
    for value in block.statements.iter_mut().filter_map(Statement::value_mut) {
        cut(value, depth + 1, true, parts);
    }
    cut(&mut block.result, depth, is_atomic, parts);
}

/// Extracts each term that lies `PART_DEPTH` below the last one extracted.
fn cut(term: &mut Term, depth: usize, is_atomic: bool, parts: &mut Parts) {
    if let Term::Atom(_) = term {
        return;
    }
    let inner_is_atomic =
        if let Term::Fun(fun) = term { parts.symbols.funs[fun.id].is_atomic() } else { is_atomic };
    // A pattern cannot be cut, so a deep one needs all the room there is.
    let needs_room = matches!(term, Term::Match(choice) if choice.branches.iter().any(|branch| pattern_depth(&branch.pattern) > MAX_DEPTH / 2));
    let is_cut = depth >= PART_DEPTH || depth > 0 && needs_room;
    let inner = if is_cut { 0 } else { depth };
    deep(|| {
        for operand in term.operands_mut() {
            cut(operand, inner + 1, true, parts);
        }
        term.for_each_block_mut(|block| cut_block(block, inner + 2, inner_is_atomic, parts));
    });
    if is_cut {
        parts.extract(term, is_atomic);
    }
}
