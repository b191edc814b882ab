(** * A certificate's cases

    An obligation is about five whole numbers, which rise by at least the given [offsets], and
    rationals that are at least 0: five of a rival's, and then the unknowns. A case writes the
    whole numbers as sums of five whole gaps. It assumes the [given], and may cite the [rows]. *)

Record obligation := Obligation {
  offsets : nat * nat * nat * nat * nat;
  given : list assertion; rows : list assertion; wanted : assertion }.

Definition at_point (unknowns l : list Q) : point :=
  fun i => if i <? 10 then nth i l 0 else nth (i - 10) unknowns 0.
Definition rise_by '(d0, d1, d2, d3, d4) n0 n1 n2 n3 n4 :=
  (d0 <= n0 /\ n0 + d1 <= n1 /\ n1 + d2 <= n2 /\ n2 + d3 <= n3 /\ n3 + d4 <= n4)%nat.
Definition valid (o : obligation) := forall unknowns n0 n1 n2 n3 n4 reals,
  rise_by (offsets o) n0 n1 n2 n3 n4 -> Forall (Qle 0) unknowns -> Forall (Qle 0) reals ->
  let x := at_point unknowns (Q_of n0 :: Q_of n1 :: Q_of n2 :: Q_of n3 :: Q_of n4 :: reals) in
  Forall (holds x) (given o) -> Forall (holds x) (rows o) -> holds x (wanted o).

