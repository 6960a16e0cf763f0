#lang racket
;; A handler outside the run enters a continuation that has been raised.
(require "lib/probe.rkt")

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    [`(signal ,a) (let/cc k (raise (cons k (interp a r))))]))

(define (run e)
  (with-handlers ([pair? (λ (raised) ((car raised) (cdr raised)))])
    (interp e (hash))))

(probe (run '(+ (signal 1) (signal 2))))
