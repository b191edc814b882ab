"""The paper's axioms. For costs, each comparison of two shares turns round."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise

from .. import limits
from ..errors import LimitError
from ..games.game import Game
from ..games.orders import Prefix, members, subsets
from ..games.prefixes import PrefixSet
from ..rationals import Number
from .rows import Axiom, Row, Terms, Variable


def _prefers(game: Game, better: Variable, worse: Variable) -> Terms:
    return ((worse, 1), (better, -1)) if game.cost else ((better, 1), (worse, -1))


def _efficiency(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """The shares after a prefix sum to its value."""
    for coalition, prefix in prefixes:
        terms = tuple([((prefix, k), 1) for k in range(len(prefix))])
        yield Row("efficiency", prefix, (), terms, "==", game.v[coalition])


def _oir(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """An arrival takes nothing from those who came before."""
    for _, prefix in prefixes:
        before = prefix[:-1]
        for k, i in enumerate(before):
            yield Row("oir", prefix, (i,), _prefers(game, (prefix, k), (before, k)))


def _sf(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """Over the orders of a coalition, a player's mean share is her Shapley value in it.

    Settled prefixes get the equivalent rows on what she gains at the last arrival.
    """
    for coalition in prefixes.coalitions:
        orders = prefixes.orders(coalition)
        for group in prefixes.symmetry.split(coalition) if orders else ():
            i, count = group[0], len(group) * prefixes.symmetry.count(coalition)
            terms: list[tuple[Variable, Number]] = [
                ((prefix, prefix.index(j)), 1) for prefix in orders for j in group
            ]
            if prefixes.settled:
                terms += [((p[:-1], k), -1) for (p, k), _ in terms if k < len(p) - 1]
                gain = game.v[coalition] - game.v[coalition ^ 1 << i]
                name, mean = "sf-step", Fraction(gain, coalition.bit_count())
            else:
                name, mean = "sf", game.v.shapley(coalition)[i]
            yield Row(name, members(coalition), (i,), tuple(terms), "==", count * mean)


def _i4ea(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """A player does no better than if she had arrived one place earlier."""
    for _, prefix in prefixes:
        for k in range(1, len(prefix)):
            earlier = (*prefix[: k - 1], prefix[k], prefix[k - 1], *prefix[k + 1 :])
            yield Row("i4ea", prefix, (prefix[k],), _prefers(game, (earlier, k - 1), (prefix, k)))


def _mos(game: Game, prefixes: PrefixSet, every: bool = False) -> Iterator[Row]:
    """Of two players symmetric in the local game, the earlier does at least as well."""
    for coalition, prefix in prefixes:
        for group in game.v.classes(coalition):
            places = sorted(map(prefix.index, group))
            for a, b in combinations(places, 2) if every else pairwise(places):
                terms = _prefers(game, (prefix, a), (prefix, b))
                yield Row("mos", prefix, (prefix[a], prefix[b]), terms)


def _anonymity(game: Game, prefixes: PrefixSet, every: bool = False) -> Iterator[Row]:
    """Orders whose local games agree, position by position, pay the same by position."""
    if prefixes.symmetry.coalition.bit_count() > limits.ANONYMITY_PLAYERS:
        raise LimitError(
            f"Anonymity is limited to {limits.ANONYMITY_PLAYERS} players. Leave it out."
        )
    alike: dict[tuple[Number, ...], list[Prefix]] = {}
    for _, prefix in prefixes:
        seen = alike.setdefault(tuple([game.v[s] for s in subsets(prefix)]), [])
        for other in seen if every else seen[:1]:
            for k, i in enumerate(prefix):
                terms = (((prefix, k), 1), ((other, k), -1))
                yield Row("anonymity", prefix, (i,), terms, "==", other=other)
        seen.append(prefix)


EFFICIENCY = Axiom("efficiency", _efficiency, unscoped=True, inherited=True)
OIR = Axiom("oir", _oir, unscoped=True, inherited=True)
SF = Axiom("sf", _sf, inherited=True)
I4EA = Axiom("i4ea", _i4ea, inherited=True)
MOS = Axiom("mos", _mos, partial(_mos, every=True), inherited=True)
ANONYMITY = Axiom("anonymity", _anonymity, partial(_anonymity, every=True), inherited=True)
