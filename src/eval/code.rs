//! The instructions of the built-in evaluator.

use rustc_hash::FxHashMap;

use super::value::{Blob, Head, Value};
use crate::ir::{Base, FunId, Prim, SiteId};
use crate::source::Span;
use crate::support::IdVec;

/// A slot of the current frame.
pub(super) type Register = u32;
/// An index into the instructions.
pub(super) type Label = u32;

/// A register, or one of the constants at the bottom of the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Operand(u32);

impl Operand {
    const IN_FRAME: u32 = 1 << 31;

    pub fn register(register: Register) -> Operand {
        Operand(register | Operand::IN_FRAME)
    }

    pub fn constant(index: usize) -> Operand {
        Operand(index as u32)
    }

    pub fn as_register(self) -> Option<Register> {
        (self.0 & Operand::IN_FRAME != 0).then_some(self.0 & !Operand::IN_FRAME)
    }

    /// Its place on the stack, found without a branch.
    pub fn slot(self, base: usize) -> usize {
        (self.0 & !Operand::IN_FRAME) as usize + (base & (self.0 as i32 >> 31) as usize)
    }
}

/// A run of `Code::operands`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operands {
    pub start: u32,
    pub len: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Move {
        to: Register,
        from: Operand,
    },
    /// Builds a record or a closure.
    Build {
        to: Register,
        head: Head,
        fields: Operands,
    },
    /// Copies the fields of a record to consecutive registers.
    Unpack {
        to: Register,
        record: Operand,
        len: u32,
    },
    Binary {
        to: Register,
        prim: Prim,
        left: Operand,
        right: Operand,
    },
    /// The callee's frame starts at `frame`, and its result goes to `to`.
    Call {
        to: Register,
        frame: Register,
        callee: Operand,
        arguments: Operands,
    },
    /// `in_order`: the arguments can overwrite the frame one by one.
    TailCall {
        frame: Register,
        callee: Operand,
        arguments: Operands,
        in_order: bool,
    },
    Return(Operand),
    Jump(Label),
    /// Goes to the first branch that a value of this kind could take.
    Switch {
        subject: Operand,
        table: u32,
    },
    JumpIfFalse(Operand, Label),
    JumpIfTrue(Operand, Label),
    UnlessHead(Operand, Head, Label),
    UnlessBase(Operand, Base, Label),
    UnlessSame(Operand, Operand, Label),
    UnlessEqual(Operand, Operand, Label),
    NoMatch(Operand),
    Error(Operands),
    /// Tells the observer which arm was taken.
    Arm(u32),
}

/// Where an `Op::Switch` goes for each kind of value.
pub(super) struct JumpTable {
    pub first_tag: usize,
    pub by_tag: Vec<Target>,
    pub by_base: [Label; 3],
    pub otherwise: Label,
}

/// Where a record goes, after `len` of its fields are unpacked at `to`.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub label: Label,
    pub to: Register,
    pub len: u32,
}

/// A frame holds the arguments, then the captured values, then the locals.
#[derive(Clone, Copy)]
pub(super) struct Routine {
    pub fun: FunId,
    pub start: Label,
    pub arity: u32,
    pub captured: u32,
    /// With room for the arguments of any call that it makes.
    pub frame_size: u32,
}

/// One way that a `match`, `if`, `and` or `or` can go.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Arm {
    pub span: Span,
    pub what: &'static str,
    pub choice: SiteId,
    pub index: usize,
}

/// A compiled program.
#[derive(Default)]
pub(crate) struct Code {
    pub(super) ops: Vec<Op>,
    /// The site of each instruction, for messages.
    pub(super) sites: Vec<Option<SiteId>>,
    pub(super) operands: Vec<Operand>,
    pub(super) tables: Vec<JumpTable>,
    pub(super) routines: Vec<Routine>,
    pub(super) routine_of: IdVec<FunId, usize>,
    pub(super) constants: Vec<Value>,
    pub(super) blobs: Vec<Blob>,
    pub(super) strings: FxHashMap<String, Value>,
    /// The number of fields of each tag.
    pub(super) arities: Vec<u32>,
    pub(super) largest_frame: usize,
    pub arms: Vec<Arm>,
}

impl Code {
    pub(super) fn run(&self, operands: Operands) -> &[Operand] {
        &self.operands[operands.start as usize..][..operands.len as usize]
    }
}
