#lang racket/base
;; Adds code to a module as it is read, so that a run shows what it does. The added names are
;; hygienic and no line moves. A mark is a position, a kind and its details:
;;
;;   call                 the body of a function starts here; a call takes one step
;;   mode ID PARAM ...    the same for a mode of the machine, whose arguments are shown
;;   cases ID PARAM ...   the first clause of a mode that is a `define/match`
;;   arm N                the body of a clause starts here
;;   test N               a test, which takes arm N if it holds, and the next if not
;;   closure NAME VAR ... a `lambda` that captures these

(require (only-in racket/base [#%require semt:require]) "jobs.rkt")
(provide add-marks watch! captured)

(define on-mode void)
(define on-arm void)
(define (watch! #:mode [mode void] #:arm [arm void])
  (set! on-mode mode)
  (set! on-arm arm))

(define (arm! n) (on-arm n))

(define (tested n value)
  (on-arm (if value n (add1 n)))
  value)

;; A tail call replaces the mark, so it counts the runs that wait.
(define depth-key (make-continuation-mark-key))
(define (enter id arguments body)
  (call-with-immediate-continuation-mark
   depth-key
   (λ (same)
     (define depth (or same (add1 (continuation-mark-set-first #f depth-key -1))))
     (on-mode id depth arguments)
     (with-continuation-mark depth-key depth (body)))))

(define closures (make-ephemeron-hasheq))
(define (closure name function variables)
  (hash-set! closures function (cons name variables))
  function)

;; The name of a marked `lambda`, and a thunk for the values of its variables; or #f.
(define (captured function)
  (hash-ref closures function #f))

;; A name that is put straight into a module is ambiguous if the module has it too. So a mark
;; adds only the name of one of these macros.
(define-syntax-rule (semt:call form ...) (let () (spend!) (let () form ...)))
(define-syntax-rule (semt:mode id (param ...) form ...) (enter 'id (list param ...) (λ () form ...)))
(define-syntax-rule (semt:arm n form ...) (let () (arm! 'n) (let () form ...)))
(define-syntax-rule (semt:test n test) (tested 'n test))
(define-syntax-rule (semt:closure name (var ...) function) (closure 'name function (λ () (list var ...))))
(define-syntax-rule (semt:place position) (define-values () (begin (set-place! 'position) (values))))

;; What stands for `forms`, of which the first has the mark.
(define (marked mark forms)
  (define detail (and (pair? (cdr mark)) (cadr mark)))
  (define names (if detail (map string->symbol (cddr mark)) '()))
  (syntax-e
   (datum->syntax
    #f
    (case (car mark)
      [(call) `((,#'semt:call ,@forms))]
      [(mode) `((,#'semt:mode ,detail ,names ,@forms))]
      [(cases) `([,names #:when (,#'semt:mode ,detail ,names #f) #f] ,@forms)]
      [(arm) `((,#'semt:arm ,detail ,@forms))]
      [(test) `((,#'semt:test ,detail ,(car forms)) ,@(cdr forms))]
      [(closure) `((,#'semt:closure ,detail ,names ,(car forms)) ,@(cdr forms))]))))

(define (add-marks module marks)
  (define table (make-hasheqv))
  (for ([mark (in-list marks)])
    (hash-update! table (car mark) (λ (others) (cons (cdr mark) others)) '()))
  (define (walk form)
    (cond [(not (pair? (if (syntax? form) (syntax-e form) form))) form]
          [(syntax? form) (datum->syntax form (walk (syntax-e form)) form form)]
          [else
           (define here (hash-ref table (syntax-position (car form)) '()))
           (hash-remove! table (syntax-position (car form)))
           (foldr marked (cons (walk (car form)) (walk (cdr form))) here)]))
  (with-places (walk module)))

;; Lets the module use the macros above, and each top-level form say that it is being loaded.
(define (with-places module)
  (define (announced forms)
    (cons (list #'semt:require '(only "marks.rkt"))
          (for*/list ([form (in-list forms)]
                      [part (list (list #'semt:place (syntax-position form)) form)])
            part)))
  (syntax-case module ()
    [(head name language (start form ...))
     (eq? (syntax-e #'start) '#%module-begin)
     (datum->syntax #f (list #'head #'name #'language (cons #'start (announced (syntax->list #'(form ...))))))]
    [(head name language form ...)
     (datum->syntax #f (list* #'head #'name #'language (announced (syntax->list #'(form ...)))))]))
