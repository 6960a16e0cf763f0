(** * Running a program on unknown values *)

(* Unlike [&&], these stop early under [vm_compute]. *)
Notation "a &&& b" := (if a then b else false) (at level 40, left associativity).
Notation "a ||| b" := (if a then true else b) (at level 50, left associativity).
Notation "'let?' x <- a ; b" := (match a with Some x => b | None => false end) (at level 200, x pattern, b at level 200).
Definition any {A} (f : A -> bool) := fix go l := match l with [] => false | a :: l => f a ||| go l end.
Definition every {A} (f : A -> bool) := fix go l := match l with [] => true | a :: l => f a &&& go l end.
Lemma every_true {A} (f : A -> bool) l : every f l = true -> forall a, In a l -> f a = true.
Proof. apply (forallb_forall f l). Qed.
Lemma any_true {A} (f : A -> bool) l : any f l = true -> exists a, In a l /\ f a = true.
Proof. apply (existsb_exists f l). Qed.

(* Takes apart the tests that have succeeded. *)
Ltac passed := repeat match goal with
  | H : false = true |- _ => discriminate H
  | H : None = Some _ |- _ => discriminate H
  | H : Some _ = Some _ |- _ => inversion H; subst; clear H
  | H : negb _ = true |- _ => apply Bool.negb_true_iff in H
  | H : any _ _ = true |- _ => apply any_true in H as (? & ? & H)
  | H : match ?a with _ => _ end = true |- _ => destruct a eqn:?
  | H : match ?a with _ => _ end = Some _ |- _ => destruct a eqn:?
  end.

Lemma same_head_eq a b : same_head a b = true <-> a = b.
Proof.
  destruct a, b; simpl; try easy; rewrite ?Z.eqb_eq, ?String.eqb_eq, ?Bool.eqb_true_iff; try (split; congruence).
  split; [destruct p, p0 | intros [= <-]; destruct p]; easy.
Qed.
Lemma pairwise_true {A B} (f : A -> B -> bool) xs : forall ys, pairwise f xs ys = true -> Forall2 (fun x y => f x y = true) xs ys.
Proof. induction xs; destruct ys; simpl; intros; passed; auto. Qed.

(** ** Terms. A [Hole] has a value in each of the two programs. *)

Inductive side := Left | Right.
Definition pick {A} s (both : A * A) := match s with Left => fst both | Right => snd both end.
Inductive term := Hole (i : nat) | Term (h : head) (fields : list term).
Definition nothing := Term (Code "") [].

Lemma term_induction (R : term -> Prop) :
  (forall i, R (Hole i)) -> (forall h ts, Forall R ts -> R (Term h ts)) -> forall t, R t.
Proof. intros H T. fix IH 1. intros [i|h ts]; [apply H | apply T; induction ts; constructor; [apply IH | assumption]]. Qed.

Fixpoint same_term a b :=
  match a, b with
  | Hole i, Hole j => Nat.eqb i j
  | Term g xs, Term h ys => same_head g h &&& pairwise same_term xs ys
  | _, _ => false
  end.
Lemma same_term_eq a : forall b, same_term a b = true -> a = b.
Proof.
  induction a as [|g xs IH] using term_induction; intros [|h ys] E; simpl in E; passed.
  - f_equal. now apply Nat.eqb_eq.
  - f_equal; [now apply same_head_eq|]. apply pairwise_true in E. induction E; inversion IH; f_equal; auto.
Qed.
Definition tuple := Term (Code "").
Definition same_terms xs ys := same_term (tuple xs) (tuple ys).
Lemma same_terms_eq xs ys : same_terms xs ys = true -> xs = ys.
Proof. intro E. now injection (same_term_eq _ _ E). Qed.

Fixpoint replace (f : nat -> term) t := match t with Hole i => f i | Term h ts => Term h (map (replace f) ts) end.
Definition world := list (value * value).
Definition hole (w : world) i := nth i w (opaque, opaque).
Fixpoint value_in w s t := match t with Hole i => pick s (hole w i) | Term h ts => Node h (map (value_in w s) ts) end.
Definition values_in w (ts : term * term) := (value_in w Left (fst ts), value_in w Right (snd ts)).
Definition fill (ts : list (term * term)) s := replace (fun i => pick s (nth i ts (nothing, nothing))).

