//! A figure as Markdown tables.

use crate::figure::{Condition, Figure, FigureOptions, Production, Word};

pub(super) fn document(figure: &Figure, options: &FigureOptions) -> String {
    let subject = if options.natural { "semantics" } else { "machine" };
    let mut out = format!("# The {subject} of {}\n", code(&figure.title));
    if !figure.grammar.is_empty() {
        out +=
            &table("Grammar", &["type", "forms"], figure.grammar.iter().map(production).collect());
    }
    for section in figure.sections(options.natural) {
        let is_inference = options.natural && !section.are_helpers;
        let mut rows = vec![];
        for rule in section.groups.into_iter().flatten() {
            let conditions = rule.conditions.iter().map(|one| condition(one, is_inference));
            let conditions = conditions.collect::<Vec<_>>().join(", ");
            let mut row = match is_inference {
                true => vec![conditions, code(format!("{} ⇓ {}", rule.left, rule.right))],
                false => vec![code(&rule.left), code(&rule.right), conditions],
            };
            if !options.no_rule_names {
                row.insert(0, code(&rule.label));
            }
            rows.push(row);
        }
        let columns: &[&str] = if is_inference {
            &["rule", "premises", "conclusion"]
        } else {
            &["rule", "from", "to", "conditions"]
        };
        out += &table(section.heading, &columns[usize::from(options.no_rule_names)..], rows);
    }
    out
}

fn table(heading: &str, columns: &[&str], rows: Vec<Vec<String>>) -> String {
    let mut out = format!(
        "\n## {heading}\n\n| {} |\n|{}\n",
        columns.join(" | "),
        " --- |".repeat(columns.len())
    );
    for row in rows {
        out += &format!("| {} |\n", row.join(" | "));
    }
    out
}

fn production(production: &Production) -> Vec<String> {
    let letters = production.letters.to_string();
    let sign = if letters.is_empty() { "" } else { " ∈ " };
    let forms = production.alternatives.iter().chain(&production.definition).map(code);
    let forms: Vec<String> = forms.chain(production.is_open.then(|| "and others".into())).collect();
    vec![code(format!("{letters}{sign}{}", production.name)), forms.join(", ")]
}

fn condition(Condition { word, formula, result }: &Condition, is_premise: bool) -> String {
    match result {
        Some(result) => code(format!("{formula} ⇓ {result}")),
        None if is_premise && *word != Word::Do => code(formula),
        None => format!("{} {}", word.text(), code(formula)),
    }
}

/// A code span that holds any text, in a table cell.
fn code(text: impl ToString) -> String {
    let text = text.to_string();
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, pad) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", text.replace('|', "\\|").replace(char::is_control, " "))
}
