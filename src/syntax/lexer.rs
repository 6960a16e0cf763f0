//! Finds where Racket's tokens begin and end, without judging them, so that it
//! also serves for the Racket around the IDL definitions.

use crate::source::Span;
use crate::support::deep;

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
    /// What is one datum with the next: a quote mark, or the `#rx` of `#rx"..."` and its like.
    Prefix,
    /// A character or a here string: Racket, but never IDL.
    Foreign,
    /// A whole `@` form, in a file that starts with `#lang at-exp`.
    AtForm,
    /// A string, block comment or `|symbol|` that runs to the end, with its closer.
    Unclosed(&'static str),
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    at: usize,
    has_at_forms: bool,
}

pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

pub(super) fn is_delimiter(c: char) -> bool {
    matches!(c, '(' | ')' | '[' | ']' | '{' | '}' | '"' | ',' | '\'' | '`' | ';') || is_space(c)
}

/// The comments of a file that run to the end of their line.
pub(crate) fn line_comments(text: &str) -> impl Iterator<Item = Span> {
    let tokens = Lexer::new(text, Span::new(0, text.len()));
    tokens.filter(|token| token.0 == Token::LineComment).map(|token| token.1)
}

/// Where the code of a file first has `c`.
pub(crate) fn find_outside_comments(text: &str, c: char) -> Option<Span> {
    let tokens = Lexer::new(text, Span::new(0, text.len()));
    let mut code =
        tokens.filter(|token| !matches!(token.0, Token::LineComment | Token::BlockComment));
    let at = code.find_map(|(_, span)| Some(span.start() + text[span.range()].find(c)?))?;
    Some(Span::new(at, at + c.len_utf8()))
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, within: Span) -> Self {
        let language = text.lines().find_map(|line| line.trim_start().strip_prefix("#lang "));
        let has_at_forms =
            language.is_some_and(|words| words.split_whitespace().any(|word| word == "at-exp"));
        Lexer { text: &text[..within.end()], at: within.start(), has_at_forms }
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

    /// A word that starts with `#`, which may be only the prefix of a string or a list.
    fn hash_word(&mut self) -> Token {
        let (start, digits) =
            (self.at, self.bytes()[1..].iter().take_while(|byte| byte.is_ascii_digit()).count());
        if digits > 0 && self.bytes().get(1 + digits) == Some(&b'=') {
            return self.skip(2 + digits, Token::Prefix);
        }
        let token = self.word();
        let word = &self.text[start + 1..self.at];
        let prefixes: &[&str] = match self.bytes().first() {
            Some(b'"') => &["", "rx", "px", "rx#", "px#"],
            Some(b'(' | b'[' | b'{') => {
                &["", "s", "fl", "fx", "hash", "hasheq", "hasheqv", "hashalw"]
            }
            _ => &[],
        };
        if prefixes.contains(&word.trim_end_matches(|c: char| c.is_ascii_digit())) {
            Token::Prefix
        } else {
            token
        }
    }

    /// `@command[datum ...]{text}`, of which any part may be missing; or a comment, after `@;`.
    fn at_form(&mut self) -> Token {
        self.at += 1;
        if self.rest().starts_with(';') {
            self.at += 1;
            return if self.at_text() {
                Token::BlockComment
            } else {
                self.skip(self.line_length(), Token::LineComment)
            };
        }
        self.at = self.text.len() - self.rest().trim_start_matches(['\'', '`', ',', '#']).len();
        if self.rest().starts_with(['(', '"']) {
            self.datum();
        } else if self.text_opener().is_none()
            && let Some(escaped) = self.rest().strip_prefix('|')
        {
            let length = escaped.find('|').map_or(0, |end| end + 1);
            return self.skip(1 + length, Token::AtForm);
        } else {
            self.at +=
                self.rest().find(|c| is_delimiter(c) || c == '|').unwrap_or(self.rest().len());
        }
        if self.rest().starts_with('[') {
            self.datum();
        }
        self.at_text();
        Token::AtForm
    }

    /// Passes a string, or a form in brackets.
    fn datum(&mut self) {
        let mut depth = 0;
        while let Some((token, _)) = deep(|| self.next()) {
            depth += i32::from(matches!(token, Token::Open(_)))
                - i32::from(matches!(token, Token::Close(_)));
            if depth <= 0 {
                break;
            }
        }
    }

    /// What stands before the `{` that opens a text here: nothing, or a `|` and punctuation.
    fn text_opener(&self) -> Option<&'a str> {
        let is_mark = |c: char| c.is_ascii_punctuation() && !"{}|@\\".contains(c);
        let rest = self
            .rest()
            .strip_prefix('|')
            .map_or(self.rest(), |rest| rest.trim_start_matches(is_mark));
        rest.starts_with('{').then(|| &self.rest()[..self.rest().len() - rest.len()])
    }

    /// Passes the text of an `@` form, if one starts here. Only its own brackets and `@` count in it.
    fn at_text(&mut self) -> bool {
        let Some(marks) = self.text_opener() else { return false };
        let mirror = |c: char| "()[]<>".find(c).map_or(c, |i| char::from(b")(][><"[i]));
        let close: String = ['}'].into_iter().chain(marks.chars().rev().map(mirror)).collect();
        let (open, escape, mut depth) = (format!("{marks}{{"), format!("{marks}@"), 0);
        while let Some(c) = self.rest().chars().next() {
            if self.rest().starts_with(&open) {
                (self.at, depth) = (self.at + open.len(), depth + 1);
            } else if self.rest().starts_with(&close) {
                (self.at, depth) = (self.at + close.len(), depth - 1);
            } else if self.rest().starts_with(&escape) {
                self.at += marks.len();
                deep(|| self.at_form());
            } else {
                self.at += c.len_utf8();
            }
            if depth == 0 {
                break;
            }
        }
        true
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
            [b'#', b',', b'@', ..] | [b'#', b'c' | b'C', b'i' | b'I' | b's' | b'S', ..] => {
                self.skip(3, Token::Prefix)
            }
            [b'#', b'\'' | b'`' | b',' | b'&', ..] | [b',', b'@', ..] => {
                self.skip(2, Token::Prefix)
            }
            [b'\'' | b'`' | b',', ..] => self.skip(1, Token::Prefix),
            [b'@', ..] if self.has_at_forms => self.at_form(),
            [b'#', b'\\', ..] => {
                // Lexed from the backslash, which makes the next character ordinary.
                self.at += 1;
                self.word();
                Token::Foreign
            }
            [b'#', ..] => self.hash_word(),
            _ => self.word(),
        };
        Some((token, Span::new(start, self.at)))
    }
}
