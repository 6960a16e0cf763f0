#lang racket/base
;; Takes any value apart, also a struct that is not transparent.

(require "jobs.rkt")
(provide take-apart is-mutable?)

(define (struct-type-of value)
  (parameterize ([current-inspector overseer])
    (define-values (type _has-more?) (struct-info value))
    type))

;; Its kind, its name or text, and its parts. A table has each key before its value, in no order.
(define (take-apart value)
  (cond [(pair? value) (values 'pair "" (list (car value) (cdr value)))]
        [(or (symbol? value) (number? value) (null? value)) (values 'literal (format "~s" value) '())]
        [(mpair? value) (values 'record "mcons" (list (mcar value) (mcdr value)))]
        [(box? value) (values 'record "box" (list (unbox value)))]
        [(vector? value) (values 'record "vector" (vector->list value))]
        [(hash? value) (values 'table "" (apply append (hash-map value list)))]
        [(struct-type-of value)
         (define items (parameterize ([current-inspector overseer]) (vector->list (struct->vector value))))
         (values 'record (substring (symbol->string (car items)) (string-length "struct:")) (cdr items))]
        [(procedure? value) (values 'function "" '())]
        [else (values 'literal (format "~s" value) '())]))

(define (is-mutable? value)
  (or (mpair? value)
      (and (or (box? value) (vector? value) (hash? value)) (not (immutable? value)))
      (let has-mutable-field? ([type (struct-type-of value)])
        (and type
             (let-values ([(_name given automatic _ref _set immutables parent _has-more?)
                           (parameterize ([current-inspector overseer]) (struct-type-info type))])
               (or (< (length immutables) (+ given automatic)) (has-mutable-field? parent)))))))
