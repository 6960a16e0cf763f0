#lang racket
;; A Scheme core: procedures of any arity, first-class primitives and mutually
;; recursive letrec. One generic list type serves for parameters, operands,
;; arguments and declarations, and one higher-order map traverses it.
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data List
  {Nil}
  {Cons Any List})

(def-data Term
  String
  Integer
  Boolean
  {Lambda [List params] [Term body]}
  {Apply [Term operator] [List operands]}
  {If Term Term Term}
  {Let [List bindings] [Term body]}
  {Letrec [List declarations] [Term body]})

(def-struct {Binding [String name] [Term init]})
(def-struct {Decl [String name] [List params] [Term body]})

(def map (f xs)
  (match xs
    ({Nil} {Nil})
    ({Cons x rest} {Cons (f x) (map f rest)})))

(def binding-name (b)
  (let {Binding x _} b)
  x)

(def binding-init (b)
  (let {Binding _ t} b)
  t)

(def bind-all #:atomic (names args env)
  (match names
    ({Nil}
     (match args
       ({Nil} env)
       (_ (error "too many arguments"))))
    ({Cons x xs}
     (match args
       ({Nil} (error "too few arguments"))
       ({Cons v vs}
        (let rest (bind-all xs vs env))
        (fun #:atomic #:name PlainEnv #:apply apply-env (y) (if (eq? x y) v (rest y))))))))

(def bind-rec #:atomic (decls env)
  (fun #:atomic #:name RecEnv (y) (find-decl y decls decls env)))

(def find-decl #:atomic (y remaining decls env)
  (match remaining
    ({Nil} (env y))
    ({Cons {Decl f params body} rest}
     (if (eq? f y)
         (closure params body (bind-rec decls env))
         (find-decl y rest decls env)))))

(def closure #:atomic (params body env)
  (fun #:name Compound #:apply apply-procedure (args)
    (eval body (bind-all params args env))))

(def binary #:atomic (op)
  (fun #:name Primitive (args)
    (match args
      ({Cons [Integer m] {Cons [Integer n] {Nil}}} (op m n))
      (_ (error "primitive expects two integers")))))

(def global-env #:atomic #:name GlobalEnv (y)
  (match y
    ("+" (binary (fun #:atomic #:no-defun (m n) (+ m n))))
    ("-" (binary (fun #:atomic #:no-defun (m n) (- m n))))
    ("*" (binary (fun #:atomic #:no-defun (m n) (* m n))))
    ("=" (binary (fun #:atomic #:no-defun (m n) (eq? m n))))
    ("list" (fun #:name ListPrimitive (args) args))
    (_ (error "unbound variable"))))

(def eval-all (terms env)
  (map (fun #:name EvalIn (t) (eval t env)) terms))

(def eval (t env)
  (match t
    ([String x] (env x))
    ([Integer n] n)
    ([Boolean b] b)
    ({Lambda params body} (closure params body env))
    ({Apply operator operands} ((eval operator env) (eval-all operands env)))
    ({If test yes no} (if (eval test env) (eval yes env) (eval no env)))
    ({Let bindings body}
     (let args (eval-all (map binding-init bindings) env))
     (eval body (bind-all (map binding-name bindings) args env)))
    ({Letrec decls body} (eval body (bind-rec decls env)))))

(def main ([Term t])
  (eval t global-env))
; end interpreter

(module+ test
  (require rackunit)
  (define n-is-0 {Apply "=" {Cons "n" {Cons 0 {Nil}}}})
  (define n-less-1 {Apply "-" {Cons "n" {Cons 1 {Nil}}}})
  (define parity
    {Cons {Decl "even" {Cons "n" {Nil}} {If n-is-0 #t {Apply "odd" {Cons n-less-1 {Nil}}}}}
    {Cons {Decl "odd" {Cons "n" {Nil}} {If n-is-0 #f {Apply "even" {Cons n-less-1 {Nil}}}}}
    {Nil}}})
  (define fold
    {Decl "fold" {Cons "op" {Cons "n" {Cons "acc" {Nil}}}}
          {If n-is-0
              "acc"
              {Apply "fold" {Cons "op" {Cons n-less-1
                                             {Cons {Apply "op" {Cons "n" {Cons "acc" {Nil}}}} {Nil}}}}}}})

  (check-equal? (main {Apply {Lambda {Nil} 5} {Nil}}) 5)
  (check-equal? (main {Apply {Lambda {Cons "a" {Cons "b" {Nil}}} {Apply "-" {Cons "b" {Cons "a" {Nil}}}}}
                             {Cons 3 {Cons 10 {Nil}}}})
                7)
  ;; let binds in parallel
  (check-equal? (main {Let {Cons {Binding "x" 1} {Cons {Binding "y" 2} {Nil}}}
                           {Let {Cons {Binding "x" "y"} {Cons {Binding "y" "x"} {Nil}}}
                                {Apply "list" {Cons "x" {Cons "y" {Nil}}}}}})
                {Cons 2 {Cons 1 {Nil}}})
  (check-equal? (main {Letrec parity {Apply "even" {Cons 10 {Nil}}}}) #t)
  (check-equal? (main {Letrec parity {Apply "even" {Cons 7 {Nil}}}}) #f)
  ;; a primitive passed as an argument
  (check-equal? (main {Letrec {Cons fold {Nil}} {Apply "fold" {Cons "*" {Cons 5 {Cons 1 {Nil}}}}}}) 120)
  (check-exn #rx"too few arguments" (lambda () (main {Letrec parity {Apply "odd" {Nil}}})))
  (check-exn #rx"too many arguments" (lambda () (main {Apply {Lambda {Nil} 5} {Cons 1 {Nil}}})))
  ;; operands are evaluated left to right
  (check-exn #rx"primitive expects two integers"
             (lambda () (main {Apply "list" {Cons {Apply "+" {Nil}} {Cons "nowhere" {Nil}}}}))))
