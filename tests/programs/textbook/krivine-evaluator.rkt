#lang racket
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer {Lam Term} {App Term Term})
(def-data Env {Nil} {Cons Any Env})

(def nth #:atomic (env n)
  (match env
    ({Nil} (error "unbound index"))
    ({Cons thunk rest} (if (eq? n 0) thunk (nth rest (- n 1))))))

;; Call by name, with de Bruijn indices.
(def eval (term env)
  (match term
    ([Integer n] ((nth env n)))
    ({Lam body} (fun (thunk) (eval body {Cons thunk env})))
    ({App rator rand} ((eval rator env) (fun () (eval rand env))))))

(def main ([Term term]) (eval term {Nil}))
; end interpreter

(module+ test
  (require rackunit)
  (define omega {App {Lam {App 0 0}} {Lam {App 0 0}}})
  (check-not-exn (lambda () (main {App {Lam {Lam 0}} omega})))
  (check-exn #rx"unbound" (lambda () (main {App {Lam 0} 0})))
  (check-not-exn (lambda () (main {App {App {Lam {Lam 1}} {Lam 0}} 5}))))
