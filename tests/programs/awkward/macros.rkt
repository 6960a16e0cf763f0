#lang racket
;; Our `syntax-rules` against Racket's.
(require "lib/probe.rkt")

(define-syntax-rule (outer (w ...) ((x ...) ...)) (list (list (* w (interp x)) ...) ...))
(define-syntax-rule (flat (x ...) ...) (list (interp x) ... ...))
(define-syntax-rule (constant w x ...) (list (cons w (interp x)) ...))
(define-syntax-rule (middle a b ... c . d) (list (interp c) (interp b) ... (interp a) 'd))
(define-syntax-rule (in-vector #(x ...)) (list (interp x) ...))
(define-syntax-rule (in-data w x ...)
  (list '#&w '#s(p w) '#[w] '#hash((w . w) (1 . ...)) (list '#hasheq((1 . x)) (interp x)) ...))
(define-syntax-rule (escaped x) (match (list 1 (interp x)) [(list all (... ...)) all]))
(define-syntax-rule (twice x) (list x x))
(define-syntax-rule (never x) 'skipped)
(define-syntax-rule (shown x) (list 'x x))
(define-syntax-rule (templated x) `(x ,x ,@(list x) . ,x))
(define-syntax-rule (must test) (unless test (error 'interp "failed: ~s" 'test)))
(define-syntax-rule (either a b) (let ([v a]) (if v v b)))
(define-syntax-rule (assign! x v) (set! x v))
(define-syntax-rule (define-two a b v) (begin (define t v) (define a t) (define b (list t))))
(define-syntax-rule (define-caller name f) (define-syntax-rule (name x (... ...)) (list (f x) (... ...))))
(define-caller all interp)
(define-syntax pick
  (syntax-rules (else =>)
    [(_ #t a) (list 'true a)]
    [(_ 16 a) (list 'sixteen a)]
    [(_ "a" a) (list 'string a)]
    [(_ #:key a) (list 'keyword a)]
    [(_ else a) (list 'else a)]
    [(_ (=> _) a) (list 'arrow a)]
    [(_ _ a) (list 'other a)]))
(define-syntax headed (syntax-rules () [(_ (f x) a) (list 'f a)] [(_ x a) (list 'atom a)]))
(define-syntax backwards
  (syntax-rules ()
    [(_ () done ...) (list done ...)]
    [(_ (x . more) done ...) (backwards more (interp x) done ...)]))

(define (interp e)
  (match e
    [(or (? number?) #f) (display e) e]
    ['two (values 1 2)]
    [`(outer ,a) (outer (10 100) ((a 1) (2 a)))]
    [`(flat ,a) (flat (a 1) () (2))]
    [`(constant ,a) (constant (interp 7) a 1)]
    [`(middle ,a) (middle a 1 2 3 . end)]
    [`(vector ,a) (in-vector #(a 1))]
    [`(data ,a) (list (in-data 5 a 1) (in-vector #[a 2]))]
    [`(escaped ,a) (escaped a)]
    [`(twice ,a) (twice (interp a))]
    [`(counters ,a)
     (match-let ([(list f g) (twice (let ([n 0]) (λ () (set! n (+ n (interp a))) n)))])
       (list (f) (f) (g)))]
    [`(headed ,a) (list (headed 'z (interp a)) (headed (g . (y)) (interp a)))]
    [`(never ,a) (list (never (interp a)) (interp 1))]
    [`(shown ,a) (let ([x (interp a)]) (list (shown x) (shown (interp x))))]
    [`(templated ,a) (let ([x (interp a)]) (templated x))]
    [`(must ,a) (define x (interp a)) (must (number? x)) x]
    [`(either ,a) (let ([v 5] [if list]) (either (interp a) (if v)))]
    [`(assign ,a) (define (f x) (assign! f (λ (y) 0)) (interp x)) (map f (list a a))]
    [`(define ,a) (define t 5) (define-two x y (interp a)) (list t x y)]
    [`(all ,a) (all a 1)]
    [`(backwards ,a) (backwards (a 1 2))]
    [`(pick ,a)
     (list (pick #true (interp a)) (pick +16 (interp a)) (pick "\141" (interp a))
           (pick #:key (interp a)) (pick else (interp a)) (pick (=> 1) (interp a))
           (let ([else 1]) (pick else (interp a))))]))

(for* ([head '(outer flat constant middle vector data escaped twice counters headed never shown templated
               must either assign define all backwards pick)]
       [a '(3 #f two)])
  (probe (interp (list head a))))
