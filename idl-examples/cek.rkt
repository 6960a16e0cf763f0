#lang racket
;; The call-by-value lambda calculus, with functions interpreted by functions.
;; Its machine is the CEK machine.
(require "../racket-lib/idl.rkt")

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
  (define (let-in name bound body) {App {Lam name body} bound})
  (define (unbound? program)
    (with-handlers ([exn:fail? (lambda (e)
                                 (regexp-match? #rx"unbound" (exn-message e)))])
      (main program)
      'no-error))
  (define twice {Lam "f" {Lam "x" {App "f" {App "f" "x"}}}})

  (check-equal? (main 7) 7)
  (check-equal? (main {App {Lam "x" "x"} 7}) 7)
  (check-equal? (main {App {App {Lam "x" {Lam "y" "x"}} 1} 2}) 1)
  (check-equal? (main {App {App {App twice twice} {Lam "x" "x"}} 3}) 3)

  (test-case "scope is lexical"
    (check-equal? (main (let-in "x" 1 (let-in "x" 2 "x"))) 2)
    (check-equal?
     (main (let-in "x" 1 (let-in "f" {Lam "y" "x"} (let-in "x" 2 {App "f" 0}))))
     1)
    (check-true (unbound? {App (let-in "x" 1 {Lam "y" "y"}) "x"})))

  (test-case "an unused operand is evaluated, an uncalled body is not"
    (check-true (unbound? {App {Lam "x" 1} "y"}))
    (check-equal? (main {App {Lam "x" 1} {Lam "y" "z"}}) 1))

  ;; Calling a number is the other way to fail.
  (test-case "the operator goes first, then the operand, then the call"
    (check-true (unbound? {App "f" {App 1 2}}))
    (check-false (unbound? {App {App 1 2} "x"}))
    (check-true (unbound? {App 1 "x"}))))

;; notation: {Lam x t} = λx. t
;; notation: {App t0 t1} = t0 t1
;; notation: {Closure x t r} = (λx. t, r)
;; notation: empty-env = ∅
;; notation: (extend r x v) = r[x ↦ v]
;; notation: {App1 t r} = [] (t, r)
;; notation: {App2 v} = v []
;; notation: k = κ
