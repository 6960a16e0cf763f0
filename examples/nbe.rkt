#lang racket
;; Normalization by evaluation (Berger and Schwichtenberg). `semt` takes `evaluate`; with
;; `--focus evaluate,reify` the machine also reads values back, and so normalizes strongly.

(provide normalize)

;; A value is a function, or a term that is stuck on a variable.
(struct Level (n))
(struct Stuck (head argument))

(define (evaluate term env)
  (match term
    [(? integer? index) (list-ref env index)]
    [`(λ ,body) (λ (v) (evaluate body (cons v env)))]
    [`(,rator ,rand) (apply-value (evaluate rator env) (evaluate rand env))]))

(define (apply-value f v)
  (if (procedure? f) (f v) (Stuck f v)))

(define (reify value depth)
  (match value
    [(Level n) (- depth n 1)]
    [(Stuck head argument) `(,(reify head depth) ,(reify argument depth))]
    [f `(λ ,(reify (f (Level depth)) (add1 depth)))]))

(define (normalize term) (reify (evaluate term '()) 0))

(module+ test
  (require rackunit)
  (define two '(λ (λ (1 (1 0)))))
  (check-equal? (normalize '((λ 0) (λ 0))) '(λ 0))
  (check-equal? (normalize '(λ ((λ 0) 0))) '(λ 0))
  (check-equal? (normalize `(,two ,two)) '(λ (λ (1 (1 (1 (1 0))))))))
