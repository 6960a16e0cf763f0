#lang racket
(require "lib/show.rkt")

(define (say x) (display x) x)

(define (interp e)
  (match e
    [(? number?) (say e)]
    [`(let ,a ,b) (let ([x (say 'x)] [y (interp a)] [z (say 'z)] [a (interp b)] [b a]) (list x y z a b))]
    [`(map ,es ...) (map interp es)]
    [`(map2 ,as ,bs) (map (λ (a b) (+ (interp a) (interp b))) as bs)]
    [`(foldr ,es ...) (foldr (λ (e acc) (cons (interp e) acc)) (say '()) es)]
    [`(foldl ,es ...) (foldl (λ (e acc) (- (interp e) acc)) 0 es)]
    [`(each ,es ...) (for-each interp es)]
    [`(all ,es ...) (andmap (λ (e) (and (odd? (interp e)) e)) es)]
    [`(any ,es ...) (ormap (λ (e) (and (even? (interp e)) e)) es)]
    [`(pick ,es ...)
     (let ([even (λ (e) (even? (interp e)))])
       (list (filter even es) (findf even es) (memf even es) (count even es) (filter-not even es)))]
    [`(quasi ,a ,b) `(,(say 'q) ,(interp a) ,@(list (interp b) (say 'r)) #(,(interp a)) . ,(interp b))]
    [`(fail ,a) (list (car a) (interp a))]
    [`(operator ,a) ((begin (say 'f) add1) (interp a))]
    [`(keywords ,a ,b) (string-join (list (~a (interp a)) "x") #:before-first (~a (interp b)))]
    [`(only-operand ,a) (map say (interp a))]))

(show (interp '(let 1 2)) (interp '(map 1 2 3)) (interp '(map2 (1 2) (3 4))) (interp '(foldr 1 2 3))
      (interp '(foldl 1 2 3)) (interp '(each 1 2)) (interp '(all 1 3)) (interp '(all 1 2 3)) (interp '(all))
      (interp '(any 1 2 3)) (interp '(pick 1 2 3 4)) (interp '(quasi 1 2)) (interp '(fail 1))
      (interp '(operator 1)) (interp '(keywords 1 2)) (interp '(only-operand (map 1 2)))
      (with-handlers ([exn:fail:contract? (λ (_) 'lengths)]) (interp '(map2 (1 2) (3)))))
