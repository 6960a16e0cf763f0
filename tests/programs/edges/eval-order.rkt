#lang racket
(require "../../../racket-lib/idl.rkt")
;; Operator, operands and fields run left to right: the leftmost error wins,
;; whether it comes from an atomic or a non-atomic call.
; begin interpreter
(def-struct {Triple a b c})

(def red #:atomic (n) (if (< n 0) (error "red failed") n))
(def blue #:atomic (n) (if (< n 0) (error "blue failed") n))
(def slow (n) (if (< n 0) (error "slow failed") (* n 2)))
(def choose #:atomic (n) (if (< n 0) (error "choose failed") slow))

(def run (mode a b c)
  (match mode
    ("middle" {Triple (red a) (slow b) (blue c)})
    ("last" {Triple (red a) (blue b) (slow c)})
    ("nested" (+ (red a) (slow (blue b))))
    ("operator" ((choose a) (slow (red b))))))

(def main ([String mode] [Integer a] [Integer b] [Integer c]) (run mode a b c))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main "middle" 1 2 3) {Triple 1 4 3})
  (check-equal? (main "operator" 1 2 3) 8)
  (check-exn #rx"red failed" (lambda () (main "middle" -1 -1 -1)))
  (check-exn #rx"slow failed" (lambda () (main "middle" 1 -1 -1)))
  (check-exn #rx"red failed" (lambda () (main "last" -1 -1 -1)))
  (check-exn #rx"red failed" (lambda () (main "nested" -1 -1 0)))
  (check-exn #rx"choose failed" (lambda () (main "operator" -1 -1 0))))
