#lang racket
(require "lib/show.rkt")

(define (interp e [env '()] #:depth [depth (length env)])
  (match e
    [(? number?) (+ e depth)]
    [`(default ,a) (interp a)]
    [`(env ,a) (interp a (cons a env))]
    [`(depth ,a) (interp #:depth (interp a) a env)]
    [`(sum ,a ,b) (sum env a b)]
    [`(apply ,es ...) (apply sum env es)]
    [`(curried ,a) (((curried env) a) 1)]
    [`(optional ,a) (let ([f (pick (λ (x [y (* x 2)]) (+ y (interp a))))]) (list (f 1) (f 1 5)))]
    [`(cases ,a) (let ([f (pick (case-lambda [() (interp a)] [(x . more) (cons (interp x) more)]))]) (list (f) (f 1 2)))]
    [`(table ,name ,a) ((hash-ref handlers name) a env)]
    [`(checked ,a) (checked a)]
    [`(curry ,es ...) (list (map (curryr negate env) es) (map (curry flipped (cons 1 env)) es))]
    [`(wrong ,a) (sum)]))

(define (sum env . es) (apply + (map (λ (e) (interp e env)) es)))
(define (((curried env) e) n) (+ n (interp e env)))
(define (flipped env e) (interp e env))
(define (pick f) f)
(define (negate e env) (- (interp e env)))
(define handlers (hash 'negate negate 'quote (λ (e env) e) 'twice (λ (e env) (* 2 (interp e env)))))

(define/contract (checked e)
  (-> (or/c number? pair?) positive?)
  (if (equal? e '(self)) (abs (checked -3)) (interp e)))

(define (fails thunk) (with-handlers ([exn:fail:contract? (λ (_) 'violation)]) (thunk)))

(show (interp 1) (interp 1 '(a)) (interp 1 #:depth 5) (interp '(env (default 1))) (interp '(env (env 1)))
      (interp '(depth 2)) (interp '(sum 1 2)) (interp '(apply 1 2 3)) (sum '(a) 1 2) (interp '(curried 1))
      (((curried '()) 1) 2) (interp '(optional 1)) (interp '(cases 1)) (interp '(table negate 1))
      (interp '(table quote x)) (interp '(table twice 2)) (interp '(checked 1)) (interp '(checked (self)))
      (fails (λ () (interp '(checked -1)))) (fails (λ () (interp '(checked x)))) (fails (λ () (checked 'x)))
      (interp '(curry 1 2)) (interp '(wrong 1)))
