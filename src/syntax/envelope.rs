//! The Racket around the IDL definitions: where it ends, and what it mentions.

use super::module::{Header, header};
use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Token};
use super::reader::unclosed_token;
use super::tree::Tree;
use crate::source::{Diagnostic, Span};

#[derive(Default)]
pub(crate) struct Envelope {
    /// The IDL definitions: all that lies between the lines of the markers.
    pub region: Span,
    /// Each identifier of the prologue and epilogue, with its first place.
    pub mentions: FxHashMap<String, Span>,
    /// What they define at the level of the module, where the IDL definitions see it.
    pub definitions: Vec<(String, Span)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Marker {
    Begin,
    End,
}

impl Envelope {
    pub fn find(text: &str) -> Result<Envelope, Diagnostic> {
        let mut envelope = Envelope { region: region(text)?, ..Envelope::default() };
        for tree in envelope.trees(text) {
            for form in tree.all() {
                for name in form.mentions() {
                    envelope.mentions.entry(name.into_owned()).or_insert(form.span());
                }
            }
            envelope.definitions.extend(definitions(&tree));
        }
        Ok(envelope)
    }

    /// The prologue and the epilogue.
    pub fn trees<'a>(&self, text: &'a str) -> [Tree<'a>; 2] {
        [Span::new(0, self.region.start()), Span::new(self.region.end(), text.len())]
            .map(|part| Tree::new(text, part))
    }

    /// Each `T` that the surrounding Racket may mean as a record, by `T` or a name that a record defines.
    pub fn record_mentions(&self) -> FxHashMap<&str, Span> {
        let mut mentions: Vec<_> = self.mentions.iter().collect();
        mentions.sort_by_key(|mention| std::cmp::Reverse(mention.1));
        mentions
            .into_iter()
            .flat_map(|(name, &span)| {
                record_stems(name).chain([name.as_str()]).map(move |stem| (stem, span))
            })
            .collect()
    }
}

/// The names that the usual defining forms of Racket and IDL bind at the top level.
fn definitions(tree: &Tree) -> Vec<(String, Span)> {
    let (mut pending, mut binders) = (tree.top_level(), vec![]);
    while let Some(form) = pending.pop() {
        let Some((head, rest)) = form.call() else { continue };
        let Some(&(mut first)) = rest.first() else { continue };
        match head {
            "begin" => pending.extend(rest),
            "define-values" | "define-syntaxes" => binders.extend(first.items()),
            "define"
            | "define/contract"
            | "define/match"
            | "define-inline"
            | "define-syntax"
            | "define-syntax-rule"
            | "define-simple-macro"
            | "define-syntax-parse-rule"
            | "define-syntax-parser"
            | "define-match-expander"
            | "define-runtime-path"
            | "define-check"
            | "define-simple-check"
            | "define-binary-check"
            | "struct"
            | "def" => {
                // A curried function has its name in the innermost list.
                while let Some(&inner) = first.items().first() {
                    first = inner;
                }
                binders.push(first);
            }
            _ => {}
        }
    }
    binders
        .into_iter()
        .filter_map(|binder| Some((binder.word()?.into_owned(), binder.span())))
        .collect()
}

/// Each `T` for which a record would define `name`, as `T?`, `T-field` or `struct:T`.
pub(crate) fn record_stems(name: &str) -> impl Iterator<Item = &str> {
    let tagged = if name.starts_with(|c: char| c.is_ascii_uppercase()) { name } else { "" };
    tagged.match_indices(['-', '?']).map(|(at, _)| &name[..at]).chain(name.strip_prefix("struct:"))
}

/// The marker that a line comment starts with, and whether other words follow.
fn marker(comment: &str) -> Option<(Marker, bool)> {
    let mut words = comment.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let marker = match words.next()? {
        word if word.eq_ignore_ascii_case("begin") => Marker::Begin,
        word if word.eq_ignore_ascii_case("end") => Marker::End,
        _ => return None,
    };
    words.next()?.eq_ignore_ascii_case("interpreter").then(|| (marker, words.next().is_some()))
}

