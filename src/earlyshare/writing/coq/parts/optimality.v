(** * A rule is best if its parts beat the bounds on every rival

    A rival pays the marginal player y, and would pay her z in the minimal critical prefix.
    [mos] and [i4ea] say whether it must meet those axioms. *)

Section Optimality.
Variables (mos i4ea : Prop) (t : Q) (part : nat -> nat -> nat -> Q).

Definition rival_rows (m k : nat) (y z : Q) := 0 <= y /\ 0 <= z /\
  (mos -> Q_of m * y <= 1 /\ Q_of k * z <= 1) /\ (i4ea -> y <= z + t).
Definition egalitarian := forall r m k y z e, entry r m k -> rival_rows m k y z ->
  0 <= e -> e <= y -> (Q_of m - 1) * e <= 1 - y -> e <= part r m k.
Definition level := forall r m k, entry r m k -> (r < m)%nat -> part r m k == part 1%nat m k.
Definition tangent := forall m k y z, (2 <= m <= k)%nat -> rival_rows m k y z ->
  0 <= (part 1%nat m k - part m m k) * (part m m k - y).

Context {v : game} (game_v : monotone v) {M : mechanism} {N : list player} (players : NoDup N).
Hypotheses (shares : locally N (policy M v)) (keeps : locally N (OIR M v)) (fair :
  locally N (SF M v)).
Hypotheses (ordered : mos -> locally N (MOS M v)) (early : i4ea -> locally N (I4EA t M v)).

Lemma rival_at p : Permutation N p -> v p = true -> exists others j z,
  CR v p = others ++ [j] /\ sum (M v p) others + M v p j == 1 /\
  rival_rows (length (CR v p)) (size v (MCP v p)) (M v p j) z.
Proof.
  intros P W. assert (H : NoDup p) by now rewrite <- P. pose proof (perm_incl_back _ _ P) as IN.
  destruct (order_cases game_v p) as [L | (q & j & c & -> & C)]; [congruence|].
  rewrite CR_at, MCP_at by easy. change (q ++ j :: c) with (q ++ [j] ++ c) in *.
  rewrite app_assoc in *. assert (Hq : NoDup (q ++ [j])) by distinct H.
  assert (INq : incl (q ++ [j]) N) by now apply incl_app_inv in IN.
  assert (final : forall i, In i (q ++ [j]) -> M v ((q ++ [j]) ++ c) i == M v (q ++ [j]) i).
  { intros i I. apply (share_final game_v shares keeps); try easy. apply C. }
  pose proof (minimal_distinct (v := v) q j Hq) as Hm.
  pose proof (incl_tran (minimal_incl (v := v) q j) INq) as INm.
  exists (filter (needs v (q ++ [j])) q), j, (M v (minimal v q j) j).
  split; [now apply needed_last|]. split.
  - rewrite <- (critical_total game_v shares keeps fair q j), needed_last, sum_app by easy.
    rewrite (sum_ext _ (M v (q ++ [j]))), final; [simpl; ring | auto with datatypes |].
    intros i [I _]%filter_In. auto with datatypes.
  - unfold rival_rows. rewrite final by auto with datatypes. repeat split.
    + apply (share_nonneg shares); auto with datatypes.
    + apply (share_nonneg shares); try easy. unfold minimal. auto with datatypes.
    + apply (last_gets_least game_v shares keeps fair); auto.
    + apply (last_gets_least game_v shares keeps fair); auto. split; [|now apply minimal_wins].
      apply (loses_less game_v _ _ (proj1 C)), shortest_incl.
    + intro. apply (share_in_minimal game_v shares keeps); auto.
Qed.

Theorem rule_best_EW p : egalitarian -> Permutation N p -> EW M v p <= EW (rule part) v p.
Proof.
  intros beats P. destruct (v p) eqn:W; [|unfold EW; now rewrite CR_losing].
  assert (H : NoDup p) by now rewrite <- P.
  destruct (rival_at p P W) as (others & j & z & shape & total & rows).
  assert (some : forall F :
    player -> Q, map F (CR v p) <> []) by (rewrite shape; now destruct others).
  assert (below : forall i, In i (CR v p) -> EW M v p <= M v p i).
  { intros i I. apply (least_spec _ _ (some (M v p))); [apply Qle_refl | now apply in_map]. }
  assert (positive : 0 <= EW M v p).
  { apply least_spec; [easy|]. intros x (i & <- & I%CR_incl)%in_map_iff.
    now apply (shares N players (incl_refl N) p). }
  rewrite shape in below. assert (EW M v p <= M v p j) by auto with datatypes.
  assert (Q_of (length others) * EW M v p <= sum (M v p) others) by auto using sum_above
    with datatypes.
  assert (count : length (CR v p) = S (length others)) by (rewrite shape, length_append; simpl; lia).
  apply least_spec; [easy|]. intros x (i & <- & I)%in_map_iff. rewrite rule_in by easy. unfold paid.
  destruct (Nat.eqb_spec (length (CR v p)) 1).
  - destruct others; [simpl in total; lra | simpl in count; lia].
  - apply (beats _ _ _ (M v p j) z); auto using critical_entry. rewrite count, Q_of_S. lra.
