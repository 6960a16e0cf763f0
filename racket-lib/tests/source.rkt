#lang racket/base
;; Runs IDL text as a file of its own, for tests about expansion.
(require racket/runtime-path)
(provide load-main)

(define-runtime-path library "../idl.rkt")
(define namespace (make-base-namespace))

;; Locations name the file "user.rkt", whose first line is that of `text`.
(define (load-main text)
  (define in (open-input-string text))
  (port-count-lines! in)
  (define forms
    (for/list ([form (in-port (λ (in) (read-syntax "user.rkt" in)) in)]) form))
  (define name (gensym 'user))
  (parameterize ([current-namespace namespace])
    (eval `(module ,name racket/base
             (require (file ,(path->string library)))
             (provide main)
             ,@forms))
    (dynamic-require `',name 'main)))
