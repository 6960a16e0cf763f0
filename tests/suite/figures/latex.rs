//! The figure in a paper, judged by `pdflatex`.

use semt::{Emit, FigureOptions};

use super::{emit, shows, without_notation};
use crate::corpus;
use crate::generators::wide_evaluator;
use crate::support::Scratch;

/// The lines that an author copies.
fn lifted(text: &str, change: impl FnOnce(&mut FigureOptions)) -> String {
    let document = emit(text, Emit::Latex, change).text;
    document[document.find("% begin figure").unwrap()..document.find("% end figure").unwrap()]
        .into()
}

/// The text of a paper, which must compile with no line too long. `class` may go on to a preamble.
fn paper(class: &str, body: &str) -> String {
    let scratch = Scratch::with(
        "paper.tex",
        format!(
            "\\documentclass{class}\\usepackage{{amsmath,array,longtable}}\\extrafloats{{200}}\n\\begin{{document}}\n{body}\n\\end{{document}}"
        ),
    );
    scratch.sh("pdflatex -halt-on-error -interaction=batchmode paper.tex > /dev/null || { tail -n 30 paper.log; exit 1; }").ok();
    let found = scratch.sh("grep -A3 -E 'Overfull .hbox|Missing character|vspace' paper.log");
    assert_eq!((found.code, &found.out[..]), (Some(1), ""), "{class}");
    scratch.sh("pdftotext -layout paper.pdf -").ok()
}

