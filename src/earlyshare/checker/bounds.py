"""Objectives, and the one calculation behind every proof: a bound from weighted rows."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from .game import Classes, Order, mask, representative
from .mechanisms import Mechanism
from .reading import Json, Number, listed, number, require
from .rows import FLOOR, PARTS, Name, Rules, Variable


@dataclass
class Cost:
    """To be minimised. `symmetric`: swapping symmetric players does not change it."""

    linear: list[tuple[Variable, Number]] = field(default_factory=list)
    squares: list[tuple[Variable, Number]] = field(default_factory=list)
    constant: Number = 0
    symmetric: bool = False

    def of(self, mechanism: Mechanism) -> Number:
        linear = sum([a * x for variable, a in self.linear if (x := mechanism.value(variable))])
        squares = sum(
            [a * x * x for variable, a in self.squares if (x := mechanism.value(variable))]
        )
        return self.constant + linear + squares


class Objective:
    """`sign` times the objective is a cost."""

    def __init__(self, rules: Rules, record: Json) -> None:
        self.rules, self.record, game = rules, record, rules.game
        if "terms" in record:
            require(isinstance(record["maximize"], bool), "maximize is not true or false")
            self.sign, self.text = -1 if record["maximize"] else 1, "value of the listed objective"
            if len(record["terms"]) == 1 and (record["terms"][0][0], record["constant"]) == (
                "1",
                "0",
            ):
                (order, k), _ = rules.terms(record["terms"])[0]
                self.text = f"share of {game.names[order[k]]} at {game.show(order)}"
            return
        self.sign = {"ew": -1, "sd": 1}[record["name"]]
        require(self.sign > 0 or (game.zero_one and not game.cost), "EW needs a 0-1 game of value")
        self.order = game.players(record.get("order", []))
        require("order" not in record or len(self.order) == game.n, "the order is incomplete")
        name = record["name"].upper()
        self.text = f"{name} at {game.show(self.order)}" if self.order else f"mean {name}"

    def cost(self, classes: Classes) -> Cost:
        """Right for the mechanisms that have this symmetry of the whole game."""
        game, sign = self.rules.game, self.sign
        if "terms" in self.record:
            terms = [(x, sign * a) for x, a in self.rules.terms(self.record["terms"])]
            return Cost(terms, [], sign * number(self.record["constant"]))
        require(self.order or sum(map(len, classes)) == game.n, "a symmetry leaves players out")
        orders = [self.order] if self.order else game.orders(classes)
        weight = Fraction(1, len(orders))
        if self.record["name"] == "ew":
            return Cost([((order, FLOOR), -weight) for order in orders], symmetric=not self.order)
        shapley = [game.shapley(i, game.everyone) for i in range(game.n)]
        pull = [-2 * weight * value for value in shapley]
        linear = [((order, k), pull[i]) for order in orders for k, i in enumerate(order)]
        constant = sum(value**2 for value in shapley)
        return Cost([*linear], [(x, weight) for x, _ in linear], constant, not self.order)

    def of(self, mechanism: Mechanism) -> Number:
        return self.sign * self.cost(mechanism.classes).of(mechanism)


def _by_place(row: Json) -> bool:
    return isinstance(row["order"][0], int)


class Proof:
    """Weighted rows. Their players are names or, in a proof about an order, places in it."""

    def __init__(self, rules: Rules, record: Json) -> None:
        self.rules, game = rules, rules.game
        self.lemmas = set(listed(record["lemmas"]))
        allowed = {"increments": rules.increments, "critical": rules.critical, "caps": True}
        require(all(allowed.get(lemma) for lemma in self.lemmas), "a lemma does not apply here")
        self.merges = "symmetry" in record
        self.classes = game.symmetry(record["symmetry"]) if self.merges else game.alone
        whole = sum(map(len, self.classes)) == game.n
        require(
            not self.merges or (not rules.own_assumed and (rules.local or whole)),
            "symmetry does not apply",
        )
        self._rename: Callable[[Order], Order] = (
            representative(self.classes) if self.merges else tuple
        )
        self._merged = {} if self.merges else rules.merged.setdefault(frozenset(self.lemmas), {})
        self.steps = [(row, number(row["times"])) for row in listed(record["rows"])]
        require(
            all(row["axiom"] in rules.citable for row, _ in self.steps),
            "a row cites an axiom that is not assumed",
        )
        self.strict = False

    @cached_property
    def named(self) -> int:
        """The coalition of those whom the proof cites by name, and not by place."""
        names = (self.rules.name(row) for row, _ in self.steps if not _by_place(row))
        players = {i for name in names for i in name.order + name.other}
        return mask(players.union(*self.classes) if self.merges else players)

    def bound(self, cost: Cost, order: Order = ()) -> Fraction:
        """No mechanism that satisfies the rows has a lower cost."""
        rules, game = self.rules, self.rules.game
        anonymous = rules.local and "anonymity" in rules.axioms
        require(not self.merges or cost.symmetric or anonymous, "symmetry does not apply")
        unit = game.work.common_denominator([x for _, x in (*self.steps, *cost.linear)])
        total = cost.constant * unit
        slopes: dict[Variable | None, Number] = {}
        curves: dict[Variable | None, Number] = {}
        for variable, a in cost.linear:
            key = self._variable(variable)
            slopes[key] = slopes.get(key, 0) + a.numerator * (unit // a.denominator)
        for variable, a in cost.squares:
            if key := self._variable(variable):
                curves[key] = curves[key] + a if key in curves else a
        game.work.spend(len(self.steps) >> 2)
        for record, times in self.steps:
            row = rules.row(self._name(record, order), self.classes)
            require(times > 0 or (times and row.sense == "=="), "a multiplier has the wrong sign")
            self.strict |= row.sense == ">"
            whole = times.numerator * (unit // times.denominator)
            total += whole * row.rhs
            for variable, a in row.terms:
                key = self._variable(variable)
                slopes[key] = slopes.get(key, 0) - whole * a
        # What is left of the cost is a sum over variables, each minimised on its own.
        for key, slope in slopes.items():
            if key and slope < 0 and key in curves:
                total -= Fraction(slope * slope, 4 * curves[key] * unit)
            elif key and slope < 0:
                require("caps" in self.lemmas, "the weighted rows do not add up to the claim")
                total += slope * game.v(mask(key[0]))
        return Fraction(total, unit)

    def _name(self, record: Json, order: Order) -> Name:
        if not _by_place(record):
            return self.rules.name(record)
        places = dict(enumerate(order, 1))
        arrivals, players, other = (
            tuple([places[k] for k in record.get(key, ())]) for key in PARTS
        )
        require(len({*arrivals}) + len({*other}) == len(arrivals + other), "a player is repeated")
        return Name(record["axiom"], arrivals, players, other, record.get("number", 0))

    def _variable(self, variable: Variable) -> Variable | None:
        """The variable that the lemmas make this one equal to, or None for 0."""
        if variable in self._merged:
            return self._merged[variable]
        v, order, k = self.rules.game.v, self._rename(variable[0]), variable[1]
        s = mask(order)
        while "increments" in self.lemmas and len(order) > max(k, 0):
            idle = v(s) == v(s ^ 1 << order[-1])
            needless = "critical" in self.lemmas and k != FLOOR and v(s) == v(s ^ 1 << order[k])
            if not idle and not needless:
                break
            s, order = s ^ 1 << order[-1], order[:-1]
        found = self._merged[variable] = (order, k) if len(order) > max(k, 0) else None
        return found
