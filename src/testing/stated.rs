//! Writes the rules of a figure as IDL, so that `rules` can run them.

use rustc_hash::FxHashMap;

use crate::figure::{Head, Kind, Semantics, Term};
use crate::rules::RuleSet;
use crate::syntax::{write_string, write_symbol};

/// In the form of a verbatim table.
pub(super) fn table(set: &RuleSet, natural: bool, is_typed: bool) -> String {
    let mut semantics = Semantics::new(set, &[], natural);
    let mut types = FxHashMap::default();
    for shown in is_typed.then(|| semantics.rename()).iter().flat_map(|all| all.shown.values()) {
        if ["Integer", "String", "Boolean"].contains(&&*shown.name) {
            types.extend(shown.letters.iter().map(|letter| (letter.clone(), shown.name.clone())));
        }
    }
    let mut out = "## Initial\n".to_string();
    let span = |text: String| format!("``` {} ```", text.replace('|', "\\|"));
    for rule in semantics.functions.iter().flat_map(|function| &function.rules) {
        let mut conditions = vec![];
        for one in &rule.conditions {
            let (value, pattern) =
                (code(&one.value, &types, false), code(&one.pattern, &types, true));
            conditions.push(match one.kind {
                Kind::Test | Kind::Effect => format!("if {}", span(value)),
                Kind::Avoids => format!("if {}", span(format!("{value} ≠ {pattern}"))),
                Kind::Matches | Kind::Where | Kind::Evaluates => {
                    format!("if {}", span(format!("{value} = {pattern}")))
                }
            });
        }
        let (left, right) =
            (span(code(&rule.left, &types, true)), span(code(&rule.right, &types, false)));
        out += &format!("| `rule` | {left} | {right} | {} |\n", conditions.join(", "));
    }
    out
}

/// In a pattern, a variable whose letter is in `types` is tested for that type.
fn code(term: &Term, types: &FxHashMap<String, String>, is_pattern: bool) -> String {
    let binds = |i: usize| match (&term.head, i % 2) {
        (Head::Let, 0) => i + 1 < term.parts.len(),
        (Head::Case, 1) => true,
        (Head::Typed(_), _) | (Head::Named, 0) => false,
        _ => is_pattern,
    };
    let parts: Vec<String> =
        (0..term.parts.len()).map(|i| code(&term.parts[i], types, binds(i))).collect();
    let (all, last) = (parts.join(" "), parts.len().saturating_sub(1));
    let pairs = |parts: &[String], head: &str| {
        parts.chunks(2).map(|pair| format!("({head}{})", pair.join(" "))).collect::<String>()
    };
    match &term.head {
        Head::Wildcard => "_".into(),
        Head::Variable(variable) => {
            // The reader of the table takes a capital for a tag.
            let name = write_symbol(&format!("v.{}{}", variable.name, "%".repeat(variable.primes)))
                .into_owned();
            let letter = variable.name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '′');
            types
                .get(letter)
                .filter(|_| is_pattern)
                .map_or(name.clone(), |ty| format!("[{ty} {name}]"))
        }
        Head::Number(digits) => digits.clone(),
        Head::String(text) => write_string(text),
        Head::Boolean(value) => if *value { "#t" } else { "#f" }.into(),
        Head::Global(name) => write_symbol(name).into(),
        Head::Record(name) | Head::Call(name) | Head::Mode(name) | Head::Library(name) => {
            format!("({} {all})", write_symbol(name))
        }
        Head::Apply => format!("({all})"),
        Head::Typed(ty) => format!("[{ty} {all}]"),
        Head::Named => parts.join("@"),
        Head::Lambda => format!("(fun ({}) {})", parts[..last].join(" "), parts[last]),
        // The program may have a `match` of its own.
        Head::Let => format!("(match% 0 (_ {} {}))", pairs(&parts[..last], "let "), parts[last]),
        Head::Case => format!("(match {} {})", parts[0], pairs(&parts[1..], "")),
        Head::Symbol(_)
        | Head::Word(_)
        | Head::Datum
        | Head::Repeat
        | Head::Code(_)
        | Head::Node(_) => unreachable!("IDL has none"),
    }
}
