#lang racket
;; The machine for the combinators S, K and I: semt transform ski.rkt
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

(def-data Function
  {I0}
  {K0}
  {K1 x}
  {S0}
  {S1 f}
  {S2 g f})

(def-data Cont
  {Halt}
  {EvalS1 x g k}
  {SAp1 f k}
  {Ap1 a k})

(def eval (code k)
  (match code
    ([Integer n] (continue k n))
    ([String x] (error "unbound variable" x))
    ({I} (continue k {I0}))
    ({K} (continue k {K0}))
    ({S} (continue k {S0}))
    ({Ap f a} (eval f {Ap1 a k}))))

(def apply-function (f x k)
  (match f
    ({I0} (continue k x))
    ({K0} (continue k {K1 x}))
    ({K1 x} (continue k x))
    ({S0} (continue k {S1 x}))
    ({S1 f} (continue k {S2 x f}))
    ({S2 g f} (apply-function f x {EvalS1 x g k}))))

(def continue (k v)
  (match k
    ({Halt} v)
    ({EvalS1 x g k} (apply-function g x {SAp1 v k}))
    ({SAp1 f k} (apply-function f v k))
    ({Ap1 a k} (eval a {SAp1 v k}))))

(def main ([Term term]) (eval (compile term) {Halt}))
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
