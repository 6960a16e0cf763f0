#lang racket
;; The meta-circular evaluator with its values transposed to data:
;; semt rewrite transpose meta-codata.rkt --type Val
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term {Var Integer} {Lam Term} {App Term Term})
(def-data Env {Nil} {Cons Val Env})

(def-data Val
  {Closure body env})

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
    ({Closure body env} (eval body {Cons arg env}))))

(def main ([Term term]) (eval term {Nil}))
; end interpreter

(module+ test
  (require rackunit)
  (define identity {Lam {Var 0}})
  (define constant {Lam {Lam {Var 1}}})
  (check-equal? (main {App {App constant identity} constant}) (main identity))
  (check-not-equal? (main {App identity constant}) (main identity))
  (check-exn #rx"unbound index" (lambda () (main {App constant {Var 0}}))))
