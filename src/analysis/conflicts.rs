//! Spaces whose members disagree, and how each member came to be there.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::Holder;
use super::{Call, Flow, Space, Spaces};
use crate::ir::{Binding, FunId, Function, Symbols};
use crate::source::{Diagnostic, Faults, Source};
use crate::support::{list, shell_word};

/// What all members of a space must agree on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Atomic,
    NoDefun,
    Apply,
}

/// An error for each space whose members differ in one of `marks`.
pub(crate) fn conflicts(
    flow: &Flow,
    spaces: &Spaces,
    symbols: &Symbols,
    source: &Source,
    marks: &[Mark],
) -> Faults {
    /// Each costs a search of the flow graph.
    const MOST: usize = 40;
    let explainer = Explainer { flow, symbols, source };
    let shared = spaces.all.values().filter(|space| space.members.len() > 1);
    let mut faults: Faults = shared
        .flat_map(|space| marks.iter().filter_map(|&mark| explainer.conflict(space, mark)))
        .take(MOST)
        .collect();
    if marks.contains(&Mark::Apply) {
        faults.extend(shared_apply_names(spaces, symbols));
    }
    faults
}

/// Spaces that ask for one apply function are merged, unless their arities differ.
fn shared_apply_names(spaces: &Spaces, symbols: &Symbols) -> Faults {
    let (mut first, mut faults) = (FxHashMap::default(), vec![]);
    for (fun, function) in symbols.funs.iter() {
        if let (Some((name, span)), Some(space)) = (function.marks.apply, spaces.of_fun[fun]) {
            let (other_space, other_span) = *first.entry(name).or_insert((space, span));
            if other_space != space {
                faults.push(
                    Diagnostic::error(format!(
                        "functions with different numbers of parameters have `#:apply {}`",
                        &symbols.words[name]
                    ))
                    .at(span, "")
                    .at(other_span, "first here")
                    .with_help("give each its own apply function"),
                );
            }
        }
    }
    faults
}

struct Explainer<'a> {
    flow: &'a Flow,
    symbols: &'a Symbols,
    source: &'a Source,
}

