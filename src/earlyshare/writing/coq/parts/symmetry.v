(** * A rule is anonymous, and therefore Shapley-fair *)

Lemma shortest_map (rename : player -> player) p : forall u u',
  (forall T, incl T p -> u' (map rename T) = u T) ->
  shortest u' (map rename p) = map rename (shortest u p).
Proof.
  induction p as [|j p IH]; intros u u' E; simpl; rewrite <- (E []) by easy; simpl;
    destruct (u' []); try easy.
  simpl. f_equal. apply IH. intros T I. apply (E (j :: T)). auto with datatypes.
Qed.

Lemma filter_map (rename : player -> player) g g' T :
  (forall i, g' (rename i) = g i) -> filter g' (map rename T) = map rename (filter g T).
Proof. intro E. induction T as [|j T IH]; simpl; [easy|]. rewrite E, IH. now destruct (g j). Qed.

Section Renaming.
Variables (rename : player -> player) (v v' : game) (p : list player).
Hypothesis injective : forall j k, rename j = rename k -> j = k.
Hypothesis same_game : forall T, incl T p -> v' (map rename T) = v T.

Lemma eqb_rename i j : (rename j =? rename i) = (j =? i).
Proof. apply eq_true_iff_eq. rewrite !Nat.eqb_eq. split; auto. Qed.

Lemma before_rename i T : before (rename i) (map rename T) = map rename (before i T).
Proof. induction T as [|j T IH]; simpl; [easy|]. rewrite eqb_rename, IH. now destruct (j =? i). Qed.

Lemma needed_rename T : incl T p -> needed v' (map rename T) = map rename (needed v T).
Proof.
  intro I. apply filter_map. intro i. unfold needs, without.
  rewrite (filter_map rename (fun j => negb (j =? i))), !same_game; try easy.
  - now intros x [?%I _]%filter_In.
  - intro. now rewrite eqb_rename.
Qed.

Lemma rule_rename part i : rule part v' (map rename p) (rename i) = rule part v p i.
Proof.
  assert (critical : CR v' (map rename p) = map rename (CR v p)).
  { unfold CR. rewrite (shortest_map _ _ v) by easy. apply needed_rename, shortest_incl. }
  destruct (in_dec Nat.eq_dec i (CR v p)) as [I|I].
  - rewrite !rule_in, critical, before_rename, !length_mapped by (rewrite ?critical;
      auto using in_map).
    f_equal. apply in_needed in I as [I _]. unfold MCP, marginal, size.
    rewrite (shortest_map _ _ v v') by easy. pose proof (shortest_incl v p) as arrived.
    destruct (shortest v p) as [|j q _] using rev_ind; [easy|].
    assert (incl [j] p) by now apply incl_app_inv in arrived.
    rewrite map_app. simpl. rewrite !last_last. change [rename j] with (map rename [j]).
    rewrite (shortest_map _ _ (fun T => v (T ++ [j]))).
    + rewrite <- map_app, needed_rename, length_mapped; auto using incl_app, shortest_incl.
    + intros T IT. rewrite <- map_app. auto using incl_app.
  - rewrite !rule_out; try easy. rewrite critical. now intros (j & ->%injective & J)%in_map_iff.
Qed.
End Renaming.

Theorem rule_anonymous part : anonymous (rule part).
Proof. intros v v' p i rename injective same. now rewrite (rule_rename rename v v'). Qed.

Theorem rule_online part : online (rule part).
Proof.
  intros v v' p i same. rewrite <- (rule_anonymous part v v' p i (fun j => j)), map_id; try easy.
  intro T. rewrite map_id. apply same.
Qed.

Definition swap (i j k : player) := if k =? i then j else if k =? j then i else k.

Ltac swapping := unfold swap; repeat (
  match goal with |- context [?a =? ?b] => is_var a; destruct (Nat.eqb_spec a b) end); subst.

Lemma swap_twice i j k : swap i j (swap i j k) = k.
Proof. swapping; congruence. Qed.

Lemma swap_injective i j k l : swap i j k = swap i j l -> k = l.
Proof. intro E. now rewrite <- (swap_twice i j k), E, swap_twice. Qed.

Lemma swap_within i j T U : In i T -> In j T -> incl U T -> incl (map (swap i j) U) T.
Proof. intros Ii Ij I x (k & <- & K%I)%in_map_iff. now swapping. Qed.

Lemma involution_perm {A} (s : A -> A) l : NoDup l ->
  (forall x, s (s x) = x) -> (forall x, In x l -> In (s x) l) -> Permutation l (map s l).
Proof.
  intros H twice closed. apply NoDup_Permutation_bis; [easy | now rewrite length_mapped |].
  intros x I. rewrite <- (twice x). auto using in_map.
Qed.

Lemma sum_swapped F i j T : NoDup T -> In i T -> In j T ->
  sum F (orders T) == sum (fun p => F (map (swap i j) p)) (orders T).
Proof.
  intros H Ii Ij. rewrite <- (sum_map (map (swap i j))).
  apply sum_perm, involution_perm; [now apply orders_distinct | |]; intro p.
  - rewrite map_map, (map_ext _ _ (swap_twice i j)). apply map_id.
  - rewrite !orders_spec by easy. intros <-. apply involution_perm; auto using swap_twice.
    intros k K. now swapping.
Qed.

Section Fair.
Context {v : game} (game_v : monotone v) (part : nat -> nat -> nat -> Q).

Lemma swap_needed T i j U : needs v T i = true -> needs v T j = true -> In i T -> In j T ->
  incl U T -> v (map (swap i j) U) = v U.
Proof.
  intros Ni Nj Ii Ij.
  assert (keeps : forall U, incl U T -> v U = true -> v (map (swap i j) U) = true).
  { intros X I W. apply (wins_more game_v _ _ W). intros k K.
    rewrite <- (swap_twice i j k). apply in_map. swapping; eauto using (needs_in game_v T). }
  intro I. apply eq_true_iff_eq. split; [|auto]. intros W%keeps; [|now apply swap_within].
  now rewrite map_map, (map_ext _ _ (swap_twice i j)), map_id in W.
Qed.

Let fresh i p : Q := if v (removelast p) then 0 else rule part v p i.

Lemma gain_rule p j i : gain (rule part v) p j i == fresh i (p ++ [j]).
Proof.
  unfold gain, fresh. rewrite !held_rule, removelast_last. destruct (v p) eqn:W.
  - rewrite rule_settled by easy. ring.
  - rewrite (rule_losing game_v part p) by easy. ring.
Qed.

Lemma gains_idle T i : NoDup T -> needs v T i = false -> gains (rule part v) T i == 0.
Proof.
  intros H idle. apply sum_zero. intros j J. apply sum_zero.
  intros p (_ & P & _)%order_without; try easy.
  rewrite gain_rule. unfold fresh. rewrite removelast_last. destruct (v p) eqn:L; [easy|].
  destruct (v (p ++ [j])) eqn:W; [|now rewrite rule_losing].
  rewrite rule_out; [easy|]. rewrite CR_at, in_needed, <- (needs_perm game_v _ _ i P), idle; easy.
Qed.

Lemma gains_alike T i j : NoDup T -> In i (needed v T) -> In j (needed v T) ->
  gains (rule part v) T j == gains (rule part v) T i.
Proof.
  intros H [Ii Ni]%in_needed [Ij Nj]%in_needed.
  assert (by_order : forall k, gains (rule part v) T k == sum (fresh k) (orders T)).
  { intro k. rewrite sum_by_last by (now try intros ->).
    apply sum_ext. intros. apply sum_ext. intros. apply gain_rule. }
  rewrite !by_order, (sum_swapped _ i j) by easy. apply sum_ext. intros p P%orders_spec; [|easy].
  assert (same : forall U, incl U p -> v (map (swap i j) U) = v U).
  { intros U I. apply (swap_needed T); try easy. intros x ?%I. now rewrite P. }
  unfold fresh. rewrite <- (rule_rename (swap i j) v v p (swap_injective i j) same part i).
  replace (swap i j i) with j by (swapping; congruence).
  destruct p as [|k q _] using rev_ind; [easy|].
  rewrite map_app. simpl. now rewrite !removelast_last, same by inclusion.
Qed.

Lemma gains_total T : efficient part -> NoDup T -> sum (gains (rule part v) T) T == sum (due v T) T.
Proof.
  intros total H. unfold gains. rewrite sum_swap. apply sum_ext. intros j J.
  rewrite sum_swap, due_by_value, <- (per_last_spec T j) by easy.
  apply sum_const. intros p (P & P' & D)%order_without; try easy.
  rewrite (sum_perm _ _ _ P'), (sum_ext _ (fun i => rule part v (p ++ [j]) i - rule part v p i))
    by (intros; unfold gain; now rewrite !held_rule).
  rewrite sum_minus, (sum_app (rule part v p)), !rule_total by first [easy | distinct D].
  simpl. rewrite rule_out by (intros I%CR_incl; revert I; change (~ In j p); distinct D).
  unfold value. rewrite (wins_perm game_v _ _ P), (wins_perm game_v _ _ P'). ring.
Qed.

(** Those whom T needs gain alike, the others gain nothing, and the total is right. *)
Theorem rule_SF T : efficient part -> NoDup T -> SF (rule part) v T.
Proof.
  intro total. revert T. apply (due_gives_SF game_v). intros T i H I.
  unfold due. destruct (needs v T i) eqn:Ni; [|now apply gains_idle].
  assert (critical : In i (needed v T)) by now apply in_needed.
  pose proof (gains_total T total H) as E.
  rewrite sum_due, (sum_ext _ (fun j => if needs v T j then gains (rule part v) T j else 0)) in E.
  - rewrite sum_filter, (sum_const (gains (rule part v) T i)) in E by auto using gains_alike.
    apply Qmult_inj_l in E; [easy|]. apply before_shorter in critical.
    apply Qnot_eq_sym, Qlt_not_eq, Q_of_pos. unfold size. lia.
  - intros j _. destruct (needs v T j) eqn:Nj; [easy | now apply gains_idle].
Qed.
End Fair.
