//! Finds where Racket's tokens begin and end, without judging them, so that it
//! also serves for the Racket around the IDL definitions.

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Open(u8),
    Close(u8),
    /// An identifier, number, keyword or other run of non-delimiters.
    Word,
    String,
    LineComment,
    BlockComment,
    /// `#;`
    DatumComment,
    /// A quote mark, a character or a here string: Racket, but never IDL.
    Foreign,
    /// A string, block comment or `|symbol|` that runs to the end, with its closer.
    Unclosed(&'static str),
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

pub(super) fn is_delimiter(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | '"' | ',' | '\'' | '`' | ';') || is_space(c)
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, within: Span) -> Self {
        Lexer { text: &text[..within.end()], at: within.start() }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn bytes(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn skip(&mut self, bytes: usize, token: Token) -> Token {
        self.at += bytes;
        token
    }

    fn unclosed(&mut self, closer: &'static str) -> Token {
        self.skip(self.rest().len(), Token::Unclosed(closer))
    }

    fn line_length(&self) -> usize {
        self.rest().find('\n').unwrap_or(self.rest().len())
    }

    fn string(&mut self) -> Token {
        let (bytes, mut i) = (self.rest().as_bytes(), 1);
        while let Some(&byte) = bytes.get(i) {
            match byte {
                b'"' => return self.skip(i + 1, Token::String),
                b'\\' => i += 2,
                _ => i += 1,
            }
        }
        self.unclosed("\"")
    }

    /// Block comments nest.
    fn block_comment(&mut self) -> Token {
        let (bytes, mut i, mut depth) = (self.rest().as_bytes(), 2, 1);
        while depth > 0 {
            match bytes.get(i..i + 2) {
                Some(b"#|") => (i, depth) = (i + 2, depth + 1),
                Some(b"|#") => (i, depth) = (i + 2, depth - 1),
                Some(_) => i += 1,
                None => return self.unclosed("|#"),
            }
        }
        self.skip(i, Token::BlockComment)
    }

    fn here_string(&mut self) -> Token {
        let terminator = &self.rest()[3..self.line_length()];
        self.at += self.line_length();
        while !self.rest().is_empty() {
            self.at += 1;
            let line = &self.rest()[..self.line_length()];
            self.at += line.len();
            if line == terminator {
                break;
            }
        }
        Token::Foreign
    }

    fn word(&mut self) -> Token {
        let mut characters = self.rest().char_indices();
        while let Some((i, c)) = characters.next() {
            match c {
                '\\' => _ = characters.next(),
                '|' if !characters.any(|(_, c)| c == '|') => return self.unclosed("|"),
                _ if is_delimiter(c) => return self.skip(i, Token::Word),
                _ => {}
            }
        }
        self.skip(self.rest().len(), Token::Word)
    }
}

impl Iterator for Lexer<'_> {
    type Item = (Token, Span);

    fn next(&mut self) -> Option<(Token, Span)> {
        self.at = self.text.len() - self.rest().trim_start_matches(is_space).len();
        let start = self.at;
        let token = match *self.bytes() {
            [] => return None,
            [bracket @ (b'(' | b'[' | b'{'), ..] => self.skip(1, Token::Open(bracket)),
            [bracket @ (b')' | b']' | b'}'), ..] => self.skip(1, Token::Close(bracket)),
            [b'"', ..] => self.string(),
            [b';', ..] | [b'#', b'!', b' ' | b'/', ..] => {
                self.skip(self.line_length(), Token::LineComment)
            }
            [b'#', b'|', ..] => self.block_comment(),
            [b'#', b';', ..] => self.skip(2, Token::DatumComment),
            [b'#', b'<', b'<', ..] => self.here_string(),
            [b'\'' | b'`' | b',', ..] => self.skip(1, Token::Foreign),
            [b'#', b'\\', ..] => {
                // Lexed from the backslash, which makes the next character ordinary.
                self.at += 1;
                self.word();
                Token::Foreign
            }
            _ => self.word(),
        };
        Some((token, Span::new(start, self.at)))
    }
}
