(define (count!) (set! total (add1 total)))
(define (map f xs) (foldr (λ (x ys) (cons (f x) ys)) '() xs))
