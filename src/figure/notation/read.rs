//! Reads `;; notation: LEFT = RIGHT` from the comments of a source. A comment is no reason to
//! refuse a file, so one that is wrong gets a warning and is left out.

use super::template::Template;
use super::{Declared, Left, Notation};
use crate::figure::lower::{Lower, as_syntax};
use crate::figure::term::{Head, Term};
use crate::source::{Diagnostic, Source, Span};
use crate::support::{deep, list};
use crate::surface::{Expr, Variable};
use crate::syntax::{ABBREVIATIONS, NodeId, Nodes, Shape, line_comments, write_symbol};

const EXAMPLE: &str = "write it as in `;; notation: {Lam x t} = λx. t` or `;; notation: env = ρ`";
/// Notation is tried on every term, and a figure has no use for a longer line.
const LONGEST: usize = 500;

/// The place of what follows `notation:`, in each comment that starts so.
pub(in crate::figure) fn comments(source: &Source) -> impl Iterator<Item = Span> {
    let text = if source.text().contains("otation") { source.text() } else { "" };
    line_comments(text).filter_map(|comment| {
        let text = source.slice(comment).trim_start_matches(';').trim_start();
        let after = text.strip_prefix(['n', 'N'])?.strip_prefix("otation")?.trim_start();
        let rest = match after.strip_prefix(':') {
            // A sentence may start with a capital, and has no `=`.
            Some(rest) if text.starts_with('n') || rest.contains('=') => rest.trim_start(),
            // With the colon forgotten, the whole comment is what is wrong.
            None if after.starts_with(['(', '{', '`']) && after.contains('=') => "",
            Some(_) | None => return None,
        };
        let start = comment.end() - if rest.is_empty() { text.len() } else { rest.len() };
        Some(Span::new(start, start + source.text()[start..comment.end()].trim_end().len()))
    })
}

pub(in crate::figure) fn declarations(
    source: &Source,
    lower: Lower,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Declared> {
    let mut found = vec![];
    for span in comments(source) {
        match equation(source.slice(span), lower) {
            Ok((left, text)) => found.push(Declared { left, text: text.into(), span }),
            Err(fault) => warnings.push(fault.at(span, "")),
        }
    }
    found
}

pub(super) fn equation<'t>(text: &'t str, lower: Lower) -> Result<(Left, &'t str), Diagnostic> {
    let fault = |message: &str, help: &str| Diagnostic::warning(message).with_help(help);
    if text.chars().count() > LONGEST {
        return Err(fault(
            "this notation is too long",
            &format!("keep it within {LONGEST} characters"),
        ));
    }
    // Both sides may have a `=` of their own, so the left is the shortest that is one datum.
    let mut splits: Vec<usize> = text.match_indices('=').map(|found| found.0).collect();
    splits.sort_by_key(|&at| !text[..at].ends_with(char::is_whitespace));
    for at in splits {
        let mut nodes = Nodes::default();
        let Ok(&[node]) = nodes.read(&Source::decoded("", text[..at].into()), 0).as_deref() else {
            continue;
        };
        let right = text[at + 1..].trim();
        if right.is_empty() {
            return Err(fault("this notation has nothing after its `=`", EXAMPLE));
        } else if nodes.identifier(node).is_some() {
            return Ok((Left::Name(nodes.word(node).into()), right));
        }
        let mut pattern = lower.expr(&pattern(&nodes, node));
        if matches!(nodes.head(node), "list" | "quasiquote") {
            as_syntax(&mut pattern);
        }
        check(&pattern, right)?;
        return Ok((Left::Pattern(pattern), right));
    }
    Err(fault("a notation needs one name or pattern, a `=`, and a text", EXAMPLE))
}

/// Every field must have a name of its own, and show.
fn check(pattern: &Term, text: &str) -> Result<(), Diagnostic> {
    let names = Notation::fields(pattern);
    let dropped = |what: String| {
        Diagnostic::warning(format!("this notation drops {what}"))
            .with_note("different terms would look the same, so it is not used")
    };
    if pattern.any(&Term::is_wildcard) {
        return Err(
            dropped("a field".into()).with_help("give `_` a name, and show that on the right")
        );
    } else if let Some(name) =
        (0..names.len()).find_map(|i| names[..i].iter().find(|&&other| other == names[i]))
    {
        return Err(Diagnostic::warning(format!("this notation has two fields called `{name}`"))
            .with_help("give each a name of its own"));
    } else if matches!(pattern.head, Head::Code(_) | Head::Variable(_)) {
        return Err(
            Diagnostic::warning("this is no pattern that a notation can have").with_help(EXAMPLE)
        );
    }
    let uses = Template::new(text, &names).uses;
    let unused: Vec<&str> =
        names.iter().zip(uses).filter(|field| field.1 == 0).map(|field| *field.0).collect();
    if unused.is_empty() {
        return Ok(());
    }
    let help = "show each field on the right, apart from other letters; a frame may leave out the rest of its stack on both sides";
    Err(dropped(list(unused)).with_help(help))
}

/// As a rule would have it.
fn pattern(nodes: &Nodes, node: NodeId) -> Expr {
    let items = nodes.items(node);
    let operands = || items[1..].iter().map(|&item| deep(|| pattern(nodes, item))).collect();
    match (nodes[node].shape, nodes.head(node)) {
        (Shape::Symbol(_), _) => match nodes.word(node) {
            "_" => Expr::Wildcard,
            "..." => Expr::Verbatim("...".into()),
            name => Expr::Variable(Variable { name: name.into(), primes: 0 }),
        },
        (Shape::List(_), "quote" | "quasiquote")
        | (Shape::Literal | Shape::Keyword(_) | Shape::Prefixed(_), _) => datum(nodes, node),
        (Shape::List(_), "") => Expr::List(b'[', vec![]),
        (Shape::List(list), head) if list.bracket == b'{' => Expr::Struct(head.into(), operands()),
        (Shape::List(_), "list") => {
            Expr::List(b'(', [vec![Expr::Verbatim("list".into())], operands()].concat())
        }
        (Shape::List(_), head) => Expr::Call(Box::new(Expr::Function(head.into())), operands()),
    }
}

fn datum(nodes: &Nodes, node: NodeId) -> Expr {
    let mark = ABBREVIATIONS.iter().find(|row| row.1 == nodes.head(node)).map(|row| row.0);
    match (nodes.list(node), mark, nodes.items(node), nodes.text(node)) {
        (_, Some(mark @ ("," | ",@")), &[_, inner], _) => {
            Expr::Prefixed(mark.into(), Box::new(pattern(nodes, inner)))
        }
        (Some(list), Some(mark), &[_, inner], _) if list.bracket == b'\'' => {
            Expr::Prefixed(mark.into(), Box::new(datum(nodes, inner)))
        }
        (Some(list), _, items, _) => {
            let mut items: Vec<Expr> =
                items.iter().map(|&item| deep(|| datum(nodes, item))).collect();
            if list.is_dotted {
                items.insert(items.len() - 1, Expr::Verbatim(".".into()));
            }
            Expr::List(b'(', items)
        }
        (None, .., text @ ("#t" | "#f")) => Expr::Boolean(text == "#t"),
        (None, .., text) if text.parse::<i64>().is_ok() => Expr::Integer(text.into()),
        (None, ..) if nodes.identifier(node).is_some() => {
            Expr::Verbatim(write_symbol(nodes.word(node)).into())
        }
        (None, .., text) => {
            nodes.string(node).map_or_else(|| Expr::Verbatim(text.into()), Expr::String)
        }
    }
}
