//! Tokens to trees. Iterative, so nesting costs no stack.

use std::borrow::Cow;

use bumpalo::Bump;

use super::atom::{Atom, read_word};
use super::lexer::{Lexer, Token};
use super::number::Numeral;
use super::string::read_string;
use crate::source::{Diagnostic, Faults, Span};

/// How deep the brackets of a file may be nested.
pub(crate) const MAX_DEPTH: usize = 2000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Datum<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Kind<'a> {
    Symbol(&'a str),
    /// With its `#:`.
    Keyword(&'a str),
    Integer(Numeral<'a>),
    String(&'a str),
    Boolean(bool),
    List(&'a [Datum<'a>]),
}

impl<'a> Datum<'a> {
    pub fn symbol(&self) -> Option<&str> {
        if let Kind::Symbol(name) = self.kind { Some(name) } else { None }
    }

    pub fn list(&self) -> Option<&[Datum<'a>]> {
        if let Kind::List(items) = self.kind { Some(items) } else { None }
    }

    /// The identifier that a list starts with, and the rest of the list.
    pub fn form(&self) -> Option<(&str, &[Datum<'a>])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.symbol()?, rest))
    }
}

pub(crate) struct Reading<'a> {
    pub data: Vec<Datum<'a>>,
    /// Comments of all three kinds, in order.
    pub comments: Vec<Span>,
}

/// A list that is still being read.
struct Open {
    bracket: u8,
    span: Span,
    /// How many finished data, and how many waiting `#;`, lie outside it.
    data: usize,
    skips: usize,
}

struct Reader<'a> {
    arena: &'a Bump,
    data: Vec<Datum<'a>>,
    open: Vec<Open>,
    skips: Vec<Span>,
    comments: Vec<Span>,
    faults: Faults,
}

/// Reads the part of `text` at `within`, with brackets at most `max_depth` deep.
pub(crate) fn read<'a>(
    text: &'a str,
    within: Span,
    max_depth: usize,
    arena: &'a Bump,
) -> Result<Reading<'a>, Faults> {
    let mut reader = Reader {
        arena,
        data: vec![],
        open: vec![],
        skips: vec![],
        comments: vec![],
        faults: vec![],
    };
    if let Err(fatal) = reader.run(text, within, max_depth) {
        reader.faults.push(fatal);
    }
    let Reader { data, comments, faults, .. } = reader;
    if faults.is_empty() { Ok(Reading { data, comments }) } else { Err(faults) }
}

pub(crate) fn closer(opener: u8) -> char {
    match opener {
        b'(' => ')',
        b'[' => ']',
        _ => '}',
    }
}

impl<'a> Reader<'a> {
    /// An `Err` is a fault after which reading cannot go on.
    fn run(&mut self, text: &'a str, within: Span, max_depth: usize) -> Result<(), Diagnostic> {
        const MOST_FAULTS: usize = 100;
        for (token, span) in Lexer::new(text, within) {
            match token {
                Token::Open(_) if self.open.len() == max_depth => {
                    return Err(Diagnostic::error(format!(
                        "brackets are nested deeper than the limit of {max_depth}"
                    ))
                    .at(span, "")
                    .with_help(
                        "name inner parts with `let`, or move them to a function of their own",
                    ));
                }
                Token::Open(bracket) => self.open.push(Open {
                    bracket,
                    span,
                    data: self.data.len(),
                    skips: self.skips.len(),
                }),
                Token::Close(bracket) => self.close(bracket, span)?,
                Token::Word => self.word(&text[span.range()], span),
                Token::String => self
                    .atom(read_string(text, span).map(|text| Kind::String(self.keep(text))), span),
                Token::LineComment | Token::BlockComment => self.comments.push(span),
                Token::DatumComment => self.skips.push(span),
                // In a `#;` comment, it belongs to the datum after it.
                Token::Prefix if !self.skips.is_empty() => {}
                Token::Prefix if text[span.range()].starts_with('#') => {
                    self.word(&text[span.range()], span)
                }
                Token::AtForm => {
                    let fault = Diagnostic::error("IDL has no `@` forms").at(span, "")
                        .with_help("write a call as (f a ...), and put a name that starts with `@` between bars");
                    self.atom(Err(fault), span);
                }
                Token::Prefix | Token::Foreign => {
                    let fault = Diagnostic::error("IDL has no quotation, characters or here strings")
                        .at(span, "")
                        .with_help("use a string such as \"x\" or a record such as {Nil}; for a primed name write `x*`");
                    self.atom(Err(fault), span);
                }
                Token::Unclosed(closer) => return Err(unclosed_token(span, closer)),
            }
            if self.faults.len() == MOST_FAULTS {
                return Ok(());
            }
        }
        match self.open.last() {
            Some(innermost) => Err(self.unclosed_list(innermost, text)),
            None => self.no_waiting_skip(0),
        }
    }

