#lang info

;; Install with `raco pkg install --name semt ./racket-lib`. Without --name the
;; package is named after this folder, and Racket has a racket-lib of its own.
(define collection "semt")
(define pkg-desc "IDL, the language of the evaluators that semt transforms")
(define version "0.1")
(define deps '("base"))
(define build-deps '("rackunit-lib"))
