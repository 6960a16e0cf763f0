//! Makes a first-order program fail on a wrong call with the words of the evaluator.
//!
//! ```text
//! (def apply (f x) (match f case ...))  =  (def apply (f x) (match f case ...
//!                                            ({G _} (error "`g` takes 2 arguments, not 1"))
//!                                            (_ (error "not a function:" f))))
//! ```

use rustc_hash::FxHashMap;

use crate::ir::{
    Arity, Atom, Block, Branch, Family, Module, Pattern, Program, SiteId, Symbols, Tag, TagId, Term,
};

pub(crate) fn explain_wrong_calls(program: &mut Program, module: &Module, symbols: &mut Symbols) {
    let is_written = |family: &&Family| !family.tags.iter().any(|&tag| symbols.is_frame(tag));
    let families: Vec<&Family> = program.families.iter().filter(is_written).collect();
    let applies: FxHashMap<_, _> =
        families.iter().filter_map(|family| Some((family.apply?, family.arity))).collect();
    let functions = functions(&families, symbols);
    let (mut calls, mut arities) = (FxHashMap::default(), FxHashMap::default());
    for def in &module.written.defs {
        arities.insert(def.id, Arity::Exactly(def.params.len()));
        def.body.walk(&mut |term| {
            if let Term::Call(site, parts) = term {
                calls.insert(*site, (term.direct_call().map(|call| call.0), parts.len() - 1));
            }
        });
    }
    for def in &mut program.defs {
        // A call that no function of its arity reaches has become an error.
        def.body.rewrite(&mut |term| {
            let Term::Error(site, parts) = term else { return };
            *term = match calls.get(site) {
                Some(&(Some(callee), given)) => {
                    arity_error(*site, &symbols.fun_name(callee), arities[&callee], given, symbols)
                }
                Some(&(None, given)) if parts.len() > 1 => {
                    let cases = cases(&functions, *site, &parts[1], given, symbols);
                    Term::matching(*site, parts[1].clone(), cases)
                }
                _ => return,
            };
        });
        if let (Some(&given), Term::Match(dispatch)) = (applies.get(&def.id), &mut def.body.result)
        {
            dispatch.branches.extend(cases(
                &functions,
                dispatch.site,
                &dispatch.subject,
                given,
                symbols,
            ));
        }
    }
}

/// The record and the arity of each function.
fn functions(families: &[&Family], symbols: &Symbols) -> Vec<(TagId, Arity)> {
    let mut functions = vec![];
    for family in families {
        for &tag in &family.tags {
            functions.push(if let Tag::Builtin(builtin) = symbols.tags[tag] {
                (tag, symbols.arity(builtin))
            } else {
                (tag, Arity::Exactly(family.arity))
            });
        }
    }
    functions
}

/// A branch for each function that does not take `given` arguments, and one for all other values.
fn cases(
    functions: &[(TagId, Arity)],
    site: SiteId,
    operator: &Term,
    given: usize,
    symbols: &mut Symbols,
) -> Vec<Branch<Block>> {
    let (span, mut cases) = (symbols.sites[site].span, vec![]);
    for &(tag, arity) in functions.iter().filter(|function| !function.1.accepts(given)) {
        let pattern =
            Pattern::Record(tag, vec![Pattern::Wildcard; symbols.tags[tag].arity()].into());
        let error = arity_error(site, &symbols.tag_name(tag), arity, given, symbols);
        cases.push(Branch::new(span, pattern, error.into()));
    }
    let message = Term::Atom(Atom::string("not a function:", symbols));
    cases.push(Branch::new(
        span,
        Pattern::Wildcard,
        Term::Error(site, [message, operator.clone()].into()).into(),
    ));
    cases
}

fn arity_error(
    site: SiteId,
    name: &str,
    arity: Arity,
    given: usize,
    symbols: &mut Symbols,
) -> Term {
    let message = Atom::string(&format!("`{name}` takes {arity}, not {given}"), symbols);
    Term::Error(site, [Term::Atom(message)].into())
}
