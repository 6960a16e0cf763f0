#lang racket
;; Launchbury's natural semantics of call by need, with environments.
;; Its machine is Sestoft's mark 2.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term
  {Var String}
  {Lam String Term}
  {App Term String}
  {Let String Term Term})
(def-struct {Clo Term env})
(def-struct {Heap next cells})
(def-struct {Pair heap w})

(def empty (x) (error "unbound" x))
(def extend (f x v) (fun (y) (if (eq? x y) v (f y))))

(def fetch (heap p)
  (let {Heap _ cells} heap)
  (cells p))
(def update (heap p c)
  (let {Heap n cells} heap)
  {Heap n (extend cells p c)})
(def fresh (heap)
  (let {Heap n cells} heap)
  {Pair {Heap (+ n 1) cells} n})

(def eval (heap e env)
  (match e
    ({Lam x b} {Pair heap {Clo e env}})
    ({App e x}
     (let {Pair heap {Clo {Lam y b} env1}} (eval heap e env))
     (eval heap b (extend env1 y (env x))))
    ({Var x}
     (let p (env x))
     (let {Clo e1 env1} (fetch heap p))
     (let {Pair heap w} (eval heap e1 env1))
     {Pair (update heap p w) w})
    ({Let x e1 e2}
     (let {Pair heap p} (fresh heap))
     (let env (extend env x p))
     (eval (update heap p {Clo e1 env}) e2 env))))

(def main ([Term e])
  (let {Pair _ {Clo w _}} (eval {Heap 0 empty} e empty))
  w)
; end interpreter

(module+ test
  (require rackunit)
  (define id {Lam "x" {Var "x"}})
  (check-equal? (main {Let "i" id {App {Var "i"} "i"}}) id)
  (check-equal? (main {Let "loop" {Var "loop"} {App {Lam "y" id} "loop"}}) id)
  (check-exn #rx"unbound" (lambda () (main {Var "y"}))))

;; notation: {Var x} = x
;; notation: {Lam x e} = λx. e
;; notation: {App e x} = e x
;; notation: {Let x e1 e2} = let x = e1 in e2
;; notation: {Clo e r} = (e, r)
;; notation: {Pair h w} = h : w
;; notation: (fetch h p) = h(p)
;; notation: (update h p c) = h[p ↦ c]
;; notation: {App1 x r} = [] (x, r)
;; notation: {Var1 p} = #p
;; notation: heap = Γ
;; notation: k = S
