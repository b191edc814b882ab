"""Proofs that a split, built in or a user's, is best: one block at a time (Lemma 6).

A bound is sought first for a whole pattern, then from the rows near one order, and only then from
the block's subgame. A proof that fails here refutes nothing, since it sees no more than that.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache
from math import factorial
from typing import NamedTuple

from ..axioms.rows import Row, SharesAt
from ..axioms.written import WrittenAxiom
from ..budget import Budget
from ..certificates.claims import breaking
from ..certificates.records import ProofList, proof_record
from ..errors import LimitError
from ..files.structured import Record
from ..games.critical import first_winning
from ..games.game import names
from ..games.orders import Prefix, members
from ..games.prefixes import PrefixSet
from ..mechanisms.mechanism import Mechanism
from ..mechanisms.rules import Shares
from ..mechanisms.table import symmetry_record
from ..model.blocks import Block, block_of, blocks_under, find_blocks, has_blocks
from ..model.goals import floor_rows, order_goal, squares_goal
from ..model.model import Model
from ..model.reduction import Reduction
from ..model.system import AxiomSystem
from ..progress import track
from ..rationals import Number
from ..results.witnesses import Violation
from .block_payments import Pattern, Tally, identities, payments_of
from .broken_rows import first_broken, violation
from .order_bounds import OrderBounds
from .patterns import pattern_record


class Breach(NamedTuple):
    """A row that the mechanism breaks: the claim that says so, and the same in words."""

    claim: Record
    violation: Violation


class _Unproved(Exception):
    """A block's own subgame does not bound it."""


def blocks_apply(system: AxiomSystem, mechanism: Mechanism) -> bool:
    return has_blocks(system) and mechanism.gains is not None


