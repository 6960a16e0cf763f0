#lang racket
;; Normalization by evaluation, call by value, on de Bruijn indices. Its machine
;; reduces under lambdas, with one kind of continuation for each of its phases.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer {Lam Term} {App Term Term})
(def-data Env {Nil} {Cons Any Env})

;; A value is a function or is neutral. A level counts binders from the outside,
;; so it stays right when its value moves under more of them.
(def-data Neutral
  {Free [Integer level]}
  {Stuck Neutral Any})

(def nth #:atomic (env n)
  (match env
    ({Nil} (error "unbound index"))
    ({Cons value rest} (if (eq? n 0) value (nth rest (- n 1))))))

(def eval (term env)
  (match term
    ([Integer n] (nth env n))
    ({Lam body} (fun (arg) (eval body {Cons arg env})))
    ({App rator rand}
     (let f (eval rator env))
     (let arg (eval rand env))
     (match f
       ({Free _} {Stuck f arg})
       ({Stuck _ _} {Stuck f arg})
       (_ (f arg))))))

;; Reads a value back as a normal term that stands under `depth` binders.
(def reify (value depth)
  (match value
    ({Free level} (- depth level 1))
    ({Stuck f arg} {App (reify f depth) (reify arg depth)})
    (f {Lam (reify (f {Free depth}) (+ depth 1))})))

(def main ([Term term]) (reify (eval term {Nil}) 0))
; end interpreter

(module+ test
  (require rackunit)
  (define (church n) {Lam {Lam (for/fold ([body 0]) ([_ n]) {App 1 body})}})
  (define plus {Lam {Lam {Lam {Lam {App {App 3 1} {App {App 2 1} 0}}}}}})
  (define times {Lam {Lam {Lam {App 2 {App 1 0}}}}})

  (test-case "normal forms stay as they are"
    (for ([normal (list {Lam 0} (church 3) plus {Lam {App 0 {Lam {App 1 0}}}})])
      (check-equal? (main normal) normal)))

  (test-case "arithmetic on Church numerals"
    (check-equal? (main {App {App plus (church 2)} (church 3)}) (church 5))
    (check-equal? (main {App {App times (church 2)} (church 3)}) (church 6))
    (check-equal? (main {App (church 3) (church 2)}) (church 8)))

  (test-case "redexes go under lambdas and in the operands of variables"
    (check-equal? (main {Lam {App {Lam 0} 0}}) {Lam 0})
    (check-equal? (main {Lam {App 0 {Lam {App {Lam 0} 0}}}})
                  {Lam {App 0 {Lam 0}}}))

  (test-case "a variable that moves under a binder is not captured"
    (check-equal? (main {Lam {App {Lam {Lam 1}} 0}}) {Lam {Lam 1}}))

  (test-case "a dropped operand is evaluated, but not read back"
    (check-exn #rx"unbound index" (lambda () (main {App {Lam {Lam 0}} 5})))
    (check-equal? (main {App {Lam {Lam 0}} {Lam 5}}) {Lam 0})
    (check-exn #rx"unbound index" (lambda () (main {Lam 5})))))

;; notation: {Lam t} = λt
;; notation: {App t0 t1} = t0 t1
;; notation: {Closure t r} = (λt, r)
;; notation: {Free n} = #n
;; notation: {Stuck f v} = f @ v
;; notation: (nth r n) = r(n)
;; notation: {App1 t r} = [] (t, r)
;; notation: {App2 v} = v []
;; notation: {EvalReify1 d} = body(d)
;; notation: {Main1} = top
;; notation: {Stuck1 v d} = [] (v, d)
;; notation: {Stuck2 t} = t []
;; notation: {Reify1} = λ[]
;; notation: depth = d
;; notation: continue-reify = build
