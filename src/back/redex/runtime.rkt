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

;; The result of running the machine from a configuration.
(define-metafunction Machine
  [(run any) ,(run-from (term any))])

(define (run-from here)
  (case (car here)
    [(result) (cadr here)]
    [(error) (apply error (map term->value (cdr here)))]
    [else
     (define successors (apply-reduction-relation/tag-with-names machine here))
     (when (null? successors) (no-match here))
     (when (pair? (cdr successors)) (error "several rules apply:" (map car successors)))
     (run-from (cadar successors))]))

(define (no-match here)
  (error "no matching clause for" here))

;; A record is a prefab struct to Racket, and a list to Redex.
(define (value->term datum)
  (define prefab (prefab-struct-key datum))
  (if prefab
      (cons (or (for/first ([pair respelled] #:when (eq? (cdr pair) prefab)) (car pair)) prefab)
            (map value->term (cdr (vector->list (struct->vector datum)))))
      datum))

(define (term->value datum)
  (if (pair? datum)
      (apply make-prefab-struct
             (cdr (or (assq (car datum) respelled) (cons #f (car datum))))
             (map term->value (cdr datum)))
      datum))

;; Hashing every argument of every metafunction would cost more than it saves.
(define ((entry-point start) . inputs)
  (parameterize ([caching-enabled? #f])
    (term->value (apply start (map value->term inputs)))))
