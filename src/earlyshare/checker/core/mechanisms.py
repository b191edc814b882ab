"""A mechanism: its shares after each order, and what is known of it without looking."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import islice
from math import factorial

from .game import Game
from .reading import Json, Number, Rejected, listed, numbers, require
from .rows import Row, Terms
from .splits import Amounts, Division, built_in, built_in_text, mechanism_name, tabled_split
from .symmetry import Classes, Order, coalitions, count_orders, cut, mask, orders, representative
from .work import bits, sum_price


@dataclass
class Mechanism:
    """A mechanism, whose shares by position are `at(order)`, as whole numbers of 1 / `unit`.

    They are never negative, and sum to the value. `settled`: no share changes when a newcomer adds
    nothing. `table_classes` is the symmetry of a table; it is None for a mechanism that is
    anonymous by its definition.
    """

    game: Game
    text: str
    unit: int
    at: Callable[[Order], Amounts]
    settled: bool
    table_classes: Classes | None = None

    @property
    def anonymous(self) -> bool:
        return self.table_classes is None

    @cached_property
    def price(self) -> int:
        """What it costs to add two of its shares, in steps of the statement's price."""
        length = bits(self.unit) + bits(self.game.levels[-1])
        return max(1, sum_price(length) // self.game.work.price)

    def classes(self, coalition: int) -> Classes:
        """Return classes of the coalition's members whom the mechanism treats alike."""
        if self.table_classes is None:
            return self.game.classes(coalition)
        return cut(self.table_classes, coalition)

    def value(self, terms: Terms) -> Fraction:
        """Return a weighted sum of its shares."""
        return Fraction(self._in_units(terms), self.unit)

    def shortfall(self, row: Row) -> Fraction:
        """Return by how much it misses a row, beyond the row's slack."""
        return Fraction(self._shortfall_in_units(row), self.unit)

    def breaks(self, row: Row, strictly: bool = True) -> bool:
        """Return whether it breaks a row. Without `strictly`, a strict row counts as closed."""
        shortfall = self._shortfall_in_units(row)
        return shortfall > 0 or (shortfall == 0 and row.sense == ">" and strictly)

    def _shortfall_in_units(self, row: Row) -> Number:
        below = row.rhs * self.unit - self._in_units(row.terms)
        return (max(below, -below) if row.sense == "==" else below) - row.slack * self.unit

    def _in_units(self, terms: Terms) -> Number:
        self.game.work.spend((2 + len(terms)) * (3 * self.price + self.game.n // 16))
        return sum([a * self.at(order)[k] for (order, k), a in terms])

    def orders_by_coalition(self, gaining: bool) -> Iterator[tuple[Classes, list[Order]]]:
        """Yield the classes and representative orders of each coalition, up to symmetry.

        With `gaining`, only the orders whose last arrival adds value.
        """
        game = self.game
        for s, _ in coalitions(self.classes(game.everyone), game.work):
            if s and (game.v(s) or not gaining):
                game.work.spend(8 + 2 * game.n)
                if gaining and not game.needed(s, game.v(s)):
                    continue
                classes = self.classes(s)
                found = game.gaining_orders(classes) if gaining else orders(classes, game.work)
                yield classes, found


def mechanism_text(record: Json) -> str:
    """Return how a sentence names a mechanism that `read_mechanism` has accepted."""
    if "name" in record:
        return built_in_text(record["name"])
    return "the tabled split" if "split" in record else "the tabled mechanism"


def read_mechanism(game: Game, record: Json) -> Mechanism:
    if set(record) == {"split"}:
        division = tabled_split(game, record["split"])
        return dividing_each_gain(game, mechanism_text(record), division)
    if set(record) == {"symmetry", "shares"}:
        return _from_table(game, record)
    require(set(record) in ({"name"}, {"name", "symmetry", "shares"}), "a mechanism is malformed")
    if (name := mechanism_name(record["name"])) == "shapley":
        mechanism = _shapley(game)
    else:
        mechanism = dividing_each_gain(game, mechanism_text(record), built_in(game, name))
    if "shares" in record:
        _check_table_agrees(_from_table(game, record), mechanism)
    return mechanism


def dividing_each_gain(game: Game, text: str, division: Division) -> Mechanism:
    """Return the settled mechanism in which each player holds the sum of her parts of gains."""

    @cache
    def at(order: Order) -> Amounts:
        game.work.spend(8 + len(order) * price)
        s = mask(order)
        value, value_before = game.v(s), game.v(s ^ 1 << order[-1])
        if not value_before:
            return division.of(order) if value else (0,) * len(order)
        held = (*at(order[:-1]), 0)
        if value == value_before:
            return held
        return tuple([x + y for x, y in zip(held, division.of(order), strict=True)])

    mechanism = Mechanism(game, text, division.unit, at, settled=True)
    price = mechanism.price
    return mechanism


def _shapley(game: Game) -> Mechanism:
    """Return the mechanism that pays the Shapley value of the local game."""
    if game.uniform:
        unit = factorial(game.n) * game.work.common_denominator(game.levels)
    else:
        subgames = coalitions(game.classes(game.everyone), game.work)
        values = [game.shapley(c[0], s) for s, _ in subgames for c in game.classes(s)]
        unit = game.work.common_denominator(values)

    @cache
    def share(i: int, coalition: int) -> int:
        game.work.spend_on_long_fractions(1)
        return int(game.shapley(i, coalition) * unit)

    @cache
    def at(order: Order) -> Amounts:
        game.work.spend(8 + len(order))
        s = mask(order)
        return tuple([share(i, s) for i in order])

    return Mechanism(game, "shapley", unit, at, settled=False)


def _from_table(game: Game, record: Json) -> Mechanism:
    """Read a table of shares. At an order that it does not list, the last arrival changes none."""
    classes = game.symmetry(record["symmetry"], game.everyone)
    rename = representative(classes, game.work)
    unit, table = _read_shares(game, record["shares"], rename)

    @cache
    def at(order: Order) -> Amounts:
        game.work.spend(8 + len(order))
        if not order:
            return ()
        return table.get(rename(order)) or (*at(order[:-1]), 0)

    settled = all(game.gain(order) for order in table)
    mechanism = Mechanism(game, "the tabled mechanism", unit, at, settled, classes)
    # Refuse at once a table that stands for too many orders.
    game.work.spend(count_orders(classes) * game.n)
    _check_efficiency(mechanism)
    return mechanism


def _read_shares(
    game: Game, record: Json, rename: Callable[[Order], Order]
) -> tuple[int, dict[Order, Amounts]]:
    rows: dict[Order, tuple[Number, ...]] = {}
    for row in listed(record):
        order, shares = game.players(row["order"]), numbers(row["shares"])
        require(order not in rows and order == rename(order), "an order is misplaced")
        require(len(shares) == len(order), "a share is missing")
        rows[order] = shares
    unit, whole = game.work.whole_numbers([x for shares in rows.values() for x in shares])
    require(min(whole, default=0) >= 0, "a share is negative")
    stream = iter(whole)
    return unit, {order: tuple(islice(stream, len(order))) for order in rows}


def _check_efficiency(table: Mechanism) -> None:
    """Check that the shares sum to the value. In a settled table, only a gain can break that."""
    game = table.game
    for classes, found in table.orders_by_coalition(gaining=table.settled):
        value = game.v(mask(found[0])) * table.unit
        for order in game.work.each(found, 1 + len(classes) * table.price):
            if sum(table.at(order)) != value:
                raise Rejected(f"the shares at {game.show(order)} have the wrong sum")


def _check_table_agrees(table: Mechanism, named: Mechanism) -> None:
    game, ratio = table.game, Fraction(named.unit, table.unit)
    price = max(table.price, named.price) * sum_price(bits(ratio))
    for _, found in table.orders_by_coalition(gaining=table.settled and named.settled):
        for order in game.work.each(found, game.n * price):
            pairs = zip(table.at(order), named.at(order), strict=True)
            if any(x * ratio.numerator != y * ratio.denominator for x, y in pairs):
                raise Rejected(f"the shares at {game.show(order)} are not those of {named.text}")
