//! The letters that papers use for what programs spell out.

use rustc_hash::FxHashMap;

/// The text that comments give to each name.
pub(super) type Names = FxHashMap<String, String>;

/// A letter, the type that it suggests, and the names that it stands for.
const CONVENTIONS: &[(&str, &str, &[&str])] = &[
    ("ρ", "Env", &["env", "environment", "rho"]),
    ("σ", "Store", &["store", "sto", "sigma"]),
    ("Γ", "Context", &["tenv", "gamma"]),
    ("τ", "Type", &["type", "ty", "tau"]),
    ("θ", "Thunk", &["thunk"]),
    ("c", "Closure", &["closure", "clo"]),
    ("h", "Heap", &["heap"]),
    ("t", "Term", &["term", "tm"]),
    ("e", "Expr", &["exp", "expr", "expression"]),
    ("v", "Value", &["val", "value"]),
    ("k", "Cont", &["cont", "kont", "continuation"]),
    ("m", "MetaCont", &["mk", "metacont"]),
    ("n", "Number", &["number", "integer", "num"]),
    ("b", "Boolean", &["boolean", "bool"]),
    ("x", "Symbol", &["symbol", "string"]),
];

/// What a variable is called if nothing but its type can name it.
pub(super) const UNNAMED: &str = "unnamed field";

/// A name without its final digits, primes and stars.
pub(super) fn stem(name: &str) -> &str {
    let stem = name.trim_end_matches(|c: char| c.is_numeric() || "*^_'′’″".contains(c));
    if stem.is_empty() { name } else { stem }
}

pub(super) fn conventional_letter(name: &str) -> Option<&'static str> {
    CONVENTIONS.iter().find(|row| row.2.contains(&&*name.to_lowercase())).map(|row| row.0)
}

/// The type that the source's name for a variable suggests.
pub(super) fn conventional_type(name: &str) -> Option<&'static str> {
    let is_own = |letter: &str| letter == name && (name == "v" || !name.is_ascii());
    CONVENTIONS.iter().find(|row| row.2.contains(&name) || is_own(row.0)).map(|row| row.1)
}

/// A variable as it would be shown if its type had no say.
#[derive(Default)]
pub(super) struct Spelling {
    pub letter: String,
    /// Its digits and primes, unless it has lost its own letter.
    pub index: Option<String>,
    /// A comment has chosen its letter, and its index too.
    pub is_declared: bool,
    pub is_exact: bool,
}

impl Spelling {
    pub fn new(name: &str, notation: &Names) -> Spelling {
        let (own, index) = name.split_at(stem(name).len());
        let (text, is_declared) = match (notation.get(name), notation.get(own)) {
            (Some(text), _) => (text.clone(), true),
            (None, Some(text)) => (format!("{text}{index}"), true),
            (None, None) => (
                format!(
                    "{}{index}",
                    conventional_letter(own)
                        .filter(|_| own.starts_with(char::is_lowercase))
                        .unwrap_or(own)
                ),
                false,
            ),
        };
        let (letter, index) = text.split_at(stem(&text).len());
        let plain = |c: char| match c {
            '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
            '*' | '^' if !is_declared => '′',
            '\'' | '’' => '′',
            _ => c,
        };
        Spelling {
            letter: letter.into(),
            index: Some(index.chars().map(plain).collect()),
            is_declared,
            is_exact: notation.contains_key(name),
        }
    }

    pub fn is_short(&self) -> bool {
        self.is_declared || self.letter.chars().count() == 1
    }
}
