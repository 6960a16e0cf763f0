//! A run-time value in one word.
//!
//! An odd word is a 63-bit integer. Any other is `index:32 label:29 kind:3`, so
//! a record carries its tag, and its fields need no header in the heap.

use num_bigint::BigInt;
use num_rational::Ratio;

use crate::ir::{Base, Builtin, Prim, TagId};
use crate::support::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value(u64);

/// A value without its index: all that a pattern tests first.
pub(super) type Head = u32;

const RECORD: u32 = 0;
const CLOSURE: u32 = 2;
const BLOB: u32 = 4;
const CONSTANT: u32 = 6;

const fn head(kind: u32, label: usize) -> Head {
    (label as u32) << 3 | kind
}

/// A string of which there is no equal copy.
pub(super) const UNIQUE_STRING: Head = head(BLOB, 0);
pub(super) const STRING: Head = head(BLOB, 1);
pub(super) const BIG: Head = head(BLOB, 2);
pub(super) const FRACTION: Head = head(BLOB, 3);
const BOOLEAN: Head = head(CONSTANT, 0);
const PRIM: Head = head(CONSTANT, 1);
const CONSTRUCTOR: Head = head(CONSTANT, 2);
/// Left by the collector in place of a moved object's first word.
pub(super) const MOVED: Head = head(CONSTANT, 3);

pub(super) fn record_head(tag: TagId) -> Head {
    head(RECORD, tag.index())
}

pub(super) fn closure_head(routine: usize) -> Head {
    head(CLOSURE, routine)
}

impl Value {
    pub const FALSE: Value = Value::new(BOOLEAN, 0);

    pub(super) const fn new(head: Head, index: usize) -> Value {
        Value((index as u64) << 32 | head as u64)
    }

    pub(super) fn head(self) -> Head {
        self.0 as u32
    }

    pub(super) fn index(self) -> usize {
        (self.0 >> 32) as usize
    }

    fn label(self, kind: u32) -> Option<usize> {
        (self.head() & 7 == kind).then_some(self.head() as usize >> 3)
    }

    pub(super) fn from_small(n: i64) -> Option<Value> {
        n.checked_mul(2).map(|twice| Value(twice as u64 | 1))
    }

    pub(super) fn small(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    pub(super) fn from_bool(value: bool) -> Value {
        Value::new(BOOLEAN, value as usize)
    }

    pub(super) fn from_builtin(builtin: Builtin) -> Value {
        match builtin {
            Builtin::Host(_) => unreachable!("ordinary Racket is run by Racket"),
            Builtin::Prim(prim) => Value::new(PRIM, prim as usize),
            Builtin::Constructor(tag) => Value::new(CONSTRUCTOR, tag.index()),
        }
    }

    pub(super) fn builtin(self) -> Option<Builtin> {
        match self.head() {
            PRIM => Some(Builtin::Prim(Prim::ALL[self.index()])),
            CONSTRUCTOR => Some(Builtin::Constructor(TagId::new(self.index()))),
            _ => None,
        }
    }

    pub fn tag(self) -> Option<TagId> {
        self.label(RECORD).map(TagId::new)
    }

    pub(super) fn routine(self) -> Option<usize> {
        self.label(CLOSURE)
    }

    pub(super) fn is_blob(self) -> bool {
        self.label(BLOB).is_some()
    }

    pub fn is_function(self) -> bool {
        self.routine().is_some() || self.builtin().is_some()
    }

    /// A fraction has none: no pattern takes it for an integer.
    pub fn base(self) -> Option<Base> {
        match self.head() {
            _ if self.small().is_some() => Some(Base::Integer),
            BIG => Some(Base::Integer),
            UNIQUE_STRING | STRING => Some(Base::String),
            BOOLEAN => Some(Base::Boolean),
            _ => None,
        }
    }
}

pub(super) type Number = Ratio<BigInt>;

/// What a value keeps outside the words of the heap.
#[derive(Clone, PartialEq)]
pub(super) enum Blob {
    String(String),
    Big(BigInt),
    /// Never a whole number.
    Fraction(Number),
}

impl Blob {
    pub fn words(&self) -> usize {
        4 + match self {
            Blob::String(text) => text.len() / 8,
            Blob::Big(n) => n.bits() as usize / 64,
            Blob::Fraction(n) => (n.numer().bits() + n.denom().bits()) as usize / 64,
        }
    }

    /// About how many operations on words it took to make. Reducing a fraction is quadratic.
    pub fn work(&self) -> u64 {
        let words = self.words() as u64;
        if let Blob::Fraction(_) = self { 8 * words * words } else { words }
    }
}
