;; The primitives.
(define-metafunction Machine
  [(δ any_name any ...) ,(apply (primitive (term any_name)) (term (any ...)))])

(define (primitive symbol)
  (case symbol
    [(+) +] [(-) -] [(*) *] [(/) /] [(neg) (lambda (one) (- one))]
    [(quotient) quotient] [(remainder) remainder] [(not) not]
    [(<) <] [(>) >] [(<=) <=] [(>=) >=] [(=) =] [(equal?) equal?]
    [(eq?) (lambda (one other) (if (pair? one) (eq? one other) (equal? one other)))]
    [(string-append) string-append] [(number->string) number->string]))

;; Rules that differ only in a later condition make the same calls. Each is made once.
(define earlier-calls (make-parameter #f))

(define-syntax-rule (once metafunction operand ...)
  (let ([operands (term (operand ...))])
    (hash-ref! (or (earlier-calls) (make-hash))
               (cons 'metafunction operands)
               (lambda () (afresh (term (metafunction ,@operands)))))))

(define-syntax-rule (afresh computation)
  (parameterize ([earlier-calls (make-hash)]) computation))

;; The result of running the machine from a configuration.
(define-metafunction Machine
  [(run any) ,(run-from (term any))])

(define (run-from here)
  (case (car here)
    [(result) (cadr here)]
    [(error) (apply error (map term->value (cdr here)))]
    [else
     (define successors
       (afresh (apply-reduction-relation/tag-with-names machine here)))
     (when (null? successors) (no-match here))
     (when (pair? (cdr successors)) (error "several rules apply:" (map car successors)))
     (run-from (cadar successors))]))

(define (no-match here)
  (error "no matching clause for" here))

;; A record is a prefab struct to Racket, and a list to Redex. One that stands
;; for a #:no-defun function is a procedure to Racket.
(struct callback (record caller) #:property prop:procedure (struct-field-index caller))

(define (value->term datum)
  (define prefab (prefab-struct-key datum))
  (cond
    [(callback? datum) (callback-record datum)]
    [prefab
     (cons (or (for/first ([pair respelled] #:when (eq? (cdr pair) prefab)) (car pair)) prefab)
           (map value->term (cdr (vector->list (struct->vector datum)))))]
    [else datum]))

(define (term->value datum)
  (cond
    [(not (pair? datum)) datum]
    [(assq (car datum) callable)
     => (lambda (pair)
          (callback datum (entry-point (lambda inputs (apply (cdr pair) datum inputs)))))]
    [else
     (apply make-prefab-struct
            (cdr (or (assq (car datum) respelled) (cons #f (car datum))))
            (map term->value (cdr datum)))]))

;; Hashing every argument of every metafunction would cost more than it saves.
(define ((entry-point start) . inputs)
  (parameterize ([caching-enabled? #f])
    (term->value (afresh (apply start (map value->term inputs))))))
