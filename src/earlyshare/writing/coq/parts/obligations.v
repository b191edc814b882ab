(** * From a certificate's obligations to the conditions on parts

    In [formula] and [partial_sum], the variables 0 to 3 are rank, critical, minimal and t. *)

Inductive rival_axiom := with_MOS | with_I4EA.
Record claim := Claim {
  formula : expr; partial_sum : expr; slack_of : expr;
  rival_axioms : list rival_axiom; only_tolerable : bool }.

Definition apply_to (F : expr) (arguments : list expr) := put (fun i => nth i arguments (Num 0)) F.
Definition formula_at (F : expr) (r m k t : Q) := meaning (at_point [r; m; k; t]) F.

Lemma meaning_apply x F r m k t : meaning x (apply_to F [r; m; k; t]) ==
  formula_at F (meaning x r) (meaning x m) (meaning x k) (meaning x t).
Proof. apply meaning_put. intro i. now do 5 try destruct i as [|i]. Qed.

#[local] Instance formula_at_proper F :
  Proper (Qeq ==> Qeq ==> Qeq ==> Qeq ==> Qeq) (formula_at F).
Proof.
  intros r r' R m m' M k k' K t t' T.
  transitivity (meaning (at_point []) (apply_to F [Num r; Num m; Num k; Num t]));
    [symmetry|]; apply meaning_put; intro i; now do 5 try destruct i as [|i].
Qed.

Section Obligations.
Variable c : claim.
Let T := slack_of c.
Let f r m k := apply_to (formula c) [r; m; k; T].
Let total r m k := apply_to (partial_sum c) [r; m; k; T].
Let less a := Sub a (Num 1).
Let no_gain earlier delayed := AtLeast (Add earlier T) delayed.
Let exists_for k := if only_tolerable c then [(T, Sub (Num 1) (Div (Num 1) k))] else [].
Let y := Var 5.
Let z := Var 6.
Let e := Var 7.
Let average y m := Div (Sub (Num 1) y) (less m).
Let rival m k := flat_map (fun axiom => match axiom with
  | with_MOS => [(average y m, y); (average z k, z)]
  | with_I4EA => [(Add z T, y)] end) (rival_axioms c).
Let rival_EW m k := (y, e) :: (average y m, e) :: rival m k.

(** [over_two] is 2 <= m <= k; [over_three n] is n <= r < m <= k. *)
Let over_two given goal :=
  Obligation (2, 0, 0, 0)%nat (given (Var 0) (Var 1)) (goal (Var 0) (Var 1)).
Let over_three n given goal :=
  Obligation (n, 1, 0, 0)%nat (given (Var 1) (Var 2)) (goal (Var 0) (Var 1) (Var 2)).
Let over_four offsets goal := Obligation offsets [] (goal (Var 0) (Var 1) (Var 2) (Var 3)).
Let always (m k : expr) : list (expr * expr) := [].

Definition early_paid := over_three 1 always (fun r m k => AtLeast (f r m k) (Num 0)).
Definition last_paid := over_two always (fun m k => AtLeast (f m m k) (Num 0)).
Definition sum_first := over_two always (fun m k => Equals (total (Num 1) m k) (f (Num 1) m k)).
Definition sum_next :=
  over_three 2 always (fun r m k => Equals (total r m k) (Add (total (less r) m k) (f r m k))).
Definition sum_all :=
  over_two always (fun m k => Equals (Add (total (less m) m k) (f m m k)) (Num 1)).
Definition mos_early := over_three 2 always (fun r m k => AtLeast (f (less r) m k) (f r m k)).
Definition mos_last := over_two always (fun m k => AtLeast (f (less m) m k) (f m m k)).
Definition stays_early := over_four (1, 1, 1, 0)%nat (fun r s m k => no_gain (f r m k) (f s m k)).
Definition leaves_prefix :=
  over_four (1, 1, 0, 1)%nat (fun r m j k => no_gain (f r m k) (f (less m) m j)).
Definition becomes_last := over_four (1, 1, 0, 0)%nat (fun r n m k => no_gain (f r m k) (f n n m)).
Definition becomes_last_of_few :=
  over_four (2, 0, 1, 0)%nat (fun n r m k => no_gain (f r m k) (f n n m)).
Definition waits_longer := over_three 2 always (fun n m k => no_gain (f m m k) (f n n k)).
Definition early_alone :=
  over_three 1 (fun _ => exists_for) (fun r m k => no_gain (f r m k) (Num 1)).
