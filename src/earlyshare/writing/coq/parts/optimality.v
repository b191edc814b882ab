(** * A rule is best if its parts beat the bounds on every rival

    Of m >= 2 critical players, a rival pays the first, those between on average, and the last.
    If m = 2, [to_between] repeats [to_first]. [mos] and [i4ea] say whether the rival must meet
    those axioms, and [formulas] lists its others. *)

Record division := Division { to_first : Q; to_between : Q; to_last : Q }.

(** What holds of each player's part holds of their mean. *)
Definition averages (A : formula_axiom) := forall x F (l : list player) first last m k n,
  is_mean x F l -> (forall i, In i l -> exists r, A (F i) first last r m k n) ->
  A x first last 1 m k n.

Section Optimality.
Variables (mos : Prop) (formulas : list formula_axiom).

Definition division_rows (m k n : nat) '(Division u x y) :=
  (0 <= u /\ 0 <= x /\ 0 <= y) /\ u == 1 - y - (Q_of m - 2) * x /\ (mos -> y <= x <= u) /\
  Forall (fun A : formula_axiom => let row part r := A part u y r (Q_of m) (Q_of k) (Q_of n) in
                                   row u 1 /\ (averages A -> row x 1) /\ row y (Q_of m)) formulas.

Lemma last_gets_least m k n a : (2 <= m)%nat -> division_rows m k n a -> mos ->
  Q_of m * to_last a <= 1.
Proof.
  destruct a. intros several%Q_of_le (_ & total & ordered & _) ?%ordered.
  change (Q_of 2) with 2 in several. simpl. nra.
Qed.

Variables (i4ea : Prop) (t : Q).

(** The rival divides as a at the order, and as b in its minimal critical prefix. *)
Definition rival_rows m k p n a b := lengths m k p n /\
  division_rows m k n a /\ division_rows k k p b /\ (i4ea -> to_last a <= to_last b + t).

Definition necessary (C : condition) := forall r m k p n a b,
  entry r m k -> rival_rows m k p n a b -> C (Q_of r) (Q_of m) (Q_of k) (Q_of n).

Context {v : game} (game_v : monotone v) {M : mechanism} {N : list player}.

Record is_rival : Prop := {
  shares : locally N (policy M v);
  keeps : locally N (OIR M v);
  fair : locally N (SF M v);
  ordered : mos -> locally N (MOS M v);
  early : i4ea -> locally N (I4EA t M v);
  meets_formulas : Forall (fun A => locally N (FORMULA A M v)) formulas }.
Hypothesis rival : is_rival.

(** How F divides among the critical players C, who end with j. *)
Definition divides (F : player -> Q) C j a := exists i between, C = i :: between ++ [j] /\
  F i == to_first a /\ F j == to_last a /\ sum F between == Q_of (length between) * to_between a /\
  forall e, (forall l, In l C -> e <= F l) -> e <= to_between a.

Lemma rival_divides q j (P := q ++ [j]) : NoDup P -> incl P N -> completes v q j ->
  (2 <= size v P)%nat -> exists a,
  divides (M v P) (needed v P) j a /\
  division_rows (size v P) (size v (minimal v q j)) (length P) a.
Proof.
  intros H IN C several. destruct rival as [shares keeps fair ordered _ formulas_met].
  assert (exists i between, needed v P = i :: between ++ [j]) as (i & between & shape).
  { unfold size, P in *. rewrite needed_last in * by easy.
    destruct (filter _ q) as [|i between]; [simpl in several; lia | now exists i, between]. }
  assert (exists l x, is_mean x (M v P) l /\ incl l (i :: between) /\
                      sum (M v P) between == Q_of (length between) * x)
    as (l & x & mean & among & total).
  { destruct (length between) as [|n] eqn:E.
    - apply length_zero_iff_nil in E as ->. exists [i], (M v P i). unfold is_mean. simpl.
      change (Q_of 1) with 1. change (Q_of 0) with 0. repeat split; easy || ring.
    - pose proof (Q_of_pos (S n) ltac:(lia)). exists between, (sum (M v P) between / Q_of (S n)).
      unfold is_mean. rewrite E. repeat split; auto with datatypes; field; lra. }
  assert (critical : incl l (needed v P))
    by (rewrite shape; intros y Y%among; revert y Y; inclusion).
  assert (paid : forall y, In y (needed v P) -> 0 <= M v P y).
  { intros y [Y _]%in_needed. now apply (share_nonneg shares). }
  assert (In i (needed v P) /\ In j (needed v P)) as [I J] by (rewrite shape; membership; tauto).
  exists (Division (M v P i) x (M v P j)). split.
  { exists i, between. repeat split; try easy. intros e above. apply (mean_above _ _ _ _ mean).
    auto. }
  repeat apply conj; auto.
  - apply (mean_above _ _ _ _ mean). auto.
  - pose proof (critical_total game_v shares keeps fair q j H IN C) as whole. fold P in whole.
    unfold size. rewrite shape in *. cbn [sum length] in *. rewrite sum_app, total in whole.
    rewrite length_append, Nat.add_1_r, !Q_of_S. simpl in whole. lra.
  - intros MOS%ordered.
    pose proof (fun a y b z => earlier_gets_more game_v P a y b z H IN MOS) as falls.
    rewrite shape in falls. split.
    + apply (mean_above _ _ _ _ mean). intros y (a & b & E)%among%in_split.
      apply (falls a y (b ++ [j])); [|auto with datatypes].
      now rewrite app_comm_cons, E, <- app_assoc.
    + apply (mean_below _ _ _ _ mean). intros y [<- | Y]%among; [lra|].
      apply (falls [] i (between ++ [j])); auto with datatypes.
  - revert formulas_met. apply Forall_impl. intros A met.
    pose proof (fun y => met P H IN q j y (Permutation_refl P) C) as row. cbv beta in row.
    rewrite CR_at, MCP_at, last_last in row by easy. fold P in row.
    specialize (fun y => row y several) as rows. clear row.
    replace (hd O (needed v P)) with i in rows by now rewrite shape. repeat split.
    + specialize (rows i I). rewrite shape in rows at 1. simpl before in rows.
      now rewrite Nat.eqb_refl in rows.
    + intro linear. apply (linear _ _ _ _ _ _ _ _ mean). intros y Y%critical%rows. eauto.
    + specialize (rows j J). pose proof (NoDup_filter (needs v P) H) as HC. fold (needed v P) in HC.
      unfold size. rewrite shape, app_comm_cons in *. now rewrite before_last in rows.
Qed.

Lemma rival_at p : NoDup p -> incl p N -> (2 <= length (CR v p))%nat -> exists j a b,
  divides (M v p) (CR v p) j a /\
  rival_rows (length (CR v p)) (size v (MCP v p)) (length (MCP v p)) (length (shortest v p)) a b.
Proof.
  intros H IN. destruct (order_cases game_v p) as [L | (q & j & c & -> & C)].
  { rewrite CR_losing by easy. simpl. lia. }
  rewrite CR_at, MCP_at, shortest_at by (easy || apply C || exact (proj2 game_v)). intro several.
  change (q ++ j :: c) with (q ++ [j] ++ c) in *. rewrite app_assoc in *.
  assert (Hq : NoDup (q ++ [j])) by distinct H.
  assert (INq : incl (q ++ [j]) N) by now apply incl_app_inv in IN.
  assert (final : forall i, In i (needed v (q ++ [j])) ->
                  M v ((q ++ [j]) ++ c) i == M v (q ++ [j]) i).
  { intros i [I _]%in_needed. apply (share_final game_v (shares rival) (keeps rival)); try easy.
    apply C. }
  destruct (rival_divides q j Hq INq C several)
    as (a & (i & between & shape & U & Y & X & least) & rows).
  pose proof (size_le_minimal game_v q j Hq C) as more. pose proof (lengths_at game_v q j C).
  pose proof (minimal_distinct (v := v) q j Hq) as Hm.
  pose proof (incl_tran (minimal_incl (v := v) q j) INq) as INm.
  pose proof (fun asked => share_in_minimal game_v (shares rival) (keeps rival) (early rival asked)
                             q j Hq INq C) as delayed.
  destruct (minimal_again game_v q j C) as (q' & _ & _ & E & again & C'). rewrite E in *.
  destruct (rival_divides q' j Hm INm C') as (b & (_ & _ & _ & _ & Z & _) & rows');
    [unfold size in *; lia|].
  rewrite again in rows'. exists j, a, b. split.
  - exists i, between. rewrite (sum_ext _ (M v (q ++ [j]))), !final
      by (intros; try apply final; rewrite shape; membership; tauto).
    repeat split; try easy. intros e above. apply least. intros l L. rewrite <- final; auto.
  - repeat (split; [assumption|]). now rewrite <- Y, <- Z.
Qed.

Theorem rival_CONDITION C : necessary C -> locally N (CONDITION C v).
Proof.
  intros needed T H IN q j i p P [L W] several I. rewrite P in H.
  destruct (rival_at p H (incl_tran (perm_incl_back _ _ P) IN) several) as (_ & a & b & _ & rows).
  unfold p in rows. rewrite (shortest_at q j [] v (proj2 game_v) L W) in rows.
  refine (needed _ _ _ _ _ a b _ rows). apply (critical_entry game_v p); easy || lia.
Qed.

Lemma lone_share p i : NoDup p -> incl p N -> CR v p = [i] -> M v p i == 1.
Proof.
  intros H IN lone. pose proof (CR_total game_v (shares rival) (keeps rival) (fair rival) p H IN)
    as total.
  rewrite <- total, lone; [simpl; ring|]. apply (critical_wins game_v p i). rewrite lone. now left.
Qed.

(** ** The rule against the rival *)

Variables (part : nat -> nat -> nat -> Q) (players : NoDup N).

Definition egalitarian := forall r m k p n a b e, entry r m k -> rival_rows m k p n a b ->
  0 <= e -> e <= to_first a /\ e <= to_between a /\ e <= to_last a -> e <= part r m k.

(** The rule pays alike from the rank [start] to the last but one. *)
Definition level start := forall r m k, entry r m k -> (start <= r < m)%nat ->
  part r m k == part (m - 1)%nat m k.
Definition tangents := forall m k p n a b, (2 <= m <= k)%nat -> rival_rows m k p n a b ->
  let slope r share := part r m k * (share - part r m k) in
  0 <= slope 1%nat (to_first a) + (Q_of m - 2) * slope (m - 1)%nat (to_between a)
       + slope m (to_last a).
Definition least_squared := level 2 /\ tangents.

Theorem rule_best_EW p : egalitarian -> Permutation N p -> EW M v p <= EW (rule part) v p.
Proof.
  intros beats P. assert (H : NoDup p) by now rewrite <- P. pose proof (perm_incl_back _ _ P) as IN.
  destruct (list_eq_dec Nat.eq_dec (CR v p) []) as [E | some]; [unfold EW; now rewrite E|].
  assert (spec : forall M' e, e <= EW M' v p <-> forall i, In i (CR v p) -> e <= M' v p i).
  { intros M' e. unfold EW. rewrite least_spec, <- !Forall_forall, Forall_map; [easy|].
    now destruct (CR v p). }
  pose proof (proj1 (spec M _) (Qle_refl _)) as below. apply spec. intros i I.
  rewrite rule_in by easy. unfold paid. destruct (Nat.eqb_spec (length (CR v p)) 1) as [one|].
  { rewrite <- (lone_share p i); auto. destruct (CR v p) as [|? [|]]; try easy.
    now destruct I as [-> | []]. }
  assert (E : entry _ _ _) by now apply (critical_entry game_v p i).
  destruct (rival_at p H IN) as (j & a & b & (f & between & shape & U & Y & _ & least) & rows);
    [apply E|].
  apply (beats _ _ _ _ _ a b _ E rows).
  - apply spec. intros l L%CR_incl. now apply (share_nonneg (shares rival)).
  - rewrite <- U, <- Y. repeat split; auto; apply below; rewrite shape; membership; tauto.
Qed.

(** The rival's squares lie above their tangents at the rule's parts. *)
Lemma least_squares p : least_squared -> Permutation N p ->
  sum (fun i => rule part v p i * rule part v p i) p <= sum (fun i => M v p i * M v p i) p.
Proof.
  intros [flat beats] P. assert (H : NoDup p) by now rewrite <- P.
  pose proof (perm_incl_back _ _ P) as IN.
  assert (squares : forall l, 0 <= sum (fun i => M v p i * M v p i) l).
  { intro. apply sum_nonneg. intros. nra. }
  rewrite (sum_rule (fun x => x * x)) by easy. destruct (v p) eqn:W; [|now rewrite CR_losing].
  destruct (extend _ p (CR_distinct v p H) H (CR_incl v p)) as [rest P'].
  rewrite (sum_perm _ _ _ P'), sum_app. pose proof (squares rest). clear P' squares.
  pose proof (counts game_v p H W) as bounds. destruct (Nat.eq_dec (length (CR v p)) 1) as [one|].
  { destruct (CR v p) as [|i [|]] eqn:lone; try easy. unfold paid. simpl.
    rewrite (lone_share p i) by easy. lra. }
  assert (K : (2 <= length (CR v p) <= size v (MCP v p))%nat) by lia.
  destruct (rival_at p H IN (proj1 K))
    as (j & a & b & (i & between & shape & U & Y & X & _) & rows).
  specialize (beats _ _ _ _ _ _ K rows). cbv zeta beta in beats. rewrite <- U, <- Y in beats.
  set (k := size v (MCP v p)) in *. set (n' := length between) in *.
  assert (length (CR v p) = S (S n')) as count
    by (rewrite shape; simpl; rewrite length_append; simpl; lia).
  rewrite count in *. rewrite shape, sum_seq_S. cbn [seq sum]. rewrite sum_app, !paid_shared by lia.
  set (c := part (S (S n') - 1)%nat (S (S n')) k) in *.
  rewrite (sum_const (c * c) _ (seq 2 n')), length_range
    by (intros r ?%in_seq; rewrite paid_shared, (flat r) by (unfold entry; lia); easy).
  pose proof (sum_tangent c (M v p) between) as middle. fold n' in middle. rewrite X in middle.
  pose proof (sum_tangent (part 1%nat (S (S n')) k) (M v p) [i]) as first.
  pose proof (sum_tangent (part (S (S n')) (S (S n')) k) (M v p) [j]) as last.
  rewrite !Q_of_S in beats. cbn [sum length] in *. change (Q_of 1) with 1 in *. lra.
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

Theorem rule_best_SD : efficient part -> least_squared ->
  mean N (SD (rule part) v N) <= mean N (SD M v N).
Proof.
  intros total beats. pose proof (fair rival).
  apply Qmult_le_compat_r; [|apply Qinv_le_0_compat, Q_of_nonneg].
  rewrite !SD_by_squares by auto using rule_SF, incl_refl. apply Qplus_le_l, sum_le.
  intros p P%orders_spec; [now apply least_squares | easy].
Qed.
End Optimality.

(** Where all but the last get alike, only the rival's last share matters. *)
Lemma one_tangent mos formulas i4ea t part : efficient part -> level part 1 ->
  (forall m k p n a b, (2 <= m <= k)%nat -> rival_rows mos formulas i4ea t m k p n a b ->
     0 <= (part 1%nat m k - part m m k) * (part m m k - to_last a)) ->
  least_squared mos formulas i4ea t part.
Proof.
  intros total flat tangent. split; [intros r m k E R; apply flat; easy || lia|].
  intros m k p n [u x y] b K rows. specialize (tangent _ _ _ _ _ _ K rows).
  destruct rows as (_ & (_ & first & _) & _). specialize (total m k K). destruct m as [|m]; [lia|].
  rewrite sum_seq_S, (sum_const (part (S m - 1)%nat (S m) k)), length_range in total
    by (intros r ?%in_seq; apply flat; unfold entry; lia).
  cbn [to_first to_between to_last] in *. rewrite first, Q_of_S.
  rewrite (flat 1%nat) in * by (unfold entry; lia). set (c := part (S m - 1)%nat (S m) k) in *.
  assert (c * (Q_of m * c + part (S m) (S m) k) == c) by (rewrite total; ring). lra.
Qed.