    fn unclosed_list(&self, list: &Open, text: &str) -> Diagnostic {
        let fault = Diagnostic::error(format!("this `{}` is never closed", list.bracket as char))
            .at(list.span, "opened here")
            .with_help(format!("add the missing `{}`", closer(list.bracket)));
        // A form at the left margin has probably been swallowed.
        let is_top_level =
            |datum: &&Datum| datum.list().is_some() && text[..datum.span.start()].ends_with('\n');
        match self.data[list.data..].iter().find(is_top_level) {
            Some(next) => fault.at(next.span, "it should probably be closed before this"),
            None => fault,
        }
    }

    fn keep(&self, text: Cow<'a, str>) -> &'a str {
        match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.arena.alloc_str(&text),
        }
    }

    fn word(&mut self, word: &'a str, span: Span) {
        let kind = read_word(word, span).map(|atom| match atom {
            Atom::Symbol(name) => Kind::Symbol(self.keep(name)),
            Atom::Keyword => Kind::Keyword(word),
            Atom::Integer(numeral) => Kind::Integer(numeral),
            Atom::Boolean(value) => Kind::Boolean(value),
        });
        self.atom(kind, span);
    }

    /// A faulty atom gets a stand-in, so that later faults are found too.
    fn atom(&mut self, read: Result<Kind<'a>, Diagnostic>, span: Span) {
        let kind = read.unwrap_or_else(|fault| {
            // Inside a `#;` comment any Racket will do.
            if self.skips.is_empty() {
                self.faults.push(fault);
            }
            Kind::Boolean(false)
        });
        self.finish(Datum { kind, span });
    }

    fn close(&mut self, bracket: u8, span: Span) -> Result<(), Diagnostic> {
        let found = bracket as char;
        let Some(open) = self.open.pop() else {
            let fault = Diagnostic::error(format!("this `{found}` closes nothing")).at(span, "");
            return Err(match self
                .data
                .iter()
                .rfind(|datum| datum.form().is_some_and(|form| form.0.starts_with("def")))
            {
                Some(last) => fault.at(last.span, "this definition is closed already"),
                None => fault,
            }
            .with_help(format!(
                "remove the `{found}`, or the one that closes its opener too early"
            )));
        };
        let wanted = closer(open.bracket);
        if found != wanted {
            return Err(Diagnostic::error(format!(
                "this `{}` is closed by `{found}`",
                open.bracket as char
            ))
            .at(open.span, "opened here")
            .at(span, format!("expected `{wanted}`"))
            .with_help(format!(
                "close it with `{wanted}`, or add the bracket that is missing between the two"
            )));
        }
        self.no_waiting_skip(open.skips)?;
        let items = self.arena.alloc_slice_copy(&self.data[open.data..]);
        self.data.truncate(open.data);
        self.finish(Datum { kind: Kind::List(items), span: open.span.to(span) });
        Ok(())
    }

    /// Adds a datum to its list, or makes it a comment if a `#;` waits for it.
    fn finish(&mut self, datum: Datum<'a>) {
        let outside = self.open.last().map_or(0, |open| open.skips);
        if self.skips.len() > outside
            && let Some(skip) = self.skips.pop()
        {
            self.comments.truncate(self.comments.partition_point(|comment| *comment < skip));
            self.comments.push(skip.to(datum.span));
        } else {
            self.data.push(datum);
        }
    }

    fn no_waiting_skip(&self, outside: usize) -> Result<(), Diagnostic> {
        self.skips.get(outside).map_or(Ok(()), |&skip| {
            Err(Diagnostic::error("nothing follows this `#;`")
                .at(skip, "")
                .with_help("put it before the form to comment out, or remove it"))
        })
    }
}

pub(super) fn unclosed_token(span: Span, closer: &str) -> Diagnostic {
    let what = match closer {
        "\"" => "string",
        "|#" => "block comment",
        _ => "identifier with a `|`",
    };
    Diagnostic::error(format!("this {what} is never closed"))
        .at(span, "")
        .with_help(format!("add the missing `{closer}`, here or in an earlier {what}"))
}
