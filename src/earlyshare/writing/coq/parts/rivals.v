(** * What the axioms require of every mechanism *)

Section Rival.
Context {v : game} (game_v : monotone v) {M : mechanism} {N : list player}.

Lemma earlier_gets_more T a i b l : NoDup T -> incl T N -> locally N (MOS M v) ->
  needed v T = a ++ i :: b -> In l b -> M v T l <= M v T i.
Proof.
  intros H IN ordered shape (c & d & ->)%in_split.
  assert (I : In i (needed v T)) by (rewrite shape; membership; tauto).
  assert (L : In l (needed v T)) by (rewrite shape; membership; tauto).
  apply (ordered _ H IN); auto using needed_symmetric; apply in_needed in L as [L Nl]; [easy|].
  apply (incl_filter (needs v T)). rewrite <- before_filter by easy.
  pose proof (NoDup_filter (needs v T) H) as HC. fold (needed v T) in *.
  rewrite shape, app_comm_cons, app_assoc in *. rewrite before_middle by distinct HC.
  membership. tauto.
Qed.

Hypotheses (shares : locally N (policy M v)) (keeps : locally N (OIR M v))
           (fair : locally N (SF M v)).

Lemma share_nonneg p i : NoDup p -> incl p N -> In i p -> 0 <= M v p i.
Proof. intros H IN. now apply (shares p H IN p). Qed.

Lemma share_total p : NoDup p -> incl p N -> sum (M v p) p == value v p.
Proof. intros H IN. now apply (shares p H IN p). Qed.

Lemma share_grows p q i : NoDup (p ++ q) -> incl (p ++ q) N -> In i (p ++ q) ->
  held (M v) p i <= M v (p ++ q) i.
Proof.
  intros H IN I. unfold held. destruct in_dec; [|now apply share_nonneg].
  apply (keeps _ H IN p q []); [now rewrite app_nil_r | easy].
Qed.

(** Arrivals that add nothing change no share. *)
Lemma share_settled p q i : NoDup (p ++ q) -> incl (p ++ q) N -> In i (p ++ q) ->
  v (p ++ q) = v p -> M v (p ++ q) i == held (M v) p i.
Proof.
  intros H IN I same. enough (M v (p ++ q) i - held (M v) p i == 0) by lra.
  apply (sum_tight (fun i => M v (p ++ q) i - held (M v) p i) (p ++ q)); [| |easy].
  - intros x X. pose proof (share_grows p q x H IN X). lra.
  - assert (NoDup p) by distinct H. assert (incl p N) by now apply incl_app_inv in IN.
    rewrite sum_minus, (sum_within (held (M v) p) p), (sum_ext (held (M v) p)
      (M v p)), !share_total;
      try easy.
    + unfold value. rewrite same. ring.
    + intros. now rewrite held_in.
    + inclusion.
    + intros. now rewrite held_out.
Qed.

Lemma share_final p q i : NoDup (p ++ q) -> incl (p ++ q) N -> In i p -> v p = true ->
  M v (p ++ q) i == M v p i.
Proof.
  intros H IN I W. rewrite share_settled, held_in; auto with datatypes; [easy|].
  rewrite W. apply (wins_more game_v _ _ W). inclusion.
Qed.

Lemma held_losing p i : NoDup p -> incl p N -> v p = false -> held (M v) p i == 0.
Proof.
  intros H IN L. unfold held. destruct in_dec; [|easy].
  apply (sum_tight (M v p) p); auto using share_nonneg. rewrite share_total by easy. unfold value.
  now rewrite L.
Qed.

Lemma gain_nonneg T j p i :
  NoDup T -> incl T N -> In j T -> In p (orders (without j T)) -> In i T ->
  0 <= gain (M v) p j i.
Proof.
  intros H IN J (_ & P & D)%order_without I; try easy. rewrite P in I. unfold gain.
  rewrite held_in by easy. apply -> Qle_minus_iff. apply share_grows; try easy.
  eapply incl_tran; [apply perm_incl_back, P | easy].
