#lang racket/base
;; `semt check`: runs one call, and describes its result in words that mean the same for every
;; module. The last message ends with what was printed, and the arms that were taken.

(require "jobs.rkt" "marks.rkt" "modules.rkt" "values.rkt")
(provide main)

(define most-parts 5000)
(define most-output 20000)
(define most-arms 300)

;; A case is built of few names, so each is compiled once and no case is.
(define thunks (make-weak-hasheq))
(define (compiled form)
  (define known (hash-ref! thunks (current-namespace) make-hash))
  (hash-ref! known form
             (λ () (with-handlers ([exn:fail? (λ (_) #f)]) (eval #`(λ () #,(datum->syntax #f form)))))))

(define (head-of form)
  (and (list? form) (pair? form) (symbol? (car form)) (car form)))

(define (value-of form)
  (define head (head-of form))
  (define operator
    (and head (not (eq? head 'quote)) (andmap (λ (part) (not (keyword? part))) form) (compiled head)))
  (cond [(eq? head 'quote) (cadr form)]
        [(or (number? form) (string? form) (boolean? form)) form]
        [(and operator (procedure? (operator))) (apply (operator) (map value-of (cdr form)))]
        [(compiled form) => (λ (thunk) (thunk))]
        [else (error 'semt "not an expression of this module")]))

;; An input that cannot be built, or that the entry does not take, tells nothing of the evaluator.
(define (prepare call)
  (define items (with-handlers ([exn:fail? (λ (_) (stop! 'invalid))]) (map value-of call)))
  (unless (and (procedure? (car items)) (procedure-arity-includes? (car items) (length (cdr items))))
    (stop! 'invalid))
  (λ () (apply (car items) (cdr items))))

;; Each of `later` has the arguments for the function that the call before gave.
(define (perform call later)
  (for/fold ([results (delimited (prepare call))]) ([arguments (in-list later)])
    (unless (and (= (length results) 1) (procedure? (car results)))
      (stop! 'invalid))
    (with-handlers ([exn:fail:contract:continuation? (λ (_) (stop! 'invalid))])
      (delimited (λ () (apply (car results) (map value-of arguments)))))))

;; `any` if it takes any number of arguments, and `never` if it is not to be called.
(define (arity function)
  (define mask (procedure-arity-mask function))
  (cond [(or (continuation? function) (parameter? function) (zero? mask)) 'never]
        [(= mask -1) 'any]
        [else (sub1 (integer-length (bitwise-and mask (- mask))))]))

;; Two records with foreign names differ, unless one is called as closures are.
(define (is-closure-name? name)
  (regexp-match? #rx"(?i:clo|proc|fun|lam|thunk|cont)" name))

;; The text of the `results`, and the parts that read `#<function>` there: functions, and what
;; has one of the `foreign` names, which the other module lacks.
(define (describe results foreign)
  (define out (open-output-string))
  (define opaque '())
  (define count 0)
  (define (say . texts) (for-each (λ (text) (write-string text out)) texts))
  (define (hide kind)
    (set! opaque (cons kind opaque))
    (say "#<function>"))
  (define (show-all parts path)
    (for ([part (in-list parts)])
      (say " ")
      (show part path)))
  (define (show value path [is-tail? #f])
    (define-values (kind text parts) (take-apart value))
    (define tag (and (or (pair? value) (vector? value)) (not is-tail?) (pair? parts) (car parts)))
    (define name (if (symbol? tag) (format "'~a" tag) text))
    (set! count (add1 count))
    (when (> count most-parts) (stop! 'memory))
    (cond [(eq? kind 'literal) (say text)]
          [(memq value path) => (λ (rest) (say (format "#cycle~a" (length rest))))]
          [(or (eq? kind 'function) (member name foreign))
           (hide (cond [(procedure? value) (arity value)] [(is-closure-name? name) 'never] [else 'record]))]
          [(eq? kind 'pair)
           (say (if is-tail? "" "("))
           (show (car value) path)
           (cond [(null? (cdr value)) (void)]
                 [else (say (if (pair? (cdr value)) " " " . ")) (show (cdr value) path (pair? (cdr value)))])
           (say (if is-tail? "" ")"))]
          [else
           (say "(" (if (eq? kind 'table) "hash" text))
           (show-all (if (eq? kind 'table) (entries value) parts) (cons value path))
           (say ")")]))
  (define (entries table)
    (define (key entry) (car (describe (list (car entry)) foreign)))
    (apply append (sort (hash-map table list) string<? #:key key #:cache-keys? #t)))
  (cond [(= (length results) 1) (show (car results) '())]
        [else (say "(values") (show-all results '()) (say ")")])
  (list (get-output-string out) (reverse opaque)))

(define printed '())
(define arms '())
(define first-gensym 0)
;; The records that not all the modules have, and that may so stand for functions.
(define unshared '())

(define (next-gensym)
  (string->number (symbol->string (gensym ""))))

(define (try id call later fuel is-watched? foreign records)
  (set! unshared records)
  (define output-size 0)
  (define seen (make-hasheqv))
  (define arm-count 0)
  (set-output! (λ (_stream text)
                 (set! output-size (+ output-size (string-length text)))
                 (when (> output-size most-output) (stop! 'memory))
                 (set! printed (cons text printed))))
  (watch! #:arm (λ (n)
                  (when (and is-watched? (or (< arm-count most-arms) (not (hash-ref seen n #f))))
                    (hash-set! seen n #t)
                    (set! arm-count (add1 arm-count))
                    (set! arms (cons n arms)))))
  (inside id
          (λ ()
            (define forms (map read-expression (cons call later)))
            ;; Compiling takes names from `gensym`, and should take none between those of the run.
            (for-each precompile (apply append forms))
            (set! first-gensym (next-gensym))
            (refuel! fuel)
            (parameterize ([error-print-width most-output])
              (describe (perform (car forms) (cdr forms)) foreign)))))

(define (precompile form)
  (define head (head-of form))
  (cond [(or (eq? head 'quote) (not (or (pair? form) (symbol? form)))) (void)]
        [(and head (compiled head)) (for-each precompile (cdr form))]
        [else (compiled form)]))

;; A function's place may have any characters, but none of these runs on into the next.
(define unreadable
  #px"#<(?:procedure:(?:(?!#<)[^\n])*?:\\d+:\\d+|(?:(?!#<)[^\\s()])*)>")

;; Any other text in these brackets is data, such as the string "#<true>".
(define (hide-function text)
  (if (or (regexp-match? #px"^#<(procedure|promise|thread|(escape-)?continuation)[:>]" text)
          (member (substring text 2 (sub1 (string-length text))) unshared))
      "#<...>"
      text))

;; How a function prints is no part of a program's meaning. Nor is the folder that `start!` makes
;; up for an instance, or where `gensym` began.
(define (neutral text last-gensym)
  (define (renumber digits)
    (define n (string->number digits))
    (if (< first-gensym n last-gensym) (number->string (- n first-gensym)) digits))
  (define plain
    (regexp-replace* #px"semt-instance\\d+[/\\\\]" (regexp-replace* unreadable text hide-function) ""))
  (if (= (add1 first-gensym) last-gensym) plain (regexp-replace* #px"\\d+" plain renumber)))

(define (finish last)
  (define last-gensym (next-gensym))
  (define output (neutral (apply string-append (reverse printed)) last-gensym))
  (define taken (reverse arms))
  (define is-case? (positive? first-gensym))
  (begin0 (if is-case?
              (append (map (λ (item) (if (string? item) (neutral item last-gensym) item)) last)
                      (list output taken))
              last)
          (watch!)
          (set!-values (printed arms first-gensym) (values '() '() 0))))

(define (main)
  (serve (hash-set module-handlers 'try try) finish))
