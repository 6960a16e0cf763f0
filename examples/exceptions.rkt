#lang racket
;; Exceptions by `let/ec`. In the machine a handler is a saved stack, and to raise is to drop the
;; current stack for that one.

(provide run)

(define (interp e env handler)
  (match e
    [(? number? n) n]
    [(? symbol? x) (hash-ref env x)]
    [`(+ ,a ,b) (+ (interp a env handler) (interp b env handler))]
    [`(raise ,a) (handler (interp a env handler))]
    [`(try ,body catch ,x ,recovery)
     (let/ec done
       (define raised (let/ec throw (done (interp body env throw))))
       (interp recovery (hash-set env x raised) handler))]))

(define (run e)
  (interp e (hash) (λ (v) (error 'run "uncaught exception: ~a" v))))

(module+ test
  (require rackunit)
  (check-equal? (run '(+ 1 (try (+ 10 (raise 2)) catch x (+ x x)))) 5)
  (check-equal? (run '(try (try 1 catch x 2) catch y 3)) 1)
  (check-equal? (run '(try (try (raise 1) catch x (raise (+ x 1))) catch y y)) 2)
  (check-exn #rx"uncaught exception: 7" (λ () (run '(raise 7)))))

;; notation: `(+ ,a ,b) = a + b
;; notation: `(raise ,a) = raise a
;; notation: `(try ,a catch ,x ,b) = try a catch x. b
;; notation: (Add1 e r h) = [] + (e, r, h)
;; notation: (Add2 v) = v + []
;; notation: (Raise1 h) = raise(h)
;; notation: (Continuation k) = ⌈k⌉
