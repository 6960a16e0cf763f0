#lang racket
(require "lib/show.rkt")

;; The number of results depends on the term.
(define (interp e)
  (match e
    [(? number?) e]
    [`(none) (values)]
    [`(two ,a ,b) (values (interp a) (interp b))]
    [`(divide ,a) (quotient/remainder (interp a) 2)]
    [`(sum ,a) (let-values ([(x y) (interp a)]) (+ x y))]
    [`(drop ,a ,b) (interp a) (interp b)]
    [`(escape ,a) (let/cc k (+ 1 (k (interp a) 0)))]
    [`(or ,a ,b) (or (and (> (interp a) 0) 1) (interp b))]
    [`(local ,a) (define (again) (interp a)) (if (procedure? again) 1 (values))]
    [`(call ,f ,a) ((if (procedure? f) f (λ (v) (interp f))) (interp a))]))

(show (interp 1) (interp '(none)) (interp '(two 1 2)) (interp '(sum (divide 7))) (interp '(drop (none) (two 1 2)))
      (interp '(sum (escape 1))) (interp '(or 1 2)) (interp '(or 0 (two 1 2))) (interp '(call (two 1 2) 3))
      (interp '(local 1)) (interp `(call ,(λ (v) (values v v v)) 3)))
