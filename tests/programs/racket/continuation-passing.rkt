#lang racket
(require "lib/show.rkt")

(define (interp e env k)
  (match e
    [(? number?) (k e)]
    [(? symbol?) (k (hash-ref env e))]
    [`(λ ,x ,body) (k (λ (v k) (interp body (hash-set env x v) k)))]
    [`(list ,es ...)
     (let loop ([es es] [vs '()])
       (if (null? es)
           (k (reverse vs))
           ;; The rest comes later.
           (interp (car es) env (λ (v) (loop (cdr es) (cons v vs))))))]
    [`(,f ,a) (interp f env (λ (f) (interp a env (λ (v) (f v k)))))]))

(show (interp '((λ x (list x 2)) 1) (hash) values) (interp '(f 1) (hash 'f (λ (v k) (k (add1 v)))) list)
      (interp '(λ x x) (hash) (λ (f) (f 3 add1))))
