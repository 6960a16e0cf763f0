#lang racket
;; Functions of any arity, recursion, and first-class continuations, which become captured frames.

(define (lookup env x)
  (unbox (hash-ref env x (λ () (error 'interp "unbound variable ~a" x)))))

(define (extend env xs vs)
  (for/fold ([env env]) ([x xs] [v vs])
    (hash-set env x (box v))))

(define (interp e env)
  (match e
    [(? number? n) n]
    [(? symbol? x) (lookup env x)]
    [`(- ,a ,b) (- (interp a env) (interp b env))]
    [`(if0 ,test ,yes ,no)
     (cond [(eqv? (interp test env) 0) (interp yes env)]
           [else (interp no env)])]
    [`(lambda (,xs ...) ,body) (λ (vs) (interp body (extend env xs vs)))]
    ;; The cell is filled once the right-hand side has a value.
    [`(letrec ([,f ,rhs]) ,body)
     (define env* (extend env (list f) (list 'unassigned)))
     (set-box! (hash-ref env* f) (interp rhs env*))
     (interp body env*)]
    [`(let/cc ,c ,body)
     (let/cc return
       (interp body (extend env (list c) (list (λ (vs) (return (first vs)))))))]
    [`(,rator ,rands ...)
     ((interp rator env) (map (λ (rand) (interp rand env)) rands))]))

(define (run e) (interp e (hash)))

(module+ test
  (require rackunit)
  (check-equal? (run '((lambda (x y) (- x y)) 5 3)) 2)
  (check-equal? (run '(- 1 (let/cc c (- 100 (c 7))))) -6)
  (check-exn #rx"unbound variable z" (λ () (interp 'z (hash)))))

;; notation: `(- ,a ,b) = a − b
;; notation: `(if0 ,a ,b ,c) = if0 a then b else c
;; notation: `(lambda (,xs ...) ,e) = λxs. e
;; notation: `(letrec ([,f ,a]) ,b) = letrec f = a in b
;; notation: `(let/cc ,c ,e) = letcc c in e
;; notation: `(,f ,args ...) = f(args)
;; notation: (extend r xs vs) = r[xs ↦ vs]
;; notation: (Closure xs e r) = (λxs. e, r)
;; notation: (LetCcClosure k) = ⌈k⌉
;; notation: interp-rands = args
;; notation: apply-function = apply
