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

Theorem rule_MOS T : ranked part -> NoDup T -> MOS (rule part) v T.
Proof.
  intros falls H p i j P _ earlier twins. rewrite P in H.
  destruct (in_dec Nat.eq_dec j (CR v p)) as [J|J];
    [|rewrite rule_out by easy; now apply rule_nonneg].
  pose proof (earlier_twin_critical game_v T p i j P H J earlier twins) as I.
  rewrite !rule_in by easy. unfold paid. destruct (Nat.eqb_spec (length (CR v p)) 1); [lra|].
  apply ranked_apart; [easy | | now apply critical_entry].
  apply in_needed in I as [_ Ni]. apply in_needed in J as [Ij Nj].
  destruct (shortest_prefix p v) as [rest E]. rewrite E, before_app in earlier by easy.
  unfold CR, needed. rewrite !before_filter by easy.
  apply before_before in earlier as [b ->]. rewrite filter_app, length_append. lia.
Qed.
End Rule.

(** ** Axioms that are formulas *)

Section Formulas.
Context {v : game} (game_v : monotone v) (part : nat -> nat -> nat -> Q).

(** The conditions may be assumed at the player's own rank, and at the last. *)
Definition obeys (conditions : list condition) (A : formula_axiom) :=
  forall r m k p n, entry r m k -> lengths m k p n ->
    (forall s, s = r \/ s = m ->
       Forall (fun C : condition => C (Q_of s) (Q_of m) (Q_of k) (Q_of n)) conditions) ->
    A (part r m k) (part 1%nat m k) (part m m k) (Q_of r) (Q_of m) (Q_of k) (Q_of n).

Theorem rule_FORMULA conditions A N : obeys conditions A ->
  Forall (fun C => locally N (CONDITION C v)) conditions -> locally N (FORMULA A (rule part) v).
Proof.
  intros obeyed met T H IN q j i p P C several I. assert (Hp : NoDup p) by now rewrite <- P.
  assert (shape : CR v p = filter (needs v p) q ++ [j])
    by (unfold p; now rewrite CR_at, needed_last).
  assert (J : In j (CR v p)) by (rewrite shape; auto with datatypes).
  assert (rank_j : S (length (before j (CR v p))) = length (CR v p)).
  { pose proof (CR_distinct v p Hp) as HC. rewrite shape in *. now apply before_last. }
  assert (In (hd O (CR v p)) (CR v p) /\ before (hd O (CR v p)) (CR v p) = []) as [F rank_first].
  { destruct (CR v p); [easy|]. simpl. rewrite Nat.eqb_refl. auto. }
  replace (last p O) with j by (symmetry; apply last_last).
  rewrite !rule_in, !paid_shared, rank_j, rank_first by easy.
  apply (obeyed _ _ _ (length (MCP v p))).
  - apply (critical_entry game_v); easy || lia.
  - unfold p. rewrite CR_at, MCP_at by easy. now apply lengths_at.
  - intros s rank. revert met. apply Forall_impl. intros C' met.
    destruct rank as [-> | ->]; [|rewrite <- rank_j at 1]; now apply (met T H IN q j).
Qed.

(** A lone critical player gets 1, so participation is the formula last > 0. *)
Definition last_paid_something : formula_axiom := fun _ _ last _ _ _ _ => 0 < last.

Theorem rule_PARTICIPATION N : locally N (FORMULA last_paid_something (rule part) v) ->
  locally N (PARTICIPATION (rule part) v).
Proof.
  intros shared T H IN q j P C.
  assert (J : In j (CR v (q ++ [j]))) by (rewrite CR_at, needed_last; auto with datatypes).
  destruct (Nat.eq_dec (length (CR v (q ++ [j]))) 1) as [one|]; [now rewrite rule_in, one|].
  rewrite <- (last_last q j O) at 2. apply (shared T H IN q j j); try easy.
  apply before_shorter in J. lia.
Qed.
End Formulas.

Lemma PARTICIPATION_as_formula M v N :
  locally N (PARTICIPATION M v) -> locally N (FORMULA last_paid_something M v).
Proof. intros paid T H IN q j i p P C _ _. unfold p. rewrite last_last. now apply (paid T). Qed.
