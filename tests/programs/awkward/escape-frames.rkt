#lang racket
;; These continuations stay in their run, and become frames.
(require "lib/probe.rkt")

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    [`(letcc ,x ,b) (let/cc k (interp b (hash-set r x k)))]
    [`(throw ,x ,a) ((hash-ref r x) (interp a r))]
    [`(call/cc ,a) (call/cc (λ (k) (list (k (interp a r)))))]
    [`(call/ec ,a) (call/ec (λ (k) (+ 1 (k (interp a r)))))]
    ['(again)
     (let ([saved (box #f)] [n (box 0)])
       (let ([x (interp 1 r)] [y (let/cc k (set-box! saved k) 0)])
         (set! x (+ x 1))
         (set-box! n (+ (unbox n) 1))
         (if (< (unbox n) 3) ((unbox saved) 0) x)))]
    ['(two) (call/cc (λ (k) (interp 1 r) (k 1 2)))]))

(define (run e) (interp e (hash)))

(probe (run '(+ 1 (letcc k (+ 10 (throw k 2)))))
       (run '(+ 1 (call/cc 2)))
       (run '(+ 1 (call/ec 2)))
       (run '(again))
       (run '(two))
       (run '(+ 1 (two))))
