//! The figure that a paper would print, inside a complete document.
//!
//! Every cell is a paragraph of fixed width whose mathematics may break after a
//! comma, so no rule leaves the page, and the tables may run over several pages.

mod characters;
mod math;
mod text;

use math::Math;

use crate::rules::{Condition, Function, Role, Rule, RuleSet};
use crate::source::{Diagnostic, Span};
use crate::surface::Expr;

const MACROS: &str = include_str!("macros.tex");
const PREAMBLE: &str = "\\documentclass{article}\n\\usepackage[a4paper,margin=18mm]{geometry}\n\\usepackage{amsmath,array,longtable}\n\\pagestyle{empty}\n";
/// About how many characters of a rule fit a line.
const LINE: f64 = 108.0;
/// A row cannot be broken across pages, so a long list takes several.
const PER_ROW: usize = 12;

pub(super) fn document(
    machine: &RuleSet,
    find: &dyn Fn(char) -> Option<Span>,
    warnings: &mut Vec<Diagnostic>,
) -> String {
    let mut math = Math::new(MACROS);
    let set = |math: &mut Math| grammar(machine, math) + &rules(machine, math);
    // The first round only collects the names.
    set(&mut math);
    math.text.tell_names_apart();
    math.definitions.clear();
    let tables = set(&mut math);
    warnings.extend(math.text.missing.iter().map(|&c| missing_character(c, find(c))));
    let definitions: String =
        math.definitions.values().map(|definition| format!("{definition}\n")).collect();
    // TeX reads a line at a time into a buffer of limited size.
    let tables = tables.lines().map(wrap).collect::<String>();
    format!(
        "{PREAMBLE}\\begin{{document}}\n\n% begin figure\n\\begingroup\n{MACROS}{definitions}\n\
         \\semtSize\\setlength{{\\tabcolsep}}{{0pt}}\\renewcommand{{\\arraystretch}}{{1.25}}\n{tables}\\endgroup\n% end figure\n\n\\end{{document}}\n"
    )
}

fn missing_character(c: char, place: Option<Span>) -> Diagnostic {
    let message = format!(
        "the figure's fonts lack `{}`, so it is set as <U+{:04X}>",
        c.escape_debug(),
        c as u32
    );
    let warning = Diagnostic::warning(message)
        .with_help("use another character, or replace that text in the figure");
    match place {
        Some(span) => warning.at(span, ""),
        None => warning,
    }
}

/// Breaks a very long line of source, where TeX sees no difference.
fn wrap(line: &str) -> String {
    const LONG: usize = 400;
    let (mut out, mut length) = (String::new(), 0);
    for piece in line.split_inclusive(' ') {
        length += piece.len();
        out += piece;
        if length > LONG {
            out += "%\n";
            length = 0;
        }
    }
    out + "\n"
}

/// `columns` are alignments with shares of the line.
fn table(columns: &[(&str, f64)], rows: &str) -> String {
    let column = |(alignment, share): &(&str, f64)| {
        format!("\n  >{{\\{alignment}\\arraybackslash}}p{{{share:.3}\\linewidth}}")
    };
    format!(
        "\n\\begin{{longtable}}{{{}}}\n{rows}\\end{{longtable}}\n",
        columns.iter().map(column).collect::<String>()
    )
}

fn heading(columns: usize, text: &str) -> String {
    format!(
        "\\multicolumn{{{columns}}}{{l}}{{\\rule{{0pt}}{{3.5ex}}\\semtHeading{{{text}}}}}\\\\*\n"
    )
}

