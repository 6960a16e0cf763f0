#lang racket/base
(require racket/match)
(provide probe)

;; Prints the values of each expression, or the kind of its error. Racket's wording may differ.
(define-syntax-rule (probe expression ...)
  (begin (report (λ () expression)) ...))

(define (kind e)
  (cond [(exn:fail:contract:arity? e) 'arity]
        [(exn:fail:contract:continuation? e) 'continuation]
        [(exn:fail:contract:variable? e) 'variable]
        [(exn:fail:contract? e) 'contract]
        [(exn:misc:match? e) 'match]
        [else (exn-message e)]))

(define (report thunk)
  (with-handlers ([exn:fail? (λ (e) (printf "error: ~a\n" (kind e)))])
    (printf "~s\n" (call-with-values (λ () (call-with-continuation-prompt thunk)) list))))
