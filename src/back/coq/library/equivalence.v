(** * From a certificate to the theorem *)

Definition equivalent types inputs P Q :=
  forall vs o, Forall2 (has_type types) vs inputs -> evaluates P vs o <-> evaluates Q vs o.

(* Productions and links count from 1. The first link is that of [main]. *)
Record certificate := Certificate {
  productions : list production; named_literals : list head; plain_sort : sort;
  type_sorts : list (name * sort); proofs : list (link * proof); enough_fuel : N }.

Fixpoint numbered {A} p (items : list A) :=
  match items with [] => PositiveMap.empty A | a :: items => PositiveMap.add p a (numbered (Pos.succ p) items) end.
Lemma numbered_in {A} (items : list A) q a : forall p, PositiveMap.find q (numbered p items) = Some a -> In a items.
Proof.
  induction items; simpl; intro p; [now rewrite PositiveMap.gempty|].
  rewrite PositiveMapAdditionalFacts.gsspec. destruct (PositiveMap.E.eq_dec q p); [intros [=] |]; eauto.
Qed.
Definition holes {A} (items : list A) := map Hole (seq 0 (length items)).
Lemma holes_are (w : world) s : map (value_in w s) (holes w) = map (pick s) w.
Proof. induction w; simpl; f_equal. rewrite <- IHw. unfold holes. now rewrite <- seq_shift, !map_map. Qed.
Definition twice (vs : list value) : world := map (fun v => (v, v)) vs.
Lemma holes_twice {A} (R : A -> _ -> Prop) items vs s : Forall2 R items (twice vs) -> map (value_in (twice vs) s) (holes items) = vs.
Proof.
  intro F. replace (holes items) with (holes (twice vs)) by (unfold holes; do 2 f_equal; induction F; simpl; auto).
  rewrite holes_are. unfold twice. rewrite map_map. destruct s; apply map_id.
Qed.

