#lang racket
;; A meta-circular evaluator in which a function is an object that can be
;; applied. The first of four steps, after Rendel, Trieflinger and Ostermann.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term {Var Integer} {Lam Term} {App Term Term})
(def-data Env {Nil} {Cons Val Env})

(def-codata Val
  (apply arg))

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
  ((apply arg) (eval body {Cons arg env})))

(def main ([Term term]) (eval term {Nil}))
; end interpreter

(module+ test
  (require rackunit)
  (define identity {Lam {Var 0}})
  (define constant {Lam {Lam {Var 1}}})
  (check-equal? (main {App {App constant identity} constant}) (main identity))
  (check-not-equal? (main {App identity constant}) (main identity))
  (check-exn #rx"unbound index" (lambda () (main {App constant {Var 0}}))))
