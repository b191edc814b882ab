"""Proofs that a split is feasible and best, one block at a time (Lemmas 5 and 6).

A bound is sought first for a whole pattern, then from the rows near one order, and only then from
the block's subgame. A proof that fails here refutes nothing, since it sees no more than that.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import factorial
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.errors import LimitError
from earlyshare.model.blocks import Block, block_of, blocks_apply, blocks_under, find_blocks
from earlyshare.model.goals import floor_rows, order_goal, squares_goal
from earlyshare.model.model import Model
from earlyshare.model.reduction import Reduction
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.proofs.certificates import claims
from earlyshare.proofs.certificates.records import ProofList, proof_record
from earlyshare.proofs.problem import Assessment, BrokenRow, Method, Problem
from earlyshare.rationals import Number
from earlyshare.storing import Record
from earlyshare.theory.axioms.from_paper import I4EA, SF
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import EW, SD
from earlyshare.theory.axioms.rows import Axiom, FirstWin, Row, SharesAt
from earlyshare.theory.axioms.written import WrittenAxiom
from earlyshare.theory.games.critical import first_winning
from earlyshare.theory.games.game import names
from earlyshare.theory.games.orders import Prefix, members
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.rules import Shares
from earlyshare.theory.mechanisms.table import symmetry_record

from .block_payments import Pattern, Payments, identities, payments_of
from .certificates.certificate import Claim
from .counting import means_over, refuse_hopeless_blocks, sum_of_squares
from .infeasibility import refutation, rule_out_plain_conflict
from .inspection import first_broken, fits_a_table, inspect_parts
from .order_bounds import OrderBounds
from .patterns import pattern_record
from .problem import Scores
from .scoring import Objectives


class _Unproved(Exception):
    """A block's own subgame does not bound it."""


class _Violation(NamedTuple):
    """A row that the mechanism breaks, and the claim that says so."""

    claim: claims.Breaks
    broken: BrokenRow


class ByBlocks(Method):
    """A split is feasible, or best, if it is so in each block (Lemmas 5 and 6)."""

    def applies(self) -> bool:
        mechanism = self.problem.mechanism
        if mechanism is None or not self.problem.in_builtin_means:
            return False
        return blocks_apply(self.system, mechanism)

    def certify(self) -> Assessment | None:
        prover = _BlockProver(self.problem, self.problem.objectives)
        if not (violation := prover.violation()):
            return self._best(prover)
        rule_out_plain_conflict(self.system, self.budget)
        return refutation(self.problem, violation.claim, violation.broken)

    def beat(self) -> Assessment | None:
        prover = _BlockProver(self.problem, self.problem.objectives)
        return None if prover.violation() else self._best(prover)

    def audit(self) -> Assessment | None:
        # A table also gives the means of a mechanism that breaks sf.
        if not self.system.builtin or fits_a_table(self.problem):
            return None
        return _BlockProver(self.problem, self.problem.objectives).audit()

    def _best(self, prover: "_BlockProver") -> Assessment | None:
        if not (claim := prover.best_claim()):
            return None
        means = {x: mean for x, mean in prover.means().items() if x in self.problem.objectives}
        return Assessment(self.problem.checked(claim), means=means, mechanism_exists=True)


def assess_top_block(problem: Problem, objectives: Objectives) -> Assessment | None:
    """Prove the mechanism feasible and best in the block of all the players, or find a broken row.

    That is all that Lemma 7 asks of one game. None refutes nothing.
    """
    v = problem.game.v
    top = block_of(v, members(v.everyone), v.symmetry(v.everyone))
    prover = _BlockProver(problem, objectives, [top])
    if violation := prover.violation():
        broken = {violation.broken.row.source: violation.broken}
        return Assessment(problem.checked(violation.claim), broken)
    claim = prover.top_block_claim()
    return Assessment(problem.checked(claim)) if claim else None


