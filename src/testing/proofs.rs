//! Coq proves the machines of random programs, and the search refuses a machine that is wrong.

use super::{coq, corpus, sample, sample_programs, styles};
use crate::back::View;
use crate::commands::prove::milestones;
use crate::front::idl;
use crate::ir::{Atom, Builtin, Prim, Term};
use crate::pipeline::{self, Goal, Phase};
use crate::proof::Chain;
use crate::{Options, Report, Source, Stage, naming, prove, transform};

/// A program that has no machine does not count.
fn all_are_proved(programs: Vec<String>) {
    let (mut files, mut failed, options) = (vec![], vec![], &Options::default());
    for text in &programs {
        let source = Source::new("random.rkt", text.clone()).unwrap();
        match prove(&source, options) {
            Ok(proof) => files.push((text.clone(), proof.text)),
            Err(_) if transform(&source, options).is_err() => {}
            Err(report) => failed.push(format!("{report}\n{text}")),
        }
    }
    let count = files.len() + failed.len();
    failed.extend(coq::unproved(&files));
    println!("{} of {count} are proved", count - failed.len());
    assert!(failed.is_empty() && 10 * count > 9 * programs.len(), "{}", failed.join("\n\n"));
}

#[test]
#[ignore = "needs Coq"]
fn random_programs_are_proved() {
    all_are_proved(sample_programs(30));
}

#[test]
#[ignore = "needs Coq"]
fn curried_monadic_and_store_passing_evaluators_are_proved() {
    all_are_proved(sample(&styles::evaluators(), 20));
}

#[test]
fn the_search_finds_a_proof_for_each_stage_of_many_more() {
    let programs = [sample_programs(300), sample(&styles::evaluators(), 150)].concat();
    for text in programs {
        let source = Source::new("random.rkt", text.clone()).unwrap();
        for stage in [Stage::Defun, Stage::Inline, Stage::Machine] {
            let options = Options { stage, ..Options::default() };
            if let Err(report) = prove(&source, &options) {
                panic!("{stage}: {report}\n{text}");
            }
        }
    }
}

#[test]
fn the_search_names_the_rule_of_a_wrong_machine_and_its_place() {
    let source = Source::new("cek.rkt", corpus::named("cek-integers")).unwrap();
    let (mut unit, mut history) = (idl::load(&source, &mut vec![]).unwrap(), vec![]);
    let goal = Goal::new(&Options::default(), View::Proof, &unit.symbols).unwrap();
    pipeline::run(&mut unit, &goal, Phase::ALL, &mut vec![], Some(&mut history)).unwrap();
    let [minus, plus] =
        [Prim::Minus, Prim::Plus].map(|p| Term::Atom(Atom::Builtin(Builtin::Prim(p))));
    for def in &mut unit.program.defs {
        def.body.rewrite(&mut |term| {
            if *term == minus {
                *term = plus.clone();
            }
        });
    }
    let fault = Chain::new(naming::name(unit, &mut vec![]), milestones(&history)).err().unwrap();
    let report = Report::new(&source, vec![fault]).to_string();
    assert!(report.contains("the proof stops at the rule `continue-Sub2`"), "{report}");
    assert!(report.contains("(- (eval left env) (eval right env))"), "{report}");
}
