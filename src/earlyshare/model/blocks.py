"""Blocks: the coalitions at which an order of a 0-1 game can first win."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

from earlyshare.theory.games.orders import Prefix, Symmetry, members, subsets
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.games.valuations import Valuation
from earlyshare.theory.mechanisms.mechanism import Mechanism

from .neighbourhood import has_neighbourhoods
from .system import AxiomSystem

_COMPARED_PLAYERS = 10


@dataclass
class Block:
    """Coalitions with the same subgame, each listed so that players correspond by position.

    `prefixes` holds the first-winning orders of the first coalition. `copies` is the number of
    coalitions that the listed ones stand for.
    """

    coalitions: list[Prefix]
    prefixes: PrefixSet
    copies: int = 0

    @property
    def symmetry(self) -> Symmetry:
        return self.prefixes.symmetry

    @property
    def coalition(self) -> int:
        return self.symmetry.coalition

    @property
    def orders(self) -> list[Prefix]:
        return self.prefixes.orders(self.coalition)


def blocks_apply(system: AxiomSystem, mechanism: Mechanism) -> bool:
    """Return whether a split's shares, the built-in axioms and mean SD fall apart by blocks."""
    inherited = all(a.inherited and a.anonymous for a in system.axioms if a.builtin)
    return mechanism.gains is not None and inherited and has_neighbourhoods(system)


def block_of(v: Valuation, players: Prefix, symmetry: Symmetry) -> Block:
    return Block([players], PrefixSet(v, symmetry, settled=True, top=True))


def find_blocks(v: Valuation) -> list[Block]:
    """List the blocks, smallest first, each with all the symmetry of its subgame."""
    symmetry = v.symmetry(v.everyone)
    blocks: dict[Hashable, Block] = {}
    for coalition in _coalitions_with_a_block(v, symmetry):
        players = members(coalition)
        subgame: Hashable = coalition
        if len(players) <= _COMPARED_PLAYERS:
            players = _strongest_first(v, players)
            subgame = tuple(map(v.__getitem__, subsets(players)))
        if subgame in blocks:
            blocks[subgame].coalitions.append(players)
        else:
            blocks[subgame] = block_of(v, players, v.symmetry(coalition))
        blocks[subgame].copies += symmetry.copies(coalition)
    return list(blocks.values())


def blocks_under(system: AxiomSystem) -> list[Block]:
    """List the blocks, keeping equal subgames apart where their rows may differ."""
    v = system.game.v
    if system.equal_subgames_agree:
        return find_blocks(v)
    symmetry, blocks = system.symmetry(v.everyone), []
    for coalition in _coalitions_with_a_block(v, symmetry):
        block = block_of(v, members(coalition), Symmetry(symmetry.split(coalition)))
        blocks.append(replace(block, copies=symmetry.copies(coalition)))
    return blocks


def _coalitions_with_a_block(v: Valuation, symmetry: Symmetry) -> list[int]:
    return [s for s in symmetry.coalitions if v[s] and v.vetoers(s)]


def _strongest_first(v: Valuation, players: Prefix) -> Prefix:
    """Sort the players by how many winning coalitions hold them.

    This lines up most pairs of equal subgames. A pair that it misses is merely proved twice.
    """
    winners = list(filter(v.__getitem__, subsets(players)))
    wins = {i: sum([s >> i & 1 for s in winners]) for i in players}
    return tuple(sorted(players, key=wins.__getitem__, reverse=True))
