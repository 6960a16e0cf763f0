#lang racket/base
;; Loads each module that the command line names, and runs its tests. For each it prints one line:
;; whether `interp` ever waited for itself, and what the module printed, with any error at the end.

(require racket/cmdline racket/list racket/match racket/path racket/port racket/string rackunit/log syntax/modread)

(define watcher
  '(module watcher racket/base
     (provide watch: nests:)
     (define nests: (box #f))
     ;; A call in tail position replaces the mark.
     (define (watch: body)
       (with-continuation-mark nests: #t
         (begin
           (when (pair? (cdr (continuation-mark-set->list (current-continuation-marks) nests:)))
             (set-box! nests: #t))
           (body))))))

(define (watched form)
  (match form
    [`(define (,(and name (or 'interp 'interp/k)) . ,formals) ,body ...)
     `(define (,name . ,formals) (watch: (lambda () ,@body)))]
    [`(define interp (lambda ,formals ,body ...)) `(define interp (lambda ,formals (watch: (lambda () ,@body))))]
    [_ form]))

;; A module's macros are set up anew for each, which takes most of the time of a small one.
(define as-bodies? #f)
(define files
  (command-line #:once-each ["--bodies" "Evaluate each module as a `let`" (set! as-bodies? #t)]
                #:args files files))

(define (load! file name)
  (match-define (or `(module ,_ ,language (#%module-begin ,forms ...)) `(module ,_ ,language ,forms ...))
    (with-module-reading-parameterization (λ () (with-input-from-file file read))))
  (define-values (requires others) (partition (λ (form) (and (pair? form) (eq? (car form) 'require))) forms))
  (cond
    [as-bodies?
     (for-each eval (cons '(require 'watcher) requires))
     (eval `(let () ,@(map watched others)))]
    [else
     (parameterize ([current-load-relative-directory (path-only (path->complete-path file))])
       (eval `(module ,name ,language (require 'watcher) ,@(map watched forms)))
       (dynamic-require `',name #f)
       (when (module-declared? `(submod ',name test))
         (dynamic-require `(submod ',name test) #f)))]))

(define-namespace-anchor here)
(current-namespace (namespace-anchor->empty-namespace here))
(namespace-require 'racket/base)
(eval watcher)
;; Programs run once, so they are not worth machine code.
(current-compile-target-machine #f)

(for ([file files] [i (in-naturals)])
  (define nests (dynamic-require ''watcher 'nests:))
  (define failed (car (test-log)))
  (set-box! nests #f)
  (define output
    (with-output-to-string
      (λ ()
        (parameterize ([current-error-port (current-output-port)])
          (with-handlers ([exn:fail? (λ (e) (printf "LOAD FAILED: ~a" (exn-message e)))])
            (load! file (string->symbol (format "subject~a" i))))))))
  (printf "~a ~a~a\n"
          (if (unbox nests) "nested" "flat")
          (string-replace output "\n" "⏎")
          (if (> (car (test-log)) failed) "TEST FAILED" "")))
