(** * The definitions at work

    A statement could be true because its definitions are empty. These give the paper's examples. *)

Module Examples.
Definition A := 0%nat. Definition B := 1%nat. Definition C := 2%nat. Definition D := 3%nat.

Definition game_of (winning : list (list player)) : game :=
  fun T => existsb (forallb (fun i => existsb (Nat.eqb i) T)) winning.
Definition AB_AC := game_of [[A; B]; [A; C]].
Definition ABC_ABD := game_of [[A; B; C]; [A; B; D]].
Definition ES : mechanism := rule (fun _ m _ => 1 / Q_of m).
Definition shares (M : mechanism) v p players := map (fun i => Qred (M v p i)) players.

(** Each order, its critical players, its marginal player, and RFC's shares for A, B and C. *)
Example table_1 :
  map (fun p => (p, CR AB_AC p, marginal AB_AC p, shares RFC AB_AC p [A; B; C]))
      [[A; B; C]; [A; C; B]; [B; A; C]; [B; C; A]; [C; A; B]; [C; B; A]]
  = [([A; B; C], [A; B], B, [1; 0; 0]);
     ([A; C; B], [A; C], C, [1; 0; 0]);
     ([B; A; C], [B; A], A, [0; 1; 0]);
     ([B; C; A], [A],    A, [1; 0; 0]);
     ([C; A; B], [C; A], A, [0; 0; 1]);
     ([C; B; A], [A],    A, [1; 0; 0])]
  /\ map (fun i => Qred (SV AB_AC [A; B; C] i)) [A; B; C] = [2 # 3; 1 # 6; 1 # 6].
Proof. now vm_compute. Qed.

(** For each order: CR, the critical players' shares under RFC and ES, MCP, and EVS's shares. *)
Example table_3 (v := ABC_ABD) :
  map (fun p => (CR v p, shares RFC v p (CR v p), shares ES v p (CR v p),
                 MCP v p, shares EVS v p (CR v p)))
      [[C; A; B; D]; [C; A; D; B]; [C; D; A; B]]
  = [([C; A; B], [1; 0; 0], [1 # 3; 1 # 3; 1 # 3], [C; A; B],    [1 # 3; 1 # 3; 1 # 3]);
     ([A; B],    [1; 0],    [1 # 2; 1 # 2],        [C; A; B],    [2 # 3; 1 # 3]);
     ([A; B],    [1; 0],    [1 # 2; 1 # 2],        [C; D; A; B], [1 # 2; 1 # 2])]
  /\ map (fun i => Qred (SV v [A; B; C; D] i)) [A; B; C; D] = [5 # 12; 5 # 12; 1 # 12; 1 # 12].
Proof. now vm_compute. Qed.

Lemma game_of_spec winning T : game_of winning T = true <-> exists U, In U winning /\ incl U T.
Proof.
  unfold game_of, incl. rewrite existsb_exists. setoid_rewrite forallb_forall.
  setoid_rewrite existsb_exists. setoid_rewrite Nat.eqb_eq.
  split; intros (U & I & within); exists U; split; eauto. now intros i (j & J & ->)%within.
Qed.

Example both_monotone : monotone AB_AC /\ monotone ABC_ABD.
Proof.
  repeat split; intros T U I (X & ? & ?)%game_of_spec; apply game_of_spec; eauto using incl_tran.
Qed.

Ltac concrete :=
  repeat apply conj; repeat (apply NoDup_cons || apply NoDup_nil); vm_compute; intuition congruence.

(** In Table 1's first order, B and C are symmetric, and only B is critical. *)
Example symmetric_but_not_both_critical :
  symmetric AB_AC [A; B; C] B C /\ CR AB_AC [A; B; C] = [A; B].
Proof.
  split; [|reflexivity]. intros U _ _ _. simpl. now destruct (existsb (Nat.eqb A) U) eqn:E;
    unfold AB_AC, game_of; simpl in *; rewrite E, ?orb_true_r.
Qed.

(** The marginal player C lets D pass, who then becomes critical in her place. *)
Example a_delay_makes_another_critical :
  CR ABC_ABD [A; B; C; D] = [A; B; C] /\ CR ABC_ABD [A; B; D; C] = [A; B; D].
Proof. now vm_compute. Qed.

Example ABC_ABD_solvable : solvable ABC_ABD [A; B; C; D].
Proof.
  intros (i & T & _ & _ & _ & lone).
  assert (I : In i (needed ABC_ABD T)) by (rewrite lone; now left).
  apply in_needed in I as [_ [W _]%needs_spec].
  assert (veto : forall j U, j = A \/ j = B -> ABC_ABD U = true -> In j U).
  { intros j U [-> | ->] (X & [<- | [<- | []]] & I)%game_of_spec; apply I; simpl; tauto. }
  assert (both : forall j, j = A \/ j = B -> In j [i]).
  { intros j J. rewrite <- lone, in_needed, needs_spec. repeat split; auto.
    apply not_true_is_false. now intros [_ ?]%(veto j _ J)%in_without. }
  destruct (both A) as [EA | []], (both B) as [EB | []]; auto. now subst.
Qed.

Example AB_AC_unsolvable : ~ solvable AB_AC [A; B; C].
Proof. intros []. exists A, [A; B; C]. concrete. Qed.

Example AB_AC_has_no_mechanism M (N := [A; B; C]) : ~ (locally N (policy M AB_AC) /\
  locally N (OIR M AB_AC) /\ locally N (SF M AB_AC) /\ locally N (I4EA 0 M AB_AC)).
Proof.
  intros (shared & keeps & fair & early).
  apply (mechanism_tolerable (proj1 both_monotone) shared keeps fair early [A; B] N);
    subst N; clear; concrete.
Qed.

Example equal_parts_break_I4EA : ~ I4EA 0 ES ABC_ABD [A; B; C; D].
Proof.
  intro early. apply (early [C; A; B; D] [C; A; D; B] B); clear; [| | concrete ..];
    apply NoDup_Permutation; concrete.
Qed.

(** At C-A-D-B, EVS pays A 2/3 and B 1/3. Two are critical there, and three in the MCP. *)
Example formulas_are_read_at_C_A_D_B (T := [A; B; C; D]) :
  (forall F, FORMULA F EVS ABC_ABD T -> exists part first last,
     F part first last 2 2 3 4 /\ part == 1 # 3 /\ first == 2 # 3 /\ last == 1 # 3) /\
  (forall K, CONDITION K ABC_ABD T -> K 1 2 3 4).
Proof.
  assert (P : Permutation T ([C; A; D] ++ [B])) by (apply NoDup_Permutation; concrete).
  split; intros F met; [do 3 eexists; split|].
  - apply (met _ _ B P); clear; easy || concrete.
  - now vm_compute.
  - apply (met _ _ A P); clear; easy || concrete.
Qed.
End Examples.
