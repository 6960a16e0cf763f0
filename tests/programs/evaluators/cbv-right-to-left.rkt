#lang racket
;; Call-by-value lambda calculus with pairs and sums, evaluated right to left:
;; the operand runs before the operator, the second component before the first.
;; Big-step, named variables, environments as functions.
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Expr
  String
  Integer
  {Lam String Expr}
  {App Expr Expr}
  {Sub Expr Expr}
  {Tuple Expr Expr}
  {Fst Expr}
  {Snd Expr}
  {Inl Expr}
  {Inr Expr}
  {Case Expr String Expr String Expr})

(def-data Value
  Integer
  {FunV proc}
  {PairV Value Value}
  {LeftV Value}
  {RightV Value})

(def no-bindings #:atomic #:name NoBindings (name)
  (error "unbound variable"))

(def bind #:atomic (x v rho)
  (fun #:atomic #:name Binding #:apply value-of (name)
    (if (eq? name x) v (rho name))))

(def as-int #:atomic (v)
  (match v
    ([Integer n] n)
    (_ (error "expected an integer"))))

(def as-pair #:atomic (v)
  (match v
    ({PairV _ _} v)
    (_ (error "expected a pair"))))

(def eval ([Expr e] rho)
  (match e
    ([String x] (rho x))
    ([Integer n] n)
    ({Lam x body}
     {FunV (fun #:name Closure #:apply enter (v) (eval body (bind x v rho)))})
    ({App e1 e2}
     (let v (eval e2 rho))
     (match (eval e1 rho)
       ({FunV f} (f v))
       (_ (error "expected a function"))))
    ({Sub e1 e2}
     (let n2 (as-int (eval e2 rho)))
     (let n1 (as-int (eval e1 rho)))
     (- n1 n2))
    ({Tuple e1 e2}
     (let v2 (eval e2 rho))
     {PairV (eval e1 rho) v2})
    ({Fst p}
     (let {PairV v _} (as-pair (eval p rho)))
     v)
    ({Snd p}
     (let {PairV _ v} (as-pair (eval p rho)))
     v)
    ({Inl e} {LeftV (eval e rho)})
    ({Inr e} {RightV (eval e rho)})
    ({Case e x on-left y on-right}
     (match (eval e rho)
       ({LeftV v} (eval on-left (bind x v rho)))
       ({RightV v} (eval on-right (bind y v rho)))
       (_ (error "expected an injection"))))))

(def main ([Expr program])
  (eval program no-bindings))
; end interpreter

(module+ test
  (require rackunit)
  (define swap {Lam "p" {Tuple {Snd "p"} {Fst "p"}}})
  (define mirror {Lam "s" {Case "s" "a" {Inr "a"} "b" {Inl "b"}}})
  (define omega {App {Lam "w" {App "w" "w"}} {Lam "w" {App "w" "w"}}})

  (check-equal? (main {App {App {Lam "x" {Lam "y" {Sub "x" "y"}}} 10} 3}) 7)
  (check-equal? (main {App swap {Tuple 1 {Inl 2}}}) {PairV {LeftV 2} 1})
  (check-equal? (main {Tuple {App mirror {Inl 4}} {App mirror {Inr 5}}})
                {PairV {RightV 4} {LeftV 5}})
  ;; only the selected branch runs
  (check-equal? (main {Case {Inr 9} "a" omega "b" {Sub 0 "b"}}) -9)
  ;; static scope: f sees the x of its definition
  (check-equal? (main {App {Lam "f" {App {Lam "x" {App "f" "x"}} 1}}
                           {App {Lam "x" {Lam "y" {Sub "x" "y"}}} 100}})
                99)
  ;; when both sides are faulty, the right one is reported
  (check-exn #rx"expected a pair" (lambda () (main {App "nowhere" {Fst 0}})))
  (check-exn #rx"unbound variable" (lambda () (main {Tuple {Fst 0} "nowhere"})))
  (check-exn #rx"expected an integer" (lambda () (main {Sub {App 1 2} {Inl 0}}))))
