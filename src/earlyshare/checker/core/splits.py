"""Splits, which say how to divide the gain at an arrival: the built-in ones, and a user's table.

Each looks only at the local game by position, so its mechanism is anonymous. Amounts are whole
numbers of 1 / `unit`.
"""

from bisect import bisect_right
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import accumulate, combinations_with_replacement, islice
from typing import NamedTuple, TypeVar

from ..bookkeeping.quoting import quoted
from .formulas import ENTRY, Tree, evaluate, read_formula
from .game import Game, LocalGame
from .reading import Json, Number, Rejected, label, listed, numbers, require
from .symmetry import Order, mask
from .work import product_price, sum_price

Amounts = tuple[int, ...]
ByCounts = tuple[int, Callable[[int, int], Amounts]]
"""A unit, and the parts of m critical players when the minimal critical prefix has k."""

SplitTable = dict[LocalGame, tuple[Number, ...]]
Parts = TypeVar("Parts", bound=tuple[Number, ...])


class Division(NamedTuple):
    """A split in one game: `of(order)` is what each player receives of the last arrival's gain."""

    unit: int
    of: Callable[[Order], Amounts]


class _Named(NamedTuple):
    """A built-in split: its name in a sentence, and how it divides a first win in a 0-1 game.

    A general game is shared layer by layer, unless the split has a division `for_any_game`. Only
    then is it defined for costs.
    """

    title: str
    by_counts: Callable[[Game], ByCounts]
    for_any_game: Callable[[Game], Division] | None = None


def built_in(game: Game, name: str) -> Division:
    """Return the division of the split of that name."""
    if name in _NAMED and (division := _NAMED[name].for_any_game):
        return division(game)
    require(not game.cost, f"{quoted(name[:80])} is no mechanism for this game")
    return _by_layers(game, by_counts(game, name))


def by_counts(game: Game, name: str) -> ByCounts:
    """Return how the split of that name divides a first win in a 0-1 game of value."""
    if name in _NAMED:
        return _NAMED[name].by_counts(game)
    kind, _, text = name.partition(":")
    require(kind in ("wvs", "formula"), f"{quoted(name[:80])} is no mechanism for this game")
    if kind == "formula":
        return _formula(game, read_formula(text, ENTRY, game.work))
    if is_formula_of_weights(text):
        formula = read_formula(text, ("k",), game.work)
        weights = tuple(evaluate(formula, {"k": k + 1}, game.work) for k in range(game.n))
    else:
        weights = numbers(text.split(","))
    require(weights[0] > 0 and min(weights) >= 0, "the weights of WVS are wrong")
    return _wvs(game, weights)


def is_formula_of_weights(text: str) -> bool:
    """Return whether what follows `wvs:` is a formula in k, and not a list of numbers."""
    return "k" in text


def mechanism_name(item: Json) -> str:
    """Read a mechanism's name. A formula may be longer than other names, and has its own limit."""
    is_a_formula = isinstance(item, str) and item.startswith(("formula:", "wvs:"))
    return str(item) if is_a_formula else label(item)


def built_in_text(name: str) -> str:
    """Return how a sentence names a built-in mechanism that has been read."""
    if name.startswith("formula:") or (name.startswith("wvs:") and is_formula_of_weights(name)):
        return quoted(name)
    return _NAMED[name].title if name in _NAMED else name


def _marginal(game: Game) -> Division:
    """Give the newcomer the whole gain."""
    unit = game.work.common_denominator(game.levels)
    return Division(unit, lambda order: (0,) * (len(order) - 1) + (int(game.gain(order) * unit),))


