//! Random evaluators in ordinary Racket, with effects.
//!
//! Expressions are typed, so that most runs give a value. Names come from a small set that has
//! those which a derivation would choose, and each run has only so many calls.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Integer,
    List,
    /// From an integer to an integer.
    Function,
    Escape,
}
use Type::{Escape, Function, Integer, List};

const NAMES: [&str; 14] = [
    "a", "b", "x", "v", "v1", "k", "f", "vs", "xs", "loop", "next", "continue", "reverse", "unbox",
];

/// In a template, `$I`, `$L`, `$F`, `$E` and `$B` are an integer, a list, a function, a continuation
/// and a test, and `$V` is a variable. `$1` to `$3` are names, and `$1:I` binds one up to the next
/// `$>`, back to its `$<`.
const INTEGERS: &[&str] = &[
    "(interp (- n 1) $I)",
    "(interp (- n 1) $I)",
    "(interp (- n 1) $I)",
    "(helper (- n 1) $I)",
    "(helper (- n 1) $I $I)",
    "(gather (- n 1) $I $I)",
    "(+ $I $I)",
    "(- $I $I $I)",
    "(say $I)",
    "(begin (say $I) $I)",
    "(begin0 $I (say $I))",
    "($F $I)",
    "($F $I)",
    "(apply $F (list $I))",
    "(apply + $I $L)",
    "(length $L)",
    "(if $B $I $I)",
    "(cond [$B $I] [$B (say $I) $I] [else $I])",
    "(cond [(and $B $I)] [(and $B $I) => $F] [else $I])",
    "(or (and $B $I) $I)",
    "(case (modulo $I 3) [(0) $I] [(1) $I] [else $I])",
    "(begin (case (modulo $I 3) [(0) $I] [(1) $I]) $I)",
    "(begin (when $B (say $I)) (unless $B $I) $I)",
    "(let ([$1 $I] [$2 $F]) $<$1:I$2:F$I$>)",
    "(let ([$1 $I] [$2 $I]) $<$1:I$2:I$I$>)",
    "(let* ([$1 $L] $<$1:L[$2 $I]) $2:I$I$>)",
    "((lambda ($1) $<$1:I$I$>) $I)",
    "(let-values ([($1 $2) (both (- n 1) $I)]) $<$1:I$2:I$I$>)",
    "(let-values ([($1 $2) (if $B (values $I $I) (both (- n 1) $I))]) $<$1:I$2:I$I$>)",
    "(begin (both (- n 1) $I) $I)",
    "(+ (either (- n 1) #f) (let-values ([($1 $2) (either (- n 1) #t)]) (- $1 $2)) $I)",
    "(let () $<$1:-$2:-(define $1 $I) $1:I(say $I) (define $2 $F) $2:F$I$>)",
    "(let () $<$1:-$2:-$3:-(define ($1 $3) $<$3:I(+ ($2 $3) $I)$>) (define ($2 $3) $<$3:I$I$>) $1:F$2:F$I$>)",
    "(letrec ($<$1:-$2:-$3:-[$1 (λ ($3) $<$3:I(if (< 0 $3 3) (+ 1 ($2 (- $3 1))) $I)$>)] [$2 (λ ($3) (pass $1 $3))]) $1:F$I$>)",
    "(letrec ($<$1:-$2:-[$1 (λ ($2) $<$2:I(if (< 0 $2 3) (pass $1 (- $2 1)) $I)$>)]) $1:F$I$>)",
    "(let $1 ([$2 2] [$3 $I]) $<$1:-$2:-$3:I(if (= $2 0) $I ($1 (- $2 1) $I))$>)",
    "(do ([$1 2 (- $1 1)] [$2 $I $<$1:-$2:I$I]) ((= $1 0) $I) (say $I)$>)",
    "(match $L $<['() $I] [(cons $1 $2) $1:I$2:L$I]$>)",
    "(match $L [(list $1 $2 ...) $<$1:I$2:L#:when $B $I$>] [`(,(? even? $1) . ,_) $<$1:I$I$>] [_ $I])",
    "(match* ($I $L) [(0 _) $I] [($1 (list $2 _ ...)) $<$1:I$2:I#:when $B $I$>] [(_ _) $I])",
    "(match* ($I) [($1) $<$1:I#:when $B $I$>] [(_) $I])",
    "(for/last ([$1 2]) $<$1:I$I$>)",
    "(match-let ([(cons $1 $2) (cons $I $L)]) $<$1:I$2:L$I$>)",
    "((match-lambda [(? odd? $1) $<$1:I$I$>] [_ $I]) $I)",
    "(begin (set! $V $I) $I)",
    "(+ $V (begin (set! $V $I) $I) $V)",
    "(+ total (begin (set! total $I) $I) total)",
    "(let ([$1 (box $I)]) $<$1:-(set-box! $1 $I) (+ (open $1) $I)$>)",
    "(foldl (λ ($1 $2) $<$1:I$2:I$I$>) $I $L)",
    "(foldr (λ ($1 $2) $<$1:I$2:I(say $I)$>) $I $L)",
    "(begin (for-each $F $L) $I)",
    "(or (findf (λ ($1) $<$1:I$B$>) $L) (ormap $F $L) $I)",
    "(for/fold ([$1 n]) $<$1:-([$2 $L] $1:I$2:I#:when $B) $I$>)",
    "(for/sum ([$1 (in-list $L)] [$2 (in-naturals)]) $<$1:I$2:I$I$>)",
    "(or (for/or ([$1 (in-range 2)]) $<$1:I(and $B $I)$>) $I)",
    "(hash-ref (hash 0 $I) (modulo $I 2) (λ () $I))",
    "(let/cc $1 $<$1:E$I$>)",
    "(let/ec $1 $<$1:-(+ $I (if $B ($1 $I) $I))$>)",
    "(call/cc (λ ($1) $<$1:E$I$>))",
    "(+ $I ($E $I))",
    "(let* ([$1 (let/cc $1 $1)] $<$1:-[$2 $I]) $2:I(if (and (procedure? $1) (again?)) ($1 (if (even? $2) $1 0)) $I)$>)",
    "(chain $I (λ ($1) $<$1:I$I$>))",
    "(chain (interp (- n 1) $I) (λ ($1) $<$1:I(+ $I (interp (- n 1) $I))$>))",
    "(twice $I)",
    "(with-one $1 $I $<$1:I$I$>)",
    "(if $B (error 'interp \"failed at ~a\" $I) $I)",
    "(spot-x (spot $I $F))",
    "((spot-y (spot $I $F)) $I)",
];

