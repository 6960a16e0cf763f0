#lang racket/base
(module swapped racket/base
  (provide (rename-out [unless when])))