/// The header of a module of ordinary Racket: one with no sign of IDL.
pub(crate) fn ordinary_racket(text: &str) -> Option<Header> {
    let header = header(text)?;
    if !text.contains("(def ")
        && !text.contains("def-")
        && !text.to_ascii_lowercase().contains("interpreter")
    {
        return Some(header);
    }
    let (mut depth, mut starts_form, mut markers, mut has_def) = (0, false, [false; 2], false);
    for (token, span) in Lexer::new(text, Span::new(0, text.len())) {
        let word = &text[span.range()];
        if token == Token::LineComment
            && let Some((marker, false)) = marker(word)
        {
            markers[marker as usize] = true;
        }
        has_def |= starts_form && matches!(word, "def" | "def-data" | "def-struct" | "def-codata");
        starts_form = depth == 0 && matches!(token, Token::Open(_));
        depth += i32::from(matches!(token, Token::Open(_)))
            - i32::from(matches!(token, Token::Close(_)));
    }
    let is_idl =
        has_def || markers == [true; 2] || markers != [false; 2] && text.contains("idl.rkt");
    (!is_idl).then_some(header)
}

/// What lies between the markers; the whole text if it has neither markers nor `#lang`.
fn region(text: &str) -> Result<Span, Diagnostic> {
    let whole = Span::new(0, text.len());
    let (mut markers, mut unclosed, mut racket, mut definition) = (vec![], None, None, None);
    let mut opener = Span::default();
    for (token, span) in Lexer::new(text, whole) {
        match token {
            Token::LineComment => markers
                .extend(marker(&text[span.range()]).map(|(marker, wordy)| (marker, wordy, span))),
            Token::Unclosed(closer) => unclosed = Some(unclosed_token(span, closer)),
            Token::Open(_) => opener = span,
            Token::Word if markers.is_empty() => match &text[span.range()] {
                "#lang" => racket = racket.or(Some(span)),
                "def" | "def-data" | "def-struct" | "def-codata" => {
                    definition = definition.or(Some(opener))
                }
                _ => {}
            },
            Token::Close(_)
            | Token::Word
            | Token::String
            | Token::BlockComment
            | Token::DatumComment
            | Token::Prefix
            | Token::Foreign
            | Token::AtForm => {}
        }
    }
    // A comment that merely starts like a marker counts only for want of a real one.
    let find = |wanted: Marker| {
        let all = || markers.iter().filter(move |found| found.0 == wanted);
        let wordy = all().all(|found| found.1);
        let mut spans = all().filter(|found| found.1 == wordy).map(|found| found.2);
        match (spans.next(), spans.next()) {
            (Some(first), Some(second)) => Err(Diagnostic::error("this marker stands twice")
                .at(second, "")
                .at(first, "first here")
                .with_help("keep one pair of markers around all the definitions")),
            (first, _) => Ok(first),
        }
    };
    let no_begin = |span: Span, label: &str| {
        Diagnostic::error("the marker `; begin interpreter` is missing")
            .at(span, label)
            .with_help("put `; begin interpreter` on a line before the IDL definitions, and `; end interpreter` after them")
    };
    match (find(Marker::Begin)?, find(Marker::End)?) {
        (Some(begin), Some(end)) if begin < end => {
            let before_end = text[..end.start()].trim_end_matches([' ', '\t']);
            Ok(Span::new(begin.end() + 1, before_end.len()))
        }
        (Some(begin), Some(end)) => Err(Diagnostic::error("the markers are in the wrong order")
            .at(end, "the end")
            .at(begin, "comes before the beginning")
            .with_help("swap the two lines")),
        (Some(begin), None) => Err(unclosed.unwrap_or_else(|| {
            Diagnostic::error("the marker `; end interpreter` is missing")
                .at(begin, "the definitions begin here")
                .with_help("put `; end interpreter` on a line after the last IDL definition")
        })),
        (None, Some(end)) => Err(no_begin(end, "this ends what never began")),
        (None, None) => match racket {
            Some(lang) => Err(unclosed.unwrap_or_else(|| match definition {
                Some(first) => no_begin(first, "the definitions seem to begin here"),
                None => no_begin(lang, "this is a Racket module"),
            })),
            None => Ok(whole),
        },
    }
}
