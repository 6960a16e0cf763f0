#lang racket
(require "../../../racket-lib/idl.rkt")
;; A local named like a primitive or a top-level function means the local,
;; with the local's own atomicity, and only within its scope.
; begin interpreter
(def-struct {Out a b c d})

(def double (n) (* n 2))
(def square #:atomic (n) (* n n))

(def combine (+ eq? a b)
  (if (eq? a b) (+ a b) (+ b a)))

(def pick (tag)
  (match tag
    (0 (fun (double) (- double 1)))
    (_ (fun (n) (double n)))))

(def run (tag n)
  (let a (double n))
  (let double (fun #:atomic (m) (+ m 100)))
  (let square (fun (m) (double (square m))))
  (let c (combine (fun (x y) (- x y)) (fun (x y) (< x y)) n 5))
  {Out a (square n) c ((pick tag) n)})

(def main ([Integer tag] [Integer n]) (run tag n))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main 0 3) {Out 6 109 -2 2})
  (check-equal? (main 1 8) {Out 16 164 -3 16})
  (check-equal? (main 1 -2) {Out -4 104 -7 -4}))
