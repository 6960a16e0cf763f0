//! One Coq file with an evaluator, its machine, and the proof that they agree.
//!
//! What a reviewer must read comes first: the syntax, the user's programs, and the model. The rest
//! of the `library` and the certificates are only there for Coq.

mod certificate;
mod code;
mod header;
mod names;
mod text;

use pretty::{Arena, DocAllocator};

use super::spellings::Spellings;
use crate::ir::Type;
use crate::proof::{Chain, Head};
pub(crate) use header::remarks;
use names::Names;
use text::{Doc, filled, render};
#[cfg(test)]
pub(crate) use {names::identifier, text::string};

const SYNTAX: &str = include_str!("library/syntax.v");
const LIBRARY: [&str; 6] = [
    include_str!("library/model.v"),
    include_str!("library/simulation.v"),
    include_str!("library/symbolic.v"),
    include_str!("library/checker.v"),
    include_str!("library/soundness.v"),
    include_str!("library/equivalence.v"),
];

/// `command` is the one that writes this file.
pub(crate) fn file(chain: &Chain, command: &str, remarks: &[String]) -> String {
    let (arena, mut names) = (Arena::new(), Names::new(chain));
    let inputs = chain.named.unit.module.parameter_types();
    let types = code::types(&arena, &inputs, &mut names);
    let (last, mut programs) = (chain.programs.len() - 1, vec![]);
    for (at, name) in [(0, "evaluator"), (last, "machine")] {
        let program = code::program(&arena, &chain.programs[at], at == last, &mut names);
        programs.push(definition(name, program));
    }
    let user = [definition("types : declarations", types), programs.join("\n")];
    let user = module("User", "", &mut names, &user.join("\n"));

    let mut versions = vec!["User.evaluator".to_string()];
    let mut between = String::new();
    for at in 1..last {
        let program = code::program(&arena, &chain.programs[at], false, &mut names);
        between += &definition(&format!("_{at}"), program);
        versions.push(format!("Version._{at}"));
    }
    versions.push("User.machine".into());
    let between =
        module("Version", "Import User.  Local Open Scope Z_scope.\n", &mut names, &between);

    let (theorem, input_types) = theorem(chain, &inputs, &mut names);
    let mut file = format!(
        "{}\n{SYNTAX}\n(** * The evaluator and its machine *)\n\n{user}\n{}\n\
         (** * The programs on the way, and the certificate of each step *)\n\n{between}",
        header::comment(command, &theorem, remarks),
        LIBRARY.join("\n")
    );
    let mut steps = "(reflexive _ _ _)".to_string();
    for (i, certificate) in chain.certificates.iter().enumerate() {
        let (n, definitions) =
            (i + 1, certificate::definitions(certificate, &mut names).join("\n"));
        let (before, after) = (&versions[i], &versions[n]);
        file += &format!(
            "\nModule Step{n}.\n{definitions}\n\
             Lemma flawless : flaws User.types {input_types} {before} {after} certificate = [].\n\
             Proof. no_flaws {n}. Qed.\nEnd Step{n}.\n"
        );
        steps = format!("(chained {steps} Step{n}.flawless)");
    }
    file + &format!(
        "\n(** * The theorems *)\n\n{theorem}\n\
         Proof. by_steps {steps}. Qed.\n\n\
         Theorem machine_deterministic : deterministic User.machine.\n\
         Proof. apply every_machine_is_deterministic. Qed.\n\n\
         Print Assumptions machine_deterministic.\nPrint Assumptions machine_correct.\n"
    )
}

/// Whether `coqc` has said of both theorems that they need no axiom.
pub(crate) fn is_closed(printed: &str) -> bool {
    printed.matches("Closed under the global context").count() == 2
}

/// The function whose link Coq has not accepted, by the words of the tactic `no_flaws`.
pub(crate) fn unproved(chain: &Chain, printed: &str) -> Option<Head> {
    let number_after = |word: &str| -> Option<usize> {
        let digits = printed.split_once(word)?.1.trim_start().split(|c: char| !c.is_ascii_digit());
        digits.into_iter().next()?.parse::<usize>().ok()?.checked_sub(1)
    };
    let links = &chain.certificates.get(number_after("Tactic failure: step")?)?.links;
    links.values().nth(number_after("Unproved")?)?.calls.left[0][0].head()
}

fn definition(name: &str, value: Doc) -> String {
    render(value.0.text(format!("Definition {name} := ")).append(value).append("."))
}

/// It starts with the identifiers that are new in its `body`.
fn module(name: &str, imports: &str, names: &mut Names, body: &str) -> String {
    format!("Module {name}.\n{imports}{}\n{body}End {name}.\n", filled(names.declarations(), 0))
}

/// Its statement, and the list of the types of the inputs.
fn theorem(chain: &Chain, inputs: &[Type], names: &mut Names) -> (String, String) {
    let reserved = names::RESERVED.split(' ').chain(["has_type", "evaluates", "runs", "outcome"]);
    let mut spellings = Spellings::new(reserved, names::variant);
    let (mut vars, mut types, mut premises) = (vec![], vec![], String::new());
    for (param, &ty) in chain.named.unit.module.main().params.iter().zip(inputs) {
        let var = spellings.get(param.var, || names::identifier(&names.proposal(param.var, false)));
        let module = if matches!(ty, Type::Base(_)) { "" } else { "User." };
        let ty = format!("{module}{}", names.of_type(ty));
        premises += &format!("  has_type User.types {var} {ty} ->\n");
        types.push(format!("({ty} : typ)"));
        vars.push(var);
    }
    let (bound, inputs) =
        (String::from_iter(vars.iter().flat_map(|var| [var, " "])), vars.join("; "));
    let theorem = format!(
        "Theorem machine_correct : forall {bound}outcome,\n{premises}  \
         evaluates User.evaluator [{inputs}] outcome <-> runs User.machine [{inputs}] outcome."
    );
    (theorem, format!("[{}]", types.join("; ")))
}
