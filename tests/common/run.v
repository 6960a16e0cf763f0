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

Definition enough := N.to_nat 100000.
Lemma by_running P inputs o : option_map observed (run P enough (Call main_function inputs)) = Some o -> evaluates P inputs o.
Proof. destruct (run _ _ _) as [o'|] eqn:R; intros [=]. exists o'. eauto using run_gives. Qed.
