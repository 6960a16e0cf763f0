//! A file that `-o` writes to another folder still finds its files.

use crate::support::Scratch;

/// A project in `d`, whose evaluator ends with this Racket.
fn project(epilogue: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.sh("semt init d && rm d/eval.rkt").ok();
    let definitions = "; begin interpreter\n(def main () 1)\n; end interpreter";
    scratch.write(
        "d/e.rkt",
        format!("#lang racket\n(require \"idl.rkt\")\n{definitions}\n{epilogue}"),
    );
    for name in ["a", "b", "c", "d", "f", "g"] {
        scratch.write(
            &format!("d/lib/{name}.rkt"),
            format!("#lang racket/base (provide {name}) (define {name} '{name})"),
        );
    }
    scratch.write("d/lib/part.rktl", "(define part 'part)");
    scratch
}

#[test]
#[ignore = "needs Racket"]
fn every_kind_of_path_leads_to_the_same_file_from_any_folder() {
    let scratch = project(
        r#"(require racket/require racket/runtime-path racket/lazy-require
                    (path-up "lib/a.rkt") (multi-in "lib" ("b.rkt" "c.rkt"))
                    (relative-in "lib/a.rkt" "d.rkt") (matching-identifiers-in #rx"f" "lib/f.rkt"))
           (provide (all-from-out "idl.rkt" "lib/b.rkt"))
           (include "lib/part.rktl")
           (define-runtime-path data "lib/part.rktl")
           (define-runtime-path here ".")
           (define-runtime-path built (build-path "lib" "a.rkt"))
           (write (list a b c d f part (let () (local-require "lib/g.rkt") g) '(include "lib/a.rkt")
                        (map file-exists? (list data built (build-path here "e.rkt")))))"#,
    );
    let expected = "(a b c d f part g (include \"lib/a.rkt\") (#t #t #t))";
    scratch.sh("raco make d/e.rkt && mkdir -p far/away && ln -s far/away link").ok();
    assert_eq!(scratch.sh("racket d/e.rkt").ok(), expected);
    for (folder, paths) in [("d/out", "d/out"), ("other", "other"), ("link", "link far/away")] {
        let ran = scratch.sh(&format!("semt transform d/e.rkt -o {folder}/m.rkt"));
        assert_eq!((ran.code, &ran.err[..]), (Some(0), ""));
        for path in paths.split(' ') {
            assert_eq!(scratch.sh(&format!("racket {path}/m.rkt")).ok(), expected, "{path}");
        }
    }
}

#[test]
fn a_path_that_cannot_be_adjusted_draws_a_warning() {
    let scratch = project("(define-runtime-path data (string-append \"lib/\" \"a.rkt\"))");
    assert_eq!(scratch.sh("semt transform d/e.rkt -o d/m.rkt").err, "");
    scratch.sh("semt transform d/e.rkt -o out").fails(0, "this path was not adjusted");
}

#[test]
fn no_file_that_the_input_needs_is_overwritten() {
    let scratch = project("(include \"lib/a.rkt\") (require \"m-anf.rkt\")");
    scratch.write("d/m-anf.rkt", "mine");
    let files =
        || ["idl.rkt", "lib/a.rkt", "m-anf.rkt"].map(|name| scratch.read(&format!("d/{name}")));
    let before = files();
    for arguments in [
        "transform e.rkt -o idl.rkt",
        "reverse e.rkt -o ../d/idl.rkt",
        "rewrite lift e.rkt -o lib/a.rkt",
        "transform e.rkt -i -o m.rkt",
        "transform - -o idl.rkt < e.rkt",
    ] {
        scratch.sh(&format!("cd d && semt {arguments}")).fails(1, "is a file that the input needs");
    }
    assert_eq!(files(), before);
}
