From Coq Require Import ZArith Arith Bool List Permutation Morphisms QArith Qminmax Qpower Lia Lqa.
Import ListNotations.

(** * Definitions

    They follow Ge, Zhang and Zhao, "Fair Incentives for Early Arrival in 0-1 Cooperative Games".
    Shares are rational. Sets and orders are lists of players, and [NoDup] excludes repeats. *)

Notation player := nat (only parsing).
Definition Q_of (n : nat) : Q := inject_Z (Z.of_nat n).
Fixpoint sum {A} (F : A -> Q) (l : list A) : Q :=
  match l with [] => 0 | x :: rest => F x + sum F rest end.
Definition least (l : list Q) : Q := match l with [] => 0 | x :: rest => fold_right Qmin x rest end.
Definition without (i : player) (T : list player) := filter (fun j => negb (j =? i)) T.
Fixpoint before (i : player) (p : list player) : list player :=
  match p with [] => [] | j :: rest => if j =? i then [] else j :: before i rest end.

(** All orders of T, by who comes last. [orders_spec] and [orders_distinct] below prove that each
    permutation is listed once. *)
Fixpoint arrange (n : nat) (T : list player) : list (list player) :=
  match n with
  | O => [[]]
  | S n => flat_map (fun j => map (fun p => p ++ [j]) (arrange n (without j T))) T
  end.
Definition orders T := arrange (length T) T.
Definition mean T (F : list player -> Q) : Q := sum F (orders T) / Q_of (fact (length T)).

(** ** 0-1 monotone games

    A game says which coalitions win. On a set of players T, it is the local game of T. *)
Definition game := list player -> bool.
Definition monotone (v : game) :=
  v [] = false /\ forall T U, incl T U -> v T = true -> v U = true.
Definition value (v : game) T : Q := if v T then 1 else 0.
Definition symmetric (v : game) T i j :=
  forall U, incl U T -> ~ In i U -> ~ In j U -> v (i :: U) = v (j :: U).
Definition MC (v : game) p i : Q := value v (i :: before i p) - value v (before i p).
Definition SV (v : game) T i : Q := mean T (fun p => MC v p i).

Definition needs (v : game) T j : bool := v T && negb (v (without j T)).
Definition needed (v : game) T := filter (needs v T) T.
Definition solvable (v : game) N :=
  ~ exists i T, NoDup T /\ incl T N /\ v [i] = false /\ needed v T = [i].

(** The shortest prefix of p that wins, or p if none does; whether j completes a win after q; the
    marginal player; the critical players in order of arrival; and the minimal critical prefix. *)
Fixpoint shortest (wins : list player -> bool) (p : list player) : list player :=
  if wins [] then [] else
  match p with [] => [] | j :: rest => j :: shortest (fun T => wins (j :: T)) rest end.
Definition completes (v : game) q j := v q = false /\ v (q ++ [j]) = true.
Definition marginal (v : game) p : player := last (shortest v p) O.
Definition CR (v : game) p := needed v (shortest v p).
Definition MCP (v : game) p := shortest (fun T => v (T ++ [marginal v p])) p ++ [marginal v p].

(** ** Mechanisms and axioms

    [M v p i] is the share of i once the players of p have arrived, in that order. An online
    mechanism sees only the local game. An anonymous one does not see names either. *)
