#lang racket
(require "../../../racket-lib/idl.rkt")
;; Lambdas of zero, one and two parameters pass through the variable f; each is called
;; at the site of its own arity. A thunk runs only when it is called.
; begin interpreter
(def make (count n)
  (match count
    (0 (fun () (* n n)))
    (1 (fun (a) (+ a n)))
    (2 (fun (a b) (- (* a n) b)))
    (_ (fun () (error "forced")))))

(def call (count f)
  (match count
    (0 (+ 1 (f)))
    (1 (f 100))
    (2 (+ 1 (f 100 7)))
    (3 "left alone")
    (_ (f))))

(def main ([Integer count] [Integer n]) (call count (make count n)))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main 0 5) 26)
  (check-equal? (main 1 5) 105)
  (check-equal? (main 2 5) 494)
  (check-equal? (main 3 5) "left alone")
  (check-exn #rx"forced" (lambda () (main 4 5))))
