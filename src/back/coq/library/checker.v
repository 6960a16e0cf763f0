(** * The checker. It follows a certificate, and a wrong one can only make it say no. *)

(* What the second program does with a result: return it, or call [f] on [k] and that. *)
Definition ending A := option (A * A).
Definition ended {A} (e : ending A) v : focus A := match e with None => Return v | Some (f, k) => Perform Apply [f; k; v] end.
Definition map_ending {A B} (g : A -> B) (e : ending A) : ending B := option_map (fun fk => (g (fst fk), g (snd fk))) e.

(* A call of the first program, perhaps applied to [more] arguments, and the call that the second makes for it.
   With a [measure], a rank and a hole that shrinks, neither can fail or loop, and the second may be left out. *)
Record link := Link {
  left_call : list term; more : list (list term); right_call : list term; link_ending : ending term;
  link_holes : list sort; link_result : sort; measure : option (nat * nat) }.

(* Each rule applies once both programs have taken all their silent steps. *)
Inductive proof :=
| Done (* both return, or both fail *)
| Absurd (* a hole has no value *)
| Split (i : nat) (some : sort) (those others : proof)
| Expand (i : nat) (parts : list sort) (rest : proof) (* a hole whose productions have one shape *)
| Open (s : side) (rest : proof)
| Use (l : positive) (rest : proof)
| Compute (result : sort) (rest : proof) (* both call a primitive *)
| Join (n : nat) (e : ending term) (result : sort) (first rest : proof) (* so that the paths of [first] do not multiply *)
| Know (l r : list term) (result : sort) (first rest : proof) (* calls that cannot fail may run at any time *)
| Skip (s : side) (rest : proof) (* a call whose result is known *)
| Redo (rest : proof) (* a skipped call, now that its result is called *)
| Fuse (n : nat) (opens : list bool) (rest : proof). (* looks ahead for the arguments that a result will get *)

Record goal A := Goal_ {
  guesses : list (A * A * sort); left_facts : list (fact A); right_facts : list (fact A);
  postponed : list (fact A); limit : option (nat * A); must_end : bool;
  left : config A; right : config A; goal_ending : ending A; goal_result : sort }.
Arguments Goal_ {A}.  Arguments guesses {A}.  Arguments left_facts {A}.  Arguments right_facts {A}.  Arguments postponed {A}.
Arguments limit {A}.  Arguments must_end {A}.  Arguments left {A}.  Arguments right {A}.
Arguments goal_ending {A}.  Arguments goal_result {A}.

Definition map_facts {A B} (f : A -> B) := map (fun known : fact A => (map f (fst known), f (snd known))).
Definition map_goal {A B} (f : side -> A -> B) (g : goal A) : goal B :=
  Goal_ (map (fun x => (f Left (fst (fst x)), f Right (snd (fst x)), snd x)) (guesses g))
    (map_facts (f Left) (left_facts g)) (map_facts (f Right) (right_facts g)) (map_facts (f Left) (postponed g))
    (option_map (fun x => (fst x, f Left (snd x))) (limit g)) (must_end g)
    (map_config (f Left) (left g)) (map_config (f Right) (right g)) (map_ending (f Right) (goal_ending g)) (goal_result g).
Lemma map_goals {A B C} (f : side -> A -> B) (g : side -> B -> C) h x :
  (forall s a, g s (f s a) = h s a) -> map_goal g (map_goal f x) = map_goal h x.
Proof.
  intro E. unfold map_goal, map_facts; simpl. f_equal; auto using map_configs;
    try (apply maps; intro; simpl; now rewrite ?(maps _ _ _ (E _)), ?E).
  - destruct (limit x); simpl; now rewrite ?E.
  - destruct (goal_ending x); simpl; now rewrite ?E.
Qed.

Section Goals.
  Context {A} (g : goal A).
  Definition next l r := Goal_ (guesses g) (left_facts g) (right_facts g) (postponed g) (limit g) (must_end g) l r (goal_ending g) (goal_result g).
  Definition guessing new := Goal_ (new ++ guesses g) (left_facts g) (right_facts g) (postponed g) (limit g) (must_end g) (left g) (right g) (goal_ending g) (goal_result g).
  Definition knowing l r := Goal_ (guesses g) (l :: left_facts g) (r :: right_facts g) (postponed g) (limit g) (must_end g) (left g) (right g) (goal_ending g) (goal_result g).
  Definition postponing calls l := Goal_ (guesses g) (left_facts g) (right_facts g) calls (limit g) (must_end g) l (right g) (goal_ending g) (goal_result g).
  Definition part ends l r e result := Goal_ (guesses g) (left_facts g) (right_facts g) (postponed g) (limit g) ends l r e result.
End Goals.

(* New holes come first. *)
Definition shift := replace (fun i => Hole (S i)).
Definition shifted := map_goal (fun _ => shift).
Definition with_result (g : goal term) result := guessing (shifted g) [(Hole 0, Hole 0, result)].
(* What is left to show once two results have come back to these stacks. *)
Definition after (g : goal term) l r e result :=
  next (with_result g result) (Return (Hole 0), map (map_frame shift) l)
    (ended (map_ending shift e) (Hole 0), map (map_frame shift) r).