Qed.

(** The rival's squares lie above their tangents at the rule's parts. *)
Lemma least_squares p : efficient part -> level -> tangent -> Permutation N p ->
  sum (fun i => rule part v p i * rule part v p i) p <= sum (fun i => M v p i * M v p i) p.
Proof.
  intros total flat beats P. assert (H : NoDup p) by now rewrite <- P.
  assert (squares :
    forall l, 0 <= sum (fun i => M v p i * M v p i) l) by (intro; apply sum_nonneg; intros; nra).
  rewrite (sum_rule (fun x => x * x)) by easy.
  destruct (v p) eqn:W; [|now rewrite CR_losing].
  destruct (extend _ p (CR_distinct v p H) H (CR_incl v p)) as [rest P'].
  rewrite (sum_perm _ _ _ P'), sum_app. pose proof (squares rest). clear P'.
  destruct (rival_at p P W) as (others & j & z & shape & whole & rows).
  pose proof (counts game_v p H W) as bounds. rewrite shape in *. rewrite sum_app.
  rewrite length_append, Nat.add_1_r in *. set (k := size v (MCP v p)) in *.
  destruct (Nat.eq_dec (length others) 0) as [->%length_zero_iff_nil | several].
  { unfold paid. simpl in *. nra. }
  set (n := length others) in *. assert (shared : (2 <= S n <= k)%nat) by lia.
  specialize (total _ _ shared). specialize (beats _ _ _ _ shared rows).
  pose proof (sum_tangent (part 1%nat (S n) k) (M v p) others) as above. fold n in above.
  rewrite sum_seq_S in *. rewrite paid_shared by lia.
  rewrite (sum_const (part 1%nat (S n) k)), length_range in total
    by (intros r ?%in_seq; apply flat; unfold entry; lia).
  rewrite (sum_const (part 1%nat (S n) k * part 1%nat (S n) k)), length_range
    by (intros r ?%in_seq; rewrite paid_shared, (flat r) by (unfold entry; lia); easy).
  cbn [sum]. set (c := part 1%nat (S n) k) in *. set (x := part (S n) (S n) k) in *.
  assert (0 <= (x - M v p j) * (x - M v p j)) by (generalize (x - M v p j); intro; nra).
  assert (c * (Q_of n * c + x) == c * (sum (M v p) others + M v p j)) by now rewrite total, whole.
  lra.
Qed.

(** Under SF, mean SD is the mean of the squared shares less a constant. *)
Lemma SD_by_squares M' : SF M' v N -> sum (SD M' v N) (orders N) ==
  sum (fun p => sum (fun i => M' v p i * M' v p i) p) (orders N)
  - sum (fun i => Q_of (fact (length N)) * (SV v N i * SV v N i)) N.
Proof.
  intro means. rewrite (sum_ext (fun p => sum _ p) (fun p => sum (fun i => M' v p i * M' v p i) N))
    by (intros p P%orders_spec; [now apply sum_perm | easy]).
  unfold SD. rewrite !(sum_swap _ (orders N) N), <- sum_minus. apply sum_ext. intros i I.
  specialize (means i I). set (s := SV v N i) in *.
  rewrite (sum_ext _ (fun p => s * s - 2 * s * M' v p i + M' v p i * M' v p i)) by (intros; ring).
  rewrite sum_plus, sum_minus, (sum_scale (2 * s)).
  rewrite (sum_const (s * s) (fun _ => s * s) (orders N)), orders_count, <- means by easy.
  unfold mean. field. pose proof (fact_pos (length N)). lra.
Qed.

Theorem rule_best_SD : efficient part -> level -> tangent ->
  mean N (SD (rule part) v N) <= mean N (SD M v N).
Proof.
  intros total flat beats. apply Qmult_le_compat_r; [|apply Qinv_le_0_compat, Q_of_nonneg].
  rewrite !SD_by_squares by auto using rule_SF, incl_refl. apply Qplus_le_l, sum_le.
  intros p P%orders_spec; [now apply least_squares | easy].
Qed.
End Optimality.
