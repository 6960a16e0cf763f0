#lang racket
;; The smallest derivation: the pending multiplications become a stack.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def factorial (n)
  (if (eq? n 0)
      1
      (* n (factorial (- n 1)))))

(def main ([Integer n])
  (if (< n 0)
      (error "negative argument" n)
      (factorial n)))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main 0) 1)
  (check-equal? (main 1) 1)
  (check-equal? (main 5) 120)
  ;; Past 64 bits.
  (check-equal? (main 25) 15511210043330985984000000)
  (check-exn #rx"negative argument -1" (lambda () (main -1))))
