#lang racket
;; A denotational evaluator: the meaning of a term is a function of environments.
;; Its machine is the CEK machine.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term {Var String} {Lit Integer} {Lam String Term} {App Term Term})

(def empty (x) (error "unbound variable" x))
(def extend (env x v) (fun (y) (if (eq? x y) v (env y))))

(def eval (t)
  (match t
    ({Lit n} (fun (env) n))
    ({Var x} (fun (env) (env x)))
    ({Lam x t} (fun (env) (fun (v) ((eval t) (extend env x v)))))
    ({App t0 t1} (fun (env) (((eval t0) env) ((eval t1) env))))))

(def main ([Term t]) ((eval t) empty))
; end interpreter

(module+ test
  (require rackunit)
  (define first {Lam "x" {Lam "y" {Var "x"}}})
  (check-equal? (main {App {Lam "x" {Var "x"}} {Lit 1}}) 1)
  (check-equal? (main {App {App first {Lit 1}} {Lit 2}}) 1)
  (check-exn #rx"unbound.*f" (lambda () (main {App {Var "f"} {Var "a"}}))))

;; notation: {Var x} = x
;; notation: {Lit n} = n
;; notation: {Lam x t} = λx. t
;; notation: {App t0 t1} = t0 t1
;; notation: {Closure x t r} = [x, t, r]
;; notation: {App1 t r} = arg(t, r)
;; notation: {App2 v} = fun(v)
;; notation: {Halt} = stop
