#lang racket
;; A function with no row in the table calls the evaluator.
(require "lib/probe.rkt")

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    [`(letcc ,x ,b) (let/cc k (interp b (hash-set r x k)))]
    [`(throw ,x ,a) ((hash-ref r x) (interp a r))]
    [`(each ,a) (sequence-fold (λ (all x) (interp a r)) 0 '(1))]))

(define (run e) (interp e (hash)))

(probe (run '(letcc k (+ 100 (each (throw k 1))))))
