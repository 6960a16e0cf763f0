#lang racket/base
;; Records and patterns, from IDL and from the Racket around it.
(require rackunit racket/match "../idl.rkt")

(def swap (pair)
  (let {Pair a b} pair)
  {Pair b a})

(def-struct {Pair left right})
(def-data Term Integer String Pair {App Term Term} {Lam [String x] body})
(def-data Env {Env [Any If] [Any match] ...} {Nil})
(def-data Atom Integer Boolean)
(def-data Void)

(test-case "a function may come before its records"
  (check-equal? (swap {Pair 1 2}) {Pair 2 1}))

(test-case "records are prefab structs"
  (check-equal? {App 1 2} #s(App 1 2))
  (check-true (Nil? #s(Nil)))
  (check-true (struct-type? struct:Lam))
  (check-equal? (Lam-x {Lam "x" 1}) "x")
  (check-equal? (Lam-body {Lam "x" 1}) 1)
  (check-equal? (Env-If {Env 1 2 3}) 1))

(test-case "a bare tag is its constructor, and brackets are all alike"
  (def build (make) [make (Nil) [App 1 {+ 1 1}]])
  (def run () (build Pair))
  (check-equal? (run) {Pair {Nil} {App 1 2}}))

(test-case "the first matching branch is taken"
  (def classify (v)
    (match v
      (0 "zero")
      (18446744073709551616 "big")
      ("ab" "text")
      (#f "false")
      ([Integer 1] "one")
      ([Integer n] n)
      ([String s] (string-append s "!"))
      ([Boolean _] "true")
      ({App {Lam _ body} [Integer _]} body)
      ({Nil} "nil")
      (_ "other")
      (2 "unreachable")))
  (check-equal? (map classify (list 0 (expt 2 64) (string #\a #\b) #f 1 2))
                '("zero" "big" "text" "false" "one" 2))
  (check-equal? (map classify (list "s" #t {App {Lam "x" 7} 1} {Nil}))
                '("s!" "true" 7 "nil"))
  (check-equal? (map classify (list {App 1 1} {App {Lam "x" 7} "y"} #s(Nil 1)))
                '("other" "other" "other")))

(test-case "the subject is evaluated once"
  (define calls 0)
  (define (next!) (set! calls (add1 calls)) calls)
  (def run () (match (next!) (0 0) ("s" 0) (n (+ n n))))
  (check-equal? (run) 2))

(test-case "a failed match or let says so"
  (def only-zero (v) (match v (0 0)))
  (def nothing (v) (match v))
  (def literal (v) (let 0 v) (error "too late"))
  (for ([function (list only-zero nothing literal swap)])
    (check-exn #rx"no matching clause for 5" (λ () (function 5)))))

(test-case "a repeated name demands equal parts"
  (def twins? (v)
    (match v
      ({Pair x x} "flat")
      ({Pair {App x _} {App _ {Pair x [Integer x]}}} "deep")
      (_ #f)))
  (def twin (v) (let {Pair x x} v) x)
  (check-equal? (twins? {Pair {App 1 "s"} {App 1 (string #\s)}}) "flat")
  (check-equal? (twins? {Pair {App 1 2} {App 3 {Pair 1 1}}}) "deep")
  (check-false (twins? {Pair {App 1 2} {App 3 {Pair 1 2}}}))
  (check-false (twins? {Pair {App 1 2} {App 3 {Pair 2 1}}}))
  (check-equal? (twin {Pair 4 4}) 4)
  (check-exn #rx"no matching clause" (λ () (twin {Pair 4 5}))))

(test-case "names special to racket/match are plain variables"
  (def run (v)
    (match v
      ({Pair {Pair ... ___} {Pair ..2 else}} (+ ... ___ ..2 else))))
  (check-equal? (run {Pair {Pair 1 2} {Pair 3 4}}) 10))

(test-case "Racket's match takes records and base types"
  (define (classify v)
    (match v
      [(Integer n) (add1 n)]
      [(String (regexp #rx"^a")) 'a-word]
      [(Boolean b) (not b)]
      [(App f _) f]
      [_ 'other]))
  (check-equal? (map classify (list 1 "ab" "b" #t {App 'f 0} 1.0))
                '(2 a-word other #f f other)))
