//! Puts a frame that several arms share into each of their rules.
//!
//! ```text
//! (let k1 {F k}) (if x (f k1) (g k1))   = (if x (f {F k}) (g {F k}))
//! ```

use crate::ir::{Block, FunKind, Program, Statement, Symbols, Term, VarId};
use crate::support::{IdSet, deep};

/// With more arms than this, the name reads better.
const MOST_COPIES: u32 = 4;

pub(super) fn unshare_frames(program: &mut Program, symbols: &Symbols) {
    let uses = program.uses(symbols);
    for def in &mut program.defs {
        // A rule that pushed a frame only to return to it would read worse.
        let mut popped = IdSet::default();
        def.body.walk(&mut |term| {
            if let Some((callee, [first, ..])) = term.direct_call()
                && symbols.funs[callee].kind == FunKind::Apply
            {
                popped.extend(first.var());
            }
        });
        def.body.rewrite_nested(&mut |block| {
            for at in (0..block.statements.len()).rev() {
                if let Statement::Name(var, frame @ Term::Record(tag, fields)) =
                    &block.statements[at]
                    && symbols.is_frame(*tag)
                    && fields.iter().all(|field| field.var().is_some())
                    && uses[*var] <= MOST_COPIES
                    && !popped.contains(*var)
                    && most_uses(block, *var) == 1
                {
                    let replacement = [(*var, frame.clone())].into_iter().collect();
                    block.statements.remove(at);
                    block.substitute(&replacement);
                }
            }
        });
    }
}

/// How often one path through `block` may use `var`. A function may be called twice.
fn most_uses(block: &Block, var: VarId) -> usize {
    block.terms().map(|term| deep(|| most_uses_in(term, var))).sum()
}

fn most_uses_in(term: &Term, var: VarId) -> usize {
    let mut arms = 0;
    term.for_each_block(|arm| arms = arms.max(most_uses(arm, var)));
    let operands: usize = term.operands().iter().map(|operand| most_uses_in(operand, var)).sum();
    usize::from(term.var() == Some(var))
        + operands
        + arms * (1 + usize::from(matches!(term, Term::Fun(_))))
}
