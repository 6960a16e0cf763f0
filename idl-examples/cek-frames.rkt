#lang racket
;; A CEK machine written by hand, with the stack as a list of frames. One list
;; type serves for both the environment and the stack.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer String {Lam String Term} {App Term Term})
(def-data List {Nil} {Cons head tail})
(def-data Frame {Operand term env} {Operator value})
(def-struct {Binding name value})
(def-struct {Closure x body env})

(def lookup #:atomic (env x)
  (match env
    ({Nil} (error "unbound variable" x))
    ({Cons {Binding name value} rest} (if (eq? x name) value (lookup rest x)))))

(def eval (term env stack)
  (match term
    ([Integer n] (return n stack))
    ([String x] (return (lookup env x) stack))
    ({Lam x body} (return {Closure x body env} stack))
    ({App rator rand} (eval rator env {Cons {Operand rand env} stack}))))

(def return (value stack)
  (match stack
    ({Nil} value)
    ({Cons {Operand term env} rest}
     (eval term env {Cons {Operator value} rest}))
    ({Cons {Operator {Closure x body env}} rest}
     (eval body {Cons {Binding x value} env} rest))))

(def main ([Term term]) (eval term {Nil} {Nil}))
; end interpreter

(module+ test
  (require rackunit)
  (define constant {Lam "x" {Lam "y" "x"}})
  (check-equal? (main {App {Lam "x" "x"} 7}) 7)
  (check-equal? (main {App {App constant 1} 2}) 1)
  ;; A function sees the variables of the place where it was written.
  (check-equal? (main {App {Lam "f" {App {Lam "x" {App "f" 0}} 2}}
                           {App constant 1}})
                1)
  (check-exn #rx"unbound variable" (lambda () (main {App {Lam "x" 1} "y"}))))
