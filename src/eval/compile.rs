//! From terms to register code. It shares no pass with the derivation, so it can judge them.

use std::collections::hash_map::Entry;

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::code::{Arm, Code, JumpTable, Label, Op, Operand, Operands, Register, Routine, Target};
use super::value::{BIG, Blob, UNIQUE_STRING, Value, closure_head, record_head};
use crate::ir::{
    Atom, Block, Builtin, Connective, Fun, Literal, Match, Pattern, Prim, Program, SiteId,
    Statement, Symbols, Term, VarId,
};
use crate::source::Span;
use crate::support::{Id, IdVec, deep};

/// Whether the code tells its observer which arms it takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Arms {
    Unmarked,
    Marked,
}

pub(crate) fn compile(program: &Program, symbols: &Symbols, arms: Arms) -> Code {
    let arities = symbols.tags.values().map(|tag| tag.arity() as u32).collect();
    let code = Code { routine_of: symbols.funs.table(), arities, ..Code::default() };
    let mut compiler = Compiler {
        code,
        symbols,
        arms,
        constants: FxHashMap::default(),
        homes: symbols.vars.table(),
        free: 0,
        size: 0,
        pending: vec![],
    };
    for def in &program.defs {
        compiler.code.routine_of[def.id] = compiler.declare(def, vec![]);
    }
    while let Some((routine, fun, captured)) = compiler.pending.pop() {
        compiler.routine(routine, fun, &captured);
    }
    compiler.code
}

/// Where the value of a term goes.
#[derive(Clone, Copy)]
enum Destination {
    Register(Register),
    Return,
}

struct Compiler<'p> {
    code: Code,
    symbols: &'p Symbols,
    arms: Arms,
    constants: FxHashMap<Atom, Operand>,
    homes: IdVec<VarId, Option<Operand>>,
    /// The first unused register, and the most that the routine has needed.
    free: Register,
    size: Register,
    pending: Vec<(usize, &'p Fun, Vec<VarId>)>,
}

impl<'p> Compiler<'p> {
    /// Gives the index of a routine whose code is compiled later.
    fn declare(&mut self, fun: &'p Fun, captured: Vec<VarId>) -> usize {
        let index = self.code.routines.len();
        self.code.routines.push(Routine {
            fun: fun.id,
            start: 0,
            arity: fun.params.len() as u32,
            captured: captured.len() as u32,
            frame_size: 0,
        });
        self.pending.push((index, fun, captured));
        index
    }

    fn routine(&mut self, index: usize, fun: &'p Fun, captured: &[VarId]) {
        (self.free, self.size) = (0, 0);
        for var in fun.params.iter().map(|param| param.var).chain(captured.iter().copied()) {
            self.homes[var] = Some(Operand::register(self.reserve(1)));
        }
        self.code.routines[index].start = self.here();
        self.block(&fun.body, Destination::Return);
        self.code.routines[index].frame_size = self.size;
        self.code.largest_frame = self.code.largest_frame.max(self.size as usize);
    }

    fn reserve(&mut self, registers: usize) -> Register {
        let first = self.free;
        self.free += registers as u32;
        self.size = self.size.max(self.free);
        first
    }

    fn here(&self) -> Label {
        self.code.ops.len() as Label
    }

    fn emit(&mut self, op: Op, site: Option<SiteId>) -> Label {
        self.code.ops.push(op);
        self.code.sites.push(site);
        self.here() - 1
    }

    /// Makes the jumps at `jumps` come here.
    fn land(&mut self, jumps: impl IntoIterator<Item = Label>) {
        let here = self.here();
        for jump in jumps {
            match &mut self.code.ops[jump as usize] {
                Op::Jump(to) | Op::JumpIfFalse(_, to) | Op::JumpIfTrue(_, to) => *to = here,
                Op::UnlessHead(.., to)
                | Op::UnlessBase(.., to)
                | Op::UnlessSame(.., to)
                | Op::UnlessEqual(.., to) => *to = here,
                Op::Move { .. }
                | Op::Build { .. }
                | Op::Unpack { .. }
                | Op::Binary { .. }
                | Op::Call { .. }
                | Op::TailCall { .. }
                | Op::Return(_)
                | Op::Switch { .. }
                | Op::NoMatch(_)
                | Op::Error(_)
                | Op::Arm(_) => unreachable!("only jumps are landed"),
            }
        }
    }

