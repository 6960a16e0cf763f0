#lang racket
(require "lib/show.rkt")

(define (interp e env)
  (match e
    [(? number?) e]
    [(? symbol?) (env e)]
    [`(λ ,x ,body) (λ (v) (interp body (λ (y) (if (eq? x y) v (env y)))))]
    ;; A variable is captured before it has its value.
    [`(letrec ,x ,rhs ,body)
     (letrec ([inner (λ (y) (if (eq? x y) value (env y)))] [value (interp rhs inner)])
       (interp body inner))]
    [`(if0 ,a ,b ,c) (interp (if (zero? (interp a env)) b c) env)]
    [`(- ,a ,b)
     (local [(define (minus) (- left right)) (define left (interp a env)) (define right (interp b env))]
       (minus))]
    [`(mutual ,a)
     (define (ping n) (if (zero? n) pong (interp a env)))
     (define (pong n) (if (zero? n) ping (interp a env)))
     (list (eq? (ping 0) pong) (eq? (pong 0) ping) ((ping 0) 1))]
    [`(text ,a) (string-append "one
two" (~a (interp a env) #\) #px"\\s" '|a b| 1.5 #"b" '#:key))]
    [`(,f ,a) ((interp f env) (interp a env))]))

(show (interp '(letrec f (λ n (if0 n 0 (- (f (- n 1)) -2))) (f 3)) #f) (interp '(letrec x x x) #f)
      (interp '(mutual 1) #f) (interp '(text 1) #f))
