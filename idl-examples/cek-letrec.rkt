#lang racket
;; Call by value with recursive functions. Nothing is mutated to tie the knot:
;; a recursive binding builds its function anew each time it is looked up.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term
  Integer
  String
  {Lam String Term}
  {App Term Term}
  {Add Term Term}
  {IfZero Term Term Term}
  {Letrec [String name] [String param] [Term body] [Term scope]})

(def-data Env
  {Empty}
  {Bind String Any Env}
  {BindRec String String Term Env})

(def close #:atomic (x body env)
  (fun #:name Closure (arg) (eval body {Bind x arg env})))

(def lookup #:atomic (env x)
  (match env
    ({Empty} (error "unbound variable" x))
    ({Bind name value rest} (if (eq? x name) value (lookup rest x)))
    ;; Closing over env, not rest, lets the function see itself.
    ({BindRec name param body rest}
     (if (eq? x name) (close param body env) (lookup rest x)))))

(def eval (term env)
  (match term
    ([Integer n] n)
    ([String x] (lookup env x))
    ({Lam x body} (close x body env))
    ({App rator rand} ((eval rator env) (eval rand env)))
    ({Add left right} (+ (eval left env) (eval right env)))
    ({IfZero test yes no}
     (if (= (eval test env) 0) (eval yes env) (eval no env)))
    ({Letrec name param body scope}
     (eval scope {BindRec name param body env}))))

(def main ([Term term]) (eval term {Empty}))
; end interpreter

(module+ test
  (require rackunit)
  (define (recur step) {App "f" {Add "n" (- step)}})
  (define (sum-to n)
    {Letrec "f" "n" {IfZero "n" 0 {Add "n" (recur 1)}} {App "f" n}})
  (define (fibonacci n)
    {Letrec "f" "n"
            {IfZero "n" 0 {IfZero {Add "n" -1} 1 {Add (recur 1) (recur 2)}}}
            {App "f" n}})

  (check-equal? (main (sum-to 0)) 0)
  (check-equal? (main (sum-to 10000)) 50005000)
  (check-equal? (main (fibonacci 15)) 610)

  (test-case "a function still recurs after it leaves its scope"
    (define escaped {Letrec "f" "n" {IfZero "n" 7 (recur 1)} "f"})
    (check-equal? (main {App escaped 3}) 7)
    (check-exn #rx"unbound variable \"f\""
               (lambda () (main {App escaped "f"}))))

  (test-case "scope is lexical"
    (define inner {Letrec "f" "n" "x" {App {Lam "x" {App "f" 0}} 2}})
    (check-equal? (main {App {Lam "x" inner} 1}) 1)
    (check-equal? (main {Letrec "f" "f" {Add "f" 1} {App "f" 1}}) 2))

  (test-case "a body waits for its call, and operands go left to right"
    (check-equal? (main {Letrec "f" "n" "missing" 1}) 1)
    (check-exn #rx"unbound variable \"a\"" (lambda () (main {App "a" "b"})))))
