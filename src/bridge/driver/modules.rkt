#lang racket/base
;; Compiles the user's modules, makes instances of them, and evaluates inside those.

(require syntax/modread "jobs.rkt" "marks.rkt")
(provide module-handlers inside evaluate read-expression delimited)

;; A module has its `path` and `code`, and once it is started a `namespace`, and the values that
;; it gave to parameters.
(struct subject (path code [namespace #:mutable] [parameters #:mutable]))
(define subjects (make-hasheqv))

(define (folder-of path)
  (define-values (folder _name _is-folder?) (split-path path))
  folder)

(define (compile-module path port marks)
  (port-count-lines! port)
  (parameterize ([current-load-relative-directory (folder-of path)])
    (define form
      (check-module-form (with-module-reading-parameterization (λ () (read-syntax path port))) 'module path))
    (define module (if marks (add-marks form marks) form))
    (compile (datum->syntax #f (cons (namespace-module-identifier) (cdr (syntax-e module)))))))

(define (compile! id name text marks)
  (define path (simplify-path (path->complete-path name) #f))
  (hash-set! subjects id (subject path (compile-module path (open-input-string text) marks) #f #f))
  '())

;; An instance that must share no state with another is declared under a root folder of its own,
;; which does not exist. What it requires by a relative path is then declared anew as well.
(define (rooted path root)
  (define parts (explode-path path))
  (apply build-path (car parts) root (cdr parts)))

(define (unrooted path root)
  (define parts (explode-path path))
  (and (pair? (cdr parts)) (equal? (cadr parts) root) (apply build-path (car parts) (cddr parts))))

(define sibling-code (make-hash))
(define ((sibling-loader root load) path expected)
  (define real (unrooted path root))
  (cond [(not real) (load path expected)]
        [else
         (define file (if (file-exists? real) real (path-replace-extension real #".ss")))
         (define (compiled)
           (parameterize ([current-module-declare-name #f])
             (call-with-input-file file (λ (port) (compile-module file port #f)))))
         (declare (current-module-declare-name) file (hash-ref! sibling-code file compiled))]))

(define (declare name path code)
  (parameterize ([current-module-declare-name name]
                 [current-module-declare-source path])
    (eval code)))

(define (start! id is-isolated?)
  (define module (hash-ref subjects id))
  (define root (string->path (symbol->string (gensym 'semt-instance))))
  (define path (if is-isolated? (rooted (subject-path module) root) (subject-path module)))
  (current-load/use-compiled (sibling-loader root (current-load/use-compiled)))
  (declare (make-resolved-module-path path) (subject-path module) (subject-code module))
  (random-seed 0)
  (dynamic-require path #f)
  (set-subject-namespace! module (module->namespace path))
  (set-subject-parameters! module (current-preserved-thread-cell-values))
  '())

(define module-handlers (hasheq 'compile compile! 'start start!))

;; Runs `work` as the module's REPL would.
(define (inside id work)
  (define module (hash-ref subjects id))
  (current-preserved-thread-cell-values (subject-parameters module))
  (random-seed 0)
  (parameterize ([current-namespace (subject-namespace module)])
    (work)))

(define (read-expression text)
  (read (open-input-string text)))

;; The values of `work`, as a list.
(define (delimited work)
  (call-with-values (λ () (call-with-continuation-prompt work)) list))

;; Compiles first, so that a macro's work takes none of the `fuel`.
(define (evaluate text fuel)
  (define code (compile (read-expression text)))
  (refuel! fuel)
  (delimited (λ () (eval code))))
