//! Warnings that the flow of values shows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::Comparison;
use super::sets::{Set, SetId, View};
use super::store::Address;
use super::values::Kind;
use super::{Analyzed, Call, Detail, Flow, analyze};
use crate::ir::{Arity, Atom, Pattern, Symbols, anf};
use crate::source::{Diagnostic, Span};
use crate::support::{IdSet, count};

/// A warning for each call that fails if it runs.
pub(crate) fn failing_calls(analyzed: &Analyzed, symbols: &Symbols) -> Vec<Diagnostic> {
    let (flow, spaces) = (analyzed.flow(), analyzed.spaces());
    let calls = flow.calls.iter().filter(|call| spaces.of_site[call.site].is_none());
    calls.filter_map(|call| failing_call(flow, symbols, call)).collect()
}

/// The comparisons whose answer a derivation may change, each with its warning.
pub(crate) fn fragile_comparisons(
    analyzed: &Analyzed,
    symbols: &Symbols,
) -> Vec<(Span, Diagnostic)> {
    let (program, flow) = (analyzed.program(), analyzed.flow());
    let detailed = may_compare_input(program, flow, symbols)
        .then(|| analyze(program, symbols, Detail::Records));
    let flow = detailed.as_ref().unwrap_or(flow);
    let mut inspector = Inspector { flow, holds_function: FxHashMap::default() };
    let warn = |comparison: &Comparison| Some((comparison.span, inspector.fragile(comparison)?));
    flow.comparisons.iter().filter_map(warn).collect()
}

/// Whether an `eq?` may get two records, if every untested field and parameter of an entry point holds one.
fn may_compare_input(program: &anf::Program, flow: &Flow, symbols: &Symbols) -> bool {
    let entries = program.defs.iter().filter(|def| symbols.funs[def.id].entry);
    let mut pending: Vec<Address> =
        entries.flat_map(|def| &def.params).map(|param| Address::of_var(param.var)).collect();
    for def in &program.defs {
        def.body.for_each_pattern(&mut |pattern| {
            pattern.walk(&mut |part| {
                for field in part.parts().iter().filter(|_| part.tag().is_some()) {
                    if let Pattern::Bind(var) = field {
                        pending.push(Address::of_var(*var));
                    }
                }
            })
        });
    }
    let mut reached = IdSet::default();
    while let Some(address) = pending.pop() {
        if reached.insert(address) {
            pending.extend(flow.store.successors(address));
        }
    }
    let may_be_record = |address: Address| {
        reached.contains(address)
            || Kind::Record.within(&flow.store.sets, flow.store.get(address)).is_some()
    };
    (flow.comparisons.iter()).any(|comparison| {
        comparison.by_identity && comparison.operands.into_iter().all(may_be_record)
    })
}

/// The warning for a call that no function of its arity reaches.
fn failing_call(flow: &Flow, symbols: &Symbols, call: &Call) -> Option<Diagnostic> {
    let (span, given) = (symbols.sites[call.site].span, call.signature.arity);
    let (name, arity) = match call.operator {
        Atom::Builtin(builtin) => (symbols.builtin_name(builtin), symbols.arity(builtin)),
        Atom::Global(fun) => (symbols.fun_name(fun), Arity::Exactly(flow.signature(fun)?.arity)),
        Atom::Var(_) | Atom::Literal(_) => {
            let warning = Diagnostic::warning(format!(
                "no function of {} reaches this call",
                count(given, "parameter")
            ));
            return Some(
                warning
                    .at(span, "it fails if it runs")
                    .with_help("check the operator and the number of arguments"),
            );
        }
    };
    (!arity.accepts(given)).then(|| {
        Diagnostic::warning(format!("`{name}` takes {arity}, not {given}"))
            .at(span, "it fails if it runs")
            .with_help(format!("pass {arity}"))
    })
}

struct Inspector<'a> {
    flow: &'a Flow,
    holds_function: FxHashMap<Set, bool>,
}

impl Inspector<'_> {
    /// The warning for a comparison that may see functions, or the identity of records.
    fn fragile(&mut self, comparison: &Comparison) -> Option<Diagnostic> {
        let operands = comparison.operands.map(|address| self.flow.store.get(address));
        let functions = operands.into_iter().all(|set| {
            self.is_function(set) || !comparison.by_identity && self.holds_function(set)
        });
        let (what, help) = if functions {
            (
                "equality of functions",
                "compare data that identifies them, such as a name or a number",
            )
        } else if comparison.by_identity
            && operands
                .into_iter()
                .all(|set| Kind::Record.within(&self.flow.store.sets, set).is_some())
        {
            ("identity of records", "compare them with `equal?`, or take them apart with `match`")
        } else {
            return None;
        };
        let warning = Diagnostic::warning(format!("this comparison may depend on the {what}"));
        Some(warning.at(comparison.span, "the machine may answer differently").with_help(help))
    }

    fn is_function(&self, set: Set) -> bool {
        [Kind::Function, Kind::Builtin]
            .into_iter()
            .any(|kind| kind.within(&self.flow.store.sets, set).is_some())
    }

    /// Whether a function may lie anywhere inside a value of `root`.
    fn holds_function(&mut self, root: Set) -> bool {
        let store = &self.flow.store;
        let (mut pending, mut visited) = (Vec::from_iter(root), FxHashSet::<SetId>::default());
        while let Some(set) = pending.pop() {
            let known = self.holds_function.get(&Some(set)).copied();
            if known == Some(true) || self.is_function(Some(set)) {
                self.holds_function.insert(root, true);
                return true;
            }
            if known.is_none() && visited.insert(set) {
                match Kind::Record
                    .within(&store.sets, Some(set))
                    .map(|records| store.sets.view(records))
                {
                    Some(View::Halves(left, right)) => pending.extend([left, right]),
                    Some(View::Few(records)) => {
                        pending.extend(
                            records
                                .into_iter()
                                .flat_map(|record| self.flow.values.fields(record))
                                .filter_map(|&field| store.get(field)),
                        );
                    }
                    None => {}
                }
            }
        }
        self.holds_function.extend(visited.into_iter().map(|set| (Some(set), false)));
        false
    }
}
