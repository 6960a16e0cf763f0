#lang racket/base
(provide show)

;; Prints the values of each expression, or the first line of its error.
(define-syntax-rule (show expression ...)
  (begin (report (λ () expression)) ...))

(define (report thunk)
  (with-handlers ([exn:fail? (λ (e) (printf "error: ~a\n" (car (regexp-split #rx"[;\n]" (exn-message e)))))])
    (printf "~s\n" (call-with-values thunk list))))
