#lang racket
(require "lib/show.rkt")

(define-syntax my-or
  (syntax-rules ()
    [(_) #f]
    [(_ e more ...) (let ([t e]) (if t t (my-or more ...)))]))
(define-syntax-rule (swap! a b) (let ([tmp a]) (set! a b) (set! b tmp)))
(define-syntax-rule (evaluate e) (list (interp e)))
(define-syntax-rule (define-twice name e) (begin (define tmp e) (define name (+ tmp tmp))))
(define-syntax-rule (define-rule (name e) body) (define (name e) body))
(define-syntax while
  (syntax-rules (do)
    [(_ test do body ...) (let loop () (when test body ... (loop)))]))

(define (interp e)
  (define-syntax-rule (recur) (interp (cadr e)))
  (match e
    [(or (? number?) #f) e]
    [`(or ,t ,b) (my-or (interp b) (interp t) t)]
    [`(swap ,tmp ,b) (let ([x (interp b)]) (swap! tmp x) (list tmp x))]
    [`(global ,list) (let ([interp 0]) (cons interp (evaluate list)))]
    [`(define ,tmp) (define-twice x (interp tmp)) (list x tmp)]
    [`(while ,loop) (while (> (interp loop) 0) do (display loop) (set! loop (sub1 loop)))]
    [`(local ,_) (let ([e 0]) (+ e (recur)))]
    [`(rule ,a) (rule a)]
    [`(plain ,t) (my-or #f t)]))

(define-rule (rule e) (- (interp e)))

(show (interp '(or 1 #f)) (interp '(or #f #f)) (interp '(swap 1 2)) (interp '(global 1)) (interp '(define 2))
      (interp '(while 3)) (interp '(local 4)) (interp '(rule 1)) (interp '(plain 1)))
