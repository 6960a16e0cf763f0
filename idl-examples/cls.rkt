#lang racket
;; An evaluator that threads a list of environments and a stack of values, after
;; Ager, Biernacki, Danvy and Midtgaard. Its machine is Hannan and Miller's CLS.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term {Ind Integer} {Abs Term} {App Term Term})
(def-data List {Nil} {Cons Any List})
(def-struct {Pair l s})

;; Pushes the value of t in e onto s. An application saves e on l.
(def run-t (t e l s)
  (match t
    ({Ind 0}
     (let {Cons v _} e)
     {Pair l {Cons v s}})
    ({Ind n}
     (let {Cons _ e} e)
     (run-t {Ind (- n 1)} e l s))
    ({Abs t} {Pair l {Cons (fun (v l s) (run-t t {Cons v e} l s)) s}})
    ({App t0 t1}
     (let {Pair {Cons e l} s} (run-t t0 e {Cons e l} s))
     (let {Pair l {Cons v {Cons f s}}} (run-t t1 e l s))
     (f v l s))))

;; The two free indices stand for themselves, so that a result can be seen.
(def main ([Term t])
  (let {Pair {Nil} {Cons v _}} (run-t t {Cons 0 {Cons 1 {Nil}}} {Nil} {Nil}))
  v)
; end interpreter

(module+ test
  (require rackunit)
  (define first {Abs {Abs {Ind 1}}})
  (define second {Abs {Abs {Ind 0}}})
  (check-equal? (main {App {Abs {Ind 0}} {Ind 1}}) 1)
  (check-equal? (main {App {App first {Ind 0}} {Ind 1}}) 0)
  (check-equal? (main {App {App second {Ind 0}} {Ind 1}}) 1)
  (check-exn exn:fail? (lambda () (main {Ind 2}))))

;; notation: {Ind n} = n
;; notation: {Abs t} = λt
;; notation: {App t0 t1} = t0 t1
;; notation: {Closure t e} = [t, e]
;; notation: {App1 t} = t
;; notation: {App2} = ap
;; notation: run-t = eval
;; notation: k = c
