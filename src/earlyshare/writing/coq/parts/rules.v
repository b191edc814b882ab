(** * A rule satisfies the axioms if its parts satisfy a few inequalities *)

Definition entry (r m k : nat) := (1 <= r <= m /\ 2 <= m <= k)%nat.
Definition nonnegative (part : nat -> nat -> nat -> Q) :=
  forall r m k, entry r m k -> 0 <= part r m k.
Definition efficient (part : nat -> nat -> nat -> Q) :=
  forall m k, (2 <= m <= k)%nat -> sum (fun r => part r m k) (seq 1 m) == 1.
Definition ranked (part : nat -> nat -> nat -> Q) :=
  forall r m k, entry r m k -> (r < m)%nat -> part (S r) m k <= part r m k.

Definition paid (part : nat -> nat -> nat -> Q) r m k : Q := if m =? 1 then 1 else part r m k.

Lemma paid_shared part r m k : (2 <= m)%nat -> paid part r m k = part r m k.
Proof. unfold paid. destruct (Nat.eqb_spec m 1); [lia | easy]. Qed.

Lemma rule_in part v p i : In i (CR v p) -> rule part v p i =
  paid part (S (length (before i (CR v p)))) (length (CR v p)) (size v (MCP v p)).
Proof. unfold rule. now destruct in_dec. Qed.

Lemma rule_out part v p i : ~ In i (CR v p) -> rule part v p i = 0.
Proof. unfold rule. now destruct in_dec. Qed.

Lemma held_rule part v p i : held (rule part v) p i = rule part v p i.
Proof.
  unfold held. destruct in_dec as [|I]; [easy|]. rewrite rule_out; [easy|]. now intros ?%CR_incl.
Qed.

Lemma sum_rule (h : Q -> Q) part v p : NoDup p -> h 0 == 0 ->
  sum (fun i => h (rule part v p i)) p ==
  sum (fun r => h (paid part r (length (CR v p)) (size v (MCP v p)))) (seq 1 (length (CR v p))).
Proof.
  intros H Z. pose proof (CR_distinct v p H).
  rewrite (sum_within _ (CR v p) p), <- sum_by_rank; try easy.
  - apply sum_ext. intros i I. now rewrite rule_in.
  - apply CR_incl.
  - intros i _ I. now rewrite rule_out.
Qed.

Section Rule.
Context {v : game} (game_v : monotone v) (part : nat -> nat -> nat -> Q).

Lemma rule_losing p i : v p = false -> rule part v p i = 0.
Proof. intro L. apply rule_out. now rewrite CR_losing. Qed.

Lemma rule_settled p rest i : v p = true -> rule part v (p ++ rest) i = rule part v p i.
Proof.
  intro W. destruct (order_cases game_v p) as [L | (q & j & c & -> & C)]; [congruence|].
  rewrite <- app_assoc. unfold rule. simpl. now rewrite !CR_at, !MCP_at.
Qed.

Lemma counts p : NoDup p -> v p = true -> (1 <= length (CR v p) <= size v (MCP v p))%nat.
Proof.
  intros H W. destruct (order_cases game_v p) as [L | (q & j & c & -> & C)]; [congruence|].
  rewrite CR_at, MCP_at by easy. fold (size v (q ++ [j])).
  split; [rewrite size_last by easy; lia | apply size_le_minimal; try easy; distinct H].
Qed.

Lemma critical_wins p i : In i (CR v p) -> v p = true.
Proof. destruct (v p) eqn:L; [easy | now rewrite CR_losing]. Qed.

Lemma critical_entry p i : NoDup p -> In i (CR v p) -> length (CR v p) <> 1%nat ->
  entry (S (length (before i (CR v p)))) (length (CR v p)) (size v (MCP v p)).
Proof.
  intros H I. pose proof (counts p H (critical_wins p i I)). apply before_shorter in I.
  unfold entry. lia.
Qed.

Hypothesis parts_nonnegative : nonnegative part.

