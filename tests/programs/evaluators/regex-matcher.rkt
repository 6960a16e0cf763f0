#lang racket
;; Backtracking regular-expression matcher with success continuations. Failure is
;; returning #f; a star iterates only after progress, so nullable bodies terminate.
(require "../../../racket-lib/idl.rkt")

; begin interpreter
(def-data Regex
  {Void}
  {Eps}
  {Dot}
  {Sym String}
  {Cat Regex Regex}
  {Alt Regex Regex}
  {Star Regex}
  {Power Regex Integer}
  {NotAhead Regex})

(def-data Word
  {Eow}
  {Ch String Word})

(def size #:atomic (w)
  (match w
    ({Eow} 0)
    ({Ch _ rest} (+ 1 (size rest)))))

(def accept (r w k)
  (match r
    ({Void} #f)
    ({Eps} (k w))
    ({Dot}
     (match w
       ({Ch _ rest} (k rest))
       ({Eow} #f)))
    ({Sym a}
     (match w
       ({Ch b rest} (if (eq? a b) (k rest) #f))
       ({Eow} #f)))
    ({Cat r1 r2}
     (accept r1 w (fun #:name Then (rest) (accept r2 rest k))))
    ({Alt r1 r2}
     (if (accept r1 w k) #t (accept r2 w k)))
    ({Star body} (accept-star body w k))
    ({Power _ 0} (k w))
    ({Power body n}
     (if (< n 0)
         (error "negative exponent")
         (accept {Cat body {Power body (- n 1)}} w k)))
    ({NotAhead body}
     (if (not (accept body w (fun #:name AnyRest (rest) #t)))
         (k w)
         #f))))

(def accept-star (body w k)
  (let again
    (fun #:name Again (rest)
      (if (< (size rest) (size w))
          (accept-star body rest k)
          #f)))
  (match (accept body w again)
    (#t #t)
    (#f (k w))))

(def at-end? #:name AtEnd #:apply succeed (w)
  (match w
    ({Eow} #t)
    (_ #f)))

(def main ([Regex r] [Word w])
  (accept r w at-end?))
; end interpreter

(module+ test
  (require rackunit)
  (define a {Sym "a"})
  (define b {Sym "b"})
  (define aaa {Ch "a" {Ch "a" {Ch "a" {Eow}}}})
  (define abab {Ch "a" {Ch "b" {Ch "a" {Ch "b" {Eow}}}}})
  (define no-aa {Star {Cat {NotAhead {Cat a a}} {Dot}}})

  (check-equal? (main {Star {Cat a b}} abab) #t)
  ;; matching a prefix is not enough
  (check-equal? (main {Cat a b} abab) #f)
  ;; the greedy star has to give two letters back
  (check-equal? (main {Cat {Star a} {Cat a a}} aaa) #t)
  ;; the first alternative matches, but its continuation fails
  (check-equal? (main {Cat {Alt a {Cat a b}} {Cat a b}} abab) #t)
  (check-equal? (main {Star {Alt {Eps} {Star a}}} aaa) #t)
  (check-equal? (main {Star {Alt {Eps} {Star a}}} abab) #f)
  (check-equal? (main {Star {Void}} {Eow}) #t)
  (check-equal? (main {Power {Dot} 4} abab) #t)
  (check-equal? (main {Power {Dot} 4} aaa) #f)
  (check-equal? (main no-aa abab) #t)
  (check-equal? (main no-aa aaa) #f)
  (check-exn #rx"negative exponent" (lambda () (main {Cat a {Power a -1}} aaa))))
