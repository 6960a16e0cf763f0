#lang plai
;; A contract around a function is checked at each call.
(require "lib/probe.rkt")

(define-type Value [Function (f (-> number? number?))])
(define/contract (guarded f) (-> (-> positive? any) any) f)

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    [`(λ (,x) ,b) (Function (λ (v) (interp b (hash-set r x v))))]
    [`(positive ,b ,a) ((guarded (λ (v) (interp b r))) (interp a r))]
    [`(,f ,a) ((Function-f (interp f r)) (interp a r))]))

(define (run e) (interp e (hash)))

(probe (run '((λ (x) x) 1))
       (run '((λ (x) 1) #f))
       (run '((λ (x) #f) 1))
       (run '(positive 1 2))
       (run '(positive 1 -2)))
