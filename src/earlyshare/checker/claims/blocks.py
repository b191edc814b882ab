"""Lemma 6: a mechanism that is feasible and unbeaten in every block is so in the whole game.

The block of a coalition is the set of its orders that win only at the last arrival.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import factorial, perm
from typing import NamedTuple

from ..core.axioms import ChainName, Coalition
from ..core.bounds import Cost, lower_bound
from ..core.feasibility import check_coalition, check_row_by_row
from ..core.mechanisms import Mechanism, read_mechanism
from ..core.proofs import Proof, read_proofs
from ..core.reading import Json, Number, Rejected, listed, numbers, require
from ..core.rows import EW
from ..core.setting import Setting
from ..core.symmetry import Classes, Order, coalitions, count_orders, cut, lies_within, mask
from .chains import Counts, chain_counts, chain_steps, check_chains_apply

SHORT_BOUND = "a bound falls short of the mechanism's value"
UNBEATEN_IN = {"ew": "in EW", "sd": "in the total of squared shares"}
"""The objectives of which Lemma 6 holds, and what a block must be best in for each."""


class Pattern(NamedTuple):
    """The orders with these counts, at which a mechanism pays the critical players these shares."""

    counts: Counts
    shares: tuple[Number, ...]


def check_block(setting: Setting, claim: Json) -> None:
    """Check a claim about a game's top block alone, which Lemma 7 puts together with others."""
    require(not setting.user_axioms, "a block's claim takes built-in axioms only")
    mechanism = read_mechanism(setting.game, claim["mechanism"])
    objectives = set(block_objectives(claim))
    _Blocks(setting, mechanism, claim, objectives).check(claim, setting.game.everyone)


def block_objectives(claim: Json) -> tuple[str, ...]:
    """Return the objectives in which a block is said to be unbeaten. There may be none."""
    objectives = listed(claim.get("objectives", ["ew", "sd"]))
    require(objectives in ([], ["ew"], ["sd"], ["ew", "sd"]), "a block's objectives are unknown")
    return tuple(objectives)


def means_by_blocks(
    setting: Setting, mechanism: Mechanism, claim: Json, objectives: set[str]
) -> dict[str, Number]:
    """Check every block in the objectives, and return the mechanism's mean EW and SD."""
    game, blocks = setting.game, _Blocks(setting, mechanism, claim, objectives)
    symmetry = game.symmetry(claim["symmetry"], game.everyone)
    uncovered = _coalitions_with_a_block(setting, symmetry)
    ew, squares = Fraction(0), Fraction(0)
    for record in listed(claim["blocks"]):
        alike = _coalitions_of(setting, record)
        require(all(s in uncovered for s in alike), "a coalition is not a block")
        copies = sum(uncovered.pop(s) for s in alike)
        block = blocks.check(record, alike[0])
        if block.cites_user_rows:
            _check_user_rows_carry_over(setting, block, symmetry, alike)
        size = alike[0].bit_count()
        chance = Fraction(
            copies * factorial(size), count_orders(block.classes) * perm(game.n, size)
        )
        ew += chance * Fraction(block.total_ew, mechanism.unit)
        squares += chance * Fraction(block.total_squares, mechanism.unit**2)
    require(not uncovered, "a coalition with a veto player has no block")
    # Under SF, mean SD is the mean of the squared shares, less that of the Shapley value.
    shapley_squares = sum(len(c) * game.shapley(c[0], game.everyone) ** 2 for c in symmetry)
    return {"ew": ew, "sd": squares - shapley_squares}


def _coalitions_with_a_block(setting: Setting, symmetry: Classes) -> dict[int, int]:
    """Return the representative coalitions with a veto player, and the sizes of their orbits."""
    game = setting.game
    found = coalitions(symmetry, setting.work)
    return {s: copies for s, copies in found if game.v(s) and game.needed(s, 1)}


def _coalitions_of(setting: Setting, record: Json) -> list[int]:
    """Read the coalitions that share a block's proof, and check that they have one local game."""
    game = setting.game
    first, *others = listing = [game.players(s) for s in listed(record["coalitions"])]
    same = all(game.local_game(s) == game.local_game(first) for s in others)
    require(same, "the coalitions of a block have different subgames")
    return list(map(mask, listing))


@dataclass
class _Block:
    """A checked block, with totals over its representative orders in the mechanism's units."""

    coalition: int
    classes: Classes
    total_ew: int = 0
    total_squares: int = 0
    cites_user_rows: bool = False


def _check_user_rows_carry_over(
    setting: Setting, block: _Block, symmetry: Classes, alike: list[int]
) -> None:
    """Check that a proof which cites a user's rows is carried only by swaps that keep them."""
    swaps_are_allowed = lies_within(block.classes, cut(symmetry, block.coalition))
    carries_over = swaps_are_allowed and setting.swaps_keep(setting.slack, symmetry)
    require(carries_over and len(alike) == 1, "a user's rows do not carry over to other orders")


