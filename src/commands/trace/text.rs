//! A trace as aligned lines, each cut to a width.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::rules::Function;
use crate::syntax::{write_string, write_symbol};

const NUMBER: usize = 5;

/// A value that can be written to any depth.
pub(super) trait Shown: Sized {
    fn is_literal(&self) -> bool;

    /// With `…` for what lies deeper. It may give up once `text` has more than `most` bytes.
    fn write(&self, depth: usize, most: usize, text: &mut String);

    /// A mode with these arguments, each cut to its width.
    fn configuration(mode: &str, arguments: &[Self], widths: &[usize]) -> String {
        let parts = arguments.iter().zip(widths).map(|(value, &width)| fit(value, width));
        parts.fold(format!("({}", write_symbol(mode)), |line, part| line + " " + &part) + ")"
    }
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
    pub fn new<'n>(
        rules: impl Iterator<Item = &'n str>,
        width: usize,
        write: &'w mut dyn FnMut(&str) -> bool,
    ) -> Self {
        let names =
            rules.chain(["result"]).map(|name| name.width()).max().unwrap_or(0).min(width / 3);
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
    pub fn configuration<V: Shown>(&mut self, function: &Function, arguments: &[V], depth: usize) {
        self.steps += 1;
        let (start, mut widths) = ("| ".repeat(depth.min(4)), vec![0; arguments.len()]);
        // With no room, each argument is one `…`.
        let around = V::configuration(&function.name, arguments, &widths).width() - widths.len();
        let mut room = self.room().saturating_sub(start.width() + around);
        // Short arguments are shown whole, and the long ones share what they leave.
        let mut wanted: Vec<(usize, usize)> =
            arguments.iter().map(|value| fit(value, room).width()).zip(0..).collect();
        wanted.sort();
        for (left, (width, i)) in (1..=arguments.len()).rev().zip(wanted) {
            widths[i] =
                if width > room / left { fit(&arguments[i], room / left).width() } else { width };
            room = room.saturating_sub(widths[i]);
        }
        self.configuration = start + &V::configuration(&function.name, arguments, &widths);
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

/// As many levels of a value as fit `width`, if any does.
pub(super) fn depth_within(value: &impl Shown, width: usize) -> Option<usize> {
    let fits = |depth: usize| {
        let mut text = String::new();
        value.write(depth, 4 * width, &mut text);
        text.width() <= width
    };
    // Each level takes a column at least.
    let depths: Vec<usize> = (0..=width).collect();
    if fits(width) {
        Some(width)
    } else {
        depths.partition_point(|&depth| fits(depth)).checked_sub(1)
    }
}

/// With `…` for what is left out.
pub(super) fn fit(value: &impl Shown, width: usize) -> String {
    let (depth, mut text) = (depth_within(value, width), String::new());
    value.write(depth.unwrap_or(0), 4 * width, &mut text);
    match depth {
        Some(_) => text,
        None if value.is_literal() => cut(&text, width),
        None => "…".into(),
    }
}
