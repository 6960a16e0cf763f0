//! What the driver keeps: every version of a program, with its flow facts.

use super::{answered_inputs, corpus};
use crate::back::View;
use crate::eval::{Arms, Limits, ValuePrinter, Vm, compile, read_arguments};
use crate::front::idl;
use crate::ir::{Program, Tag, TagId, Unit};
use crate::pipeline;
use crate::pipeline::{Goal, History, Options, Phase, Version};
use crate::source::Source;

fn derived(text: &str, view: View) -> (Unit, History) {
    let mut unit = idl::load(&Source::new("test.rkt", text).unwrap(), &mut vec![]).unwrap();
    let (goal, mut history) =
        (Goal::new(&Options::default(), view, &unit.symbols).unwrap(), vec![]);
    pipeline::run(&mut unit, &goal, Phase::ALL, &mut vec![], Some(&mut history)).unwrap();
    (unit, history)
}

#[test]
fn each_version_in_anf_has_the_facts_of_its_own_program() {
    let (unit, history) = derived(&corpus::named("cek-evaluator"), View::Source);
    let eval = unit.symbols.funs.ids().find(|&fun| unit.symbols.fun_name(fun) == "eval").unwrap();
    let mut facts = vec![];
    for (pass, version) in &history {
        let Version::Anf(analyzed) = version else { continue };
        let def = analyzed.program().defs.iter().find(|def| def.id == eval).unwrap();
        let in_cps = analyzed.flow().signature(eval).unwrap().cps;
        assert_eq!(in_cps, def.continuation.is_some());
        facts.push((*pass, in_cps, analyzed.spaces().all.len()));
    }
    // The continuations are one space more.
    assert_eq!(facts.pop(), Some(("lean-cps", true, 6)));
    assert!(facts.len() > 1 && facts.iter().all(|&(_, in_cps, spaces)| !in_cps && spaces == 5));
}

#[test]
fn each_version_in_terms_gives_the_values_of_the_source() {
    for program in corpus::examples() {
        let (Unit { module, symbols, .. }, history) = derived(&program.text, View::Rules);
        let inputs = answered_inputs(&program.text, 6);
        let values = |version: &Program| -> Vec<Option<String>> {
            let code = compile(version, &symbols, Arms::Unmarked);
            let is_opaque = |tag: TagId| !matches!(symbols.tags[tag], Tag::Declared { .. });
            let value = |input: &Vec<String>| {
                let mut vm = Vm::new(&code, Limits::with_fuel(None));
                let value = vm
                    .run(
                        module.main,
                        &read_arguments(&module, &symbols, input).unwrap(),
                        Some,
                        &mut (),
                    )
                    .ok()?;
                let mut printer = ValuePrinter::new(vm.heap(), &symbols);
                printer.is_opaque = &is_opaque;
                printer.whole(value)
            };
            inputs.iter().map(value).collect()
        };
        let (expected, mut compared) = (values(&module.written), 0);
        for (pass, version) in &history {
            if let Version::Terms(version) = version {
                assert_eq!(values(version), expected, "{} after {pass}", program.name);
                compared += 1;
            }
        }
        assert!(compared > 5 && expected.iter().any(Option::is_some), "{}", program.name);
    }
}
