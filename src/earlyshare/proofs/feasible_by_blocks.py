"""Whether a split satisfies the axioms, found one block at a time (Lemma 5)."""

from collections.abc import Iterator
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.model.blocks import Block
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.proofs.certificates.claims import Breaks, breaking
from earlyshare.theory.axioms.rows import Axiom, FirstWin, Row, SharesAt
from earlyshare.theory.axioms.written import WrittenAxiom
from earlyshare.theory.games.critical import first_winning
from earlyshare.theory.games.orders import Prefix
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.table import symmetry_record

from .block_payments import Payments, identities
from .inspection import first_broken


class Breach(NamedTuple):
    """A row that the mechanism breaks: the claim that says so, and the shares that break it."""

    claim: Breaks
    row: Row
    at: SharesAt


def find_breach(
    system: AxiomSystem, blocks: list[Block], payments: Payments, budget: Budget
) -> Breach | None:
    """Find a broken row: of a built-in axiom in these blocks, or of a user's anywhere."""
    game = system.game
    builtin = [a for a in system.axioms if a.builtin and not a.met_by_anonymous_mechanisms]
    for block in blocks:
        doubtful = _not_plainly_met(builtin, block, payments)
        rows = (row for axiom in doubtful for row in axiom.rows(game, block.prefixes))
        if row := first_broken(rows, payments.at, budget):
            return _breach(system, row, block.prefixes, payments)
    for written in system.user_defined:
        prefixes = system.prefixes_for(written, PrefixSet(game.v, game.v.symmetry(game.v.everyone)))
        budget.admit(prefixes.size())
        orders = _distinct_cases(system, written, prefixes, payments, budget)
        rows = (row for order in orders for row in written.rows_at(game, order))
        if row := first_broken(rows, payments.at, budget):
            return _breach(system, row, prefixes, payments)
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


def _breach(system: AxiomSystem, row: Row, prefixes: PrefixSet, payments: Payments) -> Breach:
    game = system.game
    paying = dict.fromkeys(first_winning(game.v, prefix) for (prefix, _), _ in row.terms)
    claim = breaking(system, payments.record(filter(None, paying)), row)
    if row.by_arrival:
        claim.evidence["symmetry"] = symmetry_record(game, prefixes.symmetry)
    return Breach(claim, row, payments.at)