    /// A variable is in its register. Anything else becomes a constant, once.
    fn atom(&mut self, atom: Atom) -> Operand {
        let code = &mut self.code;
        let vacancy = match (atom, self.constants.entry(atom)) {
            (Atom::Var(var), _) => {
                return self.homes[var].expect("a variable is bound before it is used");
            }
            (_, Entry::Occupied(known)) => return *known.get(),
            (_, Entry::Vacant(vacancy)) => vacancy,
        };
        let mut blob = |head, blob| {
            code.blobs.push(blob);
            Value::new(head, code.blobs.len() - 1)
        };
        let value = match atom {
            Atom::Literal(Literal::Boolean(value)) => Value::from_bool(value),
            Atom::Literal(Literal::Integer(id)) => {
                let n = self.symbols.integer(id);
                n.to_i64()
                    .and_then(Value::from_small)
                    .unwrap_or_else(|| blob(BIG, Blob::Big(n.clone())))
            }
            Atom::Literal(Literal::String(id)) => {
                let text = &self.symbols.strings[id];
                *code
                    .strings
                    .entry(text.into())
                    .or_insert(blob(UNIQUE_STRING, Blob::String(text.into())))
            }
            Atom::Global(fun) => Value::new(closure_head(code.routine_of[fun]), 0),
            Atom::Builtin(builtin) => Value::from_builtin(builtin),
            Atom::Var(_) => unreachable!("a variable is no constant"),
        };
        code.constants.push(value);
        *vacancy.insert(Operand::constant(code.constants.len() - 1))
    }

    /// Where the value of `term` will be, after the code that this emits.
    fn operand(&mut self, term: &'p Term) -> Operand {
        if let Term::Atom(atom) = term {
            return self.atom(*atom);
        }
        let register = self.reserve(1);
        self.term(term, Destination::Register(register));
        Operand::register(register)
    }

    fn operands(&mut self, terms: &'p [Term]) -> Operands {
        let operands: Vec<Operand> = terms.iter().map(|term| self.operand(term)).collect();
        self.store(operands)
    }

    fn store(&mut self, operands: Vec<Operand>) -> Operands {
        let run = Operands { start: self.code.operands.len() as u32, len: operands.len() as u32 };
        self.code.operands.extend(operands);
        run
    }

    fn block(&mut self, block: &'p Block, destination: Destination) {
        let free = self.free;
        for statement in &block.statements {
            match statement {
                Statement::Name(var, value) => self.homes[*var] = Some(self.operand(value)),
                Statement::Let(site, pattern, value) => {
                    let (subject, mut failures) = (self.operand(value), vec![]);
                    self.pattern(pattern, subject, &mut failures);
                    if !failures.is_empty() {
                        let success = self.emit(Op::Jump(0), None);
                        self.land(failures);
                        self.emit(Op::NoMatch(subject), Some(*site));
                        self.land([success]);
                    }
                }
                Statement::Comment(_) => {}
            }
        }
        self.term(&block.result, destination);
        self.free = free;
    }

    fn deliver(&mut self, from: Operand, destination: Destination) {
        match destination {
            Destination::Register(to) => self.emit(Op::Move { to, from }, None),
            Destination::Return => self.emit(Op::Return(from), None),
        };
    }

    /// Emits an instruction that leaves its value in a register.
    fn produce(
        &mut self,
        destination: Destination,
        site: Option<SiteId>,
        op: impl FnOnce(Register) -> Op,
    ) {
        let to = match destination {
            Destination::Register(to) => to,
            Destination::Return => self.reserve(1),
        };
        self.emit(op(to), site);
        if let Destination::Return = destination {
            self.deliver(Operand::register(to), destination);
        }
    }

