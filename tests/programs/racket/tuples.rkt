#lang racket
(require "lib/show.rkt")

(struct Answer (value store) #:transparent)
(struct Clo (x body env) #:transparent)

(define (interp e env store)
  (match e
    [(? number? n) (Answer n store)]
    ['get (if (< store 0) (error 'get "negative") (Answer store store))]
    [(? symbol? x) (Answer (hash-ref env x) store)]
    [`(λ ,x ,body) (Answer (Clo x body env) store)]
    [`(put ,a) (match (interp a env store) [(Answer v _) (Answer v v)])]
    [`(+ ,a ,b)
     (match-define (Answer m store1) (interp a env store))
     (match-define (Answer n store2) (interp b env store1))
     (Answer (+ m n) store2)]
    [`(,rator ,rand)
     (match-let* ([(Answer f store) (interp rator env store)]
                  [(Answer v store) (interp rand env store)])
       (interp (Clo-body f) (hash-set (Clo-env f) (Clo-x f) v) store))]))

(define (run e) (Answer-value (interp e (hash) 0)))

(show (interp '(+ (put 2) get) (hash) 0) (run '((λ x (+ x get)) (put 4))) (run '(+ (put -1) get)) (run 'y))