Qed.

Lemma gain_first q j i : NoDup (q ++ [j]) -> incl (q ++ [j]) N -> v q = false -> In i (q ++ [j]) ->
  gain (M v) q j i == M v (q ++ [j]) i.
Proof.
  intros H IN L I. unfold gain. rewrite held_in, held_losing; try easy; [ring | distinct H |].
  now apply incl_app_inv in IN.
Qed.

Section FirstWin.
Context (q : list player) (j : player).
Hypotheses (H : NoDup (q ++ [j])) (IN : incl (q ++ [j]) N) (C : completes v q j).

(** The paper's Theorem 1. *)
Lemma only_critical_paid i :
  In i (q ++ [j]) -> needs v (q ++ [j]) i = false -> M v (q ++ [j]) i == 0.
Proof.
  intros I idle. pose proof (SF_gives_due game_v M N fair _ H IN i I) as none.
  unfold due in none. rewrite idle in none. rewrite <- gain_first by (easy || apply C).
  assert (J : In j (q ++ [j])) by auto with datatypes.
  apply (sum_tight (fun p => gain (M v) p j i) (orders (without j (q ++ [j])))).
  - intros p P. now apply (gain_nonneg (q ++ [j])).
  - refine (sum_tight _ _ _ none j J). intros k K. apply sum_nonneg.
    intros p P. now apply (gain_nonneg (q ++ [j])).
  - rewrite without_middle, app_nil_r by easy. apply orders_spec; [distinct H | easy].
Qed.

Lemma critical_total : sum (M v (q ++ [j])) (needed v (q ++ [j])) == 1.
Proof.
  rewrite <- (sum_within _ _ (q ++ [j])), share_total; try easy.
  - unfold value. now rewrite (proj2 C).
  - now apply NoDup_filter.
  - apply incl_filter.
  - intros i I. rewrite in_needed. intro. apply only_critical_paid; [easy|].
    destruct needs; tauto.
Qed.
End FirstWin.

Lemma paid_if_critical p j : NoDup p -> incl p N -> In j p -> ~ In j (CR v p) -> M v p j == 0.
Proof.
  intros H IN J idle. destruct (order_cases game_v p) as [L | (q & i & c & -> & C)].
  { now rewrite <- held_in, held_losing. }
  rewrite CR_at, in_needed in idle by easy.
  change (i :: c) with ([i] ++ c) in *. rewrite app_assoc in *. rewrite share_settled; try easy.
  - unfold held. destruct in_dec; [|easy].
    apply only_critical_paid; try easy;
      [distinct H | now apply incl_app_inv in IN | destruct needs; tauto].
  - rewrite (proj2 C). apply (wins_more game_v _ _ (proj2 C)). inclusion.
Qed.

Lemma CR_total p : NoDup p -> incl p N -> v p = true -> sum (M v p) (CR v p) == 1.
Proof.
  intros H IN W. rewrite <- (sum_within _ _ p), share_total;
    auto using CR_distinct, CR_incl, paid_if_critical.
  unfold value. now rewrite W.
Qed.

Section Delay.
Context {t : Q} (early : locally N (I4EA t M v)).

Lemma share_delayed a i b : NoDup ((a ++ b) ++ [i]) -> incl ((a ++ b) ++ [i]) N ->
  M v ((a ++ b) ++ [i]) i <= M v (a ++ i :: b) i + t.
Proof.
  intros H IN. apply (early _ H IN); auto with datatypes; [permutation | |].
  - rewrite !without_middle by distinct H. now rewrite app_nil_r.
  - rewrite !before_middle by distinct H. inclusion.
Qed.

(** The marginal player has delayed from the minimal critical prefix. *)
Lemma share_in_minimal q j : NoDup (q ++ [j]) -> incl (q ++ [j]) N -> completes v q j ->
  M v (q ++ [j]) j <= M v (minimal v q j) j + t.
Proof.
  intros H IN C. pose proof (minimal_wins q j C) as W. unfold minimal in *.
  destruct (shortest_prefix q (fun T => v (T ++ [j]))) as [b E].
  set (a := shortest _ q) in *. clearbody a. subst q.
  rewrite <- (share_final (a ++ [j]) b j); [| distinct H | | auto with datatypes | easy].
  - rewrite <- (app_assoc a [j]). now apply share_delayed.
  - eapply incl_tran; [|exact IN]. inclusion.
Qed.

(** She could wait until all of U has come, and then have everything. *)
Lemma lone_critical_paid U i p : NoDup U -> incl U N -> needed v U = [i] -> NoDup p -> incl p U ->
  In i p -> v p = true -> 1 <= M v p i + t.
Proof.
  intros HU IN lone H I Ii W. destruct (extend p U H HU I) as [rest P].
  assert (Ni : In i (needed v U)) by (rewrite lone; now left). apply in_needed in Ni as [_ Ni].
  assert (within : forall p', Permutation U p' -> NoDup p' /\ incl p' N).
  { intros p' P'.
    split; [now rewrite <- P' | eapply incl_tran; [apply perm_incl_back, P' | easy]]. }
  rewrite <- (share_final p rest) by (easy || now apply within).
  apply in_split in Ii as (a & b & ->). rewrite <- app_assoc. simpl.
  assert (P' : Permutation U ((a ++ b ++ rest) ++ [i])) by (rewrite P; permutation).
  destruct (within _ P') as [H' IN']. eapply Qle_trans; [|now apply share_delayed].
  set (q := a ++ b ++ rest) in *.
  assert (C : completes v q i).
  { rewrite (needs_perm game_v _ _ i P'), needs_spec, without_middle, app_nil_r in Ni by easy.
    now split. }
  pose proof (size_last game_v q i C) as count.
  rewrite <- (size_perm game_v _ _ P') in count. unfold size in count. rewrite lone in count.
  rewrite <- (critical_total q i), needed_last by easy. destruct filter; [simpl; lra | easy].
Qed.

(** Each order of T that wins only at its end pays i at least 1 - t, and SF limits their total. *)
Theorem mechanism_tolerable : tolerable t v N.
Proof.
  intros T U HT HU I IN W one. unfold size in one.
  destruct (needed v U) as [|i [|]] eqn:lone; try easy.
  assert (Ni : In i (needed v U)) by (rewrite lone; now left). apply in_needed in Ni as [_ Ni].
  pose proof (needs_in game_v _ _ _ Ni W I) as Ii. pose proof (incl_tran I IN) as INT.
  pose proof (SF_gives_due game_v M N fair T HT INT i Ii) as total.
  unfold due in total. rewrite (needs_less game_v _ _ _ Ni W I) in total.
  enough (sum (fun j => (1 - t) * due v T j) T <= gains (M v) T i) as bound.
  { rewrite sum_scale, sum_due, total in bound.
    apply (Qmult_le_r _ _ (per_last T)); [apply fact_pos | lra]. }
  apply sum_le. intros j J. unfold due. destruct (needs v T j) eqn:Nj.
  - rewrite Qmult_comm, <- (per_last_spec T j) by easy. apply sum_above.
    intros p (P & P' & D)%order_without; try easy. apply needs_spec in Nj as [_ L].
    rewrite (wins_perm game_v _ _ P) in L. rewrite (wins_perm game_v _ _ P') in W. rewrite P' in Ii.
    pose proof (incl_tran (perm_incl_back _ _ P') I). rewrite gain_first by eauto using incl_tran.
    enough (1 <= M v (p ++ [j]) i + t) by lra. now apply (lone_critical_paid U).
  - rewrite Qmult_0_r. apply sum_nonneg. intros p P. now apply (gain_nonneg T).
Qed.
End Delay.
End Rival.
