//! A trace as aligned lines, each cut to a width.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Sink;
use crate::eval::{Value, ValuePrinter};
use crate::rules::{Function, Role, RuleSet};
use crate::support::deep;
use crate::syntax::write_symbol;

const NUMBER: usize = 5;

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
}

impl Sink for Lines<'_> {
    fn configuration(
        &mut self,
        function: &Function,
        arguments: &[Value],
        depth: usize,
        printer: &ValuePrinter,
    ) {
        self.steps += 1;
        let start = format!("{}({}", "| ".repeat(depth.min(4)), write_symbol(&function.name));
        let mut room = self.room().saturating_sub(start.width() + 1 + arguments.len());
        // Short arguments are shown whole, and the long ones share what they leave.
        let mut parts: Vec<(usize, String)> =
            arguments.iter().map(|&value| fit(value, room, printer)).enumerate().collect();
        parts.sort_by_key(|part| part.1.width());
        for (left, (i, text)) in (1..=arguments.len()).rev().zip(&mut parts) {
            if text.width() > room / left {
                *text = fit(arguments[*i], room / left, printer);
            }
            room = room.saturating_sub(text.width());
        }
        parts.sort();
        self.configuration = parts.into_iter().fold(start, |line, part| line + " " + &part.1) + ")";
    }

    fn rule(&mut self, name: &str) -> bool {
        self.line(&self.steps.to_string(), name)
    }

    fn finish(&mut self, result: Result<Value, String>, printer: &ValuePrinter) {
        if let Ok(value) = result {
            self.configuration = fit(value, self.room(), printer);
            self.line("", "result");
        }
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
fn fit(value: Value, width: usize, printer: &ValuePrinter) -> String {
    let to_depth = |depth: usize| {
        let mut text = String::new();
        write(value, depth, 4 * width, printer, &mut text);
        Some(text).filter(|text| text.width() <= width)
    };
    // Each level takes three columns at least.
    let depths: Vec<usize> = (0..=width / 3).collect();
    to_depth(depths.len())
        .or_else(|| {
            to_depth(depths.partition_point(|&depth| to_depth(depth).is_some()).checked_sub(1)?)
        })
        .unwrap_or_else(|| {
            if value.tag().is_none() && !value.is_function() {
                cut(&printer.start(value), width)
            } else {
                "…".into()
            }
        })
}

/// Gives up once `text` has more than `most` bytes. A function shows what it has captured.
fn write(value: Value, depth: usize, most: usize, printer: &ValuePrinter, text: &mut String) {
    let (open, head, close) = match value.tag() {
        Some(_) => ("{", printer.start(value), "}"),
        None if value.is_function() => ("#<", printer.function_name(value).into(), ">"),
        None => return *text += &printer.start(value),
    };
    *text += &format!("{open}{head}");
    for &field in printer.fields(value) {
        if depth == 0 || text.len() > most {
            *text += " …";
            break;
        }
        text.push(' ');
        deep(|| write(field, depth - 1, most, printer, text));
    }
    *text += close;
}
