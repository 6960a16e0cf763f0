//! Which words Racket reads as numbers, and which of those as exact integers.

use num_bigint::BigInt;
use num_traits::{Pow, Zero};

/// A word that is an exact integer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numeral<'a>(&'a str);

impl<'a> Numeral<'a> {
    pub(super) fn new(word: &'a str) -> Option<Self> {
        let is_plain = !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit());
        (is_plain || exact_integer(word).is_some()).then_some(Numeral(word))
    }

    pub fn value(self) -> BigInt {
        exact_integer(self.0).expect("it has been checked")
    }
}

/// How the digits of a number are meant.
#[derive(Clone, Copy)]
struct Notation {
    radix: u32,
    /// After `#e`, also a point or an exponent gives an exact number.
    is_exact: bool,
}

/// Also one that is written as `4/2`, `#e1e3` or `2+0i`.
fn exact_integer(word: &str) -> Option<BigInt> {
    let word = word.to_ascii_lowercase();
    let (mut text, mut radix, mut is_exact) = (word.as_str(), None, false);
    while let [b'#', letter, ..] = *text.as_bytes() {
        match letter {
            b'e' if !is_exact => is_exact = true,
            b'b' if radix.is_none() => radix = Some(2),
            b'o' if radix.is_none() => radix = Some(8),
            b'd' if radix.is_none() => radix = Some(10),
            b'x' if radix.is_none() => radix = Some(16),
            _ => return None,
        }
        text = &text[2..];
    }
    let notation = Notation { radix: radix.unwrap_or(10), is_exact };
    let is_zero = |text: &str| notation.real(text).is_some_and(|n| n.is_zero());
    if let Some((magnitude, angle)) = text.split_once('@') {
        let is_real = |n: &BigInt| is_zero(angle) || n.is_zero() && after_real(angle) == Some("");
        return notation.real(magnitude).filter(is_real);
    }
    let Some(parts) = text.strip_suffix('i') else { return notation.real(text) };
    // An exponent has a sign too, so a few may be the one that starts the imaginary part.
    let (at, _) =
        parts.rmatch_indices(['+', '-']).take(2).find(|&(at, _)| is_zero(&parts[at..]))?;
    if at == 0 { Some(BigInt::ZERO) } else { notation.real(&parts[..at]) }
}

impl Notation {
    fn digits(self, text: &str) -> Option<BigInt> {
        // A `#` stands for a digit that is not known.
        let known = if self.is_exact { text.trim_end_matches('#') } else { text };
        let is_valid = !known.is_empty() && known.chars().all(|c| c.is_digit(self.radix));
        BigInt::parse_bytes(is_valid.then(|| text.replace('#', "0"))?.as_bytes(), self.radix)
    }

    /// The value of a real number, if that is an exact integer.
    fn real(self, text: &str) -> Option<BigInt> {
        /// A larger one would fill the memory.
        const LARGEST_EXPONENT: i64 = 100_000;
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let is_marker = |c: char| self.is_exact && "edfsl".contains(c) && !c.is_digit(self.radix);
        let (mantissa, mut exponent) = match unsigned.split_once(is_marker) {
            Some((mantissa, exponent)) => {
                (mantissa, i64::from_str_radix(exponent, self.radix).ok()?)
            }
            None => (unsigned, 0),
        };
        let (mut numerator, mut denominator) =
            match (mantissa.split_once('/'), mantissa.split_once('.')) {
                (Some((above, below)), _) => (self.digits(above)?, self.digits(below)?),
                (_, Some((whole, decimals))) if self.is_exact => {
                    exponent = exponent.checked_sub(decimals.len() as i64)?;
                    (self.digits(&[whole, decimals].concat())?, 1.into())
                }
                _ => (self.digits(mantissa)?, 1.into()),
            };
        if denominator.is_zero() || !(-LARGEST_EXPONENT..=LARGEST_EXPONENT).contains(&exponent) {
            return None;
        }
        *(if exponent < 0 { &mut denominator } else { &mut numerator }) *=
            Pow::pow(BigInt::from(self.radix), exponent.unsigned_abs());
        let sign = if text.starts_with('-') { -1 } else { 1 };
        (&numerator % &denominator).is_zero().then(|| numerator / denominator * sign)
    }
}

/// Whether Racket reads `word` as a decimal number of any kind.
pub(super) fn is_number(word: &str) -> bool {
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
            // Only `#` may follow a `#`.
            Some(decimals) if text[..text.len() - rest.len()].ends_with('#') => {
                decimals.trim_start_matches('#')
            }
            Some(decimals) => digits(decimals).unwrap_or(decimals.trim_start_matches('#')),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_told_from_identifiers_as_racket_does() {
        for number in
            ["1.5", "1.", ".5", "-1/2", "1e3", "+inf.0", "+i", "1+2i", "1@2", "1#", "1#.#", "1.#"]
        {
            assert!(is_number(number), "{number}");
        }
        for name in ["+", "-", "...", "1+", "1st", "->", "-i*", "1/", "e3", "1e", "+-", "1#.5"] {
            assert!(!is_number(name), "{name}");
        }
    }
}
