//! The one list of passes. A derivation runs, in order, each that serves its stage and its view.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::Stage;
use super::pass::Action::{Anf, FromAnf, IntoAnf, Terms};
use super::pass::Language::{Idl, Racket};
use super::pass::{Action, Context, Pass, analyze, derive, prepare};
use crate::analysis::{Analyzed, Mark};
use crate::back::View;
use crate::ir::Program;
use crate::source::Faults;
use crate::transform::anf::normalize;
use crate::transform::derive::cps::{Continuations, to_cps};
use crate::transform::derive::defun::defunctionalize;
use crate::transform::derive::entries::drop_unreached;
use crate::transform::derive::export::export_applies;
use crate::transform::derive::focus::find_focus;
use crate::transform::derive::hints::suggest_names;
use crate::transform::derive::leave_anf::leave_anf;
use crate::transform::derive::loops::join_loops;
use crate::transform::derive::simplify::{fold_matches, pass_in_registers, simplify};
use crate::transform::derive::spaces::settle_spaces;
use crate::transform::derive::wrong_calls::explain_wrong_calls;
use crate::transform::inline::{fill_holes, inline_lets};
use crate::transform::prepare::choices::number_choices;
use crate::transform::prepare::depth::limit_depth;
use crate::transform::prepare::ending::move_ending;
use crate::transform::prepare::extract::{extract_inner_choices, extract_long_paths};
use crate::transform::prepare::legalize::legalize;
use crate::transform::prepare::objects::form_objects;
use crate::transform::sweep::sweep;

const MACHINE: RangeInclusive<Stage> = Stage::Machine..=Stage::Machine;

pub(super) const PASSES: &[Pass] = &[
    analyze(
        "entries",
        Terms(|program, cx| cx.warnings.extend(drop_unreached(program, cx.module, cx.symbols))),
    )
    .only_in(Idl),
    analyze("loops", Terms(|program, cx| join_loops(program, cx.symbols)))
        .at(MACHINE)
        .only_in(Racket),
    analyze("anf", IntoAnf(|program, cx| normalize(&program.defs, cx.symbols))),
    analyze(
        "spaces",
        Anf(|program, cx| {
            cx.warnings.extend(settle_spaces(
                program,
                cx.flags,
                &cx.marks,
                &cx.module.source,
                cx.symbols,
            )?);
            Ok(())
        }),
    )
    .only_in(Idl),
    reshape(
        "tables",
        Anf(|program, cx| {
            cx.reshaper().split_tables(program);
            Ok(())
        }),
    ),
    reshape(
        "combinators",
        Anf(|program, cx| {
            cx.reshaper().inline_combinators(program);
            Ok(())
        }),
    ),
    reshape(
        "uncurry",
        Anf(|program, cx| {
            cx.reshaper().uncurry(program);
            Ok(())
        }),
    ),
    derive(
        "focus",
        Anf(|program, cx| {
            cx.warnings.extend(find_focus(program, cx.flags, cx.symbols));
            Ok(())
        }),
    )
    .at(MACHINE),
    derive(
        "hints",
        Anf(|program, cx| {
            suggest_names(program.program(), cx.symbols);
            Ok(())
        }),
    )
    .at(MACHINE),
    derive(
        "cps",
        Anf(|program, cx| {
            to_cps(program, Continuations::Everywhere, cx.symbols);
            Ok(())
        }),
    )
    .at(Stage::Cps..=Stage::Inline)
    .only_in(Idl)
    .reads(&[Mark::Atomic]),
    derive("lean-cps", Anf(lean_cps)).at(Stage::Cps..=Stage::Inline).only_in(Racket),
    derive("lean-cps", Anf(lean_cps)).at(MACHINE).reads(&[Mark::Atomic]),
    derive("leave-anf", FromAnf(|program, cx| leave_anf(program, cx.symbols)))
        .at(Stage::Anf..=Stage::Cps),
    derive("keep-codata", Terms(|program, cx| program.codata = cx.module.written.codata.clone()))
        .at(Stage::Anf..=Stage::Cps)
        .only_for(&[View::Source])
        .only_in(Idl),
    derive("defun", FromAnf(|program, cx| defunctionalize(program, cx.symbols)))
        .at(Stage::Defun..=Stage::Machine)
        .reads(&[Mark::NoDefun, Mark::Apply]),
    derive("wrong-calls", Terms(|program, cx| explain_wrong_calls(program, cx.module, cx.symbols)))
        .at(Stage::Defun..=Stage::Machine)
        .only_for(&[View::Code]),
    derive("export", Terms(|program, cx| export_applies(program, &cx.flags.no_defun, cx.symbols)))
        .at(Stage::Defun..=Stage::Machine)
        .only_for(&[View::FlatRules]),
    derive("inline", Terms(|program, cx| _ = inline_lets(program, cx.symbols)))
        .at(Stage::Inline..=Stage::Inline),
    // The simplifier counts callers, so dead code must go first.
    derive("sweep", Terms(sweep_from_roots)).at(MACHINE),
    derive("simplify", Terms(|program, cx| simplify(program, cx.module, cx.symbols))).at(MACHINE),
    // In C a failed match shows the value that the evaluator shows, which these two cannot.
    derive("registers", Terms(|program, cx| pass_in_registers(program, cx.module, cx.symbols)))
        .at(MACHINE)
        .only_for(&[View::Source, View::Rules, View::FlatRules, View::Proof])
        .only_in(Idl),
    derive("fold", Terms(|program, cx| fold_matches(program, cx.symbols)))
        .at(MACHINE)
        .only_for(&[View::Source, View::Rules, View::FlatRules, View::Proof])
        .only_in(Idl),
    derive("sweep", Terms(sweep_from_roots)),
    prepare("ending", Terms(|program, cx| _ = move_ending(program, cx.module, cx.symbols)))
        .only_for(&[View::Rules, View::FlatRules]),
    prepare("inner-choices", Terms(|program, cx| extract_inner_choices(program, cx.symbols)))
        .only_for(&[View::FlatRules]),
    prepare("long-paths", Terms(|program, cx| extract_long_paths(program, cx.symbols)))
        .only_for(&[View::Rules, View::FlatRules]),
    prepare("legalize", Terms(|program, cx| legalize(program, cx.symbols))).only_in(Idl),
    prepare("holes", Terms(|program, cx| fill_holes(program, cx.symbols))).only_in(Racket),
    prepare("depth", Terms(|program, cx| limit_depth(program, cx.symbols))).only_in(Idl),
    prepare("objects", Terms(|program, cx| form_objects(program, cx.module, cx.symbols)))
        .only_for(&[View::Source])
        .only_in(Idl),
    prepare("choices", Terms(|program, cx| number_choices(program, cx.symbols)))
        .only_for(&[View::Rules, View::FlatRules]),
];

