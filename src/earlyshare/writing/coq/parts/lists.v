(** * Lists of players *)

(** Otherwise coqc leaves its caches in the reader's folder. *)
#[global] Unset Lia Cache. #[global] Unset Nra Cache.

(** The library has these three, under names that differ between Coq 8.16 and Rocq 9. *)
Lemma length_append {A} (a b : list A) : length (a ++ b) = (length a + length b)%nat.
Proof. induction a; simpl; congruence. Qed.

Lemma length_mapped {A B} (g : A -> B) l : length (map g l) = length l.
Proof. induction l; simpl; congruence. Qed.

Lemma length_range n : forall start, length (seq start n) = n.
Proof. induction n; simpl; congruence. Qed.

Lemma in_without i j T : In j (without i T) <-> In j T /\ j <> i.
Proof. unfold without. rewrite filter_In, negb_true_iff, Nat.eqb_neq. tauto. Qed.

Ltac membership := repeat (progress (rewrite ?in_app_iff, ?in_without; cbn [In])).
Ltac take_apart H :=
  lazymatch type of H with
  | In _ (_ ++ _) => apply in_app_or in H as [H | H]; take_apart H
  | In _ (_ :: _) => apply in_inv in H as [H | H]; take_apart H
  | In _ (without _ _) => apply in_without in H as [H ?]; take_apart H
  | In _ [] => destruct H
  | _ => idtac
  end.
Ltac find_place :=
  lazymatch goal with
  | |- In _ (_ ++ _) => apply in_or_app; first [left; find_place | right; find_place]
  | |- In _ (_ :: _) => first [left; assumption | apply in_cons; find_place]
  | _ => assumption
  end.
Ltac inclusion := let H := fresh in intros ? H; take_apart H; (find_place || congruence).

(** Goals about permutations and repeats become arithmetic on how often a player occurs. *)
Ltac occurrences :=
  repeat (progress (rewrite ?count_occ_app; cbn [count_occ]));
  repeat destruct Nat.eq_dec; try congruence; lia.
Ltac permutation := apply (Permutation_count_occ Nat.eq_dec); intro; occurrences.
Ltac distinct H :=
  let counted := constr:(proj1 (NoDup_count_occ Nat.eq_dec _) H) in
  match goal with
  | |- NoDup _ =>
    apply (NoDup_count_occ Nat.eq_dec); let x := fresh in intro x; generalize (counted x)
  | |- ~ In ?i _ => apply (count_occ_not_In Nat.eq_dec); generalize (counted i)
  end; occurrences.

Lemma perm_incl (T U : list player) : Permutation T U -> incl T U.
Proof. intros H x. now apply Permutation_in. Qed.

Lemma perm_incl_back (T U : list player) : Permutation T U -> incl U T.
Proof. intro H. now apply perm_incl. Qed.

Lemma without_absent i T : ~ In i T -> without i T = T.
Proof.
  induction T as [|j T IH]; simpl; intro H; [easy|].
  destruct (Nat.eqb_spec j i); simpl; [tauto|]. f_equal. tauto.
Qed.

Lemma without_middle i a b : NoDup (a ++ i :: b) -> without i (a ++ i :: b) = a ++ b.
Proof.
  intro H. rewrite <- (without_absent i (a ++ b)) by now apply NoDup_remove_2.
  unfold without. rewrite !filter_app. simpl. now rewrite Nat.eqb_refl.
Qed.

Lemma without_distinct i T : NoDup T -> NoDup (without i T).
Proof. apply NoDup_filter. Qed.

Lemma without_perm i T : NoDup T -> In i T -> Permutation T (without i T ++ [i]).
Proof. intros H (a & b & ->)%in_split. rewrite without_middle by easy. permutation. Qed.

Lemma without_length i T : NoDup T -> In i T -> length T = S (length (without i T)).
Proof.
  intros H I. rewrite (Permutation_length (without_perm i T H I)), length_append. simpl. lia.
Qed.

Lemma before_middle i a b : ~ In i a -> before i (a ++ i :: b) = a.
Proof.
  induction a as [|j a IH]; simpl; intro H; [now rewrite Nat.eqb_refl|].
  destruct (Nat.eqb_spec j i); [tauto|]. f_equal. tauto.
Qed.

Lemma before_app i a b : In i a -> before i (a ++ b) = before i a.
Proof.
  induction a as [|j a IH]; simpl; intro H; [easy|].
  destruct (Nat.eqb_spec j i); [easy|]. f_equal. tauto.
Qed.

Lemma before_shorter i p : In i p -> (length (before i p) < length p)%nat.
Proof.
  induction p as [|j p IH]; simpl; [easy|].
  destruct (Nat.eqb_spec j i); simpl; intuition lia.
Qed.

Lemma before_last j a : NoDup (a ++ [j]) -> S (length (before j (a ++ [j]))) = length (a ++ [j]).
Proof. intro H. rewrite before_middle, length_append by distinct H. simpl. lia. Qed.

Lemma before_filter g i p : g i = true -> before i (filter g p) = filter g (before i p).
Proof.
  intro kept. induction p as [|j p IH]; simpl; [easy|].
  destruct (j =? i) eqn:E; simpl; destruct (g j) eqn:G; simpl; rewrite ?E, ?IH; try easy.
  apply Nat.eqb_eq in E. congruence.
Qed.

Lemma before_before i j p : In i (before j p) -> exists b, before j p = before i p ++ b.
Proof.
  induction p as [|k p IH]; simpl; [easy|]. destruct (k =? j); [easy|].
  destruct (Nat.eqb_spec k i); [now eexists|]. intros [| [b ->]%IH]; [easy | now exists b].
Qed.

Lemma extend (T U : list player) :
  NoDup T -> NoDup U -> incl T U -> exists rest, Permutation U (T ++ rest).
Proof.
  intro HT. revert U. induction HT as [|i T Hi HT IH]; intros U HU I; [now exists U|].
  destruct (IH (without i U)) as [rest P]; [now apply without_distinct| |].
  - intros j Hj. apply in_without. split; [apply I; now right | congruence].
  - exists rest. rewrite (without_perm i U), P by auto with datatypes. permutation.
Qed.

(** The orders that I4EA compares: i lets the players of b pass. *)
Lemma delay_shape i p p' : NoDup p -> NoDup p' -> In i p -> In i p' ->
  without i p = without i p' -> incl (before i p) (before i p') ->
  exists a b c, p = a ++ i :: b ++ c /\ p' = a ++ b ++ i :: c.
