#lang racket

;; The driver resumes a run that has ended, through a closure.
(define retry #f)
(define (interp e)
  (match e
    [(? number?) e]
    [`(+ ,a ,b) (+ (interp a) (interp b))]
    [`(amb ,a ,b)
     (define older retry)
     (if (call/cc (λ (k) (set! retry (λ () (set! retry older) (k #f))) #t)) (interp a) (interp b))]))

(define (all e)
  (displayln (interp e))
  (when retry (retry)))

(all '(+ (amb 1 2) (amb 10 20)))
