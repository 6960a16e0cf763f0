#lang racket/base
;; Prints exports.txt: for each library, the names that are special forms, and for the
;; languages also those that are functions. The rest of `racket` is left out of the others.

(require racket/list racket/string)

(define languages '(racket plai eopl))
(define libraries
  '(compatibility/defmacro compatibility/mlist data/heap data/queue math/base mzlib/defmacro
    racket/control racket/generator racket/generic racket/hash racket/lazy-require
    racket/runtime-path racket/serialize racket/splicing racket/stxparam racket/trace
    rackunit rackunit/text-ui srfi/1 srfi/13 srfi/26 syntax/parse syntax/parse/define))

(define (exports library)
  (dynamic-require library (void))
  (define-values (variables syntaxes) (module->exports library))
  (for*/list ([phase (append variables syntaxes)] #:when (eqv? (car phase) 0) [entry (cdr phase)])
    (car entry)))

(define (show library kind names)
  (printf "~a ~a ~a \n" library kind (string-join (sort (map symbol->string names) string<?))))

(for ([library (append languages libraries)])
  (define known (if (memq library '(racket eopl)) '() (exports 'racket)))
  (define-values (functions forms)
    (parameterize ([current-namespace (make-base-namespace)])
      (namespace-require library)
      (partition (λ (name) (with-handlers ([exn:fail? (λ (_) #f)]) (expand name)))
                 (remq* known (exports library)))))
  (show library 'forms forms)
  (when (memq library languages)
    (show library 'functions functions)))
