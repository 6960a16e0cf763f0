#lang racket/base
;; Prints exports.txt, the names of the libraries that `semt` knows. It needs Racket's manuals
;; (Debian's `racket-doc`), which say how many results a function has.
;;
;; A line is a library, a kind and names. The kinds are `forms`, `records`, and three kinds of
;; function: `plain` ones give one number, string or the like, `single` ones any one result, and
;; of `functions` not even that is known. The first library that has a name defines its standard
;; meaning. A later one that means something else by it lists it under `own-KIND`. A library that
;; has all the names of a part of `racket` only says that it `includes` that part.

(require racket/list racket/path racket/string scribble/blueboxes scribble/xref setup/xref)

;; Together these are `racket`. Generated code requires a name from the first that has it.
(define core '(racket/base racket/match racket/stream racket/contract racket/local racket))

;; All their public modules are listed.
(define collections
  '("racket" "racket/contract" "racket/unsafe" "data" "compatibility" "syntax" "syntax/parse"
    "srfi" "scheme" "mzlib" "rnrs" "file" "net" "setup" "ffi/unsafe"))

;; These come first, so that their names are the standard ones.
(define understood
  '(plai/datatype plai eopl racket/control racket/trace racket/unsafe/undefined rackunit
    compatibility/mlist compatibility/defmacro syntax/parse syntax/parse/define))

(define others
  '(2htdp/image 2htdp/universe compiler/cm errortrace ffi/unsafe ffi/vector ffi/winapi json
    math/base math/number-theory mzscheme openssl/sha1 pkg/path
    parser-tools/lex parser-tools/lex-sre parser-tools/yacc pict r5rs racket/draw racket/gui/base
    rackunit/text-ui redex/reduction-semantics scheme scribble/core scribble/decode
    test-engine/racket-tests version/utils xml))

;; Other bindings that the rows of table.txt and the resolver describe just as well.
(define alike
  '((plai error)
    (eopl call-with-current-continuation define empty)))

