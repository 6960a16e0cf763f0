#lang racket/base
;; Holds a table in the format of src/front/racket/library/table.txt against Racket. It calls each
;; function on many arguments, some of which are spies, and prints a line for each false claim.

(require racket/file racket/list racket/match racket/port racket/promise racket/set racket/stream
         racket/string)

(struct row (name arguments effect functions results))

(define (read-rows path)
  (define lines (filter-not (λ (line) (string-prefix? line "#")) (file->lines path)))
  (for*/list ([text (in-list (regexp-split #px"\n(?=\\S)" (string-join lines "\n")))]
              [words (in-value (string-split text))]
              #:when (pair? words)
              [name (in-list (drop words 4))])
    (apply row (string->symbol name) (take words 4))))

(define namespace (make-base-namespace))
(for ([library '(racket/promise racket/set racket/stream)])
  (namespace-attach-module (variable-reference->namespace (#%variable-reference)) library namespace))
(parameterize ([current-namespace namespace])
  (for-each namespace-require
            '(racket racket/fixnum racket/flonum racket/undefined racket/generator srfi/26 rackunit
              compatibility/mlist (only eopl always? eopl:error eopl:printf) (only plai test test/exn))))

;; The positions of the arguments whose spies have been called.
(define called '())
(define spies
  (for/list ([position (in-range 8)])
    (λ _
      (set! called (cons position called))
      1)))
(define (spy position) (list-ref spies position))
(define (spy? value) (memq value spies))
(struct record ())

;; Each makes an argument of something that it may hold.
(define samples
  (list values (λ (_) 0) (λ (_) 1) (λ (_) 1.0) (λ (_) 'a) (λ (_) "a") (λ (_) #\a) (λ (_) #f)
        (λ (_) '()) (λ (x) (list x x)) (λ (x) (list (cons 'a x))) vector
        (λ (x) (hash 'a x)) (λ (x) (make-hash (list (cons 'a x)))) set mutable-set))

;; These are only tried on functions that take none of the others.
(define rare-samples
  (list box (λ (x) (mcons x x)) (λ (x) (delay x)) (λ (x) (stream x)) (λ (_) #"a") (λ (_) '#:a)
        (λ (_) '(#\a)) (λ (_) '("a")) (λ (_) (current-output-port)) (λ (_) (current-continuation-marks))
        (λ (_) (exn "a" (current-continuation-marks))) (λ (x) (make-list 10 x))
        (λ (x) (for/fold ([tree x]) ([_ 4]) (cons tree tree))) values (λ (_) "a") (λ (_) 'a) (λ (_) '())))

;; The procedures that a value holds.
(define (procedures value)
  (cond [(procedure? value) (list value)]
        [(pair? value) (append (procedures (car value)) (procedures (cdr value)))]
        [else (append-map procedures (parts value))]))

(define (parts value)
  (cond [(vector? value) (vector->list value)]
        [(hash? value) (hash->list value)]
        [(box? value) (list (unbox value))]
        [(mpair? value) (list (mcar value) (mcdr value))]
        [(or (set? value) (set-mutable? value)) (set->list value)]
        [else '()]))

;; The results as a list, or #f if it raises.
(define (attempt function arguments)
  (set! called '())
  (with-handlers ([void (λ (_) #f)])
    (call-with-values (λ () (apply function arguments)) list)))

;; What is false in `claim` for one call, and whether that call has returned.
(define (try claim function makers)
  (match-define (row _ _ effect functions count) claim)
  (define arguments (for/list ([make makers] [i (in-naturals 1)]) (make (spy i))))
  (define before (map parts arguments))
  (define position (file-position (current-output-port)))
  (define results (attempt function arguments))
  (define held (procedures results))
  (define (may-call? i) (member functions (list "calls=*" "any" (format "calls=~a" i))))
  (define (unless-one-of these what) (and (not (member effect these)) what))
  (define fault
    (cond [(and (not results) (equal? effect "total")) "it raises"]
          [(and results (equal? effect "raises")) "it returns"]
          [(and (not (equal? before (map parts arguments))) (unless-one-of '("writes" "any") "it writes"))]
          [(and (> (file-position (current-output-port)) position) (unless-one-of '("prints" "any") "it prints"))]
          [(not (andmap may-call? called)) "it calls an argument"]
          [(and (pair? held) (member functions '("ignores" "inspects" "measures" "stores"))) "it returns a function"]
          [(and (not (andmap spy? held)) (not (member functions '("holds" "wraps" "any"))))
           "it makes a function"]
          [(and results (not (= (length results) (or (string->number count) (if (equal? count "each") (length makers) 1)))))
           "it has another number of results"]
          [(and (equal? functions "ignores")
                (memq values makers)
                (not (equal? results (attempt function (for/list ([make makers]) (make (record)))))))
           "it tells a procedure from a record"]
          [else #f]))
  (values fault results))

;; The shortest calls with every choice of arguments, and longer ones that repeat the last of those.
(define (calls samples least most)
  (define full (min most (max least 2) 3))
  (define short (append* (for/list ([n (in-range (min least full) (add1 full))])
                           (apply cartesian-product (make-list n samples)))))
  (define long (for/list ([makers short] #:when (and (< full most) (= (length makers) full 2)))
                 (append makers (cdr makers))))
  (append short long))

(define (check-function claim function)
  (match-define (list _ low range high) (regexp-match #px"(\\d+)([-+]?)(\\d*)" (row-arguments claim)))
  (define least (string->number low))
  (define most (if (equal? range "") least (or (string->number high) (+ least 2))))
  (define (search samples)
    (for/fold ([fault #f] [has-returned? #f]) ([makers (in-list (calls samples least most))] #:break fault)
      (define-values (found results) (try claim function makers))
      (values found (or has-returned? results))))
  (define-values (fault has-returned?) (search samples))
  (cond [(not (for/and ([n (in-range least (add1 most))]) (procedure-arity-includes? function n)))
         "it takes another number of arguments"]
        [(or fault has-returned? (equal? (row-effect claim) "raises")) fault]
        [else
         (define-values (fault has-returned?) (search rare-samples))
         (or fault (and (not has-returned?) "no call of it has returned"))]))

(define (check claim)
  (define missing (record))
  (define value (with-handlers ([exn:fail? (λ (_) missing)]) (eval (row-name claim) namespace)))
  (match (row-arguments claim)
    ["form" (and (namespace-variable-value (row-name claim) #t (λ () #f) namespace) "it is no form")]
    [_ #:when (eq? value missing) "it is not defined"]
    ["value" (and (procedure? value) "it is a function")]
    [_ (check-function claim value)]))

(define report (current-output-port))
(for ([path (in-vector (current-command-line-arguments))])
  (define rows (read-rows path))
  (parameterize ([current-output-port (open-output-nowhere)]
                 [current-error-port (open-output-nowhere)]
                 [current-input-port (open-input-string "")]
                 [error-value->string-handler (λ (_value _width) "")]
                 [error-print-context-length 0]
                 [exit-handler raise])
    (port-count-lines! (current-output-port))
    (for* ([claim (in-list rows)] [fault (in-value (check claim))] #:when fault)
      (fprintf report "~a: ~a\n" (row-name claim) fault)))
  (fprintf report "~a rows\n" (length rows)))
