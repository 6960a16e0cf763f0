(module siblings racket/base
  (require racket/match "lib/show.rkt" (prefix-in v: "lib/values.rkt"))

  (define (interp e env)
    (match e
      [(? number?) e]
      [(? symbol?) (v:lookup env e)]
      [`(λ ,x ,body) (v:wrapped (λ (v) (interp body (v:extend env x v))))]
      [`(pair ,a ,list) (v:both (x y) ((interp a env) (interp list env)) (cons x y))]
      [`(outside ,f ,a) (v:outside-call (v:wrapped-function (interp f env)) (interp a env))]
      [`(,f ,a) (match (interp f env) [(v:wrapped function) (function (interp a env))])]))

  (show (interp '((λ x (pair x 2)) 1) '()) (interp '(outside (λ x x) 3) '())))