Proof.
  intros H H' (a & d & ->)%in_split (a' & c & ->)%in_split.
  rewrite !without_middle, !before_middle by first [easy | distinct H | distinct H'].
  intros (b & [[-> ->] | [-> ->]])%app_eq_app I.
  - destruct b as [|j b]; [exists a', [], d; now rewrite app_nil_r|].
    assert (absent : ~ In j a') by distinct H. destruct absent. apply I. membership. tauto.
  - exists a, b, c. now rewrite <- app_assoc.
Qed.

(** ** The shortest winning prefix *)

Definition rising (u : list player -> bool) := forall T U, incl T U -> u T = true -> u U = true.

Lemma falling u T U : rising u -> u U = false -> incl T U -> u T = false.
Proof. intros R L I. destruct (u T) eqn:W; [|easy]. now rewrite (R T U) in L. Qed.

Lemma same_set u T U : rising u -> Permutation T U -> u T = u U.
Proof. intros R P. apply eq_true_iff_eq. split; apply R; now apply perm_incl. Qed.

Lemma shortest_prefix p : forall u, exists rest, p = shortest u p ++ rest.
Proof.
  induction p as [|j p IH]; intro u; simpl; destruct (u []); try (eexists; reflexivity).
  destruct (IH (fun T => u (j :: T))) as [rest E]. exists rest. simpl. congruence.
Qed.

Lemma shortest_incl u p : incl (shortest u p) p.
Proof. destruct (shortest_prefix p u) as [rest E]. rewrite E at 2. inclusion. Qed.

Lemma shortest_wins p : forall u, u p = true -> u (shortest u p) = true.
Proof.
  induction p as [|j p IH]; intros u W; simpl; destruct (u []) eqn:E; try congruence.
  now apply (IH (fun T => u (j :: T))).
Qed.

Lemma shortest_app a b : forall u, u a = true -> shortest u (a ++ b) = shortest u a.
Proof.
  induction a as [|j a IH]; intros u W; simpl.
  - destruct b; simpl; now rewrite W.
  - now rewrite IH.
Qed.

Lemma shortest_at q j c : forall u,
  rising u -> u q = false -> u (q ++ [j]) = true -> shortest u (q ++ j :: c) = q ++ [j].
Proof.
  induction q as [|i q IH]; simpl; intros u R L W.
  - rewrite L. destruct c; simpl; now rewrite W.
  - rewrite (falling u [] _ R L), IH; try easy. intros T U I. apply R. auto with datatypes.
Qed.

Lemma first_win (u : list player -> bool) a b : u a = false -> u (a ++ b) = true ->
  exists q j c, b = q ++ j :: c /\ u (a ++ q) = false /\ u ((a ++ q) ++ [j]) = true.
Proof.
  intro L. induction b as [|j b IH] using rev_ind; intro W; [rewrite app_nil_r in W; congruence|].
  destruct (u (a ++ b)) eqn:E.
  - destruct IH as (q & i & c & -> & H); [easy|]. exists q, i, (c ++ [j]). now rewrite <- app_assoc.
  - exists b, j, []. now rewrite <- app_assoc.
Qed.
