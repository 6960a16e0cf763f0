//! The abstract abstract machine (Van Horn and Might; Buszka and Biernacki, section 3.2).
//!
//! Allocation is monovariant: a variable's address is its binder, a record's
//! fields are the addresses that it was built from, and a continuation is the
//! address that awaits the value. So a state is an expression and that address,
//! and each is entered once. A step that reads the store (a call, a pattern)
//! leaves a watcher, which takes it again for whatever arrives later.

mod apply;

use rustc_hash::FxHashMap;

use super::flow::{Comparison, Inspection};
use super::sets::{Element, Set, SetId};
use super::store::{Address, Store, WatcherId};
use super::values::{
    Origin, Signature, Values, {self},
};
use super::{Call, Flow};
use crate::ir::anf::{
    Command, Expr, {self},
};
use crate::ir::{
    Atom, Base, Branch, Builtin, Connective, FunId, Pattern, Statement, Symbols, Tag, TagId, Type,
    VarId,
};
use crate::source::Span;
use crate::support::{IdVec, deep};

/// How much the analysis finds out. Each level costs more than the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Detail {
    /// Where functions go. Every branch is entered, so the derived machine keeps all that the user wrote.
    Functions,
    /// Also where the records of the input go.
    Records,
    /// Also where base values go, and what each pattern and error gets.
    Values,
    /// And a branch is entered only if some value fits it.
    Branches,
}

/// Runs the abstract machine to its fixed point, from every definition.
pub(crate) fn analyze(program: &anf::Program, symbols: &Symbols, detail: Detail) -> Flow {
    let mut flow = Flow {
        store: Store::new(symbols),
        values: Values::default(),
        functions: symbols.funs.table(),
        calls: vec![],
        comparisons: vec![],

        inspections: vec![],
        raised: vec![],
        dead_branches: vec![],
    };
    let mut interpreter = Interpreter {
        nothing: flow.store.fresh(),
        flow,
        symbols,
        detail,
        created: symbols.funs.table(),
        states: vec![],
        watchers: IdVec::default(),
        constants: FxHashMap::default(),
        ports: FxHashMap::default(),
        inputs: FxHashMap::default(),
        unfilled_inputs: vec![],
        lambdas: symbols.vars.table(),
    };
    for def in program.defs.iter().rev() {
        let value = interpreter.flow.store.constant(values::closure(def.id, Signature::of(def)));
        interpreter.create(def, value);
        if symbols.funs[def.id].entry && detail >= Detail::Records {
            for param in &def.params {
                let input = interpreter.input(param.ty.map_or(Type::Any, |ty| ty.1));
                interpreter.flow.store.copy(input, Address::of_var(param.var));
            }
        }
    }
    interpreter.run()
}

/// Where control is, apart from the expression.
#[derive(Clone, Copy)]
struct Context {
    /// The address that awaits the value.
    result: Address,
    fun: FunId,
    is_tail: bool,
}

/// A step that waits for more values at `subject`.
#[derive(Clone, Copy)]
struct Watcher<'p> {
    subject: Address,
    /// The records or functions, and the builtins, already dealt with.
    seen: [Set; 2],
    step: Step<'p>,
}

