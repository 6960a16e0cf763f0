//! The comment at the top of a file: what is claimed, and where the model differs from Racket.

use std::collections::BTreeSet;

use super::text::{filled, inert};
use crate::ir::{Base, Prim, Symbols, Type, Unit};
use crate::proof::{Chain, Head, alternatives};

const MEANING: &str = "On all inputs, main has the same outcome in both programs, or has none in \
    either. An outcome is a value, an error of the source with its text and values, or Stuck for \
    any other failure. A function in it is opaque. The machine is also deterministic.";
const GUIDE: &str = "Review the syntax, the module User and the model, which come next, and the \
    theorems at the end. Coq 8.16 checks the rest: run coqc on this file.";

/// Why the theorem may say less of this program than it seems to. `entry` is the function of
/// ordinary Racket that it was translated from, if any.
pub(crate) fn remarks(chain: &Chain, entry: Option<&str>) -> Vec<String> {
    let (evaluator, Unit { module, symbols, .. }) = (&chain.programs[0], &chain.named.unit);
    let mut remarks = vec![];
    if let Some(ty) = module.parameter_types().into_iter().find(|&ty| is_empty(ty, symbols)) {
        let name = symbols.type_name(ty);
        remarks.push(format!("The theorem says nothing: `{name}` has no finite value."));
    } else if chain.certificates[0].gives_only_functions() {
        remarks.push(
            "`main` gives only functions, and the theorem says nothing of what those do.".into(),
        );
    }
    remarks.extend(entry.map(|entry| {
        format!(
            "The evaluator is `{entry}` with all that it calls, translated into IDL, and the machine \
             is derived from that. The translation is trusted. A symbol is a string, a list is made \
             of Cons and Nil, a hash of Entry and Empty, and a number is an integer. No input \
             holds a function."
        )
    }));
    let uses = |prim: Prim| {
        evaluator.exprs.ids().any(|id| evaluator.constant(id) == Some(Head::Prim(prim)))
    };
    let repeats = evaluator.arms().any(|arm| !arm.pattern.repeated().is_empty());
    let (same, equal, is_racket) =
        (uses(Prim::Same), uses(Prim::Equal) || repeats, entry.is_some());
    let differences = [
        (uses(Prim::Divide), "a division that leaves a fraction fails"),
        (same, "eq? is false on records, even on one and the same"),
        (same || equal, "no function is equal to itself"),
        (same && is_racket, "eq? compares strings and large numbers by value"),
        (
            equal && is_racket,
            "equal? looks inside every struct, and tells hashes apart by how they were built",
        ),
        (
            is_racket,
            "first, rest and their like take any pair, no contract is checked, and an error's text is not formatted",
        ),
    ];
    let differences = Vec::from_iter(differences.iter().filter(|one| one.0).map(|one| one.1));
    if !differences.is_empty() {
        remarks.push(format!("In the model, unlike in Racket, {}.", differences.join("; ")));
    }
    remarks
}

fn is_empty(ty: Type, symbols: &Symbols) -> bool {
    let mut inhabited = BTreeSet::from_iter(Base::ALL.map(Type::Base));
    let all = symbols.data.ids().map(Type::Data).chain(alternatives(Type::Any, symbols));
    let all = Vec::from_iter(all.chain([Type::Any]));
    loop {
        let before = inhabited.len();
        for &ty in &all {
            let has_value = match ty.record() {
                Some(tag) => symbols.tags[tag].types().iter().all(|ty| inhabited.contains(ty)),
                None => alternatives(ty, symbols).iter().any(|ty| inhabited.contains(ty)),
            };
            inhabited.extend(has_value.then_some(ty));
        }
        if inhabited.len() == before {
            return !inhabited.contains(&ty);
        }
    }
}

pub(super) fn comment(command: &str, theorem: &str, remarks: &[String]) -> String {
    let theorem = theorem.replace('\n', "\n   ");
    let mut text = format!("(* Written by: {}\n\n   {theorem}\n", inert(command));
    for paragraph in [MEANING].into_iter().chain(remarks.iter().map(String::as_str)).chain([GUIDE])
    {
        let words = inert(paragraph);
        text += "\n";
        text += &filled(["  "].into_iter().chain(words.split(' ')).map(String::from), 3);
    }
    text.trim_end().to_string() + " *)\n"
}
