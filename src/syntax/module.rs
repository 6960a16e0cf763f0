//! Reads the whole of a Racket module into `Nodes`, with each comment beside the datum that
//! it is about.

use std::mem::take;

use super::atom::unescape;
use super::lexer::{Lexer, Token};
use super::nodes::{FileId, Identifier, Node, NodeId, Nodes, Shape};
use super::number::is_number;
use super::reader::{MAX_DEPTH, closer, unclosed_token};
use super::string::read_string;
use crate::source::{Diagnostic, LineEnd, Source, Span};

/// The marks that abbreviate a list, with its first word.
pub(crate) const ABBREVIATIONS: [(&str, &str); 8] = [
    ("'", "quote"),
    ("`", "quasiquote"),
    (",", "unquote"),
    (",@", "unquote-splicing"),
    ("#'", "syntax"),
    ("#`", "quasisyntax"),
    ("#,", "unsyntax"),
    ("#,@", "unsyntax-splicing"),
];

/// How a file says that it is a module, with the place of its language.
#[derive(Clone, Copy)]
pub(crate) enum Header {
    /// The rest of the `#lang` line, or a `#reader`.
    Line(Span),
    /// The first form is `(module ...)`.
    Form(Span),
}

/// `None` for a file that is no module.
pub(crate) fn header(text: &str) -> Option<Header> {
    let mut tokens = Lexer::new(text, Span::new(0, text.len()))
        .filter(|token| !matches!(token.0, Token::LineComment | Token::BlockComment));
    let ((first, start), (_, second)) = (tokens.next()?, tokens.next()?);
    match (first, &text[start.range()], &text[second.range()]) {
        (Token::Word, "#lang", "at-exp" | "s-exp" | "planet" | "reader") => {
            Some(Header::Line(tokens.next().map_or(second, |third| second.to(third.1))))
        }
        (Token::Word, "#lang", _) => Some(Header::Line(second)),
        // `#!racket` is short for `#lang racket`.
        (Token::Word, word, _) if word.starts_with("#!") => {
            Some(Header::Line(Span::new(start.start() + 2, start.end())))
        }
        (Token::Word, "#reader", _) => Some(Header::Line(start)),
        (Token::Open(_), _, "module") => Some(Header::Form(second)),
        _ => None,
    }
}

/// A form whose end is still to come.
enum Open {
    /// Its items start at `first` on the stack, and each of `dots` stands before that item.
    List {
        bracket: u8,
        span: Span,
        first: usize,
        dots: Vec<usize>,
    },
    Prefix(Span),
    Skip(Span),
}

struct Reader<'a> {
    nodes: &'a mut Nodes,
    text: &'a str,
    file: FileId,
    open: Vec<Open>,
    items: Vec<NodeId>,
    /// The comments that wait for the next datum, for each open list.
    waiting: Vec<Vec<Span>>,
}

impl Nodes {
    /// Gives the forms of a file, from the byte at `start` on.
    pub fn read(&mut self, source: &Source, start: usize) -> Result<Vec<NodeId>, Diagnostic> {
        let (file, text) = (self.files.push(source.clone()), source.text());
        let mut reader =
            Reader { nodes: self, text, file, open: vec![], items: vec![], waiting: vec![vec![]] };
        for (token, span) in Lexer::new(text, Span::new(start, text.len())) {
            check_line_ends(source, token, span)?;
            reader.token(token, span)?;
        }
        match reader.open.first() {
            Some(open) => Err(unfinished(open)),
            None => Ok(reader.items),
        }
    }

    /// The value of a string literal.
    pub fn string(&self, id: NodeId) -> Option<String> {
        let Node { file, span, shape: Shape::Literal, .. } = self[id] else { return None };
        let value =
            self.text(id).starts_with('"').then(|| read_string(self.files[file].text(), span));
        Some(value?.ok()?.into())
    }

