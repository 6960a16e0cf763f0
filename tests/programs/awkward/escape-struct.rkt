#lang racket
;; A struct that is a procedure calls a continuation.
(require "lib/probe.rkt")

(struct named (name f) #:property prop:procedure (struct-field-index f))

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    [`(letcc ,x ,b) (let/cc k (interp b (hash-set r x (named x k))))]
    [`(throw ,x ,a) ((hash-ref r x) (interp a r))]))

(define (run e) (interp e (hash)))

(probe (run '(+ 1 (letcc k (+ 10 (throw k 4))))))
