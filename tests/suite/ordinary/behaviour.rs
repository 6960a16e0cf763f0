//! Every stage of every module does in Racket what the module does.

use std::sync::OnceLock;

use semt::Stage;

use super::{Behaviour, Module, has_nested_run, modules, observe};
use crate::support::{Scratch, options};

fn behaves_alike(stage: Stage, change: impl Fn(&Module, &mut semt::Options)) {
    /// The sources run only once, for all the stages.
    static SOURCES: OnceLock<Vec<Behaviour>> = OnceLock::new();
    let scratch = Scratch::new();
    for library in modules("tests/programs/racket/lib") {
        scratch.write(&format!("lib/{}", library.name), library.text);
    }
    let mut all = modules("examples");
    all.extend(modules("tests/programs/racket"));
    let mut texts = vec![];
    let mut is_noted = vec![];
    for module in &all {
        let mut options = options(|options| options.stage = stage);
        change(module, &mut options);
        let output = module.derive(options).unwrap_or_else(|report| panic!("{report}"));
        is_noted.push(has_nested_run(&output));
        texts.push(output.text);
    }
    let derived = observe(&scratch, &[], &texts);
    let sources = SOURCES.get_or_init(|| {
        observe(&scratch, &[], &Vec::from_iter(all.iter().map(|module| module.text.clone())))
    });
    let mut faults = vec![];
    for (i, module) in all.iter().enumerate() {
        let want = &sources[i];
        let got = &derived[i];
        assert!(
            !want.output.contains("FAILED") && !want.output.contains("(bad"),
            "{}: {}",
            module.name,
            want.output
        );
        if want.output != got.output || !(got.is_flat || is_noted[i] || stage == Stage::Anf) {
            faults.push(format!("{}:\n{want:?}\n{got:?}\n{}", module.name, texts[i]));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(sources.iter().any(|source| !source.is_flat), "nesting is seen");
}

macro_rules! stages {
    ($($name:ident: $stage:ident,)*) => {$(
        #[test]
        #[ignore = "needs Racket"]
        fn $name() {
            behaves_alike(Stage::$stage, |_, _| {});
        }
    )*};
}

stages! {
    anf_behaves_as_its_source: Anf,
    cps_behaves_as_its_source: Cps,
    defun_behaves_as_its_source: Defun,
    inline_behaves_as_its_source: Inline,
    a_machine_behaves_as_its_source: Machine,
}

#[test]
#[ignore = "needs Racket"]
fn so_does_one_with_flags() {
    behaves_alike(Stage::Machine, |module, options| match &*module.name {
        "nbe.rkt" => options.focus = vec!["evaluate".into(), "reify".into()],
        "parameters.rkt" => options.atomic = vec!["sum".into()],
        "cek.rkt" | "krivine.rkt" | "closures.rkt" | "letcc.rkt" => {
            options.no_defun = vec!["interp#1".into()]
        }
        _ => {}
    });
}

#[test]
fn only_a_dynamic_context_or_an_outside_call_starts_a_nested_run() {
    for module in modules("examples").into_iter().chain(modules("tests/programs/racket")) {
        let nests = has_nested_run(&module.derive(Default::default()).unwrap());
        assert_eq!(
            nests,
            ["dynamic.rkt", "siblings.ss"].contains(&&*module.name),
            "{}",
            module.name
        );
    }
}

#[test]
fn a_machine_stays_as_it_is() {
    for module in modules("examples") {
        let text = module.derive(Default::default()).unwrap().text;
        let again = Module { text: text.clone(), ..module }.derive(Default::default()).unwrap();
        assert_eq!(again.text, text);
        assert!(
            again.warnings.messages().any(|message| message.contains("is a machine already")),
            "{text}"
        );
    }
}

#[test]
fn no_comment_is_lost_or_doubled() {
    for module in modules("examples").into_iter().chain(modules("tests/programs/racket")) {
        // Not inside the one string that has two lines.
        let remark =
            |(i, line): (usize, &str)| match line.starts_with("#lang") || line.ends_with("\"one") {
                true => format!("{line}\n"),
                false => format!("{line} ; <{i}>\n"),
            };
        let text: String = module.text.lines().enumerate().map(remark).collect();
        let module = Module { text, ..module };
        for &stage in Stage::ALL {
            let derived = module
                .derive(options(|options| options.stage = stage))
                .unwrap_or_else(|report| panic!("{report}"))
                .text;
            for mark in (0..module.text.lines().count()).map(|i| format!("; <{i}>\n")) {
                assert_eq!(
                    derived.matches(&mark).count(),
                    module.text.matches(&mark).count(),
                    "{mark} in {derived}"
                );
            }
        }
    }
}

#[test]
fn the_machines_of_the_examples_read_as_they_did() {
    for module in modules("examples") {
        insta::assert_snapshot!(
            format!("racket-{}", module.name),
            module.derive(Default::default()).unwrap().text
        );
    }
}
