#lang racket
;; The transposed evaluator, extended to normalize. On data, the new consumer
;; `reify` is one new function; it needs two new records for stuck terms.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term {Var Integer} {Lam Term} {App Term Term})
(def-data Env {Nil} {Cons Val Env})

(def-data Val
  {Closure body env}
  ;; A variable, counted from the outermost binder.
  {Free index}
  {Stuck rator rand})

(def nth #:atomic (env n)
  (match env
    ({Nil} (error "unbound index"))
    ({Cons value rest} (if (eq? n 0) value (nth rest (- n 1))))))

(def eval (term env)
  (match term
    ({Var n} (nth env n))
    ({Lam body} {Closure body env})
    ({App rator rand} (apply (eval rator env) (eval rand env)))))

(def apply (val arg)
  (match val
    ({Closure body env} (eval body {Cons arg env}))
    ({Free index} {Stuck {Free index} arg})
    ({Stuck rator rand} {Stuck {Stuck rator rand} arg})))

;; The normal form of a value that stands under `level` binders.
(def reify (val level)
  (match val
    ({Closure body env}
     {Lam (reify (eval body {Cons {Free level} env}) (+ level 1))})
    ({Free index} {Var (- level index 1)})
    ({Stuck rator rand} {App (reify rator level) (reify rand level)})))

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
