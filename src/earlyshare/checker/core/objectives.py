"""Objectives: the table of the built-in ones, EW and SD, and a user's convex expression."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from .bounds import Cost
from .game import Game
from .mechanisms import Mechanism
from .proofs import Proof
from .reading import Json, Number, flag, listed, number, numbers, require
from .rows import EW, Terms, read_terms
from .setting import Setting
from .symmetry import Order, lies_within, orders, union
from .work import Work, bits, product_price

Weighted = list[tuple[Number, list[Order]]]
"""Groups of full orders, each with the weight that every order in it has."""


class Measure(NamedTuple):
    """All that the checker knows of a built-in objective. `sign` times it is a convex cost.

    `scores` gives a unit, and a mechanism's score at each order in that unit. `cost` gives the cost
    of a weighted mean of orders. With `at_every_order`, to be best is to be best at each order, and
    not only in the mean. It is defined for 0-1 games of value, and for others `for_any_game`.
    """

    title: str
    sign: int
    scores: Callable[[Mechanism, list[Order]], tuple[int, list[int]]]
    cost: Callable[[Game, Weighted], Cost]
    at_every_order: bool = False
    for_any_game: bool = False

    def is_defined_for(self, game: Game) -> bool:
        return self.for_any_game or (game.zero_one and not game.cost)

    def better_text(self, worst: bool = False) -> str:
        """Return what a rival would have, such as "a smaller mean SD"."""
        better = "a smaller" if self.sign > 0 else "a greater"
        if self.at_every_order and not worst:
            return f"{better} {self.title} at any order"
        return f"{better} {'worst' if worst else 'mean'} {self.title}"


def _ew_scores(mechanism: Mechanism, found: list[Order]) -> tuple[int, list[int]]:
    """Return the least share of a critical player at each order."""
    game, at = mechanism.game, mechanism.at
    paid_for = game.work.each(found, game.n * mechanism.price)
    return mechanism.unit, [min([at(p)[k] for k in game.critical(p)]) for p in paid_for]


def _ew_cost(game: Game, weighted: Weighted) -> Cost:
    return Cost([((order, EW), -weight) for weight, group in weighted for order in group])


def _sd_scores(mechanism: Mechanism, found: list[Order]) -> tuple[int, list[int]]:
    """Return the squared distance from the Shapley value at each order."""
    game = mechanism.game
    unit, (factor, *shapley) = game.work.whole_numbers(
        [Fraction(1, mechanism.unit), *_shapley_value(game)]
    )
    length = bits(unit) + bits(game.levels[-1])
    price = game.n * product_price(length, length // 4)
    scores = []
    for order in game.work.each(found, 1 + price // game.work.price):
        shares = zip(order, mechanism.at(order), strict=True)
        scores.append(sum([(share * factor - shapley[i]) ** 2 for i, share in shares]))
    return unit * unit, scores


def _sd_cost(game: Game, weighted: Weighted) -> Cost:
    shapley = _shapley_value(game)
    game.work.spend_on_long_fractions(4 * game.n)
    cost = Cost(constant=sum(value * value for value in shapley))
    for weight, group in weighted:
        game.work.spend(4 * game.n * product_price(bits(weight), bits(cost.constant)))
        slopes = [-2 * weight * value for value in shapley]
        for order in game.work.each(group, 10 * game.n):
            cost.linear += [((order, k), slopes[i]) for k, i in enumerate(order)]
            cost.squares += [((order, k), weight) for k in range(game.n)]
    return cost


def _shapley_value(game: Game) -> list[Fraction]:
    return [game.shapley(i, game.everyone) for i in range(game.n)]


MEASURES = {
    "ew": Measure("EW", -1, _ew_scores, _ew_cost, at_every_order=True),
    "sd": Measure("SD", 1, _sd_scores, _sd_cost, for_any_game=True),
}


class BuiltInObjective:
    """A measure at one `order`, at the `worst` order, or else in the mean over all orders."""

    def __init__(self, setting: Setting, record: Json) -> None:
        self._game = game = setting.game
        self.measure = measure = MEASURES[record["name"]]
        self.sign, title = measure.sign, measure.title
        require(measure.is_defined_for(game), f"{title} needs a 0-1 game of value")
        self.worst = flag(record.get("worst", False), "worst")
        self.order = self._full_order(record["order"]) if "order" in record else ()
        require(not (self.order and self.worst), "one order has no worst case")
        self.text = self.common_text = f"worst {title}" if self.worst else f"mean {title}"
        if self.order:
            self.text = f"{title} at {game.show(self.order)}"
            self.common_text = f"{title} at some order"

    def _full_order(self, record: Json) -> Order:
        order = self._game.players(record)
        require(len(order) == self._game.n, "the order is incomplete")
        return order

    def of(self, mechanism: Mechanism) -> Number:
        """Return the mechanism's value. All representative orders stand for equally many."""
        game = self._game
        found = [self.order] if self.order else orders(mechanism.classes(game.everyone), game.work)
        unit, scores = self.measure.scores(mechanism, found)
        if self.worst:
            return Fraction(max(scores) if self.sign > 0 else min(scores), unit)
        if self.order:
            return Fraction(scores[0], unit)
        _, weights = game.chances.whole_likelihoods(found)
        return Fraction(sum(map(mul, weights, scores)), unit * sum(weights))

    def cost(self, proof: Proof) -> Cost:
        """Return a cost that is at most `sign` times the objective, given the proof's symmetry."""
        cost = self.measure.cost(self._game, self._weighted_orders(proof))
        cost.symmetric = not self.order
        return cost

    def _weighted_orders(self, proof: Proof) -> Weighted:
        game = self._game
        if self.order:
            return [(1, [self.order])]
        if self.worst:
            # Lemma 9: the worst order is no better than any weighted mean of orders.
            entries = listed(proof.record["weights"])
            weights = read_weights([entry["weight"] for entry in entries], game.work)
            chosen = [[self._full_order(entry["order"])] for entry in entries]
            return list(zip(weights, chosen, strict=True))
        require(union(proof.classes) == game.everyone, "a symmetry leaves players out")
        found = orders(proof.classes, game.work)
        equally_likely: dict[Number, list[Order]] = {}
        for order, likelihood in zip(found, game.chances.likelihoods(found), strict=True):
            equally_likely.setdefault(likelihood, []).append(order)
        return [(Fraction(x, len(found)), group) for x, group in equally_likely.items()]


