#lang racket
;; `shift` and `reset` in the evaluator, in a helper, around a run, and beside `call/cc`.

(require racket/control)

(define (emit v) (shift k (cons v (k (void)))))

(define (interp e env)
  (match e
    [(? number? n) n]
    [(? symbol? x) (hash-ref env x)]
    [`(+ ,a ,b) (+ (interp a env) (interp b env))]
    [`(emit ,a) (let ([v (interp a env)]) (emit v) v)]
    [`(collect ,a) (reset (interp a env) '())]
    [`(reset ,a) (reset (interp a env))]
    [`(shift ,k ,body) (shift c (interp body (hash-set env k c)))]
    [`(let/cc ,k ,body) (let/cc c (interp body (hash-set env k c)))]
    [`(,f ,a) ((interp f env) (interp a env))]))

(define (run e) (reset (list 'answer (interp e (hash)))))

(run '(+ 1 (reset (+ 10 (shift k (k (k 100)))))))
(run '(+ 1 (shift k 5)))
(run '(collect (+ (emit 1) (emit (+ (emit 2) 3)))))
(run '(+ 1 (reset (+ 10 (let/cc k (+ 100 (reset (+ 1000 (k 2)))))))))
(reset (vector (interp '(+ (shift k (k 1)) 2) (hash))))

(module+ test
  (require rackunit)
  (check-equal? (reset (interp '(+ 1 (shift k (+ (k 1) (k 2)))) (hash))) 5))
