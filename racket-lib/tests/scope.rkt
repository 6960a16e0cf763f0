#lang racket
;; Which binding a name refers to, inside and outside definitions.
(require rackunit "../idl.rkt")

(def-struct {App rator rand})

(test-case "the library exports its forms and nothing else"
  (define-values (variables macros)
    (module->exports
     (module-path-index-resolve (car (identifier-binding #'def)))))
  (check-equal? variables '())
  (check-equal? (sort (map car (dict-ref macros 0)) symbol<?)
                '(Boolean Integer String def def-codata def-data def-object def-struct)))

(test-case "the surrounding Racket keeps its meaning"
  (check-equal? (let ([x 1]) (match (list x 2) [(list a ...) a])) '(1 2))
  (check-false (eq? (string #\a) (string #\a)))
  (check-exn #rx"^who: 1$" (λ () (error 'who "~a" 1))))

(test-case "parameters shadow keywords and primitives"
  (def run (if error + eq?) (if (error (+ (eq? 1 2)))))
  (check-equal? (run list add1 - max) '(-1)))

(test-case "pattern variables shadow keywords, in their branch only"
  (def run (v)
    (match v
      ({App fun match} (fun match))
      (_ ((fun (x) (match x (0 "zero"))) v))))
  (check-equal? (run {App add1 1}) 2)
  (check-equal? (run 0) "zero"))

(test-case "a let shadows a keyword only after its right side"
  (def run ()
    (let fun (fun (x) (* x 2)))
    (fun 4))
  (check-equal? (run) 8))

(test-case "a statement is a let even where let is a variable"
  (def run (let)
    (let x 1)
    (let x 2))
  (check-equal? (run list) '(1 2)))

(test-case "shadowing does not reach the code that a form expands to"
  (def run (equal? and if quote lambda v)
    (match v
      ({App x x} (or #f "same"))
      (_ "different")))
  (check-equal? (run 0 0 0 0 0 {App 1 1}) "same")
  (check-equal? (run 0 0 0 0 0 {App 1 2}) "different"))

(test-case "a macro's variable does not capture its user's"
  (define-syntax-rule (def-plus-ten name x term)
    (def name (x) (let n 10) (+ n term)))
  (def-plus-ten run n n)
  (check-equal? (run 1) 11))

(test-case "a later internal definition shadows a keyword"
  (def run () (or 1 2))
  (def or (a b) (+ a b))
  (check-equal? (run) 3))

(module shadowing racket/base
  (require "../idl.rkt")
  (provide run)
  (def run () (and #f (neg (eq? 1 2))))
  (def and (a b) b)
  (def neg (n) (* n 10))
  (def eq? (a b) (+ a b))
  (module+ inner
    (provide run-inner)
    (def run-inner () (and #f (neg 1)))))

(require 'shadowing (submod 'shadowing inner))

(test-case "a later module-level definition shadows, in submodules too"
  (check-equal? (run) 30)
  (check-equal? (run-inner) 10))

(define-namespace-anchor here)

(test-case "definitions work at the REPL"
  (parameterize ([current-namespace (namespace-anchor->empty-namespace here)])
    (namespace-require 'racket/base)
    (namespace-require
     (resolved-module-path-name
      (module-path-index-resolve (car (identifier-binding #'def)))))
    (eval '(def neg (n) (* n 10)))
    (eval '(def run (n) (match n (_ (neg n)))))
    (check-equal? (eval '(run 2)) 20)))
