//! The grammar and the rules, as calls of the layout's macros.

use super::math::Math;
use crate::figure::{Condition, Figure, FigureOptions, Formula, Production, Rule, Section, Word};

/// TeX holds a table, and a row of alternatives, all at once, and aligns in quadratic time.
const MOST_TOGETHER: usize = 80;
/// TeX cannot measure a line of some thousand characters.
const LONGEST_MEASURED: usize = 600;

pub(super) fn all(figure: &Figure, options: &FigureOptions, math: &mut Math) -> String {
    let (mut out, sections) = (String::new(), figure.sections(options.natural));
    // A part that stands alone has its caption.
    let has_headings = sections.len() + usize::from(!figure.grammar.is_empty()) > 1;
    let heading = |text: &str| {
        if has_headings { format!("\\SemtHeading{{{text}}}%\n") } else { String::new() }
    };
    if !figure.grammar.is_empty() {
        out += &(heading("Grammar") + &grammar(&figure.grammar, math));
    }
    let mut writer = Writer { math, has_names: !options.no_rule_names };
    for sections in sections.chunk_by(|this, that| this.are_helpers == that.are_helpers) {
        if options.natural && !sections[0].are_helpers {
            let rules = sections[0].groups.iter().flatten();
            let rows: Vec<String> = rules.map(|rule| writer.inference(rule)).collect();
            out += &(heading(sections[0].heading) + &blocks("SemtInferences", &rows));
            continue;
        }
        let mut rows = vec![];
        for Section { heading: title, are_helpers, groups } in sections {
            let mut lead = heading(title);
            for group in groups {
                for rule in group {
                    rows.push(std::mem::take(&mut lead) + &writer.rule(rule, *are_helpers));
                }
                lead = "\\SemtGap\n".into();
            }
        }
        out += &blocks("SemtTable", &rows);
    }
    out
}

fn blocks(command: &str, rows: &[String]) -> String {
    rows.chunks(MOST_TOGETHER)
        .map(|rows| format!("\\{command}{{%\n{}}}%\n", rows.concat()))
        .collect()
}

/// A call of one of the layout's macros, which shows these `formulas`.
fn row<'f>(
    command: &str,
    arguments: &[String],
    formulas: impl IntoIterator<Item = &'f Formula>,
) -> String {
    let call = format!("\\{command}{{{}}}", arguments.join("}%\n  {"));
    let length: usize =
        formulas.into_iter().map(|formula| formula.to_string().chars().count()).sum();
    if length > LONGEST_MEASURED { format!("{{\\SemtWide{call}}}%\n") } else { call + "%\n" }
}

fn grammar(productions: &[Production], math: &mut Math) -> String {
    let (mut atomic, mut rows) = (vec![], vec![]);
    for Production { letters, name, alternatives, definition, is_open } in productions {
        let mut left = [math.formula(letters), math.formula(name)];
        if !left[0].is_empty() {
            left[1].insert_str(0, "{}\\in ");
        }
        let mut forms: Vec<String> =
            alternatives.iter().chain(definition).map(|form| math.formula(form)).collect();
        forms.extend(is_open.then(|| "\\dots".into()));
        if forms.is_empty() {
            atomic.push(format!("${}$", left.concat()));
        }
        let mut sign =
            if definition.is_some() { "\\mathrel{\\phantom{::}{=}}" } else { "\\mathrel{::=}" };
        for forms in forms.chunks(MOST_TOGETHER) {
            let [letters_text, name_text] = std::mem::take(&mut left);
            let arguments = [letters_text, name_text, sign.into(), forms.join(" \\SemtOr ")];
            rows.push(row("SemtProduction", &arguments, [letters, name]));
            sign = "\\quad\\mid";
        }
    }
    let atomic = if atomic.is_empty() {
        String::new()
    } else {
        format!("\\noindent\\hangindent1em\\quad{}\\par\n", atomic.join("\\qquad\n"))
    };
    atomic + &blocks("SemtGrammar", &rows)
}

struct Writer<'m> {
    math: &'m mut Math,
    has_names: bool,
}

fn formulas(rule: &Rule) -> impl Iterator<Item = &Formula> {
    let conditions = rule.conditions.iter().flat_map(|one| one.result.iter().chain([&one.formula]));
    conditions.chain([&rule.left, &rule.right])
}

impl Writer<'_> {
    fn name(&mut self, rule: &Rule) -> String {
        if self.has_names {
            self.math.text.styled("semtRuleName", &rule.label)
        } else {
            String::new()
        }
    }

    fn rule(&mut self, rule: &Rule, is_helper: bool) -> String {
        let (mut conditions, mut last) = (vec![], None);
        for Condition { word, formula, .. } in &rule.conditions {
            let word = match Some(*word).filter(|&word| last.replace(word) != Some(word)) {
                Some(Word::If) => "\\semtIf ",
                Some(Word::Where) => "\\semtWhere ",
                Some(Word::Do) => "\\semtDo ",
                None => "",
            };
            conditions.push(format!("{word}{}", self.math.formula(formula)));
        }
        let (name, sign) =
            if is_helper { (String::new(), "=") } else { (self.name(rule), "\\semtStep") };
        let [left, right] = [&rule.left, &rule.right].map(|side| self.math.formula(side));
        let sign = format!("\\mathrel{{{sign}}}");
        row(
            "SemtRule",
            &[name, left, sign, right, conditions.join(",\\allowbreak\\ ")],
            formulas(rule),
        )
    }

    fn judgment(&mut self, subject: &Formula, result: &Formula) -> String {
        format!(
            "{} \\semtEvaluatesTo\\penalty10 {}",
            self.math.formula(subject),
            self.math.formula(result)
        )
    }

    fn inference(&mut self, rule: &Rule) -> String {
        let mut premises = vec![];
        for Condition { word, formula, result } in &rule.conditions {
            premises.push(match result {
                Some(result) => self.judgment(formula, result),
                None if *word == Word::Do => format!("\\semtDo {}", self.math.formula(formula)),
                None => self.math.formula(formula),
            });
        }
        let arguments =
            [self.name(rule), premises.join(" \\SemtAnd "), self.judgment(&rule.left, &rule.right)];
        row("SemtInference", &arguments, formulas(rule))
    }
}
