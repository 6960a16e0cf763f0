//! `--atomic`, `--no-defun` and `--focus`: annotations given from outside the file.

use crate::Options;
use crate::analysis::{SpaceId, Spaces};
use crate::ir::{FunId, FunKind, Marks, Symbols};
use crate::source::{Diagnostic, Faults};
use crate::support::{IdVec, closest, count, list};

/// The functions that each flag names.
pub(crate) struct Flags {
    atomic: Vec<FunId>,
    no_defun: Vec<FunId>,
    focus: Vec<FunId>,
    may_keep: bool,
}

impl Flags {
    pub fn resolve(options: &Options, symbols: &Symbols) -> Result<Flags, Faults> {
        let mut faults = vec![];
        let mut find_all = |flag: &str, names: &[String]| -> Vec<FunId> {
            names
                .iter()
                .filter_map(|name| {
                    find(flag, name, symbols).map_err(|fault| faults.push(fault)).ok()
                })
                .collect()
        };
        let flags = Flags {
            atomic: find_all("--atomic", &options.atomic),
            no_defun: find_all("--no-defun", &options.no_defun),
            focus: find_all("--focus", &options.focus),
            may_keep: !options.emit.is_first_order(),
        };
        if faults.is_empty() { Ok(flags) } else { Err(faults) }
    }

    /// Marks the whole space of each function named, in place of any earlier marking.
    pub fn apply(&self, spaces: &Spaces, symbols: &mut Symbols) {
        symbols.funs.ids().for_each(|fun| symbols.funs[fun].marks = symbols.funs[fun].written);
        let of = |funs: &[FunId]| -> Vec<SpaceId> {
            funs.iter().filter_map(|&fun| spaces.of_fun[fun]).collect()
        };
        let mut mark = |chosen: Vec<SpaceId>, set: fn(&mut Marks, bool)| {
            for &member in chosen.iter().flat_map(|&space| &spaces.all[space].members) {
                let function = &mut symbols.funs[member];
                set(&mut function.marks, function.entry);
            }
        };
        let atomic = |marks: &mut Marks, is_entry: bool| marks.atomic |= !is_entry;
        mark(of(&self.atomic), atomic);
        mark(of(&self.no_defun), |marks, _| marks.no_defun = true);
        if !self.may_keep {
            mark(spaces.all.ids().collect(), |marks, _| marks.no_defun = false);
        }
        if !self.focus.is_empty() {
            mark(out_of_focus(spaces, of(&self.focus)), atomic);
        }
    }
}

/// The spaces from which no chain of calls leads into `focus`.
fn out_of_focus(spaces: &Spaces, mut focus: Vec<SpaceId>) -> Vec<SpaceId> {
    let mut leads: IdVec<SpaceId, bool> = spaces.all.table();
    while let Some(space) = focus.pop() {
        if !std::mem::replace(&mut leads[space], true) {
            focus.extend(
                spaces.all[space].calls.iter().filter_map(|call| spaces.of_fun[call.caller]),
            );
        }
    }
    spaces.all.ids().filter(|&space| !leads[space]).collect()
}

fn find(flag: &str, name: &str, symbols: &Symbols) -> Result<FunId, Diagnostic> {
    let globals = || {
        symbols.funs.iter().filter_map(|(fun, function)| match function.kind {
            FunKind::Global(word) => Some((fun, &symbols.words[word])),
            _ => None,
        })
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
                .help(format!("did you mean `{}`?", symbols.fun_name(near))),
            None => fault.help(format!("the functions of this file are {}", list(names()))),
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
            .help(format!("choose from {}", list(all)))
    })
}
