#lang racket/base
(module* macros #f
  (provide bump!)
  (define-syntax-rule (bump! x) (set! x (add1 x))))
