#lang racket/base
;; Generated programs are long, and must not take quadratic time to expand.
(require rackunit racket/string "source.rkt")

(define (repeat count line) (string-join (build-list count line) "\n"))

(test-case "a block of 10,000 lets"
  (define lets (repeat 10000 (λ (_) "(let x (+ x 1))")))
  (check-equal? ((load-main (format "(def main (x) ~a x)" lets)) 5) 10005))

(test-case "a match of 5,000 branches"
  (define branches (repeat 5000 (λ (i) (format "(~a ~a)" i (- i)))))
  (define main (load-main (format "(def main (x) (match x ~a))" branches)))
  (check-equal? (main 4999) -4999))
