//! The names that each library exports.

use std::sync::{LazyLock, OnceLock};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

/// `exports.rkt` prints the first, and explains the format.
const LISTS: [&str; 2] = [include_str!("exports.txt"), include_str!("newer.txt")];

/// What a name stands for that no readable file defines.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Imported {
    /// The name by which `semt` knows this very binding. The `filter-map` of `srfi/1` has none,
    /// and under `(prefix-in r: racket)` that of `r:or` is `or`.
    pub name: Option<&'static str>,
    pub sort: Sort,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    /// A function whose one result is a number, a string or the like.
    Plain,
    /// A function with one result, or a constant.
    Single,
    /// A function with any number of results.
    Function,
    /// The name of a struct.
    Record,
    Form,
    /// It may be any of these, or a variable that changes.
    Unknown,
}

impl Imported {
    pub const UNKNOWN: Imported = Imported { name: None, sort: Sort::Unknown };

    pub fn may_be_form(self) -> bool {
        matches!(self.sort, Sort::Form | Sort::Unknown)
    }
}

#[derive(Default)]
pub(in crate::front::racket) struct Library {
    includes: Vec<&'static str>,
    /// A kind, and the names of that kind.
    lines: Vec<(&'static str, &'static str)>,
    names: OnceLock<FxHashMap<&'static str, Imported>>,
}

static LIBRARIES: LazyLock<IndexMap<&'static str, Library>> = LazyLock::new(|| {
    let mut all = IndexMap::<&str, Library>::new();
    for line in LISTS.into_iter().flat_map(str::lines).filter(|line| !line.starts_with('#')) {
        let Some((name, rest)) = line.split_once(' ') else { continue };
        let library = all.entry(name).or_default();
        match rest.split_once(' ').unwrap_or((rest, "")) {
            ("includes", parts) => library.includes.extend(parts.split_whitespace()),
            line => library.lines.push(line),
        }
    }
    all
});

impl Library {
    /// The library with this module path, such as `racket/list`.
    pub fn named(path: &str) -> Option<&'static Library> {
        let path = match path.strip_suffix("/main").unwrap_or(path) {
            "eopl/eopl" => "eopl",
            path => path,
        };
        LIBRARIES.get(path)
    }

    pub fn get(&self, name: &str) -> Option<Imported> {
        let included = || self.includes.iter().find_map(|&part| LIBRARIES[part].get(name));
        self.names().get(name).copied().or_else(included)
    }

    /// The names by which it means something else than the standard library does.
    pub fn own_names(&self) -> impl Iterator<Item = &'static str> {
        self.names().iter().filter(|entry| entry.1.name.is_none()).map(|entry| *entry.0)
    }

    fn names(&self) -> &FxHashMap<&'static str, Imported> {
        self.names.get_or_init(|| {
            let mut names = FxHashMap::default();
            for &(kind, words) in &self.lines {
                let is_standard = !kind.starts_with("own-");
                let sort = match kind.trim_start_matches("own-") {
                    "plain" => Sort::Plain,
                    "single" => Sort::Single,
                    "functions" => Sort::Function,
                    "records" => Sort::Record,
                    _ => Sort::Form,
                };
                for word in words.split_whitespace() {
                    names.insert(word, Imported { name: is_standard.then(|| usual(word)), sort });
                }
            }
            names
        })
    }
}

/// The older name of a form that has two.
fn usual(name: &'static str) -> &'static str {
    match name {
        "case-λ" => "case-lambda",
        "match-λ" => "match-lambda",
        "match-λ*" => "match-lambda*",
        "match-λ**" => "match-lambda**",
        _ => name,
    }
}

/// Whether one of the languages that `semt` reads has this name.
pub(in crate::front::racket) fn is_in_a_language(name: &str) -> bool {
    ["racket", "plai", "eopl"].into_iter().any(|language| LIBRARIES[language].get(name).is_some())
}

/// Whether `racket` has a function of this name.
pub(in crate::front::racket) fn is_function(name: &str) -> bool {
    LIBRARIES["racket"].get(name).is_some_and(|imported| !imported.may_be_form())
}

/// The library from which generated code requires a standard name.
pub(in crate::front::racket) fn home(name: &str) -> &'static str {
    let has = |library: &Library| library.names().get(name).is_some_and(|own| own.name.is_some());
    LIBRARIES.iter().find(|entry| has(entry.1)).map_or("racket", |entry| entry.0)
}