class _BlockProver:
    """Proofs about one split. Ask for a `violation` first: the claims assume that there is none."""

    def __init__(
        self, problem: Problem, objectives: Objectives, blocks: list[Block] | None = None
    ) -> None:
        system, mechanism, budget = problem.system, problem.mechanism, problem.budget
        assert mechanism
        self._problem, self._system, self._game, self._budget = problem, system, system.game, budget
        self._builtin, self._objectives = mechanism.builtin, objectives
        if not blocks:
            refuse_hopeless_blocks(system.game.v, budget)
        self._blocks = blocks or blocks_under(system)
        self._payments = payments_of(system.game, mechanism, budget)
        self._patterns: dict[Pattern, Record] = {}
        self._proofs = ProofList()
        self.means = cache(self._count_means)
        self._near = OrderBounds(system, self._proofs, budget)
        # The checker visits every order, even where this prover does not.
        budget.admit(sum(block.prefixes.count(block.coalition) for block in self._blocks))

    def violation(self) -> _Violation | None:
        return _find_violation(self._system, self._blocks, self._payments, self._budget)

    def audit(self) -> Assessment:
        """Test every axiom, with the means if the mechanism satisfies sf."""
        parts = [block.prefixes for block in self._blocks]
        broken: dict[str, BrokenRow] = {}
        slack = {axiom.name: Fraction(0) for axiom in self._system.axioms}
        violation = self.violation()
        if violation or any(axiom.slack for axiom in self._system.axioms):
            axioms = tuple(a for a in self._system.axioms if not a.met_by_anonymous_mechanisms)
            doubtful = replace(self._system, axioms=axioms)
            broken, needed = inspect_parts(doubtful, parts, self._payments.at, self._budget).audit()
            slack |= needed
        claim: Claim = claims.Satisfies(mechanism=self._payments.record(_orders_of(self._blocks)))
        means = {} if SF.name in broken else self.means()
        proved = self._problem.checked(violation.claim if violation else claim)
        return Assessment(proved, broken, slack=slack, means=means, uncounted=not means)

    def top_block_claim(self) -> claims.TopBlock | None:
        """State that the mechanism is best in the one block that was given, if that is proved."""
        (block,) = self._blocks
        try:
            record = self._prove(block)
        except (_Unproved, LimitError):
            return None
        # With slack, a delay of any length counts, and that can reach any smaller block.
        far = self._system.slack_on(I4EA) and not self._builtin
        orders = _orders_of(find_blocks(self._game.v)) if far else self._payments.visited
        return claims.TopBlock(
            mechanism=self._payments.record(orders),
            objectives=[objective.name for objective in self._objectives],
            evidence=self._shared_proofs() | record,
        )

    def best_claim(self) -> claims.Best | None:
        """State that the mechanism is best in the whole game, if every block is proved."""
        game, records = self._game, []
        for block in track("Proving the blocks", self._blocks):
            try:
                record = self._prove(block)
            except (_Unproved, LimitError):
                return None
            coalitions = [list(names(game, players)) for players in block.coalitions]
            records.append({"coalitions": coalitions} | record)
        symmetry = symmetry_record(game, self._system.symmetry(game.v.everyone))
        means = self.means()
        return claims.Best(
            mechanism=self._payments.record(_orders_of(self._blocks)),
            feasible=True,
            means={objective.name: str(means[objective]) for objective in self._objectives},
            evidence=self._shared_proofs() | {"symmetry": symmetry, "blocks": records},
        )

    def _count_means(self) -> Scores:
        """Return mean EW and SD, if the mechanism satisfies sf."""
        game, paid = self._game, Counter[Shares]()
        for block in self._blocks:
            endings = block.copies * factorial(game.v.size - block.coalition.bit_count())
            for pattern, orders in self._payments.tally(block).items():
                paid[pattern.shares] += orders * endings
        return means_over(list(paid.items()), game.shapley().values())

    def _shared_proofs(self) -> Record:
        patterns = [p for p in self._patterns.values() if EW.name in p or SD.name in p]
        return {"patterns": patterns, "proofs": self._proofs.records}

    def _prove(self, block: Block) -> Record:
        record: Record = {"symmetry": symmetry_record(self._game, block.symmetry), "orders": []}
        if not any(map(self._left_open, self._payments.tally(block))):
            return record
        subgame = _Subgame(self._system, block, self._budget)
        entries = [self._entry(order, subgame) for order in self._payments.orders(block)]
        if any(SD.name in entry and entry[SD.name] is None for entry in entries):
            record[SD.name] = subgame.squares_proof(self._payments.at)
            for entry in entries:
                entry.pop(SD.name, None)
        return record | {"orders": [entry for entry in entries if entry.keys() != {"order"}]}

    def _left_open(self, pattern: Pattern) -> list[Objective]:
        """Return the objectives that a pattern's own proofs do not bound."""
        if pattern not in self._patterns:
            record = pattern_record(self._system, pattern, self._objectives, self._budget)
            self._patterns[pattern] = record
        return [x for x in self._objectives if x.name not in self._patterns[pattern]]

    def _entry(self, order: Prefix, subgame: "_Subgame") -> Record:
        """Return the proofs that an order's pattern lacks. SD's is None if near rows give none."""
        pattern = self._payments.pattern(order)
        left_open = self._left_open(pattern)
        entry: Record = {"order": list(names(self._game, order))}
        if EW in left_open:
            least = min(pattern.shares)
            if (number := self._near.ew(order, least)) is None:
                number = self._proofs.add(subgame.ew_proof(order, least))
            entry[EW.name] = number
        if SD in left_open:
            entry[SD.name] = self._near.squares(order, self._payments.at(order))
        return entry


