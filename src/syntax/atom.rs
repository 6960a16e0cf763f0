//! Words: booleans, integers, keywords and identifiers.

use std::borrow::Cow;

use super::lexer::is_delimiter;
use super::number::{Numeral, is_number};
use crate::source::{Diagnostic, Span};

pub(super) enum Atom<'a> {
    Symbol(Cow<'a, str>),
    Keyword,
    Integer(Numeral<'a>),
    Boolean(bool),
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
    // A first `@` starts a form of its own in some languages.
    let plain = !name.is_empty()
        && !name.starts_with('@')
        && !name.contains(|c| matches!(c, '|' | '\\') || is_delimiter(c))
        && matches!(read_word(name, Span::default()), Ok(Atom::Symbol(_)));
    if plain { name.into() } else { format!("|{}|", name.replace('|', "|\\||")).into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_identifier_is_written_so_that_it_reads_back() {
        for name in ["x", "a b", "12", "1.5", "1#.#", "4/2", "#t", "a|b", "a\\b", "", ".", "(", "λ"]
        {
            let written = write_symbol(name);
            assert!(
                matches!(read_word(&written, Span::default()), Ok(Atom::Symbol(read)) if read == name),
                "{written}"
            );
        }
    }
}
