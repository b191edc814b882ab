"""An irreducible proof, put into words."""

from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from ..axioms.rows import Terms
from ..axioms.wording import demand, expression, formula
from ..budget import Budget
from ..games.game import names, order_text
from ..games.orders import coalition_of, members
from ..model.model import Model, Proof
from ..model.solution import Solution
from ..rationals import Number
from ..results.wording import objective_text
from ..solvers.irreducible import irreducible
from ..solvers.program import Bound, Cost, Vector

_SHOWN_TERMS = 12
_LONG_ORDER = 24


@dataclass(frozen=True)
class Step:
    """One row of a proof. `formula`, times `multiplier`, goes into the sum."""

    axiom: str
    order: tuple[str, ...]
    players: tuple[str, ...]
    multiplier: Fraction
    text: str
    formula: str


class Argument:
    """Ends in a contradiction or, given an optimal solution, in its bound.

    The solution may come from a larger model, of which this one holds some rows.
    """

    def __init__(self, model: Model, solution: Solution | None, budget: Budget) -> None:
        self._model, self._solution, self._game = model, solution, model.system.game
        self._variables, program = list(model.columns), model.solver.program
        self._cost, target = Cost(), None
        if solution:
            goal = solution.goal
            self._cost = model.cost(goal).tangent(model.point(solution.witness.at))
            target = goal.sign * solution.value
        self._multipliers = irreducible(program, self._cost, target, budget)
        if not solution:
            self._multipliers = _whole_numbers(self._multipliers)
        self.proof: Proof = model.proof(Bound(0, self._multipliers))
        cited = {
            self._variables[j][0] for r in self._multipliers for j in program.constraints[r].terms
        }
        long = [p for p in cited if len(order_text(self._game, p)) > _LONG_ORDER]
        long.sort(key=lambda prefix: (len(prefix), prefix))
        self._aliases = {prefix: f"#{k}" for k, prefix in enumerate(long, 1)}

    def subgame(self) -> tuple[str, ...]:
        players = coalition_of(i for row, _ in self.proof.steps for i in (*row.prefix, *row.other))
        return names(self._game, members(players))

    def lemmas(self) -> tuple[str, ...]:
        reduction = self._model.reduction
        used = {
            "By oir, an arrival that adds no value changes no share.": reduction.increments,
            "By sf and oir, an arrival changes only the shares of players whom the new coalition "
            "needs.": reduction.critical,
            "Orders that differ by swapping symmetric players can be taken to pay alike, and one "
            "stands for all.": not reduction.prefixes.symmetry.trivial,
        }
        aliases = [f"{x} is {order_text(self._game, p)}" for p, x in self._aliases.items()]
        used[f"In formulas, {'; '.join(aliases)}."] = bool(aliases)
        return tuple(lemma for lemma, needed in used.items() if needed)

    def steps(self) -> tuple[Step, ...]:
        game, model, steps = self._game, self._model, []
        for r in sorted(self._multipliers, key=lambda r: len(model.rows[r].prefix)):
            row = model.rows[r]
            reduced = row._replace(
                terms=self._terms(dict(model.solver.program.constraints[r].terms))
            )
            who = (
                row.axiom.removesuffix("-step"),
                names(game, row.prefix),
                names(game, row.players),
            )
            times = Fraction(self._multipliers[r])
            steps.append(
                Step(*who, times, demand(game, row), formula(game, reduced, self._aliases))
            )
        return tuple(steps)

    def conclusion(self) -> str:
        left: Vector = {}
        right: Number = 0
        rows = [
            (self._model.solver.program.constraints[r], y) for r, y in self._multipliers.items()
        ]
        for row, times in rows:
            right += times * row.rhs
            for j, a in row.terms.items():
                left[j] = left.get(j, 0) + times * a
        senses = {row.sense for row, _ in rows}
        sense = ">" if ">" in senses else ">=" if ">=" in senses else "="
        total = f"The steps add up to {self._expression(left)} {sense} {right}."
        if not self._solution:
            if any(left.values()):
                return f"{total} Shares are never negative, so this is a contradiction."
            return f"{total} This is a contradiction."
        goal = self._solution.goal
        what = objective_text(goal.name, names(self._game, goal.order))
        bound = f"{what} is at {'most' if goal.maximize else 'least'} {self._solution.value}"
        if goal.squares and not self._solution.value:
            return f"SD is a sum of squares, so {bound}."
        if not goal.squares:
            return f"{total if rows else ''} Shares are never negative, so {bound}.".lstrip()
        return (
            f"{total} SD is convex, so it lies above its tangent at the optimal mechanism: "
            f"{self._cost.constant} plus {self._expression(self._cost.linear)}. No share has a "
            f"smaller coefficient there than in the sum, so {bound}."
        )

    def _expression(self, vector: Vector) -> str:
        terms = self._terms(vector)
        more = len(terms) - _SHOWN_TERMS
        shown = expression(self._game, terms[:_SHOWN_TERMS], self._aliases)
        return f"{shown} ... ({more} more terms)" if more > 0 else shown

    def _terms(self, vector: Vector) -> Terms:
        return tuple((self._variables[j], a) for j, a in vector.items() if a)


def _whole_numbers(vector: Vector) -> Vector:
    common = lcm(*(x.denominator for x in vector.values()))
    divisor = gcd(*(int(x * common) for x in vector.values()))
    return {r: int(x * common) // divisor for r, x in vector.items()}
