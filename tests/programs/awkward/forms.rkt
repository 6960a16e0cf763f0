#lang racket
;; The other forms that the prelude copies, with good and bad operands.
(require "lib/probe.rkt")

(define (pick f) f)
(define (both a b) (list (interp a) (interp b)))

(define (interp e)
  (match e
    [(or (? number?) #f) (display e) e]
    ['two (values 1 2)]
    ['none (values)]
    ['fail (error "fail")]
    [`(begin0 ,a) (begin0 (interp a) (interp 9))]
    [`(hash-ref ,a) (hash-ref (if (number? a) (hash 1 'one) (and a (hash))) a (λ () (interp a)))]
    [`(hash-ref! ,a) (hash-ref! (if (eqv? a 1) (hash) (and a (make-hash))) a (λ () (interp a)))]
    [`(values ,a) (call-with-values (λ () (interp a)) (λ (x y) (list y x)))]
    [`(curry ,a) (let ([f (curry both 7)]) (f a))]
    [`(curryr ,a) (map (curryr both 7) (list a))]
    [`(curry-wide ,a) (let ([f (curry both 7)]) (f a a))]
    [`(curry-none ,a) (let ([f (curry both 7)]) (procedure? (f)))]
    [`(curry-apply ,a) (procedure? (apply (curryr both 7) '()))]
    [`(thunk ,a) ((pick (thunk (interp a))))]
    [`(thunk-wide ,a) ((pick (thunk (interp a))) a)]
    [`(match-lambda ,a) ((pick (match-lambda [(? symbol?) (interp a)])) a)]
    [`(match-lambda* ,a) ((pick (match-lambda* [(list 1 b) (interp b)])) a 5)]
    [`(match-lambda** ,a) ((pick (match-lambda** [(x (? symbol?)) (interp x)])) a a)]
    [`(case-lambda ,a)
     (apply (pick (case-lambda [() (interp a)] [(x y . z) (interp x)])) (if (number? a) (range a) '()))]
    [`(optional ,a) (apply (pick (λ (x [y 5]) (interp y))) (if (number? a) (range a) (list a a)))]
    [`(rest ,a) (apply (pick (λ (x y . z) (interp y))) (if (number? a) (range a) (list a a)))]
    [`(arrow ,a) (cond [(interp a) => interp] [else (interp 8)])]
    [`(last-arrow ,a) (cond [(interp a) => (λ (v) (interp a))])]
    [`(guard ,a) (match a [x #:when (interp x) 'yes] [#f (interp 8)])]
    [`(guards ,a) (match* (a 1) [(x y) #:when (interp x) (interp y)])]
    [`(match-let ,a) (match-let ([(? number? x) (interp a)] [x (interp 1)]) x)]))

(for* ([head '(begin0 hash-ref hash-ref! values curry curryr curry-wide curry-none curry-apply thunk thunk-wide
               match-lambda match-lambda* match-lambda** case-lambda optional rest arrow last-arrow
               guard guards match-let)]
       [a '(0 1 2 3 #f two none fail)])
  (printf "~a ~a: " head a)
  (probe (interp (list head a))))