Definition last_alone := over_two (fun _ => exists_for) (fun m k => no_gain (f m m k) (Num 1)).
Definition ew_early := over_three 1 rival_EW (fun r m k => AtLeast (f r m k) e).
Definition ew_last := over_two rival_EW (fun m k => AtLeast (f m m k) e).
Definition sd_level := over_three 2 always (fun r m k => Equals (f (less r) m k) (f r m k)).
Definition sd_tangent := over_two rival
  (fun m k => AtLeast (Mul (Sub (f (Num 1) m k) (f m m k)) (Sub (f m m k) y)) (Num 0)).

Variables (t : Q) (part : nat -> nat -> nat -> Q).
Definition computes := 0 <= t /\ (forall x : point, x 4%nat == t -> meaning x T == t) /\
  forall r m k, entry r m k -> part r m k == formula_at (formula c) (Q_of r) (Q_of m) (Q_of k) t.
Hypothesis computed : computes.

Let slack := proj1 computed.
Let slack_is := proj1 (proj2 computed).
Let part_is := proj2 (proj2 computed).

Lemma Q_of_pred n : (1 <= n)%nat -> Q_of n - 1 == Q_of (n - 1).
Proof. destruct n; [lia|]. rewrite Nat.sub_succ, Nat.sub_0_r, Q_of_S. intro. ring. Qed.

(** Puts an obligation, at the given numbers, in terms of [part], and asks for its conditions. *)
Ltac instance H n0 n1 n2 n3 y0 z0 e0 :=
  specialize (H n0 n1 n2 n3 t y0 z0 e0 ltac:(simpl; lia) ltac:(pose proof slack; lra));
  cbv zeta in H;
  match type of H with ?conditions -> _ =>
    let C := fresh in assert (C : conditions); [clear H | specialize (H C); clear C;
      cbn -[apply_to Q_of] in H; unfold f, total in H;
        rewrite ?meaning_apply, ?slack_is in H by reflexivity;
      cbn -[Q_of] in H; rewrite ?Q_of_pred in H by lia;
      repeat match type of H with context [formula_at ?F 1] =>
        change (formula_at F 1) with (formula_at F (Q_of 1)) in H end;
      rewrite <- ?part_is in H by (unfold entry; lia)]
  end.
Ltac use H n0 n1 n2 n3 := instance H n0 n1 n2 n3 0 0 0; [now constructor|].

Theorem certified_nonnegative : valid early_paid -> valid last_paid -> nonnegative part.
Proof.
  intros early last r m k [R K]. destruct (Nat.eq_dec r m) as [->|].
  - now use last m k k k.
  - now use early r m k k.
Qed.

Theorem certified_efficient : valid sum_first -> valid sum_next -> valid sum_all -> efficient part.
Proof.
  intros first next all m k K.
  assert (partial : forall r, (1 <= r)%nat -> (r < m)%nat -> sum (fun r => part r m k) (seq 1 r) ==
                    formula_at (partial_sum c) (Q_of r) (Q_of m) (Q_of k) t).
  { induction 1 as [|r R IH]; intro below.
    - use first m k k k. rewrite first. simpl. ring.
    - use next (S r) m k k. now rewrite sum_seq_S, next, Nat.sub_succ, Nat.sub_0_r, IH by lia. }
  use all m k k k. replace (seq 1 m) with (seq 1 (S (m - 1))) by (f_equal; lia).
  rewrite sum_seq_S, partial by lia. now replace (S (m - 1)) with m by lia.
Qed.

Theorem certified_ranked : valid mos_early -> valid mos_last -> ranked part.
Proof.
  intros early last r m k [R K] below. replace r with (S r - 1)%nat at 2 by lia.
  destruct (Nat.eq_dec (S r) m) as [->|]; [now use last m k k k | now use early (S r) m k k].
Qed.

Theorem certified_patient : valid stays_early -> valid leaves_prefix -> valid becomes_last ->
  valid becomes_last_of_few -> valid waits_longer -> valid early_alone -> valid last_alone ->
  patient t (fun k => if only_tolerable c then Q_of k * (1 - t) <= 1 else True) part.
