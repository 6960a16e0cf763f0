#lang racket
(require "lib/show.rkt")

;; Forms that give a value of their own when no branch is taken, among others that give two.
(define (interp e s)
  (case (car e)
    [(number) (values (cadr e) s)]
    [(when) (when (> s 0) (interp (cadr e) s))]
    [(cond) (cond [(> s 0) (interp (cadr e) s)])]
    [(or) (or (> s 0) (interp (cadr e) s))]
    [(thunk) (let ([f (λ () (interp (cadr e) s))]) (values f s))]
    [(force) (let-values ([(f s) (interp (cadr e) s)]) (f))]
    [(set) (for/set ([x (cdr e)]) (let-values ([(v s) (interp x s)]) v))]
    [(first) (for/first ([x (cdr e)]) (interp x s) (car x))]
    [(seq) (interp (cadr e) s) (interp (caddr e) s)]))

(for* ([head '(skip when cond or set first)] [s '(0 1)])
  (show (interp `(,head (number 1)) s) (interp `(seq (,head (number 1)) (number 2)) s)))
(show (interp '(force (thunk (number 3))) 0))
