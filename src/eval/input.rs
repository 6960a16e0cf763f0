//! The arguments of `main`: first-order data, read from text and checked against its types.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use bumpalo::Bump;
use num_bigint::BigInt;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Base, Module, Symbols, Tag, TagId, Type};
use crate::source::{Diagnostic, Faults, Report, Source, Span};
use crate::support::{closest, count, list};
use crate::syntax::{
    Datum, Kind, write_string, write_symbol, {self},
};

/// Some values in prefix order. Flat, so that no depth is a problem and a part is a range.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Input {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Integer(BigInt),
    String(Rc<str>),
    Boolean(bool),
    /// With its number of fields, which follow it.
    Record(TagId, usize),
}

impl Node {
    /// The narrowest type that it has.
    pub fn ty(&self) -> Type {
        match *self {
            Node::Integer(_) => Type::Base(Base::Integer),
            Node::String(_) => Type::Base(Base::String),
            Node::Boolean(_) => Type::Base(Base::Boolean),
            Node::Record(tag, _) => Type::Record(tag),
        }
    }

    fn arity(&self) -> usize {
        if let Node::Record(_, arity) = self { *arity } else { 0 }
    }
}

impl Input {
    /// The nodes of the value that starts at `start`.
    pub fn part(&self, start: usize) -> Range<usize> {
        let (mut end, mut missing) = (start, 1);
        while missing > 0 {
            (end, missing) = (end + 1, missing - 1 + self.nodes[end].arity());
        }
        start..end
    }

    /// Each value as IDL text.
    pub fn write(&self, symbols: &Symbols) -> Vec<String> {
        let (mut values, mut text, mut open) = (vec![], String::new(), Vec::<usize>::new());
        for node in &self.nodes {
            if let Some(missing) = open.last_mut() {
                *missing -= 1;
                text.push(' ');
            }
            text += &match node {
                Node::Integer(n) => n.to_string(),
                Node::String(string) => write_string(string),
                Node::Boolean(value) => if *value { "#t" } else { "#f" }.into(),
                Node::Record(tag, arity) => {
                    open.push(*arity);
                    format!("{{{}", write_symbol(&symbols.tag_name(*tag)))
                }
            };
            while open.pop_if(|missing| *missing == 0).is_some() {
                text.push('}');
            }
            if open.is_empty() {
                values.push(std::mem::take(&mut text));
            }
        }
        values
    }
}

/// The declared types, with their unions flattened on demand.
pub(crate) struct Types<'s> {
    pub symbols: &'s Symbols,
    flat: RefCell<FxHashMap<Type, Rc<[Type]>>>,
}

impl<'s> Types<'s> {
    pub fn new(symbols: &'s Symbols) -> Self {
        Types { symbols, flat: RefCell::default() }
    }

    /// The base types and records that `ty` admits, sorted.
    pub fn alternatives(&self, ty: Type) -> Rc<[Type]> {
        let flatten = || {
            let (mut found, mut seen, mut pending) = (vec![], FxHashSet::default(), vec![ty]);
            while let Some(ty) = pending.pop() {
                match ty {
                    _ if !seen.insert(ty) => {}
                    Type::Any => pending.extend(
                        Base::ALL
                            .map(Type::Base)
                            .into_iter()
                            .chain(self.symbols.tags.ids().map(Type::Record)),
                    ),
                    Type::Data(data) => pending.extend(&self.symbols.data[data].alternatives),
                    Type::Base(_) | Type::Record(_) => found.push(ty),
                }
            }
            found.sort();
            found.into()
        };
        self.flat.borrow_mut().entry(ty).or_insert_with(flatten).clone()
    }

    pub fn admits(&self, ty: Type, node: &Node) -> bool {
        self.alternatives(ty).binary_search(&node.ty()).is_ok()
    }
}

/// One value for each parameter of `main`. A fault is reported in the value's own text.
pub(crate) fn read_arguments<V: AsRef<str>>(
    module: &Module,
    symbols: &Symbols,
    values: &[V],
) -> Result<Input, Report> {
    let wanted = module.parameter_types();
    if values.len() != wanted.len() {
        let help = match &wanted[..] {
            [] => "give no value".into(),
            _ => format!(
                "give values of the types {}; quote a record for the shell, as in '{{App \"f\" 1}}'",
                list(wanted.iter().map(|&ty| symbols.type_name(ty)))
            ),
        };
        let fault = Diagnostic::error(format!(
            "`main` takes {}, not {}",
            count(wanted.len(), "value"),
            values.len()
        ));
        return Err(Report::new(
            &module.source,
            fault.at(symbols.funs[module.main].place.span, "").with_help(help).into(),
        ));
    }
    let tags = symbols.tags.iter().filter_map(|(tag, kind)| {
        let Tag::Declared { name, .. } = kind else { return None };
        Some((&symbols.words[*name], tag))
    });
    let mut reader =
        Reader { types: Types::new(symbols), tags: tags.collect(), input: Input::default() };
    for (i, (text, ty)) in values.iter().zip(wanted).enumerate() {
        let source = Source::decoded(&format!("<value {}>", i + 1), text.as_ref().into());
        reader.value(source.text(), ty).map_err(|faults| Report::new(&source, faults))?;
    }
    Ok(reader.input)
}

