#lang racket
;; Normalization by evaluation, by name and with de Bruijn levels.
;; Its machine reduces in normal order, as Crégut's KN does.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term {Var Integer} {Lam Term} {App Term Term})
(def-data Sem {Abs f} {Neutral r})
(def-data Env {Nil} {Cons Any Env})

(def nth (e n)
  (let {Cons c e} e)
  (if (= n 0) c (nth e (- n 1))))

(def eval (t e)
  (match t
    ({Var n} ((nth e n)))
    ({Lam t} {Abs (fun (a) (eval t {Cons a e}))})
    ({App t1 t2} (from-sem (eval t1 e) (fun () (eval t2 e))))))

(def from-sem (d a)
  (match d
    ({Abs f} (f a))
    ({Neutral r} {Neutral (fun (m) {App (r m) (reify (a) m)})})))

;; Reads d back as a term that stands under m binders.
(def reify (d m)
  (match d
    ({Abs f}
     {Lam (reify (f (fun () {Neutral (fun (m1) {Var (- m1 m 1)})})) (+ m 1))})
    ({Neutral r} (r m))))

(def main ([Term t]) (reify (eval t {Nil}) 0))
; end interpreter

(module+ test
  (require rackunit)
  (define id {Lam {Var 0}})
  (define self {Lam {App {Var 0} {Var 0}}})
  (check-equal? (main {Lam {App id {Var 0}}}) id)
  (check-equal? (main {Lam {Lam {App {Var 1} {App id {Var 0}}}}})
                {Lam {Lam {App {Var 1} {Var 0}}}})
  (check-equal? (main {App {Lam id} {App self self}}) id))

;; notation: {Var n} = n
;; notation: {Lam t} = λt
;; notation: {App t0 t1} = t0 t1
;; notation: {Abs {Closure t e}} = (λt)[e]
;; notation: {Thunk t e} = t[e]
;; notation: {AbsThunk m} = V(m)
;; notation: {NeutralClosure r a} = r @ a
;; notation: {AbsClosure m} = #m
;; notation: (nth e n) = e(n)
;; notation: {App1 t e} = [] t[e]
;; notation: {Neutral1 t m} = arg(t, m)
;; notation: {EvalAbs1 m} = body(m)
;; notation: {Main1} = top
;; notation: {ReifyNeutral1 m a} = [] (a, m)
;; notation: {ReifyNeutral2 t} = t []
;; notation: {Abs1} = λ[]
;; notation: from-sem = apply
;; notation: apply-thunk = force
;; notation: apply-function = spine
;; notation: continue-reify = build
