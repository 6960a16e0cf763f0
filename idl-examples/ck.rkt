#lang racket
;; A CK machine written by hand: call by value with substitution, on closed
;; terms. Values are terms, so there is no environment.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer String {Lam String Term} {App Term Term})

(def-data Context
  {Hole}
  {InOperator [Term rand] [Context outer]}
  {InOperand [Term function] [Context outer]})

;; The value is closed, so nothing in it can be captured.
(def substitute #:atomic (term x value)
  (match term
    ([Integer _] term)
    ([String y] (if (eq? x y) value term))
    ({Lam y body} (if (eq? x y) term {Lam y (substitute body x value)}))
    ({App rator rand}
     {App (substitute rator x value) (substitute rand x value)})))

(def focus (term context)
  (match term
    ([String x] (error "unbound variable" x))
    ({App rator rand} (focus rator {InOperator rand context}))
    (value (plug context value))))

(def plug (context value)
  (match context
    ({Hole} value)
    ({InOperator rand outer} (focus rand {InOperand value outer}))
    ({InOperand {Lam x body} outer} (focus (substitute body x value) outer))))

(def main ([Term term]) (focus term {Hole}))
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
