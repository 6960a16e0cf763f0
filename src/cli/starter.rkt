#lang racket
;; The lambda calculus with integers, called by value: a place to start from.
;;
;;   raco test eval.rkt         runs the tests at the end
;;   semt transform eval.rkt    prints the abstract machine
(require "idl.rkt")

; begin interpreter
(def-data Term
  Integer
  String
  {Lam String Term}
  {App Term Term}
  {Add Term Term})

;; #:atomic keeps a function out of the machine's transitions, and #:no-defun
;; keeps it from becoming a record.
(def empty-env #:atomic #:no-defun (x) (error "unbound variable" x))
(def extend #:atomic (env name value)
  (fun #:atomic #:no-defun (x) (if (eq? x name) value (env x))))

(def eval (term env)
  (match term
    ([Integer n] n)
    ([String x] (env x))
    ({Lam x body} (fun (arg) (eval body (extend env x arg))))
    ({App rator rand} ((eval rator env) (eval rand env)))
    ({Add left right} (+ (eval left env) (eval right env)))))

(def main ([Term term]) (eval term empty-env))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {App {Lam "x" {Add "x" "x"}} 21}) 42)
  (check-equal? (main {App {App {Lam "x" {Lam "y" "x"}} 1} 2}) 1)
  (check-exn #rx"unbound variable" (lambda () (main {Add 1 "y"}))))