def _by_layers(game: Game, rule: ByCounts) -> Division:
    """Share each layer [v >= level] that the last arrival completes as a 0-1 game."""
    v, levels = game.v, game.levels
    level_unit, heights = game.work.whole_numbers(levels)
    part_unit, parts_at = rule
    price = 2 * max(1, sum_price((heights[-1] * part_unit).bit_length()) // game.work.price)

    def divide(order: Order) -> Amounts:
        s, paid = mask(order), [0] * len(order)
        completed = range(bisect_right(levels, v(s ^ 1 << order[-1])), bisect_right(levels, v(s)))
        game.work.spend(len(completed) * (4 + len(order) * price // 2))
        for layer in completed:
            level, height = levels[layer], heights[layer] - heights[layer - 1]
            needed = game.needed(s, level)
            critical = [k for k, i in enumerate(order) if needed >> i & 1]
            first = game.minimal_critical_prefix(order, level)
            parts = parts_at(len(critical), game.needed(first, level).bit_count())
            for k, part in zip(critical, parts, strict=True):
                paid[k] += height * part
        return tuple(paid)

    return Division(level_unit * part_unit, divide)


def _wvs(game: Game, given: tuple[Number, ...]) -> ByCounts:
    _, whole = game.work.whole_numbers(given)
    weights = (whole + whole[-1:] * game.n)[: game.n]
    totals = [0, *accumulate(weights)]
    root = game.work.common_denominator([Fraction(1, total) for total in totals[1:]])
    unit = root * root

    @cache
    def parts(m: int, k: int) -> Amounts:
        game.work.spend(4 * m * product_price(unit.bit_length(), totals[-1].bit_length()))
        if m == 1:
            return (unit,)
        # Both divisions are exact, since the unit is a multiple of any two totals' product.
        marginal = unit * weights[k - 1] // totals[k]
        others = [(unit - marginal) * weight // totals[m - 1] for weight in weights[: m - 1]]
        return (*others, marginal)

    return unit, parts


def _equal(game: Game) -> ByCounts:
    unit, parts = _wvs(game, (1,))
    return unit, lambda m, k: parts(m, m)


def _all_to_the_last(game: Game) -> ByCounts:
    return 1, lambda m, k: (0,) * (m - 1) + (1,)


_NAMED = {
    "evs": _Named("EVS", lambda game: _wvs(game, (1,))),
    "rfc": _Named("RFC", lambda game: _wvs(game, (1, 0))),
    "equal": _Named("equal", _equal),
    "marginal": _Named("marginal", _all_to_the_last, for_any_game=_marginal),
}


def _formula(game: Game, formula: Tree) -> ByCounts:
    """Divide by a formula, but give a lone critical player everything.

    A formula that fails to divide 1 is rejected only at counts that the check reaches.
    """
    work = game.work
    table: dict[tuple[int, int], list[Number]] = {}
    always_critical = game.needed(game.everyone, game.levels[1]).bit_count()
    for m, k in combinations_with_replacement(range(max(2, always_critical), game.n + 1), 2):
        entries = ({"rank": r + 1, "critical": m, "minimal": k} for r in range(m))
        with suppress(ZeroDivisionError):
            table[m, k] = [evaluate(formula, entry, work) for entry in work.each(list(entries), 8)]
    unit = work.common_denominator([part for parts in table.values() for part in parts])

    @cache
    def parts(m: int, k: int) -> Amounts:
        work.spend(4 * m * product_price(unit.bit_length(), unit.bit_length()))
        whole = [int(part * unit) for part in table.get((m, k), [])] if m > 1 else [unit]
        is_a_division = sum(whole) == unit and min(whole) >= 0
        require(is_a_division, f"the formula does not divide 1 at critical = {m}, minimal = {k}")
        return tuple(whole)

    return unit, parts


def read_split(game: Game, record: Json) -> SplitTable:
    """Read a split's table as the parts of a gain, by local game."""
    pairs = zip(record, _listed_orders(game, record), strict=True)
    by_order = {order: numbers(group["parts"]) for group, orders in pairs for order in orders}
    return _by_local_game(game, by_order)


def tabled_split(game: Game, record: Json) -> Division:
    """Read a split's table, in which an order stands for every order with its local game."""
    level_unit = game.work.common_denominator(game.levels)
    given = [numbers(group["parts"]) for group in listed(record)]
    part_unit, whole = game.work.whole_numbers([x for parts in given for x in parts])
    stream = iter(whole)
    by_order: dict[Order, Amounts] = {}
    for parts, orders in zip(given, _listed_orders(game, record), strict=True):
        scaled = tuple(islice(stream, len(parts)))
        require(min(scaled) >= 0 and sum(scaled) == part_unit, "a split's parts are wrong")
        by_order |= dict.fromkeys(orders, scaled)
    by_local_game = _by_local_game(game, by_order)

    def divide(order: Order) -> Amounts:
        parts = by_order.get(order) or by_local_game.get(game.local_game(order))
        if parts is None:
            raise Rejected(f"the split does not cover the order {game.show(order)}")
        gain = int(game.gain(order) * level_unit)
        return tuple([gain * part for part in parts])

    return Division(level_unit * part_unit, divide)


def _listed_orders(game: Game, record: Json) -> list[list[Order]]:
    """Return the orders of each group, and check that none is listed twice."""
    groups = [list(map(game.players, listed(group["orders"]))) for group in listed(record)]
    distinct = {order for orders in groups for order in orders}
    require(len(distinct) == sum(map(len, groups)), "a split lists an order twice")
    return groups


def _by_local_game(game: Game, by_order: dict[Order, Parts]) -> dict[LocalGame, Parts]:
    """Key the parts by local game, and check that orders with the same one agree."""
    table: dict[LocalGame, Parts] = {}
    for order, parts in by_order.items():
        require(len(order) == len(parts) and game.gain(order), "a split's order is wrong")
        agrees = table.setdefault(game.local_game(order), parts) == parts
        require(agrees, "the split pays two orders with the same local game differently")
    return table
