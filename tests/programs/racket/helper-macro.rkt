#lang racket
(require "lib/shapes.rkt" "lib/show.rkt")

;; `shape-case` expands to a macro that this file cannot name.
(define (interp e)
  (shape-case e
    [(add rest car) (+ (interp rest) (interp car))]
    [(quote x) x]
    [(twice x) (* 2 x)]
    [else e]))

(show (interp '(add (add 1 '2) (twice 3))))
