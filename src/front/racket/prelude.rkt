#lang racket/base
;; What Racket's loops and derived forms mean, in its order of evaluation. The front end reads
;; each macro when it is first used; this file is never run. A use that fits no rule stays as it is.
;;
;; A function that is passed to one of these is a variable or a `lambda`, so it may move.

;; Makes that so.
(define-syntax semt:call
  (syntax-rules ()
    [(_ name operator operand ...) (let ([f operator]) (name f operand ...))]))

;; Evaluates the operands of a loop, and makes the checks that the front end asks for: that `f`
;; takes `n` arguments, and that the last operand is a list.
(define-syntax semt:checked
  (syntax-rules ()
    [(_ name (n ...) (who ...) f (named ...) last)
     (let ([xs* last])
       (unless (procedure-arity-includes? f n) (raise-argument-error 'name "procedure?" f)) ...
       (unless (list? xs*) (raise-argument-error 'who "list?" xs*)) ...
       (name f named ... xs*))]
    [(_ name arities lists f (named ...) first more ...)
     (let ([v first]) (semt:checked name arities lists f (named ... v) more ...))]))

;; Two ways to take the first of some lists. `semt:next` is the one that suits the file.
(define-syntax semt:next/match
  (syntax-rules ()
    [(_ ([x xs]) done step) (match xs ['() done] [(cons x xs) step])]
    [(_ ([x xs] [y ys] ...) done step)
     (match* (xs ys ...) [((cons x xs) (cons y ys) ...) step] [(_ (semt:any ys) ...) done])]))

(define-syntax semt:next/if
  (syntax-rules ()
    [(_ ([x xs] [y ys] ...) done step)
     (if (null? xs)
         done
         (let ([x (car xs)] [y (car ys)] ... [xs (cdr xs)] [ys (cdr ys)] ...) step))]))

;; Names the items of each list, and goes on with the `#:over` rule of `name`.
(define-syntax semt:lists
  (syntax-rules ()
    [(_ name f (state ...) (named ...) list more ...)
     (semt:lists name f (state ...) (named ... [x xs list]) more ...)]
    [(_ name f (state ...) (one)) (name #:over f (state ...) (one))]
    [(_ name f ([v init] ...) ([x xs list] ...))
     (let ([v init] ... [xs list] ...)
       (for-each void xs ...)
       (name #:over f ([v v] ...) ([x xs xs] ...)))]))

(define-syntax map
  (syntax-rules ()
    [(_ #:over f () ([x xs list] ...))
     (let loop ([vs '()] [xs list] ...)
       (semt:next ([x xs] ...) (reverse vs) (loop (cons (f x ...) vs) xs ...)))]
    [(_ f list more ...) (semt:lists map f () () list more ...)]))

(define-syntax for-each
  (syntax-rules ()
    [(_ #:over f () ([x xs list] ...))
     (let loop ([xs list] ...) (semt:next ([x xs] ...) (void) (begin (f x ...) (loop xs ...))))]
    [(_ f list more ...) (semt:lists for-each f () () list more ...)]))

(define-syntax foldl
  (syntax-rules ()
    [(_ #:over f ([acc init]) ([x xs list] ...))
     (let loop ([acc init] [xs list] ...) (semt:next ([x xs] ...) acc (loop (f x ... acc) xs ...)))]
    [(_ f init list more ...) (semt:lists foldl f ([acc init]) () list more ...)]))

(define-syntax foldr
  (syntax-rules ()
    [(_ #:over f state ([x xs list] ...)) (foldl #:over f state ([x xs (reverse list)] ...))]
    [(_ f init list more ...) (semt:lists foldr f ([acc init]) () list more ...)]))

(define-syntax andmap
  (syntax-rules ()
    [(_ #:over f () ([x xs list] ...))
     (let loop ([last #t] [xs list] ...)
       (semt:next ([x xs] ...) last (let ([v (f x ...)]) (if v (loop v xs ...) #f))))]
    [(_ f list more ...) (semt:lists andmap f () () list more ...)]))

(define-syntax ormap
  (syntax-rules ()
    [(_ #:over f () ([x xs list] ...))
     (let loop ([xs list] ...) (semt:next ([x xs] ...) #f (or (f x ...) (loop xs ...))))]
    [(_ f list more ...) (semt:lists ormap f () () list more ...)]))

(define-syntax filter
  (syntax-rules ()
    [(_ f list)
     (let loop ([vs '()] [xs list])
       (semt:next ([x xs]) (reverse vs) (let ([v (f x)]) (loop (if v (cons x vs) vs) xs))))]))

(define-syntax filter-not
  (syntax-rules ()
    [(_ f list) (filter (lambda (x) (not (f x))) list)]))

(define-syntax filter-map
  (syntax-rules ()
    [(_ f list more ...) (filter values (map f list more ...))]))

(define-syntax append-map
  (syntax-rules ()
    [(_ f list more ...) (apply append (map f list more ...))]))

(define-syntax count
  (syntax-rules ()
    [(_ f list more ...) (length (filter-map f list more ...))]))

(define-syntax findf
  (syntax-rules ()
    [(_ f list) (let loop ([xs list]) (semt:next/if ([x xs]) #f (if (f x) x (loop xs))))]))

(define-syntax memf
  (syntax-rules ()
    [(_ f list) (let loop ([xs list]) (cond [(null? xs) #f] [(f (car xs)) xs] [else (loop (cdr xs))]))]))

(define-syntax assf
  (syntax-rules ()
    [(_ f list) (findf (lambda (x) (f (car x))) list)]))

(define-syntax build-list
  (syntax-rules ()
    [(_ count f)
     (let ([n count])
       (unless (exact-nonnegative-integer? n)
         (raise-argument-error 'build-list "exact-nonnegative-integer?" n))
       (for/list ([i (in-range n)]) (f i)))]))

;; The front end comes here only if the last operand is a `lambda`.
(define-syntax hash-ref
  (syntax-rules ()
    [(_ table key absent) (let ([h table] [x key]) (if (hash-has-key? h x) (hash-ref h x) (absent)))]))

(define-syntax hash-ref!
  (syntax-rules ()
    [(_ table key absent)
     (let ([h table] [x key])
       (when (immutable? h) (raise-argument-error 'hash-ref! "(not/c immutable?)" h))
       (if (hash-has-key? h x) (hash-ref h x) (let ([v (absent)]) (hash-set! h x v) v)))]))

(define-syntax call-with-values
  (syntax-rules (lambda λ)
    [(_ producer (lambda (x ...) body ...)) (let-values ([(x ...) (producer)]) body ...)]
    [(_ producer (λ (x ...) body ...)) (let-values ([(x ...) (producer)]) body ...)]))

;; The front end comes here only if `f` is a variable, and takes exactly one argument more.
(define-syntax curry
  (syntax-rules ()
    [(_ #:over f (given ...)) (lambda (x) (f given ... x))]
    [(_ #:over f (given ...) operand more ...) (let ([v operand]) (curry #:over f (given ... v) more ...))]
    [(_ f operand ...) (curry #:over f () operand ...)]))

(define-syntax curryr
  (syntax-rules ()
    [(_ #:over f (given ...)) (lambda (x) (f x given ...))]
    [(_ #:over f (given ...) operand more ...) (let ([v operand]) (curryr #:over f (given ... v) more ...))]
    [(_ f operand ...) (curryr #:over f () operand ...)]))

(define-syntax call/cc
  (syntax-rules (lambda λ)
    [(_ (lambda (c) body ...)) (let/cc c body ...)]
    [(_ (λ (c) body ...)) (let/cc c body ...)]
    [(_ f) (let/cc c (f c))]))

(define-syntax call/ec
  (syntax-rules (lambda λ)
    [(_ (lambda (c) body ...)) (let/ec c body ...)]
    [(_ (λ (c) body ...)) (let/ec c body ...)]
    [(_ f) (let/ec c (f c))]))

;; One level of a `for`. It collects the variables of the loop, the tests for its end, what each
;; round binds, and the next values. `(values list)` may be no list.
;; A stream is tested last, since that reads its next item.
(define-syntax semt:for
  (syntax-rules (in-list values in-range in-naturals null?)
    [(_ accs loop result () ends items nexts ([x (in-list (values list))] . more) body)
     (let ([xs list])
       (unless (list? xs) (raise-argument-error 'in-list "list?" xs))
       (semt:for accs loop result () ends items nexts ([x (in-list xs)] . more) body))]
    [(_ accs loop result vars ends items nexts ([x (in-list (values list))] . more) body)
     (semt:for accs loop result vars ends items nexts ([x (in-list (append list '()))] . more) body)]
    [(_ accs loop result (var ...) (end ...) (item ...) (next ...) ([x (in-list list)] . more) body)
     (semt:for accs loop result (var ... [xs list]) ((null? xs) end ...)
               (item ... [(x) (car xs)]) (next ... (cdr xs)) more body)]
    [(_ accs loop result vars ends items nexts ([x (in-range to)] . more) body)
     (semt:for accs loop result vars ends items nexts ([x (in-range 0 to)] . more) body)]
    [(_ accs loop result (var ...) (end ...) (item ...) (next ...) ([x (in-range from to)] . more) body)
     (semt:for accs loop result (var ... [i from] [n to]) ((>= i n) end ...)
               (item ... [(x) i]) (next ... (add1 i) n) more body)]
    [(_ accs loop result (var ...) ends (item ...) (next ...) ([x (in-naturals)] . more) body)
     (semt:for accs loop result (var ... [i 0]) ends (item ... [(x) i]) (next ... (add1 i)) more body)]
    [(_ accs loop result (var ...) (end ...) (item ...) (next ...) ([(x ...) sequence] . more) body)
     (semt:for accs loop result (var ... [xs (sequence->stream sequence)]) (end ... (stream-empty? xs))
               (item ... [(x ...) (stream-first xs)]) (next ... (stream-rest xs)) more body)]
    [(_ accs loop result vars ends items nexts ([x sequence] . more) body)
     (semt:for accs loop result vars ends items nexts ([(x) sequence] . more) body)]
    [(_ ([acc init] ...) loop result ([xs list]) ((null? _)) ([(x) _]) _ more body)
     (let loop ([acc init] ... [xs list])
       (semt:next ([x xs]) result (semt:round (acc ...) (loop xs) more body)))]
    [(_ ([acc init] ...) loop result (var ...) (end ...) (item ...) (next ...) more body)
     (let loop ([acc init] ... var ...)
       (if (semt:or end ...)
           result
           (let-values (item ...) (semt:round (acc ...) (loop next ...) more body))))]))

;; The rest of one round: its guards, then an inner loop or the body.
(define-syntax semt:round
  (syntax-rules ()
    [(_ accs again (#:when #t) body) (semt:round accs again () body)]
    [(_ accs again (#:when #t . more) body) (semt:round accs again more body)]
    [(_ (acc ...) (loop next ...) (#:when test . more) body)
     (if test (semt:round (acc ...) (loop next ...) more body) (loop acc ... next ...))]
    [(_ (acc ...) (loop next ...) (#:unless test . more) body)
     (if test (loop acc ... next ...) (semt:round (acc ...) (loop next ...) more body))]
    [(_ accs again () (#:until v #t body)) (let ([v body]) v)]
    [(_ (acc ...) (loop next ...) () (#:until v test body))
     (let ([v body]) (if test v (loop v next ...)))]
    [(_ () (loop next ...) () (#:fold body)) (begin body (loop next ...))]
    [(_ (acc) (loop next ...) () (#:fold body)) (loop body next ...)]
    [(_ (acc ...) (loop next ...) () (#:fold body)) (let-values ([(acc ...) body]) (loop acc ... next ...))]
    [(_ (acc ...) (loop next ...) more body)
     (semt:for ([acc acc] ...) inner (loop acc ... next ...) () () () () more body)]))

;; The initial values come before the sequences, as they do since Racket 8.12.
(define-syntax for/fold
  (syntax-rules ()
    [(_ ([acc init] ... #:result result) clauses body ...)
     (semt:for ([acc init] ...) loop result () () () () clauses (#:fold (let () body ...)))]
    [(_ ([acc init]) clauses body ...) (for/fold ([acc init] #:result acc) clauses body ...)]
    [(_ ([acc init] ...) clauses body ...)
     (for/fold ([acc init] ... #:result (values acc ...)) clauses body ...)]))

(define-syntax for
  (syntax-rules ()
    [(_ clauses body ...) (for/fold (#:result (void)) clauses body ...)]))

(define-syntax for/list
  (syntax-rules ()
    [(_ clauses body ...) (for/fold ([vs '()] #:result (reverse vs)) clauses (cons (let () body ...) vs))]))

(define-syntax for/vector
  (syntax-rules ()
    [(_ (clause ...) body ...) (list->vector (for/list (clause ...) body ...))]))

(define-syntax for/hash
  (syntax-rules ()
    [(_ clauses body ...)
     (for/fold ([h (hash)]) clauses (let-values ([(key v) (let () body ...)]) (hash-set h key v)))]))

(define-syntax for/hasheq
  (syntax-rules ()
    [(_ clauses body ...)
     (for/fold ([h (hasheq)]) clauses (let-values ([(key v) (let () body ...)]) (hash-set h key v)))]))

(define-syntax for/set
  (syntax-rules ()
    [(_ clauses body ...) (for/fold ([vs (set)]) clauses (set-add vs (let () body ...)))]))

(define-syntax for/sum
  (syntax-rules ()
    [(_ clauses body ...) (for/fold ([sum 0]) clauses (+ sum (let () body ...)))]))

(define-syntax for/product
  (syntax-rules ()
    [(_ clauses body ...) (for/fold ([product 1]) clauses (* product (let () body ...)))]))

(define-syntax for/last
  (syntax-rules ()
    [(_ clauses body ...) (for/fold ([last #f]) clauses body ...)]))

(define-syntax for/and
  (syntax-rules ()
    [(_ clauses body ...) (semt:for ([last #t]) loop last () () () () clauses (#:until v (not v) (let () body ...)))]))

(define-syntax for/or
  (syntax-rules ()
    [(_ clauses body ...) (semt:for ([last #f]) loop last () () () () clauses (#:until v v (let () body ...)))]))

(define-syntax for/first
  (syntax-rules ()
    [(_ clauses body ...) (semt:for ([last #f]) loop last () () () () clauses (#:until v #t (let () body ...)))]))

(define-syntax do
  (syntax-rules ()
    [(_ ([x init step ...] ...) (test) body ...) (do ([x init step ...] ...) (test (void)) body ...)]
    [(_ ([x init step ...] ...) (test result ...) body ...)
     (let loop ([x init] ...)
       (cond [test result ...] [else body ... (loop (semt:last x step ...) ...)]))]))

(define-syntax semt:or
  (syntax-rules ()
    [(_ test) test]
    [(_ test ...) (or test ...)]))

(define-syntax semt:last
  (syntax-rules ()
    [(_ earlier ... last) last]))

(define-syntax begin0
  (syntax-rules ()
    [(_ first more ...) (let ([v first]) more ... v)]))

;; The same, for so many results.
(define-syntax semt:begin0
  (syntax-rules ()
    [(_ (v ...) first more ...) (let-values ([(v ...) first]) more ... (values v ...))]))

;; All the values come before any pattern.
(define-syntax match-let
  (syntax-rules ()
    [(_ ([pattern value] ...) body ...) (match* (value ...) [(pattern ...) body ...])]))

(define-syntax thunk
  (syntax-rules ()
    [(_ body ...) (lambda () body ...)]))

(define-syntax match-lambda
  (syntax-rules ()
    [(_ clause ...) (lambda (v) (match v clause ...))]))

(define-syntax match-lambda*
  (syntax-rules ()
    [(_ clause ...) (lambda vs (match vs clause ...))]))

(define-syntax match-lambda**
  (syntax-rules ()
    [(_ [(p ...) . body] clause ...) (semt:temporaries (p ...) () [(p ...) . body] clause ...)]))

(define-syntax semt:temporaries
  (syntax-rules ()
    [(_ () (v ...) clause ...) (lambda (v ...) (match* (v ...) clause ...))]
    [(_ (p . more) (v ...) clause ...) (semt:temporaries more (v ... v1) clause ...)]))

(define-syntax case-lambda
  (syntax-rules ()
    [(_ [formals body ...] ...)
     (lambda vs
       (match vs
         [(semt:formals formals) body ...] ...
         [_ (apply raise-arity-error 'case-lambda '() vs)]))]))

(define-syntax semt:formals
  (syntax-rules ()
    [(_ (x ...)) (list x ...)]
    [(_ (x y ... . more)) (list* x y ... more)]
    [(_ all) all]))

(define-syntax semt:any
  (syntax-rules ()
    [(_ x) _]))

;; A clause of a `cond` with `=>`.
(define-syntax semt:arrow
  (syntax-rules ()
    [(_ test f) (let ([v test]) (when v (f v)))]
    [(_ test f clause ...) (let ([v test]) (if v (f v) (cond clause ...)))]))

;; A clause whose guard evaluates cannot leave the retry to `match`.
(define-syntax semt:guard
  (syntax-rules (match match*)
    [(_ (subject more ...) (named ...) . rest) (let ([v subject]) (semt:guard (more ...) (named ... v) . rest))]
    [(_ () (v) match (before ...) [pattern #:when test body ...] after ...)
     (let ([next (lambda () (match v after ...))])
       (match v before ... [pattern (if test (let () body ...) (next))] [_ (next)]))]
    [(_ () (v ...) match* (before ...) [patterns #:when test body ...] after ...)
     (let ([next (lambda () (match* (v ...) after ...))])
       (match* (v ...) before ... [patterns (if test (let () body ...) (next))] [((semt:any v) ...) (next)]))]))

;; A closure with optional parameters lets Racket fill them in.
(define-syntax semt:optional
  (syntax-rules ()
    [(_ formals (x ...) body ...)
     (lambda vs (let-values ([(x ...) (apply (lambda formals (values x ...)) vs)]) body ...))]))
