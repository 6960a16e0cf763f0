#lang racket
(require "lib/show.rkt")

(define (interp e store)
  (match e
    [(? number?) (values e store)]
    ['get (swap store store)]
    [`(put ,a) (let-values ([(v _) (interp a store)]) (values v v))]
    [`(+ ,a ,b)
     (define-values (x s1) (interp a store))
     (let*-values ([(y s2) (interp b s1)]) (values (+ x y) s2))]
    [`(divide ,a) (quotient/remainder (value-of a) 2)]
    [`(drop ,a) (when (pair? a) (interp a store)) (interp 0 store)]
    [`(receive ,a) (call-with-values (λ () (interp a store)) (λ (v s) (values s v)))]))

(define (swap a b) (values b a))
(define (value-of e) (let-values ([(v _) (interp e 0)]) v))

(show (interp '(+ (put 2) get) 0) (interp '(divide 7) 0) (interp '(drop (put 1)) 5) (interp '(receive 1) 2) (value-of 3))