    fn term(&mut self, term: &'p Term, destination: Destination) {
        let free = self.free;
        deep(|| match term {
            Term::Atom(atom) => {
                let from = self.atom(*atom);
                self.deliver(from, destination);
            }
            Term::Call(site, parts) => self.call(*site, parts, destination),
            Term::Record(tag, fields) => {
                let fields = self.operands(fields);
                self.produce(destination, None, |to| Op::Build {
                    to,
                    head: record_head(*tag),
                    fields,
                });
            }
            Term::Error(site, parts) => {
                let parts = self.operands(parts);
                self.emit(Op::Error(parts), Some(*site));
            }
            Term::Fun(fun) => {
                let captured = fun.free_variables();
                let fields = captured.iter().map(|&var| self.atom(Atom::Var(var))).collect();
                let (fields, head) =
                    (self.store(fields), closure_head(self.declare(fun, captured)));
                self.produce(destination, None, |to| Op::Build { to, head, fields });
            }
            Term::Match(choice) => self.matching(choice, destination),
            Term::If(site, parts) => {
                let (span, otherwise) = (self.symbols.sites[*site].span, self.unless(&parts.0));
                let end = self.arm(
                    Arm { span, what: "the first arm of", choice: *site, index: 0 },
                    &parts.1[0],
                    destination,
                );
                self.land([otherwise]);
                let last = self.arm(
                    Arm { span, what: "the second arm of", choice: *site, index: 1 },
                    &parts.1[1],
                    destination,
                );
                self.land(end.into_iter().chain(last));
            }
            Term::Logic(site, connective, parts) => {
                let (span, left): (Span, _) =
                    (self.symbols.sites[*site].span, self.operand(&parts.0));
                let decided = self.emit(
                    if *connective == Connective::And {
                        Op::JumpIfFalse(left, 0)
                    } else {
                        Op::JumpIfTrue(left, 0)
                    },
                    None,
                );
                let end = self.arm(
                    Arm { span, what: "the operand after", choice: *site, index: 0 },
                    &parts.1,
                    destination,
                );
                self.land([decided]);
                self.mark(Arm { span, what: "the short cut at", choice: *site, index: 1 });
                self.deliver(left, destination);
                self.land(end);
            }
        });
        self.free = free;
    }

    /// A jump that is taken when `test` is false.
    fn unless(&mut self, test: &'p Term) -> Label {
        let op = match test.primitive_call() {
            Some((Prim::Same, [a, b])) => Op::UnlessSame(self.operand(a), self.operand(b), 0),
            _ => Op::JumpIfFalse(self.operand(test), 0),
        };
        self.emit(op, None)
    }

    fn mark(&mut self, arm: Arm) {
        if self.arms == Arms::Marked {
            self.emit(Op::Arm(self.code.arms.len() as u32), None);
            self.code.arms.push(arm);
        }
    }

    /// Gives the jump to the end of the choice, unless the arm returns.
    fn arm(&mut self, arm: Arm, body: &'p Block, destination: Destination) -> Option<Label> {
        self.mark(arm);
        self.block(body, destination);
        matches!(destination, Destination::Register(_)).then(|| self.emit(Op::Jump(0), None))
    }

    fn call(&mut self, site: SiteId, parts: &'p [Term], destination: Destination) {
        if let [Term::Atom(Atom::Builtin(Builtin::Prim(prim))), left, right] = parts
            && prim.arity().accepts(2)
        {
            let (prim, left, right) = (*prim, self.operand(left), self.operand(right));
            return self.produce(destination, Some(site), |to| Op::Binary {
                to,
                prim,
                left,
                right,
            });
        }
        let (callee, arguments) = (self.operand(&parts[0]), self.operands(&parts[1..]));
        let frame = self.reserve(arguments.len as usize);
        let op = match destination {
            Destination::Register(to) => Op::Call { to, frame, callee, arguments },
            Destination::Return => {
                let in_order = (0..)
                    .zip(self.code.run(arguments))
                    .all(|(i, from)| from.as_register().is_none_or(|from| from >= i));
                Op::TailCall { frame, callee, arguments, in_order }
            }
        };
        self.emit(op, Some(site));
    }

