(** * The model: what a program means. The theorem is about this, so it must be trusted. *)

(** ** Values *)

Definition kind_of h :=
  match h with Int _ => Some Integer | Str _ => Some String | Bool _ => Some Boolean | _ => None end.
Definition is_function h := match h with Code _ | Prim _ => true | _ => false end.

Scheme Boolean Equality for primitive.
Scheme Boolean Equality for kind.
Definition same_name a b := match a, b with Name x, Name y => String.eqb x y end.
Definition same_head a b :=
  match a, b with
  | Int m, Int n => m =? n
  | Bool p, Bool q => Bool.eqb p q
  | Str s, Str t | Data s, Data t | Code s, Code t => String.eqb s t
  | Prim p, Prim q => primitive_beq p q
  | _, _ => false
  end.
Definition has_kind k h := match kind_of h with Some k' => kind_beq k k' | None => false end.

(* What can be seen of a value: all but the inside of a function. *)
Definition opaque := Node (Code "") [].
Fixpoint visible (v : value) :=
  let (h, fields) := v in if is_function h then opaque else Node h (map visible fields).

Section Types.
  Variable types : declarations.
  Inductive has_type : value -> typ -> Prop :=
  | base_type h k : has_kind k h = true -> has_type (Node h []) (Base k)
  | named_type v x ts t : In (x, ts) types -> In t ts -> has_type v t -> has_type v (Named x)
  | tagged_type h vs ts : Forall2 has_type vs ts -> has_type (Node h vs) (Tagged h ts).
End Types.

(** ** Primitives. A fraction counts as a failure, and [eq?] is false on all but base values. *)

Definition pairwise {A B} (f : A -> B -> bool) :=
  fix go xs ys :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => if f x y then go xs ys else false
    | _, _ => false
    end.
Fixpoint equal (a b : value) :=
  let (g, xs) := a in let (h, ys) := b in
  (negb (is_function g) && same_head g h && pairwise equal xs ys)%bool.

Fixpoint integers vs :=
  match vs with [] => Some [] | Node (Int n) _ :: vs => option_map (cons n) (integers vs) | _ => None end.
Fixpoint appended vs :=
  match vs with [] => Some "" | Node (Str s) _ :: vs => option_map (append s) (appended vs) | _ => None end.
Fixpoint ordered (test : Z -> Z -> bool) m ns :=
  match ns with [] => true | n :: ns => (test m n && ordered test n ns)%bool end.
Fixpoint divided m ns :=
  match ns with
  | [] => Some m
  | n :: ns => if (negb (n =? 0) && (m mod n =? 0))%bool then divided (m / n) ns else None
  end.
Fixpoint digits fuel radix n rest :=
  let text := append (substring (Z.to_nat (n mod radix)) 1 "0123456789abcdef") rest in
  match fuel with O => text | S fuel => if n <? radix then text else digits fuel radix (n / radix) text end.
Definition shown n radix :=
  append (if n <? 0 then "-" else "") (digits (Z.to_nat (Z.log2 (Z.abs n))) radix (Z.abs n) "").

Definition arithmetic p m ns : option head :=
  let n := hd 10 ns in
  match p with
  | Minus | Negate => Some (Int (match ns with [] => - m | _ => fold_left Z.sub ns m end))
  | Divide => option_map Int (match ns with [] => divided 1 [m] | _ => divided m ns end)
  | Quotient => if n =? 0 then None else Some (Int (Z.quot m n))
  | Remainder => if n =? 0 then None else Some (Int (Z.rem m n))
  | Less => Some (Bool (ordered Z.ltb m ns))
  | Greater => Some (Bool (ordered Z.gtb m ns))
  | AtMost => Some (Bool (ordered Z.leb m ns))
  | AtLeast => Some (Bool (ordered Z.geb m ns))
  | SameNumber => Some (Bool (ordered Z.eqb m ns))
  | Show => if existsb (Z.eqb n) [2; 8; 10; 16] then Some (Str (shown m n)) else None
  | _ => None
  end.
Definition accepts p (count : nat) :=
  match p, count with
  | (Plus | Times | Append), _
  | (Minus | Divide | Less | Greater | AtMost | AtLeast | SameNumber), S _
  | (Negate | Not | Show), 1%nat
  | (Quotient | Remainder | Same | Equal | Show), 2%nat => true
  | _, _ => false
  end.
Definition compute p vs : option head :=
  let a := nth 0 vs opaque in let b := nth 1 vs opaque in
  match p with
  | Not => Some (Bool (equal a (Node false [])))
  | Equal => Some (Bool (equal a b))
  | Same => Some (Bool (match a with Node (Data _) _ => false | _ => equal a b end))
  | Append => option_map Str (appended vs)
  | Plus => option_map (fun ns => Int (fold_left Z.add ns 0)) (integers vs)
  | Times => option_map (fun ns => Int (fold_left Z.mul ns 1)) (integers vs)
  | _ => match integers vs with Some (m :: ns) => arithmetic p m ns | _ => None end
  end.

(** ** Expressions, as computations that may call *)

