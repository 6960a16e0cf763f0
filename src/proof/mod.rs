//! Finds the proof that a machine computes what its evaluator does. `back/coq` writes it.
//!
//! The proof is a chain of a few `step`s, each between two versions of the `program`. For each, the
//! `search` runs both on `term`s with holes, and notes in a `certificate` what Coq's checker must
//! do to follow it. Only `lower` is trusted.

mod certificate;
mod goal;
mod lower;
mod pairing;
mod program;
mod search;
mod sorts;
mod step;
mod symbolic;
mod term;

pub(crate) use certificate::{Certificate, Ending, Proof, Rule};
pub(crate) use program::{Arm, ExprId, Form, Function, Head, Operation, Program, Style};
pub(crate) use sorts::{Production, Sort, alternatives};
pub(crate) use step::Change;
pub(crate) use term::{LEFT, Term};

use crate::analysis::safe_calls;
use crate::ir::{self, Fun, SiteId, Unit};
use crate::naming::Named;
use crate::rules::RuleSet;
use crate::source::{Diagnostic, Span};
use crate::support::IdSet;
use crate::transform::anf::normalize;
use step::Step;

/// The programs from the evaluator to the machine, and a certificate for each step between them.
pub(crate) struct Chain {
    pub named: Named,
    pub programs: Vec<Program>,
    pub certificates: Vec<Certificate>,
}

impl Chain {
    /// `between` has the versions on the way to the machine, each with what has led to it.
    pub fn new(mut named: Named, between: Vec<(Change, Vec<Fun>)>) -> Result<Chain, Diagnostic> {
        let rules = RuleSet::new(&named).functions;
        let Unit { module, symbols, program } = &mut named.unit;
        let mut errors = IdSet::default();
        for def in &module.written.defs {
            def.body.walk(&mut |term| {
                if let ir::Term::Error(site, _) = term {
                    errors.insert(*site);
                }
            });
        }
        let (mut changes, versions): (Vec<_>, Vec<_>) = between.into_iter().unzip();
        changes.push(Change::Simplify);
        let (mut programs, mut safe) = (vec![], vec![]);
        for defs in [&module.written.defs].into_iter().chain(&versions).chain([&program.defs]) {
            let rules = if programs.len() == changes.len() { &rules[..] } else { &[] };
            programs.push(lower::lower(defs, &errors, rules, symbols));
            safe.push(safe_calls(&normalize(defs, symbols), symbols));
        }

        let (main, inputs) = (module.main, module.parameter_types());
        let mut chain = Chain { named, programs, certificates: vec![] };
        for (i, change) in changes.iter().enumerate() {
            let symbols = &chain.named.unit.symbols;
            let is_safe = |&site: &SiteId| safe[i].contains(site) || safe[i + 1].contains(site);
            let safe = symbols.sites.ids().filter(is_safe).collect();
            let step =
                Step::new([&chain.programs[i], &chain.programs[i + 1]], change, safe, symbols);
            let found = search::certify(&step, main, &inputs);
            let found = found.map_err(|stop| chain.stopped(stop.function, stop.place, stop.reason));
            chain.certificates.push(found?);
        }
        Ok(chain)
    }

    /// Says that the proof stops in a function, or in the arm of it that is at `place`.
    pub fn stopped(&self, function: Option<Head>, place: Option<Span>, reason: &str) -> Diagnostic {
        let Unit { module, symbols, .. } = &self.named.unit;
        let fun = if let Some(Head::Function(fun)) = function { fun } else { module.main };
        let (span, machine) = (place.unwrap_or(symbols.funs[fun].place.span), self.machine());
        let arms = machine.arms().filter(|arm| arm.span == Some(span)).map(|arm| arm.body);
        let whole = machine.functions.get(&Head::Function(fun)).map(|function| function.body);
        let rule = match arms.chain(whole).find_map(|id| machine.exprs[id].label.as_ref()) {
            Some(label) if label.is_one_rule => format!("the rule `{}`", label.name),
            Some(label) => format!("the rules of `{}`", label.name),
            None => format!("the rules of `{}`", symbols.fun_name(fun)),
        };
        Diagnostic::error(format!("the proof stops at {rule}"))
            .at(span, reason)
            .with_note("this does not show that the machine is wrong")
            .with_help("test the machine with `semt check`, or prove the one of `--stage inline`")
    }

    pub fn machine(&self) -> &Program {
        &self.programs[self.programs.len() - 1]
    }
}
