(** * From a certificate's obligations to the conditions on parts

    In a claim's formulas, the variables 0 to 6 are rank, critical, minimal, arrived, part, first
    and last. The unknowns start at 10. *)

Inductive rival_axiom := with_MOS | with_I4EA.
Record claim := Claim {
  formula : expr; partial_sum : expr; slack_of : expr; on_unknowns : list assertion;
  rival_axioms : list rival_axiom; only_tolerable : bool;
  inequalities : list assertion; conditions : list assertion }.

Definition apply_to (F : expr) (arguments : list expr) :=
  put (fun i => if i <? 10 then nth i arguments (Num 0) else Var i) F.
Definition assert_of (g : assertion) arguments :=
  match g with
  | AtLeast a b => AtLeast (apply_to a arguments) (apply_to b arguments)
  | Above a b => Above (apply_to a arguments) (apply_to b arguments)
  | Equals a b => Equals (apply_to a arguments) (apply_to b arguments)
  end.
Definition unranked g := avoids [0; 4]%nat (difference g).
Definition has_mean_row g := avoids [0%nat] (difference g) && linear 4 (difference g).

(** Compares two points that differ in some of the first seven variables. *)
Ltac by_variable :=
  let i := fresh in intro i; do 7 try destruct i as [|i]; discriminate || intros; apply Qeq_refl.

Section Unknowns.
Variable unknowns : list Q.

Definition formula_at (F : expr) (r m k : Q) := meaning (at_point unknowns [r; m; k]) F.
Definition as_axiom g : formula_axiom :=
  fun part first last r m k n => holds (at_point unknowns [r; m; k; n; part; first; last]) g.
Definition as_condition g : condition := fun r m k n => holds (at_point unknowns [r; m; k; n]) g.
Definition evaluate_to l := Forall2 (fun a q => meaning (at_point unknowns l) a == q).

Lemma meaning_applied l arguments values F : evaluate_to l arguments values ->
  meaning (at_point unknowns l) (apply_to F arguments) == meaning (at_point unknowns values) F.
Proof.
  intro same. apply meaning_put. intro i. unfold at_point at 2. destruct (i <? 10) eqn:E.
  - clear E. revert i. induction same; intros [|i]; simpl; easy.
  - simpl. unfold at_point. now rewrite E.
Qed.

Lemma holds_applied {l arguments values g} : evaluate_to l arguments values ->
  holds (at_point unknowns l) (assert_of g arguments) <-> holds (at_point unknowns values) g.
Proof. intro same. destruct g; simpl; now rewrite !(meaning_applied _ _ _ _ same). Qed.

Lemma meaning_apply l F r m k : meaning (at_point unknowns l) (apply_to F [r; m; k]) ==
  formula_at F (meaning (at_point unknowns l) r) (meaning (at_point unknowns l) m)
    (meaning (at_point unknowns l) k).
Proof. apply meaning_applied. repeat constructor; apply Qeq_refl. Qed.

#[local] Instance formula_at_proper F : Proper (Qeq ==> Qeq ==> Qeq ==> Qeq) (formula_at F).
Proof.
  intros r r' R m m' M k k' K. rewrite <- (meaning_apply [] F (Num r) (Num m) (Num k)).
  apply meaning_applied. now repeat constructor.
Qed.

Lemma holds_avoiding avoided g x y : avoids avoided (difference g) = true ->
  (forall i, existsb (Nat.eqb i) avoided = false -> x i == y i) -> holds x g -> holds y g.
Proof.
  intros A agree. apply (avoids_sound _ _ _ agree) in A.
  now rewrite (holds_by_difference _ _ _ A), (holds_by_difference _ _ _ (Qeq_refl _)).
Qed.

