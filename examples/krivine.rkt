#lang racket/base
;; Call by name, with de Bruijn indices. Its machine is Krivine's.

(require racket/match)
(provide (all-defined-out))

(struct Num (n))
(struct Var (index))
(struct Lam (body))
(struct App (rator rand))

(define (interp term env)
  (match term
    [(Num n) n]
    [(Var index) ((list-ref env index))]
    [(Lam body) (lambda (thunk) (interp body (cons thunk env)))]
    [(App rator rand) ((interp rator env) (lambda () (interp rand env)))]))

(module+ test
  (require rackunit)
  (define omega (App (Lam (App (Var 0) (Var 0))) (Lam (App (Var 0) (Var 0)))))
  (check-equal? (interp (App (Lam (Var 0)) (Num 1)) '()) 1)
  (check-equal? (interp (App (App (Lam (Lam (Var 1))) (Num 2)) omega) '()) 2))
