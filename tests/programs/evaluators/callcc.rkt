#lang racket
;; Continuation semantics of call-by-value lambda calculus with call/cc and abort,
;; on de Bruijn indices. It is in CPS already, so every function is atomic and
;; defunctionalization alone should give a CEK machine.
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Term
  {Var Integer}
  {Num Integer}
  {Lam Term}
  {App Term Term}
  {Plus Term Term}
  {IfZero Term Term Term}
  {CallCC Term}
  {Abort Term})

(def-data Env
  {Empty}
  {Slot Any Env})

(def fetch #:atomic (i env)
  (match env
    ({Empty} (error "index out of range"))
    ({Slot v outer} (if (eq? i 0) v (fetch (- i 1) outer)))))

(def call #:atomic (f v k)
  (match f
    ([Integer _] (error "cannot apply a number"))
    (_ (f v k))))

(def reify #:atomic (k)
  (fun #:atomic #:name Escape (v dropped) (k v)))

(def eval #:atomic (t env k)
  (match t
    ({Var i} (k (fetch i env)))
    ({Num n} (k n))
    ({Lam body}
     (k (fun #:atomic #:name Closure #:apply apply-value (v k)
          (eval body {Slot v env} k))))
    ({App t1 t2}
     (eval t1 env
           (fun #:atomic #:name EvalOperand (f)
             (eval t2 env (fun #:atomic #:name Call (v) (call f v k))))))
    ({Plus t1 t2}
     (eval t1 env
           (fun #:atomic #:name PlusLeft (m)
             (eval t2 env (fun #:atomic #:name PlusRight (n) (k (+ m n)))))))
    ({IfZero test yes no}
     (eval test env
           (fun #:atomic #:name Branch (n)
             (eval (if (eq? n 0) yes no) env k))))
    ({CallCC t}
     (eval t env (fun #:atomic #:name Capture (f) (call f (reify k) k))))
    ({Abort t} (eval t env halt))))

(def halt #:atomic #:name Stop #:apply resume (v) v)

(def main ([Term t])
  (eval t {Empty} halt))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main {App {Lam {Plus {Var 0} {Var 0}}} {Num 4}}) 8)
  ;; the continuation is ignored
  (check-equal? (main {Plus {Num 1} {CallCC {Lam {Num 5}}}}) 6)
  ;; 1 + callcc (\k. 10 + k 2)
  (check-equal? (main {Plus {Num 1} {CallCC {Lam {Plus {Num 10} {App {Var 0} {Num 2}}}}}}) 3)
  ;; left to right: the first jump wins
  (check-equal? (main {CallCC {Lam {Plus {App {Var 0} {Num 7}} {App {Var 0} {Num 8}}}}}) 7)
  ;; jumping to the outer of two continuations skips the addition between them
  (check-equal? (main {Plus {Num 100}
                            {CallCC {Lam {Plus {Num 20}
                                               {CallCC {Lam {App {Var 1} {Num 3}}}}}}}})
                103)
  ;; re-entry after call/cc has returned: (callcc (\k. k)) (\x. 42)
  (check-equal? (main {App {CallCC {Lam {Var 0}}} {Lam {Num 42}}}) 42)
  (check-equal? (main {Plus {Num 1} {IfZero {Num 0} {Abort {Num 9}} {Num 2}}}) 9)
  (check-exn #rx"cannot apply a number" (lambda () (main {CallCC {Num 1}})))
  (check-exn #rx"index out of range" (lambda () (main {App {Lam {Var 1}} {Num 0}}))))
