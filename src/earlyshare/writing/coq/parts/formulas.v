(** * Formulas, and what they mean *)

Inductive expr :=
| Num (c : Q) | Var (i : nat) | Neg (a : expr) | Pow (a : expr) (n : nat)
| Add (a b : expr) | Sub (a b : expr) | Mul (a b : expr) | Div (a b : expr)
| Min (a b : expr) | Max (a b : expr) | If (c : test) (a b : expr)
with test :=
| Le (a b : expr) | Equal (a b : expr) | Not (c : test) | And (c d : test) | Or (c d : test).
Scheme expr_mutual := Induction for expr Sort Prop with test_mutual := Induction for test Sort Prop.
Combined Scheme formula_ind from expr_mutual, test_mutual.

Fixpoint meaning (x : point) (e : expr) : Q :=
  match e with
  | Num c => c | Var i => x i | Neg a => - meaning x a | Pow a n => meaning x a ^ Z.of_nat n
  | Add a b => meaning x a + meaning x b | Sub a b => meaning x a - meaning x b
  | Mul a b => meaning x a * meaning x b | Div a b => meaning x a / meaning x b
  | Min a b => Qmin (meaning x a) (meaning x b) | Max a b => Qmax (meaning x a) (meaning x b)
  | If c a b => if truth x c then meaning x a else meaning x b
  end
with truth (x : point) (c : test) : bool :=
  match c with
  | Le a b => Qle_bool (meaning x a) (meaning x b)
  | Equal a b => Qeq_bool (meaning x a) (meaning x b)
  | Not c => negb (truth x c) | And c d => truth x c && truth x d | Or c d => truth x c || truth x d
  end.

Fixpoint put (s : nat -> expr) (e : expr) : expr :=
  match e with
  | Num _ => e | Var i => s i | Neg a => Neg (put s a) | Pow a n => Pow (put s a) n
  | Add a b => Add (put s a) (put s b) | Sub a b => Sub (put s a) (put s b)
  | Mul a b => Mul (put s a) (put s b) | Div a b => Div (put s a) (put s b)
  | Min a b => Min (put s a) (put s b) | Max a b => Max (put s a) (put s b)
  | If c a b => If (put_in s c) (put s a) (put s b)
  end
with put_in (s : nat -> expr) (c : test) : test :=
  match c with
  | Le a b => Le (put s a) (put s b) | Equal a b => Equal (put s a) (put s b)
  | Not c => Not (put_in s c)
  | And c d => And (put_in s c) (put_in s d) | Or c d => Or (put_in s c) (put_in s d)
  end.

Ltac rewrite_operands :=
  repeat match goal with H : _ = _ |- _ => rewrite H | H : _ == _ |- _ => rewrite H end.

Lemma meaning_put x y s : (forall i, meaning x (s i) == y i) ->
  forall e, meaning x (put s e) == meaning y e.
Proof.
  intro E. apply (expr_mutual _ (fun c => truth x (put_in s c) = truth y c));
    cbn [put put_in meaning truth]; intros; rewrite_operands; try easy.
  now destruct (truth y c).
Qed.

(** ** Assertions *)

Inductive assertion := AtLeast (a b : expr) | Above (a b : expr) | Equals (a b : expr).
Definition holds x g :=
  match g with
  | AtLeast a b => meaning x b <= meaning x a
  | Above a b => meaning x b < meaning x a
  | Equals a b => meaning x a == meaning x b
  end.
Definition difference g := match g with AtLeast a b | Above a b | Equals a b => Sub a b end.
Definition allows g d :=
  match g with AtLeast _ _ => 0 <= d | Above _ _ => 0 < d | Equals _ _ => d == 0 end.

Lemma holds_by_difference x g d : meaning x (difference g) == d -> holds x g <-> allows g d.
Proof. destruct g; simpl; lra. Qed.

(** ** Formulas that avoid some variables, or are linear in one *)

Section Avoiding.
Variable avoided : list nat.

