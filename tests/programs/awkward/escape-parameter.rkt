#lang racket
;; A continuation passes through a parameter.
(require "lib/probe.rkt")

(define return (make-parameter #f))

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    [`(block ,a) (let/cc k (return k) (interp a r))]
    [`(return ,a) ((return) (interp a r))]))

(define (run e) (interp e (hash)))

(probe (run '(block (+ 100 (return 1)))))
