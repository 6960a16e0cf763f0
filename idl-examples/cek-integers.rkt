#lang racket
;; The call-by-value lambda calculus with addition, subtraction and a zero test.
;; Each operand that is waited for adds a frame to the CEK machine.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term
  Integer
  String
  {Lam String Term}
  {App Term Term}
  {Add Term Term}
  {Sub Term Term}
  {IfZero Term Term Term})

(def empty-env #:atomic #:no-defun (x) (error "unbound variable" x))
(def extend #:atomic (env name value)
  (fun #:atomic #:no-defun (x) (if (eq? x name) value (env x))))

(def eval (term env)
  (match term
    ([Integer n] n)
    ([String x] (env x))
    ({Lam x body} (fun (arg) (eval body (extend env x arg))))
    ({App rator rand} ((eval rator env) (eval rand env)))
    ({Add left right} (+ (eval left env) (eval right env)))
    ({Sub left right} (- (eval left env) (eval right env)))
    ({IfZero test yes no}
     (if (= (eval test env) 0) (eval yes env) (eval no env)))))

(def main ([Term term]) (eval term empty-env))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {Sub {Add 10 5} {Sub 4 1}}) 12)
  (check-equal? (main {App {Lam "x" {Add "x" "x"}} 21}) 42)

  (test-case "only the chosen branch runs"
    (check-equal? (main {IfZero {Sub 2 2} 1 "no"}) 1)
    (check-equal? (main {IfZero -1 "yes" 2}) 2))

  (test-case "a function sees the x of its definition"
    (define add-one {App {Lam "x" {Lam "y" {Add "x" "y"}}} 1})
    (check-equal? (main {App {Lam "x" {App add-one "x"}} 100}) 101))

  (test-case "recursion by self-application"
    (define sum
      {Lam "self"
           {Lam "n"
                {IfZero "n"
                        0
                        {Add "n" {App {App "self" "self"} {Sub "n" 1}}}}}})
    (check-equal? (main {App {App sum sum} 100}) 5050))

  (test-case "operands go left to right"
    (for ([form (list App Add Sub)])
      (check-exn #rx"unbound variable \"a\""
                 (lambda () (main (form "a" "b"))))))

  (test-case "numbers and functions do not mix"
    (check-exn exn:fail? (lambda () (main {Add 1 {Lam "x" "x"}})))
    (check-exn exn:fail? (lambda () (main {IfZero {Lam "x" "x"} 1 2})))
    (check-exn exn:fail? (lambda () (main {App 1 2})))))
