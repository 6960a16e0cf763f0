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

    /// A mode with these arguments, each as it was fitted.
    fn configuration(mode: &str, _: &[Self], parts: &[Fitted]) -> String {
        let start = format!("({}", write_symbol(mode));
        parts.iter().fold(start, |line, part| line + " " + &part.text) + ")"
    }
}

/// A value that is written to a `depth`, unless not even its top fits.
#[derive(Clone)]
pub(super) struct Fitted {
    pub depth: Option<usize>,
    pub text: String,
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
        let start = "| ".repeat(depth.min(4));
        let mut parts = vec![Fitted { depth: None, text: "…".into() }; arguments.len()];
        let around = V::configuration(&function.name, arguments, &parts).width() - parts.len();
        let mut room = self.room().saturating_sub(start.width() + around);
        // Short arguments are shown whole, and the long ones share what they leave.
        let mut wholes: Vec<_> =
            arguments.iter().map(|value| to_depth(value, room, room)).enumerate().collect();
        wholes.sort_by_key(|whole| whole.1.as_ref().map_or(usize::MAX, |whole| whole.text.width()));
        for (left, (i, whole)) in (1..=arguments.len()).rev().zip(wholes) {
            let whole = whole.filter(|whole| whole.text.width() <= room / left);
            parts[i] = whole.unwrap_or_else(|| shortened(&arguments[i], room / left));
            room = room.saturating_sub(parts[i].text.width());
        }
        self.configuration = start + &V::configuration(&function.name, arguments, &parts);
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

fn to_depth(value: &impl Shown, depth: usize, width: usize) -> Option<Fitted> {
    let mut text = String::new();
    value.write(depth, 4 * width, &mut text);
    (text.width() <= width).then_some(Fitted { depth: Some(depth), text })
}

/// As many levels as fit of a value that is too wide.
fn shortened(value: &impl Shown, width: usize) -> Fitted {
    // Few levels are quick to write, so the search starts among those.
    let (mut best, mut low, mut high) = (None, 0, width + 1);
    while low < high {
        let depth = (2 * low + 2).min((low + high) / 2);
        match to_depth(value, depth, width) {
            Some(fitted) => (best, low) = (Some(fitted), depth + 1),
            None => high = depth,
        }
    }
    best.unwrap_or_else(|| {
        let mut text = String::new();
        value.write(0, 0, &mut text);
        Fitted {
            depth: None,
            text: if value.is_literal() { cut(&text, width) } else { "…".into() },
        }
    })
}

/// With `…` for what is left out. Each level takes a column at least.
pub(super) fn fit(value: &impl Shown, width: usize) -> String {
    to_depth(value, width, width).unwrap_or_else(|| shortened(value, width)).text
}
