#lang racket
;; A function that a library has made calls a continuation.
(require "lib/probe.rkt")

(define (primitives) (hash 'call (compose1 values apply)))

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    [`(letcc ,x ,b) (let/cc k (interp b (hash-set r x k)))]
    [`(throw ,x ,a) ((hash-ref r x) (interp a r))]
    [`(call ,x) ((hash-ref (primitives) 'call) (hash-ref r x) '(1))]))

(define (run e) (interp e (hash)))

(probe (run '(letcc k (+ 100 (call k)))))