const DELIMITED: &[&str] = &[
    "(reset $I)",
    "(+ $I (reset (say $I) $I))",
    "(shift $1 $<$1:F$I$>)",
    "(shift $1 $<$1:F(+ ($1 $I) $I)$>)",
    "(begin (shift $1 $<$1:-(+ $I ($1 (void)))$>) $I)",
    "(if (flip) $I $I)",
];

/// These start a nested run.
const NESTED: &[&str] = &[
    "(with-handlers ([exn:fail? (λ ($1) $<$1:-$I$>)]) $I)",
    "(parameterize ([level $I]) (+ (level) $I))",
    "(dynamic-wind (λ () (say 1)) (λ () $I) (λ () (say 2)))",
    "(car (sort (list $I $I) < #:key $F))",
];

const LISTS: &[&str] = &[
    "(list $I $I)",
    "(cons $I $L)",
    "`(,$I 1 ,@$L)",
    "(map $F $L)",
    "(map (λ ($1) $<$1:I$I$>) $L)",
    "(map (λ ($1 $2) $<$1:I$2:I$I$>) (list $I 1) (list 2 $I))",
    "(filter (λ ($1) $<$1:I$B$>) $L)",
    "(append-map (λ ($1) $<$1:I$L$>) $L)",
    "(for/list ([$1 $L]) $<$1:I$I$>)",
    "(for*/list ([$1 (in-range 2)] $<$1:I[$2 $L]) $2:I$I$>)",
    "(build-list 2 $F)",
];

const FUNCTIONS: &[&str] = &[
    "(λ ($1) $<$1:I$I$>)",
    "(λ ($1) $<$1:I(interp (- n 1) $I)$>)",
    "(lambda ($1 [$2 1]) $<$1:I$2:I$I$>)",
    "(lambda $1 $<$1:L$I$>)",
    "(case-lambda [() 0] [($1) $<$1:I$I$>])",
    "(if $B $F $F)",
    "(adder (- n 1) $I)",
    "(car (list $F))",
];

const TESTS: &[&str] = &[
    "(even? $I)",
    "(< $I $I)",
    "(and $B $B)",
    "(or $B $B)",
    "(not $B)",
    "(null? $L)",
    "(andmap (λ ($1) $<$1:I$B$>) $L)",
    "(let ([$1 $F]) (and (procedure? $1) (eq? $1 $1)))",
];

