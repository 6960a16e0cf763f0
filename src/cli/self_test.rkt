;; Runs `raco test` on the file that the command line names. `raco test` counts only RackUnit's
;; tests, so those that PLAI and `check-expect` have recorded are added before it exits.
(let ([file (vector-ref (current-command-line-arguments) 0)]
      [from-semt (current-input-port)]
      [quit (exit-handler)])
  (current-namespace (make-base-empty-namespace))
  (current-subprocess-custodian-mode 'kill)
  (current-input-port (open-input-bytes #""))

  ;; The input ends when `semt` does.
  (thread (λ ()
            (for ([_ (in-lines from-semt)]) (void))
            (quit 1)))

  (define (call library name . arguments)
    (apply (dynamic-require library name) arguments))
  (define (is-loaded? library)
    (with-handlers ([exn:fail? (λ (_) #f)]) (module-declared? library)))

  ;; Each of the two gives a boolean for each test.
  (define (plai-results)
    (for/list ([result (if (is-loaded? 'plai/test-harness)
                           (dynamic-require 'plai/test-harness 'plai-all-test-results)
                           '())])
      (eq? (car result) 'good)))

  (define engine 'test-engine/test-engine)
  (define (recorded field)
    (if (is-loaded? engine) (call engine field (call engine 'current-test-object)) '()))

  ;; A `check-expect` waits for a call of `(test)`, which clears the failures. So if this made-up
  ;; failure is still there at the end, the tests have yet to be run.
  (define marker
    (with-handlers ([exn:fail? (λ (_) #f)])
      (and (call-with-input-file file (λ (port) (regexp-match? #rx"test-engine/" port)))
           (call engine 'failed-check (call engine 'fail-reason (srcloc #f #f #f #f #f)) #f))))
  (when marker (call engine 'add-failed-check! marker))

  (define (engine-results)
    (when (memq marker (recorded 'test-object-failed-checks))
      (namespace-require 'test-engine/racket-tests)
      (eval '(test)))
    (define failures (length (remq marker (recorded 'test-object-failed-checks))))
    (for/list ([i (max failures (length (recorded 'test-object-tests)))])
      (>= i failures)))

  (exit-handler
   (λ (code)
     (define results (append (plai-results) (engine-results)))
     (for ([result results]) (call 'rackunit/log 'test-log! result))
     (unless (null? results) ((dynamic-require 'rackunit/log 'test-log) #:display? #t))
     (quit (if (andmap values results) code 1))))

  ;; So that a test's output and its errors keep their order.
  (current-error-port (current-output-port))
  (current-command-line-arguments (vector "test" "--direct" file))
  (dynamic-require 'raco/raco #f))
