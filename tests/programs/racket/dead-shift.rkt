#lang racket
;; The first `shift` never runs, and its initial continuation is also that of the whole run.

(require racket/control)

(define (interp n)
  (define (unused) (+ 1 (inner)))
  (define (inner) (+ (shift k (k 1)) (interp 0)))
  (if (< n 1) 0 (+ 1 (interp (- n 1)))))

(reset (+ 1000 (interp 2)))
