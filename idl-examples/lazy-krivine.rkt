#lang racket
;; Call by need. An operand waits in the store, and its first use overwrites it
;; with its value. That pending write is the update marker of the machine.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term
  Integer
  String
  {Lam String Term}
  {App Term Term}
  {Add Term Term})

(def-data Cell {Delayed Term env} {Forced value})
(def-struct {Store [Integer next] cells})
(def-struct {Answer value Store})

;; Environments map names to addresses.
(def empty-env #:atomic #:no-defun (x) (error "unbound variable" x))
(def extend #:atomic (env name address)
  (fun #:atomic #:no-defun (x) (if (eq? x name) address (env x))))

(def no-cells #:atomic #:no-defun (address) (error "dangling address"))

(def fetch #:atomic (store address)
  (let {Store _ cells} store)
  (cells address))

(def update #:atomic (store address cell)
  (let {Store next cells} store)
  {Store next
         (fun #:atomic #:no-defun (a) (if (eq? a address) cell (cells a)))})

(def allocate #:atomic (store cell)
  (let {Store next cells} store)
  {Answer next (update {Store (+ next 1) cells} next cell)})

(def eval (term env store)
  (match term
    ([Integer n] {Answer n store})
    ([String x] (force (env x) store))
    ({Lam x body}
     {Answer (fun (address store) (eval body (extend env x address) store))
             store})
    ({App rator rand}
     (let {Answer f store} (eval rator env store))
     (let {Answer address store} (allocate store {Delayed rand env}))
     (f address store))
    ({Add left right}
     (let {Answer m store} (eval left env store))
     (let {Answer n store} (eval right env store))
     {Answer (+ m n) store})))

(def force (address store)
  (match (fetch store address)
    ({Forced value} {Answer value store})
    ({Delayed term env}
     (let {Answer value store} (eval term env store))
     {Answer value (update store address {Forced value})})))

(def main ([Term term])
  (let {Answer value _} (eval term empty-env {Store 0 no-cells}))
  value)
; end interpreter

(module+ test
  (require rackunit)
  (define (let-in name bound body) {App {Lam name body} bound})
  (define omega (let-in "x" {Lam "x" {App "x" "x"}} {App "x" "x"}))

  (check-equal? (main (let-in "x" {Add 1 2} {Add "x" "x"})) 6)

  (test-case "an unused operand is never evaluated"
    (check-equal? (main (let-in "x" omega 1)) 1)
    (check-equal? (main (let-in "x" "missing" 1)) 1))

  ;; With sharing this takes 100 additions. By name it would take 2^100 - 1.
  (test-case "a used operand is evaluated once"
    (define doublings
      (for/fold ([program 1]) ([_ 100]) (let-in "x" program {Add "x" "x"})))
    (define result 'too-slow)
    (define worker (thread (lambda () (set! result (main doublings)))))
    (sync/timeout 10 worker)
    (kill-thread worker)
    (check-equal? result (expt 2 100)))

  (test-case "each call has a cell of its own"
    (check-equal?
     (main (let-in "f" {Lam "x" {Add "x" "x"}} {Add {App "f" 1} {App "f" 10}}))
     22))

  (test-case "a delayed operand keeps its environment"
    (check-equal? (main (let-in "x" 1 (let-in "y" "x" (let-in "x" 2 "y")))) 1))

  (test-case "operands are evaluated in the order of their use"
    (check-exn #rx"unbound variable \"b\""
               (lambda ()
                 (main (let-in "x" "a" (let-in "y" "b" {Add "y" "x"})))))))
