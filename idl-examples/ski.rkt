#lang racket
;; Bracket abstraction, from the lambda calculus to the combinators S, K and I,
;; and an evaluator for them that calls by value. It needs no environment.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer String {Lam String Term} {App Term Term})
(def-data Code Integer String {S} {K} {I} {Ap Code Code})

;; K is only for code that takes no steps: its operand is evaluated at once.
(def abstract #:atomic (x code)
  (match code
    ({Ap f a} {Ap {Ap {S} (abstract x f)} (abstract x a)})
    (_ (if (equal? x code) {I} {Ap {K} code}))))

(def compile #:atomic (term)
  (match term
    ({Lam x body} (abstract x (compile body)))
    ({App rator rand} {Ap (compile rator) (compile rand)})
    (leaf leaf)))

(def eval (code)
  (match code
    ([Integer n] n)
    ([String x] (error "unbound variable" x))
    ({I} (fun #:name I0 (x) x))
    ({K} (fun #:name K0 (x) (fun #:name K1 (y) x)))
    ({S}
     (fun #:name S0 (f)
       (fun #:name S1 (g) (fun #:name S2 (x) ((f x) (g x))))))
    ({Ap f a} ((eval f) (eval a)))))

(def main ([Term term]) (eval (compile term)))
; end interpreter

(module+ test
  (require rackunit)
  (define constant {Lam "x" {Lam "y" "x"}})
  (define flip {Lam "h" {Lam "x" {Lam "y" {App {App "h" "y"} "x"}}}})
  (define omega {App {Lam "w" {App "w" "w"}} {Lam "w" {App "w" "w"}}})
  (check-equal? (main {App {Lam "x" "x"} 7}) 7)
  (check-equal? (main {App {App constant 1} 2}) 1)
  (check-equal? (main {App {App {App flip constant} 1} 2}) 2)
  (check-equal? (main {App {App {Lam "x" {Lam "x" "x"}} 1} 2}) 2)
  ;; The body of a function waits until it is called.
  (check-equal? (main {App {Lam "f" 3} {Lam "x" omega}}) 3)
  (check-exn #rx"unbound variable" (lambda () (main {App {Lam "x" 1} "y"}))))
