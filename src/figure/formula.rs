//! Mathematics as a tree of names and signs. It is written as text here, and as LaTeX in `back`.

use std::fmt::{self, Display, Formatter};
use std::rc::Rc;

use crate::support::deep;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Style {
    Variable,
    Function,
    Tag,
    Type,
    Keyword,
    Number,
    /// Strings, symbols and code.
    Literal,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Name(Style, String),
    /// Brackets, and other signs with no space around them.
    Sign(String),
    /// A sign with space on both sides.
    Operator(String),
    Space,
    ThinSpace,
    Comma,
    /// A good place to break a line: between the parts of a configuration.
    Break,
    Row(Vec<Formula>),
    /// A mode and its parts.
    Configuration(Box<[Formula; 2]>),
    /// A `shape` in which each `Field` stands for one of the `fields`. That of a `record` is
    /// the same wherever the record stands.
    Filled {
        record: Option<String>,
        shape: Rc<Formula>,
        fields: Vec<Formula>,
    },
    Field(usize),
    /// A node of a trace, which its page draws.
    Node(usize),
}

pub(super) fn sign(text: &str) -> Formula {
    Formula::Sign(text.into())
}

pub(super) fn operator(text: &str) -> Formula {
    Formula::Operator(text.into())
}

pub(super) fn separated(items: impl IntoIterator<Item = Formula>, gap: &Formula) -> Formula {
    let mut row = vec![];
    for item in items {
        row.extend((!row.is_empty()).then(|| gap.clone()));
        row.push(item);
    }
    Formula::Row(row)
}

impl Formula {
    pub(super) fn between(self, open: &str, close: &str) -> Formula {
        Formula::Row(vec![sign(open), self, sign(close)])
    }

    /// Its text, cut at each node of a trace.
    pub fn pieces(&self) -> Pieces {
        let mut pieces = Pieces::default();
        self.write(&[], &mut pieces);
        pieces
    }

    fn write(&self, fields: &[Formula], out: &mut Pieces) {
        match self {
            Formula::Name(Style::Tag, name) if is_whole_word(name) => out.rest += name,
            Formula::Name(Style::Variable | Style::Tag | Style::Type, name) => {
                out.rest += &with_subscript(name)
            }
            Formula::Name(_, text) | Formula::Sign(text) => out.rest += text,
            Formula::Operator(text) => out.rest += &format!(" {text} "),
            Formula::Space | Formula::ThinSpace => out.rest += " ",
            Formula::Comma => out.rest += ", ",
            Formula::Break => {}
            Formula::Row(items) => {
                for item in items {
                    deep(|| item.write(fields, out));
                }
            }
            Formula::Configuration(parts) => {
                parts[0].write(fields, out);
                out.rest += "⟨";
                parts[1].write(fields, out);
                out.rest += "⟩";
            }
            Formula::Filled { shape, fields, .. } => deep(|| shape.write(fields, out)),
            Formula::Field(i) => fields[*i].write(&[], out),
            Formula::Node(id) => out.nodes.push((std::mem::take(&mut out.rest), *id)),
        }
    }
}

/// Each node with the text before it, and the text after the last.
#[derive(Default)]
pub(crate) struct Pieces {
    pub nodes: Vec<(String, usize)>,
    pub rest: String,
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.pieces().rest)
    }
}

/// The zero of `if0` is no index.
pub(crate) fn is_whole_word(name: &str) -> bool {
    name.strip_suffix('0')
        .is_some_and(|stem| stem.len() > 1 && stem.chars().all(|c| c.is_ascii_alphabetic()))
}

/// `t0′` as `t₀′`.
fn with_subscript(name: &str) -> String {
    let unmarked = name.trim_end_matches(['′', '*']);
    let stem = unmarked.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem.is_empty() {
        return name.into();
    }
    let lowered = |digit: char| char::from_u32('₀' as u32 + digit.to_digit(10)?);
    let index: String = unmarked[stem.len()..].chars().filter_map(lowered).collect();
    format!(
        "{}{index}{}",
        stem.strip_suffix('_')
            .filter(|bare| bare.ends_with(char::is_numeric) && !index.is_empty())
            .unwrap_or(stem),
        &name[unmarked.len()..]
    )
}