const fn reshape(name: &'static str, action: Action) -> Pass {
    derive(name, action).at(MACHINE).only_in(Idl)
}

fn lean_cps(program: &mut Analyzed, cx: &mut Context) -> Result<(), Faults> {
    if !cx.flags.is_direct {
        to_cps(program, Continuations::WhereNeeded, cx.symbols);
    }
    Ok(())
}

fn sweep_from_roots(program: &mut Program, cx: &mut Context) {
    sweep(program, |fun| cx.module.is_root(fun, cx.symbols), cx.symbols);
}

impl Stage {
    /// This stage and those before it, in order. Each is where some pass of the derivation sets in.
    pub fn with_earlier(self) -> Vec<Stage> {
        let stages: BTreeSet<Stage> = PASSES.iter().map(|pass| *pass.stages.start()).collect();
        stages.range(..=self).copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::back::Emit;

    /// The first four cells of its row in the manual.
    fn row(pass: &Pass) -> String {
        let list = |names: Vec<&str>, all: usize| {
            if names.len() == all { "all".into() } else { names.join(", ") }
        };
        let stages =
            Stage::ALL.iter().filter(|stage| pass.stages.contains(stage)).map(|stage| stage.name());
        let forms = Emit::ALL
            .iter()
            .filter(|emit| pass.views.contains(&emit.view()))
            .map(|emit| emit.name());
        format!(
            "| `{}` | {} | {} | {} |",
            pass.name,
            match pass.language {
                None => "both",
                Some(Idl) => "IDL",
                Some(Racket) => "Racket",
            },
            list(stages.collect(), Stage::ALL.len()),
            list(forms.collect(), Emit::ALL.len())
        )
    }

    #[test]
    fn the_architecture_page_shows_the_list() {
        let page = include_str!("../../docs/architecture.md");
        let rows = page
            .lines()
            .skip_while(|line| !line.starts_with("| pass |"))
            .skip(2)
            .take_while(|line| !line.is_empty());
        let shown: Vec<String> =
            rows.map(|row| row.split_inclusive('|').take(5).collect()).collect();
        assert_eq!(shown, PASSES.iter().map(row).collect::<Vec<_>>());
    }

    #[test]
    fn every_stage_has_a_pass_that_begins_it() {
        assert_eq!(Stage::Machine.with_earlier(), Stage::ALL);
    }
}
