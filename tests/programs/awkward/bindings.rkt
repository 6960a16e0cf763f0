#lang racket
;; A name means what its binding means, whatever its spelling.
(require "lib/probe.rkt" (prefix-in r: racket/base) (only-in srfi/1 filter-map)
         (submod "lib/dialect.rkt" swapped))

(struct app (f a))
(define cell% (class object% (init-field value) (super-new)))
(define-match-expander form (syntax-rules () [(_ tag x ...) (list 'tag x ...)]))
(define-logger machine)

(define (interp e r)
  (match e
    [(or (? number?) #f) e]
    [(? symbol?) (hash-ref r e)]
    [`(say ,a) (let ([v (interp a r)]) (display v) v)]
    [`(+ ,a ,b) (+ (interp a r) (interp b r))]
    [(app f a) (list (interp a r) (interp f r))]
    [(form if c t f) (if (interp c r) (interp t r) (interp f r))]
    [`(or ,a ,b) (r:or (interp a r) (interp b r))]
    [`(keep ,xs ...) (filter-map (λ (x) (interp x r)) xs)]
    [`(when ,a) (when (interp a r) 1)]
    [`(not ,a ,b) (match (interp a r) [(not (list b)) (interp b r)])]
    [`(ref ,a) (let ([value (interp a r)]) (get-field value (new cell% [value value])))]
    [`(log ,a) (let ([x (interp a r)]) (log-machine-debug "~a" x) 0)]
    [`(repeat ,a) (for ([_ (in-range 2)]) (interp a r))]
    [`(dots ,a) (let ([... (interp a r)]) (list (interp a r) ...))]
    [`(unquote-bound ,a) (let ([unquote (interp a r)]) `(1 ,a))]
    [`(text ,a) (list (interp a r) #<<END
  two
lines
END
                      )]))

(define (run e) (interp e (hash)))

(probe (run (app '(say 1) '(say 2)))
       (run '(if #f 1 2))
       (run '(or (say 1) (say 2)))
       (run '(keep (say 1) (say 2)))
       (run '(when #f))
       (run '(not 1 2))
       (run '(ref 5))
       (run '(log (say 1)))
       (run '(repeat (say 1)))
       (run '(dots 1))
       (run '(unquote-bound 1))
       (run '(text 1)))
