#lang racket
(require "../../../racket-lib/idl.rkt")
;; Each use of x, y and old keeps the binding it has in the source, also when
;; a let is inlined or the rest of a body moves into a match branch.
; begin interpreter
(def-data Tree {Leaf Integer} {Node Tree Tree})
(def-struct {Out x y old r})

(def sum (t)
  (match t
    ({Leaf t} t)
    ({Node t u} (+ (sum t) (sum u)))))

(def walk (x t)
  (let y x)
  (let old (* x 2))
  (let x (sum t))
  (let r (+ (* x 100)
            (match t
              ({Leaf x} (let y (+ x 1)) y)
              ({Node x y} (let old (sum y)) (- (sum x) old)))))
  {Out x y old r})

(def main ([Integer x] [Tree t]) (walk x t))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main 3 {Leaf 5}) {Out 5 3 6 506})
  (check-equal? (main 3 {Node {Leaf 9} {Leaf 2}}) {Out 11 3 6 1107})
  (check-equal? (main -1 {Node {Node {Leaf 1} {Leaf 2}} {Leaf 10}}) {Out 13 -1 -2 1293}))
