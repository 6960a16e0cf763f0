(** * The checker is sound *)

Definition close w := map_goal (value_in w).
Definition ret_of (e : ending value) v := start (ended e v).
Definition known_in P (facts : list (fact value)) := forall f vs v, In (f :: vs, v) facts -> gives P (Call f vs) (Val v).

Lemma close_shift vs w s t : value_in (vs :: w) s (shift t) = value_in w s t.
Proof. now apply value_replace. Qed.
Lemma close_shifted vs w g : close (vs :: w) (shifted g) = close w g.
Proof. apply map_goals, close_shift. Qed.
Lemma applied_eq {A} n : forall (stack : list (frame A)) all rest, applied n stack = (all, rest) -> stack = map Arguments all ++ rest.
Proof.
  induction n; intros [|[] stack] all rest; simpl; try now intros [= <- <-].
  destruct (applied n stack) eqn:E. intros [= <- <-]. simpl. f_equal. auto.
Qed.
Lemma inside_smaller w a b : is_inside a b = true -> size (value_in w Left a) < size (value_in w Left b).
Proof.
  induction b as [|h ts IH] using term_induction; [easy|]. intros (t & I & E)%any_true. simpl.
  assert (size (value_in w Left a) <= size (value_in w Left t)).
  { rewrite Forall_forall in IH. destruct (same_term a t) eqn:Same; [now rewrite (same_term_eq _ _ Same) | now apply Nat.lt_le_incl, IH]. }
  apply in_split in I as (? & ? & ->). rewrite !map_app, list_sum_app. simpl. lia.
Qed.

Lemma compute_kind p vs h : compute p vs = Some h -> has_kind (result_kind p) h = true.
Proof. destruct p; cbv [compute arithmetic option_map]; intro; now passed. Qed.
Lemma all_integers vs : Forall (fun v => exists h fields, v = Node h fields /\ has_kind Integer h = true) vs ->
  exists ns, integers (map visible vs) = Some ns /\ length ns = length vs.
Proof. induction 1 as [|? ? ([] & ? & -> & [=]) _ (ns & E & L)]; simpl; rewrite ?E; simpl; eexists; split; simpl; eauto. simpl. auto. Qed.
Lemma all_strings vs : Forall (fun v => exists h fields, v = Node h fields /\ has_kind String h = true) vs ->
  exists s, appended (map visible vs) = Some s.
Proof. induction 1 as [|? ? ([] & ? & -> & [=]) _ (s & E)]; simpl; rewrite ?E; simpl; eauto. Qed.

