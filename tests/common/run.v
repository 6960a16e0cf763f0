(** Runs a program of the model, to compare the model with IDL's own evaluator. *)

Fixpoint run P fuel m : option outcome :=
  match fuel, m with
  | O, _ => None
  | _, Ret v => Some (Val v)
  | _, Fail e => Some (Err e)
  | S fuel, Call f vs => run P fuel (body P f vs)
  | S fuel, Bind m k => match run P fuel m with Some (Val v) => run P fuel (k v) | other => other end
  end.

Lemma run_gives P fuel : forall m o, run P fuel m = Some o -> gives P m o.
Proof.
  induction fuel; intros [] o; simpl; try easy; try (intros [= <-]; constructor); [constructor; auto|].
  destruct (run P fuel m) as [[]|] eqn:First; [|intros [= <-]|easy]; eauto using gives.
Qed.

Definition all_agree P cases := Forall (fun case => evaluates P (fst case) (snd case)) cases.
Lemma all_run P cases enough :
  map (fun case => option_map observed (run P enough (Call main_function (fst case)))) cases = map (fun case => Some (snd case)) cases ->
  all_agree P cases.
Proof.
  induction cases as [|case cases IH]; constructor; injection H as First Rest; [|exact (IH Rest)].
  destruct (run _ _ _) as [o|] eqn:R; inversion First. exists o. eauto using run_gives.
Qed.
Definition expect (arguments : list value) (o : outcome) := (arguments, o).

Definition enough_fuel := N.to_nat 100000.

(* The first way computes only once. The second shows the case that fails. *)
Ltac by_running := apply (all_run _ _ enough_fuel); first [
  lazymatch goal with |- _ = ?expected => abstract vm_cast_no_check (eq_refl expected) end |
  vm_compute; repeat (reflexivity || apply (f_equal2 cons)); lazymatch goal with |- ?G => fail 1 "they differ:" G end ].
