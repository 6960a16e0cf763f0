//! String literals with Racket's escapes.

use std::borrow::Cow;
use std::fmt::Write;

use crate::source::{Diagnostic, Span};

const ESCAPES: [(char, char); 11] = [
    ('a', '\x07'),
    ('b', '\x08'),
    ('t', '\t'),
    ('n', '\n'),
    ('v', '\x0b'),
    ('f', '\x0c'),
    ('r', '\r'),
    ('e', '\x1b'),
    ('"', '"'),
    ('\\', '\\'),
    ('\'', '\''),
];

/// The value of the literal at `span`, quotes included.
pub(super) fn read_string(text: &str, span: Span) -> Result<Cow<'_, str>, Diagnostic> {
    let end = span.end() - 1;
    let mut rest = &text[span.start() + 1..end];
    if !rest.contains('\\') {
        return Ok(rest.into());
    }
    let mut value = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        value.push_str(plain);
        rest = escape;
        if let Some(next_line) = rest.strip_prefix('\n') {
            rest = next_line;
            continue;
        }
        let start = end - rest.len() - 1;
        value.push(read_escape(&mut rest).ok_or_else(|| {
            Diagnostic::error("Racket has no such escape in strings")
                .at(Span::new(start, end - rest.len()), "")
                .with_help("write a backslash as `\\\\`, and a character by its code as `\\u03BB`")
        })?);
    }
    Ok((value + rest).into())
}

/// Takes what follows a backslash off the front of `rest`.
fn read_escape(rest: &mut &str) -> Option<char> {
    if rest.starts_with(|c: char| c.is_digit(8)) {
        return code(rest, 8, 3).filter(|&code| code < 256).and_then(char::from_u32);
    }
    let letter = rest.chars().next()?;
    *rest = &rest[letter.len_utf8()..];
    match letter {
        'x' => char::from_u32(code(rest, 16, 2)?),
        'U' => char::from_u32(code(rest, 16, 8)?),
        'u' => {
            let first = code(rest, 16, 4)?;
            char::from_u32(first).or_else(|| {
                *rest = rest.strip_prefix("\\u")?;
                char::decode_utf16([first as u16, code(rest, 16, 4)? as u16]).next()?.ok()
            })
        }
        _ => ESCAPES.iter().find(|escape| escape.0 == letter).map(|escape| escape.1),
    }
}

fn code(rest: &mut &str, radix: u32, most: usize) -> Option<u32> {
    let (digits, after) =
        rest.split_at(rest.chars().take(most).take_while(|c| c.is_digit(radix)).count());
    *rest = after;
    u32::from_str_radix(digits, radix).ok()
}

/// A literal, on one line, whose value is `value`.
pub(crate) fn write_string(value: &str) -> String {
    let mut literal = String::from('"');
    for c in value.chars() {
        match ESCAPES.iter().find(|escape| escape.1 == c && c != '\'') {
            Some(escape) => literal.extend(['\\', escape.0]),
            None if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}') => {
                _ = write!(literal, "\\u{:04X}", c as u32)
            }
            None => literal.push(c),
        }
    }
    literal + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(literal: &str) -> Option<String> {
        read_string(literal, Span::new(0, literal.len())).ok().map(Cow::into_owned)
    }

    #[test]
    fn escapes_have_their_racket_values() {
        assert_eq!(read(r#""\101\x41g\u3bb\U1F642\uD83D\uDE42\e\'""#).unwrap(), "AAgλ🙂🙂\x1b'");
        assert_eq!(read("\"a\\\nb\"").unwrap(), "ab");
        for bad in [r#""\q""#, r#""\xg""#, r#""\uD83D""#, r#""\U110000""#, r#""\400""#] {
            assert_eq!(read(bad), None, "{bad}");
        }
    }

    #[test]
    fn written_strings_read_back() {
        let value = "\0 1\t\"\\\n\r\u{85}f λ'";
        assert_eq!(read(&write_string(value)).unwrap(), value);
    }
}