Lemma mean_row g : has_mean_row g = true -> averages (as_axiom g).
Proof.
  intros [A L]%andb_prop x F l first last m k n mean each.
  pose (point q := at_point unknowns [1; m; k; n; q; first; last]).
  destruct (linear_sound 4 point ltac:(intro; by_variable) _ L) as (a & b & line).
  assert (all : forall i, In i l -> allows g (a * F i + b)).
  { intros i [r row]%each. apply (holds_by_difference _ _ _ (line _)). revert row.
    apply (holds_avoiding _ _ _ _ A). by_variable. }
  assert (mean' : is_mean (a * x + b) (fun i => a * F i + b) l).
  { destruct mean as [some total]. split; [easy|].
    rewrite (sum_plus (fun i => a * F i)), sum_scale, total, (sum_const b (fun _ => b)) by easy.
    ring. }
  apply (holds_by_difference _ _ _ (line _)). destruct g; simpl in all |- *.
  - now apply (mean_above _ _ _ _ mean').
  - destruct mean' as [some total], l as [|i l]; [easy|]. pose proof (all i (in_eq i l)).
    assert (0 <= sum (fun i => a * F i + b) l) by auto using sum_nonneg, Qlt_le_weak with datatypes.
    cbn [sum] in total. generalize dependent (a * x + b). intros. nra.
  - apply Qle_antisym; [apply (mean_below _ _ _ _ mean') | apply (mean_above _ _ _ _ mean')];
      intros i ?%all; lra.
Qed.
End Unknowns.

#[local] Existing Instance formula_at_proper.

(** ** The obligations, as the checker in Python lists them *)

Section Obligations.
Variable c : claim.
Let T := apply_to (slack_of c) [].
Let f r m k := apply_to (formula c) [r; m; k].
Let total r m k := apply_to (partial_sum c) [r; m; k].
Let less a := Sub a (Num 1).
Let no_gain earlier delayed := AtLeast (Add earlier T) delayed.
Let exists_for k := if only_tolerable c then [AtLeast T (Sub (Num 1) (Div (Num 1) k))] else [].

(** A rival pays the last y and those between x, and z and h in the minimal critical prefix. *)
Let y := Var 5.
Let z := Var 6.
Let e := Var 7.
Let x := Var 8.
Let h := Var 9.
Let average y m := Div (Sub (Num 1) y) (less m).
Let first_share x y m := Sub (Sub (Num 1) y) (Mul (Sub m (Num 2)) x).
Let rival m k := flat_map (fun axiom => match axiom with
  | with_MOS => [AtLeast (average y m) y; AtLeast (average z k) z]
  | with_I4EA => [AtLeast (Add z T) y] end) (rival_axioms c).
Let shorter m k p n := AtLeast (Mul (Sub k m) (less (Sub n p))) (Num 0).
Let has_MOS := existsb (fun axiom => if axiom : rival_axiom then true else false) (rival_axioms c).
Let first_win x y m k n :=
  let u := first_share x y m in
  AtLeast u (Num 0) :: (if has_MOS then [AtLeast u x; AtLeast x y] else []) ++
  flat_map (fun g => let row part r := assert_of g [r; m; k; n; part; u; y] in
                     row u (Num 1) :: (if has_mean_row g then [row x (Num 1)] else []) ++ [row y m])
           (inequalities c).
Let rival_facts m k p n := shorter m k p n :: first_win x y m k n ++ first_win h z k k p.

Let obliged offsets given :=
  Obligation offsets (map (fun g => assert_of g []) (on_unknowns c) ++ given).

(** [over_two] is 2 <= m <= k; [over_three n] is n <= r < m <= k. *)
Let over_two given goal :=
  obliged (2, 0, 0, 0, 0)%nat (given (Var 1)) [] (goal (Var 0) (Var 1)).
Let over_three n given goal :=
  obliged (n, 1, 0, 0, 0)%nat (given (Var 2)) [] (goal (Var 0) (Var 1) (Var 2)).
Let over_four offsets goal := obliged offsets [] [] (goal (Var 0) (Var 1) (Var 2) (Var 3)).
Let always (k : expr) : list assertion := [].

(** At an entry r, m, k with the lengths p and n, for an early player or for the last. *)
Let at_entry := expr -> expr -> expr -> expr -> expr -> list assertion * list assertion * assertion.
Let for_early (o : at_entry) :=
  let '(given, rows, goal) := o (Var 0) (Var 1) (Var 2) (Var 3) (Var 4) in
  obliged (1, 1, 0, 0, 0)%nat given rows goal.
Let for_last (o : at_entry) :=
  let '(given, rows, goal) := o (Var 0) (Var 0) (Var 1) (Var 2) (Var 3) in
  obliged (2, 0, 0, 0, 0)%nat given rows goal.

Definition early_paid := over_three 1 always (fun r m k => AtLeast (f r m k) (Num 0)).
Definition last_paid := over_two always (fun m k => AtLeast (f m m k) (Num 0)).
Definition sum_first := over_two always (fun m k => Equals (total (Num 1) m k) (f (Num 1) m k)).
Definition sum_next :=
  over_three 2 always (fun r m k => Equals (total r m k) (Add (total (less r) m k) (f r m k))).
Definition sum_all :=
  over_two always (fun m k => Equals (Add (total (less m) m k) (f m m k)) (Num 1)).
Definition mos_early := over_three 2 always (fun r m k => AtLeast (f (less r) m k) (f r m k)).
Definition mos_last := over_two always (fun m k => AtLeast (f (less m) m k) (f m m k)).
Definition stays_early :=
  over_four (1, 1, 1, 0, 0)%nat (fun r s m k => no_gain (f r m k) (f s m k)).
Definition leaves_prefix :=
  over_four (1, 1, 0, 1, 0)%nat (fun r m j k => no_gain (f r m k) (f (less m) m j)).
Definition becomes_last :=
  over_four (1, 1, 0, 0, 0)%nat (fun r n m k => no_gain (f r m k) (f n n m)).
Definition becomes_last_of_few :=
  over_four (2, 0, 1, 0, 0)%nat (fun n r m k => no_gain (f r m k) (f n n m)).
Definition waits_longer := over_three 2 always (fun n m k => no_gain (f m m k) (f n n k)).
Definition early_alone := over_three 1 exists_for (fun r m k => no_gain (f r m k) (Num 1)).
Definition last_alone := over_two exists_for (fun m k => no_gain (f m m k) (Num 1)).

Let meets g : at_entry := fun r m k p n =>
  ([], shorter m k p n :: map (fun C => assert_of C [r; m; k; n]) (conditions c),
   assert_of g [r; m; k; n; f r m k; f (Num 1) m k; f m m k]).
Let needs C : at_entry := fun r m k p n =>
  (rival m k, rival_facts m k p n, assert_of C [r; m; k; n]).
Let ew : at_entry := fun r m k p n =>
  (AtLeast y e :: AtLeast (average y m) e :: rival m k,
   rival_facts m k p n ++ [AtLeast (first_share x y m) e; AtLeast x e], AtLeast (f r m k) e).
Definition meets_at_early g := for_early (meets g).
Definition meets_at_last g := for_last (meets g).
Definition needs_at_early C := for_early (needs C).
Definition needs_at_last C := for_last (needs C).
Definition ew_early := for_early ew.
Definition ew_last := for_last ew.

Let level_from n := over_three n always (fun r m k => Equals (f (less r) m k) (f r m k)).
Let one_slope : at_entry := fun _ m k p n =>
  (rival m k, rival_facts m k p n,
   AtLeast (Mul (Sub (f (Num 1) m k) (f m m k)) (Sub (f m m k) y)) (Num 0)).
Let three_slopes : at_entry := fun _ m k p n =>
  let first := f (Num 1) m k in let between := f (less m) m k in let last := f m m k in
  (rival m k, rival_facts m k p n,
   AtLeast (Add (Add (Mul first (Sub (first_share x y m) first))
                     (Mul (Mul (Sub m (Num 2)) between) (Sub x between)))
                (Mul last (Sub y last))) (Num 0)).
Definition sd_level := level_from 2.
Definition sd_tangent := for_last one_slope.
Definition sd_middle := level_from 3.
Definition sd_tangents := for_last three_slopes.

(** ** What they prove *)

Variables (unknowns : list Q) (t : Q) (part : nat -> nat -> nat -> Q).
Record computes : Prop := {
  unknowns_nonneg : Forall (Qle 0) unknowns;
  unknowns_admitted : Forall (holds (at_point unknowns [])) (on_unknowns c);
  slack_nonneg : 0 <= t;
  slack_computed : meaning (at_point unknowns []) (slack_of c) == t;
  part_computed : forall r m k, entry r m k ->
    part r m k == formula_at unknowns (formula c) (Q_of r) (Q_of m) (Q_of k) }.
Hypothesis computed : computes.

Lemma slack_is l : meaning (at_point unknowns l) T == t.
Proof. rewrite <- (slack_computed computed). apply meaning_applied. constructor. Qed.

Lemma Q_of_pred n : (1 <= n)%nat -> Q_of n - 1 == Q_of (n - 1).
Proof. destruct n; [lia|]. rewrite Nat.sub_succ, Nat.sub_0_r, Q_of_S. intro. ring. Qed.

Lemma obliged_holds {offsets given rows goal} : valid (obliged offsets given rows goal) ->
  forall n0 n1 n2 n3 n4 reals, rise_by offsets n0 n1 n2 n3 n4 -> Forall (Qle 0) reals ->
  let X := at_point unknowns (Q_of n0 :: Q_of n1 :: Q_of n2 :: Q_of n3 :: Q_of n4 :: reals) in
  Forall (holds X) given -> Forall (holds X) rows -> holds X goal.
Proof.
  intros V n0 n1 n2 n3 n4 reals chain R X G. apply V; try easy; [apply computed|].
  apply Forall_app. split; [|easy]. apply Forall_map. generalize (unknowns_admitted computed).
  apply Forall_impl. intro g. apply holds_applied. constructor.
Qed.

(** Puts an obligation, at the given numbers, in terms of [part], and asks for what it assumes. *)
Ltac instance H n0 n1 n2 n3 :=
  let V := fresh in
  pose proof (fun G => obliged_holds H n0 n1 n2 n3 n3 [] ltac:(simpl; lia) (Forall_nil _) G
                         (Forall_nil _)) as V;
  clear H; rename V into H; lapply H; [clear H; intro H;
    cbn -[apply_to Q_of] in H; unfold f, total in H; rewrite ?meaning_apply, ?slack_is in H;
    cbn -[Q_of] in H; rewrite ?Q_of_pred in H by lia;
    repeat match type of H with context [formula_at ?U ?F 1] =>
      change (formula_at U F 1) with (formula_at U F (Q_of 1)) in H end;
    rewrite <- ?(part_computed computed) in H by (unfold entry; lia) | clear H].
Ltac use H n0 n1 n2 n3 := instance H n0 n1 n2 n3; [|now constructor].

Theorem certified_nonnegative : valid early_paid -> valid last_paid -> nonnegative part.
Proof.
  intros early last r m k [R K]. destruct (Nat.eq_dec r m) as [->|].
  - now use last m k k k.
  - now use early r m k k.
Qed.

Theorem certified_efficient : valid sum_first -> valid sum_next -> valid sum_all -> efficient part.
Proof.
  intros first next all m k K.
  assert (partial : forall r, (1 <= r)%nat -> (r < m)%nat -> sum (fun r => part r m k) (seq 1 r) ==
                    formula_at unknowns (partial_sum c) (Q_of r) (Q_of m) (Q_of k)).
  { induction 1 as [|r R IH]; intro below.
    - use first m k k k. rewrite first. simpl. ring.
    - use next (S r) m k k. now rewrite sum_seq_S, next, Nat.sub_succ, Nat.sub_0_r, IH by lia. }
  use all m k k k. replace (seq 1 m) with (seq 1 (S (m - 1))) by (f_equal; lia).
  rewrite sum_seq_S, partial by lia. now replace (S (m - 1)) with m by lia.
Qed.

Theorem certified_ranked : valid mos_early -> valid mos_last -> ranked part.
Proof.
  intros early last r m k [R K] below. replace r with (S r - 1)%nat at 2 by lia.
  destruct (Nat.eq_dec (S r) m) as [->|]; [now use last m k k k | now use early (S r) m k k].
Qed.

Theorem certified_patient : valid stays_early -> valid leaves_prefix -> valid becomes_last ->
  valid becomes_last_of_few -> valid waits_longer -> valid early_alone -> valid last_alone ->
  patient t (fun k => if only_tolerable c then Q_of k * (1 - t) <= 1 else True) part.
Proof.
  intros stays leaves last few waits early alone. pose proof (slack_nonneg computed). split.
  - intros r s m k [] R. destruct (Nat.eq_dec r s) as [->|]; [lra | now use stays r s m k].
  - intros r m k j [] R K. now use leaves r m j k.
  - intros r m k n [] R K. destruct (le_lt_dec n r); [now use few n r m k | now use last r n m k].
  - intros m k n M K. destruct (Nat.eq_dec n m) as [->|]; [lra | now use waits n m k k].
  - intros r m k [R K] allowed.
    assert (row : forall l i, at_point unknowns l i = Q_of k ->
                  Forall (holds (at_point unknowns l)) (exists_for (Var i))).
    { intros l i E. unfold exists_for. revert allowed. case (only_tolerable c); repeat constructor.
      cbn [holds meaning]. rewrite E, slack_is. enough (1 - t <= 1 / Q_of k) by lra.
      apply Qle_shift_div_l; [apply Q_of_pos; lia | lra]. }
    destruct (Nat.eq_dec r m) as [->|]; [instance alone m k k k | instance early r m k k]; auto.
Qed.

Lemma certified_level start : (1 <= start)%nat -> valid (level_from (S start)) -> level part start.
Proof.
  intros first flat r m k [_ K] [R below].
  enough (same : forall s, (r <= s)%nat -> (s < m)%nat -> part r m k == part s m k)
    by (apply same; lia).
  induction 1 as [|s S IH]; intro early; [easy|].
  use flat (Datatypes.S s) m k k. rewrite <- flat, Nat.sub_succ, Nat.sub_0_r. apply IH. lia.
Qed.

(** *** At an entry

    The expressions R, M, K, P and A stand for r, m, k, p and n. *)

Let stand_for l R M K P A r m k p n :=
  let X := at_point unknowns l in
  meaning X R = Q_of r /\ meaning X M = Q_of m /\ meaning X K = Q_of k /\
  meaning X P = Q_of p /\ meaning X A = Q_of n.

(** An obligation for the last player, and if need be the others, holds at every entry. *)
Lemma at_every_entry o r m k p n vy vz ve vx vh (reals := [vy; vz; ve; vx; vh]) :
  valid (for_last o) -> r = m \/ valid (for_early o) -> entry r m k -> lengths m k p n ->
  Forall (Qle 0) reals ->
  exists l R M K P A, stand_for l R M K P A r m k p n /\
    (let X := at_point unknowns l in
     X 5 = vy /\ X 6 = vz /\ X 7 = ve /\ X 8 = vx /\ X 9 = vh)%nat /\
    let '(given, rows, goal) := o R M K P A in let X := at_point unknowns l in
    Forall (holds X) given -> Forall (holds X) rows -> holds X goal.
Proof.
  intros last early [] [] paid. destruct (Nat.eq_dec r m) as [->|].
  - exists (map Q_of [m; k; p; n; n] ++ reals), (Var 0), (Var 0), (Var 1), (Var 2), (Var 3).
    repeat split. unfold for_last in last. destruct (o _ _ _ _ _) as [[given rows] goal].
    apply (obliged_holds last); [simpl; lia | easy].
  - exists (map Q_of [r; m; k; p; n] ++ reals), (Var 0), (Var 1), (Var 2), (Var 3), (Var 4).
    repeat split. destruct early as [|early]; [easy|].
    unfold for_early in early. destruct (o _ _ _ _ _) as [[given rows] goal].
    apply (obliged_holds early); [simpl; lia | easy].
Qed.

Section Entry.
Context {l R M K P A r m k p n} (stand : stand_for l R M K P A r m k p n).
Let X := at_point unknowns l.

Lemma part_is S s : meaning X S == Q_of s -> entry s m k -> meaning X (f S M K) == part s m k.
Proof.
  intros E ?. destruct stand as (_ & EM & EK & _). unfold f, X in *.
  now rewrite meaning_apply, E, EM, EK, (part_computed computed).
Qed.

Lemma shorter_holds : lengths m k p n -> (m <= k)%nat -> holds X (shorter M K P A).
Proof.
  intros [_ longer] more. destruct stand as (_ & EM & EK & EP & EA). simpl. unfold X.
  rewrite EM, EK, EP, EA. destruct (Nat.eq_dec m k) as [->|]; [lra|].
  apply Q_of_le in more as more'. pose proof (Q_of_le (S p) n ltac:(lia)) as gap.
  rewrite Q_of_S in gap. nra.
Qed.
End Entry.

Theorem certified_obeys g :
  valid (meets_at_last g) -> unranked g = true \/ valid (meets_at_early g) ->
  obeys part (map (as_condition unknowns) (conditions c)) (as_axiom unknowns g).
Proof.
  intros last early.
  assert (core : forall r m k p n,
    r = m \/ valid (meets_at_early g) -> entry r m k -> lengths m k p n ->
    Forall (fun C => as_condition unknowns C (Q_of r) (Q_of m) (Q_of k) (Q_of n)) (conditions c) ->
    as_axiom unknowns g (part r m k) (part 1%nat m k) (part m m k)
      (Q_of r) (Q_of m) (Q_of k) (Q_of n)).
  { intros r m k p n which E L met.
    destruct (at_every_entry _ r m k p n 0 0 0 0 0 last which E L ltac:(now repeat constructor))
      as (l & R & M & K & P & A & stand & _ & V).
    pose proof stand as (ER & EM & EK & _ & EA). unfold entry in E.
    eapply holds_applied; [|apply V; constructor].
    - repeat constructor; try apply (part_is stand); rewrite ?ER, ?EM, ?EK, ?EA;
        unfold entry; easy || lia.
    - now apply (shorter_holds stand).
    - apply Forall_map. revert met. apply Forall_impl. intro C. apply holds_applied.
      repeat constructor; now rewrite ?ER, ?EM, ?EK, ?EA. }
  intros r m k p n E L met. setoid_rewrite Forall_map in met.
  destruct early as [same | early]; [|now apply (core r m k p); auto].
  refine (holds_avoiding _ _ _ _ same _ (core m m k p n _ _ L _)); auto; [|unfold entry in *; lia].
  by_variable.
Qed.

(** *** Against a rival *)

Let mos := In with_MOS (rival_axioms c).
Let i4ea := In with_I4EA (rival_axioms c).
Let formulas := map (as_axiom unknowns) (inequalities c).

Definition rival_in M v N := @is_rival mos formulas i4ea t v M N.

Lemma below_average m share rest :
  (2 <= m)%nat -> (Q_of m - 1) * share <= rest -> share <= rest / (Q_of m - 1).
Proof. intros M%Q_of_le H. change (Q_of 2) with 2 in M. apply Qle_shift_div_l; lra. Qed.

Lemma first_win_holds l Between Last M K A m k n a (X := at_point unknowns l) :
  division_rows mos formulas m k n a -> meaning X Between = to_between a ->
  meaning X Last = to_last a -> meaning X M = Q_of m -> meaning X K = Q_of k ->
  meaning X A = Q_of n ->
  meaning X (first_share Between Last M) == to_first a /\
  Forall (holds X) (first_win Between Last M K A).
Proof.
  destruct a as [vu vx vy]. cbn [to_first to_between to_last].
  intros (paid & whole & ordered & met) EX EY EM EK EA.
  assert (EU : meaning X (first_share Between Last M) == vu) by (simpl; now rewrite EX, EY, EM).
  split; [easy|]. constructor; [cbn [holds]; now rewrite EU|]. apply Forall_app. split.
  - destruct has_MOS eqn:asked; [|constructor].
    apply existsb_exists in asked as ([] & asked & ?); [apply ordered in asked | easy].
    repeat constructor; cbn [holds]; now rewrite ?EU, ?EX, ?EY.
  - apply Forall_flat_map. apply Forall_map in met. revert met. apply Forall_impl.
    intros g (first & between & last).
    constructor;
      [|apply Forall_app; split; [destruct has_mean_row eqn:linear|]; repeat constructor];
      [revert first | generalize (between (mean_row _ _ linear)) | revert last];
      apply holds_applied; repeat constructor; fold X; now rewrite ?EX, ?EY, ?EM, ?EK, ?EA.
Qed.

(** An obligation about a rival holds at every entry, with its shares for its variables. *)
Lemma against_rival o r m k p n a b ve :
  valid (for_last o) -> r = m \/ valid (for_early o) -> entry r m k ->
  rival_rows mos formulas i4ea t m k p n a b -> 0 <= ve ->
  exists l R M K P A, stand_for l R M K P A r m k p n /\ let X := at_point unknowns l in
    (meaning X (first_share x y M) == to_first a /\ meaning X x = to_between a /\
     meaning X y = to_last a /\ meaning X e = ve) /\
    Forall (holds X) (rival M K) /\ Forall (holds X) (rival_facts M K P A) /\
    let '(given, rows, goal) := o R M K P A in
    Forall (holds X) given -> Forall (holds X) rows -> holds X goal.
Proof.
  intros last early E (L & here & there & delayed) VE.
  destruct (at_every_entry o r m k p n (to_last a) (to_last b) ve (to_between a) (to_between b)
              last early E L) as (l & R & M & K & P & A & stand & (EY & EZ & EE & EX & EH) & V).
  { destruct a, b, here as [? _], there as [? _]. now repeat constructor. }
  exists l, R, M, K, P, A. split; [easy|]. pose proof stand as (_ & EM & EK & EP & EA). destruct E.
  destruct (first_win_holds l x y M K A m k n a here EX EY EM EK EA) as [EU rows].
  destruct (first_win_holds l h z K K P k k p b there EH EZ EK EK EP) as [_ rows'].
  intro X. split; [easy|]. split; [|split; [|exact V]].
  - apply Forall_flat_map, Forall_forall.
    intros [] asked; repeat constructor; cbn [holds meaning average less y z]; unfold X;
      rewrite ?EM, ?EK, ?EY, ?EZ, ?slack_is; auto; apply below_average; try lia.
    + pose proof (last_gets_least _ _ m _ _ _ ltac:(lia) here asked). lra.
    + pose proof (last_gets_least _ _ k _ _ _ ltac:(lia) there asked). lra.
  - constructor; [now apply (shorter_holds stand) | now apply Forall_app].
Qed.

Theorem certified_necessary C :
  valid (needs_at_last C) -> unranked C = true \/ valid (needs_at_early C) ->
  necessary mos formulas i4ea t (as_condition unknowns C).
Proof.
  intros last early.
  assert (core : forall r m k p n a b,
    r = m \/ valid (needs_at_early C) -> entry r m k ->
    rival_rows mos formulas i4ea t m k p n a b ->
    as_condition unknowns C (Q_of r) (Q_of m) (Q_of k) (Q_of n)).
  { intros r m k p n a b which E rows.
    destruct (against_rival _ r m k p n a b 0 last which E rows (Qle_refl 0))
      as (l & R & M & K & P & A & (ER & EM & EK & _ & EA) & _ & G & F & V).
    generalize (V G F). apply holds_applied. repeat constructor; now rewrite ?ER, ?EM, ?EK, ?EA. }
  intros r m k p n a b E rows.
  destruct early as [same | early]; [|now apply (core r m k p n a b); auto].
  refine (holds_avoiding _ _ _ _ same _ (core m m k p n a b _ _ rows)); auto;
    [|unfold entry in *; lia].
  by_variable.
Qed.

Theorem certified_egalitarian :
  valid ew_early -> valid ew_last -> egalitarian mos formulas i4ea t part.
Proof.
  intros early last r m k p n a b ve E rows VE least.
  destruct (against_rival _ r m k p n a b ve last (or_intror early) E rows VE)
    as (l & R & M & K & P & A & stand & (EU & EX & EY & EE) & G & F & V).
  pose proof stand as (ER & EM & _). rewrite <- (part_is stand R r), <- EE by now rewrite ?ER.
  apply V; [repeat (constructor; try easy) | apply Forall_app; repeat (constructor; try easy)];
    cbn [holds meaning average less]; rewrite ?EU, ?EX, ?EY, ?EE, ?EM; try easy.
  destruct E as [_ [several _]], a, rows as (_ & (_ & whole & _) & _). apply below_average; [easy|].
  apply Q_of_le in several. change (Q_of 2) with 2 in several. simpl in *. nra.
Qed.

Theorem certified_by_one_tangent : efficient part -> valid sd_level -> valid sd_tangent ->
  least_squared mos formulas i4ea t part.
Proof.
  intros whole flat above. apply one_tangent; [easy | now apply certified_level|].
  intros m k p n a b range rows.
  destruct (against_rival _ m m k p n a b 0 above (or_introl eq_refl) ltac:(unfold entry; lia) rows
              (Qle_refl 0)) as (l & R & M & K & P & A & stand & (_ & _ & EY & _) & G & F & V).
  specialize (V G F). cbn [holds meaning] in V. pose proof stand as (_ & EM & _).
  now rewrite EY, (part_is stand M m), (part_is stand (Num 1) 1) in V
    by (rewrite ?EM; unfold entry; easy || lia).
Qed.

Theorem certified_by_three_tangents : valid sd_middle -> valid sd_tangents ->
  least_squared mos formulas i4ea t part.
Proof.
  intros flat above. split; [apply certified_level; auto|]. intros m k p n a b range rows.
  destruct (against_rival _ m m k p n a b 0 above (or_introl eq_refl) ltac:(unfold entry; lia) rows
              (Qle_refl 0)) as (l & R & M & K & P & A & stand & (EU & EX & EY & _) & G & F & V).
  specialize (V G F). cbn [holds meaning] in V. pose proof stand as (_ & EM & _).
  rewrite EU, EX, EY, (part_is stand M m), (part_is stand (Num 1) 1),
    (part_is stand (less M) (m - 1)), EM in V
    by (cbn [meaning less]; rewrite ?EM, ?Q_of_pred; unfold entry; easy || lia).
  cbv zeta beta. lra.
Qed.
End Obligations.

(** Weights given by a formula G in variable 0. *)
Definition weight_of G k := apply_to G [k; Num 0; Num 0].
Definition of_weights := Obligation (1, 0, 0, 0, 0)%nat [] [].
Definition weights_paid G := of_weights (AtLeast (weight_of G (Var 0)) (Num 0)).
Definition weights_fall G :=
  of_weights (AtLeast (weight_of G (Var 0)) (weight_of G (Add (Var 0) (Num 1)))).

Theorem certified_weights G (w := fun k => formula_at [] G (Q_of k) 0 0) :
  valid (weights_paid G) -> valid (weights_fall G) -> 0 < w 1%nat -> non_increasing w.
Proof.
  intros paid falls first. split; [easy|]. intros k K.
  specialize (paid [] (S k) (S k) (S k) (S k) (S k) [] ltac:(simpl; lia)).
  specialize (falls [] k k k k k [] ltac:(simpl; lia)).
  do 4 specialize (paid (Forall_nil _)). do 4 specialize (falls (Forall_nil _)).
  cbn -[weight_of Q_of] in paid, falls. unfold weight_of in *. rewrite !meaning_apply in *.
  cbn -[Q_of] in paid, falls. now rewrite <- Q_of_S in falls.
Qed.
