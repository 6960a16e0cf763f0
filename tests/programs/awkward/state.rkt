#lang racket
;; Each variable is read and assigned in its turn.
(require "lib/probe.rkt")

(module counting racket/base
  (provide counter bump!)
  (define counter 0)
  (define (bump!) (set! counter (add1 counter))))
(require 'counting)
(define-syntax (double! form) (syntax-case form () [(_ x) #'(set! x (* 2 x))]))

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    ['(bump) (bump!) 0]
    [`(pair ,a) (cons counter (interp a r))]
    [`(double ,a) (let ([n 1]) (double! n) (+ n (interp a r)))]
    [`(early ,a) (define (f) (set! x (interp a r))) (f) (define x 1) x]
    [`(late ,a) (* factor (interp a r))]
    [`(either ,a) (match a [(or (list 'eval (app run v)) (list 'quote v)) v])]
    [(list 'both (app run a) (app run (? number? b))) (list a b)]
    [`(split ,ns ...) (partition even? ns)]
    [`(primitive ,a) ((hash-ref (hash '+ + '/ quotient/remainder) '/) (interp a r) 2)]
    [`(seq ,a ,b) (interp a r) (interp b r)]
    [`(choose ,a) (cond [(eqv? a 1) (values a a)])]))

(define (run e) (interp e (hash)))
(probe (run '(late (say 1))))
(define factor 3)

(probe (run '(pair (bump)))
       (run '(double 1))
       (run '(early (say 1)))
       (run '(late 1))
       (run '(either (quote (say 1))))
       (run '(both (say 1) (say 2)))
       (run '(split 1 2))
       (run '(seq (split 7 2) 1))
       (run '(primitive 7))
       (run '(choose 1))
       (run '(choose 2)))