#[derive(Clone, Copy)]
enum Step<'p> {
    Call { call: usize, operands: Operands<'p>, result: Option<Address> },
    Destructure(TagId, &'p [Pattern], Span),
    Enter(&'p Branch<Expr>, Context),
    Done,
}

#[derive(Clone, Copy)]
enum Operands<'p> {
    Written(&'p anf::Call),
    /// The result of a builtin, on its way to the continuation.
    Returned(Address),
}

/// One of the addresses through which a value is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Port {
    Field(u32),
    Parameter(u32),
    Result,
}

struct Interpreter<'p, 's> {
    flow: Flow,
    symbols: &'s Symbols,
    detail: Detail,
    /// Stands for values that are not followed.
    nothing: Address,
    created: IdVec<FunId, Option<&'p anf::Fun>>,
    states: Vec<(&'p Expr, Context)>,
    watchers: IdVec<WatcherId, Watcher<'p>>,
    constants: FxHashMap<Element, Address>,
    ports: FxHashMap<(SetId, Port), Address>,
    inputs: FxHashMap<Type, Address>,
    unfilled_inputs: Vec<(Type, Address)>,
    /// The function that a variable was made to name.
    lambdas: IdVec<VarId, Option<FunId>>,
}

impl<'p> Interpreter<'p, '_> {
    /// Enters new states first, so that values are handed on in large batches.
    fn run(mut self) -> Flow {
        while let Some((ty, address)) = self.unfilled_inputs.pop() {
            self.fill_input(ty, address);
        }
        loop {
            if let Some((expr, context)) = self.states.pop() {
                self.enter(expr, context);
            } else if let Some(watcher) = self.flow.store.woken.pop() {
                self.wake(watcher);
            } else if !self.flow.store.propagate() {
                break;
            }
        }
        for watcher in self.watchers.values() {
            if let Step::Enter(branch, _) = watcher.step {
                self.flow.dead_branches.push(branch.span);
            }
        }
        self.flow
    }

    /// The address of all first-order data of a type.
    fn input(&mut self, ty: Type) -> Address {
        *self.inputs.entry(ty).or_insert_with(|| {
            let address = self.flow.store.fresh();
            self.unfilled_inputs.push((ty, address));
            address
        })
    }

    /// Puts every value of `ty` at `address`. Types may be recursive, so their parts wait their
    /// turn.
    fn fill_input(&mut self, ty: Type, address: Address) {
        let symbols = self.symbols;
        let alternatives: Vec<Type> = match ty {
            Type::Base(base) => return self.put_base(address, base),
            Type::Record(tag) => {
                let fields =
                    symbols.tags[tag].types().iter().map(|&field| self.input(field)).collect();
                return self.build(tag, fields, Origin::Input, address);
            }
            Type::Data(data) => symbols.data[data].alternatives.clone(),
            Type::Any => Base::ALL
                .map(Type::Base)
                .into_iter()
                .chain(
                    symbols
                        .tags
                        .iter()
                        .filter(|tag| matches!(tag.1, Tag::Declared { .. }))
                        .map(|tag| Type::Record(tag.0)),
                )
                .collect(),
        };
        for alternative in alternatives {
            let from = self.input(alternative);
            self.flow.store.copy(from, address);
        }
    }

    /// The tag that records have when they are written with `tag`.
    fn tag(&self, tag: TagId) -> TagId {
        if let Tag::Occurrence { of, .. } = self.symbols.tags[tag] { of } else { tag }
    }

    /// `value` is new: no set holds it yet.
    fn put(&mut self, address: Address, value: Element) {
        let set = self.flow.store.sets.singleton(value);
        self.flow.store.add(address, Some(set));
    }

    fn base(&mut self, base: Base) -> Address {
        if self.detail >= Detail::Values { self.constant(values::base(base)) } else { self.nothing }
    }

    fn put_base(&mut self, address: Address, base: Base) {
        if self.detail >= Detail::Values {
            let value = self.base(base);
            self.flow.store.add(address, self.flow.store.get(value));
        }
    }

    fn build(&mut self, tag: TagId, fields: Box<[Address]>, origin: Origin, result: Address) {
        let record = self.flow.values.new_record(tag, fields, origin);
        self.put(result, record);
    }

    fn constant(&mut self, value: Element) -> Address {
        let store = &mut self.flow.store;
        *self.constants.entry(value).or_insert_with(|| store.constant(value))
    }

    /// Where the values of an atom are.
    fn address(&mut self, atom: Atom) -> Address {
        let value = match atom {
            Atom::Var(var) => return Address::of_var(var),
            Atom::Global(fun) => {
                return self.flow.functions[fun]
                    .expect("every function that is named is defined")
                    .1;
            }
            Atom::Literal(literal) => return self.base(literal.base()),
            Atom::Builtin(Builtin::Host(_)) => return self.nothing,
            Atom::Builtin(builtin) => self.flow.values.of_builtin(builtin),
        };
        self.constant(value)
    }

    /// A body is entered even if nothing calls it, since Racket may.
    fn create(&mut self, fun: &'p anf::Fun, holder: Address) {
        self.flow.functions[fun.id] = Some((Signature::of(fun), holder));
        self.created[fun.id] = Some(fun);
        if let Some(&pool) = self.symbols.host.pool_of_fun.get(&fun.id) {
            self.flow.store.copy(holder, Address::of_var(self.symbols.host.pools[pool].address));
        }
        self.states.push((
            &fun.body,
            Context { result: self.flow.store.result_of(fun.id), fun: fun.id, is_tail: true },
        ));
    }

    /// Takes the steps of all statements at once, since order does not matter to a single store.
    fn enter(&mut self, expr: &'p Expr, context: Context) {
        let forwarded = expr.forwarded();
        for statement in &expr.statements {
            let (result, command) = match statement {
                Statement::Let(site, pattern, command) => {
                    (self.receiver(pattern, self.symbols.sites[*site].span), command)
                }
                Statement::Name(var, command) => {
                    if let Command::Fun(fun) = command {
                        self.lambdas[*var] = Some(fun.id);
                    }
                    (Address::of_var(*var), command)
                }
                Statement::Comment(_) => continue,
            };
            let is_tail = context.is_tail && forwarded.is_some() && forwarded == statement.var();
            self.step(command, Context { result, is_tail, ..context });
        }
        self.step(&expr.result, context);
    }

    fn step(&mut self, command: &'p Command, context: Context) {
        match command {
            Command::Atom(atom) => self.give(*atom, context.result),
            Command::Call(call) => self.call(call, context),
            Command::Record(tag, fields) => {
                let fields = fields.iter().map(|&field| self.address(field)).collect();
                self.build(self.tag(*tag), fields, Origin::Written(*tag), context.result);
            }
            Command::Error(_, parts) if self.detail == Detail::Values => {
                let raised: Vec<Address> = parts.iter().map(|&part| self.address(part)).collect();
                self.flow.raised.extend(raised);
            }
            Command::Error(..) => {}
            Command::Fun(fun) => {
                self.put(context.result, values::closure(fun.id, Signature::of(fun)));
                self.create(fun, context.result);
            }
            Command::Match(_, subject, branches) => {
                let subject = self.address(*subject);
                for branch in branches.iter().rev() {
                    self.bind(&branch.pattern, subject, branch.span);
                    match self.detail {
                        Detail::Branches => self.watch(subject, Step::Enter(branch, context)),
                        Detail::Functions | Detail::Records | Detail::Values => {
                            self.states.push((&branch.body, context))
                        }
                    }
                }
            }
            Command::If(_, _, arms) => {
                self.states.extend(arms.iter().rev().map(|arm| (arm, context)))
            }
            Command::Logic(_, connective, left, right) => {
                self.give(
                    if *connective == Connective::Or { *left } else { Atom::FALSE },
                    context.result,
                );
                self.states.push((right, context));
            }
        }
    }

    fn give(&mut self, atom: Atom, to: Address) {
        let from = self.address(atom);
        self.flow.store.copy(from, to);
    }

    /// An address whose values are matched against `pattern`.
    fn receiver(&mut self, pattern: &'p Pattern, span: Span) -> Address {
        if let Pattern::Bind(var) = pattern {
            return Address::of_var(*var);
        }
        let address = self.flow.store.fresh();
        self.bind(pattern, address, span);
        address
    }

    /// Sends the values at `subject`, and their fields, to the variables of `pattern`.
    fn bind(&mut self, pattern: &'p Pattern, subject: Address, span: Span) {
        if let Some(written) = pattern.tag().filter(|_| self.detail == Detail::Values) {
            self.flow.inspections.push(Inspection { written, tag: self.tag(written), subject });
        }
        match pattern {
            Pattern::Wildcard | Pattern::Literal(_) => {}
            Pattern::Bind(var) => self.flow.store.copy(subject, Address::of_var(*var)),
            Pattern::Repeat(var) => {
                self.flow.comparisons.push(Comparison {
                    span,
                    by_identity: false,
                    operands: [subject, Address::of_var(*var)],
                });
            }
            Pattern::Typed(base, inner) => {
                let value = self.base(*base);
                deep(|| self.bind(inner, value, span));
            }
            Pattern::Record(_, fields) if fields.is_empty() => {}
            Pattern::Record(tag, fields) => {
                self.watch(subject, Step::Destructure(self.tag(*tag), fields, span))
            }
        }
    }

    fn watch(&mut self, subject: Address, step: Step<'p>) {
        let watcher = self.watchers.push(Watcher { subject, seen: [None; 2], step });
        self.flow.store.watch(subject, watcher);
    }

    fn call(&mut self, call: &'p anf::Call, context: Context) {
        // A call in CPS gives what its continuation gives. Reading the callee's
        // result instead would mix the answers of all its callers.
        if let Some(continuation) = call.continuation.and_then(|k| self.lambdas[k]) {
            self.flow.store.copy(self.flow.store.result_of(continuation), context.result);
        }
        let signature = Signature { arity: call.operands.len(), cps: call.continuation.is_some() };
        let Context { fun: caller, is_tail, result } = context;
        if let Atom::Builtin(builtin @ (Builtin::Prim(_) | Builtin::Host(_))) = call.operator
            && self.symbols.arity(builtin).accepts(signature.arity)
        {
            let arguments = self.arguments(Operands::Written(call));
            self.apply_builtin(builtin, &arguments, result, self.symbols.sites[call.site].span);

            return;
        }
        let callee = match self.symbols.host.pool_of_site.get(&call.site) {
            Some(&pool) => Address::of_var(self.symbols.host.pools[pool].address),
            None => self.address(call.operator),
        };
        let fact = Call {
            site: call.site,
            caller,
            operator: call.operator,
            signature,
            is_tail,
            is_return: false,
            callee,
        };
        self.start_call(fact, Operands::Written(call), (!signature.cps).then_some(result));
    }

    /// Records a call. One that names its function is applied once; any other watches its
    /// operator.
    fn start_call(&mut self, fact: Call, operands: Operands<'p>, result: Option<Address>) {
        let call = self.flow.calls.len();
        self.flow.calls.push(fact);
        if fact.is_direct() {
            self.apply(call, operands, result, [None; 2]);
        } else {
            self.watch(fact.callee, Step::Call { call, operands, result });
        }
    }

    /// Takes a watcher's step for the values that have come since it last did.
    fn wake(&mut self, id: WatcherId) {
        let Watcher { subject, seen, step } = self.watchers[id];
        let (sets, values) = (&self.flow.store.sets, self.flow.store.get(subject));
        match step {
            Step::Call { call, operands, result } => {
                self.watchers[id].seen = self.apply(call, operands, result, seen)
            }
            Step::Destructure(tag, patterns, span) => {
                let records = sets.within(values, values::record_group(tag), 0);
                let Some(new) = records.filter(|_| records != seen[0]) else { return };
                self.watchers[id].seen[0] = records;
                for (i, pattern) in (0..).zip(patterns) {
                    let field = self.port(new, Port::Field(i));
                    self.bind(pattern, field, span);
                }
            }
            Step::Enter(branch, context) => {
                let fits = match &branch.pattern {
                    Pattern::Literal(literal) => {
                        sets.contains(values, values::base(literal.base()))
                    }
                    Pattern::Typed(base, _) => sets.contains(values, values::base(*base)),
                    Pattern::Record(tag, _) => {
                        sets.within(values, values::record_group(self.tag(*tag)), 0).is_some()
                    }
                    Pattern::Wildcard | Pattern::Bind(_) | Pattern::Repeat(_) => true,
                };
                if fits {
                    self.watchers[id].step = Step::Done;
                    self.states.push((&branch.body, context));
                }
            }
            Step::Done => {}
        }
    }
}