Fixpoint avoids (e : expr) : bool :=
  match e with
  | Num _ => true
  | Var i => negb (existsb (Nat.eqb i) avoided)
  | Neg a | Pow a _ => avoids a
  | Add a b | Sub a b | Mul a b | Div a b | Min a b | Max a b => avoids a && avoids b
  | If c a b => test_avoids c && (avoids a && avoids b)
  end
with test_avoids (c : test) : bool :=
  match c with
  | Le a b | Equal a b => avoids a && avoids b
  | Not c => test_avoids c
  | And c d | Or c d => test_avoids c && test_avoids d
  end.

Variables (x y : point).
Hypothesis agree : forall i, existsb (Nat.eqb i) avoided = false -> x i == y i.

Lemma avoids_sound :
  (forall e, avoids e = true -> meaning x e == meaning y e) /\
  (forall c, test_avoids c = true -> truth x c = truth y c).
Proof.
  apply formula_ind; cbn [avoids test_avoids meaning truth]; intros;
    repeat match goal with
    | H : _ && _ = true |- _ => apply andb_prop in H as []
    | H : ?P, IH : ?P -> _ |- _ => specialize (IH H); clear H
    end; try now rewrite_operands.
  - now apply agree, negb_true_iff.
  - rewrite_operands. now destruct (truth y c).
Qed.
End Avoiding.

Fixpoint linear (i : nat) (e : expr) : bool :=
  match e with
  | Var _ => true
  | Neg a => linear i a
  | Add a b | Sub a b => linear i a && linear i b
  | Mul a b => linear i a && avoids [i] b || avoids [i] a && linear i b
  | Div a b => linear i a && avoids [i] b
  | If c a b => test_avoids [i] c && (linear i a && linear i b)
  | _ => avoids [i] e
  end.

(** [x q] is a point whose variable i is q. *)
Lemma linear_sound i (x : Q -> point) :
  (forall q j, x q j == if j =? i then q else x 0 j) ->
  forall e, linear i e = true -> exists a b, forall q, meaning (x q) e == a * q + b.
Proof.
  intro varies. assert (agree : forall q j, existsb (Nat.eqb j) [i] = false -> x q j == x 0 j).
  { intros q j [E _]%orb_false_elim. now rewrite varies, E. }
  pose proof (fun q => proj1 (avoids_sound _ _ _ (agree q))) as fixed.
  assert (constant : forall e, avoids [i] e = true ->
                     exists a b, forall q, meaning (x q) e == a * q + b).
  { intros e A. exists 0, (meaning (x 0) e). intro q. rewrite fixed by easy. ring. }
  induction e as [| j | e IH | | e IH f IH' | e IH f IH' | e IH f IH' | e IH f _ | |
    | c e IH f IH'];
    try exact (constant _); cbn [linear meaning].
  - intros _. destruct (j =? i) eqn:E; [exists 1, 0 | exists 0, (x 0 j)];
      intro q; rewrite varies, E; ring.
  - intros (a & b & E)%IH. exists (- a), (- b). intro q. rewrite E. ring.
  - intros [(a & b & E)%IH (c & d & F)%IH']%andb_prop. exists (a + c), (b + d).
    intro q. rewrite E, F. ring.
  - intros [(a & b & E)%IH (c & d & F)%IH']%andb_prop. exists (a - c), (b - d).
    intro q. rewrite E, F. ring.
  - intros [[(a & b & E)%IH A]%andb_prop | [A (a & b & E)%IH']%andb_prop]%orb_prop;
      [set (c := meaning (x 0) f) | set (c := meaning (x 0) e)];
      exists (a * c), (b * c); intro q; rewrite E, (fixed q _ A); fold c; ring.
  - intros [(a & b & E)%IH A]%andb_prop. exists (a / meaning (x 0) f), (b / meaning (x 0) f).
    intro q. rewrite E, (fixed q _ A). unfold Qdiv. ring.
  - intros [A [(a & b & E)%IH (a' & b' & F)%IH']%andb_prop]%andb_prop.
    destruct (truth (x 0) c) eqn:T; [exists a, b | exists a', b']; intro q;
      now rewrite (proj2 (avoids_sound _ _ _ (agree q)) c A), T.
Qed.
