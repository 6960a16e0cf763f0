//! What the plan asks to be read in another way. `plan/lessons.rs` finds most of it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::{Diagnostic, Span};
use crate::syntax::NodeId;

/// What an earlier attempt has found out about the forms at some places.
#[derive(Default)]
pub(in crate::front::racket) struct Lessons {
    /// These guards evaluate.
    pub guards: FxHashSet<Span>,
    /// These functions of `app` patterns evaluate.
    pub apps: FxHashSet<Span>,
    /// These uses of `curry` leave one argument of a function that evaluates.
    pub curries: FxHashSet<Span>,
    /// These functions have optional parameters, and become records.
    pub optionals: FxHashSet<Span>,
    /// These uses of `begin0`, `andmap` and `ormap` may pass several results on. The number is
    /// given if it is always the same.
    pub several: FxHashMap<Span, Option<usize>>,
    /// The prelude's version of these uses of `for/fold`, `curry` and `app` would not do the same.
    pub unfit: FxHashSet<Span>,
    /// These calls of combinators are read as macros. A written node has one id in all attempts.
    pub inlined: FxHashMap<NodeId, Combinator>,
    /// The variables with these places and names may be assigned by a macro, and need a box.
    pub assigned: FxHashSet<(Span, String)>,
    /// The warning for the first of those.
    pub first_assignment: Option<Diagnostic>,
    /// Continuations cannot be frames, because of the code at this place.
    pub keeps_control: Option<(Crossing, Span)>,
}

/// How a continuation may reach beyond the frames of one run.
#[derive(Clone, Copy)]
pub(in crate::front::racket) enum Crossing {
    NestedRun,
    LaterRun,
    OutsideCall,
    /// That of a `let/ec` may be called after its body has ended.
    LateEscape,
    /// Racket would have to see a prompt of the machine.
    Prompt,
}

/// A top-level function that only calls its parameter at `position`, once.
#[derive(Clone)]
pub(in crate::front::racket) struct Combinator {
    pub params: Vec<NodeId>,
    pub body: Vec<NodeId>,
    pub position: usize,
}
