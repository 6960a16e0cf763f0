#lang racket
;; The call-by-value λ-calculus. Its machine is the CEK machine (Felleisen and Friedman).

(provide run)

(define (interp e env)
  (match e
    [(? number? n) n]
    [(? symbol? x) (hash-ref env x)]
    [`(+ ,a ,b) (+ (interp a env) (interp b env))]
    [`(λ (,x) ,body) (λ (v) (interp body (hash-set env x v)))]
    [`(,rator ,rand) ((interp rator env) (interp rand env))]))

(define (run e) (interp e (hash)))

(module+ test
  (require rackunit)
  (check-equal? (run '((λ (x) (+ x x)) 21)) 42)
  (check-equal? (run '(((λ (x) (λ (y) x)) 1) 2)) 1)
  (check-equal? ((run '(λ (x) (+ x 1))) 1) 2)
  (check-exn exn:fail? (λ () (run 'x))))
