(** * The proofs of the paper's claims *)

Section Paper.
Context {v : game} (G : monotone v) {N : list player}.

Lemma winning_order p : v p = true ->
  exists q j c, p = q ++ j :: c /\ completes v q j /\ shortest v p = q ++ [j].
Proof.
  intro W. destruct (order_cases G p) as [L | (q & j & c & -> & C)]; [congruence|].
  exists q, j, c. repeat split; try apply C. apply shortest_at; apply C || exact (proj2 G).
Qed.

Lemma marginal_player_holds : NoDup N -> marginal_player v N.
Proof.
  intros H p P (q & j & c & -> & C & E)%winning_order. rewrite P in H. unfold marginal.
  rewrite E, CR_at, needed_last, !last_last by easy. split; [easy|]. destruct C as [L W].
  intros i I. unfold MC, value. apply in_app_or in I as [I | [<- | I]].
  - apply in_split in I as (a & b & ->). rewrite <- app_assoc in *. simpl in *.
    rewrite before_middle, !(loses_less G _ _ L) by first [distinct H | inclusion].
    destruct (Nat.eqb_spec i j) as [->|]; [|easy].
    apply NoDup_remove_2 in H. destruct H. membership. tauto.
  - rewrite Nat.eqb_refl, before_middle, L, (wins_more G _ _ W) by first [distinct H | inclusion].
    easy.
  - apply in_split in I as (a & b & ->). rewrite app_comm_cons, app_assoc in *.
    rewrite before_middle, !(wins_more G _ _ W) by first [distinct H | inclusion].
    destruct (Nat.eqb_spec i j) as [->|]; [|easy].
    apply NoDup_remove_2 in H. destruct H. membership. tauto.
Qed.

Lemma observation_1_holds : observation_1 v.
Proof.
  intros q q' i rest j C P. assert (P' : Permutation (q ++ [i]) (q' ++ [i])) by now rewrite P.
  rewrite !CR_at, !in_needed, (needs_perm G _ _ j P'), P'; try easy.
  unfold completes. now rewrite <- (wins_perm G _ _ P), <- (wins_perm G _ _ P').
Qed.

Lemma observation_2_holds : observation_2 v.
Proof.
  intros a i b rest C C' j. rewrite !CR_at, !in_needed by easy. intros [_ Nj].
  split; [apply (needs_in G _ _ _ Nj) | apply (needs_less G _ _ _ Nj)]; apply C || inclusion.
Qed.

Lemma observation_3_holds : observation_3 v.
Proof. intros p i j. apply (needed_symmetric G). Qed.

Section Fair.
Context {M : mechanism} (meets : SF_and_OIR v N M).
Let shares := proj1 meets.
Let fair := proj1 (proj2 meets).
Let keeps := proj2 (proj2 meets).

Lemma paid_at_once p : NoDup p -> incl p N -> v p = true ->
  forall j, In j (shortest v p) -> M v p j == M v (shortest v p) j.
Proof.
  intros H IN W%shortest_wins j J. destruct (shortest_prefix p v) as [rest E].
  rewrite E in H, IN. rewrite E at 1. now apply (share_final G shares keeps).
Qed.

Lemma MOS_by_critical : locally N (MOS M v) <-> locally N (earlier_critical_get_more v M).
Proof.
  split; intros ordered T H IN p i j P; pose proof (incl_tran (perm_incl_back _ _ P) IN) as INp;
    assert (Hp : NoDup p) by now rewrite <- P.
  - intros I J earlier. pose proof (critical_wins G p i I) as W.
    pose proof I as [Ii _]%in_needed. pose proof J as [Ij _]%in_needed.
    rewrite !(paid_at_once p) by easy. destruct (shortest_prefix p v) as [rest E].
    rewrite E in Hp, INp, earlier. rewrite before_app in earlier by easy.
    apply (ordered (shortest v p)); try easy;
      [distinct Hp | now apply incl_app_inv in INp | now apply needed_symmetric].
  - intros Ij earlier twins. destruct (in_dec Nat.eq_dec j (CR v p)) as [J|J].
    + apply (ordered T); try easy. now apply (earlier_twin_critical G T p i j).
    + rewrite (paid_if_critical G shares keeps fair) by easy. apply (share_nonneg shares); try easy.
      apply in_split in Ij as (a & b & ->). rewrite before_middle in earlier by distinct Hp.
      auto with datatypes.
Qed.
End Fair.

Lemma theorem_1_holds : NoDup N -> theorem_1 v N.
Proof.
  intros H M p meets P W. rewrite P in H. pose proof (perm_incl_back _ _ P) as IN.
  pose proof meets as (shares & fair & keeps). repeat split; intros.
  - now apply (CR_total G shares keeps fair).
  - now apply (paid_if_critical G shares keeps fair).
  - now apply paid_at_once.
Qed.

(** With no slack, more arrivals cannot leave one critical player where there were several. *)
Lemma tolerable_alone T U : tolerable 0 v N ->
  NoDup T -> NoDup U -> incl T U -> incl U N -> v T = true -> size v U = 1%nat ->
  ~ (1 < size v T)%nat.
Proof.
  intros bearable HT HU I IN W one several%Q_of_le. change (Q_of 2) with 2 in several.
  specialize (bearable T U HT HU I IN W one). simpl in bearable. lra.
Qed.

(** If a player who loses alone is the only critical one, her MCP ends with two critical ones. *)
Lemma lone_critical_order i T : NoDup T -> v [i] = false -> needed v T = [i] -> exists q,
  Permutation T (q ++ [i]) /\ completes v q i /\ size v (q ++ [i]) = 1%nat /\
  (1 < size v (minimal v q i))%nat.
Proof.
  intros H alone lone. assert (I : In i (needed v T)) by (rewrite lone; now left).
  apply in_needed in I as [I [W L]%needs_spec]. pose proof (without_perm i T H I) as P.
  rewrite (wins_perm G _ _ P) in W. exists (without i T). repeat split; try easy.
  { rewrite <- (size_perm G _ _ P). unfold size. now rewrite lone. }
  rewrite P in H. clear P.
  destruct (first_win (fun U => v (U ++ [i])) [] _ alone W) as (a & j & b & E & L' & W').
  simpl in L', W'. rewrite E in *. rewrite (minimal_at G) by easy.
  rewrite size_last, filter_app, length_append; try easy.
  - simpl. replace (needs v _ j) with true; [simpl; lia|]. symmetry. apply needs_spec.
    split; [easy|]. apply (loses_less G _ _ L'). inclusion.
  - split; [|easy]. apply (loses_less G _ _ L). inclusion.
Qed.

Lemma never_warns : tolerable 0 v N -> forall p, NoDup p -> incl p N ->
  ~ (length (CR v p) = 1 /\ 1 < size v (MCP v p))%nat.
Proof.
  intros bearable p H IN [one several].
  destruct (order_cases G p) as [L | (q & j & c & -> & C)]; [now rewrite CR_losing in one|].
  rewrite CR_at in one by easy. rewrite MCP_at in several by easy.
  assert (NoDup (q ++ [j])) by distinct H. revert several.
  apply (tolerable_alone _ (q ++ [j])); auto using minimal_distinct, minimal_incl, minimal_wins.
  eapply incl_tran; [|exact IN]. inclusion.
Qed.

Lemma warning_holds : NoDup N -> warning_of_WVS v N.
Proof.
  intro players. split.
  - intros solved p P. apply never_warns; [now apply solvable_tolerable | now rewrite <- P |].
    now apply perm_incl_back.
  - intros silent (i & T & H & IN & alone & lone).
    destruct (lone_critical_order i T H alone lone) as (q & P & C & counted).
    destruct (extend T N H players IN) as [rest P']. apply (silent (q ++ i :: rest)).
    + rewrite P', P. permutation.
    + now rewrite CR_at, MCP_at.
Qed.

Lemma rule_meets part : nonnegative part -> efficient part -> ranked part ->
  patient 0 (fun k => Q_of k * (1 - 0) <= 1) part -> solvable v N -> four_axioms v N (rule part).
Proof.
  intros positive total falls delays solved%(solvable_tolerable 0); try easy.
  repeat apply conj; intros T H IN.
  - now apply rule_policy.
  - now apply rule_SF.
  - now apply rule_OIR.
  - now apply (rule_I4EA G _ _ _ N (Qle_refl 0) delays).
  - now apply rule_MOS.
Qed.

Lemma theorem_2_holds : theorem_2 v N.
Proof.
  intros w weights. apply rule_meets;
    auto using weighted_nonnegative, weighted_efficient, weighted_ranked.
  apply (weighted_patient weights); [easy|]. intros. lra.
Qed.

Lemma RFC_meets : RFC_meets_the_axioms v N.
Proof.
  unfold RFC_meets_the_axioms. apply rule_meets.
  - intros r m k _. now destruct (r =? 1).
  - intros [|m] k K; [lia|]. cbn [seq sum]. rewrite sum_zero; [easy|].
    intros r ?%in_seq. destruct (Nat.eqb_spec r 1); [lia | easy].
  - intros r m k [] _. destruct (Nat.eqb_spec (S r) 1), (r =? 1); easy || lia.
  - split; unfold entry; intros;
      try (assert (2 <= Q_of k) by (apply (Q_of_le 2); lia));
      repeat match goal with |- context [?r =? 1] => destruct (Nat.eqb_spec r 1) end; lra || lia.
Qed.

Lemma solvability_holds : NoDup N -> solvability v N.
Proof.
  intro players. split; [|intro solved; exists RFC; now apply RFC_meets].
  intros (M & (shares & fair & keeps) & early). apply warning_holds; [easy|]. intros p P.
  apply never_warns; [|now rewrite <- P | now apply perm_incl_back].
  exact (mechanism_tolerable G shares keeps fair early).
Qed.

(** A rule's share is 0, or 1, or one of its parts. *)
Lemma rule_cases p i : NoDup p -> In i (CR v p) -> (forall part, rule part v p i = 1) \/
  exists r m k, entry r m k /\ forall part, rule part v p i = part r m k.
Proof.
  intros H I. unfold rule. destruct in_dec; [|easy].
  destruct (Nat.eqb_spec (length (CR v p)) 1); [now left | right].
  do 3 eexists. split; [now apply (critical_entry G p i) | easy].
Qed.

Lemma RFC_is_a_WVS_holds : NoDup N -> RFC_is_a_WVS v N.
Proof.
  intros H w p i first others P. rewrite P in H. unfold WVS, RFC.
  destruct (in_dec Nat.eq_dec i (CR v p)) as [I|]; [|now rewrite !rule_out].
  destruct (rule_cases p i H I) as [E | (r & m & k & [R K] & E)]; rewrite !E; [easy|].
  assert (total : forall n, (1 <= n)%nat -> sum w (seq 1 n) == w 1%nat).
  { intros [|n] ?; [lia|]. simpl. rewrite sum_zero; [ring|]. intros x ?%in_seq. apply others. lia. }
  unfold weighted. destruct (Nat.eqb_spec r m), (Nat.eqb_spec r 1) as [->|]; try lia;
    rewrite !total, (others k), ?(others r) by lia; field; lra.
Qed.
End Paper.

(** ** EVS is best *)

(** The marginal player gets x = 1/k, and each of the others a part c that is no smaller. *)
Lemma parts_of_EVS m k (part := weighted (fun _ => 1)) : (2 <= m <= k)%nat -> exists x c,
  0 < x <= c /\ Q_of k * x == 1 /\ part m m k == x /\ forall r, (1 <= r < m)%nat -> part r m k == c.
Proof.
  intro K. assert (weights : non_increasing (fun _ => 1)) by easy.
  assert (flat : forall r, (r < m)%nat -> part r m k = part (m - 1)%nat m k).
  { intros r R. unfold part. now rewrite !weighted_early by lia. }
  assert (last : part m m k == 1 / Q_of k).
  { unfold part. rewrite weighted_last, (sum_const 1), length_range by easy.
    now rewrite Qmult_1_r. }
  pose proof (weighted_ranked weights (m - 1)%nat m k) as falls.
  replace (S (m - 1)) with m in falls by lia. pose proof (Q_of_pos k ltac:(lia)).
  exists (part m m k), (part (m - 1)%nat m k). repeat apply conj; try easy.
  - rewrite last. apply Qlt_shift_div_l; lra.
  - apply falls; unfold entry; lia.
  - rewrite last. field. lra.
  - intros r R. now rewrite flat.
Qed.

Lemma EVS_pays v N : monotone v -> NoDup N -> EVS_pays_all_critical v N.
Proof.
  intros G H p i P I. rewrite P in H. unfold EVS, WVS.
  destruct (rule_cases G p i H I) as [-> | (r & m & k & [R K] & ->)]; [easy|].
  destruct (parts_of_EVS m k K) as (x & c & ? & _ & last & early).
  destruct (Nat.eq_dec r m) as [->|]; [rewrite last | rewrite early by lia]; lra.
Qed.

Lemma last_gets_at_most m k p n a b x : (2 <= m <= k)%nat ->
  rival_rows True [] True 0 m k p n a b -> Q_of k * x == 1 -> to_last a <= x.
Proof.
  intros K (_ & _ & rows & early) X. specialize (early I).
  pose proof (last_gets_least _ _ k _ _ _ ltac:(lia) rows I).
  pose proof (Q_of_pos k ltac:(lia)). nra.
Qed.

Lemma four_axioms_rival v N M : four_axioms v N M -> @is_rival True [] True 0 v M N.
Proof. intros (((? & ? & ?) & ?) & ?). now split. Qed.

Lemma theorem_3_holds v N : monotone v -> NoDup N -> theorem_3 v N.
Proof.
  intros G H M p rival%four_axioms_rival. apply (rule_best_EW _ _ _ _ G rival _ H).
  intros r m k ? n a b e [R K] rows _ below.
  destruct (parts_of_EVS m k K) as (x & c & ? & X & last & others).
  pose proof (last_gets_at_most _ _ _ _ _ _ x K rows X).
  destruct (Nat.eq_dec r m) as [->|]; [rewrite last | rewrite others by lia]; lra.
Qed.

Lemma theorem_4_holds v N : monotone v -> NoDup N -> theorem_4 v N.
Proof.
  intros G H M rival%four_axioms_rival.
  assert (total : efficient (weighted (fun _ => 1))) by now apply weighted_efficient.
  apply (rule_best_SD _ _ _ _ G rival _ H total), one_tangent; [easy | |].
  - intros r m k [R K] ?. destruct (parts_of_EVS m k K) as (x & c & _ & _ & _ & others).
    now rewrite !others by lia.
  - intros m k p n a b K rows. destruct (parts_of_EVS m k K) as (x & c & ? & X & last & others).
    pose proof (last_gets_at_most _ _ _ _ _ _ x K rows X). rewrite last, others by lia. nra.
Qed.

(** ** A mechanism that is no WVS

    The marginal player gets m/k^2, and the others share the rest equally. *)

Definition squared_last m k := Q_of m / (Q_of k * Q_of k).
Definition squared r m k :=
  if r =? m then squared_last m k else (1 - squared_last m k) / (Q_of m - 1).

Lemma squared_last_le m m' k k' : (m <= m')%nat -> (1 <= k' <= k)%nat ->
  0 <= squared_last m k <= squared_last m' k'.
Proof.
  intros ?%Q_of_le [?%Q_of_pos ?%Q_of_le]. pose proof (Q_of_nonneg m).
  split; [apply Qle_shift_div_l | apply div_le]; nra.
Qed.

Lemma squared_early r m k : (2 <= m <= k)%nat -> (r < m)%nat -> squared_last m m <= squared r m k.
Proof.
  intros K R. unfold squared. destruct (Nat.eqb_spec r m); [lia|].
  pose proof (squared_last_le m m k m ltac:(lia) ltac:(lia)).
  assert (2 <= Q_of m) by (apply (Q_of_le 2); lia). apply Qle_shift_div_l; [lra|].
  assert (Q_of m * squared_last m m == 1) by (unfold squared_last; field; lra). lra.
Qed.

Lemma squared_meets v N : monotone v -> solvable v N -> four_axioms v N (rule squared).
Proof.
  assert (last : forall m k, squared m m k = squared_last m k).
  { intros. unfold squared. now rewrite Nat.eqb_refl. }
  assert (early : forall r m k, (r < m)%nat ->
                  squared r m k = (1 - squared_last m k) / (Q_of m - 1)).
  { intros r m k R. unfold squared. destruct (Nat.eqb_spec r m); [lia | easy]. }
  assert (positive : nonnegative squared).
  { intros r m k [R K]. pose proof (squared_last_le m m k m ltac:(lia) ltac:(lia)).
    destruct (Nat.eq_dec r m) as [->|]; [now rewrite last|].
    pose proof (squared_early r m k K ltac:(lia)). lra. }
  intro G. apply (rule_meets G); [easy | | | split].
  - intros [|n] k K; [lia|]. pose proof (Q_of_pos n ltac:(lia)).
    rewrite sum_seq_S, last, (sum_const ((1 - squared_last (S n) k) / (Q_of (S n) - 1))).
    + rewrite length_range, Q_of_S. field. lra.
    + intros r ?%in_seq. now rewrite early by lia.
  - intros r m k [R K] below. destruct (Nat.eq_dec (S r) m) as [->|]; [|rewrite !early by lia; lra].
    rewrite last. eapply Qle_trans; [|now apply squared_early]. apply squared_last_le; lia.
  - intros r r' m k _ R. rewrite !early by lia. lra.
  - intros r m k k' [_ M] R K. rewrite !early, Qplus_0_r by lia.
    pose proof (squared_last_le m m k k' ltac:(lia) ltac:(lia)).
    assert (2 <= Q_of m) by (apply (Q_of_le 2); lia).
    apply Qmult_le_compat_r; [|apply Qinv_le_0_compat]; lra.
  - intros r m k n [_ K] R M. rewrite last, Qplus_0_r.
    eapply Qle_trans; [|now apply squared_early]. apply squared_last_le; lia.
  - intros m k n M K. rewrite !last, Qplus_0_r. apply squared_last_le; lia.
  - intros r m k [_ K] alone. assert (2 <= Q_of k) by (apply (Q_of_le 2); lia). lra.
Qed.

(** In ABC|ABD, every WVS pays B the same at C-A-B-D and at C-A-D-B. This rule pays 1/3 and 2/9. *)
Lemma squared_is_no_WVS : not_every_mechanism_is_a_WVS.
Proof.
  exists (rule squared). split; [apply rule_online|]. split; [apply rule_anonymous|].
  split; [exact squared_meets|]. exists Examples.ABC_ABD, [0; 1; 2; 3]%nat.
  split; [apply Examples.both_monotone|]. split; [Examples.concrete|].
  split; [exact Examples.ABC_ABD_solvable|]. intros w same.
  assert (one : (3 # 9) == weighted w 3 3 3).
  { apply (same [2; 0; 1; 3] 1)%nat; [apply NoDup_Permutation|]; clear; Examples.concrete. }
  assert (other : (2 # 9) == weighted w 2 2 3).
  { apply (same [2; 0; 3; 1] 1)%nat; [apply NoDup_Permutation|]; clear; Examples.concrete. }
  rewrite weighted_last in one, other. lra.
Qed.

Theorem the_paper : statement.
Proof.
  split; [intros M [-> | [w ->]]; split; apply rule_online || apply rule_anonymous|].
  split; [exact squared_is_no_WVS|]. intros v N G players.
  exact (conj (marginal_player_holds G players) (conj (observation_1_holds G)
    (conj (observation_2_holds G) (conj (observation_3_holds G) (conj (theorem_1_holds G players)
    (conj (@MOS_by_critical v G N) (conj (solvability_holds G players)
    (conj (warning_holds G players) (conj (RFC_is_a_WVS_holds G players) (conj (RFC_meets G)
    (conj (theorem_2_holds G) (conj (EVS_pays v N G players)
    (conj (theorem_3_holds v N G players) (theorem_4_holds v N G players)))))))))))))).
Qed.

Print Assumptions the_paper.
