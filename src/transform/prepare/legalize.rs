//! The arms of `if`, `and` and `or` are terms. One that has gained statements
//! needs a `match`, whose branches are blocks.
//!
//! ```text
//! (if c a b) = (match c (#f b) (_ a))      or (match c (#t a) (#f b)) if c is a comparison
//! (and c b)  = (if c b #f)
//! (or c b)   = (match c (#f b) (v v))
//! ```
//!
//! And a constructor that has come to stand as an operator would be read as a
//! record, whose fields are counted before the program runs.

use std::mem::take;

use rustc_hash::FxHashSet;

use crate::ir::{
    Atom, Block, Branch, Builtin, Connective, Literal, Pattern, Program, SiteId, Symbols, Term,
    VarId,
};

pub(crate) fn legalize(program: &mut Program, symbols: &mut Symbols) {
    for def in &mut program.defs {
        let mut booleans = FxHashSet::default();
        def.body.for_each_statement(&mut |statement| {
            booleans.extend(
                statement.var().filter(|_| statement.value().is_some_and(Term::is_comparison)),
            )
        });
        def.body.rewrite(&mut |term| {
            // An operand has no place for a comment, which then stands above its definition.
            if let Term::Logic(_, _, parts) = term
                && parts.1.as_term().is_some()
            {
                parts.1.statements.clear();
            }
            if is_illegal(term) {
                *term = to_legal(take(term), &booleans, symbols);
            }
        });
    }
}

/// Whether IDL has no way to write it.
fn is_illegal(term: &Term) -> bool {
    match term {
        Term::If(_, parts) => parts.1.iter().any(|arm| arm.as_term().is_none()),
        Term::Logic(_, _, parts) => !parts.1.statements.is_empty(),
        Term::Call(_, parts) => {
            matches!(parts[0], Term::Atom(Atom::Builtin(Builtin::Constructor(_))))
        }
        Term::Atom(_) | Term::Record(..) | Term::Error(..) | Term::Fun(_) | Term::Match(_) => false,
    }
}

/// `booleans` are the variables that hold the result of a comparison.
fn to_legal(term: Term, booleans: &FxHashSet<VarId>, symbols: &mut Symbols) -> Term {
    let boolean = |value: bool| Pattern::Literal(Literal::Boolean(value));
    let conditional = |site: SiteId, test: Term, [yes, no]: [Block; 2]| {
        let is_boolean =
            test.is_comparison() || test.var().is_some_and(|var| booleans.contains(&var));
        (
            site,
            test,
            if is_boolean {
                [(boolean(true), yes), (boolean(false), no)]
            } else {
                [(boolean(false), no), (Pattern::Wildcard, yes)]
            },
        )
    };
    let (site, subject, branches) = match term {
        Term::If(site, parts) => conditional(site, parts.0, parts.1),
        Term::Logic(site, Connective::And, parts) => {
            conditional(site, parts.0, [parts.1, Term::Atom(Atom::FALSE).into()])
        }
        Term::Logic(site, Connective::Or, parts) => {
            let value = symbols.fresh_value(symbols.sites[site].span);
            (
                site,
                parts.0,
                [(boolean(false), parts.1), (Pattern::Bind(value), Term::from(value).into())],
            )
        }
        Term::Call(site, mut parts) => {
            let Term::Atom(Atom::Builtin(Builtin::Constructor(tag))) = parts[0] else {
                return Term::Call(site, parts);
            };
            if symbols.tags[tag].arity() + 1 == parts.len() {
                return Term::Record(tag, parts.into_iter().skip(1).collect());
            }
            let message = format!("arity mismatch: {}:", symbols.tag_name(tag));
            parts[0] = Term::Atom(Atom::string(&message, symbols));
            return Term::Error(site, parts);
        }
        Term::Atom(_) | Term::Record(..) | Term::Error(..) | Term::Fun(_) | Term::Match(_) => {
            return term;
        }
    };
    Term::matching(
        site,
        subject,
        branches.map(|(pattern, body)| Branch::new(symbols.sites[site].span, pattern, body)).into(),
    )
}
