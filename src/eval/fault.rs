//! Why a run stops without a value.

use super::value::Value;
use crate::ir::{Arity, Base, Prim, SiteId};

pub(crate) enum Cause {
    /// The program's own `error`: the message, then the values.
    Raised(Vec<Value>),
    NoMatch(Value),
    NotFunction(Value),
    Arity(Value, Arity, usize),
    Operand(Prim, Base, Value),
    DivisionByZero(Prim),

    Radix(Value),
    Fuel(u64),
    Memory,
}

/// A cause, and the place where it arose.
pub(crate) struct Stop {
    pub cause: Cause,
    pub site: Option<SiteId>,
}
