//! The comment at the top of a file: what is claimed, and where the model differs from Racket.

use super::text::{filled, inert};
use crate::ir::Prim;
use crate::proof::{Chain, Head};

const MEANING: &str = "On all inputs, main has the same outcome in both programs, or has none in \
    either. An outcome is a value, an error of the source with its text and values, or Stuck for \
    any other failure. A function in it is opaque. The machine is also deterministic.";
const GUIDE: &str = "Review the syntax, the module User and the model, which come next, and the \
    theorems at the end. Coq 8.16 checks the rest: run coqc on this file.";

/// The differences that this program can observe. `entry` is the function of ordinary Racket
/// that it was translated from, if any.
pub(crate) fn remarks(chain: &Chain, entry: Option<&str>) -> Vec<String> {
    let evaluator = &chain.programs[0];
    let uses = |prim: Prim| {
        evaluator.exprs.ids().any(|id| evaluator.constant(id) == Some(Head::Prim(prim)))
    };
    let repeats = evaluator.arms().any(|arm| !arm.pattern.repeated().is_empty());
    let differences = [
        (uses(Prim::Divide), "a division that leaves a fraction fails"),
        (uses(Prim::Same), "eq? is false on records, even on one and the same"),
        (uses(Prim::Same) || uses(Prim::Equal) || repeats, "no function is equal to itself"),
    ];
    let differences = Vec::from_iter(differences.iter().filter(|one| one.0).map(|one| one.1));
    let mut remarks = Vec::from_iter(entry.map(|entry| {
        format!(
            "The evaluator is {entry} and all that it calls, translated into IDL: a symbol is a \
             string, a list is made of Cons and Nil, a hash of Entry and Empty, and a number is an \
             integer. The machine is derived from that, and the translation is trusted."
        )
    }));
    if !differences.is_empty() {
        remarks.push(format!("In the model, unlike in Racket, {}.", differences.join("; ")));
    }
    remarks
}

pub(super) fn comment(command: &str, theorem: &str, remarks: &[String]) -> String {
    let theorem = theorem.replace('\n', "\n   ");
    let mut text = format!("(* The proof for the machine of: {}\n\n   {theorem}\n", inert(command));
    for paragraph in [MEANING].into_iter().chain(remarks.iter().map(String::as_str)).chain([GUIDE])
    {
        let words = inert(paragraph);
        text += "\n";
        text += &filled(["  "].into_iter().chain(words.split(' ')).map(String::from), 3);
    }
    text.trim_end().to_string() + " *)\n"
}
