#lang racket
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer String {Lam String Term} {App Term Term})

;; Environments are functions from names to values.
(def empty-env #:atomic #:no-defun (x) (error "unbound variable"))
(def extend #:atomic (env name value)
  (fun #:atomic #:no-defun (x) (if (eq? x name) value (env x))))

;; Call by value, left to right.
(def eval (term env)
  (match term
    ([Integer n] n)
    ([String x] (env x))
    ({Lam x body} (fun (arg) (eval body (extend env x arg))))
    ;; The operator is evaluated first.
    ({App rator rand} ((eval rator env) (eval rand env)))))

(def main ([Term term]) (eval term empty-env))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {App {Lam "x" "x"} 7}) 7)
  (check-equal? (main {App {App {Lam "x" {Lam "y" "x"}} 1} 2}) 1)
  (check-exn #rx"unbound" (lambda () (main {App {Lam "x" 1} "y"}))))
