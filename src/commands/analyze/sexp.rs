//! The spaces as one S-expression, for Racket's `read`.

use std::io::{
    Write, {self},
};

use lexpr::Value;
use lexpr::print::{Formatter, Printer};

use super::Description;
use crate::source::{LineColumn, Source, Span};
use crate::syntax::write_symbol;

pub(super) fn sexp(spaces: &[Description], source: &Source) -> String {
    let report = form("spaces", (1..).zip(spaces).map(|(id, space)| describe(id, space, source)));
    let mut printer = Printer::with_formatter(vec![], RacketStyle::default());
    printer.print(&report).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&printer.into_inner()).into_owned() + "\n"
}

fn form(head: &str, items: impl IntoIterator<Item = Value>) -> Value {
    Value::cons(Value::symbol(head), Value::list(items))
}

fn describe(id: u64, space: &Description, source: &Source) -> Value {
    let placed = |name: &str, span: Span| {
        let LineColumn { line, column } = source.line_and_column(span.start());
        form(name, [line, column].map(|n| Value::from(n as u64)))
    };
    let truth = |value: Option<bool>| value.map_or_else(|| Value::symbol("conflict"), Value::from);
    form(
        "space",
        [
            form("id", [id.into()]),
            form("arity", [(space.arity as u64).into()]),
            form("atomic", [truth(space.atomic)]),
            form("defunctionalized", [truth(space.defunctionalized)]),
            form("apply", [space.apply.as_deref().map_or(false.into(), Value::symbol)]),
            form("members", space.members.iter().map(|(name, span)| placed(name, *span))),
            form("builtins", space.builtins.iter().map(|name| Value::symbol(&**name))),
            form("calls", space.calls.iter().map(|call| placed(&call.caller, call.span))),
        ],
    )
}

/// `lexpr` by itself writes one line, and quotes no symbol.
#[derive(Default)]
struct RacketStyle {
    /// The head of each open list, and how many items have followed it.
    open: Vec<(String, usize)>,
}

impl Formatter for RacketStyle {
    fn write_symbol<W: Write + ?Sized>(&mut self, out: &mut W, name: &str) -> io::Result<()> {
        if let Some((head, 0)) = self.open.last_mut() {
            *head = name.into();
        }
        out.write_all(write_symbol(name).as_bytes())
    }

    fn begin_list<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open.push(Default::default());
        out.write_all(b"(")
    }

    fn end_list<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open.pop();
        out.write_all(b")")
    }

    /// Each space, each of its three lists, and each member and call starts a line.
    fn begin_seq_element<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        is_head: bool,
    ) -> io::Result<()> {
        /// So many properties stand on the first line of a space.
        const PROPERTIES: usize = 5;
        if is_head {
            return Ok(());
        }
        if let Some((_, items)) = self.open.last_mut() {
            *items += 1;
        }
        let gap = match &self.open[..] {
            [_] => "\n ",
            [_, (_, items)] if *items > PROPERTIES => "\n  ",
            [_, _, (head, _)] if head == "members" || head == "calls" => "\n    ",
            _ => " ",
        };
        out.write_all(gap.as_bytes())
    }
}
