//! The user's names and strings as LaTeX that stays text, and in which different names look different.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::characters::{character, lowered, sign};

/// So many characters may stand together without a chance to break the line.
const RUN: usize = 14;

/// How a name is set: the text of its stem, and mathematics below and above.
#[derive(Clone)]
struct Look {
    stem: String,
    subscript: String,
    superscript: String,
}

#[derive(Default)]
pub(super) struct Text {
    looks: IndexMap<String, Look>,
    /// The characters that were shown by their code.
    pub missing: IndexSet<char>,
}

impl Text {
    /// `text` in the style of the one-argument macro `style`, breakable if it is long.
    pub fn styled(&mut self, style: &str, text: &str) -> String {
        let (mut runs, mut width) = (vec![String::new()], 0);
        let is_long = text.len() > RUN + 4;
        for c in text.chars() {
            let (piece, own) = character(c).map_or_else(|| (self.code(c), 7), |piece| (piece, 1));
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
        runs.iter()
            .map(|run| format!("\\{style}{{{run}}}"))
            .collect::<Vec<_>>()
            .join("\\penalty900 ")
    }

    /// Brackets and operators, each as an ordinary sign of mathematics.
    pub fn signs(&mut self, text: &str) -> String {
        let mut out = String::new();
        for (i, c) in text.chars().enumerate() {
            out += if i % RUN == RUN - 1 { "\\penalty900 " } else { "" };
            out += &sign(c).unwrap_or_else(|| self.code(c));
        }
        out
    }

    /// For a character that the fonts lack.
    fn code(&mut self, c: char) -> String {
        self.missing.insert(c);
        format!("\\text{{\\upshape\\ttfamily\\scriptsize<U+{:04X}>}}", c as u32)
    }

    /// A name with its final digits as a subscript, and its final stars and primes above.
    pub fn name(&mut self, style: &str, name: &str) -> String {
        let look =
            self.looks.entry(name.into()).or_insert_with_key(|name| Look::usual(name)).clone();
        self.set(style, &look)
    }

    fn set(&mut self, style: &str, look: &Look) -> String {
        let mut text = self.styled(style, &look.stem);
        for (sign, script) in [('_', &look.subscript), ('^', &look.superscript)] {
            if !script.is_empty() {
                text += &format!("{sign}{{{script}}}");
            }
        }
        text
    }

    /// Gives another look to each name so far that looks like another. One with real subscripts
    /// keeps the usual look first, and one with an underscore last.
    pub fn tell_names_apart(&mut self) {
        let mut names: Vec<String> = self.looks.keys().cloned().collect();
        names.sort_by_key(|name| (!name.contains(|c| lowered(c).is_some()), name.contains('_')));
        let mut taken = FxHashSet::default();
        names.retain(|name| !taken.insert(self.set("", &Look::usual(name))));
        for name in names {
            let (mut look, mut number) = (Look::literal(&name), 1);
            while !taken.insert(self.set("", &look)) {
                number += 1;
                look = Look::usual(&name);
                look.superscript += &format!("[{number}]");
            }
            self.looks[&name] = look;
        }
    }
}

impl Look {
    fn usual(name: &str) -> Look {
        Look::new(name, |c| c.is_ascii_digit() || c == '_' || lowered(c).is_some())
    }

    /// With digits and underscores as they are written.
    fn literal(name: &str) -> Look {
        Look::new(name, |c| lowered(c).is_some())
    }

    fn new(name: &str, is_index: fn(char) -> bool) -> Look {
        const LONGEST_INDEX: usize = 6;
        let unmarked = name.trim_end_matches(['*', '′', '’', 'ʹ', '\'', '″', '‴']);
        let unmarked = if unmarked.is_empty() { name } else { unmarked };
        let (mut stem, mut subscript) = (unmarked.trim_end_matches(is_index), String::new());
        // The first frame of `If0` is `If0_1`.
        if let Some(at) = unmarked[stem.len()..].find('_').filter(|_| !stem.is_empty()) {
            stem = &unmarked[..stem.len() + at];
        }
        let index = unmarked[stem.len()..].trim_start_matches('_');
        if stem.is_empty()
            || index.ends_with('_')
            || !(1..=LONGEST_INDEX).contains(&index.chars().count())
        {
            stem = unmarked;
        } else {
            for c in index.chars() {
                subscript += &if c == '_' {
                    ",".into()
                } else {
                    character(lowered(c).unwrap_or(c)).unwrap_or_default()
                };
            }
        }
        Look { stem: stem.into(), subscript, superscript: marks(&name[unmarked.len()..]) }
    }
}

/// Stars and primes. A long row of primes is counted.
fn marks(text: &str) -> String {
    let primes = |row: &str| match row.replace('″', "′′").replace('‴', "′′′").chars().count()
    {
        count @ 0..=3 => "\\prime".repeat(count),
        count => format!("\\prime\\prime\\prime({count})"),
    };
    text.split('*').map(primes).collect::<Vec<_>>().join("*")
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
