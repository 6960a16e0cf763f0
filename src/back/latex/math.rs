//! Expressions in the notation of a paper.

use indexmap::IndexMap;

use super::text::{Text, letters};
use crate::back::spellings::Spellings;
use crate::ir::{Connective, Prim};
use crate::rules::{Condition, Sort};
use crate::support::deep;
use crate::surface::{Body, Clause, Expr, Line};
use crate::syntax::write_string;

/// TeX allows no more parameters. A wider record's macro takes its fields as one.
const MOST_PARAMETERS: usize = 9;
const GAP: &str = "\\allowbreak\\ ";
const COMMA: &str = "\\semtComma ";

/// Writes mathematics, and collects a macro for each constructor that it meets.
pub(super) struct Math {
    macros: Spellings<String>,
    /// The definition of each constructor's macro.
    pub definitions: IndexMap<String, String>,
    pub text: Text,
}

fn keyword(word: &str) -> String {
    format!("\\semtKeyword{{{word}}}")
}

/// Binary operators, with their negations.
fn operator(prim: Prim) -> Option<(&'static str, Option<&'static str>)> {
    Some(match prim {
        Prim::Plus => ("+", None),
        Prim::Minus => ("-", None),
        Prim::Times => ("\\times", None),
        Prim::Divide => ("/", None),
        Prim::Same | Prim::Equal | Prim::SameNumber => ("=", Some("\\neq")),
        Prim::Less => ("<", Some("\\geq")),
        Prim::Greater => (">", Some("\\leq")),
        Prim::AtMost => ("\\leq", Some(">")),
        Prim::AtLeast => ("\\geq", Some("<")),
        Prim::Negate | Prim::Quotient | Prim::Remainder | Prim::Not | Prim::Append | Prim::Show => {
            return None;
        }
    })
}

fn as_primitive(expr: &Expr) -> Option<(Prim, &[Expr])> {
    let Expr::Call(callee, operands) = expr else { return None };
    if let Expr::Prim(prim) = **callee { Some((prim, operands)) } else { None }
}

impl Math {
    pub fn new(fixed: &str) -> Math {
        let reserved =
            fixed.split(|c: char| !c.is_ascii_alphabetic()).filter(|word| word.starts_with("semt"));
        Math {
            macros: Spellings::new(reserved, |name, n| {
                format!("{name}Alt{}", letters(&n.to_string()))
            }),
            definitions: IndexMap::new(),
            text: Text::default(),
        }
    }

    /// A call of the constructor's macro, which is defined on first use.
    fn record(&mut self, text: &str, fields: Vec<String>) -> String {
        let command = self.macros.get(text.into(), || format!("semt{}", letters(text)));
        let arguments =
            if fields.len() > MOST_PARAMETERS { vec![fields.join(COMMA)] } else { fields };
        self.definitions.entry(text.into()).or_insert_with(|| {
            let (count, head) = (arguments.len(), self.text.name("semtTag", text, 0));
            let parameters: Vec<String> = (1..=count).map(|i| format!("#{i}")).collect();
            match count {
                0 => format!("\\providecommand{{\\{command}}}{{{head}}}"),
                _ => format!(
                    "\\providecommand{{\\{command}}}[{count}]{{{head}(\\penalty500 {})}}",
                    parameters.join(COMMA)
                ),
            }
        });
        format!(
            "\\{command}{}",
            if arguments.is_empty() {
                " ".into()
            } else {
                arguments.iter().map(|argument| format!("{{{argument}}}")).collect::<String>()
            }
        )
    }

    pub fn sort(&mut self, sort: &Sort) -> String {
        match sort {
            Sort::Any => self.text.name("semtType", "Any", 0),
            Sort::Base(base) => self.text.name("semtType", base.name(), 0),
            Sort::Named(text) => self.text.name("semtType", text, 0),
            Sort::Form(form) => self.expr(form),
            Sort::Record(text, fields) => {
                let fields = fields.iter().map(|field| match &field.name {
                    Some(text) => self.text.name("semtVariable", text, 0),
                    None => self.sort(&field.sort),
                });
                let fields = fields.collect();
                self.record(text, fields)
            }
        }
    }