(* [Raised] is the user's [error]. [Stuck] is every other failure. *)
Inductive failure := Raised (text : string) (values : list value) | Stuck.
Inductive computation :=
| Ret (v : value) | Fail (e : failure) | Call (f : value) (arguments : list value)
| Bind (m : computation) (k : value -> computation).

Fixpoint find {A} x (env : list (name * A)) :=
  match env with [] => None | (y, a) :: env => if same_name x y then Some a else find x env end.
(* A name that no variable has is that of a top-level function. *)
Definition function_named x := match x with Name f => Code f end.
Definition lookup env x := match find x env with Some v => v | None => Node (function_named x) [] end.

(* Adds to the variables that a pattern has [bound] so far. One that occurs twice demands equal parts. *)
Fixpoint matches p (v : value) bound : option (list (name * value)) :=
  let (h, fields) := v in
  match p with
  | Wildcard => Some bound
  | Binder x =>
    match find x bound with
    | None => Some ((x, v) :: bound)
    | Some w => if equal (visible w) (visible v) then Some bound else None
    end
  | Typed p k => if has_kind k h then matches p v bound else None
  | Built g ps =>
    let fix each ps vs bound :=
      match ps, vs with
      | [], [] => Some bound
      | p :: ps, v :: vs => match matches p v bound with Some bound => each ps vs bound | None => None end
      | _, _ => None
      end in
    if same_head g h then each ps fields bound else None
  end.

Definition perform o vs :=
  match o, vs with
  | Build h, _ => Ret (Node h vs)
  | Apply, f :: arguments => Call f arguments
  | Raise text, _ => Fail (Raised text (map visible vs))
  | _, _ => Fail Stuck
  end.
Fixpoint left_to_right o done ms :=
  match ms with [] => perform o done | m :: ms => Bind m (fun v => left_to_right o (done ++ [v]) ms) end.
Definition first_match (go : list (name * value) -> expr -> computation) env v :=
  fix next branches :=
    match branches with
    | [] => Fail Stuck
    | (p, e) :: others => match matches p v [] with Some bound => go (bound ++ env) e | None => next others end
    end.
Fixpoint meaning env e :=
  match e with
  | Var x => Ret (lookup env x)
  | Do o operands => left_to_right o [] (map (meaning env) operands)
  | Match e branches => Bind (meaning env e) (fun v => first_match meaning env v branches)
  | Fun tag captured _ _ => Ret (Node tag (map (lookup env) captured))
  end.

(** ** Calls *)

Fixpoint lambdas e : list (head * list name * list name * expr) :=
  match e with
  | Var _ => []
  | Do _ operands => flat_map lambdas operands
  | Match e branches => lambdas e ++ flat_map (fun branch => lambdas (snd branch)) branches
  | Fun tag captured parameters e => (tag, captured, parameters, e) :: lambdas e
  end.
Definition functions (P : program) :=
  flat_map (fun '(f, parameters, e) => (function_named f, [], parameters, e) :: lambdas e) P.

(* The environment and the body of the function with tag [h], if it takes these arguments. *)
Definition enter {A} (table : list (head * list name * list name * expr)) h (fields arguments : list A) :=
  match List.find (fun '(tag, _, _, _) => same_head h tag) table with
  | Some (_, captured, parameters, e) =>
    if Nat.eqb (length parameters) (length arguments)
    then Some (combine parameters arguments ++ combine captured fields, e) else None
  | None => None
  end.
Definition body P f arguments :=
  match f with
  | Node (Prim p) _ =>
    match (if accepts p (length arguments) then compute p (map visible arguments) else None) with
    | Some h => Ret (Node h [])
    | None => Fail Stuck
    end
  | Node (Code _ as h) fields =>
    match enter (functions P) h fields arguments with Some (env, e) => meaning env e | None => Fail Stuck end
  | _ => Fail Stuck
  end.

(** ** Big steps for an evaluator, and small steps for a machine *)

Inductive outcome := Val (v : value) | Err (e : failure).
Inductive state := At (f : value) (arguments : list value) | Final (o : outcome).
Definition observed o := match o with Val v => Val (visible v) | Err e => Err e end.

Section Runs.
  Variable P : program.

  Inductive gives : computation -> outcome -> Prop :=
  | gives_ret v : gives (Ret v) (Val v)
  | gives_fail e : gives (Fail e) (Err e)
  | gives_call f vs o : gives (body P f vs) o -> gives (Call f vs) o
  | gives_bind m k v o : gives m (Val v) -> gives (k v) o -> gives (Bind m k) o
  | gives_abort m k e : gives m (Err e) -> gives (Bind m k) (Err e).

  (* A configuration is a call, and a transition is a tail call. Any other call is a side condition. *)
  Inductive leads : computation -> state -> Prop :=
  | leads_ret v : leads (Ret v) (Final (Val v))
  | leads_fail e : leads (Fail e) (Final (Err e))
  | leads_call f vs : leads (Call f vs) (At f vs)
  | leads_bind m k v s : gives m (Val v) -> leads (k v) s -> leads (Bind m k) s
  | leads_abort m k e : gives m (Err e) -> leads (Bind m k) (Final (Err e)).
  Definition step s s' := match s with At f vs => leads (body P f vs) s' | Final _ => False end.
  Inductive steps : state -> outcome -> Prop :=
  | steps_final o : steps (Final o) o
  | steps_next s s' o : step s s' -> steps s' o -> steps s o.

  Definition main_function := Node (Code "main") [].
  Definition evaluates inputs o := exists o', gives (Call main_function inputs) o' /\ observed o' = o.
  Definition runs inputs o := exists o', steps (At main_function inputs) o' /\ observed o' = o.
  Definition deterministic := forall s a b, step s a -> step s b -> a = b.
End Runs.