Lemma value_replace w w' s f t : (forall i, value_in w' s (f i) = pick s (hole w i)) -> value_in w' s (replace f t) = value_in w s t.
Proof.
  intro F. induction t as [|h ts IH] using term_induction; simpl; auto.
  f_equal. rewrite map_map. now apply map_ext_Forall.
Qed.
Lemma value_fill w ts s t : value_in w s (fill ts s t) = value_in (map (values_in w) ts) s t.
Proof.
  apply value_replace. intro i. unfold hole. change (opaque, opaque) with (values_in w (nothing, nothing)).
  rewrite map_nth. now destruct s.
Qed.

(** ** Sorts: which pairs of values stand for one another *)

Definition sort := list positive.
(* [Other] is one base value on both sides, and none that a pattern names. A [Shape] has a sort for each hole. *)
Inductive production := Anything | Other (k : kind) | Shape (l r : term) (holes : list sort).
Record grammar := { production_at : positive -> production; literals : list head }.

(* Sorts are in ascending order. *)
Fixpoint subsort (a b : sort) :=
  match a, b with
  | [], _ => true
  | _, [] => false
  | p :: a', q :: b' => subsort (if Pos.eqb p q then a' else a) b'
  end.
Lemma subsort_incl b : forall a, subsort a b = true -> incl a b.
Proof.
  induction b as [|q b IH]; intros [|p a] S; try easy. simpl in S. apply IH in S.
  destruct (Pos.eqb_spec p q); subst; auto with datatypes.
Qed.

Definition guess := (term * term * sort)%type.
Fixpoint fresh i (sorts : list sort) : list guess :=
  match sorts with [] => [] | s :: sorts => (Hole i, Hole i, s) :: fresh (S i) sorts end.

Section Sorts.
  Variable G : grammar.
  Definition is_literal h := existsb (same_head h) (literals G).

  Inductive in_sort (s : sort) : value * value -> Prop :=
  | in_anything p vs : In p s -> production_at G p = Anything -> in_sort s vs
  | in_other p k h : In p s -> production_at G p = Other k -> has_kind k h = true -> is_literal h = false ->
    in_sort s (Node h [], Node h [])
  | in_shape p l r sorts w : In p s -> production_at G p = Shape l r sorts -> length w = length sorts ->
    (forall i, i < length sorts -> in_sort (nth i sorts []) (hole w i)) -> in_sort s (values_in w (l, r)).

  Lemma in_one s vs : in_sort s vs -> exists p, In p s /\ forall s', In p s' -> in_sort s' vs.
  Proof. destruct 1; eauto using in_sort. Qed.
  Lemma in_subsort a b vs : subsort a b = true -> in_sort a vs -> in_sort b vs.
  Proof. intros S (p & I & K)%in_one. apply K, (subsort_incl _ _ S), I. Qed.
  Lemma in_sorts sorts : forall w, Forall2 in_sort sorts w <->
    length w = length sorts /\ forall i, i < length sorts -> in_sort (nth i sorts []) (hole w i).
  Proof.
    split.
    - induction 1 as [|? ? ? ? ? _ [? IH]]; simpl; split; auto; [lia | intros [|i] ?; [assumption | apply IH; lia]].
    - revert w. induction sorts; intros [|vs w] [L A]; try discriminate; constructor; [apply (A 0); simpl; lia|].
      apply IHsorts. split; auto. intros i ?. apply (A (S i)). simpl. lia.
  Qed.

  Definition right_in w (guesses : list guess) := forall ts s, In (ts, s) guesses -> in_sort s (values_in w ts).

  Lemma fresh_all (R : sort -> value * value -> Prop) w sorts : forall from,
    (forall i, i < length sorts -> R (nth i sorts []) (hole w (from + i))) ->
    forall ts s, In (ts, s) (fresh from sorts) -> R s (values_in w ts).
  Proof.
    induction sorts; simpl; intros from A ts s I; [easy|]. destruct I as [[= <- <-]|I].
    - unfold values_in; simpl. rewrite <- surjective_pairing, (plus_n_O from). apply (A 0). lia.
    - apply (IHsorts (S from)); auto. intros i ?. rewrite Nat.add_succ_comm. apply (A (S i)). lia.
  Qed.
  Lemma fresh_right sorts w more : Forall2 in_sort sorts w -> right_in (w ++ more) (fresh 0 sorts).
  Proof.
    intros [L A]%in_sorts. refine (fresh_all _ _ _ _ _). intros i ?. unfold hole, world in *. simpl. rewrite app_nth1 by (now rewrite L). now apply A.
  Qed.

  (* Finds what stands in the holes of l and r. Its answer is checked. *)
  Fixpoint found i pattern t :=
    match pattern, t with
    | Hole j, _ => if Nat.eqb i j then Some t else None
    | Term _ ps, Term _ ts =>
      (fix go ps ts := match ps, ts with
         | p :: ps, t :: ts => match found i p t with None => go ps ts | some => some end
         | _, _ => None end) ps ts
    | _, _ => None
    end.
  Definition unify l r (sorts : list sort) (ts : term * term) :=
    map (fun i => match found i l (fst ts), found i r (snd ts) with
      | Some a, Some b => (a, b) | Some a, None | None, Some a => (a, a) | None, None => (nothing, nothing)
      end) (seq 0 (length sorts)).

  Section Guesses.
    Variable guesses : list guess.
    Definition is_guessed s (ts : term * term) :=
      any (fun '(l, r, s') => same_term l (fst ts) &&& same_term r (snd ts) &&& subsort s' s) guesses.

    Fixpoint member fuel s ts :=
      match fuel with O => false | S fuel =>
        is_guessed s ts ||| any (fun p =>
          match production_at G p, fst ts with
          | Anything, _ => true
          | Other k, Term h [] => has_kind k h &&& same_term (Term h []) (snd ts) &&& negb (is_literal h)
          | Other _, _ => false
          | Shape l r sorts, _ =>
            match l, fst ts with Term g _, Term h _ => same_head g h | _, _ => true end &&&
            (let parts := unify l r sorts ts in
             same_term (fill parts Left l) (fst ts) &&& same_term (fill parts Right r) (snd ts) &&&
             pairwise (member fuel) sorts parts)
          end) s
      end.

    (* Whether [test] holds of the head of t, or else of its kind if t is no literal. *)
    Definition always s t (test : head + kind -> bool) :=
      match t with
      | Term h _ => test (inl h)
      | Hole _ =>
        let? (_, sort) <- List.find (fun x => same_term (pick s (fst x)) t) guesses;
        every (fun p =>
          match production_at G p with
          | Anything => false
          | Other k => test (inr k)
          | Shape l r _ => match pick s (l, r) with Term h _ => test (inl h) | Hole _ => false end
          end) sort
      end.

    Definition describes (what : head + kind) v :=
      let (h, _) := v : value in match what with inl g => g = h | inr k => has_kind k h = true /\ is_literal h = false end.

    Variable w : world.
    Hypothesis Guesses : right_in w guesses.

    Lemma guessed_eq s ts : is_guessed s ts = true -> exists s', In (ts, s') guesses /\ subsort s' s = true.
    Proof.
      unfold is_guessed. intro. passed. subst.
      repeat match goal with E : same_term _ _ = true |- _ => apply same_term_eq in E end. destruct ts; simpl in *; subst; eauto.
    Qed.
    Lemma members_sound (f : sort -> term * term -> bool) sorts parts :
      (forall s ts, f s ts = true -> in_sort s (values_in w ts)) ->
      pairwise f sorts parts = true -> Forall2 in_sort sorts (map (values_in w) parts).
    Proof. intros F A%pairwise_true. induction A; simpl; auto. Qed.
    Lemma member_sound fuel : forall s ts, member fuel s ts = true -> in_sort s (values_in w ts).
    Proof.
      induction fuel; simpl; intros s [a b] M; [easy|]. destruct (is_guessed s (a, b)) eqn:E.
      { apply guessed_eq in E as (? & ? & ?). eauto using in_subsort. }
      apply any_true in M as (p & I & M). cbn [fst snd] in M. destruct (production_at G p) eqn:Pr.
      - eauto using in_sort.
      - destruct a as [|h []]; try easy. destruct (has_kind k h) eqn:?; [|easy].
        change (same_term (Term h []) b &&& negb (is_literal h) = true) in M.
        destruct (same_term _ b) eqn:B; [apply same_term_eq in B as <-; passed|easy]. eapply in_other; eauto.
      - apply andb_prop in M as [_ [[A%same_term_eq B%same_term_eq]%andb_prop M]%andb_prop].
        apply (members_sound _ _ _ IHfuel), in_sorts in M as [].
        set (parts := unify _ _ _ _) in *. rewrite <- A, <- B. unfold values_in at 1; cbn [fst snd]. rewrite !value_fill.
        eapply (in_shape _ _ l r); eauto.
    Qed.

    Lemma always_sound s t test : always s t test = true -> exists what, test what = true /\ describes what (value_in w s t).
    Proof.
      destruct t; intro A; [|now exists (inl h)]. unfold always in A. destruct (List.find _ _) as [[ts sort]|] eqn:F; [|easy].
      apply find_some in F as [I E%same_term_eq]. simpl in E. rewrite <- E. replace (value_in w s (pick s ts)) with (pick s (values_in w ts)) by now destruct s.
      destruct (Guesses _ _ I) as [p ? In Pr|p k ? In Pr|p l r ? ? In Pr];
        apply (every_true _ _ A) in In; rewrite Pr in In; [easy | exists (inr k); now destruct s |].
      destruct s; simpl in *; passed; now exists (inl h).
    Qed.
    Definition is_kind k (what : head + kind) := match what with inl h => has_kind k h | inr k' => kind_beq k k' end.
    Definition is_not g (what : head + kind) :=
      match what with inl h => negb (same_head g h) | inr k => negb (has_kind k g) ||| is_literal g end.
    Lemma kind_sound k what h vs : describes what (Node h vs) -> has_kind k h = is_kind k what.
    Proof. destruct what as [|k']; [now intros <- | intros [K _]; now destruct k, k', h]. Qed.
    Lemma not_sound g what h vs : describes what (Node h vs) -> is_not g what = true -> same_head g h = false.
    Proof.
      destruct what; simpl; [intros <- ?; now passed | intros [K L] N].
      destruct (same_head g h) eqn:E; auto. apply same_head_eq in E as ->. now rewrite K, L in N.
    Qed.
  End Guesses.
