#lang racket/base
;; IDL, the language of the evaluators that semt transforms.
;;
;; `def` translates its whole body to core Racket. That is why `fun`, `let`,
;; `match` and the primitives need no export, and why the Racket around the
;; definitions keeps its own meaning for those names.
;;
;; Projects copy this file on its own, so it may require only what Racket ships.

(require (for-syntax racket/base racket/struct-info)
         ;; These two load in a fraction of the time that their parents take.
         (only-in racket/match/match-expander define-match-expander)
         (submod racket/performance-hint begin-encourage-inline)
         (only-in racket/unsafe/ops unsafe-struct-ref))

(provide def def-data def-struct def-codata def-object Integer String Boolean)

;;; Run-time support

(begin-encourage-inline
  (define (neg n) (- n))

  (define (idl-eq? a b)
    (cond [(eq? a b) #t]
          [(fixnum? a) #f]
          [(string? a) (and (string? b) (string=? a b))]
          [else (eqv? a b)])))

(define (no-match who value)
  (error who "no matching clause for ~e" value))

;;; Spelling

(begin-for-syntax
  (define (refuse stx problem mend)
    (raise-syntax-error 'idl (format "~a;\n ~a" problem mend) stx))

  ;; Types and tags are spelled alike.
  (define (tag? stx)
    (and (identifier? stx)
         (regexp-match? #rx"^[A-Z]" (symbol->string (syntax-e stx)))))

  (define (name? stx) (and (identifier? stx) (not (tag? stx))))
  (define (spelled? stx symbol) (eq? (syntax-e stx) symbol))
  (define (wildcard? stx) (spelled? stx '_))
  (define (annotation? stx) (keyword? (syntax-e stx)))

  (define (literal? stx)
    (define datum (syntax-e stx))
    (or (exact-integer? datum) (string? datum) (boolean? datum)))

  (define (refuse-literal stx)
    (refuse stx "not an IDL literal" "use an integer, a string or a boolean"))

  ;; The predicate of a base type, or #f.
  (define (base-type-test stx)
    (case (syntax-e stx)
      [(Integer) #'exact-integer?]
      [(String) #'string?]
      [(Boolean) #'boolean?]
      [else #f]))

  (define (check-distinct names what)
    (define twice (check-duplicate-identifier names))
    (when twice
      (refuse twice (format "two ~as are named ~a" what (syntax-e twice))
              "rename one of them"))))

;;; Scope
;;
;; An environment maps a symbol to its binders, innermost first, each paired
;; with a variable whose symbol is unique. With no shadowing left, a block can
;; be a single binding form: nested ones take quadratic time to expand.

(begin-for-syntax
  (define empty-env (hasheq))

  (define (temporary) (datum->syntax #'here (gensym 'v)))

  ;; Keeps the source location, so that editors still link uses to binders.
  (define (respell id symbol) (datum->syntax id symbol id id))

  ;; Returns the variables for `names`, and `env` extended with them.
  (define (bind names env)
    (for/fold ([variables '()] [env env]
               #:result (values (reverse variables) env))
              ([name (in-list names)])
      (define key (syntax-e name))
      (define symbol (string->uninterned-symbol (symbol->string key)))
      (values (cons (respell name symbol) variables)
              (hash-set env key
                        (cons (cons name symbol) (hash-ref env key '()))))))

  (define (local-variable id env)
    (for/first ([entry (in-list (hash-ref env (syntax-e id) '()))]
                #:when (bound-identifier=? (car entry) id))
      (respell id (cdr entry))))

  (define (this-or-enclosing-module? index)
    (define-values (path base) (module-path-index-split index))
    (or (not path)
        (and (equal? path '(submod "..")) (this-or-enclosing-module? base))))

  ;; Imports do not count, since the module language brings `if` and `eq?`.
  (define (defined-by-user? id)
    (define binding (identifier-binding id (syntax-local-phase-level) #t))
    (cond [(not (pair? binding)) (eq? binding 'lexical)]
          [(symbol? (car binding)) #t] ; defined at the REPL
          [else (this-or-enclosing-module? (car binding))]))

  ;; The symbol of a name that the user has not bound, or #f.
  (define (free-spelling stx env)
    (and (name? stx)
         (not (local-variable stx env))
         (not (defined-by-user? stx))
         (syntax-e stx)))

  (define primitives
    (hasheq '+ #'+ '- #'- '* #'* '/ #'/ 'neg #'neg
            'quotient #'quotient 'remainder #'remainder
            '< #'< '> #'> '<= #'<= '>= #'>= '= #'=
            'not #'not 'eq? #'idl-eq? 'equal? #'equal?
            'string-append #'string-append 'number->string #'number->string)))

;;; Records

(begin-for-syntax
  (define (record-info tag)
    (define info (syntax-local-value tag (lambda () #f)))
    (unless (struct-info? info)
      (refuse tag (format "unknown record ~a" (syntax-e tag))
              "declare it with def-data or def-struct"))
    (extract-struct-info info))

  (define (record-test tag) (caddr (record-info tag)))

  (define (check-field-count stx tag parts)
    (define count (length (cadddr (record-info tag))))
    (unless (= count (length parts))
      (refuse stx
              (format "~a has ~a field~a, not ~a"
                      (syntax-e tag) count (if (= count 1) "" "s")
                      (length parts))
              "write one part for each declared field")))

  (define (field-name field position)
    (define name
      (syntax-case field ()
        [type (tag? #'type) #f]
        [name (name? #'name) #'name]
        [(type name) (and (tag? #'type) (identifier? #'name)) #'name]
        [_ (refuse field "malformed field" "write Type, name or [Type name]")]))
    (if (and name (not (wildcard? name)))
        name
        ;; The space keeps the accessor clear of every ordinary name.
        (datum->syntax #f (string->symbol (format "field ~a" position)))))

  (define (declare-record stx)
    (syntax-case stx ()
      [(tag . _)
       (or (base-type-test #'tag) (spelled? #'tag 'Any))
       (refuse #'tag (format "~a is a built-in type" (syntax-e #'tag))
               "give the record another tag")]
      [(tag field ...)
       (tag? #'tag)
       (let ([names (for/list ([field (syntax->list #'(field ...))]
                               [position (in-naturals 1)])
                      (field-name field position))])
         (check-distinct names "field")
         (quasisyntax/loc stx (struct tag #,names #:prefab)))]
      [_ (refuse stx "malformed record"
                 "write {Tag field ...}, with an upper-case tag")])))

;;; Codata
;;
;; An object is a record, and an observation is a function that tests for each
;; object in turn. Definitions note themselves here as Racket first meets them,
;; which is before it expands any function.

(begin-for-syntax
  ;; Each by the symbol of a type; objects latest first.
  (define observations (make-hasheq))
  (define objects (make-hasheq))
  (define object-tags (make-hasheq))

  (define (object? tag) (hash-ref object-tags (syntax-e tag) #f))

  ;; The name of (name parameter ...).
  (define (observation-name stx)
    (syntax-case stx ()
      [(name _ ...) (and (name? #'name) (not (wildcard? #'name))) #'name]
      [_ (refuse stx "malformed observation" "write (name parameter ...)")]))

  (define (observation-parameters stx)
    (skip-annotations (cdr (syntax->list stx))))

  (define (method-head stx)
    (syntax-case stx ()
      [(head _ _ ...) (begin (observation-name #'head) #'head)]
      [_ (refuse stx "malformed method" "write ((name parameter ...) block)")]))

  (define ((named? name) head)
    (eq? (syntax-e (observation-name head)) (syntax-e name))))

;;; Patterns

(begin-for-syntax
  ;; Integer and boolean literals need none of idl-eq?'s dispatch.
  (define (comparison operands)
    (if (for/or ([operand (in-list operands)])
          (and (literal? operand) (not (string? (syntax-e operand)))))
        #'eqv?
        #'idl-eq?))

  ;; Returns a test of the variable `subject`, the names that the pattern
  ;; binds, and the part of `subject` for each. A part may be read only once
  ;; the test has passed.
  (define (translate-pattern pattern subject)
    (define tests '())
    (define bindings '())
    (define (demand! test) (set! tests (cons test tests)))
    (let walk ([stx pattern] [part subject])
      (syntax-case stx ()
        [_ (wildcard? stx) (void)]
        [_ (name? stx)
           (let ([earlier (assoc stx bindings bound-identifier=?)])
             (if earlier
                 (demand! #`(equal? #,(cdr earlier) #,part))
                 (set! bindings (cons (cons stx part) bindings))))]
        [_ (tag? stx)
           (refuse stx (format "a bare ~a is not a pattern" (syntax-e stx))
                   (format (if (base-type-test stx)
                               "write [~a _]"
                               "write {~a pattern ...}, or a lower-case name")
                           (syntax-e stx)))]
        [_ (literal? stx)
           (demand! #`(#,(comparison (list stx)) #,part (quote #,stx)))]
        [(type inner)
         (base-type-test #'type)
         (begin (demand! #`(#,(base-type-test #'type) #,part))
                (walk #'inner part))]
        [(type . _)
         (base-type-test #'type)
         (refuse stx "malformed type pattern"
                 (format "write [~a pattern]" (syntax-e #'type)))]
        [(tag field ...)
         (tag? #'tag)
         (let ([fields (syntax->list #'(field ...))])
           (when (object? #'tag)
             (refuse stx (format "~a is an object" (syntax-e #'tag))
                     "use one of its observations instead of matching on it"))
           (check-field-count stx #'tag fields)
           (demand! #`(#,(record-test #'tag) #,part))
           (for ([field (in-list fields)] [index (in-naturals)])
             (walk field #`(unsafe-struct-ref #,part #,index))))]
        [_ (or (pair? (syntax-e stx)) (null? (syntax-e stx)))
           (refuse stx "malformed pattern"
                   "write a name, a literal, [Integer p] or {Tag p ...}")]
        [_ (refuse-literal stx)]))
    (values #`(and #,@(reverse tests)) (map car bindings) (map cdr bindings)))

  (define (binding-clause variable value) #`[(#,variable) #,value]))

;;; Terms

(begin-for-syntax
  (define (translate-term stx env)
    (syntax-case stx ()
      [_ (tag? stx) (begin (record-info stx) stx)]
      [_ (name? stx) (translate-name stx env)]
      [_ (literal? stx) #`(quote #,stx)]
      [_ (annotation? stx) (refuse-annotation stx)]
      [(tag field ...)
       (tag? #'tag)
       (begin (check-field-count stx #'tag (syntax->list #'(field ...)))
              (translate-call stx env))]
      [(head _ ...) (translate-form stx (free-spelling #'head env) env)]
      [_ (or (pair? (syntax-e stx)) (null? (syntax-e stx)))
         (refuse stx "malformed call" "write (function argument ...)")]
      [_ (refuse-literal stx)]))

  (define (translate-terms stxs env)
    (for/list ([stx (in-list (syntax->list stxs))])
      (translate-term stx env)))

  (define (translate-name id env)
    (define spelling (free-spelling id env))
    (case spelling
      [(#f) (or (local-variable id env) id)]
      [(_) (refuse id "_ has no value" "give the value a name")]
      [(fun match if and or error let)
       (refuse id (format "~a is a keyword, not a value" spelling)
               "use it at the head of a form, or wrap that form in a fun")]
      [else (hash-ref primitives spelling id)]))

  (define (translate-form stx spelling env)
    (define operands (syntax-case stx () [(_ . operands) #'operands]))
    (define (malformed shape)
      (refuse stx (format "malformed ~a" spelling) (format "write ~a" shape)))
    (define (racket-only mend)
      (refuse stx (format "~a is Racket, not IDL" spelling) mend))
    (case spelling
      [(fun) (translate-function stx operands env)]
      [(match)
       (syntax-case operands ()
         [(subject . branches) (translate-match #'subject #'branches env)]
         [_ (malformed "(match term (pattern block) ...)")])]
      [(if)
       (syntax-case operands ()
         [(_ _ _) #`(if #,@(translate-terms operands env))]
         [_ (malformed "(if test then else)")])]
      [(and) #`(and #,@(translate-terms operands env))]
      [(or) #`(or #,@(translate-terms operands env))]
      [(error)
       (syntax-case operands ()
         [(text . _)
          (string? (syntax-e #'text))
          (quasisyntax/loc stx (error #,@(translate-terms operands env)))]
         [_ (malformed "(error \"text\" term ...), with a literal string")])]
      [(eq?)
       (quasisyntax/loc stx
         (#,(comparison (syntax->list operands))
          #,@(translate-terms operands env)))]
      [(let)
       (refuse stx "let is not a term"
               "write (let pattern term) before the last term of a block")]
      [(quote quasiquote) (refuse-literal stx)]
      [(lambda λ) (racket-only "use fun")]
      [(cond case when unless) (racket-only "use if or match")]
      [(define let* letrec begin) (racket-only "use def or let")]
      [else (translate-call stx env)]))

  (define (translate-call stx env)
    (quasisyntax/loc stx (#%plain-app #,@(translate-terms stx env))))

  (define (translate-match subject branches env)
    (define value (temporary))
    #`(let-values ([(#,value) #,(translate-term subject env)])
        #,(let next ([branches (syntax->list branches)])
            (if (null? branches)
                #`(no-match 'match #,value)
                #`(if #,@(translate-branch (car branches) value env)
                      #,(next (cdr branches)))))))

  ;; Returns a list of the branch's test and its body.
  (define (translate-branch stx value env)
    (syntax-case stx ()
      [(pattern form forms ...)
       (let*-values ([(test names parts) (translate-pattern #'pattern value)]
                     [(variables env) (bind names env)])
         (list test
               #`(let-values #,(map binding-clause variables parts)
                   #,(translate-block #'(form forms ...) env))))]
      [_ (refuse stx "malformed branch" "write (pattern block)")]))

  (define (translate-block block env)
    (let next ([forms (syntax->list block)] [env env] [clauses '()])
      (cond
        [(pair? (cdr forms))
         (define-values (more inner) (translate-let (car forms) env))
         (next (cdr forms) inner (append (reverse more) clauses))]
        [(null? clauses) (translate-term (car forms) env)]
        ;; Unlike letrec-values, this form is split into plain lets when it
        ;; has no forward reference, so it costs nothing at run time.
        [else #`(letrec-syntaxes+values () #,(reverse clauses)
                  #,(translate-term (car forms) env))])))

  ;; Returns binding clauses, and the environment for the rest of the block.
  (define (translate-let stx env)
    (syntax-case stx ()
      [(head name term)
       (and (spelled? #'head 'let) (name? #'name) (not (wildcard? #'name)))
       (let-values ([(variables inner) (bind (list #'name) env)])
         (values (list #`[#,variables #,(translate-term #'term env)]) inner))]
      [(head pattern term)
       (and (spelled? #'head 'let) (not (racket-bindings? #'pattern)))
       (let*-values ([(value) (temporary)]
                     [(test names parts) (translate-pattern #'pattern value)]
                     [(variables inner) (bind names env)])
         (values (list* (binding-clause value (translate-term #'term env))
                        (binding-clause
                         (temporary) #`(if #,test #t (no-match 'let #,value)))
                        (map binding-clause variables parts))
                 inner))]
      [(head . _)
       (spelled? #'head 'let)
       (refuse stx "malformed let" "write (let pattern term)")]
      [_ (annotation? stx) (refuse-annotation stx)]
      [_ (refuse stx "only a let may come before the last term of a block"
                 "write (let _ term) to evaluate a term and drop its value")]))

  (define (racket-bindings? stx)
    (syntax-case stx ()
      [((_ _) ...) #t]
      [_ #f])))

;;; Functions

(begin-for-syntax
  (define (refuse-annotation stx)
    (refuse stx "misplaced annotation"
            "annotations go just before the parameters of a def or fun"))

  ;; Annotations direct semt, and mean nothing to Racket.
  (define (skip-annotations forms)
    (define (skip-operand valid? mend)
      (unless (and (pair? (cdr forms)) (valid? (cadr forms)))
        (refuse (car forms) "malformed annotation" mend))
      (skip-annotations (cddr forms)))
    (if (and (pair? forms) (annotation? (car forms)))
        (case (syntax-e (car forms))
          [(#:atomic #:no-defun) (skip-annotations (cdr forms))]
          [(#:name) (skip-operand tag? "write #:name Tag")]
          [(#:apply) (skip-operand name? "write #:apply name")]
          [else (refuse (car forms) "unknown annotation"
                        "use #:atomic, #:no-defun, #:name or #:apply")])
        forms))

  (define (parameter-name stx)
    (syntax-case stx ()
      [name (name? #'name) #'name]
      [(type name) (and (tag? #'type) (name? #'name)) #'name]
      [_ (refuse stx "malformed parameter"
                 "write name or [Type name], with a lower-case name")]))

  ;; `forms` is what `stx`, a def or a fun, has from its annotations on.
  (define (translate-function stx forms env)
    (syntax-case (skip-annotations (syntax->list forms)) ()
      [((parameter ...) form forms ...)
       (let*-values ([(names)
                      (for/list ([parameter (syntax->list #'(parameter ...))])
                        (define name (parameter-name parameter))
                        (if (wildcard? name) (temporary) name))]
                     [(variables env) (bind names env)])
         (check-distinct names "parameter")
         (quasisyntax/loc stx
           (#%plain-lambda #,variables
                           #,(translate-block #'(form forms ...) env))))]
      [((_ ...))
       (refuse stx "the function has no body"
               "write a term after the parameters")]
      [_ (refuse stx "the function has no parameter list"
                 "write (param ...) before the body")])))

;;; Definitions

(define-syntax (def stx)
  (syntax-case stx ()
    [(_ name _ ...)
     (and (name? #'name) (not (wildcard? #'name)))
     (quasisyntax/loc stx (define-values (name) (function-of #,stx)))]
    [_ (refuse stx "malformed def"
               "write (def name (param ...) block), with a lower-case name")]))

;; Racket expands a right-hand side only after it has seen every definition, so
;; this second step knows the records and functions that come later.
(define-syntax (function-of stx)
  (syntax-case stx ()
    [(_ definition)
     (syntax-case #'definition ()
       [(_ _ . forms) (translate-function #'definition #'forms empty-env)])]))

(define-syntax (def-struct stx)
  (syntax-case stx ()
    [(_ record) (declare-record #'record)]
    [_ (refuse stx "malformed def-struct"
               "write (def-struct {Tag field ...})")]))

(define-syntax (def-data stx)
  (syntax-case stx ()
    [(_ type alternative ...)
     (tag? #'type)
     #`(begin #,@(for/list ([alternative (syntax->list #'(alternative ...))]
                            #:unless (tag? alternative))
                   (declare-record alternative)))]
    [_ (refuse stx "malformed def-data"
               "write (def-data Type record ...), with an upper-case type")]))

;;; Codata definitions

(define-syntax (def-codata stx)
  (syntax-case stx ()
    [(_ type observation ...)
     (tag? #'type)
     (let ([all (syntax->list #'(observation ...))])
       (hash-set! observations (syntax-e #'type) all)
       #`(begin #,@(for/list ([observation (in-list all)])
                     #`(define-values (#,(observation-name observation))
                         (observer-of type #,observation)))))]
    [_ (refuse stx "malformed def-codata"
               "write (def-codata Type (name parameter ...) ...)")]))

(define-syntax (def-object stx)
  (syntax-case stx ()
    [(_ type record method ...)
     (tag? #'type)
     (let ([declaration (declare-record #'record)])
       (for-each method-head (syntax->list #'(method ...)))
       (hash-set! object-tags (syntax-e (car (syntax-e #'record))) #t)
       (hash-update! objects (syntax-e #'type)
                     (lambda (all) (cons (syntax-local-introduce stx) all))
                     '())
       #`(begin #,declaration (define-values () (check-object #,stx))))]
    [_ (refuse stx "malformed def-object"
               "write (def-object Type {Tag field ...} method ...)")]))

(define-syntax (check-object stx)
  (syntax-case stx ()
    [(_ (_ type record method ...))
     (let ([declared (hash-ref observations (syntax-e #'type) #f)]
           [heads (map method-head (syntax->list #'(method ...)))])
       (unless declared
         (refuse #'type (format "unknown codata type ~a" (syntax-e #'type))
                 "declare it with def-codata"))
       (check-distinct (map observation-name heads) "method")
       (for ([head (in-list heads)])
         (define observation (findf (named? (observation-name head)) declared))
         (unless observation
           (refuse head "unknown observation" "add it to the def-codata"))
         (unless (= (length (observation-parameters observation))
                    (length (cdr (syntax->list head))))
           (refuse head "wrong number of parameters"
                   "write those of the def-codata")))
       (for ([name (in-list (map observation-name declared))])
         (unless (findf (named? name) heads)
           (refuse #'record (format "no method for ~a" (syntax-e name))
                   "an object defines every observation")))
       #'(values))]))

(define-syntax (observer-of stx)
  (syntax-case stx ()
    [(_ type observation)
     (let ([name (observation-name #'observation)]
           [self (temporary)]
           [arguments (for/list ([parameter (observation-parameters #'observation)])
                        (parameter-name parameter)
                        (temporary))])
       #`(#%plain-lambda
          (#,self #,@arguments)
          #,(for/fold ([otherwise #`(no-match '#,name #,self)])
                      ([object (hash-ref objects (syntax-e #'type) '())])
              (translate-method (syntax-local-introduce object)
                                name self arguments otherwise))))]))

;; Runs the object's method for `name` if `self` is that object.
(define-for-syntax (translate-method object name self arguments otherwise)
  (syntax-case object ()
    [(_ _ (tag field ...) method ...)
     (syntax-case (findf (lambda (method) ((named? name) (method-head method)))
                         (syntax->list #'(method ...))) ()
       [((_ . parameters) . block)
        (let*-values ([(fields) (syntax->list #'(field ...))]
                      [(variables env)
                       (bind (for/list ([field fields] [position (in-naturals 1)])
                               (field-name field position))
                             empty-env)])
          #`(if (#,(record-test #'tag) #,self)
                (let-values #,(for/list ([variable variables] [i (in-naturals)])
                                (binding-clause variable
                                                #`(unsafe-struct-ref #,self #,i)))
                  (#,(translate-function object #'(parameters . block) env)
                   #,@arguments))
                #,otherwise))]
       ;; check-object reports the missing method.
       [_ otherwise])]))

;;; Base-type patterns for racket/match

(define-for-syntax ((type-pattern test) stx)
  (syntax-case stx ()
    [(_ pattern) #`(? #,test pattern)]
    [_ (refuse stx "malformed type pattern" "give the type one pattern")]))

(define-match-expander Integer (type-pattern #'exact-integer?))
(define-match-expander String (type-pattern #'string?))
(define-match-expander Boolean (type-pattern #'boolean?))
