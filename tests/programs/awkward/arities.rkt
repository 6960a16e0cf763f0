#lang racket
;; The wrong number of arguments is an arity error, and a mode keeps the arity that is asked for.
(require "lib/probe.rkt")

(define (scaled e #:by n) (* n (interp e (hash))))
(define/contract (with-three f) (-> (procedure-arity-includes/c 3) any) 'ok)

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    [`(λ (,x) ,b) (λ (v) (interp b (hash-set r x v)))]
    [`(λ (,x ,y) ,b) (λ (v w) (interp b (hash-set* r x v y w)))]
    ['(no-keyword) (scaled 1)]
    ['(wrong) (interp 1)]
    [`(,f ,as ...) (apply (interp f r) (for/list ([a as]) (interp a r)))]))

(define (run e) (interp e (hash)))

(probe (run '((λ (x) x) 1 2))
       (run '((λ (x y) y) 1 2))
       (run '((λ (x y) y)))
       (run '(1 2))
       (run '(wrong))
       (run '(no-keyword))
       (with-three interp)
       (interp 1 (hash) 'extra)
       (procedure-arity interp))
