#lang racket
(require "../../../racket-lib/idl.rkt")
;; Functions that main never reaches are accepted and leave no dangling names.
;; Declared records stay, even those that only the tests construct.
; begin interpreter
(def-data Term Integer {Add Term Term} {Skip Any})
(def-struct {Note String})

(def eval (t)
  (match t
    ([Integer n] n)
    ({Add a b} (+ (eval a) (eval b)))
    (_ 0)))

(def twice (f x) (f (f x)))

(def chain (f g) (fun #:name Chained (x) (f (g x))))
(def ping (t) (+ 1 (pong (eval t))))
(def pong #:atomic (n) (ping (twice (fun (m) (* m n)) n)))
(def spare (t) (twice eval t))

(def main ([Term t]) (twice (fun (n) (+ n 10)) (eval t)))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main 1) 21)
  (check-equal? (main {Add 2 {Add 3 4}}) 29)
  (check-equal? (main {Add 5 {Skip {Note "ignored"}}}) 25))
