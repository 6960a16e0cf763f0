#lang racket
(require "lib/show.rkt")

;; Closures come from outside, leave, and are asked what they are.
(define (interp e env)
  (match e
    [(? symbol?) (hash-ref env e)]
    [(? number?) e]
    [`(λ ,x ,body) (λ (v) (interp body (hash-set env x v)))]
    [`(rec ,f ,x ,body) (letrec ([self (λ (v) (interp body (hash-set* env f self x v)))]) self)]
    [`(procedure? ,a) (procedure? (interp a env))]
    [`(eq? ,a ,b) (eq? (interp a env) (interp b env))]
    [`(equal? ,a ,b) (equal? (interp a env) (interp b env))]
    [`(,f ,a) ((interp f env) (interp a env))]))

(define (run e) (interp e (hash 'inc add1 'mine (λ (v) (* 2 v)) 'box box 'unbox unbox)))

(show (run '(inc (mine 2))) (run '(procedure? (λ x x))) (run '((λ f (eq? f f)) (λ x x)))
      (run '(equal? (λ x x) (λ x x))) (run '((λ g (eq? g (g 0))) (rec f x f)))
      ((run '(λ x (inc x))) 1) (map (run '(λ x (mine x))) '(1 2)) (sort '(1 2) < #:key (run '(λ x x)))
      (procedure-arity (run '(λ x x))) (run '((unbox (box (λ x x))) 1)) (run '(1 2))
      (interp '(f 1) (hash 'f (run '(λ x (inc x))))))
