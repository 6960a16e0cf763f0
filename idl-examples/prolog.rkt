#lang racket
;; Propositional Prolog with cut, counting the proofs of a goal. The success and
;; failure continuations become a goal stack and a stack of choice points.
(require "../racket-lib/idl.rkt")

; begin interpreter
(def-data Goal
  String
  {True}
  {Fail}
  {Cut}
  {And Goal Goal})

(def-data Program
  {End}
  {Clause [String head] [Goal body] [Program rest]})

(def defines? #:atomic (program name)
  (match program
    ({End} #f)
    ({Clause head _ rest} (or (eq? head name) (defines? rest name)))))

;; `cut` is what `fail` was when the current predicate was called.
(def solve (goal program succeed fail cut count)
  (match goal
    ([String name]
     (if (defines? program name)
         (try-clauses program name program succeed fail count)
         (error "unknown predicate" name)))
    ({True} (succeed fail count))
    ({Fail} (fail count))
    ({Cut} (succeed cut count))
    ({And left right}
     (solve left program
            (fun #:name Then #:apply proceed (fail count)
              (solve right program succeed fail cut count))
            fail cut count))))

(def try-clauses (clauses name program succeed fail count)
  (match clauses
    ({End} (fail count))
    ({Clause head body rest}
     (if (eq? head name)
         (solve body program succeed
                (fun #:name ChoicePoint #:apply backtrack (count)
                  (try-clauses rest name program succeed fail count))
                fail count)
         (try-clauses rest name program succeed fail count)))))

(def main ([Program program] [Goal goal])
  ;; Failing after each proof makes the search find them all.
  (let proved (fun #:name Proved (fail count) (fail (+ count 1))))
  (let exhausted (fun #:name Exhausted (count) count))
  (solve goal program proved exhausted exhausted 0))
; end interpreter

(module+ test
  (require rackunit)
  ;; Clauses are (head . body) pairs, added to those of "two" and "three".
  (define (proofs goal . clauses)
    (define facts
      (for/list ([head '("two" "three" "three" "two" "three")])
        (cons head {True})))
    (main (for/foldr ([program {End}]) ([clause (append clauses facts)])
            {Clause (car clause) (cdr clause) program})
          goal))

  (check-equal? (proofs {True}) 1)
  (check-equal? (proofs {Fail}) 0)

  (test-case "clauses add and conjunctions multiply"
    (check-equal? (proofs "p" '("p" . "two") '("p" . "three")) 5)
    (check-equal? (proofs {And "two" "three"}) 6))

  (test-case "a cut drops the choices to its left and the later clauses"
    (check-equal? (proofs {And "two" {And {Cut} "three"}}) 3)
    (check-equal?
     (proofs "p" '("p" . "three") `("p" . ,{And "two" {Cut}}) '("p" . "two"))
     4))

  (test-case "a cut keeps the choices of its caller"
    (check-equal? (proofs {And "three" "p"} `("p" . ,{And "two" {Cut}})) 3))

  (test-case "negation as failure"
    (define (negation goal)
      (proofs "p" `("p" . ,{And goal {And {Cut} {Fail}}}) `("p" . ,{True})))
    (check-equal? (negation "two") 0)
    (check-equal? (negation {Fail}) 1))

  (test-case "a cut can end a recursion"
    (check-equal? (proofs "p" `("p" . ,{Cut}) '("p" . "p")) 1))

  (test-case "goals go left to right and clauses top to bottom"
    (check-equal? (proofs {And {Fail} "a"}) 0)
    (check-exn #rx"unknown predicate \"a\"" (lambda () (proofs {And "a" "b"})))
    (check-exn #rx"unknown predicate \"a\""
               (lambda () (proofs "p" '("p" . "a") '("p" . "b"))))))