(** [Identity times multiples] shows P >= 0 if times * P, less the multiples of products of the
    case's facts, has no negative coefficient. The rows that a step [uses] are further facts. *)
Inductive identity := Identity (times : poly) (multiples : list (list nat * poly)).
Inductive steps :=
| Gap (i : nat) (zero more : steps)
| Sign (p : poly) (at_least below : steps)
| Holds (uses : list nat) (proofs : list identity)
| Empty (uses : list nat) (against : option nat) (proof : identity).

(** A whole number above 0 is at least 1. *)
Definition sharpen (f : fact_of) : fact_of :=
  let p := primitive (fst f) in if snd f && whole_in 5 p then (shift (-1) p, false) else (p, snd f).
Definition cited (facts : list fact_of) i := nth i facts (Const 0, false).
Definition is_strict g := match g with Above _ _ => true | _ => false end.

(** If [strict], then the rest or one of the multiples must be plainly above 0. *)
Fixpoint leaves_nothing_negative facts strict p (multiples : list (list nat * poly)) :=
  match multiples with
  | [] => no_negative p && implb strict (has_constant p)
  | (places, times) :: rest =>
    let above_zero := has_constant times && forallb (fun i => snd (cited facts i)) places in
    no_negative times &&
    leaves_nothing_negative facts (strict && negb above_zero)
      (sub p (mul times (product (map (fun i => fst (cited facts i)) places)))) rest
  end.
Definition shows facts strict proof p :=
  let (times, multiples) := proof : identity in
  no_negative times && has_constant times
  && leaves_nothing_negative facts strict (mul times p) multiples.

Definition as_fact values facts g : option fact_of :=
  do a <- reduce values (map sharpen facts) (difference g); Some (fst a, is_strict g).
Fixpoint as_facts values facts rows uses : option (list fact_of) :=
  match uses with
  | [] => Some []
  | i :: uses => do row <- nth_error rows i; do f <- as_fact values facts row;
                 do rest <- as_facts values facts rows uses; Some (f :: rest)
  end.

Definition replacing i p := compose (fun j => if j =? i then p else variable j).

Fixpoint follow rows g (values : nat -> poly) (facts : list fact_of) (s : steps) : bool :=
  let using_rows uses (test : list fact_of -> bool) :=
    match as_facts values facts rows uses with
    | Some more => test (map sharpen (facts ++ more))
    | None => false
    end in
  match s with
  | Gap i zero more =>
    let with_gap p := follow rows g (fun j => replacing i p (values j))
                                    (map (fun f => (replacing i p (fst f), snd f)) facts) in
    (i <? 5) && with_gap (Const 0) zero && with_gap (shift 1 (variable i)) more
  | Sign p at_least below =>
    follow rows g values (facts ++ [(p, false)]) at_least
    && follow rows g values (facts ++ [(scale (-1) p, true)]) below
  | Holds uses proofs => using_rows uses (fun known =>
    match as_fact values facts g, g, proofs with
    | Some (p, _), Equals _ _, [one; other] =>
      shows known false one p && shows known false other (scale (-1) p)
    | _, Equals _ _, _ => false
    | Some (p, strict), _, [proof] => shows known strict proof p
    | _, _, _ => false
    end)
  | Empty uses against proof => using_rows uses (fun known =>
    let (p, strict) := match against with Some i => cited known i | None => (Const 1, true) end in
    strict && shows known false proof (scale (-1) p))
  end.

Fixpoint assume values facts given : option (list fact_of) :=
  match given with
  | [] => Some facts
  | g :: given => do f <- as_fact values facts g; assume values (facts ++ [f]) given
  end.

Definition next p d i := shift (Q_of d) (add p (variable i)).
Definition first_values '(d0, d1, d2, d3, d4) : nat -> poly :=
  let n0 := next (Const 0) d0 0%nat in let n1 := next n0 d1 1%nat in
  let n2 := next n1 d2 2%nat in let n3 := next n2 d3 3%nat in let n4 := next n3 d4 4%nat in
  fun i => nth i [n0; n1; n2; n3; n4] (variable i).
Definition check o s :=
  match assume (first_values (offsets o)) [] (given o) with
  | Some facts => follow (rows o) (wanted o) (first_values (offsets o)) facts s
  | None => false
  end.

Record describes (values : nat -> poly) facts (gaps x : point) : Prop := {
  nonneg_gaps : forall i, 0 <= gaps i;
  whole_gaps : forall i, (i < 5)%nat -> exists z, gaps i == inject_Z z;
  true_facts : Forall (is_true_at gaps) facts;
  right_values : forall i, eval gaps (values i) == x i }.

Lemma whole_above_zero z : 0 < inject_Z z -> 1 <= inject_Z z.
Proof. unfold Qlt, Qle. simpl. lia. Qed.

Section Described.
Context {values facts gaps x} (here : describes values facts gaps x).

Lemma sharpened : Forall (is_true_at gaps) (map sharpen facts).
Proof.
  destruct here as [_ whole known _]. apply Forall_map. revert known. apply Forall_impl.
  intros [p strict] [low high]. unfold sharpen, is_true_at. cbn [fst snd] in *.
  destruct (primitive_sign gaps p). destruct (strict && _) eqn:E; cbn [fst snd]; [|tauto].
  apply andb_prop in E as [positive [z Z]%(whole_sound _ _ _ whole)].
  split; [|easy]. rewrite eval_shift. pose proof (whole_above_zero z). apply high in positive. lra.
Qed.

Lemma cited_true i : is_true_at gaps (cited (map sharpen facts) i).
Proof.
  unfold cited.
  destruct (nth_in_or_default i (map sharpen facts) (Const 0, false)) as [I | ->]; [|easy].
  now apply (proj1 (Forall_forall _ _) sharpened).
Qed.

Lemma product_true places (known := map sharpen facts) :
  is_true_at gaps (product (map (fun i => fst (cited known i)) places),
                   forallb (fun i => snd (cited known i)) places).
Proof.
  induction places as [|i places [low high]]; [easy|]. destruct (cited_true i) as [low' high'].
  fold known in low', high'. unfold is_true_at. cbn [map forallb fst snd] in *.
  rewrite eval_product. split; [|intros [?%high' ?%high]%andb_prop]; nra.
Qed.

Lemma shows_sound strict proof p :
  shows (map sharpen facts) strict proof p = true -> is_true_at gaps (p, strict).
Proof.
  pose proof (fun p => no_negative_sound p gaps (nonneg_gaps _ _ _ _ here)) as plain.
  destruct proof as [times multiples]. intros [[[_ T]%plain positive]%andb_prop rest]%andb_prop.
  apply T in positive. enough (is_true_at gaps (mul times p, strict)) as [low high].
  { cbn [fst snd] in *. rewrite eval_mul in *. split; simpl; [|intros ?%high]; nra. }
  revert strict rest. generalize (mul times p). clear - plain here. unfold is_true_at.
  cbn [fst snd].
  induction multiples as [|[places times] multiples IH]; intros p strict.
  - intros [[low high]%plain constant]%andb_prop. split; [easy|]. intros ->. auto.
  - intros [[T T']%plain [low high]%IH]%andb_prop. rewrite eval_sub, eval_mul in *.
    destruct (product_true places) as [P P']. cbn [fst snd] in P, P'. split; [nra|]. intros ->.
    destruct (has_constant times && _) eqn:E; [|specialize (high eq_refl); nra].
    apply andb_prop in E as [?%T' ?%P']. nra.
Qed.

Lemma as_fact_sound g p strict : as_fact values facts g = Some (p, strict) ->
  strict = is_strict g /\ (holds x g <-> allows g (eval gaps p)).
Proof.
  unfold as_fact. destruct reduce as [a|] eqn:E; intros [= <- <-]. split; [easy|].
  apply (reduce_sound _ _ gaps x) in E; [|apply here | exact sharpened | apply here].
  apply same_sign in E. rewrite holds_by_difference by apply Qeq_refl.
  destruct g; cbn [allows]; lra.
Qed.

Lemma as_fact_true g f : as_fact values facts g = Some f -> holds x g -> is_true_at gaps f.
Proof.
  destruct f. intros [-> ->]%as_fact_sound. destruct g; simpl; split; simpl; easy || lra.
Qed.

Lemma as_facts_true rows uses : Forall (holds x) rows -> forall more,
  as_facts values facts rows uses = Some more -> Forall (is_true_at gaps) more.
Proof.
  rewrite Forall_forall. intro known. induction uses as [|i uses IH]; cbn [as_facts]; intro more.
  - now intros [= <-].
  - destruct nth_error as [row|] eqn:R; [|easy]. destruct as_fact eqn:F; [|easy].
    destruct as_facts; intros [= <-]. constructor; eauto using as_fact_true, nth_error_In.
Qed.

Lemma assuming more : Forall (is_true_at gaps) more -> describes values (facts ++ more) gaps x.
Proof. intro F. destruct here. split; try easy. now apply Forall_app. Qed.

Lemma with_new_gap i p z (gaps' := fun j => if j =? i then inject_Z z else gaps j) :
  0 <= inject_Z z -> eval gaps' p == gaps i ->
  describes (fun j => replacing i p (values j))
    (map (fun f => (replacing i p (fst f), snd f)) facts) gaps' x.
Proof.
  intros Z P. destruct here as [low whole known right].
  assert (same : forall q, eval gaps' (replacing i p q) == eval gaps q).
  { intro q. apply eval_compose. intro j.
    destruct (Nat.eqb_spec j i) as [->|D%Nat.eqb_neq]; [easy|].
    rewrite eval_variable. unfold gaps'. now rewrite D. }
  split.
  - intro j. unfold gaps'. now destruct (j =? i).
  - intros j J. unfold gaps'. destruct (j =? i); [now exists z | auto].
  - apply Forall_map. revert known. apply Forall_impl. intro f. unfold is_true_at. simpl.
    now rewrite same.
  - intro j. now rewrite same.
Qed.
End Described.

Lemma follow_sound rows g x s : Forall (holds x) rows -> forall values facts gaps,
  describes values facts gaps x -> follow rows g values facts s = true -> holds x g.
Proof.
  intro known.
  induction s as [i zero IH0 more IH1 | p at_least IH0 below IH1 | uses proofs
    | uses against proof];
    intros values facts gaps here; cbn [follow].
  - intros [[I%Nat.ltb_lt F0]%andb_prop F1]%andb_prop.
    destruct (whole_gaps _ _ _ _ here i I) as [z Z]. pose proof (nonneg_gaps _ _ _ _ here i).
    destruct (Qlt_le_dec 0 (inject_Z z)) as [positive%whole_above_zero|].
    + refine (IH1 _ _ _ (with_new_gap here i _ (z + -1) _ _) F1);
        rewrite ?eval_shift, ?eval_variable, ?Nat.eqb_refl, inject_Z_plus;
        change (inject_Z (-1)) with (-1); lra.
    + refine (IH0 _ _ _ (with_new_gap here i _ 0 _ _) F0); [easy | simpl; lra].
  - intros [F0 F1]%andb_prop. destruct (Qlt_le_dec (eval gaps p) 0).
    + refine (IH1 _ _ _ (assuming here _ _) F1).
      repeat constructor; simpl; rewrite eval_scale; lra.
    + refine (IH0 _ _ _ (assuming here _ _) F0). now repeat constructor.
  - destruct as_facts as [more|] eqn:F; [|easy].
    pose proof (shows_sound (assuming here _ (as_facts_true here _ _ known _ F))) as shown.
    destruct as_fact as [[p strict]|] eqn:E; [|now destruct g].
    apply (as_fact_sound here) in E as [-> ->].
    destruct g, proofs as [|one [|other [|]]]; try easy.
    + now intros [? _]%shown.
    + intros [_ above]%shown. now apply above.
    + intros [[low _]%shown [high _]%shown]%andb_prop. cbn [fst allows] in *.
      rewrite eval_scale in high. lra.
  - destruct as_facts as [more|] eqn:F; [|easy].
    pose proof (assuming here _ (as_facts_true here _ _ known _ F)) as there.
    assert (T : is_true_at gaps match against with
      | Some i => cited (map sharpen (facts ++ more)) i | None => (Const 1, true) end).
    { destruct against; [apply (cited_true there) | easy]. }
    destruct (match against with Some _ => _ | None => _ end) as [p strict], T as [_ T].
    intros [positive%T [negative _]%(shows_sound there)]%andb_prop. cbn [fst] in *.
    rewrite eval_scale in negative. exfalso. lra.
Qed.

Lemma assume_sound values gaps x given : Forall (holds x) given -> forall facts all,
  describes values facts gaps x -> assume values facts given = Some all ->
  describes values all gaps x.
Proof.
  induction 1 as [|g given G _ IH]; cbn [assume]; intros facts all here; [now intros [= <-]|].
  destruct as_fact eqn:F; [|easy]. apply IH, (assuming here). eauto using (as_fact_true here).
Qed.

Lemma eval_next gaps p d i n n' a : n' = (a + (n + d))%nat -> gaps i = Q_of a ->
  eval gaps p == Q_of n -> eval gaps (next p d i) == Q_of n'.
Proof.
  intros -> G P. unfold next. rewrite eval_shift, eval_add, eval_variable, G, P, !Q_of_add. ring.
Qed.

Lemma nth_nonneg l i : Forall (Qle 0) l -> 0 <= nth i l 0.
Proof. rewrite Forall_forall. now destruct (nth_in_or_default i l 0) as [| ->]; auto. Qed.

Lemma first_case d unknowns n0 n1 n2 n3 n4 reals :
  rise_by d n0 n1 n2 n3 n4 -> Forall (Qle 0) unknowns -> Forall (Qle 0) reals ->
  exists gaps, describes (first_values d) [] gaps
    (at_point unknowns (Q_of n0 :: Q_of n1 :: Q_of n2 :: Q_of n3 :: Q_of n4 :: reals)).
Proof.
  destruct d as [[[[d0 d1] d2] d3] d4].
  intros ((a & A & _)%Nat.le_exists_sub & (b & B & _)%Nat.le_exists_sub
          & (c & C & _)%Nat.le_exists_sub & (d & D & _)%Nat.le_exists_sub
          & (e & E & _)%Nat.le_exists_sub) U R.
  set (gaps := at_point unknowns (Q_of a :: Q_of b :: Q_of c :: Q_of d :: Q_of e :: reals)).
  exists gaps. split.
  - intro i. unfold gaps, at_point. destruct (i <? 10); apply nth_nonneg; auto 6 using Q_of_nonneg.
  - intros i I. do 5 (destruct i as [|i]; [now eexists|]). lia.
  - constructor.
  - pose proof (eval_next gaps (Const 0) d0 0 0 n0 a A eq_refl (Qeq_refl 0)) as V0.
    pose proof (eval_next gaps _ d1 1 n0 n1 b B eq_refl V0) as V1.
    pose proof (eval_next gaps _ d2 2 n1 n2 c C eq_refl V1) as V2.
    pose proof (eval_next gaps _ d3 3 n2 n3 d D eq_refl V2) as V3.
    pose proof (eval_next gaps _ d4 4 n3 n4 e E eq_refl V3) as V4.
    intros [|[|[|[|[|i]]]]]; [exact V0 | exact V1 | exact V2 | exact V3 | exact V4 |].
    unfold first_values. rewrite nth_overflow by (simpl; lia). now rewrite eval_variable.
Qed.

Theorem check_sound o s : check o s = true -> valid o.
Proof.
  unfold check. destruct assume as [facts|] eqn:A; [|easy].
  intros checked unknowns n0 n1 n2 n3 n4 reals chain U R x assumed known.
  destruct (first_case _ _ _ _ _ _ _ _ chain U R) as [gaps here].
  exact (follow_sound _ _ _ _ known _ _ _ (assume_sound _ _ _ _ assumed _ _ here A) checked).
Qed.