Fixpoint size (v : value) := let (_, fields) := v in S (list_sum (map size fields)).
Fixpoint is_inside a b :=
  match b with Term _ ts => any (fun t => same_term a t ||| is_inside a t) ts | Hole _ => false end.

(* The first n lists of arguments that a result will get. *)
Fixpoint applied {A} n (stack : list (frame A)) : list (list A) * list (frame A) :=
  match n, stack with S n, Arguments vs :: stack => let (all, rest) := applied n stack in (vs :: all, rest) | _, _ => ([], stack) end.
Definition call_of {A} (none : A) (call : list A) : focus A := match call with [] => Return none | _ => Perform Apply call end.
Definition result_kind p :=
  match p with
  | Plus | Minus | Times | Divide | Negate | Quotient | Remainder => Integer
  | Append | Show => String
  | _ => Boolean
  end.

Section Checker.
  Variables (P Q : program) (G : grammar) (links : PositiveMap.t (link * proof)).
  (* The productions whose two sides look alike. *)
  Variable plain : sort.
  Variables left_table right_table : list (head * list name * list name * expr).
  (* For silent steps, and for the depth of a term. *)
  Variable fuel : nat.

  Fixpoint alike known l r :=
    is_guessed known plain (l, r) |||
    match l, r with
    | Term g ls, Term h rs => if is_function g then is_function h else same_head g h &&& pairwise (alike known) ls rs
    | _, _ => false
    end.
  Definition is_plain p :=
    match production_at G p with Anything => false | Other _ => true | Shape l r sorts => alike (fresh 0 sorts) l r end.

  (* Whether a sort has every value of a kind. *)
  Definition covers s k :=
    let has h := member G [] 1 s (Term h [], Term h []) in
    match k with
    | Boolean => has true &&& has false
    | _ => any (fun p => match production_at G p with Other k' => kind_beq k k' | _ => false end) s &&&
           forallb (fun h => negb (has_kind k h) ||| has h) (literals G)
    end.
  Definition cannot_fail known p ts :=
    let all k := forallb (fun t => always G known Left t (is_kind k)) ts in
    accepts p (length ts) &&&
    match p with
    | Not | Same | Equal => true
    | Append => all String
    | Divide | Quotient | Remainder | Show => false
    | _ => all Integer
    end.

  Definition settled (g : goal term) :=
    next g (settle G (guesses g) (left_facts g) Left fuel (left g)) (settle G (guesses g) (right_facts g) Right fuel (right g)).
  Definition sort_of (g : goal term) i :=
    option_map snd (List.find (fun x => same_term (fst (fst x)) (Hole i) &&& same_term (snd (fst x)) (Hole i)) (guesses g)).
  Definition has_shape l r parts p :=
    match production_at G p with Shape l' r' sorts => same_terms [l; r] [l'; r'] &&& pairwise subsort sorts parts | _ => false end.
  Definition expanded (g : goal term) i l r sorts :=
    let new := fresh 0 sorts in
    guessing (map_goal (fun s => replace (fun j =>
      if Nat.eqb i j then fill (map fst new) s (pick s (l, r)) else Hole (length sorts + j))) g) new.

  Definition returned (g : goal term) :=
    match right g, goal_ending g with
    | (Return t, []), None => Some t
    | (Perform Apply [f; k; t], []), Some (f', k') => if same_term f f' &&& same_term k k' then Some t else None
    | _, _ => None
    end.
  Definition done (g : goal term) :=
    match fst (left g), fst (right g) with
    | Return l, _ =>
      match snd (left g) with [] => let? r <- returned g; member G (guesses g) fuel (goal_result g) (l, r) | _ => false end
    | Perform Abort _, Perform Abort _ => negb (must_end g)
    | Perform (Raise a) ls, Perform (Raise b) rs => negb (must_end g) &&& String.eqb a b &&& pairwise (alike (guesses g)) ls rs
    | _, _ => false
    end.

  Definition may_use (g : goal term) l parts :=
    match measure l, limit g with
    | None, _ => negb (must_end g)
    | Some _, None => true
    | Some (rank, i), Some (most, whole) =>
      Nat.ltb rank most ||| Nat.eqb rank most &&& is_inside (fill parts Left (Hole i)) whole
    end.
  Definition twin_of (c : focus term) :=
    match c with
    | Perform Apply (f :: ts) => Some (f :: ts)
    | Return t => if same_term t nothing then Some [] else None
    | _ => None
    end.
  Definition used (g : goal term) l :=
    match fst (left g), twin_of (fst (right g)) with
    | Perform Apply call, Some twin =>
      let (others, rest) := applied (length (more l)) (snd (left g)) in
      let pattern := tuple (map tuple (left_call l :: more l)) in
      let parts := unify pattern (tuple (right_call l)) (link_holes l) (tuple (map tuple (call :: others)), tuple twin) in
      if pairwise same_terms (map (map (fill parts Left)) (left_call l :: more l)) (call :: others) &&&
        same_terms (map (fill parts Right) (right_call l)) twin &&&
        pairwise (member G (guesses g) fuel) (link_holes l) parts &&& may_use g l parts
      then Some (after g rest (snd (right g)) (map_ending (fill parts Right) (link_ending l)) (link_result l)) else None
    | _, _ => None
    end.

  Fixpoint redone m (calls : list (fact term)) :=
    match calls with
    | [] => None
    | (call, t) :: calls =>
      if same_term t m then Some (call, calls)
      else match redone m calls with Some (found, rest) => Some (found, (call, t) :: rest) | None => None end
    end.
  Fixpoint looked_ahead (g : goal term) (opens : list bool) c :=
    let c := settle G (guesses g) (left_facts g) Left fuel c in
    match opens with
    | [] => Some c
    | is_open :: opens =>
      match (if is_open then opened G (guesses g) Left left_table c else skipped (left_facts g) c) with
      | Some c => looked_ahead g opens c
      | None => None
      end
    end.

  Fixpoint check pf (g : goal term) {struct pf} :=
    let g := settled g in
    match pf with
    | Done => done g
    | Absurd => any (fun x => match snd x with [] => true | _ => false end) (guesses g)
    | Split i some those others =>
      let? s <- sort_of g i;
      let is_in p := any (Pos.eqb p) some in
      check those (guessing g [(Hole i, Hole i, filter is_in s)]) &&&
      check others (guessing g [(Hole i, Hole i, filter (fun p => negb (is_in p)) s)])
    | Expand i parts rest =>
      match sort_of g i with
      | Some (p :: ps) =>
        match production_at G p with
        | Shape l r _ => forallb (has_shape l r parts) (p :: ps) &&& check rest (expanded g i l r parts)
        | _ => false
        end
      | _ => false
      end
    | Open Left rest => let? c <- opened G (guesses g) Left left_table (left g); check rest (next g c (right g))
    | Open Right rest => let? c <- opened G (guesses g) Right right_table (right g); check rest (next g (left g) c)
    | Use l rest => let? (l, _) <- PositiveMap.find l links; let? g <- used g l; check rest g
    | Compute result rest =>
      match left g, right g with
      | (Perform Apply (Term (Prim p) _ :: ls), l), (Perform Apply (Term (Prim q) _ :: rs), r) =>
        same_head p q &&& pairwise (alike (guesses g)) ls rs &&& covers result (result_kind p) &&&
        (negb (must_end g) ||| cannot_fail (guesses g) p ls) &&& check rest (after g l r None result)
      | _, _ => false
      end
    | Join n e result first rest =>
      let (others, l) := applied n (snd (left g)) in
      check first (part g (must_end g) (fst (left g), map Arguments others) (fst (right g), []) e result) &&&
      check rest (after g l (snd (right g)) e result)
    | Know l r result first rest =>
      check first (part g true (call_of nothing l, []) (call_of nothing r, []) None result) &&&
      check rest (knowing (with_result g result) (map shift l, Hole 0) (map shift r, Hole 0))
    | Skip Left rest =>
      match left g with
      | (Perform Apply (f :: ts), l) =>
        let? t <- result_of (left_facts g) (f :: ts); check rest (postponing g ((f :: ts, t) :: postponed g) (Return t, l))
      | _ => false
      end
    | Skip Right rest => let? c <- skipped (right_facts g) (right g); check rest (next g (left g) c)
    | Redo rest =>
      match left g with
      | (Perform Apply (m :: ts), l) =>
        let? (call, calls) <- redone m (postponed g); check rest (postponing g calls (Perform Apply call, Arguments ts :: l))
      | _ => false
      end
    | Fuse n opens rest =>
      let (others, l) := applied n (snd (left g)) in
      match looked_ahead (shifted g) opens (Return (Hole 0), map (map_frame shift) l) with
      | Some (Perform Apply (Hole 0 :: ts), l) =>
        let (c, top) := map_config shift (fst (left g), map Arguments others) in
        check rest (next (shifted g) (c, top ++ Arguments ts :: l) (right (shifted g)))
      | _ => false
      end
    end.

  Definition link_goal l : goal term :=
    Goal_ (fresh 0 (link_holes l)) [] [] [] (option_map (fun m => (fst m, Hole (snd m))) (measure l))
      (if measure l then true else false)
      (Perform Apply (left_call l), map Arguments (more l)) (call_of nothing (right_call l), []) (link_ending l) (link_result l).
  (* Both sides go into their calls first, and only so may a link be used in its own proof. *)
  Definition holds '(l, pf) :=
    let g := link_goal l in
    let? c <- opened G (guesses g) Left left_table (left g);
    match opened G (guesses g) Right right_table (right g) with
    | Some d => check pf (next g c d)
    | None => must_end g &&& check pf (next g c (right g))
    end.
End Checker.
