#lang racket
;; Coroutines by `call/cc`. In the machine a coroutine that waits is a stack in the queue, and to
;; yield is to swap stacks.

(provide run)

(define waiting '())

(define (enqueue! coroutine)
  (set! waiting (append waiting (list coroutine))))

(define (dequeue!)
  (begin0 (first waiting) (set! waiting (rest waiting))))

(define (interp e)
  (match e
    [(? number? n) n]
    [`(+ ,a ,b) (+ (interp a) (interp b))]
    [`(seq ,a ,b) (interp a) (interp b)]
    [`(say ,word) (printf "~a " word) 0]
    [`(spawn ,body)
     (enqueue! (λ (_) (interp body) ((dequeue!) 0)))
     0]
    [`(yield) (call/cc (λ (here) (enqueue! here) ((dequeue!) 0)))]))

;; The program ends with its first coroutine.
(define (run e)
  (set! waiting '())
  (interp e))

(module+ test
  (require rackunit)
  (define (said e) (with-output-to-string (λ () (run e))))
  (check-equal? (run '(+ 1 (seq (yield) 2))) 3)
  (check-equal? (said '(seq (spawn (seq (say b) (seq (yield) (say d))))
                            (seq (say a) (seq (yield) (seq (say c) (yield))))))
                "a b c d "))
