#lang racket
;; A library calls the evaluator on one argument too many.
(require "lib/probe.rkt")

(define (interp e)
  (match e
    [(? number?) (display e) e]
    [`(neg ,a) (- (interp a))]))

(probe (vector-map interp #(1) #(2))
       (vector-map interp #((neg 1))))
