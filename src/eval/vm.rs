//! The loop that runs register code.

use rustc_hash::FxHashMap;

use super::code::{Code, Label, Op, Operands, Register, Routine};
use super::fault::{Cause, Stop};
use super::heap::Heap;
use super::input::{Input, Node};
use super::primitives;
use super::value::{Value, closure_head, record_head};
use crate::ir::{Arity, Builtin, FunId, SiteId, TagId};
use crate::support::Id;

/// When a run is stopped.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    pub fuel: u64,
    /// For the live data and the stack together.
    pub bytes: usize,
    /// For making strings and big numbers, on which one step can take very long.
    pub work: u64,
}

impl Limits {
    pub fn with_fuel(fuel: Option<u64>) -> Limits {
        Limits { fuel: fuel.unwrap_or(u64::MAX), bytes: 1 << 30, work: u64::MAX }
    }

    /// For one of many runs: its time too is in proportion to `fuel`.
    pub const fn for_case(fuel: u64) -> Limits {
        Limits { fuel, bytes: 1 << 20, work: fuel.saturating_mul(30) }
    }

    pub const fn times(self, factor: u64) -> Limits {
        Limits {
            fuel: self.fuel.saturating_mul(factor),
            bytes: self.bytes * factor as usize,
            work: self.work.saturating_mul(factor),
        }
    }
}

/// Watches a run. `()` watches nothing, at no cost.
pub(crate) trait Observer {
    /// Whether `enter` is wanted.
    const SEES_CALLS: bool = false;

    /// A function is entered, from `site` unless it is the first. `depth` calls wait for their results.
    fn enter(
        &mut self,
        _site: Option<SiteId>,
        _fun: FunId,
        _arguments: &[Value],
        _depth: usize,
        _heap: &Heap,
    ) -> Result<(), Cause> {
        Ok(())
    }

    /// An index into `Code::arms`.
    fn arm(&mut self, _arm: usize) {}
}

impl Observer for () {}

/// A call that waits for its result.
struct Caller {
    resume: Label,
    to: Register,
    base: u32,
}

pub(crate) struct Vm<'c> {
    code: &'c Code,
    heap: Heap<'c>,
    /// The constants, then the frames. Every slot holds a valid value, even when it is stale.
    stack: Vec<Value>,
    callers: Vec<Caller>,
    limits: Limits,
    fuel: u64,
}

impl<'c> Vm<'c> {
    pub fn new(code: &'c Code, limits: Limits) -> Self {
        let (heap, stack) = (Heap::new(code, limits.bytes, limits.work), code.constants.clone());
        Vm { code, heap, stack, callers: vec![], limits, fuel: limits.fuel }
    }

