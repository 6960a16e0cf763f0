#lang racket
;; The call-by-name lambda calculus, with operands passed as thunks.
;; Its machine is Krivine's.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Term Integer {Lam Term} {App Term Term})
(def-data Env {Nil} {Cons Any Env})

(def nth #:atomic (env n)
  (match env
    ({Nil} (error "unbound index"))
    ({Cons thunk rest} (if (eq? n 0) thunk (nth rest (- n 1))))))

;; Call by name, with de Bruijn indices.
(def eval (term env)
  (match term
    ([Integer n] ((nth env n)))
    ({Lam body} (fun (thunk) (eval body {Cons thunk env})))
    ({App rator rand} ((eval rator env) (fun () (eval rand env))))))

(def main ([Term term]) (eval term {Nil}))
; end interpreter

(module+ test
  (require rackunit)
  ;; Every result is a function, so the tests look inside one by seeing whether
  ;; it makes the evaluator reach this unbound index.
  (define trap 99)
  (define (trapped? program)
    (with-handlers ([(lambda (e) (regexp-match? #rx"unbound" (exn-message e)))
                     (lambda (_) #t)])
      (main program)
      #f))

  (define yes {Lam {Lam 1}})
  (define no {Lam {Lam 0}})
  (define omega {App {Lam {App 0 0}} {Lam {App 0 0}}})
  (define (church n) {Lam {Lam (for/fold ([body 0]) ([_ n]) {App 1 body})}})
  (define (->boolean program) (trapped? {App {App program trap} {Lam 0}}))

  ;; The numeral n puts the trap under n lambdas; count the calls that free it.
  (define (->number program)
    (let probe ([program {App {App program yes} trap}] [calls 0])
      (cond [(trapped? program) calls]
            [(< calls 50) (probe {App program {Lam 0}} (+ calls 1))]
            [else #f])))

  (test-case "an index counts binders from the inside"
    (check-true (->boolean yes))
    (check-false (->boolean no))
    (check-exn #rx"unbound index" (lambda () (main {App {Lam 1} {Lam 0}}))))

  (test-case "arithmetic on Church numerals"
    (define times {Lam {Lam {Lam {App 2 {App 1 0}}}}})
    (check-equal? (->number (church 0)) 0)
    (check-equal? (->number {App {App times (church 2)} (church 3)}) 6)
    (check-equal? (->number {App (church 2) (church 3)}) 9))

  (test-case "an operand is evaluated only where it is used"
    (check-equal? (->number {App {App yes (church 2)} omega}) 2)
    (check-equal? (->number {App {App no trap} (church 3)}) 3)
    (check-true (trapped? {App {Lam 0} trap})))

  (test-case "evaluation stops at a lambda"
    (check-false (trapped? {Lam trap}))
    (check-true (trapped? {App {Lam trap} omega})))

  (test-case "an operand keeps the environment of its call"
    (check-true (->boolean {App {Lam {App {App {Lam {Lam 1}} 0} no}} yes}))))

;; notation: {Lam t} = λt
;; notation: {App t0 t1} = t0 t1
;; notation: {Thunk t r} = t[r]
;; notation: {Closure t r} = (λt)[r]
;; notation: {App1 t r} = [] t[r]
;; notation: (nth r n) = r(n)
