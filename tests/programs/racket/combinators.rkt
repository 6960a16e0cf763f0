#lang racket
(require "lib/show.rkt")

(struct Ok (value) #:transparent)
(struct Raised (value) #:transparent)

;; Its variables have names that the callers use too.
(define (bind m f)
  (match m
    [(Ok a) (f a)]
    [e e]))
(define (handle h m) (if (Raised? m) (h (Raised-value m)) m))

(define (interp e env)
  (match e
    [(? number? n) (Ok n)]
    [(? symbol? x) (Ok (hash-ref env x))]
    [`(+ ,a ,m)
     (bind (interp a env)
           (λ (x) (bind (interp m env) (λ (y) (Ok (+ x y))))))]
    [`(raise ,a) (bind (interp a env) (λ (v) (Raised v)))]
    [`(try ,a ,x ,Raised?) (handle (λ (v) (interp Raised? (hash-set env x v))) (interp a env))]))

(define (count-down n) (if (zero? n) '() (cons (interp n (hash)) (count-down (- n 1)))))

(show (interp '(+ 1 (+ 2 3)) (hash)) (interp '(+ (raise 1) y) (hash))
      (interp '(try (+ 1 (raise 2)) x (+ x x)) (hash)) (interp '(+ y (raise 1)) (hash))
      (bind (Ok 1) (λ (v) (interp v (hash)))) (count-down 2))
