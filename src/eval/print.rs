//! Run-time values as IDL text.

use std::borrow::Cow;

use super::Heap;
use super::value::Value;
use crate::ir::{Symbols, TagId};
use crate::naming::{Named, Names};
use crate::syntax::{write_string, write_symbol};

/// How a function is shown, and whatever else is opaque.
pub(crate) const FUNCTION: &str = "#<function>";

pub(crate) struct ValuePrinter<'a> {
    heap: &'a Heap<'a>,
    pub(super) symbols: &'a Symbols,
    /// For a derived program, whose generated records have no names in `symbols`.
    names: Option<&'a Names>,
    /// Records that stand for functions.
    pub is_opaque: &'a dyn Fn(TagId) -> bool,
}

impl<'a> ValuePrinter<'a> {
    pub fn new(heap: &'a Heap<'a>, symbols: &'a Symbols) -> Self {
        ValuePrinter { heap, symbols, names: None, is_opaque: &|_| false }
    }

    /// Calls generated records by the names that they are printed with.
    pub fn with_names(heap: &'a Heap<'a>, named: &'a Named) -> Self {
        ValuePrinter { names: Some(&named.names), ..ValuePrinter::new(heap, &named.unit.symbols) }
    }

    /// `None` if there is no room for it: shared parts are written out each time.
    pub fn whole(&self, value: Value) -> Option<String> {
        self.up_to(value, 256 << 20).ok()
    }

    /// Cut short as Racket cuts the values of an error.
    pub fn brief(&self, value: Value) -> String {
        const WIDTH: usize = 256;
        self.up_to(value, 4 * WIDTH)
            .ok()
            .filter(|text| text.chars().count() <= WIDTH)
            .unwrap_or_else(|| {
                self.up_to(value, 4 * WIDTH)
                    .unwrap_or_else(|start| start)
                    .chars()
                    .take(WIDTH - 3)
                    .chain("...".chars())
                    .collect()
            })
    }

    /// The text, or its start if it is longer than `limit` bytes.
    pub fn up_to(&self, value: Value, limit: usize) -> Result<String, String> {
        // `None` closes a record.
        let (mut text, mut pending) = (String::new(), vec![Some(value)]);
        while let Some(next) = pending.pop() {
            let piece = next.map_or("}".into(), |value| self.start(value));
            if text.len() > limit
                || text.try_reserve(piece.len() + 2).is_err()
                || pending.try_reserve(64).is_err()
            {
                return Err(text);
            }
            if next.is_some() && !text.is_empty() {
                text.push(' ');
            }
            if let Some(record) =
                next.filter(|value| value.tag().is_some_and(|tag| !(self.is_opaque)(tag)))
            {
                text.push('{');
                pending.push(None);
                pending.extend(self.fields(record).iter().rev().copied().map(Some));
            }
            text += &piece;
        }
        if text.len() > limit { Err(text) } else { Ok(text) }
    }

    /// The parts that print as `FUNCTION`, in their order. `value` must be small enough to print.
    pub fn opaque_parts(&self, value: Value) -> Vec<Value> {
        let (mut found, mut pending) = (vec![], vec![value]);
        while let Some(part) = pending.pop() {
            match part.tag() {
                Some(tag) if !(self.is_opaque)(tag) => {
                    pending.extend(self.fields(part).iter().rev())
                }
                tag if tag.is_some() || part.is_function() => found.push(part),
                _ => {}
            }
        }
        found
    }

    pub fn fields(&self, value: Value) -> &'a [Value] {
        self.heap.fields(value)
    }

    /// A record's tag, or the whole of any other value.
    pub fn start(&self, value: Value) -> Cow<'a, str> {
        let heap = self.heap;
        match value.tag() {
            Some(tag) if !(self.is_opaque)(tag) => {
                match self.names.and_then(|names| names.tag(tag)) {
                    Some(name) => write_symbol(name),
                    None => write_symbol(&self.symbols.tag_name(tag)).into_owned().into(),
                }
            }
            _ if value.tag().is_some() || value.is_function() => FUNCTION.into(),
            _ => match (heap.number(value), heap.string(value)) {
                (Some(n), _) => n.to_string().into(),
                (_, Some(text)) => write_string(text).into(),
                _ => if value == Value::FALSE { "#f" } else { "#t" }.into(),
            },
        }
    }

    /// Values keep their words for as long as this stays the same.
    pub fn collections(&self) -> u64 {
        self.heap.collections
    }

    pub fn text(&self, string: Value) -> &'a str {
        self.heap.string(string).unwrap_or_default()
    }

    pub fn function_name(&self, function: Value) -> String {
        let closure = function
            .routine()
            .map(|routine| self.symbols.fun_name(self.heap.code.routines[routine].fun));
        closure
            .or(function.builtin().map(|builtin| self.symbols.builtin_name(builtin)))
            .unwrap_or_default()
    }
}
