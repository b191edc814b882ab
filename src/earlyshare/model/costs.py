"""A goal as a convex cost over a model's variables."""

from typing import Protocol

from earlyshare.rationals import Number
from earlyshare.solvers.convex_cost import Convex, Greatest, Square
from earlyshare.solvers.program import Cost
from earlyshare.theory.axioms.linear import Expression, Nonlinear

from .goals import Goal, linear_goal


class Columns(Protocol):
    """A model of one game's shares, or of a rule's parts."""

    def cost(self, goal: Goal) -> Cost:
        """Return the goal's separable part, as a cost on the columns."""


def convex_cost(model: Columns, goal: Goal) -> Convex:
    """Turn a goal into a cost, with its terms in the same order, so that tangents fit both."""
    if goal.worst:
        return Convex(Cost(), (Greatest(tuple(convex_cost(model, case) for case in goal.cases)),))
    return Convex(model.cost(goal), tuple(_term(model, t, goal.sign) for t in goal.nonlinear))


def _term(model: Columns, term: Nonlinear, factor: Number) -> Square | Greatest:
    """Turn a term into a convex one. A negative number times a least is a greatest."""
    times = factor * term.times
    if term.kind == "square":
        return Square(times, _scaled(model, term.members[0], 1).separable)
    return Greatest(tuple(_scaled(model, member, times) for member in term.members))


def _scaled(model: Columns, score: Expression, factor: Number) -> Convex:
    terms = {variable: factor * a for variable, a in score.terms.items()}
    linear = model.cost(linear_goal("member", False, terms, factor * score.constant))
    return Convex(linear, tuple(_term(model, term, factor) for term in score.nonlinear))
