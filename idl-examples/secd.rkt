#lang racket
;; Landin's SECD machine, written by hand: a stack of values, an environment, a
;; control list and a dump. The operand is evaluated before the operator.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer String {Lam String Term} {App Term Term})
(def-data Stack {Bottom} {Push value Stack})
(def-data Env {Empty} {Bind String Any Env})
(def-data Control {Return} {Evaluate Term Control} {Apply Control})
(def-data Dump {Stop} {Saved Stack Env Control Dump})
(def-struct {Closure x body env})

(def lookup #:atomic (e x)
  (match e
    ({Empty} (error "unbound variable" x))
    ({Bind name value rest} (if (eq? x name) value (lookup rest x)))))

(def run (s e c d)
  (match c
    ({Return}
     (let {Push value _} s)
     (match d
       ({Stop} value)
       ({Saved s e c d} (run {Push value s} e c d))))
    ({Evaluate term c} (evaluate term s e c d))
    ({Apply c}
     (let {Push {Closure x body env} {Push value s}} s)
     (let saved {Saved s e c d})
     (run {Bottom} {Bind x value env} {Evaluate body {Return}} saved))))

(def evaluate (term s e c d)
  (match term
    ([Integer n] (run {Push n s} e c d))
    ([String x] (run {Push (lookup e x) s} e c d))
    ({Lam x body} (run {Push {Closure x body e} s} e c d))
    ({App rator rand} (run s e {Evaluate rand {Evaluate rator {Apply c}}} d))))

(def main ([Term term]) (run {Bottom} {Empty} {Evaluate term {Return}} {Stop}))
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