    /// Tests the branches in order, after a switch that skips those that cannot fit.
    fn matching(&mut self, choice: &'p Match, destination: Destination) {
        let subject = self.operand(&choice.subject);
        let tags =
            || choice.branches.iter().filter_map(|branch| branch.pattern.tag()).map(Id::index);
        let (first_tag, last_tag) = (tags().min().unwrap_or(0), tags().max().unwrap_or(0));
        // A table must not be much larger than the match.
        let switch = (tags().next().is_some()
            && last_tag - first_tag < 4 * choice.branches.len() + 16)
            .then(|| self.emit(Op::Jump(0), None));
        let (mut by_tag, mut by_base, mut otherwise) =
            (vec![None; switch.map_or(0, |_| last_tag - first_tag + 1)], [None; 3], None);
        let mut ends = vec![];
        for (index, branch) in choice.branches.iter().enumerate() {
            let (free, start, mut failures) = (self.free, self.here(), vec![]);
            match &branch.pattern {
                _ if otherwise.is_some() || switch.is_none() => {}
                // The switch does the work of the test and the unpacking.
                Pattern::Record(tag, fields) => {
                    _ = by_tag[tag.index() - first_tag].get_or_insert(Target {
                        label: start + 2,
                        to: free,
                        len: fields.len() as u32,
                    })
                }
                Pattern::Typed(base, _) => _ = by_base[*base as usize].get_or_insert(start + 1),
                Pattern::Literal(literal) => {
                    _ = by_base[literal.base() as usize].get_or_insert(start)
                }
                Pattern::Wildcard | Pattern::Bind(_) | Pattern::Repeat(_) => {
                    otherwise = Some(start)
                }
            }
            self.pattern(&branch.pattern, subject, &mut failures);
            ends.extend(self.arm(
                Arm { span: branch.span, what: "the branch", choice: choice.site, index },
                &branch.body,
                destination,
            ));
            self.land(failures);
            self.free = free;
        }
        let failure = self.emit(Op::NoMatch(subject), Some(choice.site));
        self.land(ends);
        if let Some(switch) = switch {
            let otherwise = otherwise.unwrap_or(failure);
            let by_tag = by_tag
                .into_iter()
                .map(|target| target.unwrap_or(Target { label: otherwise, to: 0, len: 0 }))
                .collect();
            self.code.ops[switch as usize] =
                Op::Switch { subject, table: self.code.tables.len() as u32 };
            self.code.tables.push(JumpTable {
                first_tag,
                by_tag,
                by_base: by_base.map(|label| label.unwrap_or(otherwise)),
                otherwise,
            });
        }
    }

    /// Emits the tests, whose jumps go to `failures`, and gives the variables their registers.
    fn pattern(&mut self, pattern: &Pattern, subject: Operand, failures: &mut Vec<Label>) {
        let test = match pattern {
            Pattern::Wildcard => return,
            Pattern::Bind(var) => return self.homes[*var] = Some(subject),
            Pattern::Repeat(var) => Op::UnlessEqual(subject, self.atom(Atom::Var(*var)), 0),
            Pattern::Literal(literal) => {
                Op::UnlessSame(subject, self.atom(Atom::Literal(*literal)), 0)
            }
            Pattern::Typed(base, _) => Op::UnlessBase(subject, *base, 0),
            Pattern::Record(tag, _) => Op::UnlessHead(subject, record_head(*tag), 0),
        };
        failures.push(self.emit(test, None));
        deep(|| match pattern {
            Pattern::Typed(_, inner) => self.pattern(inner, subject, failures),
            Pattern::Record(_, fields) => {
                let to = self.reserve(fields.len());
                self.emit(Op::Unpack { to, record: subject, len: fields.len() as u32 }, None);
                for (register, field) in (to..).zip(fields) {
                    self.pattern(field, Operand::register(register), failures);
                }
            }
            Pattern::Wildcard | Pattern::Bind(_) | Pattern::Repeat(_) | Pattern::Literal(_) => {}
        });
    }
}
