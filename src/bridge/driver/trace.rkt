#lang racket/base
;; `semt trace`: replies with each step and each arm. Values are the nodes of a graph, so sharing
;; and cycles cost nothing. A node is sent once, and again whenever it has changed.

(require "jobs.rkt" "marks.rkt" "modules.rkt" "values.rkt")
(provide main)

(define most-parts 400)
(define more (string->unreadable-symbol "…"))

(define ids (make-hasheqv))
;; A value that may change, with the parts that it had when it was last sent.
(struct watched (value [parts #:mutable]))
(define mutables '())

(define (function-name function)
  (define name (object-name function))
  (cond [(continuation? function) "continuation"]
        [(symbol? name) (symbol->string name)]
        [else "procedure"]))

(define (contents value)
  (define-values (kind text parts) (take-apart value))
  (cond [(not (eq? kind 'function)) (values kind text parts)]
        [(captured value)
         ;; A variable of a `letrec` may have no value yet.
         => (λ (closure) (values kind (car closure) (with-handlers ([exn:fail? (λ (_) '())]) ((cdr closure)))))]
        [else (values kind (function-name value) '())]))

(define (in-order table)
  (apply append (hash-map table list #t)))

(define (send-node! value kind text parts)
  (define all (if (eq? kind 'table) (in-order value) parts))
  (define shown
    (for/list ([part (in-list all)] [i (in-range (add1 most-parts))])
      (node (if (< i most-parts) part more))))
  (define is-quoted? (or (symbol? value) (null? value)))
  (reply! 'node (hash-ref ids value) kind (if is-quoted? (string-append "'" text) text) shown))

(define (node value)
  (unless (hash-has-key? ids value)
    (hash-set! ids value (hash-count ids))
    (define-values (kind text parts) (contents value))
    (when (or (is-mutable? value) (and (eq? kind 'function) (captured value)))
      (set! mutables (cons (watched value parts) mutables)))
    (send-node! value kind text parts))
  (hash-ref ids value))

(define (same? these those)
  (if (and (pair? these) (pair? those))
      (and (eqv? (car these) (car those)) (same? (cdr these) (cdr those)))
      (eq? these those)))

(define (nodes values)
  (for ([entry (in-list mutables)])
    (define-values (kind text parts) (contents (watched-value entry)))
    (unless (same? parts (watched-parts entry))
      (set-watched-parts! entry parts)
      (send-node! (watched-value entry) kind text parts)))
  (map node values))

(define (trace id text fuel)
  (set-output! reply!)
  (watch! #:arm (λ (n) (reply! 'arm n))
          #:mode (λ (mode depth arguments)
                   (spend!)
                   (reply! 'step mode depth (nodes arguments))))
  (inside id (λ () (nodes (evaluate text fuel)))))

(define (main)
  (serve (hash-set module-handlers 'trace trace)))
