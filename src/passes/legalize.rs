//! The arms of `if`, `and` and `or` are terms. One that has gained statements
//! needs a `match`, whose branches are blocks.
//!
//! ```text
//! (if c a b) = (match c (#f b) (_ a))      or (match c (#t a) (#f b)) if c is a comparison
//! (and c b)  = (if c b #f)
//! (or c b)   = (match c (#f b) (v v))
//! ```

use std::mem::take;

use crate::ir::{
    Atom, Base, Block, Branch, Builtin, Connective, Literal, Pattern, Program, SiteId, Symbols,
    Term,
};

pub(crate) fn legalize(program: &mut Program, symbols: &mut Symbols) {
    let boolean = |value: bool| Pattern::Literal(Literal::Boolean(value));
    let matching =
        |site: SiteId, test: Term, branches: [(Pattern, Block); 2], symbols: &Symbols| {
            Term::matching(
                site,
                test,
                branches
                    .map(|(pattern, body)| Branch::new(symbols.sites[site].span, pattern, body))
                    .into(),
            )
        };
    let conditional = |site: SiteId, test: Term, [yes, no]: [Block; 2], symbols: &Symbols| {
        let branches = if is_boolean(&test) {
            [(boolean(true), yes), (boolean(false), no)]
        } else {
            [(boolean(false), no), (Pattern::Wildcard, yes)]
        };
        matching(site, test, branches, symbols)
    };
    for def in &mut program.defs {
        def.body.rewrite(&mut |term| match term {
            Term::If(site, parts) if parts.1.iter().any(|arm| arm.as_term().is_none()) => {
                *term = conditional(*site, take(&mut parts.0), take(&mut parts.1), symbols);
            }
            Term::Logic(site, connective, parts) if parts.1.as_term().is_none() => {
                let (left, right) = take(&mut **parts);
                *term = match connective {
                    Connective::And => {
                        conditional(*site, left, [right, Term::Atom(Atom::FALSE).into()], symbols)
                    }
                    Connective::Or => {
                        let value = symbols.fresh_value(symbols.sites[*site].span);
                        matching(
                            *site,
                            left,
                            [
                                (boolean(false), right),
                                (Pattern::Bind(value), Term::from(value).into()),
                            ],
                            symbols,
                        )
                    }
                };
            }
            _ => {}
        });
    }
}

fn is_boolean(term: &Term) -> bool {
    matches!(term, Term::Call(_, parts) if matches!(parts[0], Term::Atom(Atom::Builtin(Builtin::Prim(prim))) if prim.result() == Base::Boolean))
}
