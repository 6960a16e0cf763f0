#lang racket
(require "../../../racket-lib/idl.rkt")
;; Integers of any size and sign and strings of any content come out unchanged.
;; A variable repeated in a pattern demands equal parts.
; begin interpreter
(def-struct {Pair a b})
(def same (x) x)
(def pick (v)
  (match v
    (-1 (- -5 (same -7)))
    (0 (+ 18446744073709551616 (same 1)))
    (1 (same -340282366920938463463374607431768211457))
    (2 "tab\t quote\" slash\\ line\n")
    (3 "λ → 日本語 🙂")
    (4 "{a} ;; (b ; end interpreter")
    ({Pair x x} (same "twins"))
    ({Pair 0 {Pair "a" #t}} "nested")
    (_ "other")))
(def main ([Any v]) (pick v))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main -1) 2)
  (check-equal? (main 0) 18446744073709551617)
  (check-equal? (main 1) -340282366920938463463374607431768211457)
  (check-equal? (main 2) "tab\t quote\" slash\\ line\n")
  (check-equal? (main 3) "λ → 日本語 🙂")
  (check-equal? (main 4) "{a} ;; (b ; end interpreter")
  (check-equal? (main {Pair 7 7}) "twins")
  (check-equal? (main {Pair 0 {Pair "a" #t}}) "nested")
  (check-equal? (main {Pair 0 {Pair "a" #f}}) "other"))
