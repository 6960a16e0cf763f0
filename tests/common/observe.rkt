#lang racket/base
;; Logs what Racket makes of a call: a line with the outcome and then the
;; arguments, written as IDL and parted by tabs.
(require racket/string)
(provide observe observe-only)

(define (show value)
  (cond
    [(procedure? value) "#<function>"]
    [(prefab-struct-key value)
     => (lambda (tag)
          (define fields (cdr (vector->list (struct->vector value))))
          (format "{~a}" (string-join (cons (format "~s" tag) (map show fields)))))]
    [else (format "~s" value)]))

(define (observe function . arguments)
  (define (log outcome)
    (displayln (string-join (cons outcome (map show arguments)) "\t")))
  (define (failed e)
    (log (format "error ~s" (exn-message e)))
    (raise e))
  (define value (with-handlers ([exn:fail? failed]) (apply function arguments)))
  (log (show value))
  value)

;; Logs the call, and goes on even if it fails.
(define (observe-only function . arguments)
  (with-handlers ([exn:fail? void])
    (apply observe function arguments)))
