//! Hides the latency of memory from walks over a match of thousands of branches.
//!
//! Such a tree outgrows the caches, and each of its nodes is found only through its
//! parent. So a walk asks early for the nodes of the branches to come, a level at a time.

use prefetch_index::prefetch_index;

use super::{Block, Branch, Statement, Term};

/// How many pointers deep, and over how many siblings, the requests go.
const LEVELS: usize = 3;
const WIDTH: usize = 6;
/// How many branches lie between the requests for one level and for the next.
const STRIDE: usize = 4;

/// To be called before each branch of a walk. `after(n)` is the branch n places on.
pub(super) fn look_ahead<'a>(after: impl Fn(usize) -> Option<&'a Branch<Block>>) {
    for level in 0..LEVELS {
        let Some(next) = after((LEVELS - level) * STRIDE) else { return };
        branch(next, level);
    }
}

/// The branches in order.
pub(crate) fn ahead(branches: &[Branch<Block>]) -> impl Iterator<Item = &Branch<Block>> {
    branches.iter().enumerate().map(|(i, branch)| {
        look_ahead(|n| branches.get(i + n));
        branch
    })
}

#[inline]
fn branch(branch: &Branch<Block>, level: usize) {
    if level == 0 {
        request(branch.pattern.parts());
    }
    below(&branch.body.statements, level, |statement: &Statement<Term>, level| {
        statement.value().into_iter().for_each(|value| term(value, level))
    });
    term(&branch.body.result, level);
}

#[inline]
fn term(outer: &Term, level: usize) {
    match outer {
        Term::Call(_, parts) | Term::Record(_, parts) => below(parts, level, term),
        Term::Match(choice) => below(std::slice::from_ref(&**choice), level, |choice, level| {
            below(&choice.branches, level, branch)
        }),
        _ => {}
    }
}

/// Asks for what lies `level` pointers below `nodes`.
#[inline(always)]
fn below<T>(nodes: &[T], level: usize, descend: impl Fn(&T, usize)) {
    match level {
        0 => request(nodes),
        _ => nodes.iter().take(WIDTH).for_each(|node| descend(node, level - 1)),
    }
}

#[inline(always)]
fn request<T>(nodes: &[T]) {
    if !nodes.is_empty() {
        [0, nodes.len() / 2, nodes.len()].into_iter().for_each(|at| prefetch_index(nodes, at));
    }
}
