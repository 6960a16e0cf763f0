#lang racket
(require "../../../racket-lib/idl.rkt")
;; The environment stays a function, but the functions it captures, builds and
;; returns become records, also inside its own body.
; begin interpreter
(def adder (n) (fun (m) (+ n m)))

(def no-bindings #:atomic #:no-defun (slot) (error "unbound slot"))

(def extend #:atomic (env key f)
  (fun #:atomic #:no-defun (slot)
    (match (- slot key)
      (0 f)
      (10 (fun (m) (f (f m))))
      (20 (adder (f 1)))
      (_ (env slot)))))

(def main ([Integer slot] [Integer n])
  (let env (extend (extend no-bindings 1 (adder n)) 2 (fun (m) (* m n))))
  ((env slot) 5))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal? (main 1 3) 8)
  (check-equal? (main 2 3) 15)
  (check-equal? (main 12 3) 45)
  (check-equal? (main 21 3) 9)
  (check-exn #rx"unbound slot" (lambda () (main 3 3))))
