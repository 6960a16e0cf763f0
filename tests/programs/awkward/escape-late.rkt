#lang racket
;; An escape after its body has ended is an error.
(require "lib/probe.rkt")

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    ['(here) (let/ec k (λ (v) (k (interp v r))))]
    [`(call ,f) (let ([f (interp f r)]) (if (number? f) f (f 1)))]))

(define (run e) (interp e (hash)))

(probe (run '(call (here))))
