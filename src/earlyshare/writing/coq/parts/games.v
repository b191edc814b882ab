(** * Critical players

    An order that wins is written q ++ j :: c, where j is its marginal player. *)

Definition size (v : game) T := length (needed v T).
Definition minimal (v : game) q j := shortest (fun T => v (T ++ [j])) q ++ [j].

Lemma in_needed v T i : In i (needed v T) <-> In i T /\ needs v T i = true.
Proof. apply filter_In. Qed.

Lemma needs_spec v T i : needs v T i = true <-> v T = true /\ v (without i T) = false.
Proof. unfold needs. now rewrite andb_true_iff, negb_true_iff. Qed.

Lemma CR_incl v p : incl (CR v p) p.
Proof. now intros i [I%shortest_incl _]%in_needed. Qed.

Lemma CR_distinct v p : NoDup p -> NoDup (CR v p).
Proof.
  intro H. apply NoDup_filter. destruct (shortest_prefix p v) as [rest E].
  rewrite E in H. distinct H.
Qed.

Section Game.
Context {v : game} (game_v : monotone v).

Lemma wins_more T U : v T = true -> incl T U -> v U = true.
Proof. intros W I. now apply (proj2 game_v T). Qed.

Lemma loses_less U T : v U = false -> incl T U -> v T = false.
Proof. exact (falling v T U (proj2 game_v)). Qed.

Lemma wins_alike T U : incl T U -> incl U T -> v T = v U.
Proof. intros. apply eq_true_iff_eq. split; now apply game_v. Qed.

Lemma wins_perm T U : Permutation T U -> v T = v U.
Proof. exact (same_set v T U (proj2 game_v)). Qed.

Lemma rising_with j : rising (fun T => v (T ++ [j])).
Proof. intros T U I. apply game_v. auto with datatypes. Qed.

Lemma order_cases p : v p = false \/ exists q j c, p = q ++ j :: c /\ completes v q j.
Proof. destruct (v p) eqn:W; [right | now left]. now apply (first_win v [] p (proj1 game_v)). Qed.

Lemma needs_in U T i : needs v U i = true -> v T = true -> incl T U -> In i T.
Proof.
  intros [_ L]%needs_spec W I. destruct (in_dec Nat.eq_dec i T); [easy|].
  rewrite (loses_less _ T L) in W; [easy|]. intros x Hx. apply in_without.
  split; [auto | congruence].
Qed.

Lemma needs_less U T i : needs v U i = true -> v T = true -> incl T U -> needs v T i = true.
Proof.
  rewrite !needs_spec. intros [_ L] W I. split; [easy|]. apply (loses_less _ _ L).
  intro. membership. intuition auto.
Qed.

Lemma needs_perm T U i : Permutation T U -> needs v T i = needs v U i.
Proof.
  intro P. unfold needs. rewrite (wins_perm T U P). do 2 f_equal.
  apply wins_alike; intro; membership; now rewrite P.
Qed.

Lemma needs_last q j : completes v q j -> needs v (q ++ [j]) j = true.
Proof. intros [L W]. apply needs_spec. split; [easy|]. apply (loses_less _ _ L). inclusion. Qed.

Lemma needed_last q j :
  completes v q j -> needed v (q ++ [j]) = filter (needs v (q ++ [j])) q ++ [j].
Proof. intro C. unfold needed. rewrite filter_app. simpl. now rewrite needs_last. Qed.

Lemma size_last q j :
  completes v q j -> size v (q ++ [j]) = S (length (filter (needs v (q ++ [j])) q)).
Proof. intro C. unfold size. rewrite needed_last, length_append by easy. simpl. lia. Qed.

