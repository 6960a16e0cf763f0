#lang racket/base
;; A continuation of `shift` that has left its run can be called, also twice.

(require racket/control racket/match)

(define (interp e)
  (match e
    [(? number?) e]
    [`(+ ,a ,b) (+ (interp a) (interp b))]
    ['ask (shift resume resume)]))

(define (run e) (reset (list 'answer (interp e))))

(define later (run '(+ 1 (+ ask ask))))
(list ((later 10) 100) ((later 20) 200) (procedure? later))