struct Reader<'s> {
    types: Types<'s>,
    tags: FxHashMap<&'s str, TagId>,
    input: Input,
}

impl Reader<'_> {
    /// Appends the one value that `text` spells.
    fn value(&mut self, text: &str, ty: Type) -> Result<(), Faults> {
        let (whole, symbols) = (Span::new(0, text.len()), self.types.symbols);
        let arena = Bump::new();
        let reading = syntax::read(text, whole, usize::MAX, &arena)?;
        let [datum] = &reading.data[..] else {
            let fault =
                Diagnostic::error(format!("expected one value, found {}", reading.data.len()));
            return Err(fault
                .at(whole, "")
                .with_help("write a record in braces, and a string in double quotes")
                .into());
        };
        let (mut faults, mut pending) = (vec![], vec![(datum, ty)]);
        while let Some((datum, ty)) = pending.pop() {
            match self.node(datum) {
                Ok(node) if self.types.admits(ty, &node) => {
                    if let (Node::Record(tag, _), Some((_, fields))) = (&node, datum.form()) {
                        pending.extend(
                            fields.iter().zip(symbols.tags[*tag].types().iter().copied()).rev(),
                        );
                    }
                    self.input.nodes.push(node);
                }
                Ok(node) => faults.push(
                    Diagnostic::error(format!(
                        "expected `{}`, found `{}`",
                        symbols.type_name(ty),
                        symbols.type_name(node.ty())
                    ))
                    .at(datum.span, "")
                    .with_help(format!(
                        "this place takes {}",
                        list(self.types.alternatives(ty).iter().map(|&ty| symbols.type_name(ty)))
                    )),
                ),
                Err(fault) => faults.push(fault),
            }
        }
        if faults.is_empty() { Ok(()) } else { Err(faults) }
    }

    /// The root of a value, without its fields.
    fn node(&self, datum: &Datum) -> Result<Node, Diagnostic> {
        let not_a_value = |help: String| {
            Err(Diagnostic::error("expected a value").at(datum.span, "").with_help(help))
        };
        match (datum.kind, datum.form()) {
            (Kind::Integer(n), _) => Ok(Node::Integer(n.value())),
            (Kind::String(text), _) => Ok(Node::String(text.into())),
            (Kind::Boolean(value), _) => Ok(Node::Boolean(value)),
            (Kind::Symbol(name), _) if self.tags.contains_key(name) => {
                not_a_value(format!("write a record in braces: {{{name} ...}}"))
            }
            (Kind::Symbol(name), _) => not_a_value(format!(
                "a string needs double quotes that the shell leaves alone: '\"{name}\"'"
            )),
            (_, Some((name, fields))) => {
                match self.tags.get(name).map(|&tag| (tag, self.types.symbols.tags[tag].types())) {
                    Some((tag, types)) if types.len() == fields.len() => {
                        Ok(Node::Record(tag, fields.len()))
                    }
                    Some((_, types)) => {
                        let shape: String = types
                            .iter()
                            .map(|&ty| format!(" {}", self.types.symbols.type_name(ty)))
                            .collect();
                        let fault = Diagnostic::error(format!(
                            "`{name}` has {}, not {}",
                            count(types.len(), "field"),
                            fields.len()
                        ));
                        Err(fault.at(datum.span, "").with_help(format!("write {{{name}{shape}}}")))
                    }
                    None => {
                        let mut known: Vec<&str> = self.tags.keys().copied().collect();
                        known.sort();
                        let help = closest(name, known.iter().copied()).map_or_else(
                            || format!("the records are {}", list(&known)),
                            |near| format!("did you mean `{near}`?"),
                        );
                        Err(Diagnostic::error(format!("unknown record `{name}`"))
                            .at(datum.span, "")
                            .with_help(help))
                    }
                }
            }
            _ => not_a_value("a value is an integer, a string, #t, #f or {Tag value ...}".into()),
        }
    }
}
