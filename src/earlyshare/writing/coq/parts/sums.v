(** * Sums, and sums over all orders *)

Lemma Q_of_S n : Q_of (S n) == Q_of n + 1.
Proof. unfold Q_of. now rewrite Nat2Z.inj_succ, <- Z.add_1_r, inject_Z_plus. Qed.

Lemma Q_of_add a b : Q_of (a + b) == Q_of a + Q_of b.
Proof. unfold Q_of. now rewrite Nat2Z.inj_add, inject_Z_plus. Qed.

Lemma Q_of_le a b : (a <= b)%nat -> Q_of a <= Q_of b.
Proof. unfold Q_of. rewrite <- Zle_Qle. lia. Qed.

Lemma Q_of_nonneg n : 0 <= Q_of n.
Proof. apply (Q_of_le 0). lia. Qed.

Lemma Q_of_pos n : (0 < n)%nat -> 0 < Q_of n.
Proof. intro H. apply Qlt_le_trans with 1; [easy | now apply (Q_of_le 1)]. Qed.

(** Prepares x / 4 for [lra], as x * (1 # 4). *)
Ltac invert_numbers := unfold Qdiv in *; cbn [Qinv Qnum Qden] in *.

Lemma fact_pos n : 0 < Q_of (fact n).
Proof. apply Q_of_pos, lt_O_fact. Qed.

Section Sums.
Context {A : Type}.
Implicit Types (F G : A -> Q) (l : list A).

Lemma sum_le F G l : (forall x, In x l -> F x <= G x) -> sum F l <= sum G l.
Proof. induction l; simpl; intro H; [lra | apply Qplus_le_compat; auto]. Qed.

Lemma sum_ext F G l : (forall x, In x l -> F x == G x) -> sum F l == sum G l.
Proof. induction l; simpl; intro H; [easy | apply Qplus_comp; auto]. Qed.

Lemma sum_app F l l' : sum F (l ++ l') == sum F l + sum F l'.
Proof. induction l; simpl; lra. Qed.

Lemma sum_plus F G l : sum (fun x => F x + G x) l == sum F l + sum G l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_minus F G l : sum (fun x => F x - G x) l == sum F l - sum G l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_scale c F l : sum (fun x => c * F x) l == c * sum F l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_const c F l : (forall x, In x l -> F x == c) -> sum F l == Q_of (length l) * c.
Proof.
  induction l as [|x l IH]; intro H; cbn [sum length]; [now destruct c|].
  rewrite Q_of_S, IH, H by auto with datatypes. ring.
Qed.

Lemma sum_zero F l : (forall x, In x l -> F x == 0) -> sum F l == 0.
Proof. intro H. rewrite (sum_const 0) by easy. ring. Qed.

Lemma sum_above c F l : (forall x, In x l -> c <= F x) -> Q_of (length l) * c <= sum F l.
Proof. intro H. rewrite <- (sum_const c (fun _ => c)) by easy. now apply sum_le. Qed.

Lemma sum_below c F l : (forall x, In x l -> F x <= c) -> sum F l <= Q_of (length l) * c.
Proof. intro H. rewrite <- (sum_const c (fun _ => c)) by easy. now apply sum_le. Qed.

(** x is the mean of F over l. *)
Definition is_mean x F l := 0 < Q_of (length l) /\ sum F l == Q_of (length l) * x.

Lemma mean_above x F l c : is_mean x F l -> (forall i, In i l -> c <= F i) -> c <= x.
Proof. intros [some total] above%sum_above. nra. Qed.

Lemma mean_below x F l c : is_mean x F l -> (forall i, In i l -> F i <= c) -> x <= c.
Proof. intros [some total] below%sum_below. nra. Qed.

Lemma sum_nonneg F l : (forall x, In x l -> 0 <= F x) -> 0 <= sum F l.
Proof. intros H%sum_above. lra. Qed.

Lemma sum_tight F l :
  (forall x, In x l -> 0 <= F x) -> sum F l == 0 -> forall x, In x l -> F x == 0.
Proof.
  intros H Z x I. pose proof (H x I). apply in_split in I as (a & b & ->).
  rewrite sum_app in Z. simpl in Z.
  assert (0 <= sum F a /\ 0 <= sum F b) by (split; apply sum_nonneg; auto with datatypes). lra.
Qed.

Lemma sum_perm F l l' : Permutation l l' -> sum F l == sum F l'.
Proof. induction 1; simpl; lra. Qed.

Lemma sum_filter F g l : sum (fun x => if g x : bool then F x else 0) l == sum F (filter g l).
Proof. induction l as [|x l IH]; simpl; [easy|]. destruct (g x); simpl; lra. Qed.

Lemma sum_tangent c F l :
  2 * c * sum F l - Q_of (length l) * (c * c) <= sum (fun x => F x * F x) l.
Proof.
  rewrite <- (sum_const (c * c) (fun _ => c * c)), <- sum_scale, <- sum_minus by easy.
  apply sum_le. intros x _. generalize (F x). intro y.
  assert (0 <= (y - c) * (y - c)) by (generalize (y - c); intro; nra). lra.
Qed.
End Sums.

Lemma sum_map {A B} (g : A -> B) F l : sum F (map g l) = sum (fun x => F (g x)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma sum_flat_map {A B} (g : A -> list B) F l :
  sum F (flat_map g l) == sum (fun x => sum F (g x)) l.
Proof. induction l; simpl; [easy|]. rewrite sum_app. lra. Qed.

Lemma sum_swap {A B} (F : A -> B -> Q) l l' :
  sum (fun x => sum (F x) l') l == sum (fun y => sum (fun x => F x y) l) l'.
Proof. induction l; simpl; [now rewrite sum_zero|]. rewrite sum_plus. lra. Qed.

Lemma sum_within F (T U : list player) : NoDup T -> NoDup U -> incl T U ->
  (forall i, In i U -> ~ In i T -> F i == 0) -> sum F U == sum F T.
Proof.
  intros HT HU I Z. destruct (extend T U HT HU I) as [rest P].
  rewrite (sum_perm F _ _ P), sum_app, (sum_zero F rest); [ring|].
  intros i (a & b & ->)%in_split. rewrite P in HU. apply Z; [|distinct HU].
  rewrite P. membership. tauto.
Qed.

Lemma sum_by_rank (F : nat -> Q) C : NoDup C ->
  sum (fun i => F (S (length (before i C)))) C == sum F (seq 1 (length C)).
Proof.
  intro H. revert F. induction H as [|j C Hj H IH]; intro F; simpl; [easy|].
  rewrite Nat.eqb_refl, <- seq_shift, sum_map, <- IH. apply Qplus_comp; [easy|].
  apply sum_ext. intros i Hi. destruct (Nat.eqb_spec j i); [congruence | easy].
Qed.

Lemma sum_seq_S (F : nat -> Q) n : sum F (seq 1 (S n)) == sum F (seq 1 n) + F (S n).
Proof. rewrite seq_S, sum_app. simpl. ring. Qed.

Lemma least_spec c l : l <> [] -> c <= least l <-> forall x, In x l -> c <= x.
Proof.
  destruct l as [|y l]; [easy|]. intros _. rewrite <- Forall_forall, Forall_cons_iff. simpl.
  induction l as [|z l IH]; simpl; [intuition constructor|].
  rewrite Q.min_glb_iff, Forall_cons_iff. tauto.
Qed.

(** ** Orders *)

Lemma players_ind (P : list player -> Prop) : P [] ->
  (forall T, NoDup T -> T <> [] -> (forall j, In j T -> P (without j T)) -> P T) ->
  forall T, NoDup T -> P T.
Proof.
  intros base step T. remember (length T) as n eqn:E. revert T E.
  induction n as [|n IH]; intros T E H; [now destruct T|].
  apply step; [easy | now destruct T |]. intros j I. apply IH; [|now apply without_distinct].
  rewrite (without_length j T) in E; congruence.
Qed.

Lemma orders_by_last T : NoDup T -> T <> [] ->
  orders T = flat_map (fun j => map (fun p => p ++ [j]) (orders (without j T))) T.
Proof.
  intros H E. unfold orders. destruct (length T) eqn:L; [now destruct T|]. simpl.
  rewrite !flat_map_concat_map. f_equal. apply map_ext_in. intros j I.
  rewrite (without_length j T) in L by easy. congruence.
Qed.

Lemma orders_spec T : NoDup T -> forall p, In p (orders T) <-> Permutation T p.
Proof.
  revert T. refine (players_ind _ _ _).
  - intro p. split; [now intros [<- | []] | intros ->%Permutation_nil; now left].
  - intros T H E IH p. rewrite orders_by_last, in_flat_map by easy. split.
    + intros (j & I & (q & <- & P%IH)%in_map_iff); [|easy]. rewrite <- P. now apply without_perm.
    + destruct p as [|j q _] using rev_ind; intro P;
        [now apply Permutation_sym, Permutation_nil in P|].
      assert (I : In j T) by (rewrite P; membership; tauto).
      exists j. split; [easy|]. apply (in_map (fun p => p ++ [j])), IH; [easy|].
      apply Permutation_app_inv_r with [j]. now rewrite <- without_perm.
Qed.

Lemma orders_distinct T : NoDup T -> NoDup (orders T).
Proof.
  revert T. refine (players_ind _ _ _); [repeat constructor; easy|].
  intros T H E IH. rewrite orders_by_last by easy.
  set (earlier := fun j => orders (without j T)).
  change (NoDup (flat_map (fun j => map (fun p => p ++ [j]) (earlier j)) T)).
  change (forall j, In j T -> NoDup (earlier j)) in IH. clearbody earlier. clear E.
  induction H as [|j T Hj H IHT]; simpl; [constructor|].
  induction (IH j (in_eq j T)) as [|p l Hp Hl IHl]; simpl; [auto with datatypes|].
  constructor; [|easy]. rewrite in_app_iff, in_flat_map.
  intros [(q & [-> _]%app_inj_tail & I)%in_map_iff
         | (i & I & (q & [_ ->]%app_inj_tail & _)%in_map_iff)]; easy.
Qed.

Lemma sum_by_last F T : NoDup T -> T <> [] ->
  sum F (orders T) == sum (fun j => sum (fun p => F (p ++ [j])) (orders (without j T))) T.
Proof.
  intros H E. rewrite orders_by_last, sum_flat_map by easy.
  apply sum_ext. intros. now rewrite sum_map.
Qed.

Lemma orders_count T : NoDup T -> Q_of (length (orders T)) == Q_of (fact (length T)).
Proof.
  revert T. refine (players_ind _ _ _); [easy|]. intros T H E IH.
  rewrite <- (Qmult_1_r (Q_of _)), <- (sum_const 1 (fun _ => 1)), sum_by_last by easy.
  destruct (length T) as [|n] eqn:L; [now destruct T|].
  rewrite (sum_const (Q_of (fact n))), L.
  - unfold Q_of. now rewrite <- inject_Z_mult, <- Nat2Z.inj_mul.
  - intros j I. rewrite (sum_const 1), IH by easy.
    rewrite (without_length j T) in L by easy. injection L as ->. ring.
Qed.

Lemma order_without T j p : NoDup T -> In j T -> In p (orders (without j T)) ->
  Permutation (without j T) p /\ Permutation T (p ++ [j]) /\ NoDup (p ++ [j]).
Proof.
  intros H I P%orders_spec; [|now apply without_distinct].
  now rewrite <- P, <- without_perm.
Qed.
