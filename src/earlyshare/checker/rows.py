"""The axioms: every row rebuilt from its name and the game."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from .game import Classes, Game, Order, count_orders, cut, mask
from .reading import Json, Number, Rejected, Work, label, listed, number, require

AXIOMS = ("sf", "oir", "i4ea", "mos", "anonymity", "null", "ir", "participation")
PARTS = ("order", "players", "other")
FLOOR = -1

Variable = tuple[Order, int]
"""The share after an order of the player at a position; at position FLOOR, the order's EW."""


class Row(NamedTuple):
    terms: list[tuple[Variable, Number]]
    sense: str = ">="
    rhs: Number = 0


class Name(NamedTuple):
    axiom: str
    order: Order
    players: Order = ()
    other: Order = ()
    number: int = 0


class Rules:
    """A certificate's game, axioms and scope."""

    def __init__(self, record: Json, work: Work) -> None:
        self.game = Game(record["game"], work)
        self.axioms = [label(name) for name in listed(record["axioms"])]
        require(record["scope"] in ("local", "grand"), "the scope is unknown")
        self.local = record["scope"] == "local"
        self.own = [label(name) for name in record.get("assumptions", {})]
        reserved = {*AXIOMS, "efficiency", "ew", "sf-step"}
        require(
            not reserved & {name.lower() for name in self.own}, "an assumption has a known name"
        )
        require(set(self.axioms) <= {*AXIOMS, *self.own}, "an axiom is unknown")
        require(len(set(self.axioms)) == len(self.axioms), "an axiom is repeated")
        self.assumed: dict[Name, Row] = {}
        for axiom in self.own:
            for row in listed(record["assumptions"][axiom]):
                name = self.name(row)
                require(
                    name.axiom == axiom and name not in self.assumed, "an assumption is misnamed"
                )
                require(row["sense"] in (">=", "==", ">"), "an assumption has no known sense")
                self.assumed[name] = Row(self.terms(row["terms"]), row["sense"], number(row["rhs"]))
        self.own_assumed = [name for name in self.axioms if name in self.own]
        self.merged: dict[frozenset[str], dict[Variable, Variable | None]] = {}
        self.increments = "oir" in self.axioms and not self.game.cost
        self.critical = self.increments and self.local and "sf" in self.axioms
        self.citable = {*self.axioms, "efficiency", "ew"} | (
            {"sf-step"} if self.critical else set()
        )

    def name(self, record: Json) -> Name:
        order, players, other = (self.game.players(record.get(key, [])) for key in PARTS)
        return Name(record["axiom"], order, players, other, record.get("number", 0))

    def terms(self, record: Json) -> list[tuple[Variable, Number]]:
        terms = [(number(x), self.game.players(order), name) for x, order, name in listed(record)]
        return [((order, order.index(self.game.index[name])), x) for x, order, name in terms]

    def in_scope(self, axiom: str, order: Order) -> bool:
        return self.local or len(order) == self.game.n or axiom in ("efficiency", "oir", "ew")

    def row(self, name: Name, classes: Classes) -> Row:
        """`classes` is a symmetry that the mechanisms in question are known to have."""
        if name.axiom in self.own:
            row = self.assumed.get(name)
        else:
            valid = name.order and self.in_scope(name.axiom, name.order) and not name.number
            row = self._instance(name, classes) if valid else None
        if row is None:
            where = self.game.show(name.order)
            raise Rejected(f"a row at {where} is no instance of {name.axiom!r} in this scope")
        return row

    def _instance(self, name: Name, classes: Classes) -> Row | None:
        game, v, order, s = self.game, self.game.v, name.order, mask(name.order)
        up = -1 if game.cost else 1
        match name.axiom, [order.index(i) for i in name.players]:
            case "efficiency", []:
                return Row([((order, k), 1) for k in range(len(order))], "==", v(s))
            case "oir", [k] if k < len(order) - 1:
                return Row([((order, k), up), ((order[:-1], k), -up)])
            case "i4ea", [k] if k > 0:
                earlier = (*order[: k - 1], order[k], order[k - 1], *order[k + 1 :])
                return Row([((earlier, k - 1), up), ((order, k), -up)])
            case "mos", [k, later] if k < later and game.symmetric(order[k], order[later], s):
                return Row([((order, k), up), ((order, later), -up)])
            case "anonymity", [k] if (
                self.local_game(order) == self.local_game(name.other) and name.other != order
            ):
                return Row([((order, k), 1), ((name.other, k), -1)], "==")
            case "null", [k] if not game.shapley(order[k], s):
                return Row([((order, k), 1)], "==")
            case "ir", [k]:
                return Row([((order, k), up)], ">=", up * v(1 << order[k]))
            case "participation", [k] if k == len(order) - 1 and v(s) > v(s ^ 1 << order[k]):
                return Row([((order, k), 1)], ">")
            case "ew", [k] if game.zero_one and k in game.critical(order):
                return Row([((order, k), 1), ((order, FLOOR), -1)])
            case "sf" | "sf-step", [k]:
                return self._fairness(s, order[k], cut(classes, s), name.axiom == "sf-step")
        return None

    def _fairness(self, s: int, i: int, classes: Classes, step: bool) -> Row:
        """A total over one order from each orbit, and over the players symmetric to i."""
        require(
            mask(j for c in classes for j in c) == s, "a row leaves the subgame of its symmetry"
        )
        game, alike = self.game, next(c for c in classes if i in c)
        orders = game.orders(classes, gaining=step)
        terms: list[tuple[Variable, Number]] = [((p, p.index(j)), 1) for p in orders for j in alike]
        if step:
            terms += [((p[:-1], k), -1) for (p, k), _ in terms if k < len(p) - 1]
            mean = Fraction(game.v(s) - game.v(s ^ 1 << i), s.bit_count())
        else:
            mean = game.shapley(i, s)
        return Row(terms, "==", mean * len(alike) * count_orders(classes))

    def local_game(self, order: Order) -> tuple[Number, ...]:
        """The values of the order's subsets, with players renamed by position."""
        self.game.work.spend(2 ** len(order) >> 4)
        subsets = [0]
        for i in order:
            subsets += [s | 1 << i for s in subsets]
        return tuple(map(self.game.v, subsets))

    def instances(self, axiom: str, order: Order) -> Iterator[Row]:
        """Every row at one order, for the axioms that are stated order by order."""
        if self.in_scope(axiom, order):
            size = {"efficiency": 0, "mos": 2}.get(axiom, 1)
            for players in combinations(order, size):
                if row := self._instance(Name(axiom, order, players), []):
                    yield row
