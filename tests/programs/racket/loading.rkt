#lang racket
(require "lib/show.rkt")

;; The evaluator is called before the file has defined all of it.
(define primitives (list (cons 'twice (λ (e env) (* 2 (interp e env))))))

(define (interp e env)
  (match e
    [(? number?) e]
    [`(+ ,a ,b) (+ (interp a env) (interp b env))]
    [`(later ,a) (later a env)]
    [`(,name ,a) ((cdr (assq name primitives)) a env)]))

(define early (interp '(+ 1 (twice 2)) '()))
(show early (with-handlers ([exn:fail:contract:variable? (λ (_) 'undefined)]) (interp '(later 1) '())))

(define (later e env) (add1 (interp e env)))

(show (interp '(later 1) '()))
