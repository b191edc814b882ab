"""Mechanisms, as tables or by definition, and the check that one satisfies the axioms."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from itertools import pairwise

from .game import Classes, Game, Order, count_orders, cut, mask, representative
from .reading import Json, Number, label, listed, number, require
from .rows import FLOOR, Name, Row, Rules, Variable

Shares = tuple[Number, ...]


def definition(game: Game, name: str) -> Callable[[Order], Shares]:
    """The built-in mechanisms. All are anonymous, and all but `shapley` are settled."""
    if name == "shapley":
        return lambda order: tuple(game.shapley(i, mask(order)) for i in order)
    if name == "marginal":
        return lambda order: tuple(
            game.v(mask(order[: k + 1])) - game.v(mask(order[:k])) for k in range(len(order))
        )
    text = {"evs": "wvs:1", "equal": "wvs:1", "rfc": "wvs:1,0"}.get(name, name)
    require(text.startswith("wvs:") and not game.cost, f"{name} is no mechanism for this game")
    weights = list(map(number, text[4:].split(",")))
    require(weights[0] > 0 <= min(weights), "the weights of WVS are wrong")
    levels = [0, 1] if game.zero_one else game.levels

    @cache
    def split(m: int, m_first: int) -> list[Fraction]:
        w = [weights[min(k, len(weights) - 1)] for k in range(m_first)]
        last = Fraction(w[-1], sum(w)) if m > 1 else Fraction(1)
        return [(1 - last) * w[k] / sum(w[: m - 1]) for k in range(m - 1)] + [last]

    def shares(order: Order) -> Shares:
        paid: list[Number] = [0] * len(order)
        game.work.spend(len(levels) - 2)
        for low, level in pairwise(levels):
            if critical := game.critical(order, level):
                # Put first, the marginal player completes the minimal critical prefix.
                first = (order[critical[-1]], *order[: critical[-1]])
                m_first = len(critical if name == "equal" else game.critical(first, level))
                for k, part in zip(critical, split(len(critical), m_first), strict=True):
                    paid[k] = part if game.zero_one else paid[k] + (level - low) * part
        return tuple(paid)

    return shares


class Mechanism:
    """An order that a table does not list keeps the shares before it, and pays its last 0."""

    def __init__(self, rules: Rules, record: Json) -> None:
        self.rules, game = rules, rules.game
        self.name = label(record["name"]) if "name" in record else "the tabled mechanism"
        self.builtin = "name" in record
        self.at = cache(definition(game, self.name)) if self.builtin else self._look_up
        self.settled = self.name != "shapley"
        self.classes = game.alone
        self.closed = False  # Whether strict rows may hold with equality.
        if self.builtin and set(record) == {"name"}:
            return
        self.classes = game.symmetry(record["symmetry"], game.everyone)
        self._rename = representative(self.classes)
        self._table: dict[Order, Shares] = {}
        for row in listed(record["shares"]):
            order, shares = game.players(row["order"]), tuple(map(number, listed(row["shares"])))
            require(
                order not in self._table and order == self._rename(order), "an order is misplaced"
            )
            require(
                len(shares) == len(order) and min(shares) >= 0, "a share is missing or negative"
            )
            self._table[order] = shares
        idle = any(game.v(mask(p)) == game.v(mask(p[:-1])) for p in self._table)
        self.settled = not idle and (self.settled or not self.builtin)
        for order in (p for _, orders in self.prefixes(self.settled) for p in orders):
            shares, where = self._look_up(order), game.show(order)
            require(sum(shares) == game.v(mask(order)), f"the shares at {where} have the wrong sum")
            require(shares == self.at(order), f"the shares at {where} are not those of {self.name}")

    def _look_up(self, order: Order) -> Shares:
        order = self._rename(order)
        length = next((k for k in range(len(order), 0, -1) if order[:k] in self._table), 0)
        return self._table.get(order[:length], ()) + (0,) * (len(order) - length)

    def prefixes(self, gaining: bool) -> Iterable[tuple[Classes, list[Order]]]:
        game = self.rules.game
        game.work.spend(count_orders(self.classes) * game.n)
        parts = (cut(self.classes, s) for s, _ in game.coalitions(self.classes) if s)
        return ((classes, game.orders(classes, gaining)) for classes in parts)

    def value(self, variable: Variable) -> Number:
        order, k = variable
        shares = self.at(order)
        return min(shares[c] for c in self.rules.game.critical(order)) if k == FLOOR else shares[k]

    def shortfall(self, row: Row) -> Number:
        return row.rhs - sum([a * x for (order, k), a in row.terms if (x := self.at(order)[k])])

    def breaks(self, row: Row) -> bool:
        gap = self.shortfall(row)
        if gap == 0:
            return row.sense == ">" and not self.closed
        return gap > 0 or row.sense == "=="

    def check_axioms(self) -> None:
        rules = self.rules
        inherited = rules.local and "ir" not in rules.axioms and not rules.game.cost
        gaining = self.settled and inherited
        by_local_game: dict[tuple[Number, ...], Shares] = {}
        for classes, orders in self.prefixes(gaining):
            self.check_coalition(classes, orders, gaining)
            for order in orders if "anonymity" in rules.axioms else ():
                if rules.in_scope("anonymity", order):
                    first = by_local_game.setdefault(rules.local_game(order), self.at(order))
                    require(first == self.at(order), f"{self.name} breaks anonymity")
        for name, row in rules.assumed.items():
            broken = name.axiom in rules.axioms and self.breaks(row)
            require(not broken, f"{self.name} breaks {name.axiom}")

    def check_coalition(self, classes: Classes, orders: list[Order], gaining: bool) -> None:
        """The rows at some orders of one coalition, other than anonymity's and assumptions."""
        rules = self.rules
        for axiom in rules.axioms:
            if axiom == "sf" and orders and rules.in_scope("sf", orders[0]):
                names = (Name("sf-step" if gaining else "sf", orders[0], c[:1]) for c in classes)
                rows: Iterable[Row] = (rules.row(name, classes) for name in names)
            elif axiom in ("sf", "anonymity") or axiom in rules.own:
                continue
            else:
                rows = (row for order in orders for row in rules.instances(axiom, order))
            require(not any(map(self.breaks, rows)), f"{self.name} breaks {axiom}")
