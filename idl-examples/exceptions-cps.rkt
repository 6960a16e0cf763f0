#lang racket
;; Exceptions with two continuations, one for results and one for raises. In the
;; machine the second is a register, so a raise reaches its handler in one step.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term
  Integer
  String
  {Lam String Term}
  {App Term Term}
  {Add Term Term}
  {Raise Term}
  {Try [Term body] [String x] [Term handler]})

(def-data Outcome {Returned Any} {Raised Any})

(def empty-env #:atomic #:no-defun (x) (error "unbound variable" x))
(def extend #:atomic (env name value)
  (fun #:atomic #:no-defun (x) (if (eq? x name) value (env x))))

(def eval (term env return throw)
  (match term
    ([Integer n] (return n))
    ([String x] (return (env x)))
    ;; A function takes both continuations from its caller.
    ({Lam x body}
     (return (fun #:name Closure (arg return throw)
               (eval body (extend env x arg) return throw))))
    ({App rator rand}
     (eval rator env
           (fun (f) (eval rand env (fun (arg) (f arg return throw)) throw))
           throw))
    ({Add left right}
     (eval left env
           (fun (m) (eval right env (fun (n) (return (+ m n))) throw))
           throw))
    ;; Passing throw itself for return would merge the two kinds of stack.
    ({Raise payload} (eval payload env (fun (value) (throw value)) throw))
    ({Try body x handler}
     (eval body env
           return
           (fun #:name Handler #:apply handle (value)
             (eval handler (extend env x value) return throw))))))

(def main ([Term term])
  (eval term empty-env
        (fun #:name Finish #:apply resume (value) {Returned value})
        (fun #:name Uncaught (value) {Raised value})))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {Add 1 {Try 2 "e" "missing"}}) {Returned 3})
  (check-equal? (main {Add 1 {Raise 2}}) {Raised 2})

  (test-case "a raise drops the work inside its try and keeps the rest"
    (check-equal? (main {Add 100 {Try {Add 10 {Raise 1}} "e" "e"}})
                  {Returned 101}))

  (test-case "a function raises to the handler of its call"
    (define raiser {Try {Lam "x" {Raise "x"}} "e" 0})
    (check-equal? (main {App raiser 5}) {Raised 5})
    (check-equal? (main {Try {App raiser 5} "e" {Add "e" 1}}) {Returned 6}))

  (test-case "a handler guards neither itself nor what follows its try"
    (check-equal? (main {Try {Raise 1} "e" {Raise {Add "e" 1}}}) {Raised 2})
    (check-equal? (main {Add {Try 1 "e" 0} {Raise 2}}) {Raised 2}))

  (test-case "a raised function keeps its variables"
    (define raised {App {Lam "x" {Raise {Lam "y" "x"}}} 4})
    (check-equal? (main {App {Lam "x" {Try raised "f" {App "f" "x"}}} 9})
                  {Returned 4}))

  (test-case "the first raise wins"
    (check-equal? (main {App {Raise 1} {Raise 2}}) {Raised 1})
    (check-equal? (main {Add {Raise 1} {Raise 2}}) {Raised 1})
    (check-equal? (main {Raise {Add 1 {Raise 2}}}) {Raised 2}))

  (test-case "no handler catches an unbound variable"
    (check-exn #rx"unbound variable \"y\"" (lambda () (main {Try "y" "e" 0})))))
