//! The table of what Racket's functions do. `table.txt` explains its columns.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{Imported, Sort};

#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub effect: Effect,
    pub functions: Functions,
    pub results: Results,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    Total,
    Fails,
    Raises,
    Reads,
    Writes,
    Prints,
    Reflects,
    Any,
}

/// What a function does with the functions in its arguments.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Functions {
    Ignores,
    Inspects,
    Measures,
    Carries,
    Allocates,
    Holds,
    Stores,
    /// It calls the argument with this index, or else any.
    Calls(Option<usize>),
    Wraps,
    /// It may call them now or later, keep them, and make functions that do the same.
    Any,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Results {
    Exactly(usize),
    /// One for each argument.
    Each,
    /// One, or as many as a function that it calls or forces gives.
    Passed,
    Any,
}

/// The rows of each name, with the numbers of arguments that each is about.
type Table = FxHashMap<&'static str, Vec<(RangeInclusive<usize>, Row)>>;

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    let mut current = None;
    for line in include_str!("table.txt").lines().filter(|line| !line.starts_with('#')) {
        let mut words = line.split_whitespace();
        if line.starts_with(|c: char| c.is_ascii_alphanumeric()) {
            current = Some(columns(&mut words).expect("a row starts with four columns"));
        }
        for name in words {
            table.entry(name).or_default().extend(current.clone());
        }
    }
    table
});

fn columns<'a>(words: &mut impl Iterator<Item = &'a str>) -> Option<(RangeInclusive<usize>, Row)> {
    let arguments = words.next()?;
    let arguments = match arguments.split_once(['-', '+']).unwrap_or((arguments, arguments)) {
        ("value" | "form", _) => 0..=usize::MAX,
        (least, "") => least.parse().ok()?..=usize::MAX,
        (least, most) => least.parse().ok()?..=most.parse().ok()?,
    };
    let effect = match words.next()? {
        "total" => Effect::Total,
        "fails" => Effect::Fails,
        "raises" => Effect::Raises,
        "reads" => Effect::Reads,
        "writes" => Effect::Writes,
        "prints" => Effect::Prints,
        "reflects" => Effect::Reflects,
        "any" => Effect::Any,
        _ => return None,
    };
    let functions = match words.next()? {
        "ignores" => Functions::Ignores,
        "inspects" => Functions::Inspects,
        "measures" => Functions::Measures,
        "any" => Functions::Any,
        "carries" => Functions::Carries,
        "allocates" => Functions::Allocates,
        "holds" => Functions::Holds,
        "stores" => Functions::Stores,
        "wraps" => Functions::Wraps,
        "calls=*" => Functions::Calls(None),
        calls => Functions::Calls(Some(calls.strip_prefix("calls=")?.parse::<usize>().ok()? - 1)),
    };
    let results = match words.next()? {
        "each" => Results::Each,
        "passed" => Results::Passed,
        count => Results::Exactly(count.parse().ok()?),
    };
    Some((arguments, Row { effect, functions, results }))
}

/// The row for a call on `count` arguments, or on any number. With none, it is the worst.
pub(crate) fn row(function: Imported, count: Option<usize>) -> Row {
    let rows = function.name.and_then(|name| TABLE.get(name)).map_or(&[][..], Vec::as_slice);
    // The later rows of a name do more.
    let fitting = rows.iter().rfind(|row| count.is_none_or(|count| row.0.contains(&count)));
    let results = match function.sort {
        Sort::Plain | Sort::Single | Sort::Record => Results::Exactly(1),
        Sort::Function | Sort::Form | Sort::Unknown => Results::Any,
    };
    fitting.map_or(Row { effect: Effect::Any, functions: Functions::Any, results }, |row| row.1)
}
