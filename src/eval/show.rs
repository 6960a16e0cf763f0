//! Run-time values as IDL text.

use std::borrow::Cow;

use super::machine::Machine;
use super::value::Value;
use crate::ir::{Symbols, TagId};
use crate::syntax::{write_string, write_symbol};

/// How a function is shown, and whatever else is opaque.
pub(crate) const FUNCTION: &str = "#<function>";

pub(crate) struct Shower<'a> {
    machine: &'a Machine<'a>,
    pub symbols: &'a Symbols,
    /// Records that stand for functions.
    pub is_opaque: &'a dyn Fn(TagId) -> bool,
}

impl<'a> Shower<'a> {
    pub fn new(machine: &'a Machine<'a>, symbols: &'a Symbols) -> Self {
        Shower { machine, symbols, is_opaque: &|_| false }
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

    pub fn fields(&self, value: Value) -> &'a [Value] {
        self.machine.heap.fields(value)
    }

    /// A record's tag, or the whole of any other value.
    pub fn start(&self, value: Value) -> Cow<'a, str> {
        let heap = &self.machine.heap;
        match value.tag() {
            Some(tag) if !(self.is_opaque)(tag) => {
                write_symbol(&self.symbols.tag_name(tag)).into_owned().into()
            }
            _ if value.base().is_none() => FUNCTION.into(),
            _ => match (heap.integer(value), heap.string(value)) {
                (Some(n), _) => n.to_string().into(),
                (_, Some(text)) => write_string(text).into(),
                _ => if value == Value::FALSE { "#f" } else { "#t" }.into(),
            },
        }
    }

    /// Values keep their words for as long as this stays the same.
    pub fn collections(&self) -> u64 {
        self.machine.heap.collections
    }

    pub fn text(&self, string: Value) -> &'a str {
        self.machine.heap.string(string).unwrap_or_default()
    }

    pub fn function_name(&self, function: Value) -> String {
        let closure = function
            .routine()
            .map(|routine| self.symbols.fun_name(self.machine.code.routines[routine].fun));
        closure
            .or(function.builtin().map(|builtin| self.symbols.builtin_name(builtin)))
            .unwrap_or_default()
    }
}