Section Inputs.
  Variables (types : declarations) (G : grammar) (sorts : list (name * sort)).

  (* Whether a sort has each value of a type, on both sides. *)
  Fixpoint includes t s :=
    match t with
    | Base k => covers G s k
    | Named x => any (fun '(y, s') => same_name x y &&& subsort s' s) sorts
    | Tagged h ts => any (fun p =>
        match production_at G p with
        | Shape l r parts => same_terms [l; r] [Term h (holes parts); Term h (holes parts)] &&& pairwise includes ts parts
        | _ => false
        end) s
    end.
  Definition includes_all :=
    forallb (fun '(x, ts) => forallb (fun '(y, s) => negb (same_name x y) ||| forallb (fun t => includes t s) ts) sorts) types.

  Hypothesis All : includes_all = true.
  Lemma includes_sound : forall v t, has_type types v t -> forall s, includes t s = true -> in_sort G s (v, v).
  Proof.
    fix IH 3. intros v t [h k K|v' x ts t' I I' T|h vs ts T] s; cbn [includes].
    - intro C. exact (covers_sound _ _ _ _ C K).
    - intros ([y s'] & J & [N S]%andb_prop)%any_true. apply (in_subsort _ _ _ _ S), (IH _ _ T).
      apply (proj1 (forallb_forall _ _) All) in I. apply (proj1 (forallb_forall _ _) I) in J. rewrite N in J.
      exact (proj1 (forallb_forall _ _) J _ I').
    - intros (p & I & C)%any_true. destruct (production_at G p) as [| |l r parts] eqn:Pr; try discriminate.
      apply andb_prop in C as [[= -> ->]%same_terms_eq C].
      assert (F : Forall2 (in_sort G) parts (twice vs)).
      { clear Pr. revert parts C. induction T as [|? ? ? ? T1]; intros [|] C; try discriminate; constructor;
          apply andb_prop in C as [C1 C2]; [exact (IH _ _ T1 _ C1) | exact (IHT _ C2)]. }
      destruct (proj1 (in_sorts _ _ _) F) as [L Each]. generalize (in_shape _ _ _ _ _ _ _ I Pr L Each).
      unfold values_in. simpl. now rewrite !(holes_twice _ _ _ _ F).
  Qed.
  Lemma includes_each vs ts : Forall2 (has_type types) vs ts -> forall parts, pairwise includes ts parts = true -> Forall2 (in_sort G) parts (twice vs).
  Proof. induction 1; intros [|] C; try discriminate; constructor; apply andb_prop in C as []; eauto using includes_sound. Qed.
End Inputs.

(* What is wrong with a certificate: its sorts, or a link, by its number and its function. *)
Inductive flaw := Sorts | Unproved (number : positive) (function : option head).
Fixpoint unproved (test : link * proof -> bool) p entries :=
  match entries with
  | [] => []
  | entry :: entries =>
    (if test entry then [] else [Unproved p (match left_call (fst entry) with Term h _ :: _ => Some h | _ => None end)]) ++
    unproved test (Pos.succ p) entries
  end.
Lemma unproved_none test entries : forall p, unproved test p entries = [] -> forall entry, In entry entries -> test entry = true.
Proof. induction entries as [|a]; [easy|]. simpl. destruct (test a) eqn:?; [|easy]. intros p ? entry [<-|]; eauto. Qed.

Definition grammar_of c :=
  let table := numbered 1%positive (productions c) in
  Build_grammar (fun p => match PositiveMap.find p table with Some found => found | None => Anything end) (named_literals c).
Definition flaws types inputs P Q c :=
  let G := grammar_of c in
  match proofs c with
  | (Link l [] r None parts result _, _) :: _ =>
    if same_terms l (Term (Code "main") [] :: holes parts) &&& same_terms l r &&&
      forallb (is_plain G (plain_sort c)) (plain_sort c) &&& subsort result (plain_sort c) &&&
      includes_all types G (type_sorts c) &&& pairwise (includes G (type_sorts c)) inputs parts
    then unproved (holds G (numbered 1%positive (proofs c)) (plain_sort c) (functions P) (functions Q) (N.to_nat (enough_fuel c))) 1%positive (proofs c)
    else [Sorts]
  | _ => [Sorts]
  end.

Theorem certified types inputs P Q c : flaws types inputs P Q c = [] -> equivalent types inputs P Q.
Proof.
  unfold flaws. intros F vs o T. destruct (proofs c) as [|[[l [|] r [|] parts result m] pf] others] eqn:E; try easy.
  match type of F with (if ?test then _ else _) = _ => destruct test eqn:C; [|easy] end.
  apply andb_prop in C as [[[[[L%same_terms_eq <-%same_terms_eq]%andb_prop Plain]%andb_prop Result%subsort_incl]%andb_prop All]%andb_prop I].
  apply (includes_each _ _ _ All _ _ T) in I.
  assert (Main := fun n => links_agree P Q _ _ _ _ Plain (fun p entry H => unproved_none _ _ _ F _ (numbered_in _ _ _ _ H))
    n 1%positive _ _ _ (PositiveMap.gss _ _ _) I).
  subst l. unfold agrees, whole in Main. cbn -[agree holes] in Main. rewrite !(holes_twice _ _ _ _ I) in Main.
  assert (Same : forall a b, in_sort (grammar_of c) result (a, b) -> observed (Val a) = observed (Val b)).
  { intros a b S. simpl. f_equal. exact (plain_sound _ _ Plain _ _ S Result). }
  split; intros (o' & [n Run%reduces_tail]%gives_within & <-); destruct (Main n) as [Forth Back].
  - apply Forth in Run. destruct o' as [a|e]; [destruct Run as (b & S & K); exists (Val b) | exists (Err e)];
      (split; [apply reduces_tail; auto; apply K; constructor | auto using eq_sym]).
  - destruct (Back _ _ (le_n _) Run) as [(a & b & A%reduces_tail & S & B)|(e & A%reduces_tail & ->)]; [inversion B; subst|]; eexists; eauto.
Qed.

Lemma reflexive types inputs P : equivalent types inputs P P.
Proof. easy. Qed.
Lemma chained {types inputs P Q R c} : equivalent types inputs P Q -> flaws types inputs Q R c = [] -> equivalent types inputs P R.
Proof. intros A B%certified vs o T. now rewrite (A _ o T), (B _ o T). Qed.
Lemma as_machine {types inputs P Q} : equivalent types inputs P Q ->
  forall vs o, Forall2 (has_type types) vs inputs -> evaluates P vs o <-> runs Q vs o.
Proof. intros A vs o T. now rewrite <- evaluates_runs, (A _ o T). Qed.

(* The checker runs once, in the kernel, and again only to say what is wrong. *)
Ltac no_flaws step := first [
  abstract vm_cast_no_check (@eq_refl _ (@nil flaw)) |
  vm_compute; lazymatch goal with |- ?found = [] => fail 1 "step" step "has flaws:" found end ].
Ltac by_steps chain := intros; apply (as_machine chain); repeat (apply Forall2_cons; [assumption|]); apply Forall2_nil.
