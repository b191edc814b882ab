(** * The three kinds of delay

    A delay never makes the player who waits critical. If she is still critical after it, she has
    stayed early, become last, or waited longer as the last. *)

Section Conditions.
Variables (t : Q) (can_be_alone : nat -> Prop) (part : nat -> nat -> nat -> Q).

Record patient : Prop := {
  if_she_stays_early : forall r r' m k, entry r m k -> (r <= r' < m)%nat ->
    part r' m k <= part r m k + t;
  if_she_leaves_prefix : forall r m k k', entry r m k -> (r < m <= k')%nat -> (k' < k)%nat ->
    part (m - 1) m k' <= part r m k + t;
  if_she_becomes_last : forall r m k m', entry r m k -> (r < m)%nat -> (2 <= m' <= m)%nat ->
    part m' m' m <= part r m k + t;
  if_she_waits_longer : forall m k m', (2 <= m' <= m)%nat -> (m <= k)%nat ->
    part m' m' k <= part m m k + t;
  if_she_ends_alone : forall r m k, entry r m k -> can_be_alone k -> 1 <= part r m k + t }.
End Conditions.

Section Delays.
Context {v : game} (game_v : monotone v) (part : nat -> nat -> nat -> Q).

Lemma rule_last q j c : NoDup (q ++ [j]) -> completes v q j -> rule part v (q ++ j :: c) j =
  paid part (size v (q ++ [j])) (size v (q ++ [j])) (size v (minimal v q j)).
Proof.
  intros H C. rewrite rule_in; rewrite CR_at by easy;
    [|rewrite needed_last by easy; auto with datatypes].
  rewrite MCP_at by easy. f_equal. rewrite size_last, needed_last, before_middle; try easy.
  intros [I _]%filter_In. revert I. change (~ In j q). distinct H.
Qed.

Lemma rule_early a i b j c (U := (a ++ i :: b) ++ [j]) (g := needs v U) :
  NoDup U -> completes v (a ++ i :: b) j -> g i = true ->
  rule part v ((a ++ i :: b) ++ j :: c) i =
    part (S (length (filter g a))) (size v U) (size v (minimal v (a ++ i :: b) j))
  /\ size v U = (length (filter g a) + length (filter g b) + 2)%nat.
Proof.
  intros H C Ni.
  assert (shape : needed v U = filter g a ++ i :: filter g b ++ [j]).
  { unfold U. rewrite needed_last, filter_app, <- app_assoc by easy. fold U g. simpl.
    now rewrite Ni. }
  assert (count : size v U = (length (filter g a) + length (filter g b) + 2)%nat).
  { unfold size. rewrite shape, length_append. simpl. rewrite length_append. simpl. lia. }
  split; [|easy].
  rewrite rule_in; rewrite CR_at by easy; fold U; [|rewrite shape; auto with datatypes].
  fold (size v U). rewrite MCP_at, paid_shared, shape, before_middle; try easy; [|lia].
  intros [I _]%filter_In. revert I. change (~ In i a). unfold U in H. distinct H.
Qed.

Variables (t : Q) (allowed : nat -> Prop) (N : list player).
Hypotheses (slack : 0 <= t) (delays : patient t allowed part) (bearable : thins_only allowed v N).

(** In each kind, i lets the players of b pass. Here she is marginal before and after. *)
Lemma delay_waits_longer a i b c : NoDup ((a ++ b) ++ [i]) -> incl ((a ++ b) ++ [i]) N ->
  completes v (a ++ b) i -> v (a ++ [i]) = true ->
  rule part v ((a ++ b) ++ i :: c) i <= rule part v (a ++ i :: b ++ c) i + t.
