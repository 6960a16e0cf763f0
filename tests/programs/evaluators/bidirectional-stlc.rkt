#lang racket
;; Bidirectional type checker for the simply typed lambda calculus with products.
;; Introduction forms are checked against a type, elimination forms synthesize one.
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Type
  {Int}
  {Bool}
  {Arrow [Type from] [Type to]}
  {Prod [Type left] [Type right]})

(def-data Term
  Integer
  Boolean
  {Var String}
  {The Type Term}
  {Lam String Term}
  {App Term Term}
  {Let String Term Term}
  {Pair Term Term}
  {Fst Term}
  {Snd Term}
  {Less Term Term}
  {If Term Term Term})

(def-data Context
  {Empty}
  {Assume Context String Type})

(def-struct {Versus Type Type})
(def-struct {Goal Term Type})
(def-struct {Ok})

(def same-type? (a b)
  (match {Versus a b}
    ({Versus {Int} {Int}} #t)
    ({Versus {Bool} {Bool}} #t)
    ({Versus {Arrow a1 a2} {Arrow b1 b2}} (and (same-type? a1 b1) (same-type? a2 b2)))
    ({Versus {Prod a1 a2} {Prod b1 b2}} (and (same-type? a1 b1) (same-type? a2 b2)))
    (_ #f)))

(def type-of-var (gamma x)
  (match gamma
    ({Empty} (error "variable not in scope"))
    ({Assume outer y a} (if (eq? x y) a (type-of-var outer x)))))

(def synth ([Context gamma] [Term t])
  (match t
    ([Integer _] {Int})
    ([Boolean _] {Bool})
    ({Var x} (type-of-var gamma x))
    ({The a t}
     (let _ (check gamma t a))
     a)
    ({App f arg}
     (match (synth gamma f)
       ({Arrow a b}
        (let _ (check gamma arg a))
        b)
       (_ (error "applying a non-function"))))
    ({Fst p}
     (match (synth gamma p)
       ({Prod a _} a)
       (_ (error "projecting from a non-pair"))))
    ({Snd p}
     (match (synth gamma p)
       ({Prod _ b} b)
       (_ (error "projecting from a non-pair"))))
    ({Less m n}
     (let {Ok} (check gamma m {Int}))
     (let {Ok} (check gamma n {Int}))
     {Bool})
    (_ (error "annotation required"))))

(def check ([Context gamma] [Term t] [Type expected])
  (match {Goal t expected}
    ({Goal {Lam x body} {Arrow a b}} (check {Assume gamma x a} body b))
    ({Goal {Lam _ _} _} (error "unexpected lambda"))
    ({Goal {Pair l r} {Prod a b}}
     (let _ (check gamma l a))
     (check gamma r b))
    ({Goal {Pair _ _} _} (error "unexpected pair"))
    ({Goal {Let x bound body} c}
     (check {Assume gamma x (synth gamma bound)} body c))
    ({Goal {If test yes no} c}
     (let _ (check gamma test {Bool}))
     (let _ (check gamma yes c))
     (check gamma no c))
    (_ (if (same-type? (synth gamma t) expected)
           {Ok}
           (error "type mismatch")))))

(def main ([Term t])
  (synth {Empty} t))
; end interpreter

(module+ test
  (require rackunit)
  (define endo {Arrow {Int} {Int}})
  (define twice
    {The {Arrow endo endo} {Lam "f" {Lam "x" {App {Var "f"} {App {Var "f"} {Var "x"}}}}}})
  (define swap
    {The {Arrow {Prod {Int} {Bool}} {Prod {Bool} {Int}}}
         {Lam "p" {Pair {Snd {Var "p"}} {Fst {Var "p"}}}}})

  ;; an argument needs no annotation of its own
  (check-equal? (main {App twice {Lam "n" {Var "n"}}}) endo)
  (check-equal? (main {App swap {Pair 1 {Less 2 3}}}) {Prod {Bool} {Int}})
  (check-equal? (main {The endo {If #t {Lam "n" 0} {App twice {Lam "n" 1}}}}) endo)
  ;; the inner x shadows the outer one
  (check-equal? (main {The {Bool} {Let "x" 1 {Let "x" {Less {Var "x"} 2} {Var "x"}}}}) {Bool})
  (check-exn #rx"annotation required" (lambda () (main {App {Lam "x" {Var "x"}} 1})))
  (check-exn #rx"type mismatch" (lambda () (main {The {Arrow {Int} {Bool}} {App twice {Lam "n" 0}}})))
  (check-exn #rx"applying a non-function"
             (lambda () (main {The endo {Lam "x" {App {Var "x"} {Var "x"}}}})))
  (check-exn #rx"unexpected lambda" (lambda () (main {Less 1 {Lam "x" 2}})))
  (check-exn #rx"variable not in scope" (lambda () (main {Fst {Var "p"}}))))