    /// Whether two literals are `equal?`. `None` if only Racket's reader could tell.
    pub fn are_same_literals(&self, one: NodeId, other: NodeId) -> Option<bool> {
        if self.text(one) == self.text(other) {
            return Some(true);
        }
        let value = |id: NodeId| match self.text(id) {
            "#t" | "#T" | "#true" => Some("#t".to_string()),
            "#f" | "#F" | "#false" => Some("#f".to_string()),
            text if let Ok(integer) = text.parse::<i128>() => Some(integer.to_string()),
            text if text.starts_with("#\\") && text.chars().count() == 3 => Some(text.to_string()),
            _ => self.string(id).map(|string| format!("\"{string}")),
        };
        Some(value(one)? == value(other)?)
    }
}

/// Refuses a line end that means something else to Racket than the `\n` that stands for it.
fn check_line_ends(source: &Source, token: Token, span: Span) -> Result<(), Diagnostic> {
    let is_text = matches!(token, Token::Word | Token::String | Token::Foreign | Token::AtForm);
    let message = if is_text && source.odd_line_end(span.range()).is_some() {
        "this literal holds a lone CR, or another line end than most lines of the file have"
    } else if matches!(token, Token::LineComment)
        && source.odd_line_end(span.end()..span.end() + 1) == Some(LineEnd::Cr)
    {
        "a lone CR follows this comment, which for Racket goes on into the next line"
    } else {
        return Ok(());
    };
    let help = "end every line with LF, or every line with CR LF; write a CR in a string as `\\r`";
    Err(Diagnostic::error(message).at(span, "").with_help(help))
}

fn unfinished(open: &Open) -> Diagnostic {
    match *open {
        Open::List { bracket, span, .. } => {
            Diagnostic::error(format!("this `{}` is never closed", bracket as char))
                .at(span, "opened here")
                .with_help(format!("add the missing `{}`", closer(bracket)))
        }
        Open::Prefix(span) | Open::Skip(span) => Diagnostic::error("nothing follows this mark")
            .at(span, "")
            .with_help("put a datum after it, or remove it"),
    }
}