_CURVATURE = {"greatest": 1, "least": -1, "square": 1}


@dataclass
class Expression:
    constant: Number
    terms: Terms
    nodes: list["Node"]


@dataclass
class Node:
    """`times` the greatest or least of its members, or the square of its one member."""

    times: Number
    kind: str
    members: list[Expression]


class UserObjective:
    """A user-defined objective, taken as the file gives it. `sign` times it is a convex cost.

    With a symmetry, the expression stands for the mean, or the worst, of its images under swaps.
    On a mechanism with that symmetry all the images agree.
    """

    common_text = "the file's own objective"

    def __init__(self, setting: Setting, record: Json) -> None:
        self._game = game = setting.game
        self.sign = -1 if flag(record["maximize"], "maximize") else 1
        self._expression = _read_expression(game, record, self.sign)
        game.work.notice(set(_numbers_in(self._expression)))
        self.stands_for_images = "symmetry" in record
        self._classes = game.alone
        if self.stands_for_images:
            self._classes = game.symmetry(record["symmetry"], game.everyone)
            require(setting.swaps_keep(setting.slack, self._classes), "symmetry does not apply")
        self.text = self._single_share() or f"value of {self.common_text}"

    def _single_share(self) -> str | None:
        match self._expression:
            case Expression(0, [((order, k), 1)], []) if not self.stands_for_images:
                return f"share of {self._game.show(order[k : k + 1])} at {self._game.show(order)}"
        return None

    def of(self, mechanism: Mechanism) -> Number:
        has_the_symmetry = lies_within(self._classes, mechanism.classes(self._game.everyone))
        require(has_the_symmetry, "the mechanism lacks the objective's symmetry")
        return _value(self._expression, mechanism)

    def cost(self, proof: Proof) -> Cost:
        """Return a linear cost that is at most `sign` times the objective (Lemma 9)."""
        below = _Below(self._game.work, iter(listed(proof.record.get("tangents", []))))
        below.add(self._expression, self.sign)
        require(next(below.tangents, None) is None, "a tangent belongs to no node")
        symmetric = lies_within(proof.classes, self._classes)
        return Cost(below.terms, [], self._game.work.total(below.constants), symmetric)


