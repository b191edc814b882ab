(** * The paper's claims

    Each is about a monotone game v on any number of players N. *)

Section Claims.
Variables (v : game) (N : list player).

Definition SF_and_OIR M := locally N (policy M v) /\ locally N (SF M v) /\ locally N (OIR M v).
Definition three_axioms M := SF_and_OIR M /\ locally N (I4EA 0 M v).
Definition four_axioms M := three_axioms M /\ locally N (MOS M v).

(** Exactly one player adds value to an order that wins, and she is the last critical player. *)
Definition marginal_player := forall p, Permutation N p -> v p = true ->
  last (CR v p) O = marginal v p /\
  forall i, In i p -> MC v p i == if i =? marginal v p then 1 else 0.

(** Reordering those who come before the marginal player i changes no critical player. *)
Definition observation_1 := forall q q' i rest j, completes v q i -> Permutation q q' ->
  In j (CR v (q ++ i :: rest)) <-> In j (CR v (q' ++ i :: rest)).

(** The marginal player i lets b pass. She must still be marginal: otherwise the claim is false,
    as [Examples.a_delay_makes_another_critical] shows. *)
Definition observation_2 := forall a i b rest, completes v a i -> completes v (a ++ b) i ->
  incl (CR v ((a ++ b) ++ i :: rest)) (CR v (a ++ i :: b ++ rest)).

Definition observation_3 := forall p i j,
  In i (CR v p) -> In j (CR v p) -> symmetric v (shortest v p) i j.

(** The game need not be solvable. The paper leaves unsaid that the order must win. *)
Definition theorem_1 := forall M p, SF_and_OIR M -> Permutation N p -> v p = true ->
  sum (M v p) (CR v p) == 1 /\
  (forall j, In j p -> ~ In j (CR v p) -> M v p j == 0) /\
  (forall j, In j (shortest v p) -> M v p j == M v (shortest v p) j).

Definition earlier_critical_get_more (M : mechanism) T := forall p i j, Permutation T p ->
  In i (CR v p) -> In j (CR v p) -> In i (before j p) -> M v p j <= M v p i.
Definition proposition_1 := forall M, SF_and_OIR M ->
  locally N (MOS M v) <-> locally N (earlier_critical_get_more M).

Definition solvability := (exists M, three_axioms M) <-> solvable v N.

(** Mechanism 2 warns at an order with one critical player, if its MCP has more. *)
Definition warning_of_WVS := solvable v N <-> forall p, Permutation N p ->
  ~ (length (CR v p) = 1 /\ 1 < length (needed v (MCP v p)))%nat.

Definition RFC_is_a_WVS := forall w p i, 0 < w 1%nat -> (forall k, (1 < k)%nat -> w k == 0) ->
  Permutation N p -> WVS w v p i == RFC v p i.
Definition RFC_meets_the_axioms := solvable v N -> four_axioms RFC.

Definition theorem_2 := forall w, non_increasing w -> solvable v N -> four_axioms (WVS w).

Definition EVS_pays_all_critical := forall p i, Permutation N p -> In i (CR v p) -> 0 < EVS v p i.
Definition theorem_3 := forall M p, four_axioms M -> Permutation N p -> EW M v p <= EW EVS v p.

(** M need not be anonymous, although the paper assumes it. *)
Definition theorem_4 := forall M, four_axioms M -> mean N (SD EVS v N) <= mean N (SD M v N).
End Claims.

(** One mechanism meets the axioms on every solvable game, and on some game is no WVS. *)
Definition not_every_mechanism_is_a_WVS := exists M, online M /\ anonymous M /\
  (forall v N, monotone v -> solvable v N -> four_axioms v N M) /\
  exists v N, monotone v /\ NoDup N /\ solvable v N /\
    forall w, ~ forall p i, Permutation N p -> In i p -> M v p i == WVS w v p i.

Definition statement :=
  (forall M, M = RFC \/ (exists w, M = WVS w) -> online M /\ anonymous M) /\
  not_every_mechanism_is_a_WVS /\
  forall v N, monotone v -> NoDup N ->
    marginal_player v N /\ observation_1 v /\ observation_2 v /\ observation_3 v /\
    theorem_1 v N /\ proposition_1 v N /\ solvability v N /\ warning_of_WVS v N /\
    RFC_is_a_WVS v N /\ RFC_meets_the_axioms v N /\ theorem_2 v N /\
    EVS_pays_all_critical v N /\ theorem_3 v N /\ theorem_4 v N.

(** That is all there is to read. The file ends by proving [statement], and by printing the
    assumptions of that proof. On the way, the module [Examples] computes the paper's tables. *)
