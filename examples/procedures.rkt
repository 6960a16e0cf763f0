#lang eopl
;; Procedures and recursion, with a parser made by SLLGEN, in the language of EOPL.

(provide run)

(define tokens
  '((space (whitespace) skip)
    (name (letter (arbno (or letter digit))) symbol)
    (number (digit (arbno digit)) number)))

(define grammar
  '((expression (number) const-exp)
    (expression (name) var-exp)
    (expression ("-" "(" expression "," expression ")") diff-exp)
    (expression ("ifz" expression "then" expression "else" expression) ifz-exp)
    (expression ("fun" name "(" (separated-list name ",") ")" expression) fun-exp)
    (expression ("(" expression (arbno expression) ")") call-exp)))

(sllgen:make-define-datatypes tokens grammar)

(define parse (sllgen:make-string-parser tokens grammar))

;; A function can call itself by its name.
(define-datatype function function?
  (closure (name symbol?) (params (list-of symbol?)) (body expression?) (env list?)))

(define lookup
  (lambda (name env)
    (cond ((assq name env) => cdr)
          (else (eopl:error 'lookup "no binding for ~s" name)))))

(define value-of
  (lambda (exp env)
    (cases expression exp
      (const-exp (n) n)
      (var-exp (name) (lookup name env))
      (diff-exp (left right) (- (value-of left env) (value-of right env)))
      (ifz-exp (test yes no) (value-of (if (zero? (value-of test env)) yes no) env))
      (fun-exp (name params body) (closure name params body env))
      (call-exp (rator rands)
        (call (value-of rator env) (map (lambda (rand) (value-of rand env)) rands))))))

(define call
  (lambda (f args)
    (cases function f
      (closure (name params body env)
        (value-of body (append (map cons (cons name params) (cons f args)) env))))))

(define run
  (lambda (text)
    (value-of (parse text) '())))

(require rackunit)
(check-equal? (run "(fun minus (a, b) -(a, b) 5 3)") 2)
(check-equal? (run "(fun double (n) ifz n then 0 else -((double -(n, 1)), -(0, 2)) 4)") 8)
(check-exn #rx"no binding" (lambda () (run "x")))