(** The paper's Observation 2: the fewer have come, the more are critical. *)
Lemma size_le U T : NoDup U -> v T = true -> incl T U -> (size v U <= size v T)%nat.
Proof.
  intros H W I. apply NoDup_incl_length; [now apply NoDup_filter|].
  intros i [_ Ni]%in_needed. apply in_needed. split; [eapply needs_in | eapply needs_less]; eauto.
Qed.

Lemma size_perm T U : Permutation T U -> size v T = size v U.
Proof.
  intro P. unfold size, needed. rewrite (filter_ext _ _ (fun i => needs_perm T U i P)).
  generalize (needs v U). intro g. induction P; simpl; repeat destruct (g _); simpl; congruence.
Qed.

(** The paper's Observation 3. *)
Lemma needed_symmetric T i j : In i (needed v T) -> In j (needed v T) -> symmetric v T i j.
Proof.
  intros [Ii [_ Li]%needs_spec]%in_needed [Ij [_ Lj]%needs_spec]%in_needed U I Hi Hj.
  destruct (Nat.eq_dec i j) as [->|D]; [easy|].
  rewrite (loses_less _ (i :: U) Lj), (loses_less _ (j :: U) Li); [easy| |];
    intro x; specialize (I x); membership; intuition congruence.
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
  apply (loses_less (j :: a ++ b ++ c)); [|rewrite EU; inclusion].
  rewrite <- twins; try distinct HU; [|intro; rewrite P, E, EU; membership; tauto].
  apply (loses_less _ _ L). rewrite EU, without_middle by easy. inclusion.
Qed.

Lemma CR_losing p : v p = false -> CR v p = [].
Proof.
  intro L. apply incl_l_nil. intros i [_ [W _]%needs_spec]%in_needed.
  now rewrite (loses_less _ _ L (shortest_incl v p)) in W.
Qed.

Lemma CR_at q j c : completes v q j -> CR v (q ++ j :: c) = needed v (q ++ [j]).
Proof. intros [L W]. unfold CR. rewrite shortest_at; try easy. exact (proj2 game_v). Qed.

Lemma MCP_at q j c : completes v q j -> MCP v (q ++ j :: c) = minimal v q j.
Proof.
  intros [L W]. unfold MCP, marginal.
  rewrite (shortest_at q j c v (proj2 game_v)), last_last by easy.
  now rewrite shortest_app.
Qed.

Lemma minimal_wins q j : completes v q j -> v (minimal v q j) = true.
Proof. intros [_ W]. now apply (shortest_wins q (fun T => v (T ++ [j]))). Qed.

Lemma minimal_incl q j : incl (minimal v q j) (q ++ [j]).
Proof. apply incl_app_app; [apply shortest_incl | easy]. Qed.

Lemma minimal_distinct q j : NoDup (q ++ [j]) -> NoDup (minimal v q j).
Proof.
  intro H. destruct (shortest_prefix q (fun T => v (T ++ [j]))) as [rest E].
  rewrite E in H. unfold minimal. distinct H.
Qed.

Lemma minimal_at q i rest j : v (q ++ [j]) = false -> v ((q ++ [i]) ++ [j]) = true ->
  minimal v (q ++ i :: rest) j = (q ++ [i]) ++ [j].
Proof. intros L W. unfold minimal. now rewrite (shortest_at _ _ _ _ (rising_with j)). Qed.

Lemma size_le_minimal q j : NoDup (q ++ [j]) -> completes v q j ->
  (size v (q ++ [j]) <= size v (minimal v q j))%nat.
Proof. intros H C. apply size_le; [easy | now apply minimal_wins | apply minimal_incl]. Qed.

Lemma minimal_again q j : completes v q j ->
  exists a b, q = a ++ b /\ minimal v q j = a ++ [j] /\ minimal v a j = a ++ [j] /\ completes v a j.
Proof.
  intro C. pose proof (minimal_wins q j C) as W. unfold minimal in *.
  destruct (shortest_prefix q (fun T => v (T ++ [j]))) as [b E]. do 2 eexists.
  repeat apply conj; [exact E | easy | | apply (loses_less _ _ (proj1 C)), shortest_incl | easy].
  now rewrite <- (shortest_app _ b), <- E.
Qed.

(** Of n who have arrived, p are in the minimal critical prefix. *)
Definition lengths (m k p n : nat) := (k <= p <= n /\ (m < k -> p < n))%nat.

Lemma lengths_at q j : completes v q j ->
  lengths (size v (q ++ [j])) (size v (minimal v q j)) (length (minimal v q j)) (length (q ++ [j])).
Proof.
  intros (a & b & -> & -> & _)%minimal_again. split; [split|].
  - unfold size, needed. generalize (needs v (a ++ [j])). intro g.
    induction (a ++ [j]) as [|x l IH]; simpl; [|destruct (g x); simpl]; lia.
  - rewrite !length_append. lia.
  - destruct b; [rewrite app_nil_r | rewrite !length_append; simpl]; lia.
Qed.
End Game.

(** What a mechanism with slack t requires of a game: if more arrivals leave just one critical
    player where there were k, then t >= 1 - 1/k. *)
Definition thins_only (allowed : nat -> Prop) (v : game) N := forall T U,
  NoDup T -> NoDup U -> incl T U -> incl U N -> v T = true -> size v U = 1%nat ->
    allowed (size v T).
Definition tolerable (t : Q) := thins_only (fun k => Q_of k * (1 - t) <= 1).

Lemma solvable_tolerable t v N : monotone v -> 0 <= t -> solvable v N -> tolerable t v N.
Proof.
  intros G slack solved T U HT HU I IN W one. unfold size in one.
  destruct (needed v U) as [|i [|]] eqn:E; try easy. destruct (v [i]) eqn:alone.
  - assert (Ni : In i (needed v U)) by (rewrite E; now left). apply in_needed in Ni as [_ Ni].
    assert (few : (size v T <= size v [i])%nat).
    { apply (size_le G); try easy. intros x [<- | []]. now apply (needs_in G U). }
    assert (size v [i] <= 1)%nat by (unfold size, needed; simpl; destruct (needs v [i] i); simpl;
      lia).
    assert (Q_of (size v T) <= 1) by (apply (Q_of_le _ 1); lia).
    pose proof (Q_of_nonneg (size v T)). nra.
  - destruct solved. now exists i, U.
Qed.
