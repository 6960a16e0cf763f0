#lang racket/base
(require (only-in racket/match [match dispatch]) "lib/show.rkt")

;; The file has its own meanings for names that a machine would use.
(struct Halt (code))
(define (continue . all) all)
(define (apply-function) 'mine)
(define (list . all) (cons 'my all))
(define (reverse xs) 'reversed)
(define (match x) x)
(define box 'mine)
(define Add1-k 1)

(define (interp e k)
  (dispatch e
    [(? number? v) (+ v Add1-k)]
    [`(+ ,v ,v1) (continue (interp v k) (interp v1 k) k)]
    [`(all ,vs ...) (list (reverse vs) (map (λ (xs) (interp xs k)) vs))]
    [`(if ,cond ,if ,else) (and (interp cond k) (interp if k) (interp else k))]
    [`(let ,let) (+ (interp let k) (interp let k))]
    [`(shadow ,a) (cons (let ([cons (interp a k)] [k 0]) (+ cons k)) (cons k (interp a k)))]
    [`(assign ,a) (set! k (interp a k)) (list (match k) box (apply-function) (Halt-code (Halt 1)))]
    [`(λ ,f) ((car (cons (λ args (interp f args)) 0)) 1 2)]))

(show (interp '(+ 1 2) 'k) (interp '(all 1 2) 0) (interp '(if 1 2 3) 0) (interp '(let 1) 0) (interp '(shadow 1) 'k)
      (interp '(assign 1) 0) (interp '(λ (+ 1 2)) 0))
