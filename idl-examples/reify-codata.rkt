#lang racket
;; The normalizer transposed back, so that a new kind of value is one new object:
;; semt rewrite transpose reify-data.rkt --type Val
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term {Var Integer} {Lam Term} {App Term Term})
(def-data Env {Nil} {Cons Val Env})

(def-codata Val
  (apply arg)
  ;; The normal form of a value that stands under `level` binders.
  (reify level))

(def nth #:atomic (env n)
  (match env
    ({Nil} (error "unbound index"))
    ({Cons value rest} (if (eq? n 0) value (nth rest (- n 1))))))

(def eval (term env)
  (match term
    ({Var n} (nth env n))
    ({Lam body} {Closure body env})
    ({App rator rand} (apply (eval rator env) (eval rand env)))))

(def-object Val {Closure body env}
  ((apply arg) (eval body {Cons arg env}))
  ((reify level) {Lam (reify (eval body {Cons {Free level} env}) (+ level 1))}))

;; A variable, counted from the outermost binder.
(def-object Val {Free index}
  ((apply arg) {Stuck {Free index} arg})
  ((reify level) {Var (- level index 1)}))

(def-object Val {Stuck rator rand}
  ((apply arg) {Stuck {Stuck rator rand} arg})
  ((reify level) {App (reify rator level) (reify rand level)}))

(def main ([Term term]) (reify (eval term {Nil}) 0))
; end interpreter

(module+ test
  (require rackunit)
  (define two {Lam {Lam {App {Var 1} {App {Var 1} {Var 0}}}}})
  (define (apply-times n)
    (if (zero? n) {Var 0} {App {Var 1} (apply-times (- n 1))}))
  (check-equal? (main {Lam {App {Lam {Var 0}} {Var 0}}}) {Lam {Var 0}})
  (check-equal? (main {App two two}) {Lam {Lam (apply-times 4)}})
  (check-exn #rx"unbound index" (lambda () (main {Lam {Var 1}}))))
