//! Words: booleans, integers, keywords and identifiers.

use std::borrow::Cow;

use num_bigint::BigInt;

use super::lexer::is_delimiter;
use crate::source::{Diagnostic, Span};

pub(super) enum Atom<'a> {
    Symbol(Cow<'a, str>),
    Keyword,
    Integer(Numeral<'a>),
    Boolean(bool),
}

/// A well-formed integer, as written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numeral<'a>(&'a str);

impl<'a> Numeral<'a> {
    fn new(word: &'a str) -> Option<Self> {
        let (radix, signed) = split_radix(word);
        let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
        (!digits.is_empty() && digits.chars().all(|c| c.is_digit(radix))).then_some(Numeral(word))
    }

    pub fn value(self) -> BigInt {
        let (radix, signed) = split_radix(self.0);
        BigInt::parse_bytes(signed.as_bytes(), radix).expect("its digits have been checked")
    }
}

/// Refuses what Racket would read as a literal that IDL lacks.
pub(super) fn read_word(word: &str, span: Span) -> Result<Atom<'_>, Diagnostic> {
    let refuse =
        |message: &str, help: &str| Err(Diagnostic::error(message).at(span, "").with_help(help));
    match word {
        _ if word.as_bytes()[0].is_ascii_alphabetic() => Ok(Atom::Symbol(unescape(word))),
        "#t" | "#T" | "#true" => Ok(Atom::Boolean(true)),
        "#f" | "#F" | "#false" => Ok(Atom::Boolean(false)),
        "." => refuse(
            "IDL has no dotted lists",
            "remove the dot; a function takes a fixed number of parameters",
        ),
        _ if word.starts_with("#:") => Ok(Atom::Keyword),
        _ if word.starts_with(['“', '”', '„', '‘', '’']) => refuse(
            "a curly quote, as pasted from a PDF or a word processor",
            "write strings between straight quotes: \"like this\"",
        ),
        _ => match Numeral::new(word) {
            Some(numeral) => Ok(Atom::Integer(numeral)),
            None if is_number(word) => refuse(
                "the only numbers in IDL are integers",
                "write an integer, or a record such as {Ratio 1 2}",
            ),
            None if word.starts_with('#') && !word.starts_with("#%") => refuse(
                &format!("`{word}` is not IDL syntax"),
                "the literals of IDL are integers, strings, #t and #f",
            ),
            None => Ok(Atom::Symbol(unescape(word))),
        },
    }
}

fn split_radix(word: &str) -> (u32, &str) {
    match word.as_bytes() {
        [b'#', b'x' | b'X', ..] => (16, &word[2..]),
        [b'#', b'o' | b'O', ..] => (8, &word[2..]),
        [b'#', b'b' | b'B', ..] => (2, &word[2..]),
        [b'#', b'd' | b'D' | b'e' | b'E', ..] => (10, &word[2..]),
        _ => (10, word),
    }
}

/// Whether Racket reads `word` as a decimal number of any kind.
fn is_number(word: &str) -> bool {
    if !word.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '+' | '-' | '.')) {
        return false;
    }
    let word = word.to_ascii_lowercase();
    let imaginary = |part: &str| {
        part.starts_with(['+', '-']) && (part.len() == 1 || after_real(part) == Some(""))
    };
    let rest = after_real(&word);
    let complex = word.strip_suffix('i').is_some_and(imaginary)
        || rest.and_then(|rest| rest.strip_suffix('i')).is_some_and(imaginary);
    complex
        || rest.is_some_and(|rest| {
            rest.is_empty() || rest.strip_prefix('@').and_then(after_real) == Some("")
        })
}

/// What follows the real number that `text` starts with.
fn after_real(text: &str) -> Option<&str> {
    fn digits(text: &str) -> Option<&str> {
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        (rest.len() < text.len()).then(|| rest.trim_start_matches('#'))
    }
    fn unsigned(text: &str) -> &str {
        text.strip_prefix(['+', '-']).unwrap_or(text)
    }
    if let Some(rest) =
        ["+inf.", "-inf.", "+nan.", "-nan."].iter().find_map(|special| text.strip_prefix(special))
    {
        return rest.strip_prefix(['0', 'f', 't']);
    }
    let rest = match digits(unsigned(text)) {
        None => digits(unsigned(text).strip_prefix('.')?)?,
        Some(rest) => match rest.strip_prefix('.') {
            Some(decimals) => digits(decimals).unwrap_or(decimals),
            None => rest.strip_prefix('/').and_then(digits).unwrap_or(rest),
        },
    };
    Some(
        rest.strip_prefix(['e', 'd', 'f', 's', 'l', 't'])
            .map(unsigned)
            .and_then(digits)
            .unwrap_or(rest),
    )
}

/// The identifier that `word` spells, without its `|` and `\` quoting.
pub(super) fn unescape(word: &str) -> Cow<'_, str> {
    if !word.bytes().any(|byte| matches!(byte, b'|' | b'\\')) {
        return word.into();
    }
    let (mut name, mut barred, mut characters) = (String::new(), false, word.chars());
    while let Some(c) = characters.next() {
        match c {
            '|' => barred = !barred,
            '\\' if !barred => name.extend(characters.next()),
            _ => name.push(c),
        }
    }
    name.into()
}

/// Text that reads as the identifier `name`.
pub(crate) fn write_symbol(name: &str) -> Cow<'_, str> {
    let plain = !name.is_empty()
        && !name.contains(|c| matches!(c, '|' | '\\') || is_delimiter(c))
        && matches!(read_word(name, Span::default()), Ok(Atom::Symbol(_)));
    if plain { name.into() } else { format!("|{}|", name.replace('|', "|\\||")).into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_told_from_identifiers_as_racket_does() {
        for number in ["1.5", "1.", ".5", "-1/2", "1e3", "+inf.0", "+i", "1+2i", "1@2", "1#"] {
            assert!(is_number(number), "{number}");
        }
        for name in ["+", "-", "...", "1+", "1st", "->", "-i*", "1/", "e3", "1e", "+-"] {
            assert!(!is_number(name), "{name}");
        }
    }

    #[test]
    fn any_identifier_is_written_so_that_it_reads_back() {
        for name in ["x", "a b", "12", "1.5", "#t", "a|b", "a\\b", "", ".", "(", "λ"] {
            let written = write_symbol(name);
            assert!(
                matches!(read_word(&written, Span::default()), Ok(Atom::Symbol(read)) if read == name),
                "{written}"
            );
        }
    }
}
