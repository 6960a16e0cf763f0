//! New code among old: S-expressions that are laid out as DrRacket indents them, around pieces
//! of the user's text that keep their line breaks.

use unicode_width::UnicodeWidthStr;

use super::page::{Meant, Page};
use crate::source::Span;
use crate::support::deep;
use crate::syntax::closer;

/// The width that Racket's style guide allows.
const WIDTH: usize = 102;
/// A form with a body stands on one line only up to this width.
const SHORT: usize = 60;
/// A form this narrow is never broken, and past the last column nesting adds no indentation.
const TINY: usize = 24;
const LAST_COLUMN: usize = 2 * WIDTH;

pub(super) struct Code {
    shape: Shape,
    /// Its width on one line, if it may stand so.
    flat: Option<usize>,
    meant: Option<Meant>,
    /// Where it comes from.
    place: Option<Span>,
}

enum Shape {
    /// It is written as it is, even if it has several lines.
    Atom(String),
    Comment(String),
    /// The code, and a comment after it on its last line.
    Remarked(Box<Code>, String),
    Blank,
    /// The user's text, which started in this column. Its later lines move as its first does.
    Text(usize, Vec<Piece>),
    Prefixed(String, Box<Code>),
    /// One under another, without brackets.
    Lines(Vec<Code>),
    List(u8, Style, Vec<Code>),
}

pub(super) enum Piece {
    /// Between tokens, or a comment: a line break here may be indented.
    Space(String),
    Code(Code),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// The operands stand one under another, beside the first word.
    Call,
    /// The items stand one under another.
    Column,
    /// And never on one line, unless there is only one.
    Bindings,
    /// A pattern of so many items, and its body under that.
    Clause(usize),
    /// So many items, and the body under them, indented by two.
    Body(usize),
    /// The same, never on one line.
    Block(usize),
    /// A name, and a value beside it if it fits there.
    Definition,
    /// A call that stands on one line only if it is short.
    If,
    /// A call that never does.
    Stack,
}

fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

impl Code {
    fn new(flat: Option<usize>, shape: Shape) -> Code {
        Code { shape, flat, meant: None, place: None }
    }

    pub fn name(text: impl Into<String>, meant: Meant) -> Code {
        let mut code = Code::atom(text);
        code.meant = Some(meant);
        code
    }

    pub fn at(mut self, place: Span) -> Code {
        self.place = self.place.or(Some(place).filter(|&place| place != Span::default()));
        self
    }

    /// Whether it is just this word.
    pub fn is(&self, word: &str) -> bool {
        matches!(&self.shape, Shape::Atom(text) if text == word)
    }

    pub fn atom(text: impl Into<String>) -> Code {
        let text = text.into();
        Code::new((!text.contains('\n')).then(|| width(&text)), Shape::Atom(text))
    }

    pub fn comment(text: &str) -> Code {
        Code::new(None, Shape::Comment(text.into()))
    }

    pub fn blank() -> Code {
        Code::new(None, Shape::Blank)
    }

    pub fn remarked(self, comment: &str) -> Code {
        Code::new(None, Shape::Remarked(Box::new(self), comment.into()))
    }

    pub fn text(column: usize, pieces: Vec<Piece>) -> Code {
        let flat = pieces.iter().map(|piece| match piece {
            Piece::Space(text) => (!text.contains('\n')).then(|| width(text)),
            Piece::Code(code) => code.flat,
        });
        Code::new(flat.sum(), Shape::Text(column, pieces))
    }

    pub fn prefixed(prefix: &str, code: Code) -> Code {
        Code::new(
            code.flat.map(|flat| flat + prefix.len()),
            Shape::Prefixed(prefix.into(), Box::new(code)),
        )
    }

    pub fn list(bracket: u8, style: Style, items: Vec<Code>) -> Code {
        let flat = items
            .iter()
            .map(|item| item.flat)
            .sum::<Option<usize>>()
            .map(|sum| sum + items.len().max(1) + 1);
        let flat = flat.filter(|&flat| match style {
            Style::Call | Style::Column | Style::Definition => true,
            Style::If => flat <= SHORT,
            Style::Bindings => items.len() < 2,
            Style::Clause(heading) => items.len() <= heading + 1,
            Style::Body(heading) => items.len() <= heading + 1 && flat <= SHORT,
            Style::Block(_) | Style::Stack => false,
        });
        Code::new(flat, Shape::List(bracket, style, items))
    }

    pub fn lines(lines: Vec<Code>) -> Code {
        Code::new(None, Shape::Lines(lines))
    }

    /// A keyword and its value, which is on the next line unless it is short.
    pub fn option(keyword: String, value: Code) -> Code {
        if value.flat.is_some() {
            Code::prefixed(&(keyword + " "), value)
        } else {
            Code::lines(vec![Code::atom(keyword), value])
        }
    }

    pub fn call(items: Vec<Code>) -> Code {
        Code::list(b'(', Style::Call, items)
    }