impl Explainer<'_> {
    /// Shows one function of each side, and how each comes to a call that they share.
    fn conflict(&self, space: &Space, mark: Mark) -> Option<Diagnostic> {
        let funs = &self.symbols.funs;
        let side = |has: &dyn Fn(&Function) -> bool| -> Vec<FunId> {
            space.members.iter().copied().filter(|&fun| has(&funs[fun])).collect()
        };
        let apply = |function: &Function| function.marks.apply.map(|apply| apply.0);
        let sides = match mark {
            Mark::Atomic => [side(&Function::is_atomic), side(&|f| !f.is_atomic())],
            Mark::NoDefun => [side(&|f| f.marks.no_defun), side(&|f| !f.marks.no_defun)],
            Mark::Apply => {
                let first = space.members.iter().find_map(|&fun| apply(&funs[fun]));
                [side(&|f| apply(f) == first), side(&|f| apply(f).is_some() && apply(f) != first)]
            }
        };
        if sides.iter().any(Vec::is_empty) {
            return None;
        }
        let (what, labels) = match mark {
            Mark::Atomic => ("atomic and non-atomic functions", ["is atomic", "is not atomic"]),
            Mark::NoDefun => {
                ("kept and defunctionalized functions", ["is kept", "is defunctionalized"])
            }
            Mark::Apply => (
                "functions with different `#:apply` names",
                ["names one apply function", "names another"],
            ),
        };
        let meeting = self.meeting(space, &sides);
        let mut fault = match meeting {
            Some((call, _)) => Diagnostic::error(format!("one call reaches {what}"))
                .at(self.symbols.sites[call.site].span, "this call"),
            None => Diagnostic::error(format!("one function space holds {what}")),
        };
        let pair = meeting.map_or([sides[0][0], sides[1][0]], |meeting| meeting.1);
        for (fun, label) in pair.into_iter().zip(labels) {
            fault =
                fault.at(funs[fun].place.span, format!("`{}` {label}", self.symbols.fun_name(fun)));
            let own_call = || {
                space
                    .calls
                    .iter()
                    .find(|call| !call.is_direct() && self.flow.may_hold(call.callee, fun))
            };
            if let Some(call) = meeting.map(|meeting| meeting.0).or_else(own_call) {
                fault = fault.with_note(self.route(fun, call));
            }
        }
        Some(fault.with_help(self.fix(mark, &sides, pair)))
    }

    /// A call that reaches a function of each side.
    fn meeting<'s>(
        &self,
        space: &'s Space,
        sides: &[Vec<FunId>; 2],
    ) -> Option<(&'s Call, [FunId; 2])> {
        let mut calls: Vec<&Call> = space.calls.iter().collect();
        calls.sort_by_key(|call| self.symbols.sites[call.site].span);
        let mut tried = FxHashSet::default();
        calls.into_iter().filter(|call| tried.insert(self.flow.operators(call))).find_map(|call| {
            let reached = |side: &[FunId]| {
                side.iter().copied().find(|&fun| self.flow.may_hold(call.callee, fun))
            };
            Some((call, [reached(&sides[0])?, reached(&sides[1])?]))
        })
    }

    /// A shortest way from the creation of `fun` to `call`, one step a line.
    fn route(&self, fun: FunId, call: &Call) -> String {
        const ENDS_SHOWN: usize = 5;
        let (store, symbols) = (&self.flow.store, self.symbols);
        let mut queue = VecDeque::from_iter(self.flow.functions[fun].map(|origin| origin.1));
        let mut came_from: FxHashMap<_, _> = queue.iter().map(|&origin| (origin, None)).collect();
        while let Some(address) = queue.pop_front().filter(|&address| address != call.callee) {
            for next in store.successors(address) {
                came_from.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    Some(address)
                });
            }
        }
        let path = std::iter::successors(Some(call.callee), |address| *came_from.get(address)?);
        let mut steps = vec![(symbols.sites[call.site].span, "is called".to_string())];
        steps.extend(path.filter_map(|address| match store.holder(address)? {
            Holder::Result(fun) => Some((
                symbols.funs[fun].place.span,
                format!("is returned by `{}`", symbols.fun_name(fun)),
            )),
            Holder::Var(var) => {
                let var = symbols.vars[var];
                let verb = match var.binding {
                    Binding::Parameter(_) => "passed as",
                    Binding::Match => "matched as",
                    Binding::Let | Binding::Continuation => "bound to",
                };
                Some((var.span, format!("is {verb} `{}`", &symbols.words[var.word()?])))
            }
        }));
        let mut text = format!("`{}`", symbols.fun_name(fun));
        for (i, (span, step)) in steps.iter().rev().enumerate() {
            if i < ENDS_SHOWN || steps.len() - i <= ENDS_SHOWN {
                text += &format!("\n  {step} at {}", self.source.position(*span));
            } else if i == ENDS_SHOWN {
                text += "\n  ...";
            }
        }
        text
    }

    /// The edit that touches fewer functions comes first.
    fn fix(&self, mark: Mark, [with, without]: &[Vec<FunId>; 2], pair: [FunId; 2]) -> String {
        let names = |funs: &[FunId]| list(funs.iter().map(|&fun| self.symbols.fun_name(fun)));
        let word = match mark {
            Mark::Atomic => "atomic",
            Mark::NoDefun => "no-defun",
            Mark::Apply => {
                let fewer = if with.len() < without.len() { with } else { without };
                return format!(
                    "a space has one apply function: remove `#:apply` from {}",
                    names(fewer)
                );
            }
        };
        let add = format!("add `#:{word}` to {}", names(without));
        let flag = format!(
            "`--{word} {}` marks the whole space",
            shell_word(&self.symbols.fun_name(pair[1]))
        );
        let remove = format!("remove `#:{word}` from {}", names(with));
        if mark == Mark::Atomic && with.iter().any(|&fun| self.symbols.funs[fun].entry) {
            format!("{add}, since an entry point is always atomic; {flag}")
        } else if with.len() < without.len() {
            format!("{remove}, or {add}; {flag}")
        } else {
            format!("{add}, or {remove}; {flag}")
        }
    }
}
