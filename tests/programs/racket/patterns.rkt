#lang racket
(require "lib/show.rkt")

(struct node (tag))
(struct pair node (left right))
(define ((tagged tag) e) (eq? e tag))

(define (interp e [limit 3])
  (match e
    [(and (? number? n) (not 0)) n]
    [(or 'zero 0) 0]
    [(pair _ l r) (+ (interp l) (interp r))]
    [(struct node (tag)) tag]
    [(vector a (== limit)) (interp a)]
    [(hash-table ('e a)) (interp a)]
    [(list 'same a a) (- (interp a))]
    [(list-rest (? (tagged 'rest)) a _) (interp a)]
    [`(let ([,xs ,es] ...) ,body) (cons xs (map interp (cons body es)))]
    [`(guard ,a ,b) #:when (begin (display a) (> (interp a) limit)) (interp b)]
    [`(guard ,a ,b) #:when (= (interp a) 1) 'one]
    [`(app ,(app interp x) ,(app interp y)) (- x y)]
    [`(two ,a ,b)
     (match* ((interp a) (interp b))
       [(0 y) y]
       [(x y) #:when (= (interp x) y) 'same]
       [(_ _) (match-let ([(list p q) (list (interp a) b)]) (cons p q))])]
    [`(define ,a)
     (match-define (cons p q) (cons (interp a) a))
     (case (interp p) [(1 2) (interp q)] [else 'other])]
    [`(arrow ,a) (cond [(assv (interp a) '((1 . 2))) => (λ (found) (interp (cdr found)))] [(interp a)])]
    [`(by-clauses ,a) (by-clauses a 1)]
    [`(lambda ,a) ((match-lambda [0 'none] [n (interp n)]) (interp a))]
    [_ 'unknown]))

(define/match (by-clauses e n)
  [((? number?) 0) e]
  [(_ _) (by-clauses (interp e) (sub1 n))])

(show (interp (pair 'p 1 (node 2))) (interp '#(zero 3)) (interp '#(1 4)) (interp (hash 'e 4)) (interp '(same 1 1))
      (interp '(same 1 2)) (interp '(rest 1 . 2)) (interp '(let ([x 1] [y 2]) 3)) (interp '(guard 4 5))
      (interp '(guard 1 5)) (interp '(guard 2 5)) (interp '(guard 2 5) 1) (interp '(app 5 (app 2 1)))
      (interp '(two 0 1)) (interp '(two 1 1)) (interp '(two 1 2)) (interp '(define 1)) (interp '(define 3))
      (interp '(arrow 1)) (interp '(arrow 3)) (interp '(by-clauses zero)) (interp '(lambda 0)) (interp '(lambda 1)))
