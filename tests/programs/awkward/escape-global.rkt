#lang racket
;; A later run enters a continuation that an earlier one has saved.
(require "lib/probe.rkt")

(define saved #f)

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    ['(save) (let/cc k (set! saved k) 0)]
    [`(resume ,a) (saved (interp a r))]))

(define (run e) (interp e (hash)))

(probe (list 'first (run '(+ 1 (save))))
       (list 'second (run '(resume 5))))
