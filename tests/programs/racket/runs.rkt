#lang racket
(require "lib/show.rkt")

(struct Stuck (term))

(define (evaluate t env)
  (match t
    [(? symbol? x) (cdr (assq x env))]
    [`(λ ,x ,body) (list x body env)]
    [`(,f ,a) (call (evaluate f env) a env)]
    [`(force ,g ,b) (call (evaluate g env) b env)]))

(define (call f a env)
  (match f
    [(list x body closed) (evaluate body (cons (cons x (evaluate a env)) closed))]
    [(Stuck head) (Stuck (list head (reify (evaluate a env))))]))

(define (reify v)
  (match v
    [(list x body env) `(λ ,x ,(reify (evaluate body (cons (cons x (Stuck x)) env))))]
    [(Stuck term) term]))

(define (normalize t) (reify (evaluate t '())))

;; An expression may name a definition that comes after it.
(define later #f)
(define (twice t)
  (set! later (λ () (size t)))
  (define (size t) (length (flatten t)))
  (list (later) (reify (evaluate t '()))))

(show (normalize '(λ f (λ x (f (force (λ y y) x))))) (twice '((λ x x) (λ y y))) (normalize 'z))
