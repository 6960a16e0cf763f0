//! Folds a match on a field of a generated record into that record's pattern.
//!
//! ```text
//! ({F x y} (let p x) e)             = ({F p y} e)
//! ({F x y} (match x (p e) (q d)))   = ({F p y} e) ({F q y} d)
//! ```
//!
//! `x` has no other use, and no later branch takes an `F`, so a value that
//! fits none of the patterns fails as before.

use std::mem::take;

use crate::ir::{Block, Branch, Pattern, Program, Statement, Symbols, Tag, Term, VarId};
use crate::passes::inline::count_uses;
use crate::passes::instance::Instance;
use crate::support::IdVec;

pub(super) fn fold_matches(program: &mut Program, symbols: &mut Symbols) {
    let uses = count_uses(program, symbols);
    for def in &mut program.defs {
        def.body.rewrite(&mut |term| {
            let Term::Match(choice) = term else { return };
            // Only an apply function matches on these records, and it has one case for each.
            let is_case = |branch: &Branch<Block>| {
                branch
                    .pattern
                    .tag()
                    .is_some_and(|tag| matches!(symbols.tags[tag], Tag::Function { .. }))
            };
            if choice.branches.iter().any(is_case)
                && choice.branches.iter().all(|branch| branch.pattern.tag().is_some())
            {
                for case in take(&mut choice.branches) {
                    fold(case, &uses, symbols, &mut choice.branches);
                }
            }
        });
    }
}

fn fold(
    mut case: Branch<Block>,
    uses: &IdVec<VarId, u32>,
    symbols: &mut Symbols,
    cases: &mut Vec<Branch<Block>>,
) {
    let field_of = |pattern: &Pattern, term: &Term| {
        term.var().filter(|&var| pattern.parts().contains(&Pattern::Bind(var)) && uses[var] == 1)
    };
    let mut passed = 0;
    while let Some(statement) = case.body.statements.get_mut(passed) {
        match statement {
            Statement::Let(_, pattern, value)
                if !pattern.is_irrefutable() && value.var().is_some() =>
            {
                if let Some(field) = field_of(&case.pattern, value) {
                    plug(&mut case.pattern, field, take(pattern));
                    case.body.statements.remove(passed);
                    continue;
                }
                // This can only fail as a match does, so the order of the two makes no difference.
            }
            Statement::Comment(_) => {}
            _ => return cases.push(case),
        }
        passed += 1;
    }
    let only_comments = case.body.statements.iter().all(|statement| statement.value().is_none());
    let (Term::Match(inner), true) = (&mut case.body.result, only_comments) else {
        return cases.push(case);
    };
    let Some(field) =
        field_of(&case.pattern, &inner.subject).filter(|_| !inner.branches.is_empty())
    else {
        return cases.push(case);
    };
    let mut comments = case.comments.into_vec();
    comments.extend(case.body.statements.iter().filter_map(|statement| match statement {
        Statement::Comment(span) => Some(*span),
        _ => None,
    }));
    for mut branch in take(&mut inner.branches) {
        let mut pattern = case.pattern.clone();
        plug(&mut pattern, field, branch.pattern);
        // Each new case binds the other fields anew.
        let mut instance = Instance::new(symbols);
        instance.pattern(&mut pattern);
        instance.block(&mut branch.body);
        comments.extend(branch.comments);
        cases.push(Branch {
            span: branch.span,
            comments: take(&mut comments).into(),
            pattern,
            body: branch.body,
        });
    }
}

fn plug(pattern: &mut Pattern, field: VarId, mut inner: Pattern) {
    pattern.rewrite(&mut |part| {
        if *part == Pattern::Bind(field) {
            *part = take(&mut inner);
        }
    });
}
