#lang plai
;; Mutable boxes by store passing, in the language of PLAI.

(print-only-errors)

(define-type Expr
  [num (n number?)]
  [id (name symbol?)]
  [add (left Expr?) (right Expr?)]
  [with (name symbol?) (named Expr?) (body Expr?)]
  [new-box (content Expr?)]
  [open-box (place Expr?)]
  [fill-box (place Expr?) (content Expr?)])

(define-type Answer
  [answer (value number?) (store hash?)])

(define (interp expr env store)
  (type-case Expr expr
    [num (n) (answer n store)]
    [id (name) (answer (hash-ref env name (lambda () (error 'interp "free identifier ~a" name))) store)]
    [add (left right)
         (type-case Answer (interp left env store)
           [answer (l store)
                   (type-case Answer (interp right env store)
                     [answer (r store) (answer (+ l r) store)])])]
    [with (name named body)
          (type-case Answer (interp named env store)
            [answer (value store) (interp body (hash-set env name value) store)])]
    [new-box (content)
             (type-case Answer (interp content env store)
               [answer (value store)
                       (local [(define place (hash-count store))]
                         (answer place (hash-set store place value)))])]
    [open-box (place)
              (type-case Answer (interp place env store)
                [answer (place store) (answer (hash-ref store place) store)])]
    [fill-box (place content)
              (type-case Answer (interp place env store)
                [answer (place store)
                        (type-case Answer (interp content env store)
                          [answer (value store) (answer value (hash-set store place value))])])]))

(define (run expr) (answer-value (interp expr (hash) (hash))))

(test (run (with 'b (new-box (num 1)) (add (fill-box (id 'b) (num 5)) (open-box (id 'b))))) 10)
(test (run (with 'b (new-box (num 1)) (add (open-box (id 'b)) (fill-box (id 'b) (num 5))))) 6)
(test/exn (run (id 'x)) "free identifier")

;; notation: (num n) = n
;; notation: (id x) = x
;; notation: (add a b) = a + b
;; notation: (with x a b) = let x = a in b
;; notation: (new-box e) = ref e
;; notation: (open-box e) = !e
;; notation: (fill-box a b) = a := b
;; notation: (answer n s) = (n, s)
;; notation: (Add1 e r) = [] + (e, r)
;; notation: (Add2 n) = n + []
;; notation: (With1 x e r) = let x = [] in (e, r)
;; notation: (NewBox1) = ref []
;; notation: (OpenBox1) = ![]
;; notation: (FillBox1 e r) = [] := (e, r)
;; notation: (FillBox2 n) = n := []