(define (modules-of collection)
  (define folders (filter directory-exists? (collection-folders collection)))
  (define names
    (for*/list ([folder (in-list folders)]
                [file (in-list (directory-list folder))]
                #:when (path-has-extension? file ".rkt"))
      (path->string (path-replace-extension file ""))))
  (for/list ([name (in-list (sort (remove* '("info" "main") names) string<?))])
    (string->symbol (string-append collection "/" name))))

;; A collection may be spread over several packages.
(define (collection-folders collection)
  (define packages (build-path (collection-path "racket") 'up 'up "pkgs"))
  (cons (build-path (collection-path "racket") 'up collection)
        (for/list ([package (in-list (directory-list packages #:build? #t))])
          (build-path package collection))))

(define manuals (load-collections-xref))
(define boxes (make-blueboxes-cache #t))

;; The lines of the manual's box for a name: its kind, and then its signatures.
(define (signature id)
  (define tag (xref-binding->definition-tag manuals id 0))
  (or (and tag (fetch-blueboxes-strs tag #:blueboxes-cache boxes)) '("undocumented")))

;; For each signature, the contracts of its results.
(define (results lines)
  (define text (string-replace (string-join lines "\n") "\u00A0" " "))
  (for/list ([result (regexp-match* #px"\\)\\s+-> (.*?)(?=\n  \\S+ :|\n\\(|$)" text #:match-select cadr)])
    (with-handlers ([exn:fail? (λ (_) '())]) (read-all result))))

(define (is-single? contracts)
  (and (= (length contracts) 1) (not (memq (car contracts) '(any none/c)))))

;; Whether nothing that a contract accepts can be a function, or hold one.
(define (is-plain? contract)
  (cond [(and (pair? contract) (memq (car contract) '(or/c listof)))
         (andmap is-plain? (cdr contract))]
        [(and (pair? contract) (eq? (car contract) 'and/c)) (ormap is-plain? (cdr contract))]
        [(pair? contract) (memq (car contract) '(quote integer-in real-in between/c >=/c >/c))]
        [(symbol? contract) (regexp-match? plain-predicates (symbol->string contract))]
        [else #t]))

(define plain-predicates
  #px"(^|-)(boolean|byte|bytes|char|fixnum|flonum|integer|keyword|number|path|port|rational|real|regexp|string|symbol|void)\\?$")

(define (read-all text)
  (for/list ([datum (in-port read (open-input-string text))]) datum))

;; Only a macro can ask whether a name is that of a struct.
(define (is-record? id)
  (syntax-case (expand-once (datum->syntax #f (list (namespace-symbol->identifier 'is-record?) id))) ()
    [answer (syntax-e #'answer)]))

;; Some macros do not end when they are used as a variable.
(define (is-expression? id)
  (define answer #f)
  (define worker (thread (λ () (set! answer (with-handlers ([exn:fail? (λ (_) #f)]) (expand id))))))
  (sync/timeout 5 worker)
  (kill-thread worker)
  answer)

(define (kind-of id)
  (define lines (signature id))
  (define all-results (results (cdr lines)))
  (cond [(is-record? id) 'records]
        [(or (equal? (car lines) "syntax") (not (is-expression? id))) 'forms]
        [(member (car lines) '("struct" "parameter")) 'single]
        [(and (equal? (car lines) "value") (not (regexp-match? #rx"->|procedure" (cadr lines)))) 'single]
        [(or (null? all-results) (not (andmap is-single? all-results))) 'functions]
        [(andmap is-plain? (map car all-results)) 'plain]
        [else 'single]))

;; The names that a library exports, each with an identifier that is bound to it.
(define (exports library)
  (namespace-require/expansion-time `(prefix the: ,library))
  (define-values (variables syntaxes) (module->exports library))
  (for*/list ([phase (in-list (append variables syntaxes))]
              #:when (eqv? (car phase) 0)
              [entry (in-list (cdr phase))])
    (cons (car entry) (namespace-symbol->identifier (string->symbol (format "the:~a" (car entry)))))))

;; The binding of each standard name, and the names of each part of `racket`.
(define standard (make-hasheq))
(define parts (make-hasheq))

(define (binding id)
  (define found (identifier-binding id))
  (list (resolved-module-path-name (module-path-index-resolve (car found))) (cadr found)))

(define (show-line library kind names)
  (displayln (string-join (map symbol->string (list* library kind names)))))

(define (show library)
  (define all (make-hasheq (exports library)))
  (define included
    (for/list ([part (in-list core)]
               #:when (hash-has-key? parts part)
               #:when (hash-keys-subset? (hash-ref parts part) all))
      part))
  (define lines (make-hasheq))
  (for ([(name id) (in-hash all)] #:unless (regexp-match? #px"\\s" (symbol->string name)))
    (define is-standard?
      (or (equal? (hash-ref! standard name (binding id)) (binding id))
          (memq name (cdr (or (assq library alike) '(#f))))))
    (define is-included? (for/or ([part (in-list included)]) (hash-has-key? (hash-ref parts part) name)))
    (unless (and is-standard? is-included?)
      (define kind (string->symbol (format "~a~a" (if is-standard? "" "own-") (kind-of id))))
      (hash-update! lines kind (λ (names) (cons name names)) '())))
  (hash-set! parts library all)
  (when (or (pair? included) (hash-empty? lines))
    (show-line library 'includes included))
  (for ([kind (in-list (sort (hash-keys lines) symbol<?))])
    (show-line library kind (sort (hash-ref lines kind) symbol<?))))

(define (is-documented? library)
  (define-values (page anchor) (xref-tag->path+anchor manuals `(mod-path ,(symbol->string library))))
  page)

;; Each of these repeats most of a large library, and is rarely required.
(define left-out
  '(racket/gui racket/init racket/interactive racket/kernel racket/load scheme/gui scheme/init
    scheme/load mzlib/a-signature mzlib/a-unit))

(define libraries
  (remove* left-out
           (remove-duplicates
            (append core understood (filter is-documented? (append-map modules-of collections)) others))))

(parameterize ([current-namespace (make-base-namespace)])
  (namespace-require '(for-syntax racket/base racket/struct-info))
  (eval '(define-syntax (is-record? form)
           (define meaning (syntax-local-value (cadr (syntax->list form)) void))
           (datum->syntax #'here (struct-info? meaning))))
  (for-each show libraries))
