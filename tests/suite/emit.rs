//! Each form of `--emit`, judged by the program that consumes it. C is in `src/testing`.

use semt::Emit;

use crate::corpus::{self, Program};
use crate::support::{Scratch, derive, options};

fn emit(text: &str, emit: Emit) -> String {
    derive(text, &options(|options| options.emit = emit))
}

/// A folder with one file for each program, the one with awkward text included.
fn emitted(form: Emit) -> Scratch {
    let scratch = Scratch::new();
    for program in corpus::all().into_iter().chain([corpus::awkward()]) {
        scratch.write(&format!("{}.{}", program.name, form.extension()), emit(&program.text, form));
    }
    scratch
}

#[test]
fn the_cek_machine_in_each_form() {
    for form in [Emit::Latex, Emit::Markdown, Emit::Dot, Emit::Redex] {
        insta::assert_snapshot!(form.name(), emit(&corpus::named("cek-evaluator"), form));
    }
}

#[test]
fn a_machine_written_by_hand_has_the_rules_of_the_derived_one() {
    let rules = |name: &str| {
        emit(&corpus::named(name), Emit::Markdown).split_once("## Initial").unwrap().1.to_string()
    };
    assert_eq!(rules("cek-machine"), rules("cek-evaluator"));
    assert_eq!(rules("krivine-machine"), rules("krivine-evaluator"));
    insta::assert_snapshot!(rules("krivine-machine"));
}

#[test]
fn an_all_atomic_machine_has_modes_and_helpers() {
    let text = emit(&corpus::named("callcc"), Emit::Markdown);
    let (modes, helpers) = text.split_once("## Auxiliary").unwrap();
    assert!(
        ["`eval-App`", "`resume-Call`", "`call-else`", "`apply-value-Escape`"]
            .iter()
            .all(|rule| modes.contains(rule)),
        "{text}"
    );
    assert!(helpers.contains("`fetch-Empty`") && helpers.contains("`reify`"), "{text}");
}

#[test]
fn what_main_does_with_the_answer_goes_to_the_final_rules() {
    let rules = |main: &str| {
        let count = "(def-data Answer {Ok Integer} {Fail})
            (def count (n) (if (< n 1) {Ok 0} (match (count (- n 1)) ({Ok m} {Ok (+ m 1)}))))";
        emit(&format!("{count} (def main ([Integer n]) {main})"), Emit::Markdown)
    };
    let moved = rules("(match (count n) ({Ok m} m) ({Fail} -1))");
    assert!(moved.contains("| `(main n)` | `(count n {Halt})` |  |"), "{moved}");
    assert!(moved.contains("| `(continue {Halt} {Ok m})` | `m` |  |"), "{moved}");
    assert!(moved.contains("| `(continue {Halt} {Fail})` | `-1` |  |"), "{moved}");
    // The final rule knows neither `main`'s variables, nor which of two runs it ends.
    for main in ["(let {Ok m} (count n)) (+ m n)", "(let {Ok m} (count n)) (count m)"] {
        assert!(rules(main).contains("where `{Ok m} = (count n {Halt})`"), "{}", rules(main));
    }
}

#[test]
fn conditions_on_booleans_read_as_tests() {
    let text = emit(
        "(def main (a b) (match (eq? a b) (#t 0) (#f (if (not (< a b)) 1 2))))",
        Emit::Markdown,
    );
    assert!(text.contains("| `0` | if `(eq? a b)` |"), "{text}");
    assert!(text.contains("if `(< a b)` |") && !text.contains("(not (not"), "{text}");
}

#[test]
fn many_rules_between_two_modes_share_an_edge() {
    let graph = emit(&crate::generators::wide_evaluator(20), Emit::Dot);
    assert_eq!(graph.matches(" 1 -> 1 ").count(), 1, "{graph}");
    assert!((0..20).all(|i| graph.contains(&format!("eval-F{i}"))), "{graph}");
}

