//! The rules as Markdown tables.

use crate::rules::{Condition, RuleSet, Sort};
use crate::syntax::write_symbol;

pub(super) fn document(machine: &RuleSet) -> String {
    let mut out = format!("# The machine of {}\n", code(&machine.title));
    if !machine.grammar.is_empty() {
        out += "\n## Grammar\n\n| type | forms |\n| --- | --- |\n";
    }
    for production in &machine.grammar {
        let forms: Vec<String> =
            production.alternatives.iter().map(|alternative| code(&sort(alternative))).collect();
        out += &format!(
            "| {} | {}{} |\n",
            code(&production.name),
            forms.join(", "),
            if production.is_open { ", and others" } else { "" }
        );
    }
    for (heading, rules) in machine.sections() {
        out += &format!(
            "\n## {heading}\n\n| rule | from | to | conditions |\n| --- | --- | --- | --- |\n"
        );
        for (function, rule) in rules {
            let conditions: Vec<String> = rule
                .conditions
                .iter()
                .map(Condition::text)
                .map(|(word, text)| format!("{word} {}", code(&text)))
                .collect();
            let (from, to) =
                (code(&function.left(rule).to_string()), code(&rule.end.expr().to_string()));
            out +=
                &format!("| {} | {from} | {to} | {} |\n", code(&rule.name), conditions.join(", "));
        }
    }
    out
}

fn sort(alternative: &Sort) -> String {
    match alternative {
        Sort::Any => "Any".into(),
        Sort::Form(form) => form.to_string(),
        Sort::Base(base) => base.name().into(),
        Sort::Named(name) => write_symbol(name).into(),
        Sort::Record(tag, fields) => {
            let fields = fields.iter().map(|field| {
                field
                    .name
                    .as_deref()
                    .map_or_else(|| sort(&field.sort), |name| write_symbol(name).into())
            });
            format!(
                "{{{}{}}}",
                write_symbol(tag),
                fields.map(|field| format!(" {field}")).collect::<String>()
            )
        }
    }
}

/// A code span that holds any text, in a table cell.
fn code(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", text.replace('|', "\\|").replace(char::is_control, " "))
}