    pub fn is_comment(&self) -> bool {
        matches!(self.shape, Shape::Comment(_))
    }

    /// Appends it to `out`, whose last line it continues.
    pub fn render(&self, out: &mut Page) {
        self.write(out, 0);
    }

    /// `closers` brackets will follow it on its last line.
    fn write(&self, out: &mut Page, closers: usize) {
        let start = out.text.len();
        out.names.extend(self.meant.clone().map(|meant| (start, meant)));
        match &self.shape {
            Shape::Atom(text) | Shape::Comment(text) => out.text += text,
            Shape::Blank => out.text.truncate(out.text.trim_end_matches(' ').len()),
            Shape::Remarked(code, comment) => {
                code.write(out, 0);
                out.text += " ";
                out.text += comment;
            }
            Shape::Lines(lines) => {
                let indent = column(&out.text);
                for (i, line) in lines.iter().enumerate() {
                    if i > 0 {
                        new_line(out, indent);
                    }
                    line.write(out, closers);
                }
            }
            Shape::Text(old, pieces) => deep(|| write_text(*old, pieces, out)),
            Shape::Prefixed(prefix, code) => {
                out.text += prefix;
                code.write(out, closers);
            }
            Shape::List(bracket, style, items) => {
                let fits = self.flat.is_some_and(|flat| {
                    flat <= TINY || column(&out.text) + flat + closers <= WIDTH
                });
                deep(|| write_list(*bracket, *style, items, fits, closers, out));
            }
        }
        out.places.extend(self.place.map(|place| (start..out.text.len(), place)));
    }

    fn ends_line(&self) -> bool {
        matches!(self.shape, Shape::Comment(_) | Shape::Remarked(..))
    }
}

// Code nests without bound.
impl Drop for Code {
    fn drop(&mut self) {
        let shape = &mut self.shape;
        if let Shape::List(_, _, items) = shape {
            deep(|| items.clear());
        }
    }
}

fn column(out: &str) -> usize {
    width(&out[out.rfind('\n').map_or(0, |end| end + 1)..])
}

fn new_line(out: &mut Page, indent: usize) {
    out.text.push('\n');
    out.text.extend(std::iter::repeat_n(' ', indent.min(LAST_COLUMN)));
}

fn write_text(old: usize, pieces: &[Piece], out: &mut Page) {
    let new = column(&out.text);
    for piece in pieces {
        let text = match piece {
            Piece::Code(code) => {
                code.write(out, 0);
                continue;
            }
            Piece::Space(text) if new == old => {
                out.text += text;
                continue;
            }
            Piece::Space(text) => text,
        };
        let mut lines = text.split('\n').peekable();
        out.text += lines.next().unwrap_or_default();
        while let Some(line) = lines.next() {
            let rest = line.trim_start_matches([' ', '\t']);
            let indent = line[..line.len() - rest.len()]
                .chars()
                .fold(0, |at, c| if c == '\t' { at / 8 * 8 + 8 } else { at + 1 });
            let is_blank = rest.is_empty() && lines.peek().is_some();
            new_line(out, if is_blank { 0 } else { (indent + new).saturating_sub(old) });
            out.text += rest;
        }
    }
}

fn write_list(
    bracket: u8,
    style: Style,
    items: &[Code],
    fits: bool,
    closers: usize,
    out: &mut Page,
) {
    let start = column(&out.text);
    let beside = items
        .first()
        .and_then(|head| head.flat)
        .filter(|_| matches!(items[0].shape, Shape::Atom(_)));
    let is_roomy = |head: usize| {
        head <= 12
            || items[1..]
                .iter()
                .all(|item| item.flat.is_none_or(|flat| start + head + 3 + flat <= WIDTH))
    };
    // So many items stand on the first line, and the others in this column.
    let (first, indent) = match style {
        _ if fits => (items.len(), 0),
        Style::Call | Style::If | Style::Stack
            if let Some(head) = beside.filter(|&head| is_roomy(head)) =>
        {
            (2, start + head + 2)
        }
        Style::Definition => (2, start + 2),
        Style::Call | Style::If | Style::Stack | Style::Column | Style::Bindings => (1, start + 1),
        Style::Clause(heading) => (heading, start + 1),
        Style::Body(heading) | Style::Block(heading) => (heading, start + 2),
    };
    let are_words = matches!(style, Style::Call | Style::Column)
        && items.iter().all(|item| matches!(item.shape, Shape::Atom(_)));
    out.text.push(bracket as char);
    for (i, item) in items.iter().enumerate() {
        let has_room = are_words
            && item.flat.is_some_and(|flat| column(&out.text) + flat + 2 + closers <= WIDTH);
        if i > 0 && (i < first || has_room) && !items[i - 1].ends_line() {
            out.text.push(' ');
        } else if i > 0 {
            new_line(out, indent);
        }
        item.write(out, if i + 1 == items.len() { closers + 1 } else { 0 });
    }
    if items.last().is_some_and(Code::ends_line) {
        new_line(out, indent);
    }
    out.text.push(closer(bracket));
}
