#lang racket
;; A while language in big-step, state-passing style. Its machine has separate
;; modes for expressions and for statements.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Expr
  Integer
  String
  {Add Expr Expr}
  {Sub Expr Expr}
  {Div Expr Expr})

(def-data Condition {Less Expr Expr})

(def-data Statement
  {Skip}
  {Assign String Expr}
  {Seq Statement Statement}
  {If Condition Statement Statement}
  {While Condition Statement})

(def-data State {Empty} {Slot String Integer State})

(def lookup #:atomic (state x)
  (match state
    ({Empty} (error "unassigned variable" x))
    ({Slot name n rest} (if (eq? x name) n (lookup rest x)))))

;; Replaces the old slot, so that a loop does not make the state grow.
(def update #:atomic (state x n)
  (match state
    ({Empty} {Slot x n {Empty}})
    ({Slot name old rest}
     (if (eq? x name) {Slot x n rest} {Slot name old (update rest x n)}))))

(def divide #:atomic (m n)
  (if (eq? n 0) (error "division by zero") (quotient m n)))

(def eval (expr state)
  (match expr
    ([Integer n] n)
    ([String x] (lookup state x))
    ({Add left right} (+ (eval left state) (eval right state)))
    ({Sub left right} (- (eval left state) (eval right state)))
    ({Div left right} (divide (eval left state) (eval right state)))))

(def holds? (condition state)
  (match condition
    ({Less left right} (< (eval left state) (eval right state)))))

(def exec (statement state)
  (match statement
    ({Skip} state)
    ({Assign x expr} (update state x (eval expr state)))
    ({Seq first second} (exec second (exec first state)))
    ({If condition yes no}
     (if (holds? condition state) (exec yes state) (exec no state)))
    ({While condition body}
     (if (holds? condition state) (exec statement (exec body state)) state))))

(def main ([Statement program]) (exec program {Empty}))
; end interpreter

(module+ test
  (require rackunit)
  ;; The final state, in the order of first assignment.
  (define (run . statements)
    (let flatten-state ([state (main (foldr Seq {Skip} statements))])
      (match state
        [{Empty} '()]
        [{Slot name n rest} (list* name n (flatten-state rest))])))

  (check-equal? (run) '())
  (check-equal? (run {Assign "x" {Div {Sub 1 8} 2}}) '("x" -3))

  (test-case "an assignment sees the ones before it"
    (check-equal?
     (run {Assign "x" 1} {Assign "y" "x"} {Assign "x" {Add "x" 10}})
     '("x" 11 "y" 1)))

  (test-case "only the chosen branch runs"
    (check-equal? (run {If {Less 1 2} {Assign "x" 1} {Assign "y" 2}}) '("x" 1))
    (check-equal? (run {If {Less 2 2} {Assign "x" 1} {Assign "y" 2}}) '("y" 2)))

  (test-case "a loop tests its condition before each round"
    (check-equal? (run {While {Less 0 0} {Assign "x" 1}}) '())
    (check-equal? (run {Assign "n" 1000}
                       {Assign "sum" 0}
                       {While {Less 0 "n"}
                              {Seq {Assign "sum" {Add "sum" "n"}}
                                   {Assign "n" {Sub "n" 1}}}})
                  '("n" 0 "sum" 500500)))

  (test-case "the leftmost error stops the program"
    (check-exn #rx"division by zero"
               (lambda () (run {Assign "x" {Add {Div 1 0} "y"}})))
    (check-exn #rx"unassigned variable \"y\""
               (lambda () (run {Assign "x" {Div "y" 0}} {Assign "x" "z"})))))
