//! Random evaluators in ordinary Racket that return a value with a store.

use fastrand::Rng;

/// How the record is built, and how it is matched, with `A` and `B` for its fields.
const RECORDS: &[[&str; 2]] = &[
    ["(cons A B)", "(cons A B)"],
    ["(cons A B)", "`(,A . ,B)"],
    ["(list A B)", "(list A B)"],
    ["(answer A B)", "(answer A B)"],
    ["(checked A B)", "(checked A B)"],
];

/// `$R` is a result, `$I` an integer, `$C` a call, `$M` a new record and `$P` a pattern.
const RESULTS: &[&str] = &[
    "$M",
    "$C",
    "(match $C [$P $R])",
    "(match-let ([$P $C]) $R)",
    "(match-let* ([$P $C] [$P $C]) $R)",
    "(let ([acc $I]) (match-let ([$P $C] [(list n) (list n)]) $R))",
    "(let ([k acc] [v store]) (match-define $P (interp (- n 1) k v)) (let ([acc k]) $R))",
    "(if (even? $I) $R $R)",
    "(cond [(= $I 2) (error 'interp \"failed at ~a\" $I)] [else (say $I) $R])",
    "(match $C [$P (set! acc $I) $R])",
];

/// With one of these, the record must stay whole.
const WHOLE: &[&str] = &[
    "(let ([r $C]) (say $I) r)",
    "(match $C [(and r $P) r])",
    "(identity $M)",
    "(when (< $I 9) $R)",
];

const INTEGERS: &[&str] =
    &["acc", "store", "n", "1", "(say acc)", "(+ store 1)", "(say (- store acc))"];

pub fn program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let record = RECORDS[rng.usize(..RECORDS.len())];
    let [first, second, last] =
        ["$R", "$R", "$M"].map(|template| fill(template, 3, record, &mut rng));
    format!(
        "#lang racket
(define (say x) (display x) (display \" \") x)
(struct answer (value store) #:transparent)
(struct checked (value store) #:transparent #:guard (λ (v s name) (values (say v) s)))
(define (interp n acc store)
  (cond [(< n 1) {last}]
        [(even? acc) {first}]
        [else (match (interp (- n 1) 0 store) [{} {second}])]))
(for ([n '(1 1 2 2)] [acc '(0 1 2 3)])
  (with-handlers ([exn:fail? (λ (e) (printf \"error: ~a\\n\" (car (regexp-split #rx\"[;:\\n]\" (exn-message e)))))])
    (printf \"value: ~a\\n\" (interp n acc 0))))
",
        fill("$P", 0, record, &mut rng)
    )
}

/// Whether the program uses a form of `WHOLE`, or the record that has a guard.
pub fn must_stay_whole(program: &str) -> bool {
    let signs = ["(let ([r ", "(and r ", "(identity ", "(when ", "(checked "];
    signs.iter().any(|sign| program.contains(sign))
}

fn fill(template: &str, depth: u32, record: [&str; 2], rng: &mut Rng) -> String {
    let mut parts = template.split('$');
    let mut out = parts.next().unwrap().to_string();
    for part in parts {
        let mut pick = |forms: &[&str]| forms[rng.usize(..forms.len())].to_string();
        let (letter, rest) = part.split_at(1);
        let inner = match letter {
            "R" if depth == 0 => pick(&RESULTS[..2]),
            "R" => pick(&[RESULTS, RESULTS, RESULTS, RESULTS, RESULTS, WHOLE].concat()),
            "I" => pick(INTEGERS),
            "C" => "(interp (- n 1) $I $I)".into(),
            "M" => record[0].replace(['A', 'B'], "$I"),
            _ => record[1].replace('A', &pick(&["acc", "acc", "_"])).replace('B', "store"),
        };
        out += &fill(&inner, depth.saturating_sub(1), record, rng);
        out += rest;
    }
    out
}
