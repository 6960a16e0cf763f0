#lang racket
;; Nondeterminism by `shift`: a choice runs the rest of the program once for each alternative.
;; The machine has a continuation for that rest, and a meta-continuation for what is left to try.

(require racket/control)
(provide run)

(define (interp e env)
  (match e
    [(? number? n) n]
    [(? symbol? x) (hash-ref env x)]
    [`(+ ,a ,b) (+ (interp a env) (interp b env))]
    [`(if0 ,test ,yes ,no) (if (zero? (interp test env)) (interp yes env) (interp no env))]
    [`(let ([,x ,bound]) ,body) (interp body (hash-set env x (interp bound env)))]
    [`(fail) (shift rest '())]
    [`(amb ,a ,b) (interp (shift rest (append (rest a) (rest b))) env)]))

;; All the values that a program may have, from left to right.
(define (run e) (reset (list (interp e (hash)))))

(module+ test
  (require rackunit)
  (check-equal? (run '(+ (amb 1 2) (amb 10 20))) '(11 21 12 22))
  (check-equal? (run '(let ([x (amb 0 (amb 1 0))]) (if0 x (+ x 5) (fail)))) '(5 5))
  (check-equal? (run '(fail)) '()))
