#lang racket
(require "../../../racket-lib/idl.rkt")
;; After each of four non-tail matches, trivial and serious branches alike go on with
;; the rest of the body and all earlier results. Finish is defined only once.
; begin interpreter
(def-data Term Integer {Neg Term})
(def-struct {Out a b c})

(def eval (t)
  (match t
    ([Integer n] n)
    ({Neg t} (- 0 (eval t)))))

(def run (p q r)
  (let a (match p ([Integer n] n) ({Neg t} (- 0 (eval t)))))
  (let b (match q (0 (eval p)) ([Integer n] (+ a n)) (_ (* a (eval q)))))
  (let c (match (< a b) (#t (eval r)) (#f b)))
  (let d (match r (0 (error "zero")) (_ (eval {Neg q}))))
  (fun #:name Finish (e) {Out a b (+ c (* d e))}))

(def main ([Term p] [Term q] [Term r]) ((run p q r) 10))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main 2 3 7) {Out 2 5 -23})
  (check-equal? (main 5 -3 7) {Out 5 2 32})
  (check-equal? (main {Neg 2} 0 7) {Out -2 -2 -2})
  (check-equal? (main {Neg 2} {Neg 4} {Neg 1}) {Out -2 8 39})
  (check-exn #rx"zero" (lambda () (main 1 1 0))))
