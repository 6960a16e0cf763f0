#lang racket/base
;; Runs the `test` submodule of each file given, all in one process for speed.
;; What FILE.rkt prints goes to FILE.out, which ends in "passed" if it ran at
;; least one check and none failed.
(require rackunit/log)

(define (passes? file)
  (define before (test-log))
  (with-handlers ([exn:fail? (lambda (e) (displayln (exn-message e)) #f)])
    (dynamic-require `(submod (file ,file) test) #f)
    (define after (test-log))
    (and (= (car after) (car before)) (> (cdr after) (cdr before)))))

(module+ main
  (for ([file (current-command-line-arguments)])
    (with-output-to-file (path-replace-extension file #".out")
      (lambda ()
        (parameterize ([current-error-port (current-output-port)])
          (displayln (if (passes? file) "passed" "failed")))))))
