#lang racket
(require "../../../racket-lib/idl.rkt")
;; In tail position, and, or and if skip a non-atomic operand they do not need;
;; and and or return the deciding operand itself.
; begin interpreter
(def-data List {Nil} {Cons Integer List})

(def small? (n) (if (< n 0) (error "negative item") (< n 10)))

(def all-small? (xs)
  (match xs
    ({Nil} #t)
    ({Cons n more} (and (small? n) (all-small? more)))))

(def first-small (xs)
  (match xs
    ({Nil} (error "none found"))
    ({Cons n more} (or (and (small? n) n) (first-small more)))))

(def run (all xs) (if all (all-small? xs) (first-small xs)))

(def main ([Boolean all] [List xs]) (run all xs))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main #t {Nil}) #t)
  (check-equal? (main #t {Cons 1 {Cons 20 {Cons -1 {Nil}}}}) #f)
  (check-equal? (main #f {Cons 20 {Cons 0 {Cons -1 {Nil}}}}) 0)
  (check-exn #rx"negative item" (lambda () (main #t {Cons 1 {Cons -1 {Nil}}})))
  (check-exn #rx"none found" (lambda () (main #f {Cons 20 {Nil}}))))
