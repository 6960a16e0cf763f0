#lang racket
(require "lib/show.rkt")

(define (interp e)
  (match e
    [(? number?) (display e) e]
    [`(list ,es ...) (for/list ([e es] [i (in-naturals)] #:unless (= i 1)) (* i (interp e)))]
    [`(nested ,as ,bs) (for*/list ([a as] [b (in-list bs)] #:when (< a b)) (list (interp a) (interp b)))]
    [`(sequence ,s) (for/vector ([x s]) (interp x))]
    [`(table ,h) (for/hash ([(key e) h]) (values key (interp e)))]
    [`(fold ,es ...) (for/fold ([sum 0] [n 0] #:result (/ sum n)) ([e es]) (values (+ sum (interp e)) (add1 n)))]
    [`(tests ,es ...)
     (list (for/and ([e es]) (odd? (interp e))) (for/or ([e es]) (even? (interp e)))
           (for/first ([e es] #:when (> e 1)) (interp e)) (for/last ([e es]) (interp e))
           (for/sum ([e es]) (interp e)) (for/product ([e es]) (interp e)))]
    [`(times ,n ,e) (for ([i (in-range (interp n))]) (interp e))]
    [`(do ,n) (do ([i (interp n) (sub1 i)] [acc '() (cons (interp i) acc)]) ((zero? i) acc))]
    [`(power ,n) (let loop ([i (interp n)] [acc 1]) (if (zero? i) acc (loop (sub1 i) (* 2 acc))))]
    [`(parity ,n)
     (letrec ([even (λ (n) (or (zero? (interp n)) (odd (sub1 n))))] [odd (λ (n) (and (> n 0) (even (sub1 n))))])
       (even n))]))

(show (interp '(list 1 2 3)) (interp '(nested (1 2) (2 3))) (interp '(sequence #(1 2))) (interp '(sequence 3))
      (interp '(table #hash((a . 1)))) (interp '(fold 1 2)) (interp '(tests 1 2 3)) (interp '(times 2 7))
      (interp '(do 3)) (interp '(power 5)) (interp '(parity 3)))
