#lang racket
;; Sets of integers as their characteristic functions, infinite ones included.
;; Defunctionalization reveals a syntax of set expressions, and `member?`
;; becomes its interpreter.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def member? #:atomic (set n) (set n))

(def none #:atomic (n) #f)
(def evens #:atomic (n) (eq? (remainder n 2) 0))

(def insert #:atomic (m set)
  (fun #:atomic (n) (or (eq? n m) (member? set n))))

(def union #:atomic (left right)
  (fun #:atomic (n) (or (member? left n) (member? right n))))

(def complement #:atomic (set) (fun #:atomic (n) (not (member? set n))))

;; The odd numbers, and two more.
(def main ([Integer n] [Integer extra])
  (member? (union (complement evens) (insert 0 (insert extra none))) n))
; end interpreter

(module+ test
  (require rackunit)
  (check-true (main -7 4))
  (check-true (main 0 4))
  (check-true (main 4 4))
  (check-false (main 6 4)))
