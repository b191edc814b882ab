(** * WVS, with any weights that do not rise *)

Lemma div_le a b c d : 0 <= a <= c -> 0 < d <= b -> a / b <= c / d.
Proof.
  intros above below. apply Qle_shift_div_r; [lra|].
  assert (c == c / d * d) by (field; lra). assert (0 <= c / d) by (apply Qle_shift_div_l; lra). nra.
Qed.

Section Weights.
Context {w : nat -> Q} (weights : non_increasing w).
Let W n := sum w (seq 1 n).
Let early r m k := w r / W (m - 1) * (1 - w k / W k).

Lemma weight_le i j : (1 <= i <= j)%nat -> 0 <= w j <= w i.
Proof.
  intros [first later]. destruct weights as [_ falls].
  induction later as [|j later IH]; [specialize (falls i first) | specialize (falls j ltac:(lia))];
    lra.
Qed.

Lemma totals_rise i j : (1 <= i <= j)%nat -> 0 < W i <= W j.
Proof.
  assert (rise : forall i j, (i <= j)%nat -> W i <= W j).
  { induction 1 as [|n]; [lra|]. unfold W in *. rewrite sum_seq_S.
    pose proof (weight_le 1 (S n) ltac:(lia)). lra. }
  intros [first%rise later%rise]. destruct weights. unfold W in *. simpl in first. lra.
Qed.

Lemma last_falls m k : (1 <= m <= k)%nat -> 0 <= w k / W k <= w m / W m.
Proof.
  intro H. pose proof (weight_le m k H). pose proof (totals_rise m k H).
  split; [apply Qle_shift_div_l; lra | now apply div_le].
Qed.

Lemma early_le r r' m k k' : (1 <= r <= r')%nat -> (2 <= m)%nat -> (1 <= k' <= k)%nat ->
  0 <= early r' m k' <= early r m k.
Proof.
  intros R M K. pose proof (weight_le r r' R). pose proof (totals_rise (m - 1) (m - 1) ltac:(lia)).
  assert (0 <= w r' / W (m - 1)) by (apply Qle_shift_div_l; lra).
  assert (w r' / W (m - 1) <= w r / W (m - 1)) by now apply div_le.
  assert (w 1%nat / W 1 == 1) by (destruct weights; unfold W; simpl; field; lra).
  pose proof (last_falls k' k K). pose proof (last_falls 1 k' ltac:(lia)). unfold early.
  generalize dependent (w r' / W (m - 1)). generalize dependent (w k' / W k'). intros. nra.
Qed.

Lemma last_le_early r m k : entry r m k -> (r < m)%nat -> w m / W m <= early r m k.
Proof.
  unfold entry. intros E R. eapply Qle_trans; [|apply (early_le r m m k m); lia].
  pose proof (totals_rise (m - 1) m ltac:(lia)) as positive. unfold early, W in *.
  destruct m as [|n]; [lia|]. rewrite Nat.sub_succ, Nat.sub_0_r, sum_seq_S in *.
  apply Qle_lteq. right. field. lra.
Qed.

Lemma weighted_last m k : weighted w m m k = w k / W k.
Proof. unfold weighted. now rewrite Nat.eqb_refl. Qed.

Lemma weighted_early r m k : (r < m)%nat -> weighted w r m k = early r m k.
Proof. unfold weighted. destruct (Nat.eqb_spec r m); [lia | easy]. Qed.

Theorem weighted_nonnegative : nonnegative (weighted w).
Proof.
  intros r m k [R K]. destruct (Nat.eq_dec r m) as [->|].
  - rewrite weighted_last. apply (last_falls m). lia.
  - rewrite weighted_early by lia. apply (early_le r r m k k); lia.
Qed.

Theorem weighted_efficient : efficient (weighted w).
Proof.
  intros [|n] k K; [lia|]. rewrite sum_seq_S, weighted_last.
  pose proof (totals_rise n k ltac:(lia)).
  rewrite (sum_ext _ (fun r => (1 - w k / W k) / W n * w r)), sum_scale.
  - fold (W n). field. lra.
  - intros r ?%in_seq. rewrite weighted_early by lia. unfold early.
    rewrite Nat.sub_succ, Nat.sub_0_r. field. lra.
Qed.

Theorem weighted_ranked : ranked (weighted w).
Proof.
  intros r m k E R. pose proof (last_le_early r m k E R). rewrite (weighted_early r) by easy.
  destruct E, (Nat.eq_dec (S r) m) as [->|].
  - rewrite weighted_last. pose proof (last_falls m k ltac:(lia)). lra.
  - rewrite weighted_early by lia. apply early_le; lia.
Qed.

Theorem weighted_patient t (allowed : nat -> Prop) : 0 <= t ->
  (forall k, 2 <= Q_of k -> allowed k -> 1 <= t) -> patient t allowed (weighted w).
Proof.
  intros slack never. split.
  - intros r r' m k [] R. rewrite !weighted_early by lia.
    pose proof (early_le r r' m k k ltac:(lia) ltac:(lia) ltac:(lia)). lra.
  - intros r m k k' [] R K. rewrite !weighted_early by lia.
    pose proof (early_le r (m - 1) m k k' ltac:(lia) ltac:(lia) ltac:(lia)). lra.
  - intros r m k m' E R _. rewrite weighted_last, weighted_early by easy.
    pose proof (last_le_early r m k E R). lra.
  - intros. rewrite !weighted_last. lra.
  - intros r m k E A%never; [|apply (Q_of_le 2); destruct E; lia].
    pose proof (weighted_nonnegative r m k E). lra.
Qed.
End Weights.

Lemma weighted_equally c r m k : 0 < c -> entry r m k -> weighted (fun _ => c) r m k ==
  if Qeq_bool (Q_of r) (Q_of m) then 1 / Q_of k else (1 - 1 / Q_of k) / (Q_of m - 1).
Proof.
  intros positive [R K]. destruct m as [|n]; [lia|]. unfold weighted.
  assert (Qeq_bool (Q_of r) (Q_of (S n)) = (r =? S n)) as ->.
  { apply eq_true_iff_eq. unfold Q_of. rewrite Qeq_bool_iff, inject_Z_injective, Nat.eqb_eq. lia. }
  pose proof (Q_of_pos k ltac:(lia)). pose proof (Q_of_pos n ltac:(lia)).
  rewrite Nat.sub_succ, Nat.sub_0_r.
  destruct (r =? S n); rewrite !(sum_const c), !length_range, ?Q_of_S by easy; field; lra.
Qed.

(** Weights from a list, whose last entry repeats. *)
Lemma listed_weights l (w := fun k => nth (k - 1) l (last l 0)) : 0 < w 1%nat ->
  forallb (fun k => Qle_bool 0 (w (S k)) && Qle_bool (w (S k)) (w k))
    (seq 1 (S (length l))) = true ->
  non_increasing w.
Proof.
  rewrite forallb_forall. intros first checked. split; [easy|]. intros k K.
  specialize (checked (Nat.min k (S (length l))) ltac:(apply in_seq; lia)).
  rewrite andb_true_iff, !Qle_bool_iff in checked.
  destruct (Nat.min_spec k (S (length l))) as [[_ E] | [late E]]; rewrite E in checked; [easy|].
  unfold w in *. now rewrite !nth_overflow in * by lia.
Qed.
