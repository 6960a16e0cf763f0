#lang racket
(require "lib/show.rkt")

(define depth (make-parameter 0))

(struct applicable (e) #:property prop:procedure (λ (self) (interp (applicable-e self) #f)))

(define (interp e env)
  (match e
    ['depth (depth)]
    [(? number?) e]
    [`(+ ,a ,b) (+ (interp a env) (interp b env))]
    [`(raise ,a) (raise (interp a env))]
    [`(try ,a ,b) (with-handlers ([number? (λ (n) (+ n (interp b env)))]) (interp a env))]
    [`(deeper ,a) (parameterize ([depth (add1 (interp 'depth env))]) (interp a env))]
    [`(wind ,a) (dynamic-wind (λ () (display "in")) (λ () (interp a env)) (λ () (display "out")))]
    [`(catch ,a) (let/cc k (interp a k))]
    [`(throw ,a) (env (interp a env))]
    [`(sort ,es ...) (sort es < #:key (λ (e) (interp e env)))]
    [`(struct ,a) ((if (number? a) (λ () (interp a env)) (applicable a)))]
    [`(absent ,a) (hash-ref (hash) 0 (car (list (λ () (interp a env)))))]
    [`(lazy ,a) (let ([p (delay (interp a env))]) (+ (force p) (force p)))]))

(show (interp '(+ 1 (try (+ 10 (raise 2)) 100)) #f) (interp '(+ (deeper (deeper depth)) depth) #f)
      (interp '(try (wind (raise 1)) 0) #f) (interp '(+ 1 (catch (+ 10 (wind (deeper (throw depth)))))) #f)
      (interp '(sort (+ 2 1) 2) #f) (interp '(lazy (wind 1)) #f) (interp '(struct (struct 1)) #f)
      (interp '(absent 1) #f))
