//! Calls of whole sets of functions, through the addresses that a set shares.

use super::{Interpreter, Operands, Port};
use crate::analysis::Call;
use crate::analysis::flow::Comparison;
use crate::analysis::sets::{Element, Set, SetId, View};
use crate::analysis::store::Address;
use crate::analysis::values::{
    Kind, Origin, Signature, {self},
};
use crate::ir::{Atom, Builtin, Prim};
use crate::source::Span;

impl<'p> Interpreter<'p, '_> {
    /// Applies the functions and builtins that are new since `seen`.
    pub(super) fn apply(
        &mut self,
        call: usize,
        operands: Operands<'p>,
        result: Option<Address>,
        seen: [Set; 2],
    ) -> [Set; 2] {
        let fact = self.flow.calls[call];
        let (sets, operators) = (&self.flow.store.sets, self.flow.operators(&fact));
        let now = [
            sets.within(operators, fact.signature.group(), 0),
            Kind::Builtin.within(sets, operators),
        ];
        if now == seen {
            return now;
        }
        let arguments = self.arguments(operands);
        let continuation =
            if let Operands::Written(call) = operands { call.continuation } else { None };
        if let Some(functions) = now[0].filter(|_| now[0] != seen[0]) {
            for (i, argument) in
                (0..).zip(arguments.iter().copied().chain(continuation.map(Address::of_var)))
            {
                let parameter = self.port(functions, Port::Parameter(i));
                self.flow.store.copy(argument, parameter);
            }
            if let Some(result) = result {
                let returned = self.port(functions, Port::Result);
                self.flow.store.copy(returned, result);
            }
        }
        for element in self.flow.store.sets.elements(now[1]) {
            let builtin = self.flow.values.builtin(element);
            if self.flow.store.sets.contains(seen[1], element)
                || !self.symbols.arity(builtin).accepts(arguments.len())
            {
                continue;
            }
            let result = result.unwrap_or_else(|| self.flow.store.fresh());
            self.apply_builtin(builtin, &arguments, result, self.symbols.sites[fact.site].span);
            if let Some(k) = continuation {
                let signature = Signature { arity: 1, cps: false };
                let fact = Call {
                    operator: Atom::Var(k),
                    signature,
                    is_return: true,
                    callee: Address::of_var(k),
                    ..fact
                };
                self.start_call(fact, Operands::Returned(result), None);
            }
        }

        now
    }

    pub(super) fn arguments(&mut self, operands: Operands) -> Vec<Address> {
        match operands {
            Operands::Written(call) => {
                call.operands.iter().map(|&atom| self.address(atom)).collect()
            }
            Operands::Returned(value) => vec![value],
        }
    }

    /// A constructor builds a record, and a primitive gives some value of its result type.
    pub(super) fn apply_builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Address],
        result: Address,
        span: Span,
    ) {
        match builtin {
            Builtin::Constructor(tag) => {
                self.build(tag, arguments.into(), Origin::Constructor, result)
            }
            Builtin::Host(_) => {}
            Builtin::Prim(prim) => {
                if let (Prim::Same | Prim::Equal, &[a, b]) = (prim, arguments) {
                    self.flow.comparisons.push(Comparison {
                        span,
                        by_identity: prim == Prim::Same,
                        operands: [a, b],
                    });
                }
                self.put_base(result, prim.result());
            }
        }
    }

    /// One address that stands for the `port` of every value in `set`. Sets share
    /// nodes, so N users of N values are joined by about N links and lose no precision.
    pub(super) fn port(&mut self, set: SetId, port: Port) -> Address {
        if let Some(value) = self.flow.store.sets.only(set) {
            return self.own_port(value, port);
        }
        if let Some(&shared) = self.ports.get(&(set, port)) {
            return shared;
        }
        let shared = self.flow.store.fresh();
        self.ports.insert((set, port), shared);
        let parts: Vec<Address> = match self.flow.store.sets.view(set) {
            View::Few(values) => {
                values.into_iter().map(|value| self.own_port(value, port)).collect()
            }
            View::Halves(left, right) => vec![self.port(left, port), self.port(right, port)],
        };
        for part in parts {
            match port {
                Port::Parameter(_) => self.flow.store.copy(shared, part),
                Port::Field(_) | Port::Result => self.flow.store.copy(part, shared),
            }
        }
        shared
    }

    /// The address of one value's field, parameter or result.
    fn own_port(&self, value: Element, port: Port) -> Address {
        match port {
            Port::Field(i) => self.flow.values.fields(value)[i as usize],
            Port::Result => self.flow.store.result_of(values::function(value)),
            Port::Parameter(i) => {
                let fun = self.created[values::function(value)]
                    .expect("a closure is created before it flows");
                let var = fun.params.get(i as usize).map(|param| param.var).or(fun.continuation);
                Address::of_var(var.expect("callees have the signature of the call"))
            }
        }
    }
}
