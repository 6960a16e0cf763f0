#lang racket
;; Mutable variables, tuples and loops over a store that is a list of slots.
(require "../../../racket-lib/idl.rkt")
; begin interpreter
(def-data Term
  Integer
  String
  {Let String Term Term}
  {Set String Term}
  {Seq Term Term}
  {Add Term Term}
  {If0 Term Term Term}
  {Repeat Integer Term}
  {Lam String Term}
  {App Term Term}
  {Pair Term Term}
  {Fst Term}
  {Snd Term})
(def-data Env {Empty} {Bind String Integer Env})
(def-data Store {End} {Slot Any Store})
(def-data Value {Closure String Term Env} {Tuple Any Any})
(def-struct {Done value store})

(def address #:atomic (env x)
  (match env
    ({Empty} (error "unbound variable" x))
    ({Bind y a rest} (if (eq? x y) a (address rest x)))))

(def size #:atomic (store)
  (match store
    ({End} 0)
    ({Slot _ rest} (+ 1 (size rest)))))

(def fetch #:atomic (store a)
  (let {Slot v rest} store)
  (if (eq? a 0) v (fetch rest (- a 1))))

(def update #:atomic (store a new)
  (match store
    ({End} {Slot new {End}})
    ({Slot v rest} (if (eq? a 0) {Slot new rest} {Slot v (update rest (- a 1) new)}))))

(def enter (x v body env store)
  (let a (size store))
  (eval body {Bind x a env} (update store a v)))

(def repeat (n body last env store)
  (match (< 0 n)
    (#f {Done last store})
    (#t
     (let {Done v store} (eval body env store))
     (repeat (- n 1) body v env store))))

(def eval (term env store)
  (match term
    ([Integer n] {Done n store})
    ([String x] {Done (fetch store (address env x)) store})
    ({Let x bound body}
     (let {Done v store} (eval bound env store))
     (enter x v body env store))
    ({Set x new}
     (let {Done v store} (eval new env store))
     (let a (address env x))
     {Done (fetch store a) (update store a v)})
    ({Seq first second}
     (let {Done _ store} (eval first env store))
     (eval second env store))
    ({Add left right}
     (let {Done m store} (eval left env store))
     (let {Done n store} (eval right env store))
     {Done (+ m n) store})
    ({If0 test yes no}
     (let {Done v store} (eval test env store))
     (if (eq? v 0) (eval yes env store) (eval no env store)))
    ({Repeat n body} (repeat (remainder n 4) body 0 env store))
    ({Lam x body} {Done {Closure x body env} store})
    ({App rator rand}
     (let {Done f store} (eval rator env store))
     (let {Done v store} (eval rand env store))
     (let {Closure x body inner} f)
     (enter x v body inner store))
    ({Pair left right}
     (let {Done a store} (eval left env store))
     (let {Done b store} (eval right env store))
     {Done {Tuple a b} store})
    ({Fst pair}
     (let {Done {Tuple a _} store} (eval pair env store))
     {Done a store})
    ({Snd pair}
     (let {Done {Tuple _ b} store} (eval pair env store))
     {Done b store})))

(def main ([Term term])
  (let {Done v _} (eval term {Empty} {End}))
  v)
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {Let "x" 1 {Let "y" 2 {Seq {Set "y" 5} {Pair "x" "y"}}}}) {Tuple 1 5})
  (check-equal? (main {Let "x" 1 {Let "y" 2 {Seq {Set "x" 5} {Pair "x" "y"}}}}) {Tuple 5 2})
  (check-equal? (main {Let "x" 1 {Seq {Repeat 3 {Set "x" {Add "x" "x"}}} "x"}}) 8)
  (check-equal? (main {Let "x" 1 {Let "f" {Lam "y" {Add "x" "y"}} {Let "x" 7 {App "f" "x"}}}}) 8)
  (check-equal? (main {If0 {Fst {Pair 0 1}} {Snd {Pair 2 3}} 4}) 3))
