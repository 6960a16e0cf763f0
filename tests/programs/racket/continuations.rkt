#lang racket
(require "lib/show.rkt")

(define (interp e env)
  (match e
    [(? number?) e]
    [(? symbol?) (hash-ref env e)]
    [`(+ ,a ,b) (+ (interp a env) (interp b env))]
    [`(let/cc ,c ,body) (let/cc k (interp body (hash-set env c k)))]
    [`(call/cc ,c ,body) (call-with-current-continuation (λ (k) (interp body (hash-set env c k))))]
    [`(product ,es ...)
     (let/ec return
       (for/product ([e es]) (let ([v (interp e env)]) (display v) (if (zero? v) (return 'zero) v))))]
    ;; The continuation is entered again, and sees what has been assigned since.
    [`(again ,a)
     (let* ([n 0] [saved #f] [v (+ (interp a env) (let/cc k (set! saved k) 0))])
       (set! n (add1 n))
       (display v)
       (if (< n 3) (saved n) (list n v)))]
    [`(in-map ,es ...)
     (let* ([saved '()]
            [vs (map (λ (e) (let/cc k (set! saved (cons k saved)) (interp e env))) es)])
       (display vs)
       (if (memv 0 vs) vs ((last saved) 0)))]
    [`(,f ,a) ((interp f env) (interp a env))]))

(show (interp '(+ 1 (let/cc c (+ 10 (c 2)))) (hash)) (interp '(+ 1 (call/cc c 5)) (hash))
      (interp '(product 2 0 3) (hash)) (interp '(product 2 3) (hash)) (interp '(again 10) (hash))
      (interp '(in-map 1 2) (hash)) (procedure? (interp '(let/cc c c) (hash))))
