#lang racket
;; Difference lists: a list is the function that puts it in front of another, so
;; appending is composition. Defunctionalization reveals a tree of pending
;; appends, which `prepend` flattens with an accumulator.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Tree {Leaf Integer} {Node Tree Tree} {Bare})
(def-data List {Nil} {Cons Integer List})

(def prepend #:atomic (builder rest) (builder rest))

(def empty #:atomic (rest) rest)
(def single #:atomic (n) (fun #:atomic (rest) {Cons n rest}))

(def join #:atomic (front back)
  (fun #:atomic (rest) (prepend front (prepend back rest))))

(def leaves #:atomic (tree)
  (match tree
    ({Bare} empty)
    ({Leaf n} (single n))
    ({Node left right} (join (leaves left) (leaves right)))))

(def main ([Tree tree]) (prepend (leaves tree) {Nil}))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {Bare}) {Nil})
  (check-equal? (main {Node {Node {Leaf 1} {Bare}} {Node {Leaf 2} {Leaf 3}}})
                {Cons 1 {Cons 2 {Cons 3 {Nil}}}}))
