//! A trace as aligned lines, each cut to a width.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::rules::{Function, Role, RuleSet};

use crate::syntax::{write_string, write_symbol};

const NUMBER: usize = 5;

/// A value that can be written to any depth.
pub(super) trait Shown {
    fn is_literal(&self) -> bool;

    /// With `…` for what lies deeper. It may give up once `text` has more than `most` bytes.
    fn write(&self, depth: usize, most: usize, text: &mut String);
}

pub(super) struct Lines<'w> {
    write: &'w mut dyn FnMut(&str) -> bool,
    width: usize,
    /// The width of the column of rule names.
    names: usize,
    steps: u64,
    configuration: String,
}

impl<'w> Lines<'w> {
    pub fn new(machine: &RuleSet, width: usize, write: &'w mut dyn FnMut(&str) -> bool) -> Self {
        let rules = machine
            .functions
            .iter()
            .filter(|function| function.role != Role::Helper)
            .flat_map(|function| &function.rules);
        let names = rules
            .map(|rule| rule.name.width())
            .chain(["result".len()])
            .max()
            .unwrap_or(0)
            .min(width / 3);
        Lines { write, width, names, steps: 0, configuration: String::new() }
    }

    fn room(&self) -> usize {
        self.width.saturating_sub(self.steps.to_string().len().max(NUMBER) + self.names + 4)
    }

    fn line(&mut self, number: &str, name: &str) -> bool {
        let name = cut(name, self.names);
        let line = format!(
            "{number:>NUMBER$}  {name}{}  {}",
            " ".repeat(self.names.saturating_sub(name.width())),
            self.configuration
        );
        (self.write)(&(cut(&line, self.width) + "\n"))
    }

    /// `depth` runs of the machine wait for the one that takes this step.
    pub fn configuration(&mut self, function: &Function, arguments: &[impl Shown], depth: usize) {
        self.steps += 1;
        let start = format!("{}({}", "| ".repeat(depth.min(4)), write_symbol(&function.name));
        let mut room = self.room().saturating_sub(start.width() + 1 + arguments.len());
        // Short arguments are shown whole, and the long ones share what they leave.
        let mut parts: Vec<(usize, String)> =
            arguments.iter().map(|value| fit(value, room)).enumerate().collect();
        parts.sort_by_key(|part| part.1.width());
        for (left, (i, text)) in (1..=arguments.len()).rev().zip(&mut parts) {
            if text.width() > room / left {
                *text = fit(&arguments[*i], room / left);
            }
            room = room.saturating_sub(text.width());
        }
        parts.sort();
        self.configuration = parts.into_iter().fold(start, |line, part| line + " " + &part.1) + ")";
    }

    /// False if no more is wanted.
    pub fn rule(&mut self, name: &str) -> bool {
        self.line(&self.steps.to_string(), name)
    }

    pub fn result(&mut self, value: &impl Shown) {
        self.configuration = fit(value, self.room());
        self.line("", "result");
    }

    /// What the last rule has printed.
    pub fn output(&mut self, text: &str) -> bool {
        self.configuration = write_string(text);
        self.line("", "prints")
    }
}

/// `text` on one line of at most `width` columns.
fn cut(text: &str, width: usize) -> String {
    let text = text.replace(char::is_control, " ");
    if text.width() <= width {
        return text;
    }
    let (mut start, mut used) = (String::new(), "…".width());
    for c in text.chars() {
        used += c.width().unwrap_or(0);
        if used > width {
            break;
        }
        start.push(c);
    }
    start + "…"
}

/// As many levels of a value as fit `width`, with `…` for what is left out.
pub(super) fn fit(value: &impl Shown, width: usize) -> String {
    let to_depth = |depth: usize| {
        let mut text = String::new();
        value.write(depth, 4 * width, &mut text);
        Some(text).filter(|text| text.width() <= width)
    };
    // Each level takes three columns at least.
    let depths: Vec<usize> = (0..=width / 3).collect();
    to_depth(depths.len())
        .or_else(|| {
            to_depth(depths.partition_point(|&depth| to_depth(depth).is_some()).checked_sub(1)?)
        })
        .unwrap_or_else(|| {
            let mut text = String::new();
            value.write(0, 0, &mut text);
            if value.is_literal() { cut(&text, width) } else { "…".into() }
        })
}
