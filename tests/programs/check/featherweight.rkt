#lang racket
;; Featherweight Java without types. `new` takes exactly one value for each field, those of the
;; superclass first, and every value is an object.
(require "../../../racket-lib/idl.rkt")
; begin interpreter
(def-data Term String {New String Terms} {Get Term String} {Call Term String Terms} {Cast String Term})
(def-data Terms {NoTerm} {Also Term Terms})
(def-data Names {NoName} {Name String Names})
(def-data Method {Method String Names Term})
(def-data Methods {NoMethod} {Methods Method Methods})
(def-data Class {Class String String Names Methods})
(def-data Classes {NoClass} {Classes Class Classes})
(def-data Program {Program Classes Term})
(def-data List {Nil} {Cons Any List})
(def-data Env {Empty} {Bind String Any Env})
(def-struct {Object class fields})

(def find-class (classes name)
  (match classes
    ({NoClass} (error "unknown class"))
    ({Classes class rest}
     (let {Class own _ _ _} class)
     (if (eq? name own) class (find-class rest name)))))

(def append (front back)
  (match front
    ({NoName} back)
    ({Name x rest} {Name x (append rest back)})))

(def fields (classes name)
  (if (eq? name "Object")
      {NoName}
      (match (find-class classes name)
        ({Class _ super own _} (append (fields classes super) own)))))

(def find-method (methods m)
  (match methods
    ({NoMethod} #f)
    ({Methods method rest}
     (let {Method own _ _} method)
     (if (eq? m own) method (find-method rest m)))))

(def method (classes name m)
  (let {Class _ super _ methods} (find-class classes name))
  (or (find-method methods m) (method classes super m)))

(def subclass? (classes name wanted)
  (or (eq? name wanted)
      (and (not (eq? name "Object"))
           (match (find-class classes name)
             ({Class _ super _ _} (subclass? classes super wanted))))))

(def lookup (env x)
  (match env
    ({Empty} (error "unbound"))
    ({Bind y v rest} (if (eq? x y) v (lookup rest x)))))

(def bind (names values env)
  (match names
    ({NoName} (match values ({Nil} env) (_ (error "arity"))))
    ({Name x names}
     (match values
       ({Nil} (error "arity"))
       ({Cons v values} {Bind x v (bind names values env)})))))

(def select (names values x)
  (match names
    ({NoName} (error "unknown field"))
    ({Name y names}
     (let {Cons v values} values)
     (if (eq? x y) v (select names values x)))))

(def eval-all (terms env classes)
  (match terms
    ({NoTerm} {Nil})
    ({Also term rest} {Cons (eval term env classes) (eval-all rest env classes)})))

(def eval (term env classes)
  (match term
    ([String x] (lookup env x))
    ({New class terms}
     (let values (eval-all terms env classes))
     (let _ (bind (fields classes class) values {Empty}))
     {Object class values})
    ({Get target x}
     (let {Object class values} (eval target env classes))
     (select (fields classes class) values x))
    ({Call target m terms}
     (let object (eval target env classes))
     (let values (eval-all terms env classes))
     (let {Object class _} object)
     (let {Method _ params body} (method classes class m))
     (eval body (bind params values {Bind "this" object {Empty}}) classes))
    ({Cast wanted target}
     (let object (eval target env classes))
     (let {Object class _} object)
     (if (subclass? classes class wanted) object (error "bad cast")))))

(def main ([Program program])
  (let {Program classes term} program)
  (eval term {Empty} classes))
; end interpreter
