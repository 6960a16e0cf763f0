#lang racket
;; Delimited control in continuation semantics. The evaluator passes the context
;; up to the nearest reset, and leaves what lies beyond it on the call stack.
;; The transformation makes that explicit too, as a second layer.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term
  Integer
  String
  {Lam String Term}
  {App Term Term}
  {Add Term Term}
  {Shift String Term}
  {Reset Term})

(def empty-env #:atomic #:no-defun (x) (error "unbound variable" x))
(def extend #:atomic (env name value)
  (fun #:atomic #:no-defun (x) (if (eq? x name) value (env x))))

(def hole #:name Hole #:apply plug (value) value)

(def eval (term env context)
  (match term
    ([Integer n] (context n))
    ([String x] (context (env x)))
    ({Lam x body}
     (context (fun #:name Closure (arg caller)
                (eval body (extend env x arg) caller))))
    ({App rator rand}
     (eval rator env
           (fun (f) (eval rand env (fun (arg) (f arg context))))))
    ({Add left right}
     (eval left env
           (fun (m) (eval right env (fun (n) (context (+ m n)))))))
    ;; Only these two branches leave control pending on the call stack.
    ({Shift x body}
     (let captured (fun #:name Captured (arg caller) (caller (context arg))))
     (eval body (extend env x captured) hole))
    ({Reset body} (context (eval body env hole)))))

(def main ([Term term]) (eval term empty-env hole))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {App {Lam "x" {Add "x" 1}} {Reset 2}}) 3)

  (test-case "a context may be dropped, resumed, or resumed twice"
    (define (under-reset body) {Add 100 {Reset {Add 10 {Shift "c" body}}}})
    (check-equal? (main (under-reset 1)) 101)
    (check-equal? (main (under-reset {App "c" 1})) 111)
    (check-equal? (main (under-reset {App "c" {App "c" 1}})) 121))

  (test-case "the whole program is delimited"
    (check-equal? (main {Add 1 {Shift "c" 5}}) 5))

  (test-case "a context outlives its reset"
    (check-equal? (main {App {Reset {Add 10 {Shift "c" "c"}}} 5}) 15))

  (test-case "a function captures the context of its call"
    (define escape {Reset {Lam "x" {Shift "c" "x"}}})
    (check-equal? (main {Add 100 {Reset {Add 10 {App escape 1}}}}) 101))

  ;; With control in place of shift, the answer would be 1.
  (test-case "a resumed context is delimited"
    (check-equal?
     (main {Reset {Add {Shift "c" {Add 100 {App "c" 10}}} {Shift "d" 1}}})
     101))

  ;; With shift0 in place of shift, the answer would be 1.
  (test-case "the body of a shift is delimited"
    (check-equal? (main {Reset {Add 10 {Reset {Shift "c" {Shift "d" 1}}}}}) 11))

  (test-case "operands go left to right"
    (check-equal? (main {Add {Shift "c" 1} {Shift "c" 2}}) 1)
    (check-equal? (main {App {Shift "c" 1} {Shift "c" 2}}) 1))

  (test-case "a shift binds its name in its body only"
    (check-exn #rx"unbound variable \"c\""
               (lambda () (main {Add {Shift "c" {App "c" 1}} "c"})))))
