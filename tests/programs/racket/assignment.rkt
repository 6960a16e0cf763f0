#lang racket
(require "lib/show.rkt")

;; A variable is read before and after a call that assigns it.
(define steps 0)

(define (interp e env)
  (match e
    [(? number?) (set! steps (add1 steps)) e]
    [`(global ,a) (list steps (interp a env) steps)]
    [`(local ,a)
     (let ([x 1])
       (list x (begin (set! x (interp a env)) x) x))]
    [`(parameter ,a)
     (set! env (cons (interp a env) env))
     (set! a 0)
     (list env a (interp a env))]
    [`(counter ,a)
     (define n 0)
     (define (next!) (set! n (+ n (interp a env))) n)
     (list n (next!) n (next!) n)]
    [`(shared ,a)
     (let* ([n 0] [get (λ () n)] [put (λ (e) (set! n (interp e env)))])
       (put a)
       (get))]
    [`(data ,a)
     (let ([b (box 0)] [v (vector 0)] [h (make-hash)])
       (list (unbox b) (set-box! b (interp a env)) (vector-set! v 0 (interp a env))
             (hash-set! h 1 (interp a env)) (unbox b) v h))]))

(show (interp '(global 5) '()) (interp '(local 7) '()) (interp '(parameter 2) '())
      (interp '(counter 3) '()) (interp '(shared 4) '()) (interp '(data 6) '()))