    /// Where the values of the run live.
    pub fn heap(&self) -> &Heap<'c> {
        &self.heap
    }

    pub fn steps(&self) -> u64 {
        self.limits.fuel - self.fuel
    }

    /// Calls `fun`. `tags` translates the tags of the arguments to this program's.
    pub fn run<O: Observer>(
        &mut self,
        fun: FunId,
        arguments: &Input,
        tags: impl Fn(TagId) -> Option<TagId>,
        observer: &mut O,
    ) -> Result<Value, Stop> {
        let main = Value::new(closure_head(self.code.routine_of[fun]), 0);
        self.call(main, arguments, tags, observer)
    }

    /// How many arguments a function of the program takes.
    pub fn arity(&self, function: Value) -> Option<usize> {
        Some(self.code.routines[function.routine()?].arity as usize)
    }

    /// Calls a function of the program that a run has given, with `arity` arguments.
    /// All other values of that run are then stale.
    pub fn call<O: Observer>(
        &mut self,
        function: Value,
        arguments: &Input,
        tags: impl Fn(TagId) -> Option<TagId>,
        observer: &mut O,
    ) -> Result<Value, Stop> {
        let routine = self.code.routines[function.routine().expect("it has an arity")];
        let (base, mut pc) = (self.code.constants.len(), usize::MAX);
        self.stack.truncate(base);
        self.load(arguments, tags);
        let outcome = self.enter(&routine, base, None, observer).and_then(|()| {
            self.unpack(function, base + routine.arity as usize, routine.captured);
            self.execute(&mut pc, routine.start as usize, base, observer)
        });
        outcome.map_err(|cause| Stop { cause, site: self.code.sites.get(pc).copied().flatten() })
    }

    /// Pushes the arguments. Read backwards, a record's fields come before it.
    fn load(&mut self, arguments: &Input, tags: impl Fn(TagId) -> Option<TagId>) {
        let (base, mut strings) = (self.stack.len(), FxHashMap::default());
        // An earlier call may have left an equal string in the heap.
        let is_first = self.fuel == self.limits.fuel;
        for node in arguments.nodes.iter().rev() {
            let value = match node {
                Node::Integer(n) => self.heap.add_integer(n.clone()),
                Node::Boolean(value) => Value::from_bool(*value),
                Node::String(text) => {
                    *strings.entry(text).or_insert_with(|| self.heap.input_string(text, is_first))
                }
                Node::Record(tag, arity) => {
                    let head = record_head(
                        tags(*tag).expect("inputs have only records that the program declares"),
                    );
                    self.heap.build(head, self.stack.drain(self.stack.len() - arity..).rev())
                }
            };
            self.stack.push(value);
        }
        self.stack[base..].reverse();
    }

    /// Spends a step, and makes room for a frame whose arguments are in place.
    #[inline(always)]
    fn enter<O: Observer>(
        &mut self,
        routine: &Routine,
        base: usize,
        site: Option<SiteId>,
        observer: &mut O,
    ) -> Result<(), Cause> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Cause::Fuel(self.limits.fuel))?;
        if base + routine.frame_size as usize > self.stack.len() {
            self.grow(base + routine.frame_size as usize)?;
        }
        if O::SEES_CALLS {
            observer.enter(
                site,
                routine.fun,
                &self.stack[base..][..routine.arity as usize],
                self.callers.len(),
                &self.heap,
            )?;
        }
        Ok(())
    }

    /// Makes the stack at least `needed` long, if the limit and the system allow.
    #[cold]
    fn grow(&mut self, needed: usize) -> Result<(), Cause> {
        let length = needed + needed / 2;
        if needed > self.heap.max_words
            || self.stack.try_reserve_exact(length - self.stack.len()).is_err()
        {
            return Err(Cause::Memory);
        }
        self.stack.resize(length, Value::FALSE);
        Ok(())
    }

    #[cold]
    fn grow_callers(&mut self) -> Result<(), Cause> {
        let fits =
            2 * self.callers.len() < self.heap.max_words && self.callers.try_reserve(1).is_ok();
        if fits { Ok(()) } else { Err(Cause::Memory) }
    }

    /// Collects garbage if it is due. All live values must be on the stack.
    #[inline(always)]
    fn make_room(&mut self, words: usize, base: usize) -> Result<(), Cause> {
        if self.heap.words.len() + words < self.heap.threshold {
            Ok(())
        } else {
            self.collect(words, base)
        }
    }

    #[cold]
    fn collect(&mut self, words: usize, base: usize) -> Result<(), Cause> {
        // What lies past every frame would only keep garbage alive.
        self.stack.truncate(base + self.code.largest_frame);
        self.heap.collect(&mut self.stack[self.code.constants.len()..], words + 1)
    }

    /// Leaves in `at` the instruction that failed.
    fn execute<O: Observer>(
        &mut self,
        at: &mut usize,
        mut pc: usize,
        mut base: usize,
        observer: &mut O,
    ) -> Result<Value, Cause> {
        let code = self.code;
        macro_rules! get {
            ($operand:expr) => {
                self.stack[$operand.slot(base)]
            };
        }
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(cause) => {
                        *at = pc - 1;
                        return Err(cause);
                    }
                }
            };
        }
        macro_rules! jump_unless {
            ($holds:expr, $label:expr) => {
                if !$holds {
                    pc = $label as usize;
                }
            };
        }
        macro_rules! give {
            ($value:expr) => {{
                let value = $value;
                let Some(caller) = self.callers.pop() else { return Ok(value) };
                (pc, base) = (caller.resume as usize, caller.base as usize);
                self.stack[base + caller.to as usize] = value;
            }};
        }
        macro_rules! start {
            ($routine:expr, $callee:expr) => {{
                let site = if O::SEES_CALLS { code.sites[pc - 1] } else { None };
                attempt!(self.enter($routine, base, site, observer));
                self.unpack($callee, base + $routine.arity as usize, $routine.captured);
                pc = $routine.start as usize;
            }};
        }
        loop {
            let op = &code.ops[pc];
            pc += 1;
            match *op {
                Op::Move { to, from } => self.stack[base + to as usize] = get!(from),
                Op::Build { to, head, fields } => {
                    attempt!(self.make_room(fields.len as usize, base));
                    self.stack[base + to as usize] =
                        self.heap.build(head, code.run(fields).iter().map(|field| get!(field)));
                }
                Op::Unpack { to, record, len } => {
                    self.unpack(get!(record), base + to as usize, len)
                }
                Op::Binary { to, prim, left, right } => {
                    self.stack[base + to as usize] =
                        match primitives::quick(prim, get!(left), get!(right), &self.heap) {
                            Some(value) => value,
                            None => {
                                attempt!(self.make_room(0, base));
                                attempt!(primitives::apply(
                                    prim,
                                    &[get!(left), get!(right)],
                                    &mut self.heap
                                ))
                            }
                        }
                }
                Op::Call { to, frame, callee, arguments } => {
                    let function = get!(callee);
                    let Some(routine) = self.routine(function, arguments) else {
                        self.stack[base + to as usize] =
                            attempt!(self.call_builtin(function, arguments, base));
                        continue;
                    };
                    if self.callers.len() == self.callers.capacity() {
                        attempt!(self.grow_callers());
                    }
                    self.callers.push(Caller { resume: pc as Label, to, base: base as u32 });
                    self.pass(arguments, base, base + frame as usize);
                    base += frame as usize;
                    start!(routine, function);
                }
                Op::TailCall { frame, callee, arguments, in_order } => {
                    let function = get!(callee);
                    let Some(routine) = self.routine(function, arguments) else {
                        give!(attempt!(self.call_builtin(function, arguments, base)));
                        continue;
                    };
                    if in_order {
                        self.pass(arguments, base, base);
                    } else {
                        self.pass(arguments, base, base + frame as usize);
                        for i in base..base + arguments.len as usize {
                            self.stack[i] = self.stack[i + frame as usize];
                        }
                    }
                    start!(routine, function);
                }
                Op::Return(value) => give!(get!(value)),
                Op::Jump(label) => pc = label as usize,
                Op::Switch { subject, table } => {
                    let (subject, table) = (get!(subject), &code.tables[table as usize]);
                    pc = match subject
                        .tag()
                        .and_then(|tag| table.by_tag.get(tag.index().wrapping_sub(table.first_tag)))
                    {
                        Some(target) => {
                            self.unpack(subject, base + target.to as usize, target.len);
                            target.label
                        }
                        None => subject
                            .base()
                            .map_or(table.otherwise, |base| table.by_base[base as usize]),
                    } as usize;
                }
                Op::JumpIfFalse(test, label) => jump_unless!(get!(test) != Value::FALSE, label),
                Op::JumpIfTrue(test, label) => jump_unless!(get!(test) == Value::FALSE, label),
                Op::UnlessHead(subject, head, label) => {
                    jump_unless!(get!(subject).head() == head, label)
                }
                Op::UnlessBase(subject, wanted, label) => {
                    jump_unless!(get!(subject).base() == Some(wanted), label)
                }
                Op::UnlessSame(a, b, label) => {
                    jump_unless!(self.heap.same(get!(a), get!(b)), label)
                }
                Op::UnlessEqual(a, b, label) => {
                    jump_unless!(self.heap.equal(get!(a), get!(b)), label)
                }
                Op::NoMatch(subject) => attempt!(Err(Cause::NoMatch(get!(subject)))),
                Op::Error(parts) => attempt!(Err(Cause::Raised(
                    code.run(parts).iter().map(|part| get!(part)).collect()
                ))),
                Op::Arm(arm) => observer.arm(arm as usize),
            }
        }
    }

    #[inline(always)]
    fn routine(&self, function: Value, arguments: Operands) -> Option<&'c Routine> {
        function
            .routine()
            .map(|routine| &self.code.routines[routine])
            .filter(|routine| routine.arity == arguments.len)
    }

    #[inline(always)]
    fn pass(&mut self, arguments: Operands, base: usize, to: usize) {
        for (to, argument) in (to..).zip(self.code.run(arguments)) {
            self.stack[to] = self.stack[argument.slot(base)];
        }
    }

    #[inline(always)]
    fn unpack(&mut self, object: Value, to: usize, len: u32) {
        for i in 0..len as usize {
            self.stack[to + i] = self.heap.words[object.index() + i];
        }
    }

    /// Calls anything but a closure of the right arity.
    #[cold]
    fn call_builtin(
        &mut self,
        function: Value,
        arguments: Operands,
        base: usize,
    ) -> Result<Value, Cause> {
        let arity = match (function.builtin(), function.routine()) {
            (Some(Builtin::Prim(prim)), _) => prim.arity(),
            (Some(Builtin::Constructor(tag)), _) => {
                Arity::Exactly(self.code.arities[tag.index()] as usize)
            }
            (_, Some(routine)) => Arity::Exactly(self.code.routines[routine].arity as usize),
            _ => return Err(Cause::NotFunction(function)),
        };
        let given = arguments.len as usize;
        let builtin = function
            .builtin()
            .filter(|_| arity.accepts(given))
            .ok_or(Cause::Arity(function, arity, given))?;
        self.make_room(given, base)?;
        let values =
            self.code.run(arguments).iter().map(|argument| self.stack[argument.slot(base)]);
        match builtin {
            Builtin::Host(_) => unreachable!("ordinary Racket is run by Racket"),
            Builtin::Prim(prim) => {
                primitives::apply(prim, &values.collect::<Vec<_>>(), &mut self.heap)
            }
            Builtin::Constructor(tag) => Ok(self.heap.build(record_head(tag), values)),
        }
    }
}
