//! The built-in evaluator: the concrete counterpart of the analysis' interpreter.
//!
//! `compile` turns a program into register `code`, which `vm` runs with its
//! stack and `heap` in vectors. So tail calls take no room, and no depth of
//! recursion or of data touches the native stack.

mod code;
mod compile;
mod fault;
mod heap;
mod input;

mod messages;
mod primitives;

mod print;
mod value;
mod vm;

pub(crate) use code::{Arm, Code};
pub(crate) use compile::{Arms, compile};
pub(crate) use fault::{Cause, Stop};
pub(crate) use heap::Heap;
pub(crate) use input::{Input, Node, Types, read_arguments};
pub(crate) use print::{FUNCTION, ValuePrinter};
pub(crate) use value::Value;
pub(crate) use vm::{Limits, Observer, Vm};
