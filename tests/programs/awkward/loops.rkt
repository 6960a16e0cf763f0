#lang racket
;; Each loop that the prelude copies, on good and bad lists, and with bodies that fail or give
;; several values.
(require "lib/probe.rkt")

(define (interp e)
  (match e
    [(or (? number?) #f) (display e) e]
    ['two (values 1 2)]
    ['none (values)]
    ['fail (error "fail")]
    [`(map ,xs) (map (λ (x) (interp x)) xs)]
    [`(for-each ,xs) (for-each interp xs)]
    [`(foldl ,xs) (foldl (λ (x all) (cons (interp x) all)) '() xs)]
    [`(foldr ,xs) (foldr (λ (x all) (cons (interp x) all)) '() xs)]
    [`(andmap ,xs) (andmap interp xs)]
    [`(ormap ,xs) (ormap interp xs)]
    [`(filter ,xs) (filter interp xs)]
    [`(filter-not ,xs) (filter-not interp xs)]
    [`(filter-map ,xs) (filter-map interp xs)]
    [`(append-map ,xs) (append-map (λ (x) (list (interp x))) xs)]
    [`(count ,xs) (count interp xs)]
    [`(findf ,xs) (findf interp xs)]
    [`(memf ,xs) (memf interp xs)]
    [`(assf ,xs) (assf interp (if (list? xs) (map list xs) xs))]
    [`(bad-assf ,xs) (assf interp xs)]
    [`(wide ,xs) (map (λ (x y) (interp x)) xs)]
    [`(wide-fold ,xs) (foldr (λ (x) (interp x)) 0 xs)]
    [`(map2 ,xs) (map (λ (x y) (list (interp x) y)) xs '(a b))]
    [`(for-each2 ,xs) (for-each (λ (y x) (interp x)) '(a b) xs)]
    [`(foldl2 ,xs) (foldl (λ (x y all) (list* (interp x) y all)) '() xs '(a b))]
    [`(foldr2 ,xs) (foldr (λ (x y all) (list* (interp x) y all)) '() xs '(a b))]
    [`(for ,xs) (for ([x xs]) (interp x))]
    [`(in-list ,xs) (for/list ([x (in-list xs)]) (interp x))]
    [`(zip ,xs) (for/list ([y '(a b)] [x (in-list xs)]) (list y (interp x)))]
    [`(in-range ,xs) (for/list ([i (in-range xs)]) (interp i))]
    [`(nested ,xs) (for*/list ([y '(a b)] [x xs] #:when (interp x)) (list y x))]
    [`(for/vector ,xs) (for/vector ([x xs]) (interp x))]
    [`(for/hash ,xs) (for/hash ([x xs]) (interp x))]
    [`(for/hasheq ,xs) (for/hasheq ([x xs]) (values 'key (interp x)))]
    [`(for/set ,xs) (set-count (for/set ([x xs]) (interp x)))]
    [`(for/sum ,xs) (for/sum ([x xs]) (interp x))]
    [`(for/product ,xs) (for/product ([x xs]) (interp x))]
    [`(for/and ,xs) (for/and ([x xs]) (interp x))]
    [`(for/or ,xs) (for/or ([x xs] #:unless (eqv? x 1)) (interp x))]
    [`(for/first ,xs) (for/first ([x xs]) (interp x))]
    [`(for/last ,xs) (for/last ([x xs]) (interp x))]
    [`(for/fold ,xs) (for/fold ([a 0] [b 0]) ([x xs]) (interp x))]
    [`(result ,xs) (for/fold ([a 0] #:result (list a)) ([x xs] [i (in-naturals)]) (interp x))]
    [`(do ,xs) (do ([xs xs (cdr xs)] [v 0 (interp (car xs))]) ((null? xs) v) (display "."))]
    [`(build-list ,n) (build-list n (λ (i) (interp i)))]))

(for* ([head '(map for-each foldl foldr andmap ormap filter filter-not filter-map append-map count
               findf memf assf bad-assf wide wide-fold map2 for-each2 foldl2 foldr2 for in-list zip
               in-range nested for/vector for/hash for/hasheq for/set for/sum for/product for/and
               for/or for/first for/last for/fold result do build-list)]
       [xs '(() (1) (1 2) (#f 2) (1 #f 3) (1 . 2) (#f . 2) 2 -1 1.5 a #(1 2) (two) (1 two) (#f two)
             (none 1) (two two) (1 fail))])
  (printf "~a ~a: " head xs)
  (probe (interp (list head xs))))
