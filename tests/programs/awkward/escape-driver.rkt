#lang racket
;; A driver hands a continuation from one run to the next.
(require "lib/probe.rkt")

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    ['(here) (let/cc k k)]
    [`(throw ,x ,a) (if (procedure? (hash-ref r x)) ((hash-ref r x) (interp a r)) 0)]))

(define (run e) (interp e (hash)))
(define (run-all definitions)
  (for/fold ([r (hash)] #:result (hash-ref r 'k)) ([d definitions])
    (hash-set r (first d) (interp (second d) r))))

(probe (run-all '([k (here)] [x (say 1)] [y (throw k 2)])))
