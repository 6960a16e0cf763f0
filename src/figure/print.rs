//! From terms to formulas, by the notation in force, with parentheses where an operand could be
//! misread.

use std::borrow::Cow;

use super::formula::{Formula, Style, operator, separated, sign};
use super::notation::{Level, Notations, Template};
use super::rule::{Condition, Kind};
use super::term::{Head, Term};
use crate::support::deep;
use crate::syntax::write_string;

/// The operators that take any number of operands, from the left.
const CHAINS: &[&str] = &["+", "-", "*", "/", "and", "or", "append", "<", ">", "<=", ">=", "="];

#[derive(Default)]
pub(crate) struct Printer {
    pub(super) notations: Notations,
}

fn keyword(word: &str) -> Formula {
    Formula::Name(Style::Keyword, word.into())
}

fn literal(text: &str) -> Formula {
    Formula::Name(Style::Literal, text.into())
}

fn words(items: impl IntoIterator<Item = Formula>) -> Formula {
    separated(items, &Formula::Space)
}

impl Printer {
    pub fn formula(&self, term: &Term) -> Formula {
        self.term(term).0
    }

    /// Whether a form of the language starts with this symbol.
    pub fn is_keyword(&self, symbol: &str) -> bool {
        self.notations.keywords.contains(symbol)
    }

    /// As one of several, between commas.
    pub fn operand(&self, term: &Term) -> Formula {
        self.within(Level::Binder, term)
    }

    /// In parentheses if it is looser than `bound`.
    fn within(&self, bound: Level, term: &Term) -> Formula {
        let (formula, level) = self.term(term);
        if level > bound { formula.between("(", ")") } else { formula }
    }

    fn list(&self, terms: &[Term]) -> Formula {
        separated(terms.iter().map(|term| self.operand(term)), &Formula::Comma)
    }

    pub(super) fn name(&self, style: Style, name: &str) -> Formula {
        match self.notations.names.get(name) {
            Some(text) if text.contains(char::is_alphabetic) && !text.contains(' ') => {
                Formula::Name(style, text.clone())
            }
            Some(text) => (*Template::new(text, &[]).shape).clone(),
            None => Formula::Name(style, name.into()),
        }
    }

    fn fill(
        &self,
        record: Option<&str>,
        template: &Template,
        operands: &[Cow<Term>],
    ) -> (Formula, Level) {
        let (mut fields, mut whole) = (vec![], template.level.unwrap_or(Level::Atom));
        for (operand, &bound) in operands.iter().zip(&template.bounds) {
            let (formula, level) = self.term(operand);
            whole = template.level.unwrap_or(level);
            fields.push(if level > bound { formula.between("(", ")") } else { formula });
        }
        (
            Formula::Filled {
                record: record.map(String::from),
                shape: template.shape.clone(),
                fields,
            },
            whole,
        )
    }

    fn term(&self, term: &Term) -> (Formula, Level) {
        deep(|| {
            let record = if let Head::Record(name) = &term.head { Some(&**name) } else { None };
            if let Some((notation, operands)) = self.notations.find(term) {
                return self.fill(
                    record.filter(|_| notation.is_flat()),
                    &notation.template,
                    &operands,
                );
            }
            let Some(name) = record else { return self.plain(term) };
            let count = term.parts.len();
            let link = self.notations.links.get(name).copied().filter(|&link| link < count);
            let template = Template::call(self.name(Style::Tag, name), count, link);
            let template = if let Some(link) = link { template.pushed(link) } else { template };
            self.fill(record, &template, &Vec::from_iter(term.parts.iter().map(Cow::Borrowed)))
        })
    }

    /// A term that has no notation.
    fn plain(&self, term: &Term) -> (Formula, Level) {
        let (parts, row) = (&term.parts[..], Formula::Row);
        let atom = |term| self.within(Level::Atom, term);
        let call = |head, operands| row(vec![head, self.list(operands).between("(", ")")]);
        let formula = match &term.head {
            Head::Wildcard => sign("_"),
            Head::Variable(one) => {
                Formula::Name(Style::Variable, one.name.clone() + &"′".repeat(one.primes))
            }
            Head::Number(digits) => match digits.strip_prefix('-') {
                Some(size) => {
                    return (
                        row(vec![sign("−"), Formula::Name(Style::Number, size.into())]),
                        Level::Infix,
                    );
                }
                None => Formula::Name(Style::Number, digits.clone()),
            },
            Head::String(text) => literal(&write_string(text)),
            Head::Symbol(name) => literal(&format!("'{name}")),
            Head::Boolean(value) => Formula::Name(Style::Tag, value.to_string()),
            Head::Global(name) => self.name(Style::Function, name),
            Head::Word(text) => literal(text),
            Head::Library(name) if name == "list" => self.list(parts).between("[", "]"),
            Head::Library(name) if name == "error" => call(keyword(name), parts),
            Head::Library(name) if name == "->" => {
                let (result, params) = parts.split_last().unwrap_or((term, &[]));
                let params = if let [only] = params {
                    atom(only)
                } else {
                    self.list(params).between("(", ")")
                };
                row(vec![params, operator("→"), atom(result)]).between("(", ")")
            }
            Head::Library(name) if let Some(chain) = self.chain(name, parts) => return chain,
            Head::Record(name) | Head::Call(name) | Head::Library(name) => {
                call(self.name(Style::Function, name), parts)
            }
            Head::Mode(name) => {
                let parts = parts.iter().map(|part| self.operand(part));
                let parts = separated(parts, &row(vec![Formula::Comma, Formula::Break]));
                Formula::Configuration(Box::new([self.name(Style::Function, name), parts]))
            }
            Head::Apply => call(atom(&parts[0]), &parts[1..]),
            Head::Datum => return self.datum(parts),
            Head::Repeat => row(vec![atom(&parts[0]), Formula::ThinSpace, sign("⋯")]),
            Head::Typed(ty) if parts[0].is_wildcard() => self.name(Style::Type, ty),
            Head::Typed(ty) => {
                return (
                    row(vec![atom(&parts[0]), sign(":"), self.name(Style::Type, ty)]),
                    Level::Infix,
                );
            }
            Head::Named => {
                return (
                    row(vec![atom(&parts[0]), sign("@"), atom(&parts[1])]),
                    Level::Application,
                );
            }
            Head::Lambda | Head::Let | Head::Case => return (self.binder(term), Level::Binder),
            Head::Code(b'\'') => row(parts.iter().map(atom).collect()),
            Head::Code(b'[') => words(parts.iter().map(atom)).between("[", "]"),
            Head::Code(b'{') => words(parts.iter().map(atom)).between("{", "}"),
            Head::Code(_) => words(parts.iter().map(atom)).between("(", ")"),
            Head::Node(id) => return (Formula::Node(*id), self.term(&parts[0]).1),
        };
        (formula, Level::Atom)
    }