Lemma rule_nonneg p i : NoDup p -> 0 <= rule part v p i.
Proof.
  intro H. unfold rule. destruct in_dec as [I|]; [|easy].
  destruct (Nat.eqb_spec (length (CR v p)) 1); [easy|]. now apply parts_nonnegative, critical_entry.
Qed.

Lemma rule_total p : efficient part -> NoDup p -> sum (rule part v p) p == value v p.
Proof.
  intros total H. unfold value. destruct (v p) eqn:W.
  - rewrite (sum_rule (fun x => x)) by easy. pose proof (counts p H W). unfold paid.
    destruct (Nat.eqb_spec (length (CR v p)) 1) as [->|]; [easy | apply total; lia].
  - apply sum_zero. intros. now rewrite rule_losing.
Qed.

Theorem rule_policy T : efficient part -> NoDup T -> policy (rule part) v T.
Proof. intros total H p P. rewrite P in H. auto using rule_nonneg, rule_total. Qed.

Theorem rule_OIR T : NoDup T -> OIR (rule part) v T.
Proof.
  intros H p q rest i P _. rewrite P in H. destruct (v p) eqn:W.
  - rewrite rule_settled by easy. lra.
  - rewrite (rule_losing p) by easy. apply rule_nonneg. distinct H.
Qed.

Theorem rule_NULL T : NULL (rule part) v T.
Proof.
  intros p i P _ null. rewrite rule_out; [easy|]. intros [_ [W L]%needs_spec]%in_needed.
  rewrite <- null in L by (intros x [?%shortest_incl _]%in_without; now rewrite P).
  rewrite (loses_less game_v _ _ L) in W; [easy|].
  intro x. membership. destruct (Nat.eq_dec i x); auto.
Qed.

Lemma ranked_apart r r' m k : ranked part -> (1 <= r <= r')%nat -> entry r' m k ->
  part r' m k <= part r m k.
Proof.
  intros falls [first later]. induction later as [|r' later IH]; intro E; [lra|].
  unfold entry in *. eapply Qle_trans; [apply falls | apply IH]; unfold entry; lia.
Qed.

(** The converse fails: a later twin of a critical player need not be critical. *)
Lemma earlier_twin_critical T p i j : Permutation T p -> NoDup p ->
  In j (CR v p) -> In i (before j p) -> symmetric v T i j -> In i (CR v p).
Proof.
  intros P H [Ij [W L]%needs_spec]%in_needed earlier twins. apply in_needed.
  destruct (shortest_prefix p v) as [rest E].
  set (U := shortest v p) in *. assert (HU : NoDup U) by (rewrite E in H; distinct H).
  rewrite E, before_app in earlier by easy. apply in_split in Ij as (d & c & EU).
  rewrite EU in HU, earlier. rewrite before_middle in earlier by distinct HU.
  apply in_split in earlier as (a & b & ->). split; [rewrite EU; membership; tauto|].
  apply needs_spec. split; [easy|].
  apply (loses_less game_v (j :: a ++ b ++ c)); [|rewrite EU; inclusion].
  rewrite <- twins; try distinct HU; [|intro; rewrite P, E, EU; membership; tauto].
  apply (loses_less game_v _ _ L). rewrite EU, without_middle by easy. inclusion.
Qed.

Theorem rule_MOS T : ranked part -> NoDup T -> MOS (rule part) v T.
Proof.
  intros falls H p i j P _ earlier twins. rewrite P in H.
  destruct (in_dec Nat.eq_dec j (CR v p)) as [J|J];
    [|rewrite rule_out by easy; now apply rule_nonneg].
  pose proof (earlier_twin_critical T p i j P H J earlier twins) as I.
  rewrite !rule_in by easy. unfold paid. destruct (Nat.eqb_spec (length (CR v p)) 1); [lra|].
  apply ranked_apart; [easy | | now apply critical_entry].
  apply in_needed in I as [_ Ni]. apply in_needed in J as [Ij Nj].
  destruct (shortest_prefix p v) as [rest E]. rewrite E, before_app in earlier by easy.
  unfold CR, needed. rewrite !before_filter by easy.
  apply before_before in earlier as [b ->]. rewrite filter_app, length_append. lia.
Qed.
End Rule.
