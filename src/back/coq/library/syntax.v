(** * Syntax *)

From Coq Require Import ZArith String List.
Import ListNotations.
Open Scope string_scope.  Open Scope list_scope.  Open Scope Z_scope.

Inductive name := Name (text : string).
Inductive primitive := Plus | Minus | Times | Divide | Negate | Quotient | Remainder | Not
  | Same | Equal | Less | Greater | AtMost | AtLeast | SameNumber | Append | Show.
(* [Data] tags a record of the source. [Code] tags a function, or a record that replaces one. *)
Inductive head := Int (n : Z) | Str (s : string) | Bool (b : bool)
  | Data (tag : string) | Code (tag : string) | Prim (p : primitive).
Inductive value := Node (h : head) (fields : list value).
Inductive kind := Integer | String | Boolean.
Inductive typ := Base (k : kind) | Named (x : name) | Tagged (h : head) (fields : list typ).
Inductive pattern := Wildcard | Binder (x : name) | Typed (p : pattern) (k : kind)
  | Built (h : head) (fields : list pattern).
Inductive operation := Build (h : head) | Apply | Raise (text : string) | Abort.
Inductive expr := Var (x : name) | Do (o : operation) (operands : list expr)
  | Match (e : expr) (branches : list (pattern * expr))
  | Fun (tag : head) (captured parameters : list name) (e : expr).
Definition declarations := list (name * list typ).  Definition program := list (name * list name * expr).

Coercion Int : Z >-> head.  Coercion Str : string >-> head.  Coercion Bool : bool >-> head.
Coercion Prim : primitive >-> head.  Coercion Base : kind >-> typ.  Coercion Named : name >-> typ.
Coercion Binder : name >-> pattern.  Coercion literal h := Built h [].
Coercion Var : name >-> expr.  Coercion constant h := Do (Build h) [].
Definition bytes l := string_of_list_ascii (map (fun n => Ascii.ascii_of_N (Z.to_N n)) l).
Definition infix (p : primitive) a b := Do Apply [constant p; a; b].
Definition when test yes no := Match test [(literal false, no); (Wildcard, yes)].
Definition either a b := Match a [(literal false, b); (Binder (Name ""), Var (Name ""))].

(* Notation. In [fun (x) as F(y) => e], F is the tag of the closure, and y what it captures. *)
Declare Custom Entry code.  Declare Custom Entry arm.  Declare Custom Entry pat.
Declare Custom Entry ty.  Declare Custom Entry names.  Declare Custom Entry item.
Notation "<< d ; .. ; e >>" := (cons d .. (cons e nil) ..) (d custom item, e custom item).
Notation "'type' x := t | .. | u" := (x, @cons typ t .. (@cons typ u nil) ..) (in custom item at level 0, x global, t custom ty at level 1, u custom ty at level 1).
Notation "'def' f xs := e" := (@pair _ expr (f, xs) e) (in custom item at level 0, f global, xs custom names, e custom code at level 9).
Notation "()" := (@nil name) (in custom names at level 0).
Notation "( x , .. , y )" := (@cons name x .. (@cons name y nil) ..) (in custom names at level 0, x constr at level 0, y constr at level 0).
Notation "x" := x (in custom ty at level 0, x global).
Notation "h [ ]" := (Tagged h nil) (in custom ty at level 1).
Notation "h [ t , .. , u ]" := (Tagged h (@cons typ t .. (@cons typ u nil) ..)) (in custom ty at level 1, t at level 1, u at level 1).
Notation "x" := x (in custom pat at level 0, x constr at level 0).
Notation "'_'" := Wildcard (in custom pat at level 0).
Notation "h [ p , .. , q ]" := (Built h (@cons pattern p .. (@cons pattern q nil) ..)) (in custom pat at level 1, p at level 2, q at level 2).
Notation "p : k" := (Typed p k) (in custom pat at level 2, k global).
Notation "x" := x (in custom code at level 0, x constr at level 0).
Notation "$ x" := x (in custom code at level 0, x constr at level 0).
Notation "( e )" := e (in custom code at level 0, e at level 9).
Notation "h [ a , .. , b ]" := (Do (Build h) (@cons expr a .. (@cons expr b nil) ..)) (in custom code at level 1, left associativity, a at level 9, b at level 9).
Notation "f ()" := (Do Apply (@cons expr f nil)) (in custom code at level 1, left associativity).
Notation "f ( a , .. , b )" := (Do Apply (@cons expr f (@cons expr a .. (@cons expr b nil) ..))) (in custom code at level 1, left associativity, a at level 9, b at level 9).
Notation "'error' s" := (Do (Raise s) nil) (in custom code at level 0, s constr at level 0).
Notation "'error' s ( a , .. , b )" := (Do (Raise s) (@cons expr a .. (@cons expr b nil) ..)) (in custom code at level 0, s constr at level 0, a at level 9, b at level 9).
Notation "'stuck' ( a , .. , b )" := (Do Abort (@cons expr a .. (@cons expr b nil) ..)) (in custom code at level 0, a at level 9, b at level 9).
Notation "'stuck'" := (Do Abort nil) (in custom code at level 0).
Notation "a + b" := (infix Plus a b) (in custom code at level 2).   Notation "a - b" := (infix Minus a b) (in custom code at level 2).
Notation "a * b" := (infix Times a b) (in custom code at level 2).  Notation "a / b" := (infix Divide a b) (in custom code at level 2).
Notation "a < b" := (infix Less a b) (in custom code at level 2).   Notation "a <= b" := (infix AtMost a b) (in custom code at level 2).
Notation "a > b" := (infix Greater a b) (in custom code at level 2).  Notation "a >= b" := (infix AtLeast a b) (in custom code at level 2).
Notation "a = b" := (infix SameNumber a b) (in custom code at level 2).
Notation "a && b" := (when a b false) (in custom code at level 3, right associativity).
Notation "a || b" := (either a b) (in custom code at level 3, right associativity).
Notation "p => e" := (@pair pattern expr p e) (in custom arm at level 0, p custom pat at level 2, e custom code at level 9).
Notation "'match' e 'with' | a | .. | b 'end'" := (Match e (cons a .. (cons b nil) ..)) (in custom code at level 0, e at level 9, a custom arm, b custom arm).
Notation "'match' e 'with' 'end'" := (Match e nil) (in custom code at level 0, e at level 9).
Notation "'let' p := e 'in' b" := (Match e [@pair pattern expr p b]) (in custom code at level 9, p custom pat at level 2, e at level 9, b at level 9).
Notation "'if' a 'then' b 'else' c" := (when a b c) (in custom code at level 9, a at level 9, b at level 9, c at level 9).
Notation "'fun' xs 'as' h ys => e" := (Fun h ys xs e) (in custom code at level 9, h global, xs custom names, ys custom names, e at level 9).
