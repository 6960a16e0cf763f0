#lang racket
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer String {Lam String Term} {App Term Term})

;; Environments are functions from names to values.
(def empty-env #:atomic #:no-defun (x) (error "unbound variable"))
(def extend #:atomic (env name value)
  (fun #:atomic #:no-defun (x) (if (eq? x name) value (env x))))

(def-struct {Closure x body env})

(def-data Cont
  {Halt}
  {App1 rand env k}
  {App2 v k})

;; Call by value, left to right.
(def eval (term env k)
  (match term
    ([Integer n] (continue k n))
    ([String x] (continue k (env x)))
    ({Lam x body} (continue k {Closure x body env}))
    ;; The operator is evaluated first.
    ({App rator rand} (eval rator env {App1 rand env k}))))

(def continue (k v)
  (match k
    ({Halt} v)
    ({App1 rand env k} (eval rand env {App2 v k}))
    ({App2 {Closure x body env} k} (eval body (extend env x v) k))))

(def main ([Term term]) (eval term empty-env {Halt}))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {App {Lam "x" "x"} 7}) 7)
  (check-equal? (main {App {App {Lam "x" {Lam "y" "x"}} 1} 2}) 1)
  (check-exn #rx"unbound" (lambda () (main {App {Lam "x" 1} "y"}))))
