"""Lemmas 11, 19 and 20: rows of many games give a bound on all rules at once.

Under a rule, a share is a sum of amounts times parts. Written so, the games' rows and objectives
speak of the same few variables, and Lemma 1 applies to those.
"""

from collections.abc import Mapping
from fractions import Fraction

from ..core.bounds import Cost, Step, lower_bound
from ..core.game import Game
from ..core.mechanisms import Mechanism
from ..core.objectives import Objective
from ..core.proofs import Proof
from ..core.reading import Json, Number, listed, number, require
from ..core.rows import Row, Terms, Variable, read_name
from ..core.setting import Setting
from ..core.work import Work, bits, product_price
from .across import RowAcross
from .rules import Column, Form


class RuleProof:
    """A bound on all rules, gathered game by game. `steps` are its rows so far."""

    def __init__(self, form: Form, work: Work) -> None:
        self._form, self._work = form, work
        self._variables: dict[Column, Variable] = {}
        self._linear: Terms = []
        self._constants: list[Number] = []
        self.steps: list[Step] = []

    def add_rows(self, setting: Setting, record: Json) -> None:
        """Add rows that hold in one game for every rule that satisfies the axioms there."""
        game = setting.game
        for cited in listed(record):
            name = read_name(game, cited)
            is_assumed = setting.may_cite(name.axiom, settled=self._form.settled)
            require(is_assumed, "a row cites an axiom that is not assumed")
            row = setting.row(name, game.classes(game.everyone))
            in_parts = row._replace(terms=self._in_parts(game, row.terms))
            self.steps.append((in_parts, number(cited["times"])))

    def add_row_across(self, row: RowAcross, served: Mapping[int, Setting]) -> None:
        if row.times:
            terms = [x for k, terms in row.terms for x in self._in_parts(served[k].game, terms)]
            self.steps.append((Row(terms, row.sense, row.rhs), row.times))

    def add_cost(
        self, setting: Setting, objective: Objective, mechanism: Mechanism, below: Json
    ) -> None:
        """Add a linear cost that, for every rule, is at most the objective times its sign."""
        game, proof = setting.game, Proof(setting, below | {"lemmas": [], "rows": []})
        # Every rule has all the game's symmetry, so representative orders stand for the rest.
        proof.classes = game.classes(game.everyone)
        cost, length = objective.cost(proof), bits(mechanism.unit)
        terms, constants = cost.linear.copy(), [cost.constant]
        # For any a, and so for the mechanism's share: x^2 >= 2ax - a^2.
        for (order, k), weight in self._work.each(cost.squares, 30 * product_price(length, length)):
            if a := Fraction(mechanism.at(order)[k], mechanism.unit):
                terms.append(((order, k), 2 * weight * a))
                constants.append(-weight * a * a)
        self._constants.append(self._work.total(constants))
        self._linear += self._in_parts(game, terms)

    def bound(self) -> Fraction:
        """Return a lower bound on the costs' mean. Every variable is a part, so at most 1."""
        self._work.begin_statement()
        self._work.notice({x for row, _ in self.steps for x in _numbers_in(row.terms, row.rhs)})
        each = Fraction(1, len(self._constants) or 1)
        linear: Terms = [(part, each * a) for part, a in self._work.each(self._linear, 8)]
        cost = Cost(linear, constant=each * self._work.total(self._constants))
        return lower_bound(cost, self.steps, lambda variable: 1, self._work)

    def _in_parts(self, game: Game, terms: Terms) -> Terms:
        by_share: dict[Variable, Number] = {}
        for share, a in terms:
            self._work.spend(4 * product_price(bits(a), bits(a)))
            by_share[share] = by_share.get(share, 0) + a
        totals: dict[Variable, Number] = {}
        for (order, k), a in by_share.items():
            self._work.spend(len(order) * (4 + 6 * product_price(bits(a), bits(a))))
            for column, amount in self._form.share(game, order, k):
                variable = self._variables.setdefault(column, ((), len(self._variables)))
                totals[variable] = totals.get(variable, 0) + a * amount
        return list(totals.items())


def _numbers_in(terms: Terms, rhs: Number) -> list[Number]:
    return [rhs, *(a for _, a in terms)]
