#lang racket
(require "../../../racket-lib/idl.rkt")
;; One call site sees {f, g}, two others {g, h}, and g names the apply function:
;; that name is defined once and every site handles all of its functions.
; begin interpreter
(def-struct {Out left right})

(def use-left (p x) (+ 1 (p x)))
(def use-right (q x) (q (q x)))

(def main ([Boolean a] [Boolean b] [Integer n])
  (let f (fun (x) (+ x n)))
  (let g (fun #:apply call (x) (* x n)))
  (let h (fun (x) (- x n)))
  {Out (use-left (if a f g) 10) (use-right (if b g h) 10)})
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main #t #t 3) {Out 14 90})
  (check-equal? (main #f #f 3) {Out 31 4})
  (check-equal? (main #t #f 2) {Out 13 6})
  (check-equal? (main #f #t 2) {Out 21 40}))
