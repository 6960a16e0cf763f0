//! The user's names and strings as LaTeX that stays text, in the fonts of a minimal installation.

/// So many characters may stand together without a chance to break the line.
const RUN: usize = 14;

const GREEK: [(char, &str); 36] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "varepsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('ς', "varsigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "varphi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
    ('→', "rightarrow"),
    ('⊥', "bot"),
    ('⊤', "top"),
];

/// One character, valid in text and in mathematics.
fn character(c: char) -> String {
    match c {
        _ if c.is_ascii_alphanumeric() => c.into(),
        ' ' => "\\ ".into(),
        '-' | '.' | ',' | '?' | '!' | '/' | '+' | '=' | '*' | ':' | ';' | '(' | ')' => {
            format!("\\text{{{c}}}")
        }
        // The typewriter font has all of ASCII where ASCII has it.
        _ if c.is_ascii_graphic() => format!("\\text{{\\upshape\\ttfamily\\char{}}}", c as u32),
        'à'..='ï' | 'ñ'..='ö' | 'ø'..='ý' | 'À'..='Ï' | 'Ñ'..='Ö' | 'Ø'..='Ý' | 'ß' => {
            format!("\\text{{{c}}}")
        }
        '′' | '’' => "\\ensuremath{{}'}".into(),
        _ => match GREEK.iter().find(|letter| letter.0 == c) {
            Some((_, name)) => format!("\\ensuremath{{\\{name}}}"),
            None => format!("\\text{{\\upshape\\ttfamily\\scriptsize<U+{:04X}>}}", c as u32),
        },
    }
}

/// `text` in the style of the one-argument macro `style`, breakable if it is long.
pub(super) fn styled(style: &str, text: &str) -> String {
    let (mut runs, mut width) = (vec![String::new()], 0);
    let is_long = text.len() > RUN + 4;
    for c in text.chars() {
        let piece = character(c);
        let own = if piece.contains("U+") { 7 } else { 1 };
        if width + own > RUN && (is_long || own > 1) {
            runs.push(String::new());
            width = 0;
        }
        // After a gap between words is the best place to break.
        width = if is_long && matches!(c, ' ' | '-') { RUN } else { width + own };
        if let Some(run) = runs.last_mut() {
            *run += &piece;
        }
    }
    runs.iter().map(|run| format!("\\{style}{{{run}}}")).collect::<Vec<_>>().join("\\penalty100 ")
}

/// A name with its final digits as a subscript, and a variable's final stars as primes.
pub(super) fn name(style: &str, text: &str, primes: usize) -> String {
    let unstarred =
        Some(text.trim_end_matches('*')).filter(|rest| !rest.is_empty()).unwrap_or(text);
    let stem = unstarred.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let digits = unstarred[stem.len()..].trim_matches('_');
    let (stem, digits) = if stem.is_empty() || digits.is_empty() || digits.len() > 6 {
        (unstarred, "")
    } else {
        (stem, digits)
    };
    let subscript = if digits.is_empty() {
        String::new()
    } else {
        format!("_{{{}}}", digits.replace('_', ","))
    };
    let marks = "*".repeat(text.len() - unstarred.len())
        + &"\\prime".repeat(primes.min(3))
        + &if primes > 3 { format!("({primes})") } else { String::new() };
    styled(style, stem)
        + &subscript
        + &if marks.is_empty() { marks } else { format!("^{{{marks}}}") }
}

/// Letters only, as the name of a macro must be.
pub(super) fn letters(text: &str) -> String {
    const DIGITS: [&str; 10] =
        ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];
    let spell = |c: char| {
        c.to_digit(10)
            .map(|digit| DIGITS[digit as usize].to_string())
            .or(c.is_ascii_alphabetic().then(|| c.into()))
    };
    text.chars().filter_map(spell).collect()
}
