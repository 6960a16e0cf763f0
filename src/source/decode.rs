//! From the bytes that an editor saved to text, and from its line ends to `\n`.

use super::{Diagnostic, Source, Span};

/// The text, as far as it can be shown, and what is wrong with the bytes. The place of that fault
/// is one in the `unified` text.
pub(super) fn decode(bytes: Vec<u8>) -> (String, Option<Diagnostic>) {
    if bytes.len() > Source::MAX_BYTES {
        let fault = Diagnostic::error(format!(
            "the file is larger than the limit of {} MiB",
            Source::MAX_BYTES >> 20
        ))
        .with_help(
            "check that this is the evaluator, and move large test data to a file of its own",
        );
        return (String::new(), Some(fault));
    }
    let (text, broken) = match bytes.as_slice() {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest.to_vec()),
        _ => utf8(bytes),
    };
    let nul = text.find('\0').filter(|&nul| broken.as_ref().is_none_or(|(at, _)| nul < *at));
    let broken = nul
        .map(|at| {
            (
                at,
                "a NUL byte: this looks like UTF-16 without a byte-order mark, or a binary file"
                    .into(),
            )
        })
        .or(broken);
    let Some((at, cause)) = broken else {
        return (text, None);
    };
    let start = unified(&text[..at]).len();
    let width = text[at..].chars().next().map_or(0, char::len_utf8);
    let fault = Diagnostic::error("the file is not valid Unicode text")
        .at(Span::new(start, start + width), cause)
        .with_help("save the file as UTF-8");
    (text, Some(fault))
}

/// Text, and the offset and cause of its first undecodable character.
type Decoded = (String, Option<(usize, String)>);

fn utf8(bytes: Vec<u8>) -> Decoded {
    match String::from_utf8(bytes) {
        Ok(text) => (text, None),
        Err(error) => {
            let (bytes, at) = (error.as_bytes(), error.utf8_error().valid_up_to());
            let cause = format!(
                "byte 0x{:02X} is not UTF-8: the file seems to be in a legacy code page such as Windows-1252",
                bytes[at]
            );
            (String::from_utf8_lossy(bytes).into_owned(), Some((at, cause)))
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    collect("UTF-16", characters, rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    collect("UTF-32", units.iter().copied().map(unit).map(char::from_u32), rest)
}

fn collect(encoding: &str, characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> Decoded {
    let (mut text, mut broken) = (String::new(), None);
    for character in characters.chain(rest.first().map(|_| None)) {
        if character.is_none() && broken.is_none() {
            broken = Some((
                text.len(),
                format!(
                    "the file is marked as {encoding}, but this character is cut short or damaged"
                ),
            ));
        }
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    (text, broken)
}

pub(super) fn unified(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LineEnd {
    Lf,
    CrLf,
    Cr,
}

/// Each line end of `text`, with its offset in the `unified` text.
pub(super) fn line_ends(text: &str) -> Vec<(usize, LineEnd)> {
    let mut ends = vec![];
    let mut dropped = 0;
    for (at, found) in text.match_indices(['\r', '\n']) {
        if found == "\r" {
            let end = if text[at..].starts_with("\r\n") { LineEnd::CrLf } else { LineEnd::Cr };
            ends.push((at - dropped, end));
        } else if text[..at].ends_with('\r') {
            dropped += 1;
        } else {
            ends.push((at - dropped, LineEnd::Lf));
        }
    }
    ends
}
