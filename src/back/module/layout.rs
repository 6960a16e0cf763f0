//! New code among old: S-expressions that are laid out as DrRacket indents them, around pieces
//! of the user's text that keep their line breaks.

use crate::syntax::closer;
use unicode_width::UnicodeWidthStr;

use crate::support::deep;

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
    pub fn atom(text: impl Into<String>) -> Code {
        let text = text.into();
        Code { flat: (!text.contains('\n')).then(|| width(&text)), shape: Shape::Atom(text) }
    }

    pub fn comment(text: &str) -> Code {
        Code { shape: Shape::Comment(text.into()), flat: None }
    }

    pub fn blank() -> Code {
        Code { shape: Shape::Blank, flat: None }
    }

    pub fn remarked(self, comment: &str) -> Code {
        Code { shape: Shape::Remarked(Box::new(self), comment.into()), flat: None }
    }

    pub fn text(column: usize, pieces: Vec<Piece>) -> Code {
        let flat = pieces.iter().map(|piece| match piece {
            Piece::Space(text) => (!text.contains('\n')).then(|| width(text)),
            Piece::Code(code) => code.flat,
        });
        Code { flat: flat.sum(), shape: Shape::Text(column, pieces) }
    }

    pub fn prefixed(prefix: &str, code: Code) -> Code {
        Code {
            flat: code.flat.map(|flat| flat + prefix.len()),
            shape: Shape::Prefixed(prefix.into(), Box::new(code)),
        }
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
        Code { shape: Shape::List(bracket, style, items), flat }
    }

    pub fn lines(lines: Vec<Code>) -> Code {
        Code { shape: Shape::Lines(lines), flat: None }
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
    pub fn render(&self, out: &mut String) {
        self.write(out, 0);
    }

    /// `closers` brackets will follow it on its last line.
    fn write(&self, out: &mut String, closers: usize) {
        match &self.shape {
            Shape::Atom(text) | Shape::Comment(text) => *out += text,
            Shape::Blank => out.truncate(out.trim_end_matches(' ').len()),
            Shape::Remarked(code, comment) => {
                code.write(out, 0);
                *out += " ";
                *out += comment;
            }
            Shape::Lines(lines) => {
                let indent = column(out);
                for (i, line) in lines.iter().enumerate() {
                    if i > 0 {
                        new_line(out, indent);
                    }
                    line.write(out, closers);
                }
            }
            Shape::Text(old, pieces) => deep(|| write_text(*old, pieces, out)),
            Shape::Prefixed(prefix, code) => {
                *out += prefix;
                code.write(out, closers);
            }
            Shape::List(bracket, style, items) => {
                let fits = self
                    .flat
                    .is_some_and(|flat| flat <= TINY || column(out) + flat + closers <= WIDTH);
                deep(|| write_list(*bracket, *style, items, fits, closers, out));
            }
        }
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

fn new_line(out: &mut String, indent: usize) {
    out.push('\n');
    out.extend(std::iter::repeat_n(' ', indent.min(LAST_COLUMN)));
}

fn write_text(old: usize, pieces: &[Piece], out: &mut String) {
    let new = column(out);
    for piece in pieces {
        let text = match piece {
            Piece::Code(code) => {
                code.write(out, 0);
                continue;
            }
            Piece::Space(text) if new == old => {
                *out += text;
                continue;
            }
            Piece::Space(text) => text,
        };
        let mut lines = text.split('\n').peekable();
        *out += lines.next().unwrap_or_default();
        while let Some(line) = lines.next() {
            let rest = line.trim_start_matches([' ', '\t']);
            let indent = line[..line.len() - rest.len()]
                .chars()
                .fold(0, |at, c| if c == '\t' { at / 8 * 8 + 8 } else { at + 1 });
            let is_blank = rest.is_empty() && lines.peek().is_some();
            new_line(out, if is_blank { 0 } else { (indent + new).saturating_sub(old) });
            *out += rest;
        }
    }
}

fn write_list(
    bracket: u8,
    style: Style,
    items: &[Code],
    fits: bool,
    closers: usize,
    out: &mut String,
) {
    let start = column(out);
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
    out.push(bracket as char);
    for (i, item) in items.iter().enumerate() {
        let has_room =
            are_words && item.flat.is_some_and(|flat| column(out) + flat + 2 + closers <= WIDTH);
        if i > 0 && (i < first || has_room) && !items[i - 1].ends_line() {
            out.push(' ');
        } else if i > 0 {
            new_line(out, indent);
        }
        item.write(out, if i + 1 == items.len() { closers + 1 } else { 0 });
    }
    if items.last().is_some_and(Code::ends_line) {
        new_line(out, indent);
    }
    out.push(closer(bracket));
}
