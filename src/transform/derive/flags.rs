//! `--atomic`, `--no-defun` and `--focus`: annotations given from outside the file.

use crate::analysis::{SpaceId, Spaces};
use crate::ir::{FunId, FunKind, Function, Symbols};
use crate::source::Diagnostic;
use crate::support::{IdSet, closest, count, list};

/// The functions that each flag names.
#[derive(Default)]
pub(crate) struct Flags {
    pub atomic: Vec<FunId>,
    pub no_defun: Vec<FunId>,
    pub focus: Vec<FunId>,
    /// No function is named, and `--no-focus` is not given.
    pub may_guess: bool,
    /// The output can have no functions as values, so `#:no-defun` is ignored.
    pub is_first_order: bool,
    /// The output is a natural semantics, so no function gets a continuation.
    pub is_direct: bool,
}

impl Flags {
    /// Whether the user has asked for this very function to be atomic, or to be the evaluator.
    pub(super) fn pins(&self, fun: FunId, symbols: &Symbols) -> bool {
        self.pins_atomic(fun, symbols) || self.focus.contains(&fun)
    }

    /// Whether it is atomic for more than being out of focus.
    pub(super) fn pins_atomic(&self, fun: FunId, symbols: &Symbols) -> bool {
        let Function { written, marks, .. } = symbols.funs[fun];
        written.atomic || marks.atomic && !self.atomic.is_empty()
    }

    /// Marks the whole space of each function named, in place of any earlier marking.
    pub(super) fn apply(&self, spaces: &Spaces, symbols: &mut Symbols) {
        let spaces_of = |funs: &[FunId]| -> Vec<SpaceId> {
            funs.iter().filter_map(|&fun| spaces.of_fun[fun]).collect()
        };
        let mut atomic = IdSet::from_iter(spaces_of(&self.atomic));
        if !self.focus.is_empty() {
            atomic.extend(out_of_focus(spaces, spaces_of(&self.focus)));
        }
        let kept = IdSet::from_iter(spaces_of(&self.no_defun));
        for fun in symbols.funs.ids() {
            let Function { written: mut marks, entry, .. } = symbols.funs[fun];
            if let Some(space) = spaces.of_fun[fun] {
                marks.atomic |= atomic.contains(space) && !entry;
                marks.no_defun = (marks.no_defun || kept.contains(space)) && !self.is_first_order;
            }
            symbols.set_marks(fun, marks);
        }
    }
}

/// The spaces from which no chain of calls leads into `focus`.
pub(super) fn out_of_focus(spaces: &Spaces, mut focus: Vec<SpaceId>) -> Vec<SpaceId> {
    let mut leads = IdSet::default();
    while let Some(space) = focus.pop() {
        if leads.insert(space) {
            focus.extend(
                spaces.all[space].calls.iter().filter_map(|call| spaces.of_fun[call.caller]),
            );
        }
    }
    spaces.all.ids().filter(|&space| !leads.contains(space)).collect()
}

/// The function that `name` means, as the argument of `flag`.
pub(crate) fn find_function(
    flag: &str,
    name: &str,
    symbols: &Symbols,
) -> Result<FunId, Diagnostic> {
    let globals = || {
        symbols
            .funs
            .iter()
            .filter_map(|(fun, function)| Some((fun, &symbols.words[function.written_name()?])))
    };
    let global = |name: &str| globals().find(|global| global.1 == name).map(|global| global.0);
    if let Some(fun) = global(name) {
        return Ok(fun);
    }
    let fault = Diagnostic::error(format!("`{flag} {name}` names no function"));
    let (owner, number) = name.rsplit_once('#').unwrap_or((name, ""));
    let Some(fun) = global(owner) else {
        let names = || globals().map(|global| global.1);
        return Err(match closest(owner, names()).and_then(global) {
            Some(near) => fault
                .at(symbols.funs[near].place.span, "a similar name")
                .with_help(format!("did you mean `{}`?", symbols.fun_name(near))),
            None => fault.with_help(format!("the functions of this file are {}", list(names()))),
        });
    };
    let lambdas: Vec<FunId> = symbols
        .funs
        .iter()
        .filter(|(_, f)| f.place.owner == fun && matches!(f.kind, FunKind::Lambda(..)))
        .map(|(lambda, _)| lambda)
        .collect();
    let nth = number.parse::<usize>().ok().and_then(|n| lambdas.get(n.checked_sub(1)?));
    nth.copied().ok_or_else(|| {
        let all =
            std::iter::once(fun).chain(lambdas.iter().copied()).map(|fun| symbols.fun_name(fun));
        fault
            .at(
                symbols.funs[fun].place.span,
                format!("this has {}", count(lambdas.len(), "anonymous function")),
            )
            .with_help(format!("choose from {}", list(all)))
    })
}
