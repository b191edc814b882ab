"""The paper's axioms. For costs, each comparison of two shares turns round."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise
from math import comb

from earlyshare import limits
from earlyshare.errors import LimitError
from earlyshare.rationals import Number
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Prefix, members
from earlyshare.theory.games.positional import positional_key
from earlyshare.theory.games.prefixes import PrefixSet

from .rows import BY_ARRIVAL, Axiom, FirstWin, Row, SharesAt, Terms, Variable

_PAIRS_OF_ORDERS = 300_000


def _prefers(game: Game, better: Variable, worse: Variable) -> Terms:
    return ((worse, 1), (better, -1)) if game.cost else ((better, 1), (worse, -1))


def _efficiency(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """Require that the shares after a prefix sum to its value."""
    for coalition, prefix in prefixes:
        terms = tuple([((prefix, k), 1) for k in range(len(prefix))])
        yield Row("efficiency", prefix, (), terms, "==", game.v[coalition])


def _oir(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """Require that an arrival takes nothing from those who came before."""
    for _, prefix in prefixes:
        before = prefix[:-1]
        for k, i in enumerate(before):
            yield Row("oir", prefix, (i,), _prefers(game, (prefix, k), (before, k)))


def _oir_over_any_arrivals(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    yield from _oir(game, prefixes)
    for _, prefix in prefixes:
        for length in range(1, len(prefix) - 1):
            before = prefix[:length]
            for k, i in enumerate(before):
                terms = _prefers(game, (prefix, k), (before, k))
                yield Row("oir", prefix, (i,), terms, other=before)


def _sf(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """Require that a player's mean share in a coalition is her Shapley value in it."""
    symmetry = prefixes.symmetry
    for coalition in prefixes.coalitions:
        orders = _with_likelihoods(game, symmetry.orders(coalition))
        for group in symmetry.split(coalition):
            i, terms = group[0], _shares_of(group, orders)
            total = len(terms) * game.v.shapley(coalition)[i]
            yield Row("sf", members(coalition), (i,), terms, "==", total, multiplicity=len(terms))


