//! The flow through the functions of libraries and of records, as the table of the library has it.

use super::{Callee, Depth, Model, Value};
use crate::front::racket::ast::{Call, ExprId, Kind, Member};
use crate::front::racket::library::{Effect, Functions, Results, Row, Sort, row};
use crate::ir::VarId;
use crate::syntax::NodeId;

impl Model<'_> {
    /// Such a function as a value.
    pub(super) fn primitive(&mut self, id: ExprId) -> Value {
        let imported = self.ast.exprs[id].kind.imported();
        let keeps_nothing = |imported| {
            matches!(row(imported, None).functions, Functions::Ignores | Functions::Inspects)
        };
        let Some(imported) =
            imported.filter(|&it| keeps_nothing(it) || it.may_be_form() || self.is_coarse)
        else {
            return self.new_primitive(id);
        };
        if let Some(&known) = self.primitives.get(&imported.name) {
            return known;
        }
        let function = self.new_primitive(id);
        self.primitives.insert(imported.name, function);
        function
    }

    fn new_primitive(&mut self, id: ExprId) -> Value {
        let result = self.fresh();
        let called = self.fresh();
        let (function, params) = self.function(Some(result), Callee::Named(id), Some(called));
        let all = self.union(&params);
        let value = if let Kind::Library(imported) = self.ast.exprs[id].kind {
            let row = row(imported, None);
            if matches!(row.functions, Functions::Calls(_) | Functions::Any) {
                self.flow(all, called);
            }
            self.library(row, &params, all)
        } else {
            self.member(id, &params, all)
        };
        self.flow(value, result);
        Some(function)
    }

    /// A call of such a function on the `values` of its operands that have no keyword.
    pub(super) fn operation(&mut self, call: &Call, values: &[Value]) -> Value {
        let Some(row) = self.ast.row(call) else {
            let later = values.last().copied().flatten().filter(|_| call.spreads);
            return self.member(call.operator, values, later);
        };
        if row.results == Results::Each && values.len() != 1 && !call.spreads {
            return self.values(values);
        }
        let called = self.all(self.ast.function_operands(call));
        let called = self.union(&called);
        let result = self.library(row, values, called);
        let imported = self.ast.exprs[call.operator].kind.imported();
        result.filter(|_| imported.is_none_or(|imported| imported.sort != Sort::Plain))
    }

    /// `called` has the arguments that it may call.
    fn library(&mut self, row: Row, values: &[Value], called: Value) -> Value {
        let all = self.union(values);
        match row.functions {
            Functions::Ignores => return None,
            Functions::Carries if row.effect != Effect::Raises => return all,
            Functions::Carries => {
                self.escape(&[all]);
                self.flow(all, self.raised);
                self.flow(all, self.stored);
                return None;
            }
            Functions::Inspects | Functions::Measures => {
                self.escape(&[all]);
                return None;
            }
            Functions::Stores => {
                self.escape(&[all]);
                let stored = self.union(values.get(1..)?);
                self.store(values[0], stored);
                return None;
            }
            Functions::Allocates
            | Functions::Holds
            | Functions::Calls(_)
            | Functions::Wraps
            | Functions::Any => {}
        }
        self.escape(&[all, called]);
        if let (Functions::Any, true, Some((held, result))) =
            (row.functions, self.is_coarse, self.coarse)
        {
            self.flow(all, held);
            self.flow(called, held);
            return result;
        }
        let held = self.fresh();
        for value in [Some(self.unknown), all, called] {
            self.flow(value, held);
        }
        match row.functions {
            Functions::Holds => {
                let parameter = self.sink(held, Some(held), Callee::Foreign);
                self.flow(Some(held), self.stored);
                self.flow(Some(held).filter(|_| self.depth == Depth::Reachable), parameter);
                return Some(parameter);
            }
            Functions::Wraps => self.flow(Some(self.proxy), held),
            Functions::Calls(_) => self.calls(row, values, called, held),
            Functions::Any => {
                let returned = self.call(Some(held), &[Some(self.unknown)], true);
                self.flow(returned, held);
                self.opened.push(held);
                self.make_mutable(held, held);
                let made = self.made(Callee::Made, held);
                let result = self.union(&[Some(held), Some(made)]);
                if self.is_coarse {
                    self.coarse = Some((held, result));
                }
                return result;
            }
            Functions::Ignores
            | Functions::Inspects
            | Functions::Measures
            | Functions::Carries
            | Functions::Allocates
            | Functions::Stores => self.make_mutable(held, held),
        }
        Some(held)
    }

    /// The library calls `called` on anything that it has `held`, and keeps what that gives.
    fn calls(&mut self, row: Row, values: &[Value], called: Value, held: VarId) {
        let returned = self.call(called, &[Some(held)], true);
        self.flow(returned, held);
        self.opened.push(held);
        self.make_mutable(held, held);
        if row.effect == Effect::Writes {
            let places = self.union(values);
            self.store(places, Some(held));
        }
    }

    /// A function of Racket's making, which may pass its arguments to any of `called`. One
    /// that a library has made may also keep them, and return any.
    fn made(&mut self, callee: Callee, called: VarId) -> VarId {
        let result = self.fresh();
        let kept = (callee == Callee::Made).then_some(called);
        let (function, params) = self.function(Some(result), callee, Some(called));
        let given = self.union(&params);
        let returned = self.call(Some(called), &[given], true);
        for value in [returned, kept, Some(self.unknown)] {
            self.flow(value, result);
        }
        self.escape(&[given]);
        if kept.is_some() {
            self.flow(given, called);
            self.flow(Some(function), result);
        }
        function
    }

    /// `later` stands for any further arguments.
    fn member(&mut self, operator: ExprId, values: &[Value], later: Value) -> Value {
        let Kind::Member(member) = self.ast.exprs[operator].kind else { return None };
        let all = self.union(values);
        let contents = all.filter(|_| self.depth == Depth::Reachable);
        match member {
            Member::Constructor(index) => {
                for (i, &field) in self.ast.constructors[index].iter().enumerate() {
                    self.flow(values.get(i).copied().unwrap_or(later), self.fields[field]);
                }
                let procedure = self
                    .ast
                    .active_records
                    .contains_key(&index)
                    .then(|| self.procedure(index))
                    .flatten();
                let record = self.union(&[Some(self.unknown), contents, procedure]);
                if self.depth == Depth::Callable {
                    return record;
                }
                let held = self.fresh();
                self.flow(record, held);
                self.make_mutable(held, held);
                Some(held)
            }
            Member::Mutator(field) => {
                self.flow(values.last().copied().flatten(), self.fields[field]);
                self.flow(values.last().copied().flatten(), self.stored);
                self.store(values.first().copied().flatten(), contents);
                None
            }
            Member::Accessor(field) => Some(self.fields[field]),
            Member::Predicate => None,
        }
    }

    /// A struct with properties may be a procedure, which calls a field or one of its options.
    fn procedure(&mut self, constructor: usize) -> Value {
        let held = self.fresh();
        for &field in &self.ast.constructors[constructor] {
            self.flow(Some(self.fields[field]), held);
        }
        let mut callees = vec![Some(self.made(Callee::Field, held))];
        for &name in &self.ast.active_records[&constructor] {
            let options = self.options(name);
            callees.push(Some(self.made(Callee::Method, options)));
        }
        self.union(&callees)
    }

    /// The functions in the options of the struct whose declaration has this name.
    pub(super) fn options(&mut self, name: NodeId) -> VarId {
        let fresh = self.fresh();
        *self.options.entry(name).or_insert(fresh)
    }
}