Section Soundness.
  Variables (P Q : program) (G : grammar) (links : PositiveMap.t (link * proof)) (plain : sort) (fuel : nat).
  Hypothesis Plain : forallb (is_plain G plain) plain = true.
  Notation checks := (check G links plain (functions P) (functions Q) fuel).
  Notation in_sort := (in_sort G).

  (** ** Values that look alike *)

  Lemma alike_given w known :
    (forall ts s, In (ts, s) known -> incl s plain -> visible (fst (values_in w ts)) = visible (snd (values_in w ts))) ->
    forall l r, alike plain known l r = true -> visible (value_in w Left l) = visible (value_in w Right r).
  Proof.
    intros K l. induction l as [|g ls IH] using term_induction; intros r A; cbn [alike] in A;
      (destruct (is_guessed _ _ _) eqn:E; [apply guessed_eq in E as (? & I & S%subsort_incl); exact (K _ _ I S) | clear E; passed]);
      simpl; [now rewrite A, Heqb|].
    apply same_head_eq in Heqb0 as <-. rewrite Heqb. f_equal.
    apply pairwise_true in A. clear - A IH. induction A; inversion IH; simpl; f_equal; auto.
  Qed.
  Lemma plain_sound s vs : in_sort s vs -> incl s plain -> visible (fst vs) = visible (snd vs).
  Proof.
    pose proof (proj1 (forallb_forall _ _) Plain) as All.
    induction 1 as [? p ? I Pr| |? p l r sorts w I Pr _ _ IH]; intro S; auto;
      apply S, All in I; unfold is_plain in I; rewrite Pr in I; [easy|].
    revert I. apply alike_given, (fresh_all (fun s vs => incl s plain -> visible (fst vs) = visible (snd vs))), IH.
  Qed.
  Lemma alike_sound w known ls rs : right_in G w known -> pairwise (alike plain known) ls rs = true ->
    map visible (map (value_in w Left) ls) = map visible (map (value_in w Right) rs).
  Proof. intros K A%pairwise_true. induction A; simpl; f_equal; eauto using alike_given, plain_sound. Qed.

  (** ** Primitives *)

  Lemma covers_sound s k h : covers G s k = true -> has_kind k h = true -> in_sort s (Node h [], Node h []).
  Proof.
    assert (Has : forall h, member G [] 1 s (Term h [], Term h []) = true -> in_sort s (Node h [], Node h [])).
    { intros g M. now apply (member_sound G [] []) in M. }
    intros C K. destruct k; apply andb_prop in C as [A B]; [| |destruct h as [| |[]| | |]; try easy; auto].
    all: destruct (is_literal G h) eqn:L; [|passed; eapply in_other; eauto; now destruct k].
    all: apply existsb_exists in L as (? & I & <-%same_head_eq); rewrite forallb_forall in B; apply B in I; rewrite K in I; auto.
  Qed.
  Lemma cannot_fail_sound w known p ts : right_in G w known -> cannot_fail G known p ts = true ->
    accepts p (length ts) = true /\ compute p (map visible (map (value_in w Left) ts)) <> None.
  Proof.
    intros K [A C]%andb_prop. split; auto.
    assert (All : forall k, forallb (fun t => always G known Left t (is_kind k)) ts = true ->
      Forall (fun v => exists h fields, v = Node h fields /\ has_kind k h = true) (map (value_in w Left) ts)).
    { intros k F. rewrite forallb_forall in F. apply Forall_map, Forall_forall. intros t (what & ? & D)%F%(always_sound _ _ _ K).
      destruct (value_in w Left t) as [h fields]. exists h, fields. now rewrite (kind_sound _ k _ _ _ D). }
    destruct p; try easy; apply All in C; cbv [compute];
      try (apply all_strings in C as [? ->]; easy); apply all_integers in C as (ns & -> & L); try easy;
      rewrite map_length in L; rewrite <- L in A; now destruct ns.
  Qed.
  Lemma primitive_sound how p ls rs a b s : map visible ls = map visible rs -> covers G s (result_kind p) = true ->
    how <> Total \/ accepts p (length ls) = true /\ compute p (map visible ls) <> None ->
    agree P Q how Ret (in_sort s) (Call (Node p a) ls) (Call (Node p b) rs).
  Proof.
    intros E C Safe. eapply agree_reduce; try apply reduces_call. simpl.
    rewrite <- (map_length visible rs), <- E, map_length. destruct (if accepts _ _ then _ else _) as [h|] eqn:R.
    - apply agree_total. exists (Node h []), (Node h []). passed. eauto using covers_sound, compute_kind.
    - eapply agree_reduce; try apply reduces_tail. apply agree_fail. destruct Safe as [|[A ?]]; auto. now rewrite A in R.
  Qed.

  (** ** What a goal claims *)

  Definition agrees how (g : goal value) :=
    agree P Q how (ret_of (goal_ending g)) (in_sort (goal_result g)) (whole (left g)) (whole (right g)).
  Definition all_links (R : link -> world -> Prop) :=
    forall p l pf w, PositiveMap.find p links = Some (l, pf) -> Forall2 in_sort (link_holes l) w -> R l w.
  Definition is_below l w (limit : option (nat * value)) :=
    match measure l, limit with
    | None, _ => False
    | Some _, None => True
    | Some (rank, i), Some (most, v) => rank < most \/ rank = most /\ size (fst (hole w i)) < size v
    end.
  Inductive costs : list (fact value) -> nat -> Prop :=
  | costs_none : costs [] 0
  | costs_more call v calls a k : within P a (perform Apply call) (Val v) -> costs calls k -> costs ((call, v) :: calls) (a + k).

  (* The last part leaves room to run the postponed calls again. *)
  Definition valid how (g : goal value) :=
    (forall vs s, In (vs, s) (guesses g) -> in_sort s vs) /\ known_in P (left_facts g) /\ known_in Q (right_facts g) /\
    all_links (fun l w => is_below l w (limit g) -> agrees Total (close w (link_goal l))) /\
    exists k, costs (postponed g) k /\ (must_end g = false ->
      how <> Total /\ all_links (fun l w => agrees (plus_cost how k) (close w (link_goal l)))).
  Definition claim g := forall how, valid how g -> agrees how g.

  Lemma agrees_cheaper n m g : agrees (Forward n) g -> m <= n -> agrees (Forward m) g.
  Proof. intros A L o R. apply A. eauto using within_more. Qed.
  Lemma valid_guesses how w g : valid how (close w g) -> right_in G w (guesses g).
  Proof. intros [A _] ts s I. apply A. simpl. apply in_map_iff. now exists (ts, s). Qed.
  Lemma known_facts R w s facts : known_in R (map_facts (value_in w s) facts) ->
    forall f ts t, In (f :: ts, t) facts -> gives R (Call (value_in w s f) (map (value_in w s) ts)) (Val (value_in w s t)).
  Proof. intros K f ts t I. exact (K _ _ _ (in_map _ _ _ I)). Qed.
  Lemma valid_guessing how g new : valid how g -> (forall vs s, In (vs, s) new -> in_sort s vs) -> valid how (guessing g new).
  Proof. intros [A B] N. split; auto. intros vs s [|]%in_app_or; auto. Qed.
  Lemma close_guessing w g new :
    close w (guessing g new) = guessing (close w g) (map (fun x => (values_in w (fst x), snd x)) new).
  Proof. unfold close, map_goal, guessing; simpl. now rewrite map_app. Qed.
  Lemma claim_guessing how w g new : claim (close w (guessing g new)) -> valid how (close w g) -> right_in G w new -> agrees how (close w g).
  Proof.
    rewrite close_guessing. intros C V N. apply C, valid_guessing; auto. intros vs s ([] & [= <- <-] & I)%in_map_iff. auto.
  Qed.
  Lemma claim_next how w g l r : claim (close w (next g l r)) -> valid how (close w g) ->
    reduces P (in_world Left w (left g)) (in_world Left w l) -> reduces Q (in_world Right w (right g)) (in_world Right w r) ->
    agrees how (close w g).
  Proof. intros C V L R. exact (agree_reduce _ _ _ _ _ _ _ _ _ L R (C _ V)). Qed.

  Lemma after_sound how w g l r e result s t :
    (forall w, claim (close w (after g l r e result))) -> valid how (close w g) ->
    agree P Q how (ret_of (map_ending (value_in w Right) e)) (in_sort result) s t ->
    agree P Q how (ret_of (goal_ending (close w g))) (in_sort (goal_result g))
      (Bind s (unwind (map (map_frame (value_in w Left)) l))) (Bind t (unwind (map (map_frame (value_in w Right)) r))).
  Proof.
    intros C V A. apply (agree_bind _ _ _ _ _ _ _ _ _ _ _ A). intros a b I. specialize (C ((a, b) :: w) how).
    change (close ?w (after _ _ _ _ _)) with (next (close w (with_result g result)) (left (close w (after g l r e result))) (right (close w (after g l r e result)))) in C.
    unfold with_result in C. rewrite close_guessing, close_shifted in C.
    eapply agree_reduce; [| |apply C, (valid_guessing _ _ _ V); now intros ? ? [[= <- <-]|[]]]; unfold whole; simpl;
      rewrite (map_frames _ _ _ (close_shift _ _ _)).
    - apply reduces_delay.
    - destruct e; simpl; rewrite ?close_shift; apply reduces_refl.
  Qed.
  Lemma part_sound {n} how w g others l e result :
    applied n (snd (left g)) = (others, l) -> (forall w, claim (close w (after g l (snd (right g)) e result))) -> valid how (close w g) ->
    agrees how (close w (part g (must_end g) (fst (left g), map Arguments others) (fst (right g), []) e result)) ->
    agrees how (close w g).
  Proof.
    intros E%applied_eq C V A. eapply agree_reduce; [| |exact (after_sound _ _ _ _ _ _ _ _ _ C V A)].
    - simpl. unfold map_config. rewrite E, map_app. apply whole_parts.
    - apply (whole_parts _ _ []).
  Qed.

  (** ** The rules, one by one *)

  Section Rules.
    Variables (how : sense) (w : world) (g : goal term).
    Hypothesis V : valid how (close w g).
    Let Guesses := valid_guesses _ _ _ V.
    Let LeftFacts := known_facts P w Left (left_facts g) (proj1 (proj2 V)).

    Lemma may_fail : must_end g = false -> how <> Total.
    Proof. pose proof V as (_ & _ & _ & _ & ? & _ & A). now intros ?%A. Qed.
    Lemma settled_sound : claim (close w (settled G fuel g)) -> agrees how (close w g).
    Proof. intro C. apply (claim_next _ _ _ _ _ C V); apply settle_sound; try assumption. apply known_facts, V. Qed.

    Lemma returned_sound r : returned g = Some r ->
      reduces Q (in_world Right w (right g)) (ret_of (map_ending (value_in w Right) (goal_ending g)) (value_in w Right r)).
    Proof.
      unfold returned. intro. passed; [|apply reduces_last].
      repeat match goal with E : same_term _ _ = true |- _ => apply same_term_eq in E as -> end. apply reduces_last.
    Qed.
    Lemma done_sound : done G plain fuel g = true -> agrees how (close w g).
    Proof.
      unfold done, agrees, whole. simpl. destruct (left g) as [[| |[] ls|t] stack]; simpl; try easy; intro D.
      3: { passed. apply agree_total. eexists _, _. split; [eauto|].
           split; [exact (member_sound _ _ _ Guesses _ _ _ D) | now apply returned_sound]. }
      all: destruct (right g) as [[| |[] rs|] ?]; try easy; simpl in *.
      - apply andb_prop in D as [[M <-%String.eqb_eq]%andb_prop A].
        rewrite (alike_sound _ _ _ _ Guesses A). apply agree_fail, may_fail. now passed.
      - apply agree_fail, may_fail. now passed.
    Qed.

    Lemma sort_of_sound i s : sort_of g i = Some s -> in_sort s (values_in w (Hole i, Hole i)).
    Proof.
      unfold sort_of. destruct (List.find _ _) as [[[a b] ?]|] eqn:F; intros [= <-].
      apply find_some in F as [I [A%same_term_eq B%same_term_eq]%andb_prop]. simpl in A, B. subst. now apply Guesses.
    Qed.
    Lemma split_sound i s (test : positive -> bool) : sort_of g i = Some s ->
      claim (close w (guessing g [(Hole i, Hole i, filter test s)])) ->
      claim (close w (guessing g [(Hole i, Hole i, filter (fun p => negb (test p)) s)])) -> agrees how (close w g).
    Proof.
      intros (p & I & K)%sort_of_sound%in_one A B.
      destruct (test p) eqn:T; [apply (claim_guessing _ _ _ _ A V) | apply (claim_guessing _ _ _ _ B V)];
        intros ? ? [[= <- <-]|[]]; apply K, filter_In; now rewrite T.
    Qed.
    Lemma shape_sound l r parts s vs : forallb (has_shape G l r parts) s = true -> in_sort s vs ->
      exists new, Forall2 in_sort parts new /\ values_in new (l, r) = vs.
    Proof.
      rewrite forallb_forall. unfold has_shape.
      intros All [? ? I Pr|? ? ? I Pr|? ? ? sorts new I Pr L A]; apply All in I; rewrite Pr in I; try easy.
      apply andb_prop in I as [[= <- <-]%same_terms_eq S%pairwise_true]. exists new. split; auto.
      generalize new, (proj2 (in_sorts _ _ _) (conj L A)). clear - S. induction S; inversion 1; eauto using in_subsort.
    Qed.
    Lemma expand_sound i s l r sorts : sort_of g i = Some s -> forallb (has_shape G l r sorts) s = true ->
      (forall w, claim (close w (expanded g i l r sorts))) -> agrees how (close w g).
    Proof.
      intros S%sort_of_sound All C. destruct (shape_sound _ _ _ _ _ All S) as (new & [L A]%in_sorts & E).
      specialize (C (new ++ w)). unfold expanded in C. clear s S All.
      assert (New : forall more, map (values_in (more ++ new ++ w)) (map fst (fresh (length more) sorts)) = new).
      { clear - L. revert new L. induction sorts; intros [|vs new] L more; try discriminate; simpl; f_equal.
        - unfold values_in; simpl. unfold hole. rewrite nth_middle. now destruct vs.
        - specialize (IHsorts new (eq_add_S _ _ L) (more ++ [vs])). now rewrite <- app_assoc, app_length, Nat.add_1_r in IHsorts. }
      set (g' := map_goal _ g) in C. assert (Same : close (new ++ w) g' = close w g).
      { apply map_goals. intros s t. apply value_replace. intro j. destruct (Nat.eqb_spec i j) as [<-|].
        - rewrite value_fill, (New [] : map (values_in (new ++ w)) (map fst (fresh 0 sorts)) = _). injection E. now destruct s.
        - simpl. unfold hole. now rewrite <- L, app_nth2_plus. }
      rewrite <- Same in *. apply (claim_guessing _ _ _ _ C); [now rewrite Same|]. now apply fresh_right, in_sorts.
    Qed.

    Lemma link_agrees p l pf parts : PositiveMap.find p links = Some (l, pf) ->
      pairwise (member G (guesses g) fuel) (link_holes l) parts = true -> may_use g l parts = true ->
      agrees how (close (map (values_in w) parts) (link_goal l)).
    Proof.
      intros F M%(members_sound G w _ _ _ (member_sound _ _ _ Guesses _)) U. pose proof V as (_ & _ & _ & Below & k & _ & Others).
      unfold may_use in U. destruct (measure l) as [[rank i]|] eqn:E.
      - apply agree_total, (Below _ _ _ _ F M). unfold is_below. rewrite E. simpl. destruct (limit g) as [[most t]|]; simpl; auto.
        destruct (Nat.ltb_spec rank most); auto. apply andb_prop in U as [->%Nat.eqb_eq U%(inside_smaller w)].
        rewrite value_fill in U. auto.
      - passed. apply Others in U as [_ U]. specialize (U _ _ _ _ F M). destruct how; auto. apply (agrees_cheaper _ _ _ U). lia.
    Qed.
    Lemma used_sound p l pf g' : PositiveMap.find p links = Some (l, pf) -> used G fuel g l = Some g' ->
      (forall w, claim (close w g')) -> agrees how (close w g).
    Proof.
      cbv beta delta [used]. intros F U C. destruct (fst (left g)) as [| |[] call|] eqn:L; try easy.
      destruct (twin_of _) as [twin|] eqn:T; [|easy]. destruct (applied _ _) as [others rest] eqn:A.
      cbv zeta in U. remember (unify _ _ _ _) as parts eqn:E in U. clear E.
      match type of U with (if ?test then _ else _) = _ => destruct test eqn:E end; [injection U as <-|easy].
      apply andb_prop in E as [[[Ls%pairwise_true R%same_terms_eq]%andb_prop M]%andb_prop U].
      apply (part_sound _ _ _ _ _ _ _ A C V). generalize (link_agrees _ _ _ _ F M U).
      assert (Calls : map (map (fill parts Left)) (left_call l :: more l) = call :: others).
      { clear - Ls. induction Ls; f_equal; auto using same_terms_eq. }
      assert (Twin : fst (right g) = call_of nothing twin).
      { clear - T. unfold twin_of in T. passed; auto. f_equal. now rewrite (same_term_eq _ _ Heqb). }
      rewrite L, Twin, <- R. injection Calls as <- <-.
      replace (close w _) with (close w (part g (must_end g) (map_config (fill parts Left) (left (link_goal l)))
        (map_config (fill parts Right) (right (link_goal l))) (map_ending (fill parts Right) (link_ending l)) (link_result l))).
      - unfold agrees. cbn [close map_goal left right goal_ending goal_result part]. rewrite !(map_configs _ _ _ (value_fill _ _ _)).
        simpl. destruct (link_ending l); simpl; now rewrite ?value_fill.
      - do 2 f_equal; unfold map_config; simpl; [now rewrite !map_map | now destruct (right_call l)].
    Qed.

    Lemma know_sound l r result : claim (close w (part g true (call_of nothing l, []) (call_of nothing r, []) None result)) ->
      (forall w, claim (close w (knowing (with_result g result) (map shift l, Hole 0) (map shift r, Hole 0)))) ->
      agrees how (close w g).
    Proof.
      intros First C. pose proof V as (Gs & Ls & Rs & Below & k & Costs & Others).
      destruct (First Total) as (a & b & A & I & [_ B]); [repeat (split; [assumption|]); now exists k|].
      specialize (C ((a, b) :: w) how). specialize (B _ (gives_ret _ _)). apply reduces_tail in A, B.
      change (close ?w (knowing ?g ?l ?r)) with
        (knowing (close w g) (map (value_in w Left) (fst l), a) (map (value_in w Right) (fst r), b)) in C.
      unfold with_result in C. rewrite close_guessing, close_shifted in C. cbn [fst] in C. rewrite !(maps _ _ _ (close_shift _ _ _)) in C.
      apply C. split; [intros ? ? [[= <- <-]|]; auto|]. split; [|split; [|eauto]]; intros f vs v [[= E <-]|]; auto.
      - destruct l; inversion E. exact A.
      - destruct r; inversion E. exact B.
    Qed.

    Lemma postpone_sound f ts t l : left g = (Perform Apply (f :: ts), l) -> result_of (left_facts g) (f :: ts) = Some t ->
      claim (close w (postponing g ((f :: ts, t) :: postponed g) (Return t, l))) -> agrees how (close w g).
    Proof.
      intros L K C. eapply result_sound in K; [|exact LeftFacts]. pose proof V as (Gs & Ls & Rs & Below & k & Costs & Others).
      unfold agrees. simpl. rewrite L. destruct how as [n| |].
      - intros o R. inversion R as [| | |a b ? ? ? ? ? R1 R2|? ? ? ? R1]; subst;
          pose proof (gives_once _ _ _ K _ (within_gives _ _ _ _ R1)) as [= <-].
        apply (C (Forward b)); [|now apply reduces_delay]. repeat (split; [assumption|]). exists (a + k).
        split; [now constructor|]. intros [_ A]%Others. split; [easy|]. intros ? ? ? ? F M. apply (agrees_cheaper _ _ _ (A _ _ _ _ F M)). lia.
      - eapply agree_reduce; [apply reduces_first, reduces_known, K | auto | apply C]. apply gives_within in K as [a K].
        repeat (split; [assumption|]). exists (a + k). split; [now constructor | assumption].
      - eapply agree_reduce; [apply reduces_first, reduces_known, K | auto | apply C]. apply gives_within in K as [a K].
        repeat (split; [assumption|]). exists (a + k). split; [now constructor | assumption].
    Qed.
    Lemma redone_costs m calls : forall call rest k, redone m calls = Some (call, rest) -> costs (map_facts (value_in w Left) calls) k ->
      exists a b, k = a + b /\ within P a (perform Apply (map (value_in w Left) call)) (Val (value_in w Left m)) /\
        costs (map_facts (value_in w Left) rest) b.
    Proof.
      induction calls as [|[c t] calls IH]; [easy|]. simpl. intros call rest k R. inversion 1 as [|? ? ? c1 ? ? Rest]; subst.
      passed; [apply same_term_eq in Heqb as <-; eauto|]. destruct (IH _ _ _ eq_refl Rest) as (a & b & -> & ? & ?).
      exists a, (c1 + b). split; [lia|]. split; [|constructor]; auto.
    Qed.
    Lemma redo_sound m ts l call calls : left g = (Perform Apply (m :: ts), l) -> redone m (postponed g) = Some (call, calls) ->
      claim (close w (postponing g calls (Perform Apply call, Arguments ts :: l))) -> agrees how (close w g).
    Proof.
      intros L R C. pose proof V as (Gs & Ls & Rs & Below & k & Costs & Others).
      destruct (redone_costs _ _ _ _ _ R Costs) as (a & b & -> & K & ?).
      unfold agrees. simpl. rewrite L. eapply (agree_before _ _ _ _ _ _ _ (fun v => Bind (Call v _) _) _ _ K), (C (plus_cost how a)).
      repeat (split; [assumption|]). exists b. split; [assumption|]. intros A%Others. destruct how; simpl in *; now rewrite <- ?Nat.add_assoc.
    Qed.

    Lemma looked_ahead_sound opens : forall c c', looked_ahead G (functions P) fuel g opens c = Some c' ->
      reduces P (in_world Left w c) (in_world Left w c').
    Proof.
      induction opens as [|[] opens IH]; simpl; intros; passed; (eapply reduces_trans; [apply (settle_sound _ _ _ _ _ _ Guesses LeftFacts fuel)|]); auto;
        (eapply reduces_trans; [|apply IH; eassumption]).
      - eapply opened_reduces, opened_sound; eauto.
      - eapply skipped_sound; eauto.
    Qed.
  End Rules.

  Lemma fuse_sound how w g n others l opens ts l' : valid how (close w g) -> applied n (snd (left g)) = (others, l) ->
    looked_ahead G (functions P) fuel (shifted g) opens (Return (Hole 0), map (map_frame shift) l) = Some (Perform Apply (Hole 0 :: ts), l') ->
    (forall w, claim (close w (next (shifted g)
      (map_focus shift (fst (left g)), map (map_frame shift) (map Arguments others) ++ Arguments ts :: l') (right (shifted g))))) ->
    agrees how (close w g).
  Proof.
    intros V E%applied_eq Ahead C. set (first := in_world Left w (fst (left g), map Arguments others)).
    set (k m := unwind (map (map_frame (value_in ((m, m) :: w) Left)) (Arguments ts :: l'))).
    assert (V' : forall m, valid how (close ((m, m) :: w) (shifted g))) by (intro; now rewrite close_shifted).
    apply agree_reduce with (s' := Bind first (fun m => k m m)) (t' := whole (right (close w g))); auto.
    - simpl. unfold map_config. rewrite E, map_app. eapply reduces_trans; [apply whole_parts|]. apply reduces_bind; auto.
      intro m. eapply reduces_trans; [|exact (looked_ahead_sound _ _ _ (V' m) _ _ _ Ahead)].
      unfold in_world, whole; simpl. rewrite (map_frames _ _ _ (close_shift _ _ _)). apply reduces_delay.
    - apply agree_ahead. intro m. rewrite <- (close_shifted (m, m)). eapply agree_reduce; [| apply reduces_refl | exact (C _ _ (V' m))].
      unfold first, in_world. rewrite <- (map_configs _ _ _ (close_shift (m, m) w Left)). simpl. unfold map_config at 3. simpl.
      rewrite map_app. apply whole_parts.
  Qed.

  Theorem check_sound pf : forall g, checks pf g = true -> forall w, claim (close w g).
  Proof.
    induction pf as [| |i some those IH others IH'|i parts rest IH|s rest IH|p rest IH|result rest IH|n e result first IH rest IH'
      |l r result first IH rest IH'|s rest IH|rest IH|n opens rest IH];
      intros g C w how V; apply (settled_sound _ _ _ V); clear how V; cbn [check] in C;
      revert C; generalize (settled G fuel g); clear g; intros g C how V; pose proof (valid_guesses _ _ _ V) as Guesses.
    - now apply done_sound.
    - apply any_true in C as ([? [|]] & I & ?); [|easy]. now apply Guesses, in_one in I as (? & [] & _).
    - destruct (sort_of g i) eqn:S; [|easy]. apply andb_prop in C as []. eapply (split_sound _ _ _ V _ _ (fun p => any (Pos.eqb p) some) S); auto.
    - passed. subst. eapply expand_sound; eauto.
    - passed; apply (claim_next _ _ _ _ _ (IH _ C _) V); auto; eapply opened_reduces, opened_sound; eauto.
    - passed. eapply used_sound; eauto.
    - destruct (left g) as [[| |[] [|[|[]] ls]|] l] eqn:L; try easy. destruct (right g) as [[| |[] [|[|[]] rs]|] r] eqn:R; try easy.
      apply andb_prop in C as [[[[[= <-]%same_head_eq A]%andb_prop Covers]%andb_prop Safe]%andb_prop C].
      unfold agrees. cbn [close map_goal left right]. rewrite L, R. apply (after_sound _ _ _ _ _ _ _ _ _ (IH _ C) V).
      apply primitive_sound; eauto using alike_sound. destruct (must_end g) eqn:M; [|left; eapply may_fail; eauto].
      right. destruct (cannot_fail_sound _ _ _ _ Guesses Safe) as [Count ?]. now rewrite <- (map_length (value_in w Left)) in Count.
    - destruct (applied _ _) eqn:A. apply andb_prop in C as [First C]. exact (part_sound _ _ _ _ _ _ _ A (IH' _ C) V (IH _ First _ _ V)).
    - apply andb_prop in C as [First C]. exact (know_sound _ _ _ V _ _ _ (IH _ First _) (IH' _ C)).
    - passed; subst; [eapply postpone_sound; eauto|]. apply (claim_next _ _ _ _ _ (IH _ C _) V); auto.
      eapply skipped_sound; [apply known_facts, V | eassumption].
    - passed. subst. eapply redo_sound; eauto.
    - unfold map_config in C. passed. subst. eapply fuse_sound; eauto.
  Qed.

  (** ** All links at once: by induction on the measure, and then on the cost *)

  Hypothesis Links : forall p entry, PositiveMap.find p links = Some entry -> holds G links plain (functions P) (functions Q) fuel entry = true.

  Lemma link_opens p l pf w (g := link_goal l) : PositiveMap.find p links = Some (l, pf) -> Forall2 in_sort (link_holes l) w ->
    exists c d, claim (close w (next g c d)) /\ is_opened P (in_world Left w (left g)) (in_world Left w c) /\
      (is_opened Q (in_world Right w (right g)) (in_world Right w d) \/ must_end g = true /\ d = right g).
  Proof.
    intros H%Links M%(fresh_right _ _ _ []). rewrite app_nil_r in M. unfold holds in H. fold g in H.
    passed; eexists _, _; (split; [eapply check_sound; eassumption|]); split; eauto using opened_sound.
  Qed.
  Lemma link_valid how l w : Forall2 in_sort (link_holes l) w ->
    all_links (fun l' w' => is_below l' w' (limit (close w (link_goal l))) -> agrees Total (close w' (link_goal l'))) ->
    (measure l = None -> how <> Total /\ all_links (fun l w => agrees (plus_cost how 0) (close w (link_goal l)))) ->
    valid how (close w (link_goal l)).
  Proof.
    intros M%(fresh_right _ _ _ []) Below Others. rewrite app_nil_r in M.
    split; [intros ? ? ([] & [= <- <-] & I)%in_map_iff; exact (M _ _ I)|]. do 3 (split; [easy|]).
    exists 0. split; [constructor|]. simpl. destruct (measure l); [easy | auto].
  Qed.
  Lemma total_links : all_links (fun l w => measure l <> None -> agrees Total (close w (link_goal l))).
  Proof.
    enough (A : forall rank n, all_links (fun l w => forall i, measure l = Some (rank, i) -> size (fst (hole w i)) = n -> agrees Total (close w (link_goal l)))).
    { intros p l pf w F M. destruct (measure l) as [[]|] eqn:E; [intro; eapply A; eauto | easy]. }
    induction rank as [rank Ranks] using lt_wf_ind. induction n as [n Sizes] using lt_wf_ind. intros p l pf w F M i E <-.
    destruct (link_opens _ _ _ _ F M) as (c & d & C & L%opened_reduces & R).
    apply (claim_next _ _ _ _ _ C); [|assumption|destruct R as [|[_ ->]]; auto using opened_reduces].
    apply link_valid; [assumption| |congruence]. intros p' l' pf' w' F' M'. unfold is_below. simpl. rewrite E.
    destruct (measure l') as [[]|] eqn:E'; [|easy]. intros [B|[-> B]]; [eapply Ranks | eapply Sizes]; eauto.
  Qed.
  Theorem links_agree n : all_links (fun l w => agrees (Forward n) (close w (link_goal l)) /\ agrees (Backward n) (close w (link_goal l))).
  Proof.
    induction n as [n IH] using lt_wf_ind. intros p l pf w F M. destruct (measure l) eqn:E.
    { split; apply agree_total, (total_links _ _ _ _ F M); congruence. }
    destruct (link_opens _ _ _ _ F M) as (c & d & C & L & [R|[N _]]); [|simpl in N; now rewrite E in N].
    assert (Less : forall m how, m < n -> how = Forward m \/ how = Backward m -> agrees how (close w (next (link_goal l) c d))).
    { intros m how B H. apply C, link_valid; [assumption| |].
      - intros ? l' ? ? F' M' B'. apply (total_links _ _ _ _ F' M'). unfold is_below in B'. now destruct (measure l').
      - destruct H; subst; (split; [easy|]); intros ? ? ? ? F' M'; simpl; rewrite <- ?plus_n_O; now apply (IH _ B _ _ _ _ F' M'). }
    split.
    - intros o (m & -> & Run)%(opened_costs _ _ _ _ _ L). revert o Run.
      refine (agree_reduce P Q (Forward m) _ _ _ _ _ _ (reduces_refl _ _) (opened_reduces _ _ _ R) (Less m (Forward m) (le_n _) (or_introl eq_refl))).
    - intros m' o B (m & -> & Run)%(opened_costs _ _ _ _ _ R). apply opened_reduces in L as [_ L].
      destruct (Less m (Backward m) B (or_intror eq_refl) m o (le_n _) Run) as [(a & b & ? & ? & ?)|(e & ? & ?)]; [|eauto].
      left. exists a, b. split; [now apply L|]. split; [assumption|]. eapply within_more; [eassumption | auto].
  Qed.
End Soundness.
