#lang racket
(require "../../../racket-lib/idl.rkt")
;; Primitives, a top-level function and a lambda meet at one non-atomic call site;
;; the primitives take no continuation, and larger is also called directly.
; begin interpreter
(def-data List {Nil} {Cons Integer List})

(def larger (a b) (if (< a b) b a))

(def fold (f acc xs)
  (match xs
    ({Nil} acc)
    ({Cons x more} (fold f (f acc x) more))))

(def choose (name base)
  (match name
    ("sum" +)
    ("difference" -)
    ("largest" larger)
    ("digits" (fun (acc x) (+ (* acc base) (larger x 0))))))

(def main ([String name] [List xs]) (fold (choose name 10) 1 xs))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main "sum" {Cons 2 {Cons 7 {Nil}}}) 10)
  (check-equal? (main "difference" {Cons 2 {Cons 7 {Nil}}}) -8)
  (check-equal? (main "largest" {Cons 7 {Cons 2 {Nil}}}) 7)
  (check-equal? (main "digits" {Cons -2 {Cons 7 {Nil}}}) 107))