fn in_every_place(class: &str) {
    let mut body = "\\title{Machines}\\maketitle\n".to_string();
    for program in corpus::examples().into_iter().chain(corpus::ordinary()) {
        for natural in [false, true] {
            let figure = lifted(&program.text, |figure| figure.natural = natural);
            body += &format!("Text.\n{figure}Text.\n");
            for float in ["figure", "figure*"].iter().filter(|_| program.text.contains("notation:"))
            {
                body += &format!(
                    "\\begin{{{float}}}\\centering\n{figure}\\caption{{A figure}}\\end{{{float}}}\n"
                );
            }
        }
    }
    body += "\\clearpage Counters:\\thetable,\\theequation,\\thefootnote,\\thesection.";
    let text = paper(class, &body);
    shows(text.rsplit("Counters").next().unwrap(), &[":0,0,0,0."]);
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn figures_fit_an_article_and_touch_no_counter() {
    in_every_place("{article}");
    in_every_place("[twocolumn]{article}");
}

#[test]
#[ignore = "needs pdflatex, pdftotext and the publishers' classes"]
fn figures_fit_the_classes_of_acm_and_springer() {
    for class in ["[sigplan,nonacm]{acmart}", "[acmsmall,nonacm]{acmart}", "{llncs}"] {
        in_every_place(class);
    }
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn every_machine_fits_a_column() {
    let long = format!(
        "(def go (n) (if (< n 0) \"{}\" (go (- n 1)))) (def main (n) (go n))",
        "long ".repeat(2000)
    );
    let programs = corpus::all()
        .into_iter()
        .chain([corpus::awkward()])
        .map(|program| without_notation(&program.text));
    let mut body = String::new();
    for text in programs.chain([long, wide_evaluator(100)]) {
        body += &lifted(&text, |_| ());
    }
    body += &lifted(&corpus::awkward().text, |figure| figure.natural = true);
    body += &lifted(&corpus::awkward().text, |figure| figure.verbatim = true);
    let text: String = paper("[twocolumn]{article}", &body).split_whitespace().collect();
    shows(&text, &["</script>", "100%", "*/", "U+65E5"]);
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn a_rule_breaks_at_its_arrow_and_then_between_parts() {
    let text = "(def-struct {Big a b c})
        (def go (n a b) (if (< n 0) (go (+ n 1) {Big a a a} {Big b b b}) a)) (def main ([Integer n]) (go n 1 2))";
    let figure =
        lifted(text, |figure| (figure.only, figure.no_rule_names) = (vec!["go".into()], true));
    let lines = |width: &str| {
        let text = paper(
            "{article}",
            &format!("\\begin{{minipage}}{{{width}}}\n{figure}\\end{{minipage}}"),
        );
        let lines = text
            .lines()
            .skip(1)
            .take_while(|line| !line.contains("Final"))
            .map(|line| line.replace(' ', ""));
        Vec::from_iter(lines.filter(|line| !line.is_empty()))
    };
    assert_eq!(lines("11cm"), ["go⟨n,a,b⟩⇒go⟨n+1,Big(a,a,a),Big(b,b,b)⟩ifn<0"]);
    assert_eq!(lines("6.2cm"), ["go⟨n,a,b⟩", "⇒go⟨n+1,Big(a,a,a),Big(b,b,b)⟩", "ifn<0"]);
    assert_eq!(lines("4.6cm"), ["go⟨n,a,b⟩", "⇒go⟨n+1,Big(a,a,a),", "Big(b,b,b)⟩", "ifn<0"]);
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn macros_restyle_a_figure_and_leave_another_alone() {
    let [cek, krivine] =
        ["cek", "krivine"].map(|name| lifted(&without_notation(&corpus::named(name)), |_| ()));
    let own = "{article}\\newcommand{\\semtLam}[2]{\\text{restyled}}\\newcommand{\\semtAppTwo}[2]{\\text{frame}}\\newcommand{\\semtStep}{\\text{steps}}";
    let text = paper(
        own,
        &format!(
            "{cek}{krivine}{cek}\\ifdefined\\semtApp leaked\\fi\\ifdefined\\SemtRule leaked\\fi"
        ),
    );
    let counts =
        ["restyled", "frame", "Lam(", "steps", "leaked"].map(|word| text.matches(word).count());
    assert_eq!(counts, [4, 6, 3, 21, 0], "{text}");
}

#[test]
fn different_names_look_different() {
    let names = [
        "x1", "x_1", "x₁", "x__1", "x1_", "x′", "x’", "x*", "x′*", "x*′", "μ", "µ", "o", "ο",
        "x1′", "x_1′",
    ];
    for call in ["{}", "({} 0)"] {
        let operands = names.map(|name| call.replace("{}", name)).join(" ");
        let text = match call {
            "{}" => format!("(def main ({}) (+ {operands}))", names.join(" ")),
            _ => format!(
                "{} (def main () (+ {operands}))",
                names.map(|name| format!("(def {name} #:atomic (n) (- ({name} n)))")).concat()
            ),
        };
        let figure = lifted(&text, |_| ()).replace("%\n", "");
        let sum = figure
            .split("{\\mathrel{\\semtStep}}  {")
            .nth(1)
            .unwrap()
            .split("}  {")
            .next()
            .unwrap();
        let looks: std::collections::BTreeSet<&str> = sum.split(" \\mathbin{{+}} ").collect();
        assert_eq!(looks.len(), names.len(), "{sum}");
    }
    let frames = "(def-data T Integer {Neg T} {Neg_1 T})
        (def main ([T t]) (eval t)) (def eval (t) (match t ({Neg t} (- (eval t))) ({Neg_1 t} (eval t)) (n n)))";
    assert_eq!(lifted(frames, |_| ()).matches("\\semtTag{Neg}_{1}").count(), 1);
}

#[test]
fn a_rule_lists_all_that_it_excludes() {
    let text = "(def-data T {A} {B} {C} {D} {E})
        (def go (t) (match t ({A} (go {B})) ({B} (go {C})) ({C} (go {D})) ({D} (go {E})) (other other)))
        (def main ([T t]) (go t))";
    shows(&super::figure(text), &["if t ∉ {A, B, C, D}"]);
}

/// A program with every character that the figure knows, in names and in strings.
fn signs() -> String {
    let table =
        std::fs::read_to_string(corpus::root().join("src/back/latex/characters.txt")).unwrap();
    let greek = ('α'..='ω').chain('Α'..='Ρ').chain('Σ'..='Ω');
    let all = table
        .lines()
        .filter_map(|line| line.chars().next())
        .chain(greek)
        .chain("₀₉ₙᵢᵨ²ⁿ𝒜𝓔𝔹".chars());
    let branches: String =
        all.map(|c| format!("(\"{c}\" (let x{c} t) (let y{c}₁ (go x{c})) y{c}₁)\n")).collect();
    let signs: Vec<char> = table.lines().filter_map(|line| line.chars().next()).collect();
    let (first, second) = signs.split_at(signs.len() / 2);
    let [first, second] = [first, second].map(String::from_iter);
    format!(
        ";; notation: (go t) = t {first}\n;; notation: (main t) = t {second}
         (def go (t) (match t {branches})) (def main ([String t]) (go t))"
    )
}

#[test]
fn only_a_character_that_cannot_be_typeset_draws_a_warning() {
    let known = emit(&signs(), Emit::Latex, |_| ());
    assert!(known.warnings.is_empty() && !known.text.contains("U+"), "{}", known.warnings);
    let unknown = emit("; 日\n(def main (日) 日)", Emit::Latex, |_| ());
    let [warning] = unknown.warnings.diagnostics() else { panic!("{}", unknown.warnings) };
    assert!(warning.message().contains("U+65E5") && warning.span().unwrap().start.line == 2);
}

#[test]
#[ignore = "needs pdflatex"]
fn pdflatex_sets_every_known_character() {
    let scratch = Scratch::with("signs.tex", emit(&signs(), Emit::Latex, |_| ()).text);
    scratch.sh("pdflatex -halt-on-error signs.tex | tail -n 30 && ! grep 'Missing character' signs.log").ok();
}
