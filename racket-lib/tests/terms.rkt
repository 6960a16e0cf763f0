#lang racket/base
;; Functions, blocks, conditionals, errors and primitives.
(require rackunit "../idl.rkt")

(test-case "literals"
  (def-struct {All a b c d})
  (def all () {All -18446744073709551616 "λ\n" #true #f})
  (check-equal? (all) {All (- (expt 2 64)) "λ\n" #t #f}))

(test-case "definitions are mutually recursive"
  (def even (n) (or (eq? n 0) (odd (- n 1))))
  (def odd (n) (and (> n 0) (even (- n 1))))
  (check-true (even 10))
  (check-false (even 7)))

(test-case "a fun closes over its scope"
  (def adder (n) (fun (m) (+ n m)))
  (def force () ((fun () 5)))
  (check-equal? ((adder 1) 2) 3)
  (check-equal? (force) 5))

(test-case "types are not enforced"
  (def pick ([Integer a] [Undeclared _] _) (fun ([Boolean b] _ _) (or b a)))
  (check-equal? ((pick "a" 1 2) #f 3 4) "a"))

(test-case "annotations change nothing"
  (def constant #:atomic #:no-defun #:name Constant #:apply call (x)
    (fun #:apply force #:name Thunk #:no-defun #:atomic () x))
  (check-equal? ((constant 3)) 3))

(test-case "a let sees the old binding and leaves closures alone"
  (def run (x)
    (let old (fun () x))
    (let x (+ x 1))
    (let x (* x 10))
    (+ x (old)))
  (check-equal? (run 2) 32))

(test-case "a let is not recursive, and ends with its block"
  (def double (n) (* n 2))
  (def run (n)
    (let double (fun (n) (double (double n))))
    (+ (match n (_ (let n 100) n)) (double n)))
  (check-equal? (run 1) 104))

(test-case "if, and and or short-circuit, and only #f is false"
  (def choose (x) (if x "yes" "no"))
  (def both (x) (and x (error "second")))
  (def either (x) (or x (error "second")))
  (def units () (and (and) (not (or)) "last"))
  (check-equal? (map choose '(0 "" #f)) '("yes" "yes" "no"))
  (check-false (both #f))
  (check-equal? (either 0) 0)
  (check-exn #rx"second" (λ () (both 0)))
  (check-exn #rx"second" (λ () (either #f)))
  (check-equal? (units) "last"))

(test-case "evaluation goes left to right, operator first"
  (def-struct {Pair a b})
  (def operator () ((error "first") (error "second")))
  (def operands () (+ (error "first") (error "second")))
  (def compared () (eq? (error "first") (error "second")))
  (def fields () {Pair (error "first") (error "second")})
  (def unused () (let _ (error "first")) (let x (error "second")) 0)
  (for ([thunk (list operator operands compared fields unused)])
    (check-exn #rx"^first$" thunk)))

(test-case "error shows its text as written, then the values"
  (def fail (x) (error "100~a ~ sure:" x "s"))
  (check-exn #rx"^100~a ~ sure: 7 \"s\"$" (λ () (fail 7))))

(test-case "a bad call fails only when it runs"
  (def one (x) x)
  (def run (n) (match n (0 (one)) (1 (eq? 1)) (2 (neg 1 2)) (3 (3)) (_ "fine")))
  (check-equal? (run 4) "fine")
  (for ([n 4])
    (check-exn exn:fail:contract? (λ () (run n)))))

(test-case "the end of a block or a branch is a tail position"
  (define (depth)
    (length (continuation-mark-set->list (current-continuation-marks) 'mark)))
  (define (marked f n) (with-continuation-mark 'mark n (f n)))
  (def loop (n)
    (let m (- n 1))
    (match n
      (0 (depth))
      (_ (and #t (or #f (if #t (marked loop m) 0))))))
  (check-equal? (loop 5) 1))

(define-syntax-rule (check-primitive (primitive operand ...) expected)
  (let ()
    (def called () (primitive operand ...))
    (def passed () ((fun (f) (f operand ...)) primitive))
    (check-equal? (called) expected (format "~s" '(primitive operand ...)))
    (check-equal? (passed) expected (format "~s as a value" 'primitive))))

(test-case "primitives, called and as values"
  (check-primitive (+) 0)
  (check-primitive (+ 1 2 3) 6)
  (check-primitive (- 10 2 3) 5)
  (check-primitive (* 4294967296 4294967296) (expt 2 64))
  (check-primitive (/ 6 3) 2)
  (check-primitive (neg 4) -4)
  (check-primitive (quotient -7 2) -3)
  (check-primitive (remainder -7 2) -1)
  (check-primitive (not 0) #f)
  (check-primitive (< 1 2 2) #f)
  (check-primitive (<= 1 2 2) #t)
  (check-primitive (> 3 2 2) #f)
  (check-primitive (>= 3 2 2) #t)
  (check-primitive (= 2 2 3) #f)
  (check-primitive (string-append "a" "b" "c") "abc")
  (check-primitive (number->string -12) "-12"))

(test-case "eq? compares base values by value, the rest by identity"
  (def-struct {Box content})
  (def same? (a b) (eq? a b))
  (define box {Box 1})
  (check-primitive (eq? (* 4294967296 4294967296) 18446744073709551616) #t)
  (check-primitive (eq? (string-append "a" "b") "ab") #t)
  (check-primitive (eq? "a" "b") #f)
  (check-primitive (eq? "1" 1) #f)
  (check-primitive (eq? 0 #f) #f)
  (check-primitive (eq? (not 1) #f) #t)
  (check-primitive (eq? box box) #t)
  (check-false (same? box {Box (random 1 2)}))
  (check-primitive (equal? box {Box 1}) #t))
