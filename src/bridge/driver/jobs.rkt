#lang racket/base
;; Answers requests, each in a thread of its own that ends at its limits. Whatever the user's code
;; does, a request gets some replies and then exactly one `done`, `failed` or `stopped`.

(provide serve reply! stop! spend! refuel! steps-taken set-place! set-output! overseer)

(define requests (current-input-port))
(define replies (current-output-port))
(define server (current-thread))
(define most-memory (expt 2 30))

;; It sees the fields of every struct that the user's code declares.
(define overseer (current-inspector))

(define (reply! . message)
  (thread-send server message))

;; No handler of the user's can catch this.
(define (stop! cause)
  (reply! 'stopped cause place)
  (sync never-evt))

(define steps 0)
(define fuel #f)
(define (steps-taken) steps)
(define (refuel! most)
  (set! steps 0)
  (set! fuel most))
(define (spend!)
  (when (eqv? steps fuel) (stop! 'fuel))
  (set! steps (add1 steps)))

;; The position of the top-level form that is being loaded.
(define place #f)
(define (set-place! position) (set! place position))

;; Gets `out` or `err`, and the text.
(define output void)
(define (set-output! handler) (set! output handler))

(define (output-port stream)
  (make-output-port stream
                    always-evt
                    (λ (bytes start end _non-block? _breakable?)
                      (when (< start end)
                        (output stream (bytes->string/utf-8 bytes #\uFFFD start end)))
                      (- end start))
                    void))

;; In the syntax that both Racket and R6RS read.
(define (send datum)
  (cond [(string? datum)
         (define (escape found) (format "\\x~x;" (char->integer (string-ref found 0))))
         (write-char #\" replies)
         (write-string (regexp-replace* #rx"[\0-\37\"\\\\]" datum escape) replies)
         (write-char #\" replies)]
        [(pair? datum)
         (write-char #\( replies)
         (for-each (λ (item) (send item) (write-char #\space replies)) datum)
         (write-char #\) replies)]
        [else (write datum replies)]))

(define (send-line message)
  (send message)
  (newline replies))

(define (is-last? message)
  (memq (car message) '(done failed stopped)))

;; Whether Racket itself found the fault, in words that are no part of the program.
(define (is-rackets? raised)
  (or (exn:fail:contract? raised)
      (and (exn? raised) (regexp-match? #rx"^[^ ]*match[^ ]*: no matching" (exn-message raised)))))

(define (failure raised)
  (define location
    (and (exn:srclocs? raised) (not (is-rackets? raised)) ((exn:srclocs-accessor raised) raised)))
  (if (exn:fail:out-of-memory? raised)
      (list 'stopped 'memory place)
      (list 'failed
            (if (is-rackets? raised) 'racket 'user)
            (if (exn? raised) (exn-message raised) (format "uncaught exception: ~e" raised))
            (or place
                (and (pair? location) (path? (srcloc-source (car location)))
                     (list (path->string (srcloc-source (car location))) (srcloc-position (car location))))))))

(define (has-too-much-memory?)
  (and (> (current-memory-use) most-memory)
       (begin (collect-garbage) (> (current-memory-use) (* 3/4 most-memory)))))

(define (end-if-abandoned)
  (when (and (byte-ready? requests) (eof-object? (peek-byte requests)))
    (exit 0)))

;; Passes on what `work` replies, and gives its last message. Zero `seconds` are no limit.
(define (supervise seconds work)
  (define custodian (make-custodian))
  (define start (current-inexact-milliseconds))
  (define job
    (parameterize ([current-custodian custodian]
                   [exit-handler (λ (_) (stop! 'exit))])
      (thread (λ () (thread-send server (with-handlers ([void failure]) (cons 'done (work))))))))
  (define last
    (let wait ([checked start])
      (define now (current-inexact-milliseconds))
      (define is-dead? (thread-dead? job))
      (cond [(< checked (- now 20))
             (flush-output replies)
             (end-if-abandoned)
             (cond [(< 0 (* 1000 seconds) (- now start)) (list 'stopped 'time place)]
                   [(has-too-much-memory?) (list 'stopped 'memory place)]
                   [else (wait now)])]
            [(thread-try-receive)
             => (λ (message) (if (is-last? message) message (begin (send-line message) (wait checked))))]
            [is-dead? (list 'stopped 'killed place)]
            [else (sync/timeout 0.025 (thread-receive-evt) job) (wait checked)])))
  (when (eq? (car last) 'stopped)
    (custodian-shutdown-all custodian)
    (let drain () (when (thread-try-receive) (drain))))
  last)

;; A request is a name among the `handlers`, a time limit, and arguments. `finish` may add to
;; the last message.
(define (serve handlers [finish values])
  (define users (make-custodian))
  ;; So that one huge allocation fails at once. `supervise` sees gradual growth first.
  (custodian-limit-memory users (* 4 most-memory) users)
  (parameterize ([current-custodian users]
                 [current-inspector (make-inspector)]
                 [current-subprocess-custodian-mode 'kill]
                 [current-command-line-arguments (vector)]
                 [current-input-port (make-input-port 'stdin (λ (_) (stop! 'input)) #f void)]
                 [current-output-port (output-port 'out)]
                 [current-error-port (output-port 'err)])
    (for ([line (in-lines requests)] #:unless (equal? line ""))
      (define request (read (open-input-string line)))
      (set-place! #f)
      (set-output! void)
      (refuel! #f)
      (define handler (hash-ref handlers (car request)))
      (send-line (finish (supervise (cadr request) (λ () (apply handler (cddr request))))))
      (flush-output replies))))