#[test]
fn markdown_cells_hold_any_text() {
    let text = emit(&corpus::awkward().text, Emit::Markdown);
    let rows =
        text.split_once("## Initial").unwrap().1.lines().filter(|line| line.starts_with('|'));
    let bars: Vec<usize> = rows.map(|row| row.replace("\\|", "").matches('|').count()).collect();
    assert!(bars.len() > 10 && bars.iter().all(|&bars| bars == 5), "{text}");
    assert!(text.contains(r#"`` (|run"#.replace('|', "\\|").as_str()), "{text}");
}

#[test]
fn output_files_take_the_extension_of_their_form() {
    let scratch = Scratch::with("cek.rkt", corpus::named("cek"));
    scratch.sh("for form in latex markdown dot redex c; do semt transform cek.rkt --emit $form -o out || exit; done").ok();
    assert_eq!(scratch.list("out"), ["cek.c", "cek.dot", "cek.md", "cek.rkt", "cek.tex"]);
    let ran = scratch.sh("semt transform cek.rkt --emit latex -o cek.pdf");
    assert_eq!(ran.err, "wrote cek.pdf/cek.tex: -o names a folder unless it ends in .tex\n");
    scratch.sh("semt transform cek.rkt --emit c --stage cps").fails(2, "first-order");
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn pdflatex_sets_every_machine_with_no_overfull_line() {
    let scratch = emitted(Emit::Latex);
    scratch.sh("for file in *.tex; do pdflatex -halt-on-error -interaction=batchmode $file > /dev/null || { tail -n 30 ${file%.tex}.log; exit 1; }; done").ok();
    let found = scratch.sh("grep -E 'Overfull|Missing character' *.log");
    assert_eq!((found.code, &found.out[..]), (Some(1), ""));
    let text: String = scratch.sh("pdftotext awkward.pdf -").ok().split_whitespace().collect();
    assert!(["</script>", "100%", "*/", "U+65E5"].iter().all(|part| text.contains(part)), "{text}");
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn the_figure_can_be_lifted_out_and_restyled() {
    let document = emit(&corpus::named("cek"), Emit::Latex);
    let figure =
        &document[document.find("% begin figure").unwrap()..document.find("% end figure").unwrap()];
    let paper = format!(
        "\\documentclass{{article}}\\usepackage{{amsmath,array,longtable}}\\newcommand{{\\semtLam}}[2]{{\\text{{restyled}}}}\\begin{{document}}\n{figure}\\end{{document}}"
    );
    let text = Scratch::with("paper.tex", paper).sh("pdflatex -halt-on-error paper.tex > /dev/null && ! grep Overfull paper.log && pdftotext paper.pdf -").ok();
    assert_eq!(text.matches("restyled").count(), 2, "{text}");
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_every_machine() {
    let scratch = emitted(Emit::Dot);
    let ran = scratch.sh("dot -Tsvg -O *.dot");
    assert_eq!((ran.code, &ran.err[..]), (Some(0), ""));
    assert!(
        scratch.read("awkward.dot.svg").contains(r">run_% # \ &quot; &lt;/script&gt; */ λ</text>")
    );
}

/// The models also stop with an error wherever two rules apply.
fn redex_models_pass_their_tests(half: usize) {
    let programs = corpus::all().into_iter().chain([corpus::awkward()]).skip(half).step_by(2);
    corpus::racket(
        &programs
            .map(|program| Program { text: emit(&program.text, Emit::Redex), ..program })
            .collect::<Vec<_>>(),
    );
}

#[test]
#[ignore = "needs Racket"]
fn redex_models_pass_the_tests_of_their_evaluators() {
    std::thread::scope(|scope| {
        for half in 0..2 {
            scope.spawn(move || redex_models_pass_their_tests(half));
        }
    });
}

#[test]
#[ignore = "needs Racket and Xvfb"]
fn redex_draws_the_traces_of_a_model() {
    let scratch =
        Scratch::with("model.rkt", emit(corpus::region(&corpus::named("cek")), Emit::Redex));
    scratch.write(
        "draw.rkt",
        "#lang racket/gui\n(require redex (submod \"model.rkt\" model))\n(define start '(main (App (Lam \"x\" \"x\") 7)))\n\
         (traces/ps machine start \"traces.ps\")\n(stepper machine start)\n\
         (write (list (redex-match? Machine configuration start) (apply-reduction-relation* machine start)))\n(exit)",
    );
    assert_eq!(scratch.sh("xvfb-run -a racket draw.rkt").ok(), "(#t ((result 7)))");
    assert!(scratch.read("traces.ps").starts_with("%!PS"));
}
