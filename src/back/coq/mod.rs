//! One Coq file with an evaluator, its machine, and the proof that they agree.
//!
//! What a reviewer must read comes first: the syntax, the user's programs, and the model. The rest
//! of the `library` and the certificates are only there for Coq.

mod certificate;
mod code;
mod names;
mod text;

use pretty::{Arena, DocAllocator};

use super::spellings::Spellings;
use crate::ir::{Prim, Type};
use crate::proof::{Chain, Head};
use crate::source::Span;
use crate::support::deep;
use code::Doc;
use names::Names;

const WIDTH: usize = 100;

const SYNTAX: &str = include_str!("library/syntax.v");
const LIBRARY: [&str; 6] = [
    include_str!("library/model.v"),
    include_str!("library/simulation.v"),
    include_str!("library/symbolic.v"),
    include_str!("library/checker.v"),
    include_str!("library/soundness.v"),
    include_str!("library/equivalence.v"),
];

/// `origin` says what the file is about, and `remarks` what else its header must say.
pub(crate) fn file(chain: &Chain, origin: &str, remarks: &[String]) -> String {
    let (arena, mut names) = (Arena::new(), Names::new(chain));
    let inputs = chain.named.unit.module.parameter_types();
    let types = code::types(&arena, &inputs, &mut names);
    let (last, mut programs) = (chain.programs.len() - 1, vec![]);
    for (at, name) in [(0, "evaluator"), (last, "machine")] {
        let program = code::program(&arena, &chain.programs[at], at == last, &mut names);
        programs.push(definition(&format!("{name} : program"), program));
    }
    let user = [definition("types : declarations", types), programs.join("\n")];
    let user = module("User", "", &mut names, &user.join("\n"));

    let mut versions = vec!["User.evaluator".to_string()];
    let mut between = String::new();
    for at in 1..last {
        let program = code::program(&arena, &chain.programs[at], false, &mut names);
        between += &definition(&format!("_{at} : program"), program);
        versions.push(format!("Version._{at}"));
    }
    versions.push("User.machine".into());
    let between =
        module("Version", "Import User.  Local Open Scope Z_scope.\n", &mut names, &between);

    let (theorem, input_types) = theorem(chain, &inputs, &mut names);
    let mut file = format!(
        "{}\n{SYNTAX}\n(** * The evaluator and its machine *)\n\n{user}\n{}\n\
         (** * The programs on the way, and the certificate of each step *)\n\n{between}",
        header(chain, origin, &theorem, remarks),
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
             Proof. no_flaws. Qed.\nEnd Step{n}.\n"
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

pub(crate) fn unproved(_chain: &Chain, _printed: &str) -> Option<(Option<Head>, Option<Span>)> {
    None
}

fn render(doc: Doc) -> String {
    let text = deep(|| doc.pretty(WIDTH).to_string());
    text.lines().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn definition(name: &str, value: Doc) -> String {
    render(value.0.text(format!("Definition {name} := ")).append(value).append("."))
}

/// Words or sentences in lines, of which all but the first are indented.
fn filled(items: impl IntoIterator<Item = String>, indent: isize) -> String {
    let arena = Arena::new();
    render(arena.intersperse(items, arena.softline()).nest(indent))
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

fn header(chain: &Chain, origin: &str, theorem: &str, remarks: &[String]) -> String {
    let evaluator = &chain.programs[0];
    let uses =
        |prim| evaluator.exprs.ids().any(|id| evaluator.constant(id) == Some(Head::Prim(prim)));
    let compares = uses(Prim::Same)
        || uses(Prim::Equal)
        || evaluator.arms().any(|arm| !arm.pattern.repeated().is_empty());
    let differences = [
        (uses(Prim::Divide), "a division that leaves a fraction fails"),
        (uses(Prim::Same), "eq? compares base values by their contents, and is false on records"),
        (compares, "no function is equal to any, not even to itself"),
    ];
    let differences: Vec<&str> = differences.iter().filter(|one| one.0).map(|one| one.1).collect();
    let mut paragraphs = vec![
        "On all inputs, main has the same outcome in both programs, or has none in either. An \
         outcome is a value, an error of the source with its text and values, or Stuck for any \
         other failure. Functions in it are opaque. The machine is also deterministic."
            .to_string(),
    ];
    paragraphs.extend_from_slice(remarks);
    if !differences.is_empty() {
        paragraphs.push(format!("Unlike in Racket, here {}.", differences.join("; ")));
    }
    paragraphs.push(
        "Review the syntax, the module User and the model, which come next, and the theorems at \
         the end. Coq 8.16 checks the rest: run coqc on this file."
            .into(),
    );
    let mut header =
        format!("(* {}\n\n   {}\n", text::inert(origin), theorem.replace('\n', "\n   "));
    for paragraph in paragraphs {
        let words = text::inert(&paragraph);
        header += "\n";
        header += &filled(["  "].into_iter().chain(words.split(' ')).map(String::from), 3);
    }
    header.trim_end().to_string() + " *)\n"
}
