#lang racket
(require "../../../racket-lib/idl.rkt")
;; Generated names must avoid the program's own continue, apply, Halt, App1 and
;; Closure, its variables k, cont, v, v1 and fn, and the prologue's Fun.
(define (Fun . parts) parts)
; begin interpreter
(def-data Term Integer {Halt} {App Term Term} {App1 Term})
(def-struct {Closure fn})

(def continue (v) (+ v 1))
(def apply (fn v) (match fn ({Closure k} (k v))))

(def eval (cont k)
  (match cont
    ([Integer v] (* v k))
    ({Halt} k)
    ({App1 fn} (continue (eval fn k)))
    ({App fn v}
     (let v1 (eval fn k))
     (let cont (if (< v1 0) (fun (fn) fn) (fun (v) (- (* v1 10) (+ v k)))))
     (+ (apply {Closure cont} (eval v k)) (+ v1 k)))))

(def main ([Term v] [Integer k]) (eval v k))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {App1 3} 2) 7)
  (check-equal? (main {App 3 {Halt}} 2) 64)
  (check-equal? (main {App -3 5} 2) 6)
  (check-equal? (main {App {App1 {Halt}} {App 1 2}} 3) 17))