struct Generator {
    rng: Rng,
    /// `None` hides a name.
    scope: Vec<(&'static str, Option<Type>)>,
    allows_nesting: bool,
    is_delimited: bool,
}

pub fn program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let mut generator = Generator {
        allows_nesting: rng.u8(..5) == 0,
        is_delimited: seed % 4 == 3,
        rng,
        scope: vec![("acc", Some(Integer))],
    };
    let start =
        if generator.is_delimited { "(reset (+ 1000 (interp n acc)))" } else { "(interp n acc)" };
    let [first, second, helper, closure] =
        [3, 3, 1, 1].map(|depth| generator.expr(Some(Integer), depth));
    format!(
        "#lang racket/base
(require racket/control racket/list racket/match)
(define total 0) (define calls 0) (define level (make-parameter 0))
(define (say x) (display x) (display \" \") x)
(define (again?) (set! total (+ total 1)) (set! calls (+ calls 20)) (< calls 100))
(define (tick!) (set! calls (+ calls 1)) (when (> calls 400) (error 'interp \"too long\")))
(define (pass f x) (f x))
(define (chain v f) (match v [(? even? k) (f (say k))] [x (+ x total)]))
(define (flip) (shift k (+ (k #t) (k #f))))
(define open unbox)
(struct spot (x y))
(define-syntax-rule (twice e) (let ([v e]) (+ v e)))
(define-syntax-rule (with-one name e body) (let* ([k e] [name (+ k 1)]) (- body k)))
(define (interp n acc)
  (tick!)
  (cond [(< n 1) acc]
        [(even? acc) {first}]
        [else (+ {second} (interp (- n 1) 0))]))
(define (helper n acc [extra (say n)]) (if (< n 0) extra (+ extra {helper})))
(define (gather n . more) (interp n (apply + more)))
(define (both n acc) (values (interp n acc) (say n)))
(define (either n two?) (if two? (both n 1) (interp n 2)))
(define ((adder n base) acc) (if (< n 0) base (+ base {closure})))
(for ([n '(1 1 2 2)] [acc '(0 1 2 3)])
  (set! calls 0)
  (with-handlers ([exn:fail? (λ (e) (printf \"error: ~a\\n\" (car (regexp-split #rx\"[;\\n]\" (exn-message e)))))])
    (printf \"value: ~a ~a\\n\" {start} total)))
"
    )
}

impl Generator {
    fn variable(&mut self, ty: Type) -> Option<&'static str> {
        let is_visible = |&(i, entry): &(usize, &(&str, Option<Type>))| {
            entry.1 == Some(ty) && self.scope[i + 1..].iter().all(|later| later.0 != entry.0)
        };
        let found: Vec<_> =
            self.scope.iter().enumerate().filter(is_visible).map(|(_, entry)| entry.0).collect();
        self.rng.choice(found)
    }

    /// `None` is a test.
    fn expr(&mut self, ty: Option<Type>, depth: u32) -> String {
        let variable = ty.and_then(|ty| self.variable(ty)).filter(|_| self.rng.u8(..4) > 0);
        let (leaves, forms): (&[&str], _) = match ty {
            Some(Integer) => (
                &["1", "2", "n", "total", "(say 7)", "(interp (- n 1) 1)", "(interp (- n 1) 2)"],
                INTEGERS,
            ),
            Some(List) => (&["'()", "'(1)", "(list 2 3)"], LISTS),
            Some(Function) => (&["add1", "say", "-", "(λ (y) (interp (- n 1) y))"], FUNCTIONS),
            Some(Escape) => return variable.unwrap_or("say").into(),
            None => (&["#t", "#f", "(odd? total)"], TESTS),
        };
        if depth == 0 || self.rng.u8(..4) == 0 {
            return variable.unwrap_or(leaves[self.rng.usize(..leaves.len())]).into();
        }
        let nests = self.allows_nesting && ty == Some(Integer) && self.rng.u8(..6) == 0;
        let delimits = self.is_delimited && ty == Some(Integer) && self.rng.u8(..4) == 0;
        let forms = if nests {
            NESTED
        } else if delimits {
            DELIMITED
        } else {
            forms
        };
        let template = forms[self.rng.usize(..forms.len())];
        self.fill(template, depth - 1)
    }

    fn fill(&mut self, template: &str, depth: u32) -> String {
        let (mut names, mut marks) = (NAMES, vec![]);
        self.rng.shuffle(&mut names);
        let assigned = self.variable(Integer).unwrap_or("acc");
        let mut parts = template.split('$');
        let mut out = parts.next().unwrap().to_string();
        for part in parts {
            let ty = |letter| {
                [('I', Integer), ('L', List), ('F', Function), ('E', Escape)]
                    .into_iter()
                    .find(|ty| ty.0 == letter)
                    .map(|ty| ty.1)
            };
            let mut length = 1;
            match part.chars().collect::<Vec<_>>()[..] {
                ['<', ..] => marks.push(self.scope.len()),
                ['>', ..] => self.scope.truncate(marks.pop().unwrap()),
                ['V', ..] => out += assigned,
                [digit @ '1'..='3', ':', letter, ..] => {
                    self.scope.push((names[digit as usize - '1' as usize], ty(letter)));
                    length = 3;
                }
                [digit @ '1'..='3', ..] => out += names[digit as usize - '1' as usize],
                [letter, ..] => out += &self.expr(ty(letter), depth),
                [] => unreachable!(),
            }
            out += &part[length..];
        }
        out
    }
}
