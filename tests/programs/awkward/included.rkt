#lang racket
;; An included file assigns a variable, and has a `map` of its own.
(require "lib/probe.rkt")

(define total 0)
(include "lib/counting.rktl")

(define (interp e)
  (match e
    [(? number?) (display e) (count!) e]
    [`(pair ,a) (cons total (interp a))]
    [`(list ,es ...) (map interp es)]))

(define table (hash 'interp interp))

(probe (interp '(pair 1))
       (interp '(list 1 2))
       (apply (hash-ref table 'interp) '(1 extra)))