Definition mechanism := game -> list player -> player -> Q.
Definition online (M : mechanism) := forall v v' p i,
  (forall T, incl T p -> v' T = v T) -> M v' p i == M v p i.
Definition anonymous (M : mechanism) := forall v v' p i (rename : player -> player),
  (forall j k, rename j = rename k -> j = k) ->
  (forall T, incl T p -> v' (map rename T) = v T) -> M v' (map rename p) (rename i) == M v p i.

(** Each axiom is about the game v on the players T. The paper's I4EA has slack t = 0. *)
Definition policy (M : mechanism) v T := forall p, Permutation T p ->
  (forall i, In i p -> 0 <= M v p i) /\ sum (M v p) p == value v p.
Definition OIR (M : mechanism) v T := forall p q rest i,
  Permutation T (p ++ q ++ rest) -> In i p -> M v p i <= M v (p ++ q) i.
Definition I4EA (t : Q) (M : mechanism) v T := forall p p' i,
  Permutation T p -> Permutation T p' -> In i T ->
  without i p = without i p' -> incl (before i p) (before i p') -> M v p' i <= M v p i + t.
Definition SF (M : mechanism) v T := forall i, In i T -> mean T (fun p => M v p i) == SV v T i.
Definition MOS (M : mechanism) v T := forall p i j,
  Permutation T p -> In j p -> In i (before j p) -> symmetric v T i j -> M v p j <= M v p i.
Definition NULL (M : mechanism) (v : game) T := forall p i, Permutation T p -> In i T ->
  (forall U, incl U T -> v (i :: U) = v U) -> M v p i == 0.
Definition PARTICIPATION (M : mechanism) v T := forall q j,
  Permutation T (q ++ [j]) -> completes v q j -> 0 < M v (q ++ [j]) j.

(** A formula speaks of each critical player i in each order p that wins at its last arrival with
    two or more critical players. A condition is on rank, critical, minimal and arrived. An axiom
    is also on part, first and last: the shares of i and of the first and last critical player. *)
Definition condition := Q -> Q -> Q -> Q -> Prop.
Definition formula_axiom := Q -> Q -> Q -> condition.
Definition at_each_entry (v : game) T (C : list player -> player -> condition) :=
  forall q j i (p := q ++ [j]),
    Permutation T p -> completes v q j -> (2 <= length (CR v p))%nat -> In i (CR v p) ->
    C p i (Q_of (S (length (before i (CR v p))))) (Q_of (length (CR v p)))
          (Q_of (length (needed v (MCP v p)))) (Q_of (length p)).
Definition CONDITION (C : condition) v T := at_each_entry v T (fun _ _ => C).
Definition FORMULA (A : formula_axiom) (M : mechanism) v T :=
  at_each_entry v T (fun p i => A (M v p i) (M v p (hd O (CR v p))) (M v p (last p O))).

(** Local scope is OUR READING of the paper: a mechanism cannot know who is still to come, so it
    must meet an axiom in each local game. The paper says as much only of SF and OIR, in its
    Theorem 1. The reading is decisive: with the axioms on N alone, Theorems 3 and 4 are false. *)
Definition locally (N : list player) (axiom : list player -> Prop) :=
  forall T, NoDup T -> incl T N -> axiom T.

Definition EW (M : mechanism) v p : Q := least (map (M v p) (CR v p)).
Definition SD (M : mechanism) v N p : Q := sum (fun i => (SV v N i - M v p i) ^ 2) N.

(** ** Rules

    A lone critical player gets 1. Of m >= 2, the r-th gets [part r m k], where k players are
    critical in the minimal critical prefix. Nobody else is paid. *)
Definition rule (part : nat -> nat -> nat -> Q) : mechanism := fun v p i =>
  let m := length (CR v p) in
  if in_dec Nat.eq_dec i (CR v p) then
    if m =? 1 then 1 else part (S (length (before i (CR v p)))) m (length (needed v (MCP v p)))
  else 0.

(** The paper's Mechanism 2, with weights w 1, w 2, ... *)
Definition weighted (w : nat -> Q) (r m k : nat) : Q :=
  let last := w k / sum w (seq 1 k) in
  if r =? m then last else w r / sum w (seq 1 (m - 1)) * (1 - last).
Definition WVS (w : nat -> Q) : mechanism := rule (weighted w).
Definition EVS : mechanism := WVS (fun _ => 1).
Definition RFC : mechanism := rule (fun r _ _ => if r =? 1 then 1 else 0).
Definition non_increasing (w : nat -> Q) :=
  0 < w 1%nat /\ forall k, (1 <= k)%nat -> 0 <= w (S k) <= w k.