Proof.
  intros H IN C' W. assert (Ha : NoDup (a ++ [i])) by distinct H.
  assert (C : completes v a i) by (split;
    [apply (loses_less game_v _ _ (proj1 C')); inclusion | easy]).
  rewrite !rule_last by easy.
  replace (minimal v (a ++ b) i) with (minimal v a i) by (unfold minimal; now rewrite shortest_app).
  assert (I : incl (a ++ [i]) ((a ++ b) ++ [i])) by inclusion.
  pose proof (size_le game_v _ _ H W I). pose proof (size_le_minimal game_v _ _ Ha C).
  pose proof (size_last game_v _ _ C'). unfold paid.
  destruct (Nat.eqb_spec (size v ((a ++ b) ++ [i])) 1), (Nat.eqb_spec (size v (a ++ [i])) 1);
    [lra | | lia | apply (if_she_waits_longer _ _ _ delays); lia].
  apply (if_she_ends_alone _ _ _ delays); [unfold entry; lia|].
  apply bearable with (2 := H); auto using minimal_distinct, minimal_wins.
  eapply incl_tran; [apply minimal_incl | easy].
Qed.

(** She passes the marginal player j, whose first win becomes her minimal critical prefix. *)
Lemma delay_becomes_last a i b c : NoDup ((a ++ b) ++ [i]) -> incl ((a ++ b) ++ [i]) N ->
  completes v (a ++ b) i -> v (a ++ [i]) = false ->
  rule part v ((a ++ b) ++ i :: c) i <= rule part v (a ++ i :: b ++ c) i + t.
Proof.
  intros H IN C' L. destruct (first_win v (a ++ [i]) b L) as (d & j & e & -> & C).
  { apply (wins_more game_v _ _ (proj2 C')). inclusion. }
  rewrite <- (app_assoc a [i]) in C. simpl in C. change (completes v (a ++ i :: d) j) in C.
  replace (a ++ i :: (d ++ j :: e) ++ c) with ((a ++ i :: d) ++ j :: e ++ c)
    by now rewrite <- !app_assoc.
  set (U := (a ++ i :: d) ++ [j]). assert (HU : NoDup U) by (unfold U; distinct H).
  assert (I : incl U ((a ++ d ++ j :: e) ++ [i])) by (unfold U; inclusion).
  destruct (rule_early a i d j (e ++ c) HU C) as [-> count].
  { apply (needs_less game_v _ _ _ (needs_last game_v _ _ C') (proj2 C) I). }
  rewrite rule_last by easy.
  assert (size v (minimal v (a ++ d ++ j :: e) i) = size v U) as ->.
  { rewrite app_assoc, (minimal_at game_v); [apply (size_perm game_v); unfold U; permutation | |].
    - apply (loses_less game_v _ _ (proj1 C)). inclusion.
    - apply (wins_more game_v _ _ (proj2 C)). inclusion. }
  pose proof (size_le game_v _ U H (proj2 C) I). pose proof (size_le_minimal game_v _ _ HU C).
  pose proof (size_last game_v _ _ C'). unfold paid. fold U in count |- *. subst U.
  destruct (Nat.eqb_spec (size v ((a ++ d ++ j :: e) ++ [i])) 1);
    [|apply (if_she_becomes_last _ _ _ delays); unfold entry; lia].
  apply (if_she_ends_alone _ _ _ delays); [unfold entry; lia|].
  apply bearable with (2 := H); auto using minimal_distinct, minimal_wins.
  eapply incl_tran; [apply minimal_incl | easy].
Qed.

(** j stays marginal. The minimal critical prefix grows only if it now ends with i and j. *)
Lemma delay_stays_early a i b d j c (q := a ++ i :: b ++ d) (q' := (a ++ b) ++ i :: d) :
  NoDup (q' ++ [j]) -> completes v q' j -> needs v (q' ++ [j]) i = true ->
  rule part v (q' ++ j :: c) i <= rule part v (q ++ j :: c) i + t.
Proof.
  intros H' C' Ni. assert (P : Permutation q' q) by (unfold q, q'; permutation).
  assert (PU : Permutation (q' ++ [j]) (q ++ [j])) by now rewrite P.
  assert (H : NoDup (q ++ [j])) by now rewrite <- PU.
  assert (C : completes v q j).
  { unfold completes. now rewrite <- (wins_perm game_v _ _ P), <- (wins_perm game_v _ _ PU). }
  destruct (rule_early (a ++ b) i d j c H' C' Ni) as [share' count].
  destruct (rule_early a i (b ++ d) j c H C) as [share _].
  { fold q. now rewrite <- (needs_perm game_v _ _ i PU). }
  fold q in share. fold q' in share', count. rewrite share, share', <- (size_perm game_v _ _ PU).
  rewrite <- (filter_ext _ _ (fun x => needs_perm game_v _ _ x PU)). clear share share'.
  pose proof (size_le_minimal game_v _ _ H' C') as bound'.
  pose proof (size_le_minimal game_v _ _ H C) as bound.
  rewrite <- (size_perm game_v _ _ PU) in bound.
  set (g := needs v (q' ++ [j])) in *. rewrite filter_app, length_append in count |- *.
  destruct (Nat.eq_dec (size v (minimal v q' j)) (size v (minimal v q j))) as [->|changed].
  { apply (if_she_stays_early _ _ _ delays); unfold entry; lia. }
  destruct (v (((a ++ b) ++ [i]) ++ [j])) eqn:W.
  - assert (ends : minimal v q' j = ((a ++ b) ++ [i]) ++ [j]).
    { apply (minimal_at game_v); [|easy]. apply needs_spec in Ni as [_ L].
      apply (loses_less game_v _ _ L). unfold q' in *. rewrite <- (app_assoc _ (i :: d)) in H' |- *.
      simpl. rewrite without_middle by easy. inclusion. }
    assert (size v (minimal v q' j) <= size v (minimal v q j))%nat.
    { apply (size_le game_v); auto using minimal_distinct, minimal_wins.
      rewrite ends. unfold minimal, q. rewrite app_comm_cons, app_assoc, shortest_app.
      - eapply incl_tran; [apply minimal_incl | inclusion].
      - apply (wins_more game_v _ _ W). inclusion. }
    assert (none_later : filter g d = []).
    { apply incl_l_nil. intros x [(d1 & d2 & ->)%in_split Nx]%filter_In.
      assert (absent : ~ In x (((a ++ b) ++ [i]) ++ [j])) by (unfold q' in H'; distinct H').
      apply absent, (needs_in game_v _ _ _ Nx W). unfold q'. inclusion. }
    rewrite none_later in count. simpl in count.
    replace (S (length (filter g a) + length (filter g b))) with (size v (q' ++ [j]) - 1)%nat
      by lia.
    apply (if_she_leaves_prefix _ _ _ delays); unfold entry; lia.
  - destruct changed, (first_win (fun T => v (T ++ [j])) ((a ++ b) ++ [i]) d W)
      as (e & x & f & -> & L & W').
    { apply (wins_more game_v _ _ (proj2 C')). unfold q'. inclusion. }
    replace q' with ((((a ++ b) ++ [i]) ++ e) ++ x :: f) by (unfold q'; now rewrite <- !app_assoc).
    replace q with ((a ++ i :: b ++ e) ++ x :: f)
      by (unfold q; now rewrite <- !app_assoc, <- app_comm_cons, <- app_assoc).
    rewrite !(minimal_at game_v); try easy; [apply (size_perm game_v); permutation | |].
    + apply (loses_less game_v _ _ L). inclusion.
    + apply (wins_more game_v _ _ W'). inclusion.
Qed.

Theorem rule_I4EA T : nonnegative part -> NoDup T -> incl T N -> I4EA t (rule part) v T.
Proof.
  intros positive HT IN p p' i P P' I others later.
  assert (H : NoDup p) by now rewrite <- P. assert (H' : NoDup p') by now rewrite <- P'.
  destruct (in_dec Nat.eq_dec i (CR v p')) as [critical|idle].
  2: { rewrite rule_out by easy. pose proof (rule_nonneg game_v part positive p i H). lra. }
  destruct (delay_shape i p p') as (a & b & c & -> & ->); try easy;
    [now rewrite <- P | now rewrite <- P' |].
  rewrite (app_assoc a b) in *. pose proof (critical_wins game_v _ _ critical) as W.
  destruct (v (a ++ b)) eqn:passed.
  { unfold CR in critical. rewrite shortest_app in critical by easy.
    apply CR_incl in critical. apply NoDup_remove_2 in H'. destruct H'. auto with datatypes. }
  destruct (v ((a ++ b) ++ [i])) eqn:last.
  - assert (incl ((a ++ b) ++ [i]) N) by (intros x X; apply IN; rewrite P'; revert x X; inclusion).
    assert (NoDup ((a ++ b) ++ [i])) by distinct H'.
    destruct (v (a ++ [i])) eqn:early;
      [now apply delay_waits_longer | now apply delay_becomes_last].
  - destruct (first_win v _ c last) as (d & j & e & -> & C); [now rewrite <- app_assoc|].
    rewrite <- (app_assoc _ [i]) in C. simpl in C. change (completes v ((a ++ b) ++ i :: d) j) in C.
    replace ((a ++ b) ++ i :: d ++ j :: e) with (((a ++ b) ++ i :: d) ++ j :: e) in *
      by now rewrite <- (app_assoc (a ++ b)).
    replace (a ++ i :: b ++ d ++ j :: e) with ((a ++ i :: b ++ d) ++ j :: e)
      by now rewrite <- !app_assoc, <- app_comm_cons, <- app_assoc.
    rewrite CR_at, in_needed in critical by easy. apply delay_stays_early; try easy. distinct H'.
Qed.
End Delays.