class _Subgame:
    """All the rows within a block's coalition. One LP is solved again, warm, for each order."""

    def __init__(self, system: AxiomSystem, block: Block, budget: Budget) -> None:
        self._system, self._block, self._budget = system, block, budget
        self._ew_model: Model | None = None

    def ew_proof(self, order: Prefix, value: Number) -> Record:
        game = self._system.game
        if self._ew_model is None:
            self._ew_model = self._model(floor_rows(game, self._block.orders), symmetric=False)
        if proof := self._ew_model.prove(order_goal(EW, game, order), value):
            return proof_record(game, proof)
        raise _Unproved

    def squares_proof(self, at: SharesAt) -> Record:
        orders = self._block.orders
        total = sum(sum_of_squares(at(order)) for order in orders)
        if proof := self._model((), symmetric=True).prove(squares_goal(orders), total, at):
            return proof_record(self._system.game, proof)
        raise _Unproved

    def _model(self, extra: Iterable[Row], symmetric: bool) -> Model:
        reduction = Reduction.strongest(self._system, self._block.coalition, symmetric)
        return Model.build(self._system, reduction, self._budget, extra)


def _orders_of(blocks: list[Block]) -> Iterator[Prefix]:
    return (order for block in blocks for order in block.orders)


def _find_violation(
    system: AxiomSystem, blocks: list[Block], payments: Payments, budget: Budget
) -> _Violation | None:
    """Find a broken row: of a built-in axiom in these blocks, or of a user's anywhere."""
    game = system.game
    builtin = [a for a in system.axioms if a.builtin and not a.met_by_anonymous_mechanisms]
    for block in blocks:
        doubtful = _not_plainly_met(builtin, block, payments)
        rows = (row for axiom in doubtful for row in axiom.rows(game, block.prefixes))
        if row := first_broken(rows, payments.at, budget):
            return _violation(system, row, block.prefixes, payments)
    for written in system.user_defined:
        prefixes = system.orders_for(written)
        budget.admit(prefixes.size())
        orders = _distinct_cases(system, written, prefixes, payments, budget)
        rows = (row for order in orders for row in written.rows_at(game, order))
        if row := first_broken(rows, payments.at, budget):
            return _violation(system, row, prefixes, payments)
    return None


def _not_plainly_met(axioms: list[Axiom], block: Block, payments: Payments) -> list[Axiom]:
    """Return the axioms whose rows must be tested in a block, as its patterns leave them open."""
    if not payments.is_orderly(block):
        return axioms
    arrived = block.coalition.bit_count()
    wins = [FirstWin(shares, counts[-1], arrived) for counts, shares in payments.tally(block)]
    return [axiom for axiom in axioms if not all(map(axiom.met_by_orderly_split, wins))]


def _distinct_cases(
    system: AxiomSystem,
    written: WrittenAxiom,
    prefixes: PrefixSet,
    payments: Payments,
    budget: Budget,
) -> Iterator[Prefix]:
    """Yield the orders, less each that repeats both the rows and the shares of an earlier one."""
    named_by: dict[int, set[Prefix]] = {}
    seen = set()
    for _, order in track(f"Testing {written.label}", prefixes):
        budget.seconds_left()
        rows = written.placed(system.game, order)
        if id(rows) not in named_by:
            named_by[id(rows)] = {places for row in rows for (places, _), _ in row.terms}
        named = [tuple([order[k] for k in places]) for places in named_by[id(rows)]]
        case = (id(rows), *[identities(payments.at(prefix)) for prefix in named])
        if case not in seen:
            seen.add(case)
            yield order


def _violation(
    system: AxiomSystem, row: Row, prefixes: PrefixSet, payments: Payments
) -> _Violation:
    game = system.game
    paying = dict.fromkeys(first_winning(game.v, prefix) for (prefix, _), _ in row.terms)
    claim = claims.breaking(system, payments.record(filter(None, paying)), row)
    if row.by_arrival:
        claim.evidence["symmetry"] = symmetry_record(game, prefixes.symmetry)
    return _Violation(claim, BrokenRow(row, payments.at))
