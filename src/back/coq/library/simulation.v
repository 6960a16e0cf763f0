(** * Simulation. Coq checks all from here on, so none of it needs trust. *)

From Coq Require Import Lia FMapPositive.
Close Scope Z_scope.

(** ** Runs and their costs *)

Section Cost.
  Variable P : program.

  (* [gives], with at most n calls. *)
  Inductive within : nat -> computation -> outcome -> Prop :=
  | within_ret n v : within n (Ret v) (Val v)
  | within_fail n e : within n (Fail e) (Err e)
  | within_call n f vs o : within n (body P f vs) o -> within (S n) (Call f vs) o
  | within_bind a b n m k v o : within a m (Val v) -> within b (k v) o -> a + b <= n -> within n (Bind m k) o
  | within_abort n m k e : within n m (Err e) -> within n (Bind m k) (Err e).
  Hint Constructors within gives leads steps : core.

  Lemma within_more n m o : within n m o -> forall n', n <= n' -> within n' m o.
  Proof.
    induction 1; intros n' L; auto.
    - destruct n'; [lia | apply within_call, IHwithin; lia].
    - eapply within_bind; [exact H | exact H0 | lia].
  Qed.
  Lemma within_gives n m o : within n m o -> gives P m o.
  Proof. induction 1; eauto. Qed.
  Lemma gives_within m o : gives P m o -> exists n, within n m o.
  Proof. induction 1 as [| |? ? ? _ [n]|? ? ? ? _ [a] _ [b]|? ? ? _ [n]]; [exists 0|exists 0|exists (S n)|exists (a + b)|exists n]; eauto. Qed.

  Lemma gives_once m a : gives P m a -> forall b, gives P m b -> a = b.
  Proof.
    induction 1; inversion 1; subst; auto;
      match goal with IH : forall b, gives P ?m b -> _, G : gives P ?m _ |- _ =>
        apply IH in G; inversion G; subst; auto; fail end.
  Qed.
  Theorem every_machine_is_deterministic : deterministic P.
  Proof.
    intros [f vs|] a b; [simpl | contradiction]. generalize (body P f vs).
    induction 1; inversion 1; subst; auto;
      match goal with G : gives P ?m _, G' : gives P ?m _ |- _ =>
        apply (gives_once _ _ G) in G'; inversion G'; subst; auto end.
  Qed.

  Lemma evaluates_runs inputs o : evaluates P inputs o <-> runs P inputs o.
  Proof.
    assert (Small : forall m o, gives P m o -> exists s, leads P m s /\ steps P s o).
    { induction 1 as [| |f vs ? _ (s & ? & ?)|? ? ? ? ? _ _ (s & ? & ?)|]; eauto. }
    assert (Big : forall s o, steps P s o -> forall m, leads P m s -> gives P m o).
    { induction 1 as [o'|s ? ? Step]; intros m L; [remember (Final o') as s eqn:E; induction L; inversion E; eauto|].
      induction L; try contradiction; eauto. }
    split; intros (o' & G & E); exists o'; split; eauto.
    destruct (Small _ _ G) as (s & L & ?). inversion L; subst; auto.
  Qed.

  (* m' does what m does, at no greater cost. *)
  Definition reduces m m' := (forall n o, within n m o -> within n m' o) /\ (forall o, gives P m' o -> gives P m o).

  Ltac invert := repeat match goal with
    | H : within _ ?m _ |- _ => lazymatch m with Ret _ => idtac | Fail _ => idtac | Bind _ _ => idtac end; inversion H; subst; clear H
    | H : gives _ ?m _ |- _ => lazymatch m with Ret _ => idtac | Fail _ => idtac | Bind _ _ => idtac end; inversion H; subst; clear H
    end.
  Ltac cheaper := eapply within_more; [eassumption | lia].

  Lemma reduces_refl m : reduces m m.
  Proof. split; auto. Qed.
  Lemma reduces_trans a b c : reduces a b -> reduces b c -> reduces a c.
  Proof. intros [] []; split; auto. Qed.
  Lemma reduces_bind m m' k k' : reduces m m' -> (forall v, reduces (k v) (k' v)) -> reduces (Bind m k) (Bind m' k').
  Proof. intros [] K; split; intros; invert; eauto; destruct (K v); eauto. Qed.
  Lemma reduces_first m m' k : reduces m m' -> reduces (Bind m k) (Bind m' k).
  Proof. auto using reduces_bind, reduces_refl. Qed.
  Lemma reduces_call f vs : reduces (Call f vs) (body P f vs).
  Proof. split; auto. inversion 1; cheaper. Qed.
  Lemma reduces_known m v : gives P m (Val v) -> reduces m (Ret v).
  Proof. split; intros; invert; auto. apply within_gives, (gives_once _ _ H) in H0. subst; auto. Qed.
  Lemma reduces_ret v k : reduces (Bind (Ret v) k) (k v).
  Proof. split; intros; invert; eauto; cheaper. Qed.
  Lemma reduces_delay v k : reduces (k v) (Bind (Ret v) k).
  Proof. split; intros; invert; auto. eapply within_bind with (a := 0); eauto. Qed.
  Lemma reduces_last m : reduces (Bind m Ret) m.
  Proof. split; intros; invert; auto; [cheaper | destruct o; eauto]. Qed.
  Lemma reduces_tail m : reduces m (Bind m Ret).
  Proof. split; intros; invert; auto. destruct o; auto. eapply within_bind with (b := 0); eauto; lia. Qed.
  Lemma reduces_assoc m j k : reduces (Bind (Bind m j) k) (Bind m (fun v => Bind (j v) k)).
  Proof. split; intros; invert; eauto; eapply within_bind; eauto; lia. Qed.
  Lemma reduces_group m j k : reduces (Bind m (fun v => Bind (j v) k)) (Bind (Bind m j) k).
  Proof. split; intros; invert; eauto; eapply within_bind; eauto; lia. Qed.
End Cost.

#[local] Hint Constructors within gives : core.
#[local] Hint Resolve reduces_refl : core.

(** ** When two computations agree *)

(* Each run of the first that costs n has a twin; or each of the second; or both give a value. *)
Inductive sense := Forward (n : nat) | Backward (n : nat) | Total.
Definition plus_cost how k := match how with Forward n => Forward (n + k) | _ => how end.

Section Agreement.
  Variables P Q : program.

  (* t computes what s does, up to [post], and hands that to [ret]. In direct style [ret] is [Ret]. *)
  Definition agree how (ret : value -> computation) (post : value * value -> Prop) s t :=
    match how with
    | Forward n => forall o, within P n s o ->
      match o with
      | Val v => exists w, post (v, w) /\ forall o', gives Q (ret w) o' -> gives Q t o'
      | Err e => gives Q t (Err e)
      end
    | Backward n => forall m o, m <= n -> within Q m t o ->
      (exists v w, gives P s (Val v) /\ post (v, w) /\ within Q m (ret w) o) \/
      (exists e, gives P s (Err e) /\ o = Err e)
    | Total => exists v w, gives P s (Val v) /\ post (v, w) /\ reduces Q t (ret w)
    end.

  Lemma agree_reduce how ret post s s' t t' :
    reduces P s s' -> reduces Q t t' -> agree how ret post s' t' -> agree how ret post s t.
  Proof.
    intros [] T A. destruct how; simpl in *.
    - destruct T. intros [v|e] R; apply H, A in R; auto. destruct R as (w & ? & ?); eauto.
    - destruct T as [T _]. intros m o L R. destruct (A _ _ L (T _ _ R)) as [(v & w & ? & ?)|(e & ? & ?)]; eauto 7.
    - destruct A as (v & w & ? & ? & ?). exists v, w. eauto using reduces_trans.
  Qed.

  Lemma agree_total how ret post s t : agree Total ret post s t -> agree how ret post s t.
  Proof.
    intro A. destruct how; auto; destruct A as (v & w & G & ? & [? ?]); simpl; eauto 8.
    intros o R. apply within_gives, (gives_once _ _ _ G) in R. subst; eauto.
  Qed.

  Lemma agree_fail how ret post e j k : how <> Total -> agree how ret post (Bind (Fail e) j) (Bind (Fail e) k).
  Proof.
    destruct how; [| |easy]; simpl; intros;
      match goal with R : within _ _ _ _ |- _ => inversion R as [| | |? ? ? ? ? ? ? F|? ? ? ? F] end; inversion F; subst; eauto.
  Qed.

  Lemma agree_bind how r p ret post s t j k :
    agree how r p s t -> (forall v w, p (v, w) -> agree how ret post (j v) (Bind (r w) k)) ->
    agree how ret post (Bind s j) (Bind t k).
  Proof.
    intros A K. destruct how; simpl in *.
    - intros o R. inversion R as [| | |? ? ? ? ? ? ? R1 R2|? ? ? ? R1]; subst; [|apply A in R1; auto].
      apply within_more with (n' := n) in R1, R2; try lia. apply A in R1 as (w & Post & T). apply (K _ _ Post) in R2.
      assert (forall o, gives Q (Bind (r w) k) o -> gives Q (Bind t k) o) by (inversion 1; subst; eauto).
      destruct o; auto. destruct R2 as (? & ? & ?); eauto.
    - intros m o L R.
      inversion R as [| | |? ? ? ? ? ? ? R1|? ? ? ? R1]; subst; (eapply A in R1; [|lia]);
        destruct R1 as [(x & w & ? & Post & ?)|(e' & ? & E)]; try discriminate; eauto.
      all: match type of R with within _ _ _ ?o => destruct (K _ _ Post m o L) as [(? & ? & ? & ?)|(? & ? & ?)]; eauto 8 end.
    - destruct A as (v & w & ? & Post & T). destruct (K _ _ Post) as (v' & w' & ? & ? & ?).
      exists v', w'. eauto 6 using reduces_trans, reduces_first.
  Qed.

  (* A value may be computed again. *)
  Lemma agree_before how ret post s v (k : value -> computation) t a :
    within P a s (Val v) -> agree (plus_cost how a) ret post (Bind s k) t -> agree how ret post (k v) t.
  Proof.
    intros W A. assert (R : reduces P (Bind s k) (k v)).
    { eapply reduces_trans; [eapply reduces_first, reduces_known, within_gives, W | apply reduces_ret]. }
    assert (B : forall o, gives P (Bind s k) o -> gives P (k v) o) by (intros o [n ?%R]%gives_within; eauto using within_gives).
    destruct how; simpl in *.
    - intros o K. apply A. eapply within_bind; eauto. lia.
    - intros m o L T. destruct (A _ _ L T) as [(? & ? & ? & ?)|(? & ? & ?)]; eauto 7.
    - destruct A as (? & ? & ? & ?). eauto.
  Qed.

  (* The rest may be given the result of s ahead of time. *)
  Lemma agree_ahead how ret post s (k : value -> value -> computation) t :
    (forall m, agree how ret post (Bind s (k m)) t) -> agree how ret post (Bind s (fun m => k m m)) t.
  Proof.
    intro A. assert (Own : forall m o, gives P s (Val m) -> gives P (Bind s (k m)) o -> gives P (Bind s (fun m => k m m)) o).
    { intros m o G. inversion 1 as [| | |? ? ? ? G'|]; subst; auto. injection (gives_once _ _ _ G _ G') as <-. eauto. }
    destruct how; simpl in *.
    - intros o R. inversion R; subst; [apply (A v) | apply (A opaque (Err e))]; eauto.
    - intros m o L R. assert (Ends : (exists v, gives P s (Val v)) \/ exists e, gives P s (Err e) /\ o = Err e).
      { destruct (A opaque _ _ L R) as [(? & ? & G & _)|(? & G & ?)]; inversion G; subst; eauto. }
      destruct Ends as [[v G]|(? & ? & ?)]; eauto.
      destruct (A v _ _ L R) as [(? & ? & ? & ?)|(? & ? & ?)]; eauto 8.
    - destruct (A opaque) as (? & ? & G & _). inversion G; subst. destruct (A v) as (? & ? & ? & ?). eauto 6.
  Qed.
End Agreement.
