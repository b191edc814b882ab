"""The small subgames of a large game, where most conflicts already show."""

from collections.abc import Iterator

from earlyshare.model.reduction import Reduction
from earlyshare.model.system import AxiomSystem
from earlyshare.theory.games.orders import Symmetry

_FEWEST_PLAYERS = 3
"""A conflict among fewer also shows in these, so they need no models of their own."""

# Work is in the units of a model's size.
_PART_OF_THE_WHOLE = 8
_MOST_WORK = 10_000
_WORK_OF_ANY_SOLVE = 15


def small_subgames(system: AxiomSystem, within: int) -> Iterator[int]:
    """Yield coalitions whose models together take little work beside the one that holds them.

    They come smallest first, up to symmetry, and all of one size or none. A mechanism is one for
    each subgame too only in local scope, so in grand scope there are none.
    """
    if not system.local or within.bit_count() <= _FEWEST_PLAYERS:
        return
    work_left = min(_size(system, within) // _PART_OF_THE_WHOLE, _MOST_WORK)
    symmetry, coalitions = system.symmetry(within), [0]
    for players in range(1, within.bit_count()):
        coalitions = _with_one_more(coalitions, symmetry)
        if _WORK_OF_ANY_SOLVE * len(coalitions) > work_left:
            return
        if players >= _FEWEST_PLAYERS:
            worth_a_look = list(filter(system.game.v.__getitem__, coalitions))
            work_left -= sum(_WORK_OF_ANY_SOLVE + _size(system, s) for s in worth_a_look)
            if work_left < 0:
                return
            yield from worth_a_look


def _size(system: AxiomSystem, coalition: int) -> int:
    return system.size(Reduction.strongest(system, coalition, symmetric=True).prefixes)


def _with_one_more(coalitions: list[int], symmetry: Symmetry) -> list[int]:
    """Return each representative, joined by the first player that it lacks of some class."""
    lacking = ((s, [i for i in c if not s >> i & 1]) for s in coalitions for c in symmetry.classes)
    return sorted({s | 1 << absent[0] for s, absent in lacking if absent})