def _sf_steps(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """Require the same of what she gains at the last arrival (Lemma 3)."""
    symmetry = prefixes.symmetry
    for coalition in prefixes.coalitions:
        orders = _with_likelihoods(game, prefixes.orders(coalition))
        if not orders:
            continue
        for group in symmetry.split(coalition):
            i, after = group[0], _shares_of(group, orders)
            before = tuple([((p[:-1], k), -a) for (p, k), a in after if k < len(p) - 1])
            adds = game.v[coalition] - game.v[coalition ^ 1 << i]
            gain = adds * game.v.law.chance_of_last(i, coalition)
            total = len(group) * symmetry.count(coalition) * gain
            # The first broken step row is off by as much as the plain row of its coalition.
            shares = Fraction(len(after) * coalition.bit_count(), len(game.v.vetoers(coalition)))
            name, players = "sf" + BY_ARRIVAL, members(coalition)
            yield Row(name, players, (i,), after + before, "==", total, multiplicity=shares)


def _shortest_sf(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    return _sf_steps(game, prefixes) if prefixes.settled else _sf(game, prefixes)


def _with_likelihoods(game: Game, orders: list[Prefix]) -> dict[Prefix, Number]:
    """Weigh each order by its likelihood. These average 1, so a row still totals its shares."""
    return {order: game.v.law.likelihood(order) for order in orders}


def _shares_of(players: Prefix, orders: dict[Prefix, Number]) -> Terms:
    return tuple([((p, p.index(i)), weight) for p, weight in orders.items() for i in players])


def _i4ea(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """Require that a player does no better than if she had arrived one place earlier."""
    for _, prefix in prefixes:
        for k in range(1, len(prefix)):
            earlier = (*prefix[: k - 1], prefix[k], prefix[k - 1], *prefix[k + 1 :])
            yield Row("i4ea", prefix, (prefix[k],), _prefers(game, (earlier, k - 1), (prefix, k)))


def _i4ea_over_any_delay(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    yield from _i4ea(game, prefixes)
    for _, prefix in prefixes:
        for k in range(len(prefix)):
            for place in range(k - 1):
                yield no_gain_by_delay(game, prefix, k, place)


def no_gain_by_delay(game: Game, prefix: Prefix, k: int, place: int) -> Row:
    """Return the row of i4ea in which the player at position k could have come at `place`."""
    earlier = (*prefix[:place], prefix[k], *prefix[place:k], *prefix[k + 1 :])
    terms = _prefers(game, (earlier, place), (prefix, k))
    return Row("i4ea", prefix, (prefix[k],), terms, other=earlier)


def _mos(game: Game, prefixes: PrefixSet, any_two: bool = False) -> Iterator[Row]:
    """Require that the earlier of two symmetric players does at least as well."""
    for coalition, prefix in prefixes:
        for group in game.v.classes(coalition):
            places = sorted(map(prefix.index, group))
            for a, b in combinations(places, 2) if any_two else pairwise(places):
                terms = _prefers(game, (prefix, a), (prefix, b))
                yield Row("mos", prefix, (prefix[a], prefix[b]), terms)


def _mos_for_any_two(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    return _mos(game, prefixes, any_two=True)


def _anonymity(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    """Require that orders with the same local game by position pay the same by position."""
    for first, *others in _alike_orders(game, prefixes):
        for prefix in others:
            yield from _pay_alike(prefix, first)


def _anonymity_for_any_two(game: Game, prefixes: PrefixSet) -> Iterator[Row]:
    groups = _alike_orders(game, prefixes)
    if sum(comb(len(orders), 2) for orders in groups) > _PAIRS_OF_ORDERS:
        raise LimitError(
            f"Anonymity would compare more than {_PAIRS_OF_ORDERS:,} pairs of orders, the limit. "
            "Use fewer players."
        )
    for orders in groups:
        for other, prefix in combinations(orders, 2):
            yield from _pay_alike(prefix, other)


def _alike_orders(game: Game, prefixes: PrefixSet) -> list[list[Prefix]]:
    """Group the prefixes by their local game by position."""
    if prefixes.symmetry.coalition.bit_count() > limits.ANONYMITY_PLAYERS:
        raise LimitError(
            f"Anonymity is limited to {limits.ANONYMITY_PLAYERS} players. Leave it out."
        )
    groups: dict[Hashable, list[Prefix]] = {}
    for _, prefix in prefixes:
        groups.setdefault(positional_key(game.v, prefix), []).append(prefix)
    return list(groups.values())


def _pay_alike(prefix: Prefix, other: Prefix) -> Iterator[Row]:
    for k, i in enumerate(prefix):
        terms = (((prefix, k), 1), ((other, k), -1))
        yield Row("anonymity", prefix, (i,), terms, "==", other=other)


def _widest_pairs(game: Game, prefixes: PrefixSet, at: SharesAt) -> Iterator[Row]:
    """Yield anonymity's rows for the two alike orders that pay a position least and most."""
    for orders in _alike_orders(game, prefixes):
        for shares in zip(*map(at, orders), strict=True):
            least, most = shares.index(min(shares)), shares.index(max(shares))
            yield from _pay_alike(orders[most], orders[least])


def always(win: FirstWin) -> bool:
    return True


_paper_axiom = partial(
    Axiom, builtin=True, anonymous=True, inherited=True, orderly_split_test=always, met_by_evs=True
)

EFFICIENCY = _paper_axiom(
    "efficiency", _efficiency, unscoped=True, by_critical_places=True, linear_in_values=True
)
SF = _paper_axiom(
    "sf", _shortest_sf, _sf, needs_lemma_3=True, spans_orders=True, linear_in_values=True
)
OIR = _paper_axiom(
    "oir",
    _oir,
    _oir_over_any_arrivals,
    unscoped=True,
    gap_between_neighbours=True,
    linear_in_values=True,
)
I4EA = _paper_axiom(
    "i4ea",
    _i4ea,
    _i4ea_over_any_delay,
    by_critical_places=True,
    gap_between_neighbours=True,
    linear_in_values=True,
)
MOS = _paper_axiom("mos", _mos, _mos_for_any_two, by_critical_places=True)
ANONYMITY = _paper_axiom(
    "anonymity",
    _anonymity,
    _anonymity_for_any_two,
    met_by_anonymous_mechanisms=True,
    spans_orders=True,
    widest_instances=_widest_pairs,
)
AXIOMS = (SF, OIR, I4EA, MOS, ANONYMITY)
