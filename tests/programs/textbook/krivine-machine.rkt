#lang racket
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer {Lam Term} {App Term Term})
(def-data Env {Nil} {Cons Any Env})

(def nth #:atomic (env n)
  (match env
    ({Nil} (error "unbound index"))
    ({Cons thunk rest} (if (eq? n 0) thunk (nth rest (- n 1))))))

(def-struct {Closure body env})
(def-struct {Thunk rand env})

(def-data Cont
  {Halt}
  {App1 rand env k})

;; Call by name, with de Bruijn indices.
(def eval (term env k)
  (match term
    ([Integer n]
     (let {Thunk rand env} (nth env n))
     (eval rand env k))
    ({Lam body}
     (match k
       ({Halt} {Closure body env})
       ({App1 rand env* k} (eval body {Cons {Thunk rand env*} env} k))))
    ({App rator rand} (eval rator env {App1 rand env k}))))

(def main ([Term term]) (eval term {Nil} {Halt}))
; end interpreter

(module+ test
  (require rackunit)
  (define omega {App {Lam {App 0 0}} {Lam {App 0 0}}})
  (check-not-exn (lambda () (main {App {Lam {Lam 0}} omega})))
  (check-exn #rx"unbound" (lambda () (main {App {Lam 0} 0})))
  (check-not-exn (lambda () (main {App {App {Lam {Lam 1}} {Lam 0}} 5}))))