class _Blocks:
    """The patterns and proofs that the blocks of one claim have in common."""

    def __init__(
        self, setting: Setting, mechanism: Mechanism, claim: Json, objectives: set[str]
    ) -> None:
        check_chains_apply(setting)
        are_anonymous = all(axiom.anonymous for axiom in setting.derived_axioms.values())
        require(are_anonymous and setting.derived_axioms_are_inherited, "blocks do not apply here")
        require(mechanism.anonymous and mechanism.settled, "blocks do not apply here")
        check_row_by_row(setting, mechanism)
        self._setting, self._game, self._mechanism = setting, setting.game, mechanism
        self._objectives = objectives
        self._proofs = read_proofs(setting, claim)
        self._settled: dict[Pattern, set[str]] = {}
        for record in listed(claim.get("patterns", [])):
            (counts, shares), settled = _read_pattern(setting, record)
            pattern = Pattern(counts, tuple(share * mechanism.unit for share in shares))
            self._settled.setdefault(pattern, set()).update(settled)

    def check(self, record: Json, coalition: int) -> _Block:
        """Check that the mechanism is feasible in the block, and best there in the objectives."""
        game = self._game
        block = _Block(coalition, game.symmetry(record["symmetry"], coalition))
        orders = game.gaining_orders(block.classes)
        require(orders, "a coalition is not a block")
        check_coalition(self._setting, Coalition(self._mechanism, block.classes, orders, True))
        entries = self._read_entries(record.get("orders", []), orders)
        by_order = self._objectives - {"sd"} if "sd" in record else self._objectives
        for pattern, alike in self._by_pattern(orders, coalition).items():
            block.total_ew += len(alike) * int(min(pattern.shares))
            block.total_squares += len(alike) * int(sum(x * x for x in pattern.shares))
            for objective in by_order - self._settled.get(pattern, set()):
                for order in alike:
                    self._check_order(block, order, objective, entries.get(order, {}))
        if "sd" in record:
            self._check_total_squares(block, orders, Proof(self._setting, record["sd"]))
        return block

    def _by_pattern(self, orders: list[Order], coalition: int) -> dict[Pattern, list[Order]]:
        """Group the orders by pattern. Under SF, only the critical players are paid (Lemma 3)."""
        game, at, needed = self._game, self._mechanism.at, self._game.needed(coalition, 1)
        found: dict[Pattern, list[Order]] = {}
        for order in game.work.each(orders, 4 + coalition.bit_count() * self._mechanism.price):
            counts, _ = chain_counts(game, order, coalition)
            paid = [share for i, share in zip(order, at(order), strict=True) if needed >> i & 1]
            found.setdefault(Pattern(counts, tuple(paid)), []).append(order)
        game.work.spend(len(found) * game.n * self._mechanism.price**2)
        return found

    def _read_entries(self, record: Json, orders: list[Order]) -> dict[Order, Json]:
        game, mechanism = self._game, self._mechanism
        entries = {game.players(entry["order"]): entry for entry in listed(record)}
        all_are_needed = len(entries) == len(record) and entries.keys() <= set(orders)
        require(all_are_needed, "an order is listed that needs no proof")
        for order, entry in entries.items():
            if "shares" in entry:
                shares = tuple(share * mechanism.unit for share in numbers(entry["shares"]))
                if shares != mechanism.at(order):
                    raise Rejected(f"the shares at {game.show(order)} are wrong")
        return entries

    def _check_order(self, block: _Block, order: Order, objective: str, entry: Json) -> None:
        """Check the proof that an order cites, where no pattern settles it."""
        if objective not in entry:
            raise Rejected(f"the order {self._game.show(order)} is not covered")
        proof = self._within(block, self._proofs[entry[objective]])
        if objective == "ew":
            least = min(self._mechanism.at(order)[k] for k in self._game.critical(order))
            bound = proof.bound(Cost([((order, EW), -1)]), order)
            _require_unbeaten(bound * self._mechanism.unit, -least)
        else:
            cost = Cost(squares=[((order, k), 1) for k in range(len(order))])
            squares = sum([share * share for share in self._mechanism.at(order)])
            _require_unbeaten(proof.bound(cost, order) * self._mechanism.unit**2, squares)

    def _check_total_squares(self, block: _Block, orders: list[Order], proof: Proof) -> None:
        """Check one bound for all the orders. The proof must have just the block's symmetry."""
        has_no_symmetry = all(len(c) == 1 for c in block.classes)
        same = proof.classes == block.classes if proof.merges_orders else has_no_symmetry
        require(same, "a block has two symmetries")
        paid_for = self._game.work.each(orders, 5 * block.coalition.bit_count())
        cost = Cost(squares=[((p, k), 1) for p in paid_for for k in range(len(p))], symmetric=True)
        bound = self._within(block, proof).bound(cost)
        _require_unbeaten(bound * self._mechanism.unit**2, block.total_squares)

    def _within(self, block: _Block, proof: Proof) -> Proof:
        """Check that a proof stays within the block's subgame, and return it.

        It then carries over to other coalitions with that subgame. A proof that cites a user's rows
        may leave the subgame, since it is carried only to its images under swaps in the whole game.
        """
        stays_within = proof.named_players | block.coalition == block.coalition
        require(stays_within or proof.cites_user_rows, "a proof names players outside its block")
        block.cites_user_rows |= proof.cites_user_rows
        return proof


def _read_pattern(setting: Setting, record: Json) -> tuple[Pattern, set[str]]:
    """Return a pattern, and the objectives in which its proofs show that nothing beats it."""
    counts, shares = tuple(listed(record["counts"])), numbers(record["shares"])
    require(all(count in range(1, setting.game.n + 1) for count in counts), "a count is wrong")
    is_a_division = len(shares) == counts[0] and setting.work.total(shares) == 1
    require(is_a_division, "a pattern's shares are wrong")
    start = ChainName(counts, step=0)
    squares = Cost(squares=[(start.share(rank), 1) for rank in range(start.critical)])
    costs_and_values = {
        "ew": (Cost([(start.share(EW), -1)]), -min(shares)),
        "sd": (squares, setting.work.total([x * x for x in shares])),
    }
    settled = costs_and_values.keys() & record.keys()
    for objective in settled:
        cost, value = costs_and_values[objective]
        steps = chain_steps(setting, counts, record[objective], may_cite_means=False)
        _require_unbeaten(lower_bound(cost, steps, None, setting.work), value)
    return Pattern(counts, shares), settled


def _require_unbeaten(bound: Fraction, cost: Number) -> None:
    require(bound >= cost, SHORT_BOUND)
