#lang racket
;; Classes with fields, methods and single inheritance. An object holds the
;; fields of its superclass first.
(require "../../../racket-lib/idl.rkt")
; begin interpreter
(def-data Term
  Integer
  String
  {This}
  {Let String Term Term}
  {Sub Term Term}
  {New String Terms}
  {Get Term String}
  {Send Term String Term}
  {Is Term String})
(def-data Terms {NoTerm} {Also Term Terms})
(def-data Names {NoName} {Name String Names})
(def-data Methods {NoMethod} {Method String String Term Methods})
(def-data Super {Root} {Extends String})
(def-data Classes {NoClass} {Class String Super Names Methods Classes})
(def-data List {Nil} {Cons Any List})
(def-data Env {Empty} {Bind String Any Env})
(def-struct {Object class values})

;; A class sees only those that follow it, so no class inherits from itself.
(def find-class #:atomic (classes name)
  (match classes
    ({NoClass} (error "unknown class" name))
    ({Class own _ _ _ rest} (if (eq? name own) classes (find-class rest name)))))

(def join #:atomic (front back)
  (match front
    ({NoName} back)
    ({Name x rest} {Name x (join rest back)})))

(def fields #:atomic (classes name)
  (match (find-class classes name)
    ({Class _ {Root} own _ _} own)
    ({Class _ {Extends super} own _ rest} (join (fields rest super) own))))

(def select #:atomic (names values x)
  (match names
    ({NoName} (error "unknown field" x))
    ({Name y names}
     (let {Cons v values} values)
     (if (eq? x y) v (select names values x)))))

(def find-method #:atomic (methods m)
  (match methods
    ({NoMethod} #f)
    ({Method own _ _ rest} (if (eq? m own) methods (find-method rest m)))))

(def method #:atomic (classes name m)
  (let {Class _ super _ methods rest} (find-class classes name))
  (or (find-method methods m)
      (match super
        ({Root} (error "unknown method" m))
        ({Extends super} (method rest super m)))))

(def subclass? #:atomic (classes name wanted)
  (or (eq? name wanted)
      (match (find-class classes name)
        ({Class _ {Root} _ _ _} #f)
        ({Class _ {Extends super} _ _ rest} (subclass? rest super wanted)))))

(def lookup #:atomic (env x)
  (match env
    ({Empty} (error "unbound variable" x))
    ({Bind y v rest} (if (eq? x y) v (lookup rest x)))))

(def eval-all (terms env this classes)
  (match terms
    ({NoTerm} {Nil})
    ({Also term rest} {Cons (eval term env this classes) (eval-all rest env this classes)})))

(def eval (term env this classes)
  (match term
    ([Integer n] n)
    ([String x] (lookup env x))
    ({This} this)
    ({Let x bound body} (eval body {Bind x (eval bound env this classes) env} this classes))
    ({Sub left right} (- (eval left env this classes) (eval right env this classes)))
    ({New class terms}
     (let _ (find-class classes class))
     {Object class (eval-all terms env this classes)})
    ({Get target x}
     (let {Object class values} (eval target env this classes))
     (select (fields classes class) values x))
    ({Send target m argument}
     (let object (eval target env this classes))
     (let v (eval argument env this classes))
     (let {Object class _} object)
     (let {Method _ x body _} (method classes class m))
     (eval body {Bind x v {Empty}} object classes))
    ({Is target wanted}
     (let {Object class _} (eval target env this classes))
     (subclass? classes class wanted))))

(def main ([Classes classes] [Term term]) (eval term {Empty} #f classes))
; end interpreter

(module+ test
  (require rackunit)
  (check-equal?
   (main {Class "B" {Extends "A"} {Name "b" {NoName}} {NoMethod}
                {Class "A" {Root} {Name "a" {NoName}}
                       {Method "less" "n" {Sub {Get {This} "a"} "n"} {NoMethod}} {NoClass}}}
         {Let "o" {New "B" {Also 10 {Also 3 {NoTerm}}}} {Send "o" "less" {Get "o" "b"}}})
   7)
  (check-equal?
   (main {Class "B" {Extends "A"} {NoName} {NoMethod} {Class "A" {Root} {NoName} {NoMethod} {NoClass}}}
         {Is {New "B" {NoTerm}} "A"})
   #t))
