"""The table of axioms: for each one its rows, its feasibility test, and the lemmas that hold of it.

The table is at the end. An axiom that is not in it is rejected in every claim, and a lemma is not
used of an axiom unless its record switches that lemma on.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations, permutations
from math import floor
from typing import NamedTuple

from .game import Game, LocalGame
from .mechanisms import Mechanism
from .reading import Json, Number, require
from .rows import EW, Name, Row, Terms, Variable
from .splits import Amounts
from .symmetry import Classes, Order, coalitions, count_orders, cut, mask, members, orders, union


class Domain(NamedTuple):
    """Where an axiom's rows are listed: on its coalitions in scope, up to swaps within classes."""

    axiom: str
    slack: Number
    game: Game
    classes: Classes
    grand_only: bool

    def coalitions(self) -> Iterator[int]:
        for s, _ in coalitions(self.classes, self.game.work):
            if s == self.game.everyone or (s and not self.grand_only):
                yield s

    def orders(self) -> Iterator[Order]:
        for s in self.coalitions():
            yield from orders(cut(self.classes, s), self.game.work)


@dataclass
class Coalition:
    """A mechanism at the representative orders of one coalition, to be tested against axioms.

    With `gaining`, the orders are only those whose last arrival adds value. Without `strictly`, a
    strict row may hold with equality. `extremes` is shared by all the coalitions of one test: for
    each local game so far, it holds the least and greatest share at each position.
    """

    mechanism: Mechanism
    classes: Classes
    orders: list[Order]
    gaining: bool
    strictly: bool = True
    extremes: dict[LocalGame, tuple[Amounts, Amounts]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.game: Game = self.mechanism.game
        self.mask = union(self.classes)
        self.size = self.mask.bit_count()

    def each_order(self, price: int = 1) -> Iterable[Order]:
        return self.game.work.each(self.orders, 2 + price * self.size * self.mechanism.price // 2)

    def in_units(self, slack: Number) -> int:
        """Return by how many of the mechanism's whole units two shares may differ."""
        return floor(slack * self.mechanism.unit)

    @property
    def payoffs(self) -> Callable[[Order], Amounts]:
        """The shares, negated if they are costs, so that more is always better."""
        at = self.mechanism.at
        return (lambda order: tuple([-x for x in at(order)])) if self.game.cost else at


class ChainName(NamedTuple):
    """A citation of one row along a chain (Lemma 8). Steps and ranks are counted from 0."""

    counts: tuple[int, ...]
    step: int
    ranks: Order = ()
    other: Json = None

    @property
    def critical(self) -> int:
        return self.counts[self.step]

    def share(self, rank: int) -> Variable:
        return (self.step,), rank

    @property
    def marginal_share(self) -> Variable:
        return self.share(self.critical - 1)


def one_for_each_player(domain: Domain) -> Iterator[Name]:
    return (Name(domain.axiom, order, (i,)) for order in domain.orders() for i in order)


def always(game: Game, slack: Number) -> bool:
    return True


def never(game: Game, slack: Number) -> bool:
    return False


@dataclass(frozen=True)
class Axiom:
    """All that the checker knows of one axiom. Only `row` is needed, and every lemma starts off.

    Attributes
    ----------
    row
        Rebuilds the row that a name cites. It returns None if the name is no instance.
    names
        Lists names among which are all its rows, or enough to imply the rest. `listed_rows` then
        says in words which those are, without slack.
    holds
        A quicker way than row by row to test a mechanism at one coalition, with a given slack.
    in_every_scope
        It binds every coalition, in grand scope too.
    is_mean
        A row sums over the orders of a coalition, and slack is measured in the mean.
    anonymous
        Its rows depend only on the local game by position. This switches on Lemmas 4 and 21.
    inherited
        Whether Lemma 5 holds of it, in a game and with a slack. With `anonymous`, this switches on
        Lemmas 6 and 7.
    chain_row
        Rebuilds a row along a chain. This switches on Lemma 8.
    linear_in_values
        It has the same rows whatever the game's values, but for right sides that are linear in
        them. This lets a region have unknowns in those values.
    """

    row: Callable[[Game, Name], Row | None]
    names: Callable[[Domain], Iterator[Name]] = one_for_each_player
    listed_rows: str = ""
    holds: Callable[[Coalition, Number], bool] | None = None
    in_every_scope: bool = False
    is_mean: bool = False
    anonymous: bool = False
    inherited: Callable[[Game, Number], bool] = never
    chain_row: Callable[[ChainName], Row | None] | None = None
    linear_in_values: bool = False


def _no_worse(game: Game, first: Variable, second: Variable) -> Row:
    """Return the row that the first share is no worse: no less of a value, no more of a cost."""
    sign = -1 if game.cost else 1
    return Row([(first, sign), (second, -sign)])


# Efficiency: the shares sum to the value.


def _efficiency_row(game: Game, name: Name) -> Row | None:
    shares: Terms = [((name.order, k), 1) for k in range(len(name.order))]
    return None if name.players else Row(shares, "==", game.v(mask(name.order)))


def _efficiency_chain_row(name: ChainName) -> Row | None:
    shares: Terms = [(name.share(rank), 1) for rank in range(name.critical)]
    return None if name.ranks else Row(shares, "==", 1)


# The definition of EW: it is at most each critical player's share.


def _ew_row(game: Game, name: Name) -> Row | None:
    order, k = name.order, name.position
    if game.zero_one and k in game.critical(order):
        return Row([((order, k), 1), ((order, EW), -1)])
    return None


def _ew_chain_row(name: ChainName) -> Row | None:
    match name.ranks:
        case [rank] if name.step == 0:
            return Row([(name.share(rank), 1), (name.share(EW), -1)])
    return None


# SF: over the orders of a coalition, a player's mean share is her Shapley value in it.


def _sf_row(game: Game, name: Name) -> Row:
    """Sum her class's shares over the representative orders, each times its likelihood.

    A mechanism with the symmetry pays each order as it does its representative, so this gives the
    same mean. The likelihoods are 1 on average.
    """
    s, classes, her_class = _within_coalition(name)
    shares = _shares(game, orders(classes, game.work), her_class)
    return Row(shares, "==", len(shares) * game.shapley(name.players[0], s))


def _sf_step_row(game: Game, name: Name) -> Row:
    """Return Lemma 3's row: on average she gains, at the last arrival, what she adds at it.

    Arrivals that add nothing are left out, so this is for settled mechanisms only.
    """
    s, classes, her_class = _within_coalition(name)
    after = _shares(game, game.gaining_orders(classes), her_class)
    before: Terms = [((p[:-1], k), -a) for (p, k), a in after if k < len(p) - 1]
    mean = game.mean_added_last(name.players[0], s)
    return Row(after + before, "==", mean * len(her_class) * count_orders(classes))


def _within_coalition(name: Name) -> tuple[int, Classes, Order]:
    """Return the name's coalition, its classes, and the class of the named player."""
    s, player = mask(name.order), name.order[name.position]
    classes = cut(list(name.symmetry), s)
    require(union(classes) == s, "a row leaves the subgame of its symmetry")
    return s, classes, next(c for c in classes if player in c)


def _shares(game: Game, listed: list[Order], players: Order) -> Terms:
    paid_for = game.work.each(listed, 12 * len(players))
    weighted = zip(paid_for, game.chances.likelihoods(listed), strict=True)
    return [((order, order.index(i)), weight) for order, weight in weighted for i in players]


def _sf_names(domain: Domain) -> Iterator[Name]:
    return (Name(domain.axiom, members(s), (i,)) for s in domain.coalitions() for i in members(s))


def _sf_holds(coalition: Coalition, slack: Number) -> bool:
    """Test the mean shares or, at gaining orders alone, the mean gains of Lemma 3."""
    game, s, mechanism = coalition.game, coalition.mask, coalition.mechanism
    totals = [0] * game.n
    unit, weights = game.chances.whole_likelihoods(coalition.orders)
    for order, weight in zip(coalition.each_order(), weights, strict=True):
        for i, share in zip(order, mechanism.at(order), strict=True):
            totals[i] += weight * share
        if coalition.gaining and game.v(s ^ 1 << order[-1]):
            for i, share in zip(order, mechanism.at(order[:-1]), strict=False):
                totals[i] -= weight * share
    game.work.spend(16 * len(coalition.classes) * mechanism.price**2)
    game.work.spend_on_long_fractions(len(coalition.classes))
    count = count_orders(coalition.classes)
    for c in coalition.classes:
        owed = game.mean_added_last(c[0], s) if coalition.gaining else game.shapley(c[0], s)
        mean = Fraction(sum(totals[i] for i in c), len(c) * count * unit * mechanism.unit)
        if abs(mean - owed) > slack:
            return False
    return True


def _where_lemma_3_holds(game: Game, slack: Number) -> bool:
    return not slack and game.law.drawn_backwards


def _sf_chain_row(name: ChainName) -> Row | None:
    """Return the row that some order of the last coalition pays the marginal player no more than
    her mean. `chains.py` tests the conditions for that."""
    if name.step == len(name.counts) - 1 and not name.ranks:
        return Row([(name.marginal_share, -1)], ">=", Fraction(-1, name.critical))
    return None


# OIR: a player is no worse off than at a shorter prefix, by default one arrival ago.


def _oir_row(game: Game, name: Name) -> Row | None:
    order, k = name.order, name.position
    before = name.other or order[:-1]
    is_a_shorter_prefix = k < len(before) < len(order) and order[: len(before)] == before
    return _no_worse(game, (order, k), (before, k)) if is_a_shorter_prefix else None


def _oir_names(domain: Domain) -> Iterator[Name]:
    if not domain.slack:
        return one_for_each_player(domain)
    return (
        Name(domain.axiom, order, (order[k],), order[:length])
        for order in domain.orders()
        for k, length in combinations(range(len(order)), 2)
    )


def _oir_holds(coalition: Coalition, slack: Number) -> bool:
    """Compare each order with its shorter prefixes. With no slack, the longest is enough."""
    game, payoffs, allowed = coalition.game, coalition.payoffs, coalition.in_units(slack)
    lengths = range(1 if slack else max(1, coalition.size - 1), coalition.size)
    for order in coalition.each_order(len(lengths)):
        nothing_to_lose = not game.cost and not game.v(coalition.mask ^ 1 << order[-1])
        for length in () if nothing_to_lose else lengths:
            pairs = zip(payoffs(order[:length]), payoffs(order), strict=False)
            if any(before > now + allowed for before, now in pairs):
                return False
    return True


# I4EA: a player would be no worse off had she come earlier, by default one place earlier.


def _i4ea_row(game: Game, name: Name) -> Row | None:
    order, k = name.order, name.position
    place = name.other.index(order[k]) if name.other else k - 1
    if not 0 <= place < k:
        return None
    earlier = _moved_forward(order, k, place)
    if name.other not in ((), earlier):
        return None
    return _no_worse(game, (earlier, place), (order, k))


def _moved_forward(order: Order, k: int, place: int) -> Order:
    """Return the order in which the player at position k comes at an earlier place instead."""
    return order[:place] + order[k : k + 1] + order[place:k] + order[k + 1 :]


def _i4ea_names(domain: Domain) -> Iterator[Name]:
    if not domain.slack:
        return one_for_each_player(domain)
    return (
        Name(domain.axiom, order, (order[k],), _moved_forward(order, k, place))
        for order in domain.orders()
        for place, k in combinations(range(len(order)), 2)
    )


def _i4ea_holds(coalition: Coalition, slack: Number) -> bool:
    """Move each player to each earlier place. With no slack, the nearest is enough."""
    payoffs, allowed, is_cost = coalition.payoffs, coalition.in_units(slack), coalition.game.cost
    for order in coalition.each_order(2 * coalition.size if slack or is_cost else 2):
        for k, payoff in enumerate(payoffs(order)):
            could_do_worse = k > 0 and (is_cost or payoff > allowed)
            if could_do_worse:
                for place in range(k) if slack else (k - 1,):
                    if payoff > payoffs(_moved_forward(order, k, place))[place] + allowed:
                        return False
    return True


def _i4ea_chain_row(name: ChainName) -> Row | None:
    if name.other in range(name.step + 1, len(name.counts)) and not name.ranks:
        sooner = name._replace(step=name.other)
        return Row([(sooner.marginal_share, 1), (name.marginal_share, -1)])
    return None


# MOS: of two players who are symmetric in the local game, the earlier is no worse off.


def _mos_row(game: Game, name: Name) -> Row | None:
    order, (i, j) = name.order, name.players
    if order.index(i) < order.index(j) and game.symmetric(i, j, mask(order)):
        return _no_worse(game, (order, order.index(i)), (order, order.index(j)))
    return None


def _mos_names(domain: Domain) -> Iterator[Name]:
    return (Name(domain.axiom, p, pair) for p in domain.orders() for pair in combinations(p, 2))


def _mos_holds(coalition: Coalition, slack: Number) -> bool:
    payoffs, allowed = coalition.payoffs, coalition.in_units(slack)
    classes = coalition.game.classes(coalition.mask)
    class_of = {i: k for k, c in enumerate(classes) for i in c if len(c) > 1}
    for order in coalition.each_order():
        least_so_far: dict[int, int] = {}
        for i, payoff in zip(order, payoffs(order), strict=True):
            if i in class_of:
                least = least_so_far.setdefault(class_of[i], payoff)
                if payoff > least + allowed:
                    return False
                least_so_far[class_of[i]] = min(least, payoff)
    return True


def _mos_chain_row(name: ChainName) -> Row | None:
    match name.ranks:
        case [earlier, later] if earlier < later:
            return Row([(name.share(earlier), 1), (name.share(later), -1)])
    return None


# Anonymity: two orders with the same local game pay the same at each position.


def _anonymity_row(game: Game, name: Name) -> Row | None:
    order, other, k = name.order, name.other, name.position
    if other != order and game.local_game(order) == game.local_game(other):
        return Row([((order, k), 1), ((other, k), -1)], "==")
    return None


def _anonymity_names(domain: Domain) -> Iterator[Name]:
    """List every pair, since a row joins two orders and need not join two representatives."""
    alike: dict[LocalGame, list[Order]] = {}
    for order in domain._replace(classes=domain.game.alone).orders():
        alike.setdefault(domain.game.local_game(order), []).append(order)
    for group in alike.values():
        for order, other in permutations(group, 2):
            yield from (Name(domain.axiom, order, (i,), other) for i in order)


def _anonymity_holds(coalition: Coalition, slack: Number) -> bool:
    if coalition.mechanism.anonymous:
        return True
    allowed = coalition.in_units(slack)
    for order in coalition.each_order(4):
        local_game, shares = coalition.game.local_game(order), coalition.mechanism.at(order)
        least, most = coalition.extremes.get(local_game, (shares, shares))
        least, most = tuple(map(min, least, shares)), tuple(map(max, most, shares))
        if any(high - low > allowed for low, high in zip(least, most, strict=True)):
            return False
        coalition.extremes[local_game] = least, most
    return True


# The null player: one who adds nothing anywhere in the local game has 0.


def _null_row(game: Game, name: Name) -> Row | None:
    order, k = name.order, name.position
    return Row([((order, k), 1)], "==") if game.is_null(order[k], mask(order)) else None


def _null_holds(coalition: Coalition, slack: Number) -> bool:
    game, at, allowed = coalition.game, coalition.mechanism.at, coalition.in_units(slack)
    null = {i for c in coalition.classes if game.is_null(c[0], coalition.mask) for i in c}
    return all(
        share <= allowed
        for order in coalition.each_order()
        for i, share in zip(order, at(order), strict=True)
        if i in null
    )


# Individual rationality: a player is no worse off than alone.


def _ir_row(game: Game, name: Name) -> Row | None:
    order, k = name.order, name.position
    sign = -1 if game.cost else 1
    return Row([((order, k), sign)], ">=", sign * game.v(1 << order[k]))


def _ir_holds(coalition: Coalition, slack: Number) -> bool:
    """Compare each share with that of the player alone, which by efficiency is her value."""
    payoffs, allowed = coalition.payoffs, coalition.in_units(slack)
    alone = {i: payoffs((i,))[0] for i in coalition.orders[0]}
    return all(
        payoff + allowed >= alone[i]
        for order in coalition.each_order()
        for i, payoff in zip(order, payoffs(order), strict=True)
    )


# Participation: a newcomer who adds value has more than 0.


def _participation_row(game: Game, name: Name) -> Row | None:
    order, k = name.order, name.position
    return Row([((order, k), 1)], ">") if k == len(order) - 1 and game.gain(order) else None


def _participation_holds(coalition: Coalition, slack: Number) -> bool:
    """Test the strict rows. Read as closed, they always hold."""
    if slack or not coalition.strictly:
        return True
    game, at = coalition.game, coalition.mechanism.at
    return all(at(order)[-1] > 0 for order in coalition.each_order() if game.gain(order))


AXIOMS: dict[str, Axiom] = {
    "sf": Axiom(
        _sf_row,
        _sf_names,
        holds=_sf_holds,
        is_mean=True,
        anonymous=True,
        inherited=_where_lemma_3_holds,
        chain_row=_sf_chain_row,
        linear_in_values=True,
    ),
    "oir": Axiom(
        _oir_row,
        _oir_names,
        listed_rows="about a single arrival",
        holds=_oir_holds,
        in_every_scope=True,
        anonymous=True,
        inherited=always,
        linear_in_values=True,
    ),
    "i4ea": Axiom(
        _i4ea_row,
        _i4ea_names,
        listed_rows="about a delay of one place",
        holds=_i4ea_holds,
        anonymous=True,
        inherited=always,
        chain_row=_i4ea_chain_row,
        linear_in_values=True,
    ),
    "mos": Axiom(
        _mos_row,
        _mos_names,
        holds=_mos_holds,
        anonymous=True,
        inherited=always,
        chain_row=_mos_chain_row,
    ),
    "anonymity": Axiom(
        _anonymity_row, _anonymity_names, holds=_anonymity_holds, anonymous=True, inherited=always
    ),
    "null": Axiom(_null_row, holds=_null_holds, anonymous=True, inherited=always),
    "ir": Axiom(_ir_row, holds=_ir_holds, anonymous=True, linear_in_values=True),
    "participation": Axiom(
        _participation_row, holds=_participation_holds, anonymous=True, inherited=always
    ),
}

DEFINITIONS: dict[str, Axiom] = {
    "efficiency": Axiom(
        _efficiency_row, in_every_scope=True, anonymous=True, chain_row=_efficiency_chain_row
    ),
    "ew": Axiom(_ew_row, in_every_scope=True, anonymous=True, chain_row=_ew_chain_row),
}
"""The rows that hold of every mechanism, so that any proof may cite them."""

STEP_ROWS: dict[str, Axiom] = {"sf-step": Axiom(_sf_step_row, is_mean=True, anonymous=True)}
"""The rows of Lemma 3, which stand for those of SF in a settled mechanism."""


def axiom_of(cited: str) -> str:
    """Return the axiom that a mechanism breaks if it breaks a row that is cited by this name."""
    return "sf" if cited in STEP_ROWS else cited
