#lang racket/base
(require rackunit "../idl.rkt")

;; Objects may come before their type, and name their parameters as they like.
(def-object Stream {From [Integer n]}
  ((head) n)
  ((drop count) {From (+ n count)}))

(def-codata Stream (head) (drop #:atomic [Integer n]))

(def-object Stream {Map f source}
  ((head) (f (head source)))
  ((drop f*)
   (let rest (drop source f*))
   {Map f rest}))

(def-object Stream {Shadowed n _}
  ((head) n)
  ((drop n) {From n}))

(def squares () {Map (fun (n) (* n n)) {From 0}})
(def observe (observation object) (observation object))

(test-case "an observation runs the method of its object"
  (check-equal? (head (drop (squares) 7)) 49))

(test-case "a parameter hides a field"
  (check-equal? (head (drop {Shadowed 1 2} 5)) 5))

(test-case "an observation is a value, and objects compare by their fields"
  (check-equal? (observe head {From 3}) 3)
  (check-equal? (drop {From 1} 2) {From 3}))

(test-case "observing anything else fails as a match does"
  (check-exn #rx"no matching clause" (lambda () (head 5))))
