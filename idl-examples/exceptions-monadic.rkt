#lang racket
;; Exceptions in monadic style: every term has an outcome, and bind skips the
;; rest of the work after a raise. The machine unwinds its stack frame by frame.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term
  Integer
  String
  {Lam String Term}
  {App Term Term}
  {Add Term Term}
  {Raise Term}
  {Try [Term body] [String x] [Term handler]})

(def-data Outcome {Returned Any} {Raised Any})

(def empty-env #:atomic #:no-defun (x) (error "unbound variable" x))
(def extend #:atomic (env name value)
  (fun #:atomic #:no-defun (x) (if (eq? x name) value (env x))))

(def bind (outcome next)
  (match outcome
    ({Returned value} (next value))
    ({Raised _} outcome)))

(def eval (term env)
  (match term
    ([Integer n] {Returned n})
    ([String x] {Returned (env x)})
    ({Lam x body}
     {Returned (fun #:name Closure (arg) (eval body (extend env x arg)))})
    ({App rator rand}
     (bind (eval rator env)
           (fun (f) (bind (eval rand env) (fun (arg) (f arg))))))
    ({Add left right}
     (bind (eval left env)
           (fun (m) (bind (eval right env) (fun (n) {Returned (+ m n)})))))
    ({Raise payload} (bind (eval payload env) (fun (value) {Raised value})))
    ({Try body x handler}
     (match (eval body env)
       ({Raised value} (eval handler (extend env x value)))
       (outcome outcome)))))

(def main ([Term term]) (eval term empty-env))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {App {Lam "x" {Add "x" 1}} 2}) {Returned 3})
  (check-equal? (main {Try 1 "e" "missing"}) {Returned 1})

  (test-case "an exception passes through every kind of pending work"
    (for ([program (list {Add {Raise 7} 1} {Add 1 {Raise 7}}
                         {App {Raise 7} 1} {App {Lam "x" 1} {Raise 7}}
                         {App {Lam "x" {Raise "x"}} 7} {Raise {Raise 7}})])
      (check-equal? (main program) {Raised 7})
      (check-equal? (main {Try program "e" {Add "e" 1}}) {Returned 8})))

  (test-case "the nearest handler wins, and may raise again"
    (check-equal? (main {Try {Try {Raise 1} "e" 10} "e" 20}) {Returned 10})
    (check-equal? (main {Try {Try {Raise 1} "e" {Raise 2}} "e" "e"})
                  {Returned 2}))

  (test-case "operands go left to right"
    (check-equal? (main {Add {Raise 1} {Raise 2}}) {Raised 1})
    (check-equal? (main {App {Raise 1} "missing"}) {Raised 1}))

  (test-case "a handler sees the variables of its try"
    (define guarded {Try {App {Lam "x" {Raise 0}} 2} "e" "x"})
    (check-equal? (main {App {Lam "x" guarded} 1}) {Returned 1}))

  (test-case "an unbound variable is an error, not an exception"
    (check-exn #rx"unbound variable \"e\"" (lambda () (main {Try "e" "e" 0})))))
