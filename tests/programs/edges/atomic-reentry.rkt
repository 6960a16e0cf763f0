#lang racket
(require "../../../racket-lib/idl.rkt")
;; Atomic and non-atomic functions call each other with work pending on both sides:
;; a nested run returns to its atomic caller, and an error passes through all of them.
; begin interpreter
(def down (n)
  (if (< n 1) 0 (+ 1 (* 2 (bounce (- n 1))))))

(def bounce #:atomic (n)
  (match n
    (0 (down 0))
    (13 (error "unlucky"))
    (_ (let a (down (- n 1)))
       (- (* 3 a) (relay n)))))

(def relay #:atomic (n)
  (match (half n)
    (0 (half 10))
    (m m)))

(def half (n) (if (< n 2) 0 (+ 1 (half (- n 2)))))

(def main ([Integer n]) (down n))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main 1) 1)
  (check-equal? (main 4) -55)
  (check-equal? (main 5) 27)
  (check-exn #rx"unlucky" (lambda () (main 16))))
