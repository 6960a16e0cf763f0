//! The language of a module, and where its forms are.

use crate::source::{Diagnostic, Source, Span};
use crate::syntax::{Header, NodeId, Nodes, header};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    Racket,
    Base,
    Scheme,
    SchemeBase,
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
    pub fn named(name: &str) -> Option<Language> {
        let words: Vec<&str> = name.split_whitespace().collect();
        match words[..] {
            ["racket"] => Some(Language::Racket),
            ["racket/base"] => Some(Language::Base),
            ["scheme"] => Some(Language::Scheme),
            ["scheme/base"] => Some(Language::SchemeBase),
            ["plai"] => Some(Language::Plai),
            ["eopl" | "eopl/eopl"] | ["(lib", "\"eopl.ss\"" | "\"eopl.rkt\"", "\"eopl\")"] => {
                Some(Language::Eopl)
            }
            _ => None,
        }
    }

    /// The library that has its names.
    pub fn library(self) -> &'static str {
        match self {
            Language::Racket => "racket",
            Language::Base => "racket/base",
            Language::Scheme => "scheme",
            Language::SchemeBase => "scheme/base",
            Language::Plai => "plai",
            Language::Eopl => "eopl",
        }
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