fn grammar(machine: &RuleSet, math: &mut Math) -> String {
    let mut rows = String::new();
    for production in &machine.grammar {
        let mut forms: Vec<String> =
            production.alternatives.iter().map(|alternative| math.sort(alternative)).collect();
        if production.is_open {
            forms.push("\\dots".into());
        }
        for (i, chunk) in forms.chunks(PER_ROW).enumerate() {
            let start = if i == 0 {
                format!("${}$ & $::=$", math.text.name("semtType", &production.name, 0))
            } else {
                " & $\\mid$".into()
            };
            rows += &format!("{start} & ${}$\\\\\n", chunk.join(" \\mid\\penalty0 "));
        }
    }
    if rows.is_empty() {
        rows
    } else {
        table(
            &[("raggedleft", 0.2), ("centering", 0.08), ("raggedright", 0.71)],
            &(heading(3, "Grammar") + &rows),
        )
    }
}

/// One table of all rules. Its columns are as wide as their text would be in IDL.
fn rules(machine: &RuleSet, math: &mut Math) -> String {
    let sections = machine.sections();
    let widest = |width: &dyn Fn(&Function, &Rule) -> usize| {
        sections
            .iter()
            .flat_map(|section| &section.1)
            .map(|(function, rule)| width(function, rule))
            .max()
            .unwrap_or(0) as f64
            / LINE
    };
    let names = (0.02 + 0.85 * widest(&|_, rule| rule.name.chars().count())).clamp(0.1, 0.22);
    let left = widest(&|function, rule| function.left(rule).to_string().chars().count());
    let right = widest(&|_, rule| {
        rule.conditions
            .iter()
            .map(|c| c.text().1)
            .chain([rule.end.expr().to_string()])
            .map(|text| text.chars().count())
            .max()
            .unwrap_or(0)
    });
    let rest = 0.94 - names;
    let left = (rest * left / (left + right)).clamp(0.3 * rest, 0.5 * rest);

    let mut rows = String::new();
    for (title, rules) in sections {
        rows += &heading(4, title);
        for (function, rule) in rules {
            rows += &row(function, rule, math);
        }
    }
    table(
        &[
            ("raggedleft", left),
            ("centering", 0.05),
            ("raggedright", rest - left),
            ("raggedleft", names),
        ],
        &rows,
    )
}

/// A rule on one row, and each of its conditions on another.
fn row(function: &Function, rule: &Rule, math: &mut Math) -> String {
    let (sign, label) = if function.role == Role::Helper {
        ("=", String::new())
    } else {
        // A narrow page may break the name after any hyphen.
        let words: Vec<String> = rule
            .name
            .split_inclusive('-')
            .map(|word| math.text.styled("semtRuleName", word))
            .collect();
        ("\\semtStep", words.join("\\penalty100 "))
    };
    let mut text = format!(
        "${}$ & ${sign}$\n  & \\hangindent2em${}$\n  & {label}",
        math.expr(&function.left(rule)),
        math.expr(rule.end.expr())
    );
    for (i, line) in conditions(rule, math).iter().enumerate() {
        text += &format!(
            "\\\\{}\n  & & \\hangindent2em\\quad${line}$ &",
            if i < PER_ROW { "*" } else { "" }
        );
    }
    text + "\\\\\n"
}

/// A line for each condition; but many patterns that one value avoids share their lines.
fn conditions(rule: &Rule, math: &mut Math) -> Vec<String> {
    const MOST_APART: usize = 3;
    fn avoided(condition: &Condition) -> Option<(&Expr, &Expr)> {
        let Condition::Avoids { value, pattern } = condition else { return None };
        Some((value, pattern))
    }

    let mut lines = vec![];
    for run in rule.conditions.chunk_by(|a, b| avoided(a).map(|a| a.0) == avoided(b).map(|b| b.0)) {
        match avoided(&run[0]).filter(|_| run.len() > MOST_APART) {
            Some((value, _)) => {
                let patterns: Vec<&Expr> =
                    run.iter().filter_map(avoided).map(|pair| pair.1).collect();
                lines.extend(patterns.chunks(PER_ROW).map(|some| math.exclusion(value, some)));
            }
            None => lines.extend(run.iter().map(|condition| math.condition(condition))),
        }
    }
    lines
}
