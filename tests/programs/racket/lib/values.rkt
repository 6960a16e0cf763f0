#lang racket
(provide (struct-out wrapped) extend lookup both (rename-out [call outside-call]))

(struct wrapped (function))
(define (extend env x v) (cons (cons x v) env))
(define (lookup env x) (cdr (assq x env)))
(define (call f v) (f v))
(define-syntax-rule (both (x y) (a b) body) (let* ([x a] [y b]) (list body)))