End Sorts.

(** ** Configurations: of terms while checking, and of values in a world *)

Inductive frame A :=
| Operands (o : operation) (done : list A) (todo : list expr) (env : list (name * A))
| Branches (branches : list (pattern * expr)) (env : list (name * A))
| Arguments (arguments : list A).
Inductive focus A :=
| Evaluate (e : expr) (env : list (name * A))
| Choose (v : A) (branches : list (pattern * expr)) (env : list (name * A))
| Perform (o : operation) (operands : list A)
| Return (v : A).
Arguments Operands {A}.  Arguments Branches {A}.  Arguments Arguments {A}.
Arguments Evaluate {A}.  Arguments Choose {A}.  Arguments Perform {A}.  Arguments Return {A}.
Definition config A := (focus A * list (frame A))%type.

Section Map.
  Context {A B} (f : A -> B).
  Definition map_env (env : list (name * A)) := map (fun binding => (fst binding, f (snd binding))) env.
  Definition map_frame k :=
    match k with
    | Operands o done todo env => Operands o (map f done) todo (map_env env)
    | Branches branches env => Branches branches (map_env env)
    | Arguments vs => Arguments (map f vs)
    end.
  Definition map_focus c :=
    match c with
    | Evaluate e env => Evaluate e (map_env env)
    | Choose v branches env => Choose (f v) branches (map_env env)
    | Perform o vs => Perform o (map f vs)
    | Return v => Return (f v)
    end.
  Definition map_config (c : config A) : config B := (map_focus (fst c), map map_frame (snd c)).

  Lemma find_map x env : find x (map_env env) = option_map f (find x env).
  Proof. induction env as [|[y a]]; simpl; [|destruct (same_name x y)]; auto. Qed.
  Lemma enter_map table h xs ys :
    enter table h (map f xs) (map f ys) = option_map (fun '(env, e) => (map_env env, e)) (enter table h xs ys).
  Proof.
    assert (C : forall names vs, combine names (map f vs) = map_env (combine names vs)).
    { induction names; intros []; simpl; f_equal; auto. }
    unfold enter. destruct (List.find _ _) as [[[[? ?] ?] ?]|]; auto.
    rewrite map_length, !C. destruct (Nat.eqb _ _); auto. simpl. unfold map_env. now rewrite map_app.
  Qed.
End Map.

Section Compose.
  Context {A B C} (f : A -> B) (g : B -> C) (h : A -> C) (Same : forall a, g (f a) = h a).
  Lemma maps l : map g (map f l) = map h l.
  Proof. rewrite map_map. now apply map_ext. Qed.
  Lemma map_envs env : map_env g (map_env f env) = map_env h env.
  Proof. induction env; simpl; now rewrite ?Same, ?IHenv. Qed.
  Lemma map_frames stack : map (map_frame g) (map (map_frame f) stack) = map (map_frame h) stack.
  Proof. rewrite map_map. apply map_ext. intros []; simpl; now rewrite ?maps, ?map_envs. Qed.
  Lemma map_configs c : map_config g (map_config f c) = map_config h c.
  Proof. destruct c as [[] k]; unfold map_config; simpl; now rewrite map_frames, ?maps, ?map_envs, ?Same. Qed.
End Compose.

Definition resume k v :=
  match k with
  | Operands o done todo env => left_to_right o (done ++ [v]) (map (meaning env) todo)
  | Branches branches env => first_match meaning env v branches
  | Arguments vs => Call v vs
  end.
Fixpoint unwind stack : value -> computation :=
  match stack with [] => Ret | k :: stack => fun v => Bind (resume k v) (unwind stack) end.
Definition start c :=
  match c with
  | Evaluate e env => meaning env e
  | Choose v branches env => first_match meaning env v branches
  | Perform o vs => perform o vs
  | Return v => Ret v
  end.
Definition whole (c : config value) := Bind (start (fst c)) (unwind (snd c)).

Lemma whole_parts P c top rest (all := whole (c, top ++ rest)) (parts := Bind (whole (c, top)) (unwind rest)) :
  reduces P all parts /\ reduces P parts all.
Proof.
  subst all parts. unfold whole; simpl. generalize (start c).
  induction top; intro m; (split; [eapply reduces_trans; [|apply reduces_group] | eapply reduces_trans; [apply reduces_assoc|]]);
    apply reduces_bind; auto; intro; try apply IHtop; [apply reduces_delay | apply reduces_ret].
Qed.

(** ** Steps that need no call, and no more than is known *)

(* A call, and the value that it is known to give. *)
Definition fact A := (list A * A)%type.
Definition result_of (facts : list (fact term)) call :=
  option_map snd (List.find (fun known => same_terms (fst known) call) facts).

Section Steps.
  Variables (G : grammar) (guesses : list guess) (facts : list (fact term)) (s : side).

  (* [None] if it cannot be told, and [Some None] for a value that does not match. *)
  Fixpoint fits p t bound : option (option (list (name * term))) :=
    match p with
    | Wildcard => Some (Some bound)
    | Binder x =>
      match find x bound with
      | None => Some (Some ((x, t) :: bound))
      | Some u =>
        match result_of facts [Term Equal []; u; t] with
        | Some (Term (Bool same) _) => Some (if same then Some bound else None)
        | _ => None
        end
      end
    | Typed p k =>
      if always G guesses s t (is_kind k) then fits p t bound
      else if always G guesses s t (fun what => negb (is_kind k what)) then Some None else None
    | Built g ps =>
      let fix each ps ts bound :=
        match ps, ts with
        | [], [] => Some (Some bound)
        | p :: ps, t :: ts => match fits p t bound with Some (Some bound) => each ps ts bound | other => other end
        | _, _ => Some None
        end in
      if always G guesses s t (is_not G g) then Some None
      else match t with Term h ts => if same_head g h then each ps ts bound else None | Hole _ => None end
    end.

  Definition term_of env x := match find x env with Some t => t | None => Term (function_named x) [] end.
  Definition next_operand o (done : list term) todo env stack : config term :=
    match todo with
    | [] => (Perform o done, stack)
    | e :: todo => (Evaluate e env, Operands o done todo env :: stack)
    end.
  Definition silent_step (c : config term) : option (config term) :=
    match c with
    | (Evaluate (Var x) env, stack) => Some (Return (term_of env x), stack)
    | (Evaluate (Do o operands) env, stack) => Some (next_operand o [] operands env stack)
    | (Evaluate (Match e branches) env, stack) => Some (Evaluate e env, Branches branches env :: stack)
    | (Evaluate (Fun tag captured _ _) env, stack) => Some (Return (Term tag (map (term_of env) captured)), stack)
    | (Choose _ [] _, stack) => Some (Perform Abort [], stack)
    | (Choose t ((p, e) :: others) env, stack) =>
      match fits p t [] with
      | Some (Some bound) => Some (Evaluate e (bound ++ env), stack)
      | Some None => Some (Choose t others env, stack)
      | None => None
      end
    | (Perform (Build h) ts, stack) => Some (Return (Term h ts), stack)
    | (Return t, Operands o done todo env :: stack) => Some (next_operand o (done ++ [t]) todo env stack)
    | (Return t, Branches branches env :: stack) => Some (Choose t branches env, stack)
    | (Return t, Arguments ts :: stack) => Some (Perform Apply (t :: ts), stack)
    | _ => None
    end.
  Fixpoint settle fuel c :=
    match fuel with O => c | S fuel => match silent_step c with Some c => settle fuel c | None => c end end.

  (* Goes into a call, unless it is of a primitive that takes its arguments. *)
  Definition opened table (c : config term) : option (config term) :=
    match c with
    | (Perform Apply (Term (Prim p) _ :: ts), stack) => if accepts p (length ts) then None else Some (Perform Abort [], stack)
    | (Perform Apply (Term (Code _ as h) fields :: ts), stack) =>
      Some (match enter table h fields ts with Some (env, e) => Evaluate e env | None => Perform Abort [] end, stack)
    | (Perform Apply (f :: _), stack) =>
      if always G guesses s f (fun what => match what with inl h => negb (is_function h) | inr _ => true end)
      then Some (Perform Abort [], stack) else None
    | _ => None
    end.
  Definition skipped (c : config term) : option (config term) :=
    match c with
    | (Perform Apply (f :: ts), stack) => match result_of facts (f :: ts) with Some t => Some (Return t, stack) | None => None end
    | _ => None
    end.

  Variables (P : program) (w : world).
  Notation close := (value_in w s).
  Definition in_world c := whole (map_config close c).
  Hypothesis Guesses : right_in G w guesses.
  Hypothesis Facts : forall f ts t, In (f :: ts, t) facts -> gives P (Call (close f) (map close ts)) (Val (close t)).

  Lemma result_sound f ts t : result_of facts (f :: ts) = Some t -> gives P (Call (close f) (map close ts)) (Val (close t)).
  Proof.
    unfold result_of. destruct (List.find _ _) as [[? ?]|] eqn:F; intros [= <-].
    apply find_some in F as [I E%same_terms_eq]. simpl in E. subst. auto.
  Qed.

  Lemma fits_sound : forall p t bound answer, fits p t bound = Some answer ->
    matches p (close t) (map_env close bound) = option_map (map_env close) answer.
  Proof.
    fix IH 1. intros [|x|p k|g ps] t bound answer; simpl.
    - intros [= <-]. now destruct (close t).
    - rewrite find_map. destruct (find x bound); simpl; [|intros [= <-]; simpl; now destruct (close t)].
      destruct (result_of _ _) as [[|[]]|] eqn:R; intros [= <-]. apply result_sound in R.
      inversion R as [| |? ? ? B| |]. inversion B. destruct (close t). now destruct (equal _ _).
    - destruct (always _ _ _ _ (is_kind k)) eqn:A; [|clear A; destruct (always _ _ _ _ _) eqn:A; [|easy]];
        apply (always_sound _ _ _ Guesses) in A as (what & T & D); intro F; [apply IH in F | passed];
        destruct (close t); now rewrite (kind_sound _ k _ _ _ D), T.
    - destruct (always _ _ _ _ _) eqn:A.
      { apply (always_sound _ _ _ Guesses) in A as (what & T & D). intros [= <-].
        destruct (close t). now rewrite (not_sound _ _ _ _ _ D T). }
      clear A. destruct t as [|h ts]; [easy|]. simpl. destruct (same_head g h); [|easy].
      revert ts bound. induction ps as [|p ps Rest]; intros [|t ts] bound; simpl; try now intros [= <-].
      destruct (fits p t bound) as [first|] eqn:F; [|easy]. rewrite (IH _ _ _ _ F).
      destruct first; [apply Rest | now intros [= <-]].
  Qed.

  Lemma term_of_sound env x : close (term_of env x) = lookup (map_env close env) x.
  Proof. unfold term_of, lookup. rewrite find_map. now destruct (find x env). Qed.
  Lemma next_operand_sound o done todo env stack :
    reduces P (Bind (left_to_right o (map close done) (map (meaning (map_env close env)) todo)) (unwind (map (map_frame close) stack)))
      (in_world (next_operand o done todo env stack)).
  Proof. destruct todo; [apply reduces_refl | apply reduces_assoc]. Qed.

  Lemma silent_step_sound c c' : silent_step c = Some c' -> reduces P (in_world c) (in_world c').
  Proof.
    destruct c as [[[] env|t [|[p e] others] env|[] ts|t] stack]; simpl; intro; passed;
      try apply (next_operand_sound _ []); unfold in_world at 1, whole at 1; simpl.
    all: try match goal with F : fits _ _ _ = _ |- _ => apply fits_sound in F; simpl in F; rewrite F end.
    all: try match goal with |- reduces _ (Bind (Ret _) (fun _ => _)) _ => eapply reduces_trans; [apply reduces_ret|] end.
    all: try apply reduces_refl; try apply reduces_assoc.
    - rewrite <- term_of_sound. apply reduces_refl.
    - rewrite <- (maps _ _ _ (term_of_sound env)). apply reduces_refl.
    - unfold map_env. rewrite <- map_app. apply reduces_refl.
    - change [close t] with (map close [t]). rewrite <- map_app. apply next_operand_sound.
  Qed.
  Lemma settle_sound fuel : forall c, reduces P (in_world c) (in_world (settle fuel c)).
  Proof.
    induction fuel; intro c; simpl; auto. destruct (silent_step c) eqn:E; eauto using reduces_trans, silent_step_sound.
  Qed.

  Definition is_opened m m' := exists f vs k, m = Bind (Call f vs) k /\ m' = Bind (body P f vs) k.
  Lemma opened_sound c c' : opened (functions P) c = Some c' -> is_opened (in_world c) (in_world c').
  Proof.
    destruct c as [[| |[] [|f ts]|] stack]; try easy. intro O.
    exists (close f), (map close ts), (unwind (map (map_frame close) stack)). split; auto.
    destruct f as [i|h fields].
    - unfold opened in O. destruct (always _ _ _ _ _) eqn:A; inversion O.
      apply (always_sound _ _ _ Guesses) in A as (what & T & D). destruct (close (Hole i)) as [h].
      destruct what; [simpl in D; subst | destruct D]; now destruct h.
    - destruct h; simpl in *; rewrite ?enter_map, ?map_length; passed; auto; now destruct (enter _ _ _ _) as [[]|].
  Qed.
  Lemma opened_reduces m m' : is_opened m m' -> reduces P m m'.
  Proof. intros (? & ? & ? & -> & ->). apply reduces_first, reduces_call. Qed.
  Lemma opened_costs m m' n o : is_opened m m' -> within P n m o -> exists n', n = S n' /\ within P n' m' o.
  Proof.
    intros (? & ? & ? & -> & ->). inversion 1 as [| | |? ? ? ? ? ? ? C|? ? ? ? C]; inversion C; subst; eauto.
    destruct n; [lia|]. exists n. split; auto. eapply within_bind; eauto. lia.
  Qed.
  Lemma skipped_sound c c' : skipped c = Some c' -> reduces P (in_world c) (in_world c').
  Proof. unfold skipped. intro. passed. now apply reduces_first, reduces_known, result_sound. Qed.
End Steps.
