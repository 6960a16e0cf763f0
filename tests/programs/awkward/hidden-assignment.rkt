#lang racket
;; A macro from a module that is not read assigns a variable of which a closure has a copy.
(require "lib/probe.rkt" (submod "lib/unread.rkt" macros))

(define (interp e)
  (match e
    [(? number?) e]
    [`(outside ,a) (let* ([n (interp a)] [f (λ () (interp n))]) (bump! n) (f))]
    [`(inside ,a) (let* ([n 0] [f (λ () (bump! n) (interp a))]) (list (f) (f) n))]))

(probe (interp '(outside 1)) (interp '(inside 1)))
