#lang racket
;; ML-style first-class references in state-passing style. Environments are
;; association lists; the store is a function from addresses, and stays one.
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Exp
  Integer
  String
  {Fn String Exp}
  {Call Exp Exp}
  {Let String Exp Exp}
  {Add Exp Exp}
  {IfZero Exp Exp Exp}
  {Seq Exp Exp}
  {Ref Exp}
  {Deref Exp}
  {Assign Exp Exp})

(def-data Env
  {Nil}
  {Bind String Any Env})

(def-struct {Loc [Integer address]})
(def-struct {Store [Integer next] contents})
(def-struct {Answer value [Store store]})

(def lookup #:atomic ([String x] [Env env])
  (match env
    ({Nil} (error "unbound variable"))
    ({Bind y v more} (if (eq? x y) v (lookup x more)))))

(def blank-store #:atomic ()
  {Store 0 (fun #:atomic #:no-defun (a) (error "dangling address"))})

(def write-cell #:atomic ([Store s] [Integer a] v)
  (let {Store next contents} s)
  {Store next (fun #:atomic #:no-defun (b) (if (eq? a b) v (contents b)))})

(def read-cell #:atomic ([Store s] [Integer a])
  (let {Store _ contents} s)
  (contents a))

(def new-cell #:atomic ([Store s] v)
  (let {Store next contents} s)
  {Answer {Loc next} (write-cell {Store (+ next 1) contents} next v)})

(def address-of #:atomic (v)
  (match v
    ({Loc a} a)
    (_ (error "not a reference"))))

(def eval ([Exp e] [Env env] [Store s])
  (match e
    ([Integer n] {Answer n s})
    ([String x] {Answer (lookup x env) s})
    ({Fn x body}
     {Answer (fun #:name Procedure #:apply invoke (v s) (eval body {Bind x v env} s)) s})
    ({Call e1 e2}
     (let {Answer f s1} (eval e1 env s))
     (let {Answer v s2} (eval e2 env s1))
     (f v s2))
    ({Let x e1 e2}
     (let {Answer v s1} (eval e1 env s))
     (eval e2 {Bind x v env} s1))
    ({Add e1 e2}
     (let {Answer m s1} (eval e1 env s))
     (let {Answer n s2} (eval e2 env s1))
     {Answer (+ m n) s2})
    ({IfZero e0 e1 e2}
     (match (eval e0 env s)
       ({Answer 0 s1} (eval e1 env s1))
       ({Answer _ s1} (eval e2 env s1))))
    ({Seq e1 e2}
     (let {Answer _ s1} (eval e1 env s))
     (eval e2 env s1))
    ({Ref e1}
     (let {Answer v s1} (eval e1 env s))
     (new-cell s1 v))
    ({Deref e1}
     (let {Answer r s1} (eval e1 env s))
     {Answer (read-cell s1 (address-of r)) s1})
    ({Assign e1 e2}
     (let {Answer r s1} (eval e1 env s))
     (let {Answer v s2} (eval e2 env s1))
     {Answer v (write-cell s2 (address-of r) v)})))

(def main ([Exp e])
  (let {Answer v _} (eval e {Nil} (blank-store)))
  v)
; end interpreter

(module+ test
  (require rackunit)
  (define new-counter {Let "c" {Ref 0} {Fn "d" {Assign "c" {Add {Deref "c"} "d"}}}})

  (check-equal? (main {Seq {Ref 1} {Seq {Ref 2} {Ref 3}}}) {Loc 2})
  ;; aliasing
  (check-equal? (main {Let "a" {Ref 1} {Let "b" "a" {Seq {Assign "b" 5} {Deref "a"}}}}) 5)
  ;; the store is threaded left to right: 1 + (10 + 10)
  (check-equal? (main {Let "r" {Ref 1} {Add {Deref "r"} {Add {Assign "r" 10} {Deref "r"}}}}) 21)
  ;; each counter has its own cell: (1 + 2) + 50
  (check-equal? (main {Let "p" new-counter
                           {Let "q" new-counter
                                {Seq {Call "p" 1} {Add {Call "p" 2} {Call "q" 50}}}}})
                53)
  ;; Landin's knot: the sum of 1..10 by recursion through the store
  (check-equal? (main {Let "r" {Ref 0}
                           {Seq {Assign "r" {Fn "n" {IfZero "n" 0
                                                            {Add "n" {Call {Deref "r"} {Add "n" -1}}}}}}
                                {Call {Deref "r"} 10}}})
                55)
  (check-exn #rx"not a reference" (lambda () (main {Deref {Deref {Ref 3}}})))
  (check-exn #rx"unbound variable" (lambda () (main {Seq {Let "r" {Ref 0} "r"} "r"}))))
