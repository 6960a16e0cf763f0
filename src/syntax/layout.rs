//! Racket's ways of breaking a bracketed form over lines, as `pretty` documents.

use pretty::{Arena, DocAllocator, DocBuilder};
use unicode_width::UnicodeWidthStr;

pub(crate) const WIDTH: usize = 80;

/// The flat width of what cannot stand on one line.
const UNBOUNDED: usize = usize::MAX / 4;
/// With less room than this, nesting stops adding indentation.
const LEAST_ROOM: usize = 12;

type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// A document, with the widths that its parent needs to choose a style.
pub(crate) struct Piece<'a> {
    doc: Doc<'a>,
    flat: usize,
    /// With every line broken that can be.
    narrowest: usize,
    is_atom: bool,
}

impl Piece<'_> {
    /// Keeps the form around it from standing on one line.
    pub fn alone(self) -> Self {
        Piece { flat: UNBOUNDED, ..self }
    }

    pub fn render(self) -> String {
        self.render_within(WIDTH)
    }

    pub fn render_within(self, width: usize) -> String {
        let mut out = String::new();
        self.doc.render_fmt(width, &mut out).expect("writing to a string cannot fail");
        out
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Layout<'a>(pub &'a Arena<'a>);

pub(crate) type Brackets = [&'static str; 2];
pub(crate) const ROUND: Brackets = ["(", ")"];
pub(crate) const CURLY: Brackets = ["{", "}"];
pub(crate) const SQUARE: Brackets = ["[", "]"];

impl<'a> Layout<'a> {
    pub fn atom(self, text: &str) -> Piece<'a> {
        let width = text.width();
        Piece { doc: self.0.as_string(text), flat: width, narrowest: width, is_atom: true }
    }

    /// The start of a `def` or `fun`: on one line if there is room, else with an annotation a line.
    pub fn words(self, words: &[String], room: usize) -> Piece<'a> {
        let line = self.atom(&words.join(" "));
        if line.flat < room || words.len() == 1 {
            return line;
        }
        let column = self.column(words.iter().map(|word| self.atom(word).alone()).collect(), false);
        Piece { doc: column.doc.nest(4), narrowest: column.narrowest + 4, ..column }
    }

    /// A comment ends its line, and does not count towards the width.
    pub fn comment(self, text: &str) -> Piece<'a> {
        Piece { doc: self.0.as_string(text), flat: UNBOUNDED, narrowest: 0, is_atom: false }
    }

    /// Pieces on one line, or else one under another. Atoms fill their lines.
    fn column(self, pieces: Vec<Piece<'a>>, may_fill: bool) -> Piece<'a> {
        let flat = pieces
            .iter()
            .fold(pieces.len().saturating_sub(1), |sum, piece| (sum + piece.flat).min(UNBOUNDED));
        let narrowest = pieces.iter().map(|piece| piece.narrowest).max().unwrap_or(0);
        let gap = match flat {
            UNBOUNDED => self.0.hardline(),
            _ if may_fill && pieces.iter().all(|piece| piece.is_atom) => self.0.softline(),
            _ => self.0.line(),
        };
        Piece {
            doc: self.0.intersperse(pieces.into_iter().map(|piece| piece.doc), gap.into_doc()),
            flat,
            narrowest,
            is_atom: false,
        }
    }

    /// `flat` and `narrowest` are the widths of `inside`.
    fn bracket(
        self,
        [open, close]: Brackets,
        inside: Doc<'a>,
        flat: usize,
        narrowest: usize,
    ) -> Piece<'a> {
        let doc = self.0.text(open).append(inside).append(close);
        let flat = (flat + 2).min(UNBOUNDED);
        Piece {
            doc: if flat == UNBOUNDED { doc } else { doc.group() },
            flat,
            narrowest: flat.min(narrowest + 2),
            is_atom: false,
        }
    }

    /// ```text
    /// (a
    ///  b)
    /// ```
    pub fn list(self, brackets: Brackets, items: Vec<Piece<'a>>, room: usize) -> Piece<'a> {
        let items = self.column(items, true);
        self.bracket(brackets, items.doc.nest(indent(1, room)), items.flat, items.narrowest)
    }

    /// ```text
    /// (head a
    ///       b)
    /// ```
    /// or a list, if that leaves too little of `room`.
    pub fn call(
        self,
        brackets: Brackets,
        head: Piece<'a>,
        mut operands: Vec<Piece<'a>>,
        room: usize,
    ) -> Piece<'a> {
        /// Past this, operands stand beside the head only if they stay unbroken.
        const SHORT_HEAD: usize = 12;
        let offset = head.flat + 2;
        let fits = |operand: &Piece| {
            offset + 1 + if offset <= SHORT_HEAD { operand.narrowest } else { operand.flat } <= room
        };
        if !head.is_atom || operands.is_empty() || !operands.iter().all(fits) {
            operands.insert(0, head);
            return self.list(brackets, operands, room);
        }
        let operands = self.column(operands, true);
        let inside = head.doc.append(" ").append(operands.doc.nest(offset as isize));
        self.bracket(brackets, inside, offset - 1 + operands.flat, offset - 1 + operands.narrowest)
    }

    /// ```text
    /// (words subject
    ///   body ...)
    /// ```
    pub fn special(
        self,
        words: Piece<'a>,
        subject: Option<Piece<'a>>,
        body: Vec<Piece<'a>>,
        room: usize,
    ) -> Piece<'a> {
        let head = match subject {
            Some(subject) => self.heading(words, subject, room),
            None => words,
        };
        if body.is_empty() {
            return self.bracket(ROUND, head.doc, head.flat, head.narrowest);
        }
        let body = self.column(body, false);
        let flat = (head.flat + 1 + body.flat).min(UNBOUNDED);
        let gap = if flat == UNBOUNDED { self.0.hardline() } else { self.0.line() };
        let inside = head.doc.append(gap.append(body.doc).nest(indent(2, room)));
        self.bracket(ROUND, inside, flat, head.narrowest.max(body.narrowest + 1))
    }

    /// The first line of a special form, without its bracket.
    fn heading(self, words: Piece<'a>, subject: Piece<'a>, room: usize) -> Piece<'a> {
        let beside = words.flat + 2;
        let (gap, offset, flat) = if beside + subject.narrowest <= room {
            (self.0.text(" "), beside, (beside - 1 + subject.flat).min(UNBOUNDED))
        } else {
            (self.0.hardline(), indent(4, room) as usize, UNBOUNDED)
        };
        Piece {
            doc: words.doc.append(gap.append(subject.doc).nest(offset as isize)),
            flat,
            narrowest: words.narrowest.max(offset + subject.narrowest),
            is_atom: false,
        }
    }

    /// A list whose items never share a line unless all do.
    pub fn branch(self, items: Vec<Piece<'a>>, room: usize) -> Piece<'a> {
        let items = self.column(items, false);
        self.bracket(ROUND, items.doc.nest(indent(1, room)), items.flat, items.narrowest)
    }

    /// `(let pattern value)`, with the value on the next line if need be.
    pub fn binding(self, pattern: Piece<'a>, value: Piece<'a>, room: usize) -> Piece<'a> {
        self.special(self.atom("let"), Some(pattern), vec![value], room)
    }
}

fn indent(by: isize, room: usize) -> isize {
    if room < LEAST_ROOM { 0 } else { by }
}