def read_weights(record: Json, work: Work) -> tuple[Number, ...]:
    """Read the weights of a mean."""
    weights = numbers(record)
    require(all(weight >= 0 for weight in weights), "a weight is negative")
    require(work.total(weights) == 1, "the weights do not sum to 1")
    return weights


def _read_expression(game: Game, record: Json, sign: int) -> Expression:
    """Read an expression, and check that `sign` times it is convex."""
    nodes = [_read_node(game, node, sign) for node in listed(record.get("nonlinear", []))]
    return Expression(number(record["constant"]), read_terms(game, record["terms"]), nodes)


def _read_node(game: Game, record: Json, sign: int) -> Node:
    (kind,), times = set(record) - {"times"}, number(record["times"])
    curvature = _CURVATURE[kind]
    require(sign * times * curvature >= 0, "the objective is not convex")
    listing = [record[kind]] if kind == "square" else listed(record[kind])
    members = [_read_expression(game, member, curvature) for member in listing]
    require(members, "a least or greatest is of nothing")
    require(kind != "square" or not members[0].nodes, "a square is not of a linear expression")
    return Node(times, kind, members)


def _numbers_in(expression: Expression) -> Iterator[Number]:
    yield expression.constant
    yield from (a for _, a in expression.terms)
    for node in expression.nodes:
        yield node.times
        yield from (x for member in node.members for x in _numbers_in(member))


def _value(expression: Expression, mechanism: Mechanism) -> Number:
    mechanism.game.work.spend(16 * (1 + len(expression.nodes)) * mechanism.price**2)
    total = expression.constant + mechanism.value(expression.terms)
    for node in expression.nodes:
        values = [_value(member, mechanism) for member in node.members]
        if node.kind == "square":
            total += node.times * values[0] ** 2
        else:
            total += node.times * (max(values) if node.kind == "greatest" else min(values))
    return total


class _Below:
    """Collects a linear expression that lies below a convex one, using a tangent for each node."""

    def __init__(self, work: Work, tangents: Iterator[Json]) -> None:
        self._work, self.tangents = work, tangents
        self.terms: Terms = []
        self.constants: list[Number] = []

    def add(self, expression: Expression, factor: Number) -> None:
        self._work.spend(6 * (2 + len(expression.terms)) * product_price(bits(factor), 1000))
        self.constants.append(factor * expression.constant)
        self.terms += [(variable, factor * a) for variable, a in expression.terms]
        for node in expression.nodes:
            tangent = next(self.tangents, None)
            require(tangent is not None, "a node of the objective has no tangent")
            self._work.spend(8 * len(node.members) * product_price(bits(factor), 2**13))
            if node.kind == "square":
                self._add_square(node, factor * node.times, number(tangent))
            else:
                self._add_mean(node, factor * node.times, read_weights(tangent, self._work))

    def _add_square(self, node: Node, factor: Number, point: Number) -> None:
        """Add the tangent 2az - a^2, which is at most z^2 for any a."""
        self.constants.append(-factor * point * point)
        self.add(node.members[0], 2 * factor * point)

    def _add_mean(self, node: Node, factor: Number, weights: tuple[Number, ...]) -> None:
        """Add a weighted mean of the members, which lies between their least and greatest."""
        require(len(weights) == len(node.members), "the weights are not one for each member")
        for member, weight in zip(node.members, weights, strict=True):
            self.add(member, factor * weight)


Objective = BuiltInObjective | UserObjective


def read_objective(setting: Setting, record: Json) -> Objective:
    return (
        UserObjective(setting, record) if "terms" in record else BuiltInObjective(setting, record)
    )