impl Reader<'_> {
    fn token(&mut self, token: Token, span: Span) -> Result<(), Diagnostic> {
        if self.open.len() > MAX_DEPTH {
            let message = format!("brackets are nested deeper than the limit of {MAX_DEPTH}");
            let help = "move some of the inner forms to definitions of their own";
            return Err(Diagnostic::error(message).at(span, "").with_help(help));
        }
        match token {
            Token::Open(bracket) => {
                self.open.push(Open::List { bracket, span, first: self.items.len(), dots: vec![] });
                self.waiting.push(vec![]);
            }
            Token::Close(bracket) => self.close(bracket, span)?,
            Token::Word => self.word(span),
            Token::String | Token::Foreign | Token::AtForm => self.datum(Shape::Literal, span),
            Token::LineComment | Token::BlockComment => self.comment(span),
            Token::DatumComment => self.open.push(Open::Skip(span)),
            Token::Prefix => self.open.push(Open::Prefix(span)),
            Token::Unclosed(closer) => return Err(unclosed_token(span, closer)),
        }
        Ok(())
    }

    fn word(&mut self, span: Span) {
        let word = &self.text[span.range()];
        if let (".", Some(Open::List { first, dots, .. })) = (word, self.open.last_mut()) {
            return dots.push(self.items.len() - *first);
        }
        let is_literal = !word.as_bytes()[0].is_ascii_alphabetic()
            && (word.starts_with('#') && !word.starts_with("#%") || is_number(word));
        let shape = if word.starts_with("#:") {
            Shape::Keyword(self.nodes.intern(word))
        } else if is_literal {
            Shape::Literal
        } else {
            self.symbol(&unescape(word))
        };
        self.datum(shape, span);
    }

    fn symbol(&mut self, name: &str) -> Shape {
        Shape::Symbol(Identifier { name: self.nodes.intern(name), mark: None })
    }

    fn close(&mut self, found: u8, end: Span) -> Result<(), Diagnostic> {
        let found = found as char;
        let (bracket, span, first, dots) = match self.open.pop() {
            Some(Open::List { bracket, span, first, dots }) => (bracket, span, first, dots),
            Some(open) => return Err(unfinished(&open)),
            None => {
                let fault = Diagnostic::error(format!("this `{found}` closes nothing"));
                return Err(fault.at(end, "").with_help("remove it"));
            }
        };
        if closer(bracket) != found {
            let message = format!("this `{}` is closed by `{found}`", bracket as char);
            let help = format!("close it with `{}`", closer(bracket));
            return Err(Diagnostic::error(message).at(span, "").at(end, "").with_help(help));
        }
        let items = &mut self.items[first..];
        let is_dotted = match dots[..] {
            [] => false,
            [dot] if dot > 0 && dot + 1 == items.len() => true,
            // `(a . f . b)` is `(f a b)`.
            [dot, next] if dot > 0 && next == dot + 1 && next < items.len() => {
                items[..next].rotate_right(1);
                false
            }
            _ => {
                let fault = Diagnostic::error("this list has a misplaced `.`").at(span, "");
                return Err(fault.with_help("put exactly one datum after the dot"));
            }
        };
        let left = self.waiting.pop().unwrap_or_default();
        if let Some(&last) = items.last().filter(|_| !left.is_empty()) {
            self.nodes.attached.entry(last).or_default().extend(left);
        }
        // `(a . (b c))` is `(a b c)`.
        let tail = items
            .last()
            .and_then(|&last| self.nodes.list(last))
            .filter(|tail| is_dotted && tail.bracket != b'\'');
        let shape = match (tail, &*items) {
            (Some(tail), [before @ .., last]) => {
                let all = [before, self.nodes.items(*last)].concat();
                self.nodes.list_shape(bracket, &all, tail.is_dotted)
            }
            _ => self.nodes.list_shape(bracket, items, is_dotted),
        };
        self.items.truncate(first);
        self.datum(shape, span.to(end));
        Ok(())
    }

    fn node(&mut self, shape: Shape, span: Span) -> NodeId {
        let place = if self.file.is_main() { span } else { Span::default() };
        self.nodes.push(Node { shape, file: self.file, span, is_written: true, place })
    }

    /// Hands a finished datum to the marks that wait for it, and then to its list.
    fn datum(&mut self, shape: Shape, mut span: Span) {
        let mut node = self.node(shape, span);
        while let Some(open) = self.open.pop_if(|open| !matches!(open, Open::List { .. })) {
            let mark = match open {
                Open::Skip(mark) => return self.comment(mark.to(span)),
                Open::Prefix(mark) | Open::List { span: mark, .. } => mark,
            };
            let abbreviated = ABBREVIATIONS.iter().find(|row| row.0 == &self.text[mark.range()]);
            let shape = match abbreviated {
                Some((_, word)) => {
                    let head = self.symbol(word);
                    let head = self.node(head, mark);
                    self.nodes.list_shape(b'\'', &[head, node], false)
                }
                None if self.text[span.range()].starts_with('"') => Shape::Literal,
                None => Shape::Prefixed(node),
            };
            span = mark.to(span);
            node = self.node(shape, span);
        }
        if let Some(above) = self.waiting.last_mut().filter(|above| !above.is_empty()) {
            self.nodes.attached.insert(node, take(above));
        }
        self.items.push(node);
    }

    fn comment(&mut self, span: Span) {
        if !self.file.is_main() || self.open.iter().any(|open| matches!(open, Open::Skip(_))) {
            return;
        }
        self.nodes.comments.push(span);
        let first = self.open.iter().rev().find_map(|open| match open {
            Open::List { first, .. } => Some(*first),
            Open::Prefix(_) | Open::Skip(_) => None,
        });
        let before = self.items[first.unwrap_or(0)..].last();
        let gap = |&&node: &&NodeId| &self.text[self.nodes[node].span.end()..span.start()];
        match (before.filter(|node| !gap(node).contains('\n')), self.waiting.last_mut()) {
            (Some(&node), _) => self.nodes.attached.entry(node).or_default().push(span),
            (None, Some(waiting)) => waiting.push(span),
            (None, None) => {}
        }
    }
}
