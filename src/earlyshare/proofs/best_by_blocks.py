"""Proofs that a built-in mechanism is best, one block at a time."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from itertools import chain

from ..axioms.rows import Row
from ..budget import Budget
from ..certificates.records import ProofList, proof_record
from ..errors import LimitError
from ..files.structured import Record
from ..games.game import names
from ..games.orders import Prefix
from ..mechanisms.mechanism import Mechanism
from ..mechanisms.table import row_record, symmetry_record
from ..model.blocks import Block, block_of, find_blocks, has_blocks
from ..model.goals import floor_rows, least_critical_share, order_goal, squares_goal
from ..model.model import Model
from ..model.reduction import Reduction
from ..model.system import AxiomSystem
from ..rationals import Number
from .broken_rows import first_broken
from .order_bounds import Patterns


def blocks_apply(system: AxiomSystem, mechanism: Mechanism) -> bool:
    return has_blocks(system) and mechanism.builtin and mechanism.settled


def top_block_claim(system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> Record | None:
    """The claim that the block of all the players meets Lemma 6's conditions, if that is proved."""
    v, prover = system.game.v, BlockProver(system, mechanism, budget)
    block = block_of(v, tuple(range(v.size)), v.everyone)
    return None if prover.broken_row(block) else prover.block_claim(block)


@dataclass(frozen=True)
class BlockProof:
    record: Record
    ew: Number
    squares: Number


class BlockProver:
    """A proof that fails here refutes nothing: it sees only a block's own subgame."""

    def __init__(self, system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> None:
        self._system, self._mechanism, self._budget = system, mechanism, budget
        self.at = cache(partial(mechanism.rule, system.game))
        self._proofs = ProofList()
        self._patterns = Patterns(system, self._proofs, budget)

    def blocks(self) -> list[Block]:
        blocks = find_blocks(self._system.game.v)
        self._budget.admit(sum(b.prefixes.count(b.prefixes.symmetry.coalition) for b in blocks))
        return blocks

    def broken_row(self, block: Block) -> Row | None:
        # Built-in mechanisms never look at who a player is.
        axioms = (axiom for axiom in self._system.axioms if axiom.name != "anonymity")
        rows = chain.from_iterable(
            axiom.rows(self._system.game, block.prefixes) for axiom in axioms
        )
        return first_broken(rows, self.at, self._budget)

    def block_claim(self, block: Block) -> Record | None:
        proof = self._prove(block)
        return self._claim("block") | proof.record if proof else None

    def best_claim(self, blocks: list[Block]) -> Record | None:
        game, records = self._system.game, []
        ew, sd = Fraction(0), -sum(value**2 for value in game.shapley().values())
        for block in blocks:
            if not (proof := self._prove(block)):
                return None
            ew, sd = ew + block.probability * proof.ew, sd + block.probability * proof.squares
            coalitions = [list(names(game, players)) for players in block.coalitions]
            records.append({"coalitions": coalitions} | proof.record)
        return self._claim("best") | {
            "feasible": True,
            "means": {"ew": str(ew), "sd": str(sd)},
            "symmetry": symmetry_record(game, game.v.symmetry(game.v.everyone)),
            "blocks": records,
        }

    def _claim(self, kind: str) -> Record:
        mechanism = {"name": self._mechanism.name}
        return {"kind": kind, "mechanism": mechanism, "proofs": self._proofs.records}

    def _prove(self, block: Block) -> BlockProof | None:
        try:
            return self._prove_within_limits(block)
        except LimitError:
            return None

    def _prove_within_limits(self, block: Block) -> BlockProof | None:
        game, symmetry = self._system.game, block.prefixes.symmetry
        orders = block.prefixes.orders(symmetry.coalition)
        widened = cache(partial(self._subgame_model, symmetry.coalition, orders))
        entries = []
        ew: Number = 0
        squares: Number = 0
        for order in orders:
            self._budget.seconds_left()
            shares, least = self.at(order), least_critical_share(game, order, self.at)
            ew, squares = ew + least, squares + sum([x * x for x in shares if x])
            if (number := self._patterns.ew(order, least)) is None:
                if not (proof := widened(False).prove(order_goal("ew", game, order), least)):
                    return None
                number = self._proofs.add(proof_record(game, proof))
            numbers = {"ew": number, "sd": self._patterns.squares(order, shares)}
            entries.append(row_record(game, order, shares) | numbers)
        record: Record = {"symmetry": symmetry_record(game, symmetry), "orders": entries}
        if any(entry["sd"] is None for entry in entries):
            if not (proof := widened(True).prove(squares_goal(orders), squares, self.at)):
                return None
            record["sd"] = proof_record(game, proof)
            for entry in entries:
                del entry["sd"]
        return BlockProof(record, ew, squares)

    def _subgame_model(self, coalition: int, orders: list[Prefix], symmetric: bool) -> Model:
        reduction = Reduction.strongest(self._system, coalition, symmetric)
        floors = () if symmetric else floor_rows(self._system.game, orders)
        return Model.build(self._system, reduction, self._budget, floors)
