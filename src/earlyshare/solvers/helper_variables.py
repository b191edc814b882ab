"""A convex cost as a separable one, over a program with helper variables and their rows."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain

from earlyshare.rationals import Number, largest

from .convex_cost import (
    Convex,
    Greatest,
    Square,
    Weights,
    in_proportion,
    tangent_of_square,
    weighted_sum,
)
from .program import Constraint, Cost, Point, Program


class Lifting:
    """Each greatest becomes a helper that lies above its members. A subclass treats the squares.

    `weights` guesses how much each member matters; the default is that none does.
    """

    def __init__(self, program: Program, cost: Convex, weights: Iterable[Weights] = ()) -> None:
        self._caps, self._rows = list(program.caps), list(program.constraints)
        self._unit = largest(program.caps)
        self._guesses: Iterator[Weights] = iter(weights)
        self._rows_of_members: list[list[int]] = []
        self.linear = self._lift(cost, 1)
        self.program = Program(self._caps, self._rows)

    def weights(self, multipliers: Mapping[int, Number]) -> list[Weights]:
        """Return for each greatest the multipliers on its members' rows, scaled to sum to 1."""
        found: list[Weights] = []
        for rows in self._rows_of_members:
            parts = [max(multipliers.get(r, 0), 0) for r in rows]
            if not any(parts):
                parts[0] = 1
            found.append(in_proportion(parts))
        return found

    def _square(self, of: Cost, weight: Number) -> Cost:
        """Return a linear cost for `of` squared, which has about this weight in the whole."""
        raise NotImplementedError

    def _lift(self, cost: Convex, weight: Number) -> Cost:
        separable = cost.separable
        parts: list[tuple[Number, Cost]] = [(1, Cost(separable.linear, {}, separable.constant))]
        for term in cost.with_separable_squares():
            if isinstance(term, Square):
                parts.append((term.times, self._square(term.of, weight * term.times)))
            else:
                parts.append((1, self._greatest(term, weight)))
        return weighted_sum(parts)

    def _greatest(self, term: Greatest, weight: Number) -> Cost:
        rows: list[int] = []
        self._rows_of_members.append(rows)
        guess = next(self._guesses, (0,) * len(term.members))
        members = [
            self._lift(m, weight * part) for m, part in zip(term.members, guess, strict=True)
        ]
        above = self._helper(max(map(self._reach, members)))
        rows += [self._require(above, ">=", member) for member in members]
        return above

    def _column(self) -> int:
        """Add a variable, with the cap of the largest share, which keeps floats well scaled."""
        self._caps.append(self._unit)
        return len(self._caps) - 1

    def _helper(self, reach: Number) -> Cost:
        """Add an unknown of either sign, with room to spare around plus or minus `reach`."""
        stretch = 2 ** int(4 * reach // self._unit).bit_length()
        return Cost({self._column(): stretch}, {}, Fraction(-stretch * self._unit, 2))

    def _reach(self, linear: Cost) -> Number:
        """Return how far from 0 a linear cost can be."""
        most = sum(max(a, -a) * self._caps[j] for j, a in linear.linear.items())
        return most + max(linear.constant, -linear.constant)

    def _require(self, left: Cost, sense: str, right: Cost) -> int:
        """Add a row, and return its number."""
        difference = weighted_sum([(1, left), (-1, right)])
        self._rows.append(Constraint(difference.linear, sense, -difference.constant))
        return len(self._rows) - 1


class Tangent(Lifting):
    """The LP in which each square is its tangent at a point. No cost is greater than before."""

    def __init__(
        self, program: Program, cost: Convex, point: Point, weights: Iterable[Weights] = ()
    ) -> None:
        self._point = point
        super().__init__(program, cost, weights)

    def _square(self, of: Cost, weight: Number) -> Cost:
        return tangent_of_square(of, of.at(self._point))


class Approximation(Tangent):
    """The same, but `cost` gets back each square's curvature, by its weight: an LP or a QP.

    Where no square lies inside a greatest, nothing is lost, whatever the point.
    """

    def __init__(
        self, program: Program, cost: Convex, point: Point, weights: Iterable[Weights] = ()
    ) -> None:
        self._curvature: list[tuple[Number, Cost]] = []
        super().__init__(program, cost, point, weights)
        self.cost = weighted_sum([(1, self.linear), *self._curvature])

    def _square(self, of: Cost, weight: Number) -> Cost:
        if of.linear and weight:
            distance = Cost(of.linear, {}, of.constant - of.at(self._point))
            self._curvature.append((weight, self._squared(distance)))
        return super()._square(of, weight)

    def _squared(self, linear: Cost) -> Cost:
        """Make a square separable, by a helper that stands for the sum of its variables."""
        if len(linear.linear) > 1:
            helper = self._helper(self._reach(linear))
            self._require(helper, "==", linear)
            linear = helper
        ((j, a),) = linear.linear.items()
        return Cost({j: 2 * a * linear.constant}, {j: a * a}, linear.constant**2)


class Cones(Lifting):
    """The squares are left out. The slack of each row in `squares` must cover those listed for it.

    What is squared is often far smaller than the shares. `spread` is its length near a good point,
    and the helpers are scaled by that, or floats would lose the whole cost in their error.
    """

    def __init__(self, program: Program, cost: Convex, point: Point) -> None:
        whole = cost.with_completed_squares()
        # Squares outside every greatest get a row too, as those of a greatest with one member.
        self._is_wrapped = bool(_outer_squares(whole))
        if self._is_wrapped:
            whole = Convex(Cost(), (Greatest((whole,)),))
        greatests = (term for term in whole.preorder() if isinstance(term, Greatest))
        squares = [_outer_squares(member) for term in greatests for member in term.members]
        most = max(sum(times * of.at(point) ** 2 for times, of in listed) for listed in squares)
        bits = most.numerator.bit_length() - most.denominator.bit_length()
        self.spread = Fraction(2) ** (bits // 2) if most else Fraction(largest(program.caps))
        super().__init__(program, whole)
        rows = chain.from_iterable(self._rows_of_members)
        self.squares = {r: listed for r, listed in zip(rows, squares, strict=True) if listed}

    def weights(self, multipliers: Mapping[int, Number]) -> list[Weights]:
        found = super().weights(multipliers)
        return found[1:] if self._is_wrapped else found

    def _square(self, of: Cost, weight: Number) -> Cost:
        return Cost()

    def _helper(self, reach: Number) -> Cost:
        return Cost({self._column(): 2 * self.spread}, {}, -reach)


def _outer_squares(cost: Convex) -> list[Square]:
    return [term for term in cost.terms if isinstance(term, Square)]
