#lang racket
;; Deep handlers for algebraic effects. A term denotes a tree of the free monad:
;; a value, or an operation with its argument and resumption. A handler is a fold.
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Expr
  Integer
  Boolean
  {Var String}
  {Lam String Expr}
  {App Expr Expr}
  {Let String Expr Expr}
  {Add Expr Expr}
  {If Expr Expr Expr}
  {Perform String Expr}
  {Handle Expr Handler})

(def-data Handler
  {OnReturn [String result] [Expr body]}
  {OnOp [String op] [String param] [String resume] [Expr body] [Handler others]})

(def-data Tree
  {Pure value}
  {Impure [String op] argument resumption})

(def-data Env
  {Top}
  {Frame String Any Env})

(def find (x env)
  (match env
    ({Frame y v rest} (if (eq? x y) v (find x rest)))
    ({Top} (error "unbound variable"))))

(def then (tree f)
  (match tree
    ({Pure v} (f v))
    ({Impure op arg k} {Impure op arg (fun (v) (then (k v) f))})))

(def denote (e env)
  (match e
    ([Integer n] {Pure n})
    ([Boolean b] {Pure b})
    ({Var x} {Pure (find x env)})
    ({Lam x body} {Pure (fun (v) (denote body {Frame x v env}))})
    ({App e1 e2} (then (denote e1 env) (fun (f) (then (denote e2 env) f))))
    ({Let x e1 e2} (then (denote e1 env) (fun (v) (denote e2 {Frame x v env}))))
    ({Add e1 e2}
     (then (denote e1 env)
           (fun (m) (then (denote e2 env) (fun (n) {Pure (+ m n)})))))
    ({If c e1 e2}
     (then (denote c env) (fun (b) (if b (denote e1 env) (denote e2 env)))))
    ({Perform op e}
     (then (denote e env) (fun (v) {Impure op v (fun (answer) {Pure answer})})))
    ({Handle body h} (handle h env (denote body env)))))

(def handle (h env tree)
  (match tree
    ({Pure v} (run-return h env v))
    ({Impure op arg k}
     ;; the handler is reinstalled around the resumption: this makes it deep
     (run-op h env op arg (fun (v) (handle h env (k v)))))))

(def run-return (h env v)
  (match h
    ({OnReturn x body} (denote body {Frame x v env}))
    ({OnOp _ _ _ _ others} (run-return others env v))))

(def run-op (h env op arg resume)
  (match h
    ({OnReturn _ _} {Impure op arg resume})
    ({OnOp name p r body others}
     (if (eq? name op)
         (denote body {Frame r resume {Frame p arg env}})
         (run-op others env op arg resume)))))

(def main ([Expr e])
  (match (denote e {Top})
    ({Pure v} v)
    ({Impure _ _ _} (error "unhandled operation"))))
; end interpreter

(module+ test
  (require rackunit)
  (define done {OnReturn "x" {Var "x"}})
  (define catch {OnOp "raise" "e" "k" {Var "e"} {OnReturn "x" {Add {Var "x"} 100}}})
  (define reader {OnOp "ask" "u" "k" {App {Var "k"} 21} done})
  (define sum-all {OnOp "flip" "u" "k" {Add {App {Var "k"} #t} {App {Var "k"} #f}} done})
  (define state
    {OnOp "get" "u" "k" {Lam "s" {App {App {Var "k"} {Var "s"}} {Var "s"}}}
          {OnOp "put" "n" "k" {Lam "s" {App {App {Var "k"} 0} {Var "n"}}}
                {OnReturn "x" {Lam "s" {Var "x"}}}}})
  (define ask {Perform "ask" 0})
  (define flip {Perform "flip" 0})
  (define get {Perform "get" 0})

  (check-equal? (main {Handle {Add 1 2} catch}) 103)
  (check-equal? (main {Handle {Add 1 {Perform "raise" 7}} catch}) 7)
  ;; a shallow handler would miss the second ask
  (check-equal? (main {Handle {Add ask ask} reader}) 42)
  ;; multi-shot: 11 + 21 + 12 + 22
  (check-equal? (main {Handle {Add {If flip 1 2} {If flip 10 20}} sum-all}) 66)
  ;; ask is forwarded through the inner handler, which stays in place
  (check-equal? (main {Handle {Handle {Add ask 1} catch} reader}) 122)
  ;; the order of handlers matters: 5 + (1 + 100), against 5 alone
  (check-equal? (main {Handle {Handle {If flip {Perform "raise" 5} 1} catch} sum-all}) 106)
  (check-equal? (main {Handle {Handle {If flip {Perform "raise" 5} 1} sum-all} catch}) 5)
  (check-equal? (main {App {Handle {Let "u" {Perform "put" {Add get 5}} {Add get get}} state} 10})
                30)
  (check-exn #rx"unhandled operation" (lambda () (main {Handle flip reader})))
  (check-exn #rx"unbound variable" (lambda () (main {Handle {Var "k"} reader}))))
