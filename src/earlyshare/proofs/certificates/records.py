"""The parts of a certificate, as JSON values. See docs/reference/certificate-format.md."""

from collections.abc import Sequence
from typing import Any

from earlyshare.model.model import ChainProof, Proof
from earlyshare.storing import Record
from earlyshare.theory.axioms.rows import Row, Terms
from earlyshare.theory.games.game import Game, names
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.theory.mechanisms.table import ShareTable, symmetry_record, table_record


def row_name(game: Game, row: Row, order: Prefix = ()) -> Record:
    """Return a row's citation. Given an order, players are written as places in it, from 1."""

    def written(players: Prefix) -> Sequence[Any]:
        return [order.index(i) + 1 for i in players] if order else list(names(game, players))

    record: Record = {"axiom": row.axiom, "order": written(row.prefix)}
    if row.number:
        return record | {"number": row.number}
    record["players"] = written(row.players)
    return record | ({"other": written(row.other)} if row.other else {})


def proof_record(game: Game, proof: Proof, order: Prefix = ()) -> Record:
    reduction = proof.reduction
    used = {
        "increments": reduction.increments,
        "critical": reduction.critical,
        "caps": proof.capped,
    }
    record: Record = {"lemmas": [lemma for lemma, needed in used.items() if needed]}
    if not reduction.prefixes.symmetry.trivial:
        record["symmetry"] = symmetry_record(game, reduction.prefixes.symmetry)
    # The sign of its multiplier says which side of an equation with slack is cited.
    rows = [
        row_name(game, row, order) | {"times": str(-times if row.side < 0 else times)}
        for row, times in proof.steps
    ]
    return record | {"rows": rows}


def evidence_record(game: Game, proof: Proof | ChainProof) -> Record:
    """Return the key of a claim that holds a contradiction, of either kind."""
    if isinstance(proof, ChainProof):
        return {"chain": {"order": list(names(game, proof.order)), "rows": proof.rows}}
    return {"proof": proof_record(game, proof)}


class ProofList:
    """Proofs that are cited by number, each written once."""

    def __init__(self) -> None:
        self.records: list[Record] = []
        self._numbers: dict[str, int] = {}

    def add(self, record: Record) -> int:
        number = self._numbers.setdefault(repr(record), len(self.records))
        if number == len(self.records):
            self.records.append(record)
        return number


def mechanism_record(mechanism: Mechanism, table: ShareTable) -> Record:
    """Return a mechanism's record: its name if it is built in, and otherwise its table."""
    return {"name": mechanism.name} if mechanism.builtin else table_record(table)


def terms_record(game: Game, terms: Terms) -> list[Any]:
    return [
        [str(x), list(names(game, prefix)), game.players[prefix[k]]] for (prefix, k), x in terms
    ]
