"""Blocks: the coalitions at which an order of a 0-1 game can first win."""

from dataclasses import dataclass
from fractions import Fraction
from math import perm

from ..games.orders import Prefix, members, subsets
from ..games.prefixes import PrefixSet
from ..games.valuations import Valuation
from .neighbourhood import has_neighbourhoods
from .system import AxiomSystem

_COMPARED_PLAYERS = 10


@dataclass
class Block:
    """Coalitions with the same subgame, each listed so that players correspond by position.

    `prefixes` holds the first-winning orders of the first coalition, and `probability` is the
    chance of an order that any one of them stands for.
    """

    coalitions: list[Prefix]
    prefixes: PrefixSet
    probability: Fraction = Fraction(0)


def has_blocks(system: AxiomSystem) -> bool:
    """Whether every row belongs to one block, and mean SD is a sum over blocks."""
    inherited = all(axiom.builtin and axiom.inherited for axiom in system.axioms)
    return inherited and has_neighbourhoods(system)


def block_of(v: Valuation, players: Prefix, coalition: int) -> Block:
    return Block([players], PrefixSet(v, v.symmetry(coalition), settled=True, top=True))


def find_blocks(v: Valuation) -> list[Block]:
    """Smallest first."""
    symmetry = v.symmetry(v.everyone)
    blocks: dict[object, Block] = {}
    for coalition in symmetry.coalitions:
        if not v[coalition] or not v.vetoers(coalition):
            continue
        players = members(coalition)
        key: object = coalition
        if len(players) <= _COMPARED_PLAYERS:
            winners = [s for s in subsets(players) if v[s]]
            wins = {i: sum([s >> i & 1 for s in winners]) for i in players}
            players = tuple(sorted(players, key=wins.__getitem__, reverse=True))
            key = tuple([v[s] for s in subsets(players)])
        if key in blocks:
            blocks[key].coalitions.append(players)
        else:
            blocks[key] = block_of(v, players, coalition)
        block, inside = blocks[key], blocks[key].prefixes.symmetry
        orders = symmetry.copies(coalition) * inside.orbit(inside.coalition)
        block.probability += Fraction(orders, perm(v.size, len(players)))
    return list(blocks.values())
