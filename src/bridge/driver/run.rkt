#lang racket/base
;; `semt run`: replies with what an expression prints, and then with its values.

(require "jobs.rkt" "modules.rkt")
(provide main)

(define (run id text fuel reveals?)
  (set-output! reply!)
  (inside id
          (λ ()
            (define results (evaluate text fuel))
            (parameterize ([current-inspector (if reveals? overseer (current-inspector))])
              (for/list ([value (in-list results)] #:unless (void? value))
                (format "~v" value))))))

(define (main)
  (serve (hash-set module-handlers 'run run)
         (λ (last) (append last (list (steps-taken))))))
