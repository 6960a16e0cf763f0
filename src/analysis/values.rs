//! Abstract values, and how they are numbered as elements of sets.
//!
//! A base value is its type, a function is its code, and a record is the place
//! that builds it. Values that a call or a pattern treats alike share a group:
//! functions of one signature, records of one tag.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::sets::{Element, Set, Sets};
use super::store::Address;
use crate::ir::{Base, Builtin, FunId, TagId, anf};
use crate::support::Id;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Base,
    Builtin,
    Function,
    Record,
}

/// A group is its kind, followed by this many bits.
const DETAIL_BITS: u32 = 30;

impl Kind {
    fn group(self, detail: usize) -> u32 {
        (self as u32) << DETAIL_BITS | detail as u32
    }

    pub fn within(self, sets: &Sets, set: Set) -> Set {
        sets.within(set, self.group(0), DETAIL_BITS)
    }
}

/// How a function is called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    /// Not counting the continuation.
    pub arity: usize,
    pub cps: bool,
}

impl Signature {
    pub fn of(fun: &anf::Fun) -> Signature {
        Signature { arity: fun.params.len(), cps: fun.continuation.is_some() }
    }

    /// How many arguments Racket sees.
    pub fn total(self) -> usize {
        self.arity + usize::from(self.cps)
    }

    pub(super) fn group(self) -> u32 {
        Kind::Function.group(self.arity * 2 + usize::from(self.cps))
    }
}

pub(super) fn base(base: Base) -> Element {
    Element { group: Kind::Base.group(0), index: base as u32 }
}

pub(super) fn closure(fun: FunId, signature: Signature) -> Element {
    Element { group: signature.group(), index: fun.index() as u32 }
}

pub(super) fn function(closure: Element) -> FunId {
    FunId::new(closure.index as usize)
}

pub(super) fn record_group(tag: TagId) -> u32 {
    Kind::Record.group(tag.index())
}

pub(super) fn tag(record: Element) -> TagId {
    TagId::new((record.group - Kind::Record.group(0)) as usize)
}

/// What the elements for builtins and records stand for.
#[derive(Clone, Default)]
pub(super) struct Values {
    builtins: IndexSet<Builtin, FxBuildHasher>,
    records: Vec<Record>,
}

#[derive(Clone)]
pub(super) struct Record {
    pub tag: TagId,
    pub fields: Box<[Address]>,
    pub origin: Origin,
}

/// Where a record comes from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Input,
    /// The call of a constructor that was passed as a value.
    Constructor,
    /// A construction with this tag, which may be an occurrence.
    Written(TagId),
}

impl Values {
    pub fn of_builtin(&mut self, builtin: Builtin) -> Element {
        Element {
            group: Kind::Builtin.group(0),
            index: self.builtins.insert_full(builtin).0 as u32,
        }
    }

    pub fn builtin(&self, element: Element) -> Builtin {
        self.builtins[element.index as usize]
    }

    pub fn new_record(&mut self, tag: TagId, fields: Box<[Address]>, origin: Origin) -> Element {
        self.records.push(Record { tag, fields, origin });
        Element { group: record_group(tag), index: self.records.len() as u32 - 1 }
    }

    pub fn fields(&self, record: Element) -> &[Address] {
        &self.records[record.index as usize].fields
    }

    pub fn origin(&self, record: Element) -> Origin {
        self.records[record.index as usize].origin
    }

    /// In the order of their elements' indices.
    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.records.iter()
    }
}