    /// `a + b + c`, with the sign that two operands would have.
    fn chain(&self, name: &str, operands: &[Term]) -> Option<(Formula, Level)> {
        if !CHAINS.contains(&name) || operands.len() <= 2 {
            return None;
        }
        let pair = Head::Library(name.into()).blank(2);
        let template = &self.notations.find(&pair)?.0.template;
        let Formula::Row(items) = &*template.shape else { return None };
        let [Formula::Field(0), sign, Formula::Field(1)] = &items[..] else { return None };
        let operands = operands.iter().map(|operand| self.within(template.bounds[0], operand));
        Some((separated(operands, sign), template.level?))
    }

    /// A list at the end of an S-expression stands behind a dot.
    fn datum(&self, items: &[Term]) -> (Formula, Level) {
        let mut shown = vec![];
        for (i, item) in items.iter().enumerate() {
            match (&item.head, &item.parts[..]) {
                (Head::Symbol(name), _) if self.notations.find(item).is_none() => {
                    shown.push(literal(name))
                }
                (Head::Library(name), []) if name == "null" => shown.push(sign("()")),
                (Head::Repeat, [rest]) if i + 1 == items.len() && rest.head != Head::Datum => {
                    if i == 0 {
                        return self.term(rest);
                    }
                    shown.extend([sign("."), self.within(Level::Atom, rest)]);
                }
                _ => shown.push(self.within(Level::Atom, item)),
            }
        }
        (words(shown).between("(", ")"), Level::Atom)
    }

    fn binder(&self, term: &Term) -> Formula {
        let pair = |pair: &[Term], sign: &str, bound: Level| {
            Formula::Row(vec![
                self.within(Level::Cons, &pair[0]),
                operator(sign),
                self.within(bound, &pair[1]),
            ])
        };
        let (last, others) =
            (&term.parts[term.parts.len() - 1], &term.parts[..term.parts.len() - 1]);
        if term.head == Head::Case {
            let cases = term.parts[1..].chunks(2).map(|case| pair(case, "→", Level::Relation));
            let subject = self.within(Level::Relation, &term.parts[0]);
            return words([
                keyword("case"),
                subject,
                keyword("of"),
                separated(cases, &operator("|")),
            ]);
        }
        let body = self.operand(last);
        if term.head == Head::Let {
            let lets = others
                .chunks(2)
                .flat_map(|one| [keyword("let"), pair(one, "=", Level::Binder), keyword("in")]);
            return words(lets.chain([body]));
        }
        let params = if let [only] = others {
            self.within(Level::Atom, only)
        } else {
            self.list(others).between("(", ")")
        };
        Formula::Row(vec![sign("λ"), params, sign("."), Formula::ThinSpace, body])
    }

    /// A side of an equation.
    pub(super) fn side(&self, term: &Term) -> Formula {
        let (formula, level) = self.term(term);
        if matches!(level, Level::Relation | Level::Sequence) {
            formula.between("(", ")")
        } else {
            formula
        }
    }

    /// One condition, or several in which one value avoids patterns. A premise has two sides.
    pub(super) fn condition(&self, run: &[Condition]) -> (Formula, Option<Formula>) {
        let Condition { kind, value, pattern } = &run[0];
        let relation =
            |left, sign, right| Formula::Row(vec![self.side(left), operator(sign), right]);
        let formula = match kind {
            Kind::Test | Kind::Effect => self.formula(value),
            Kind::Matches
                if let (Head::Typed(_), true) =
                    (&pattern.head, pattern.parts.iter().all(Term::is_wildcard)) =>
            {
                relation(value, "∈", self.formula(pattern))
            }
            Kind::Matches => relation(value, "=", self.side(pattern)),
            Kind::Where => relation(pattern, "=", self.side(value)),
            Kind::Evaluates => return (self.formula(value), Some(self.side(pattern))),
            Kind::Avoids if run.len() > 1 => {
                let patterns = run.iter().map(|one| self.operand(&one.pattern));
                relation(value, "∉", separated(patterns, &Formula::Comma).between("{", "}"))
            }
            Kind::Avoids if let Head::Typed(_) = pattern.head => {
                relation(value, "∉", self.formula(pattern))
            }
            Kind::Avoids => relation(value, "≠", self.side(pattern)),
        };
        (formula, None)
    }
}
