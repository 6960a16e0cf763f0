//! The Racket around the IDL definitions: where it ends, and what it mentions.

use rustc_hash::FxHashMap;

use super::atom::unescape;
use super::lexer::{Lexer, Token};
use super::reader::unclosed_token;
use super::string::read_string;
use crate::source::{Diagnostic, Span};

pub(crate) struct Envelope {
    /// The IDL definitions: all that lies between the lines of the markers.
    pub region: Span,
    /// Each identifier of the prologue and epilogue, with its first place.
    pub mentions: FxHashMap<String, Span>,
    pub requires: Vec<Require>,
}

/// A path to a file in a `require`.
pub(crate) struct Require {
    pub path: String,
    /// The string literal, or the `(file ...)` form around it.
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
enum Marker {
    Begin,
    End,
}

impl Envelope {
    pub fn find(text: &str) -> Result<Envelope, Diagnostic> {
        let mut envelope =
            Envelope { region: region(text)?, mentions: FxHashMap::default(), requires: vec![] };
        envelope.scan(text, Span::new(0, envelope.region.start()));
        envelope.scan(text, Span::new(envelope.region.end(), text.len()));
        Ok(envelope)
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

    /// Collects identifiers and required paths from tokens alone, so that any Racket will do.
    fn scan(&mut self, text: &str, within: Span) {
        #[derive(Default)]
        struct Form<'a> {
            start: usize,
            head: &'a str,
            items: usize,
            in_require: bool,
            commented: bool,
            waiting_comments: usize,
            file: Option<String>,
        }
        let (mut form, mut outer) = (Form::default(), vec![]);
        for (token, span) in Lexer::new(text, within) {
            match token {
                Token::LineComment | Token::BlockComment | Token::Foreign | Token::Unclosed(_) => {
                    continue;
                }
                Token::DatumComment => form.waiting_comments += 1,
                Token::Close(_) => {
                    let closed = std::mem::replace(&mut form, outer.pop().unwrap_or_default());
                    self.requires.extend(
                        closed.file.map(|path| Require {
                            path,
                            span: Span::new(closed.start, span.end()),
                        }),
                    );
                }
                Token::Open(_) | Token::Word | Token::String => {
                    let skipped = form.waiting_comments > 0;
                    form.waiting_comments -= usize::from(skipped);
                    form.items += usize::from(!skipped);
                    let commented = skipped || form.commented;
                    match token {
                        Token::Open(_) => {
                            let inner = Form {
                                start: span.start(),
                                in_require: form.in_require,
                                commented,
                                ..Form::default()
                            };
                            outer.push(std::mem::replace(&mut form, inner));
                        }
                        _ if commented => {}
                        Token::Word => {
                            let word = &text[span.range()];
                            if form.items == 1 {
                                form.head = word;
                                form.in_require |= word == "require";
                            }
                            self.mentions.entry(unescape(word).into_owned()).or_insert(span);
                        }
                        _ if form.in_require => match (form.head, read_string(text, span)) {
                            ("lib" | "planet", _) | (_, Err(_)) => {}
                            ("file", Ok(path)) => form.file = Some(path.into_owned()),
                            (_, Ok(path)) if path == "." || path == ".." => {}
                            (_, Ok(path)) => {
                                self.requires.push(Require { path: path.into_owned(), span })
                            }
                        },
                        Token::Close(_)
                        | Token::String
                        | Token::LineComment
                        | Token::BlockComment
                        | Token::DatumComment
                        | Token::Foreign
                        | Token::Unclosed(_) => {}
                    }
                }
            }
        }
    }
}

/// Each bracketed form in any Racket, with its items, in the order of their openers.
pub(crate) fn forms(text: &str, within: Span) -> Vec<(Span, Vec<Span>)> {
    let (mut forms, mut open) = (Vec::<(Span, Vec<Span>)>::new(), Vec::<usize>::new());
    for (token, span) in Lexer::new(text, within) {
        let item = match token {
            Token::LineComment | Token::BlockComment => continue,
            Token::Open(_) => {
                open.push(forms.len());
                forms.push((span, vec![]));
                continue;
            }
            Token::Close(_) => open.pop().map_or(span, |closed| {
                forms[closed].0 = forms[closed].0.to(span);
                forms[closed].0
            }),
            Token::Word
            | Token::String
            | Token::DatumComment
            | Token::Foreign
            | Token::Unclosed(_) => span,
        };
        if let Some(&outer) = open.last() {
            forms[outer].1.push(item);
        }
    }
    forms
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
            | Token::Foreign => {}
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
