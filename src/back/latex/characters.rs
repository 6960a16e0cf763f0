//! Characters as LaTeX, in the fonts of a minimal installation.

/// A sign and its mathematics on each line.
const SIGNS: &str = include_str!("characters.txt");

/// Each has some characters, and in the same order the plain ones that they are made of.
type Table = (&'static str, &'static str);
const SUBSCRIPTS: Table =
    ("₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓᵦᵧᵨᵩᵪ", "0123456789+-=()aehijklmnoprstuvxβγρφχ");
const SUPERSCRIPTS: Table =
    ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ", "0123456789+-=()abcdefghijklmnoprstuvwxyz");
/// TeX has no letters for the Greek ones that look Latin.
const LOOK_LATIN: Table = ("ΑΒΕΖΗΙΚΜΝΟΡΤΧοϜ", "ABEZHIKMNOPTXoF");

fn plain((special, plain): Table, c: char) -> Option<char> {
    plain.chars().nth(special.chars().position(|other| other == c)?)
}

/// The character that `c` is the subscript form of.
pub(super) fn lowered(c: char) -> Option<char> {
    plain(SUBSCRIPTS, c)
}

/// One character, valid in text and in mathematics; `None` if the fonts lack it.
pub(super) fn character(c: char) -> Option<String> {
    Some(match plain(LOOK_LATIN, c).unwrap_or(c) {
        c if c.is_ascii_alphanumeric() => c.into(),
        ' ' => "\\ ".into(),
        '-' | '.' | ',' | '?' | '!' | '/' | '+' | '=' | '*' | ':' | ';' | '(' | ')' => {
            format!("\\text{{{c}}}")
        }
        // The typewriter font has all of ASCII where ASCII has it.
        _ if c.is_ascii_graphic() => format!("\\text{{\\upshape\\ttfamily\\char{}}}", c as u32),
        'à'..='ï' | 'ñ'..='ö' | 'ø'..='ý' | 'À'..='Ï' | 'Ñ'..='Ö' | 'Ø'..='Ý' | 'ß' => {
            format!("\\text{{{c}}}")
        }
        _ => format!("\\ensuremath{{{{{}}}}}", mathematics(c)?),
    })
}

/// One character in mathematics, with no space around it.
pub(super) fn sign(c: char) -> Option<String> {
    match c {
        '(' | ')' | '[' | ']' => Some(c.into()),
        '+' | '-' | '*' | '/' | '=' | '<' | '>' | '|' | ':' | ';' | '.' | '!' | '?' | '@' => {
            Some(format!("{{{c}}}"))
        }
        '{' | '}' | '_' | '%' | '#' | '&' | '$' => Some(format!("\\{c}")),
        '\'' => sign('′'),
        _ => mathematics(c).map(|sign| format!("{{{sign}}}")).or_else(|| character(c)),
    }
}

fn mathematics(c: char) -> Option<String> {
    let letter = |first: char| char::from(b'A' + (c as u32 - first as u32) as u8);
    if let Some(low) = lowered(c) {
        return Some(format!("{{}}_{{{}}}", character(low)?));
    } else if let Some(high) = plain(SUPERSCRIPTS, c) {
        return Some(format!("{{}}^{{{}}}", character(high)?));
    }
    match c {
        '𝒜'..='𝒵' => Some(format!("\\mathcal{{{}}}", letter('𝒜'))),
        '𝓐'..='𝓩' => Some(format!("\\mathcal{{{}}}", letter('𝓐'))),
        '𝔸'..='𝕐' => Some(format!("\\mathbf{{{}}}", letter('𝔸'))),
        _ => SIGNS.lines().find_map(|line| line.strip_prefix(c)).map(|sign| sign.trim().into()),
    }
}