def top_block_claim(system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> Record | None:
    """The claim that the block of all the players meets Lemma 6's conditions, if that is proved."""
    v = system.game.v
    top = block_of(v, members(v.everyone), v.symmetry(v.everyone))
    prover = BlockProver(system, mechanism, budget, blocks=[top])
    return None if prover.breach() else prover.block_claim()


def unbeaten_claim(
    system: AxiomSystem, mechanism: Mechanism, budget: Budget, objectives: tuple[str, ...]
) -> Record | None:
    """The claim that the mechanism is feasible and best in the objectives, if blocks prove it."""
    if not blocks_apply(system, mechanism):
        return None
    prover = BlockProver(system, mechanism, budget, objectives)
    return None if prover.breach() else prover.best_claim()


class BlockProver:
    """Ask for a `breach` first: the claims take it that there is none."""

    def __init__(
        self,
        system: AxiomSystem,
        mechanism: Mechanism,
        budget: Budget,
        objectives: tuple[str, ...] = ("ew", "sd"),
        blocks: list[Block] | None = None,
    ) -> None:
        self._system, self._game, self._budget = system, system.game, budget
        self._builtin, self._objectives = mechanism.builtin, objectives
        self._blocks = blocks or blocks_under(system)
        self._payments = payments_of(system.game, mechanism, budget)
        self._at: SharesAt = cache(self._payments.at)
        self._patterns: dict[Pattern, Record] = {}
        self._proofs = ProofList()
        self._near = OrderBounds(system, self._proofs, budget)
        if not mechanism.by_counts:
            budget.admit(sum(block.prefixes.count(block.coalition) for block in self._blocks))

    def breach(self) -> Breach | None:
        for prefixes, rows in self._doubtful_rows():
            if row := first_broken(rows, self._at, self._budget):
                return self._breach(row, prefixes)
        return None

    def block_claim(self) -> Record | None:
        """For the one block that was given."""
        (block,) = self._blocks
        try:
            record = self._prove(block, self._payments.tally(block))
        except (_Unproved, LimitError):
            return None
        # With slack, a delay of any length counts, and that can reach any smaller block.
        far = self._system.slack_on("i4ea") and not self._builtin
        orders = _orders_of(find_blocks(self._game.v)) if far else self._payments.visited
        return self._claim("block", orders) | record

    def best_claim(self) -> Record | None:
        game, records, everywhere = self._game, [], Tally()
        for block in track("Proving the blocks", self._blocks):
            tally = self._payments.tally(block)
            try:
                record = self._prove(block, tally)
            except (_Unproved, LimitError):
                return None
            coalitions = [list(names(game, players)) for players in block.coalitions]
            records.append({"coalitions": coalitions} | record)
            endings = block.copies * factorial(game.v.size - block.coalition.bit_count())
            for pattern, orders in tally.items():
                everywhere[pattern] += orders * endings
        return self._claim("best", _orders_of(self._blocks)) | {
            "feasible": True,
            "means": self._means(everywhere),
            "symmetry": symmetry_record(game, self._system.symmetry(game.v.everyone)),
            "blocks": records,
        }

    def _doubtful_rows(self) -> Iterator[tuple[PrefixSet, Iterable[Row]]]:
        """The built-in axioms' rows in each block that is not orderly, then all of a user's."""
        system, game = self._system, self._game
        # A split never looks at who a player is.
        builtin = [axiom for axiom in system.axioms if axiom.builtin and axiom.name != "anonymity"]
        for block in self._blocks:
            if not self._is_plainly_feasible(block):
                self._payments.admit(block)
                yield from ((block.prefixes, axiom.rows(game, block.prefixes)) for axiom in builtin)
        for own in system.own:
            prefixes = system.prefixes_for(own, PrefixSet(game.v, game.v.symmetry(game.v.everyone)))
            self._budget.admit(prefixes.size())
            yield prefixes, self._distinct_rows(own, prefixes)

    def _distinct_rows(self, own: WrittenAxiom, prefixes: PrefixSet) -> Iterator[Row]:
        """A user's rows, less those at an order that repeats an earlier one's rows and shares."""
        named: dict[int, set[Prefix]] = {}
        seen = set()
        for _, order in track(f"Testing {own.label}", prefixes):
            self._budget.seconds_left()
            rows = own.placed(self._game, order)
            if id(rows) not in named:
                named[id(rows)] = {places for row in rows for (places, _), _ in row.terms}
            orders = [tuple([order[k] for k in places]) for places in named[id(rows)]]
            case = (id(rows), *[identities(self._at(p)) for p in orders])
            if case not in seen:
                seen.add(case)
                yield from own.rows_at(self._game, order)

    def _is_plainly_feasible(self, block: Block) -> bool:
        leaves_out_the_last = any(not p.shares[-1] for p in self._payments.tally(block))
        if leaves_out_the_last and self._system.assumes("participation"):
            return False
        return self._payments.is_orderly(block)

    def _breach(self, row: Row, prefixes: PrefixSet) -> Breach:
        game = self._game
        paying = dict.fromkeys(first_winning(game.v, prefix) for (prefix, _), _ in row.terms)
        claim = breaking(self._system, self._payments.record(filter(None, paying)), row)
        if row.axiom == "sf-step":
            claim["symmetry"] = symmetry_record(game, prefixes.symmetry)
        return Breach(claim, violation(game, row, self._at))

    def _claim(self, kind: str, orders: Iterable[Prefix]) -> Record:
        return {
            "kind": kind,
            "mechanism": self._payments.record(orders),
            "patterns": [p for p in self._patterns.values() if "ew" in p or "sd" in p],
            "proofs": self._proofs.records,
        }

    def _means(self, tally: Tally) -> dict[str, str]:
        """From the patterns of all the orders. Under sf, SD is the squares less a constant."""
        by_shares: Counter[Shares] = Counter()
        for pattern, orders in tally.items():
            by_shares[pattern.shares] += orders
        ew = sum(orders * min(shares) for shares, orders in by_shares.items())
        squares = sum(orders * _squares(shares) for shares, orders in by_shares.items())
        constant = _squares(self._game.shapley().values())
        count = by_shares.total()
        means = {"ew": Fraction(ew, count), "sd": Fraction(squares, count) - constant}
        return {objective: str(means[objective]) for objective in self._objectives}

    def _prove(self, block: Block, tally: Tally) -> Record:
        record: Record = {"symmetry": symmetry_record(self._game, block.symmetry), "orders": []}
        if not any(map(self._left_open, tally)):
            return record
        subgame = _Subgame(self._system, block, self._budget)
        entries = [self._entry(order, subgame) for order in self._payments.orders(block)]
        if any(entry.get("sd", 0) is None for entry in entries):
            record["sd"] = subgame.squares_proof(self._at)
            for entry in entries:
                entry.pop("sd", None)
        return record | {"orders": [entry for entry in entries if entry.keys() != {"order"}]}

    def _left_open(self, pattern: Pattern) -> list[str]:
        """The objectives that a pattern's own proofs do not bound."""
        if pattern not in self._patterns:
            record = pattern_record(self._system, pattern, self._objectives, self._budget)
            self._patterns[pattern] = record
        return [name for name in self._objectives if name not in self._patterns[pattern]]

    def _entry(self, order: Prefix, subgame: "_Subgame") -> Record:
        """The proofs that an order's pattern lacks. `sd` is None if the near rows give none."""
        pattern = self._payments.pattern(order)
        left_open = self._left_open(pattern)
        entry: Record = {"order": list(names(self._game, order))}
        if "ew" in left_open:
            least = min(pattern.shares)
            if (number := self._near.ew(order, least)) is None:
                number = self._proofs.add(subgame.ew_proof(order, least))
            entry["ew"] = number
        if "sd" in left_open:
            entry["sd"] = self._near.squares(order, self._at(order))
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
        if proof := self._ew_model.prove(order_goal("ew", game, order), value):
            return proof_record(game, proof)
        raise _Unproved

    def squares_proof(self, at: SharesAt) -> Record:
        orders = self._block.orders
        total = sum(_squares(at(order)) for order in orders)
        if proof := self._model((), symmetric=True).prove(squares_goal(orders), total, at):
            return proof_record(self._system.game, proof)
        raise _Unproved

    def _model(self, extra: Iterable[Row], symmetric: bool) -> Model:
        reduction = Reduction.strongest(self._system, self._block.coalition, symmetric)
        return Model.build(self._system, reduction, self._budget, extra)


def _orders_of(blocks: list[Block]) -> Iterator[Prefix]:
    return (order for block in blocks for order in block.orders)


def _squares(shares: Iterable[Number]) -> Number:
    return sum([share * share for share in shares if share])
