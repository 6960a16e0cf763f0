//! The language of a module, and where its forms are.

use super::library::{has, home, row};
use crate::source::{Diagnostic, Source, Span};
use crate::syntax::{Header, NodeId, Nodes, header};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    Racket,
    Base,
    /// `scheme` and `scheme/base`, which have no `struct`.
    Scheme,
    Plai,
    Eopl,
}

pub(super) struct Contents {
    /// `None` for one that is not supported.
    pub language: Option<Language>,
    /// Where it is named.
    pub heading: Span,
    pub forms: Vec<NodeId>,
}

impl Language {
    fn named(name: &str) -> Option<Language> {
        let words: Vec<&str> = name.split_whitespace().collect();
        match words[..] {
            ["racket"] => Some(Language::Racket),
            ["racket/base"] => Some(Language::Base),
            ["scheme" | "scheme/base"] => Some(Language::Scheme),
            ["plai"] => Some(Language::Plai),
            ["eopl" | "eopl/eopl"] | ["(lib", "\"eopl.ss\"" | "\"eopl.rkt\"", "\"eopl\")"] => {
                Some(Language::Eopl)
            }
            _ => None,
        }
    }

    /// The library that `name` must be required from, if this language lacks it.
    pub fn lacks(self, name: &str) -> Option<&'static str> {
        let in_eopl = |kind| row("eopl", kind).is_some_and(|row| has(row, name));
        let home = home(name);
        let is_there = match self {
            Language::Eopl => in_eopl("forms") || in_eopl("functions"),
            _ if matches!(home, "racket/unsafe/undefined" | "eopl") => false,
            Language::Plai => true,
            Language::Racket => home != "plai/datatype",
            Language::Base => home == "racket/base",
            Language::Scheme => home == "racket/base" && name != "struct",
        };
        (!is_there).then_some(home)
    }
}

/// Reads a file that starts with `#lang`, or is one `module` form.
pub(super) fn read(nodes: &mut Nodes, source: &Source) -> Result<Contents, Diagnostic> {
    let named = |span: Span| Language::named(source.slice(span));
    match header(source.text()) {
        Some(Header::Line(span)) => {
            let forms = nodes.read(source, span.end());
            // Another language may have another syntax.
            let forms = if named(span).is_some() { forms? } else { forms.unwrap_or_default() };
            Ok(Contents { language: named(span), heading: span, forms })
        }
        Some(Header::Form(span)) => match nodes.read(source, 0)?[..] {
            [module] if let [_, _, language, forms @ ..] = nodes.items(module) => Ok(Contents {
                language: named(nodes[*language].span),
                heading: nodes[*language].span,
                forms: forms.to_vec(),
            }),
            _ => Err(Diagnostic::error("this file is not one whole module")
                .at(span, "")
                .with_help("write `(module name language form ...)`, and nothing after it")),
        },
        None => {
            Ok(Contents { language: None, heading: Span::default(), forms: nodes.read(source, 0)? })
        }
    }
}

pub(super) fn unsupported(source: &Source, span: Span) -> Diagnostic {
    let name = source.slice(span);
    let (message, help) = if name == "#reader" {
        (
            "this file is in one of DrRacket's teaching languages, or holds images".to_string(),
            "copy its code into a file that starts with `#lang racket`",
        )
    } else if name.contains("typed") || name == "plait" {
        (
            format!("`{name}` is a typed language, and a derived machine has no types"),
            "remove the type annotations, and start the file with `#lang plai` or `#lang racket`",
        )
    } else {
        (
            format!("`semt` does not read the language `{name}`"),
            "start the file with `#lang racket`, and require what it then lacks",
        )
    };
    Diagnostic::error(message)
        .at(span, "")
        .with_note("the languages are `racket`, `racket/base`, `plai` and `eopl`")
        .with_help(help)
}
