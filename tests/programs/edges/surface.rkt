#lang racket
(require "../../../racket-lib/idl.rkt")
;; Racket's three comment forms, square brackets round branches, #true and #false,
;; and identifiers with ! > = . * or λ are read as Racket reads them.
; begin interpreter
; a comment with one semicolon and an unmatched ( bracket
(def-data Term Integer {Add Term Term} {Same Term Term})

#| a block comment
   (def set! (a b) 0) |#
(def set! (state.0 λx) (+ state.0 λx)) ; a trailing comment
(def x=? (a b) (if (eq? a b) #true #false))

#;(def a->b (t) 0)
(def a->b (t)
  (match t
    [[Integer k*] k*]
    #;[{Add a b} 0]
    [{Add state.0 λx} (set! (a->b state.0) #;100 (a->b λx))]
    [{Same a b}
     (match (x=? (a->b a) (a->b b))
       [#true 1]
       [#false -1])]))

(def main ([Term t]) (a->b t))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {Add 2 3}) 5)
  (check-equal? (main {Same {Add 2 3} 5}) 1)
  (check-equal? (main {Add 10 {Same 2 3}}) 9))
