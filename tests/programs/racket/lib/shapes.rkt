#lang racket/base
(provide shape-case)

;; Tries each clause on a value: `(tag x ...)` names the items of a list that starts with `tag`.
(define-syntax shape-case
  (syntax-rules (else)
    [(_ v [else body]) body]
    [(_ v [(tag x ...) body] clause ...)
     (if (and (pair? v) (eq? (car v) 'tag)) (name-items (cdr v) (x ...) body) (shape-case v clause ...))]))

(define-syntax name-items
  (syntax-rules ()
    [(_ items () body) body]
    [(_ items (x more ...) body) (let ([x (car items)] [rest (cdr items)]) (name-items rest (more ...) body))]))
