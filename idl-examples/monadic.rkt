#lang racket
;; An evaluator in a monad of state and exceptions, after Ager, Danvy and
;; Midtgaard. Its machine is a CEK machine with the state in a register.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term
  {Lit Integer}
  {Var String}
  {Lam String Term}
  {App Term Term}
  {Get}
  {Set Term}
  {Raise}
  {Handle Term Term})

;; The state survives an exception.
(def-data Result {Res Any} {Exc})
(def-struct {Pair a s})

(def unit (a) (fun (s) {Pair {Res a} s}))
(def bind (m f)
  (fun (s)
    (match (m s)
      ({Pair {Res a} s} ((f a) s))
      ({Pair {Exc} s} {Pair {Exc} s}))))
(def get () (fun (s) {Pair {Res s} s}))
(def set (i) (fun (s) {Pair {Res s} i}))
(def raise-exception () (fun (s) {Pair {Exc} s}))
(def handle-exception (t0 t1)
  (fun (s)
    (match ((t0) s)
      ({Pair {Res a} s} {Pair {Res a} s})
      ({Pair {Exc} s} ((t1) s)))))

(def empty (x) (error "unbound variable" x))
(def extend (x v e) (fun (y) (if (eq? x y) v (e y))))

(def eval (t e)
  (match t
    ({Lit i} (unit i))
    ({Var x} (unit (e x)))
    ({Lam x t} (unit (fun (v) (eval t (extend x v e)))))
    ({App t0 t1}
     (bind (eval t0 e) (fun (v0) (bind (eval t1 e) (fun (v1) (v0 v1))))))
    ({Get} (get))
    ({Set t} (bind (eval t e) (fun (v) (set v))))
    ({Raise} (raise-exception))
    ({Handle t0 t1}
     (handle-exception (fun () (eval t0 e)) (fun () (eval t1 e))))))

(def main ([Term t]) ((eval t empty) -1))
; end interpreter

(module+ test
  (require rackunit)
  (define (after first second) {App {Lam "_" second} first})
  (check-equal? (main (after {Set {Lit 3}} {Get})) {Pair {Res 3} 3})
  (check-equal? (main {Handle (after {Set {Lit 3}} {Raise}) {Get}})
                {Pair {Res 3} 3})
  (check-equal? (main (after {Raise} {Var "y"})) {Pair {Exc} -1})
  (check-exn #rx"unbound" (lambda () (main (after {Var "y"} {Raise})))))

;; notation: {Lit i} = i
;; notation: {Var x} = x
;; notation: {Lam x t} = λx. t
;; notation: {App t0 t1} = t0 t1
;; notation: {Get} = get
;; notation: {Set t} = set t
;; notation: {Raise} = raise
;; notation: {Handle t0 t1} = t0 handle t1
;; notation: {Closure x t e} = [x, t, e]
;; notation: {Pair r s} = (r, s)
;; notation: {App1 t e} = [] (t, e)
;; notation: {App2 v} = v []
;; notation: {Set1} = set []
;; notation: {Handle1 t e} = [] handle (t, e)
;; notation: e = ρ
;; notation: s = σ
