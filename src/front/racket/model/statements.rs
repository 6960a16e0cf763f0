//! The statements of the core language that a model is made of.

use super::{Callee, Model, Value};
use crate::ir::anf::{self, Command};
use crate::ir::host::Group;
use crate::ir::{self, Atom, Statement, Tag, TagId, VarId};
use crate::source::Span;

fn atom(value: Value) -> Atom {
    value.map_or(Atom::FALSE, Atom::Var)
}

impl Model<'_> {
    pub(super) fn fresh(&mut self) -> VarId {
        self.symbols.fresh_value(Span::default())
    }

    pub(super) fn name(&mut self, command: Command) -> VarId {
        let var = self.fresh();
        self.statements.push(Statement::Name(var, command));
        var
    }

    pub(super) fn flow(&mut self, from: Value, to: VarId) {
        self.statements
            .extend(from.map(|from| Statement::Name(to, Command::Atom(Atom::Var(from)))));
    }

    pub(super) fn union(&mut self, values: &[Value]) -> Value {
        let first = values.iter().copied().find(Option::is_some)?;
        if values.iter().all(|&value| value.is_none() || value == first) {
            return first;
        }
        let all = self.fresh();
        for &value in values {
            self.flow(value, all);
        }
        Some(all)
    }

    /// A function, and its parameters. `called` has those that Racket calls for it.
    pub(super) fn function(
        &mut self,
        result: Value,
        callee: Callee,
        called: Value,
    ) -> (VarId, Vec<Value>) {
        let params: Vec<VarId> = (0..self.width).map(|_| self.fresh()).collect();
        let id = self.symbols.funs.push(self.function);
        *self.callees.entry(id) = (callee, called);
        let body = Command::Atom(atom(result)).into();
        let fun = anf::Fun {
            id,
            params: params.iter().copied().map(Into::into).collect(),
            continuation: None,
            body,
        };
        (self.name(Command::Fun(Box::new(fun))), params.into_iter().map(Some).collect())
    }

    /// A function that puts all its arguments into `sink`.
    pub(super) fn sink(&mut self, sink: VarId, result: Value, callee: Callee) -> VarId {
        let (function, params) = self.function(result, callee, None);
        for param in params {
            self.flow(param, sink);
        }
        function
    }

    /// With `spreads`, the last argument may be at any later position too.
    pub(super) fn call(&mut self, operator: Value, arguments: &[Value], spreads: bool) -> Value {
        let mut operands = vec![];
        for i in 0..self.width {
            let spread = arguments.last().copied().flatten().filter(|_| spreads);
            operands.push(atom(match arguments.get(i..) {
                Some(rest @ [_, ..]) if i + 1 == self.width => self.union(rest),
                Some([argument, ..]) => *argument,
                _ => spread,
            }));
        }
        let call = anf::Call {
            site: self.site,
            operator: Atom::Var(operator?),
            operands: operands.into(),
            continuation: None,
        };
        Some(self.name(Command::Call(call)))
    }

    pub(super) fn destructure(&mut self, tag: TagId, value: Value, vars: &[VarId]) {
        let pattern =
            ir::Pattern::Record(tag, vars.iter().copied().map(ir::Pattern::Bind).collect());
        self.statements.push(Statement::Let(self.site, pattern, Command::Atom(atom(value))));
    }

    pub(super) fn tuple(&mut self, arity: usize) -> TagId {
        if let Some(known) = self.tuples.iter().find(|tuple| tuple.0 == arity) {
            return known.1;
        }
        let tag = self.symbols.tags.push(Tag::Group { group: Group::Values, arity });
        self.tuples.push((arity, tag));
        tag
    }

    pub(super) fn values(&mut self, values: &[Value]) -> Value {
        let tag = self.tuple(values.len());
        Some(self.name(Command::Record(tag, values.iter().copied().map(atom).collect())))
    }

    /// Puts `value` into all that is mutable in `place`.
    pub(super) fn store(&mut self, place: Value, value: Value) {
        self.flow(value, self.stored);
        let setter = self.fresh();
        self.destructure(self.cell, place, &[setter]);
        self.call(Some(setter), &[value], false);
    }

    pub(super) fn make_mutable(&mut self, contents: VarId, sink: VarId) {
        let setter = self.sink(sink, None, Callee::Foreign);
        self.statements.push(Statement::Name(
            contents,
            Command::Record(self.cell, [Atom::Var(setter)].into()),
        ));
    }
}