    pub fn condition(&mut self, condition: &Condition) -> String {
        match condition {
            Condition::Matches { value, pattern } => {
                format!("\\semtIf {} = {}", self.operand(value), self.expr(pattern))
            }
            Condition::Avoids { value, pattern: Expr::Typed(base, inner) }
                if **inner == Expr::Wildcard =>
            {
                format!(
                    "\\semtIf {} \\notin {}",
                    self.operand(value),
                    self.sort(&Sort::Base(*base))
                )
            }
            Condition::Avoids { value, pattern } => {
                format!("\\semtIf {} \\neq {}", self.operand(value), self.expr(pattern))
            }
            Condition::Effect(effect) => format!("\\semtDo {}", self.expr(effect)),
            Condition::Test(test, holds) => format!("\\semtIf {}", self.test(test, *holds)),
            Condition::Where { pattern, value } => {
                format!("\\semtWhere {} = {}", self.expr(pattern), self.operand_of_equation(value))
            }
        }
    }

    /// That `value` matches none of the `patterns`.
    pub fn exclusion(&mut self, value: &Expr, patterns: &[&Expr]) -> String {
        let patterns: Vec<String> = patterns.iter().map(|pattern| self.expr(pattern)).collect();
        let set = patterns.join(&format!("{COMMA}\\allowbreak "));
        format!("\\semtIf {} \\notin \\{{{set}\\}}", self.operand(value))
    }

    /// The test or its negation, with the opposite relation in place of `¬` where there is one.
    fn test(&mut self, test: &Expr, holds: bool) -> String {
        match as_primitive(test) {
            _ if holds => self.expr(test),
            Some((prim, [left, right])) if let Some((_, Some(negation))) = operator(prim) => {
                format!("{} {negation} {}", self.operand(left), self.operand(right))
            }
            _ => format!("\\neg {}", self.operand(test)),
        }
    }

    fn list(&mut self, parts: &[Expr]) -> String {
        parts.iter().map(|part| self.expr(part)).collect::<Vec<_>>().join(COMMA)
    }

    fn operand_of_equation(&mut self, expr: &Expr) -> String {
        let is_relation = as_primitive(expr).and_then(|(prim, _)| operator(prim)?.1).is_some();
        if is_relation { self.operand(expr) } else { self.expr(expr) }
    }

    /// In parentheses, unless it is closed on both sides.
    fn operand(&mut self, expr: &Expr) -> String {
        let is_open = match expr {
            Expr::Fun(_) | Expr::Match(..) | Expr::If(_) | Expr::Logic(..) => true,
            Expr::Integer(digits) => digits.starts_with('-'),
            Expr::Call(..) => as_primitive(expr)
                .is_some_and(|(prim, operands)| operator(prim).is_some() && operands.len() > 1),
            Expr::Wildcard
            | Expr::Variable(_)
            | Expr::String(_)
            | Expr::Boolean(_)
            | Expr::Function(_)
            | Expr::Prim(_)
            | Expr::Verbatim(_)
            | Expr::Record(..)
            | Expr::Struct(..)
            | Expr::List(..)
            | Expr::Prefixed(..)
            | Expr::Configuration(..)
            | Expr::Error(_)
            | Expr::Typed(..)
            | Expr::Named(..) => false,
        };
        if is_open { format!("({})", self.expr(expr)) } else { self.expr(expr) }
    }

    fn body(&mut self, body: &Body) -> String {
        let mut parts = vec![];
        for line in &body.lines {
            if let Line::Let(pattern, value) = line {
                let equation = format!("{} = {}", self.expr(pattern), self.expr(value));
                parts.extend([keyword("let"), equation, keyword("in")]);
            }
        }
        parts.push(self.expr(&body.result));
        parts.join(GAP)
    }

    /// A body as an operand.
    fn closed_body(&mut self, body: &Body) -> String {
        if body.lines.is_empty() {
            self.operand(&body.result)
        } else {
            format!("({})", self.body(body))
        }
    }

