(** * A formula within a case

    Where the case settles each condition and the sign of each divisor, a formula is one
    polynomial over a product of positive ones. *)

(** A fact says that a polynomial is at least 0, or above 0 if it is strict. *)
Definition fact_of := (poly * bool)%type.
Definition is_true_at x (f : fact_of) :=
  0 <= eval x (fst f) /\ (snd f = true -> 0 < eval x (fst f)).
Definition quotient := (poly * list poly)%type.

Notation "'do' x <- a ; b" := (match a with Some x => b | None => None end)
  (at level 200, x pattern, a at level 100, b at level 200, only parsing).

Fixpoint take_out f l :=
  match l with
  | [] => None
  | g :: l => if is_zero (sub f g) then Some l else do rest <- take_out f l; Some (g :: rest)
  end.
Fixpoint cancel l l' : list poly * list poly :=
  match l with
  | [] => ([], l')
  | f :: l => match take_out f l' with
              | Some rest => cancel l rest
              | None => let (own, other) := cancel l l' in (f :: own, other)
              end
  end.

Definition negated (a : quotient) : quotient := (scale (-1) (fst a), snd a).
Definition multiplied (a b : quotient) : quotient := (mul (fst a) (fst b), snd a ++ snd b).
Definition added (a b : quotient) : quotient :=
  let (own, other) := cancel (snd a) (snd b) in
  (add (mul (fst a) (product other)) (mul (fst b) (product own)), snd a ++ other).
Definition excess a b := fst (added a (negated b)).

Section Case.
Variables (values : nat -> poly) (facts : list fact_of).

(** Plain from the coefficients and at most one fact. *)
Definition plainly (strict : bool) p :=
  let p := primitive p in
  existsb (fun f : fact_of => let rest := sub p (fst f) in
                      no_negative rest && (negb strict || snd f || has_constant rest))
          ((Const 0, false) :: facts).
Definition at_least_zero p :=
  if plainly false p then Some true else if plainly true (scale (-1) p) then Some false else None.
Definition first_greater p := if plainly false (scale (-1) p) then Some false else at_least_zero p.
Definition divided (a b : quotient) : option quotient :=
  do sign <- if plainly true (fst b) then Some 1
             else if plainly true (scale (-1) (fst b)) then Some (-1) else None;
  let c := sign * normaliser (fst b) in
  let (own, other) := cancel (snd a) (snd b) in
  Some (scale c (mul (fst a) (product other)), scale c (fst b) :: own).

Fixpoint reduce (e : expr) : option quotient :=
  match e with
  | Num c => Some (Const c, [])
  | Var i => Some (values i, [])
  | Neg a => do a <- reduce a; Some (negated a)
  | Pow a n => do a <- reduce a; Some (Nat.iter n (multiplied a) (Const 1, []))
  | Add a b => do a <- reduce a; do b <- reduce b; Some (added a b)
  | Sub a b => do a <- reduce a; do b <- reduce b; Some (added a (negated b))
  | Mul a b => do a <- reduce a; do b <- reduce b; Some (multiplied a b)
  | Div a b => do a <- reduce a; do b <- reduce b; divided a b
  | Min a b => do a <- reduce a; do b <- reduce b;
               do greater <- first_greater (excess a b); Some (if greater : bool then b else a)
  | Max a b => do a <- reduce a; do b <- reduce b;
               do greater <- first_greater (excess a b); Some (if greater : bool then a else b)
  | If c a b => do yes <- decide c; if yes : bool then reduce a else reduce b
  end
with decide (c : test) : option bool :=
  match c with
  | Le a b => do a <- reduce a; do b <- reduce b; at_least_zero (excess b a)
  | Equal a b => do a <- reduce a; do b <- reduce b;
      if plainly true (excess a b) then Some false else
      do yes <- at_least_zero (excess a b);
      if yes : bool then at_least_zero (excess b a) else Some false
  | Not c => do yes <- decide c; Some (negb yes)
  | And c d => do yes <- decide c; if yes : bool then decide d else Some false
  | Or c d => do yes <- decide c; if yes : bool then Some true else decide d
  end.

Variables (gaps x : point).
Hypotheses (gaps_nonneg : forall i, 0 <= gaps i) (facts_true : Forall (is_true_at gaps) facts).
Hypothesis values_right : forall i, eval gaps (values i) == x i.

Definition all_positive := Forall (fun f => 0 < eval gaps f).
Definition stands_for (a : quotient) (y : Q) :=
  all_positive (snd a) /\ eval gaps (fst a) == y * eval gaps (product (snd a)).

Lemma plainly_sound strict p : plainly strict p = true -> is_true_at gaps (p, strict).
Proof.
  intros (f & I & [rest margin]%andb_prop)%existsb_exists.
  assert (is_true_at gaps f) as [low high].
  { destruct I as [<- | I]; [easy | now apply (proj1 (Forall_forall _ _) facts_true)]. }
  apply (no_negative_sound _ gaps gaps_nonneg) in rest as [low' high']. rewrite eval_sub in *.
  split; [|simpl; intros ->]; apply primitive_sign; cbn [fst]; [lra|].
  apply orb_prop in margin as [?%high | ?%high']; lra.
Qed.

Lemma at_least_zero_sound p yes :
  at_least_zero p = Some yes -> if yes then 0 <= eval gaps p else eval gaps p < 0.
Proof.
  unfold at_least_zero.
  destruct (plainly false p) eqn:E; [intros [= <-]; apply (plainly_sound _ _ E)|].
  destruct (plainly true _) eqn:F; intros [= <-]. apply plainly_sound in F as [_ F].
  specialize (F eq_refl). cbn [fst] in F. rewrite eval_scale in F. lra.
Qed.

Lemma first_greater_sound p yes :
  first_greater p = Some yes -> if yes then 0 <= eval gaps p else eval gaps p <= 0.
Proof.
  unfold first_greater. destruct plainly eqn:E.
  - intros [= <-]. apply plainly_sound in E as [E _]. cbn [fst] in E. rewrite eval_scale in E. lra.
  - intros ?%at_least_zero_sound. destruct yes; lra.
Qed.

Lemma product_pos l : all_positive l -> 0 < eval gaps (product l).
Proof. induction 1; [easy|]. rewrite eval_product. nra. Qed.

Lemma take_out_sound f l : all_positive l -> forall rest, take_out f l = Some rest ->
  all_positive rest /\ eval gaps (product l) == eval gaps f * eval gaps (product rest).
Proof.
  induction 1 as [|g l G L IH]; [easy|]. intro rest. cbn [take_out]. destruct is_zero eqn:Z.
  - intros [= <-]. apply (is_zero_sound _ gaps) in Z. rewrite eval_sub in Z.
    split; [easy|]. rewrite eval_product. nra.
  - destruct take_out as [l'|]; intros [= <-]. destruct (IH l' eq_refl) as [P E].
    split; [now constructor|]. rewrite !eval_product, E. ring.
Qed.

Lemma cancel_sound l : all_positive l -> forall l', all_positive l' ->
  let (own, other) := cancel l l' in all_positive own /\ all_positive other /\
  eval gaps (product l) * eval gaps (product other) ==
    eval gaps (product l') * eval gaps (product own).
Proof.
  induction 1 as [|f l F L IH]; intros l' L'; cbn [cancel].
  - repeat split; [constructor | easy | ring].
  - destruct take_out as [rest|] eqn:E.
    + apply take_out_sound in E as [P%IH E]; [|easy]. destruct cancel, P as (? & ? & P).
      repeat split; try easy. now rewrite eval_product, E, <- !Qmult_assoc, P.
    + apply IH in L'. destruct cancel, L' as (? & ? & P). repeat split; [now constructor | easy |].
      rewrite !eval_product, <- Qmult_assoc, P. ring.
Qed.

Lemma stands_for_same a y y' : stands_for a y -> y' == y -> stands_for a y'.
Proof. unfold stands_for. now intros H ->. Qed.

Lemma negated_sound a y : stands_for a y -> stands_for (negated a) (- y).
Proof. intros [P E]. split; [easy|]. simpl. rewrite eval_scale, E. ring. Qed.

Lemma multiplied_sound a b y z :
  stands_for a y -> stands_for b z -> stands_for (multiplied a b) (y * z).
Proof.
  intros [P E] [P' E']. split; [now apply Forall_app|]. simpl.
  rewrite eval_mul, eval_product_app, E, E'. ring.
Qed.

Lemma added_sound a b y z : stands_for a y -> stands_for b z -> stands_for (added a b) (y + z).
Proof.
  intros [P E] [P' E']. pose proof (cancel_sound _ P _ P') as C. unfold added.
  destruct cancel, C as (_ & ? & C). split; [now apply Forall_app|]. simpl.
  rewrite eval_add, !eval_mul, eval_product_app, E, E', <- !Qmult_assoc, C. ring.
Qed.

Lemma divided_sound a b c y z :
  stands_for a y -> stands_for b z -> divided a b = Some c -> stands_for c (y / z).
Proof.
  intros [P E] [P' E']. pose proof (cancel_sound _ P _ P') as C. unfold divided.
  destruct (if plainly true (fst b) then _ else _) as [sign|] eqn:S; [|easy].
  assert (positive : 0 < sign * eval gaps (fst b)).
  { destruct (plainly true (fst b)) eqn:F; [|clear F; destruct plainly eqn:F; [|easy]];
      injection S as <-; apply plainly_sound in F as [_ F]; specialize (F eq_refl);
      cbn [fst] in F; rewrite ?eval_scale in F; lra. }
  destruct cancel, C as (? & _ & C). intros [= <-]. split; cbn [fst snd].
  - constructor; [|easy]. rewrite eval_scale. pose proof (normaliser_pos (fst b)). nra.
  - rewrite eval_product, !eval_scale, eval_mul, E, E', <- (Qmult_assoc y), C. field.
    intro Z. rewrite E', Z in positive. lra.
Qed.

Lemma same_sign a y : stands_for a y ->
  (0 <= eval gaps (fst a) <-> 0 <= y) /\ (eval gaps (fst a) <= 0 <-> y <= 0).
Proof. intros [P%product_pos ->]. repeat split; nra. Qed.

Lemma excess_sign a b y z : stands_for a y -> stands_for b z ->
  (0 <= eval gaps (excess a b) <-> 0 <= y - z) /\ (eval gaps (excess a b) <= 0 <-> y - z <= 0).
Proof. intros A B. now apply same_sign, added_sound, negated_sound. Qed.

Ltac operand IH := match type of IH with forall _, ?reduced = _ -> _ =>
  destruct reduced; [specialize (IH _ eq_refl) | easy] end.

Theorem reduce_sound : forall e a, reduce e = Some a -> stands_for a (meaning x e).
Proof.
  apply (expr_mutual (fun e => forall a, reduce e = Some a -> stands_for a (meaning x e))
                     (fun c => forall yes, decide c = Some yes -> truth x c = yes));
    cbn [reduce decide meaning truth].
  - intros c a [= <-]. split; [constructor|]. simpl. ring.
  - intros i a [= <-]. split; [constructor|]. simpl. rewrite values_right. ring.
  - intros a A c. operand A. intros [= <-]. now apply negated_sound.
  - intros a A n c. operand A. intros [= <-].
    induction n as [|n IH]; [split; [constructor | easy]|].
    apply (stands_for_same _ _ _ (multiplied_sound _ _ _ _ A IH)).
    now rewrite Nat2Z.inj_succ, <- Z.add_1_l, Qpower_plus' by lia.
  - intros a A b B c. operand A. operand B. intros [= <-]. now apply added_sound.
  - intros a A b B c. operand A. operand B. intros [= <-]. now apply added_sound, negated_sound.
  - intros a A b B c. operand A. operand B. intros [= <-]. now apply multiplied_sound.
  - intros a A b B c. operand A. operand B. now apply divided_sound.
  - intros a A b B c. operand A. operand B. pose proof (excess_sign _ _ _ _ A B).
    destruct first_greater as [[]|] eqn:G; intros [= <-]; apply first_greater_sound in G;
      (eapply stands_for_same; [eassumption|]); [apply Q.min_r | apply Q.min_l]; lra.
  - intros a A b B c. operand A. operand B. pose proof (excess_sign _ _ _ _ A B).
    destruct first_greater as [[]|] eqn:G; intros [= <-]; apply first_greater_sound in G;
      (eapply stands_for_same; [eassumption|]); [apply Q.max_l | apply Q.max_r]; lra.
  - intros c C a A b B d. operand C. subst. destruct (truth x c); auto.
  - intros a A b B yes. operand A. operand B. pose proof (excess_sign _ _ _ _ B A).
    intros G%at_least_zero_sound. destruct yes; rewrite <- ?not_true_iff_false, Qle_bool_iff; lra.
  - intros a A b B yes. operand A. operand B.
    pose proof (excess_sign _ _ _ _ A B). pose proof (excess_sign _ _ _ _ B A).
    destruct plainly eqn:G.
    + intros [= <-]. apply plainly_sound in G as [_ G]. specialize (G eq_refl). cbn [fst] in G.
      rewrite <- not_true_iff_false, Qeq_bool_iff. lra.
    + clear G. destruct at_least_zero as [[]|] eqn:G; [| |easy]; apply at_least_zero_sound in G;
        [intros ?%at_least_zero_sound; destruct yes | intros [= <-]];
        rewrite <- ?not_true_iff_false, Qeq_bool_iff; lra.
  - intros c C yes. operand C. congruence.
  - intros c C d D yes. operand C. subst. destruct (truth x c); [apply D | now intros [= <-]].
  - intros c C d D yes. operand C. subst. destruct (truth x c); [now intros [= <-] | apply D].
Qed.
End Case.