Proof.
  intros stays leaves last few waits early alone. pose proof slack. split.
  - intros r s m k [] R. destruct (Nat.eq_dec r s) as [->|]; [lra | now use stays r s m k].
  - intros r m k j [] R K. now use leaves r m j k.
  - intros r m k n [] R K. destruct (le_lt_dec n r); [now use few n r m k | now use last r n m k].
  - intros m k n M K. destruct (Nat.eq_dec n m) as [->|]; [lra | now use waits n m k k].
  - intros r m k [R K] allowed.
    assert (row : forall (x : point) i, x 4%nat == t -> x i = Q_of k ->
      Forall (fun row => meaning x (snd row) <= meaning x (fst row)) (exists_for (Var i))).
    { intros x i X E. unfold exists_for. revert allowed.
      case (only_tolerable c); repeat constructor.
      simpl. rewrite E, slack_is by easy. enough (1 - t <= 1 / Q_of k) by lra.
      apply Qle_shift_div_l; [apply Q_of_pos; lia | lra]. }
    destruct (Nat.eq_dec r m) as [->|];
      [instance alone m k k k 0 0 0 | instance early r m k k 0 0 0];
      auto; now apply row.
Qed.

Let mos := In with_MOS (rival_axioms c).
Let i4ea := In with_I4EA (rival_axioms c).

Lemma below_average m share rest :
  (2 <= m)%nat -> (Q_of m - 1) * share <= rest -> share <= rest / (Q_of m - 1).
Proof. intros M%Q_of_le H. change (Q_of 2) with 2 in M. apply Qle_shift_div_l; lra. Qed.

Lemma rival_given (x : point) i j m k : (2 <= m <= k)%nat ->
  x i = Q_of m -> x j = Q_of k -> x 4%nat == t -> rival_rows mos i4ea t m k (x 5%nat) (x 6%nat) ->
  Forall (fun row => meaning x (snd row) <= meaning x (fst row)) (rival (Var i) (Var j)).
Proof.
  intros K I J X (_ & _ & ordered & early). apply Forall_flat_map, Forall_forall.
  intros [] asked; repeat constructor; simpl; rewrite ?I, ?J, ?slack_is by easy; auto;
    destruct (ordered asked); apply below_average; lia || lra.
Qed.

Theorem certified_egalitarian : valid ew_early -> valid ew_last -> egalitarian mos i4ea t part.
Proof.
  intros early last r m k y0 z0 e0 [R K] rows E Y rest. pose proof rows as (Y0 & Z0 & _).
  apply below_average in rest; [|lia].
  destruct (Nat.eq_dec r m) as [->|];
    [instance last m k k k y0 z0 e0 | instance early r m k k y0 z0 e0];
    try easy; do 2 (constructor; [easy|]); now apply (rival_given _ _ _ m k).
Qed.

Theorem certified_level : valid sd_level -> level part.
Proof.
  intros flat r m k [[first _] K]. induction first as [|r R IH]; intro below; [easy|].
  use flat (S r) m k k. rewrite <- flat, Nat.sub_succ, Nat.sub_0_r. apply IH. lia.
Qed.

Theorem certified_tangent : valid sd_tangent -> tangent mos i4ea t part.
Proof.
  intros above m k y0 z0 K rows. pose proof rows as (Y0 & Z0 & _).
  instance above m k k k y0 z0 0; [now apply (rival_given _ _ _ m k) | easy].
Qed.
End Obligations.

(** Weights given by a formula G in variable 0. *)
Definition weight_of G k := apply_to G [k; Num 0; Num 0; Num 0].
Definition weights_paid G := Obligation (1, 0, 0, 0)%nat [] (AtLeast (weight_of G (Var 0)) (Num 0)).
Definition weights_fall G :=
  Obligation (1, 0, 0, 0)%nat [] (AtLeast (weight_of G (Var 0))
    (weight_of G (Add (Var 0) (Num 1)))).

Theorem certified_weights G (w := fun k => formula_at G (Q_of k) 0 0 0) :
  valid (weights_paid G) -> valid (weights_fall G) -> 0 < w 1%nat -> non_increasing w.
Proof.
  intros paid falls first. split; [easy|]. intros k K.
  specialize (paid (S k) (S k) (S k) (S k) 0 0 0 0 ltac:(simpl; lia) ltac:(lra) (Forall_nil _)).
  specialize (falls k k k k 0 0 0 0 ltac:(simpl; lia) ltac:(lra) (Forall_nil _)).
  cbn -[weight_of Q_of] in paid, falls. unfold weight_of in *. rewrite !meaning_apply in *.
  cbn -[Q_of] in paid, falls. now rewrite <- Q_of_S in falls.
Qed.