    pub fn expr(&mut self, expr: &Expr) -> String {
        deep(|| match expr {
            Expr::Wildcard => "\\_".into(),
            Expr::Variable(variable) => {
                self.text.name("semtVariable", &variable.name, variable.primes)
            }
            Expr::Integer(digits) if digits.len() < 15 => digits.clone(),
            Expr::Integer(digits) => self.text.styled("mathrm", digits),
            Expr::String(text) => self.text.styled("semtString", &write_string(text)),
            Expr::Boolean(value) => format!("\\semtTag{{{value}}}"),
            Expr::Function(text) => self.text.name("semtFunction", text, 0),
            Expr::Prim(prim) => operator(*prim).map_or_else(
                || self.text.styled("semtFunction", prim.name()),
                |operator| format!("({{{}}})", operator.0),
            ),
            Expr::List(bracket, items) => {
                let (open, close) = match bracket {
                    b'[' => ("[", "]"),
                    b'{' => ("\\{", "\\}"),
                    _ => ("(", ")"),
                };
                let items: Vec<String> = items.iter().map(|item| self.operand(item)).collect();
                format!("{open}{}{close}", items.join("\\penalty200\\ "))
            }
            Expr::Prefixed(mark, inner) => {
                self.text.styled("semtString", mark) + &self.operand(inner)
            }
            Expr::Record(_, text, fields) | Expr::Struct(text, fields) => {
                let fields = fields.iter().map(|field| self.expr(field)).collect();
                self.record(text, fields)
            }
            Expr::Call(callee, operands) => match as_primitive(expr) {
                Some((Prim::Not, [only])) => format!("\\neg {}", self.operand(only)),
                Some((Prim::Minus | Prim::Negate, [only])) => format!("-{}", self.operand(only)),
                Some((prim, [_, _, ..])) if let Some((sign, _)) = operator(prim) => operands
                    .iter()
                    .map(|operand| self.operand(operand))
                    .collect::<Vec<_>>()
                    .join(&format!(" {sign} ")),
                _ => format!("{}(\\penalty500 {})", self.operand(callee), self.list(operands)),
            },
            Expr::Configuration(mode, parts) => {
                // Best broken between its parts, but not so that the last stands alone.
                let parts = parts.iter().enumerate().map(|(i, part)| match parts.len() - i {
                    1 => self.expr(part),
                    2 => self.expr(part) + COMMA,
                    _ => self.expr(part) + COMMA + "\\allowbreak ",
                });
                let parts: String = parts.collect();
                format!(
                    "\\semtConfiguration{{{}}}{{{parts}}}",
                    self.text.name("semtFunction", mode, 0)
                )
            }
            Expr::Error(parts) => {
                format!("{}(\\penalty500 {})", keyword("error"), self.list(parts))
            }
            Expr::Typed(base, inner) => format!(
                "{}{{:}}\\penalty500 {}",
                self.operand(inner),
                self.sort(&Sort::Base(*base))
            ),
            Expr::Named(variable, pattern) => format!(
                "{}@\\penalty500 {}",
                self.text.name("semtVariable", &variable.name, variable.primes),
                self.expr(pattern)
            ),
            Expr::Verbatim(text) => self.text.styled("semtString", text),
            Expr::Fun(parts) => {
                let params = match &parts.0.params[..] {
                    [only] => self.expr(only),
                    params => format!("({})", self.list(params)),
                };
                format!("\\lambda {params}.\\allowbreak\\,{}", self.body(&parts.1))
            }
            Expr::Match(subject, clauses) => {
                let mut cases = vec![];
                for Clause { pattern, body, .. } in clauses {
                    cases.push(format!(
                        "{} \\rightarrow {}",
                        self.expr(pattern),
                        self.closed_body(body)
                    ));
                }
                let (case, of) = (keyword("case"), keyword("of"));
                format!("{case}{GAP}{}{GAP}{of}{GAP}{}", self.expr(subject), cases.join(" \\mid "))
            }
            Expr::If(parts) => {
                let (test, [yes, no]) = &**parts;
                [
                    keyword("if"),
                    self.expr(test),
                    keyword("then"),
                    self.body(yes),
                    keyword("else"),
                    self.body(no),
                ]
                .join(GAP)
            }
            Expr::Logic(connective, parts) => {
                let sign = match connective {
                    Connective::And => "\\wedge",
                    Connective::Or => "\\vee",
                };
                format!("{} {sign} {}", self.operand(&parts.0), self.closed_body(&parts.1))
            }
        })
    }
}
