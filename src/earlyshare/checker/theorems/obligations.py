"""The inequalities to which Lemmas 12 to 14 and 23 to 26 reduce a theorem.

f(r, m, k) is the part of the r-th of m critical players, when k are critical in the minimal
critical prefix, and t is the slack on i4ea. S(r, m, k) is the certificate's own formula for
f(1, m, k) + ... + f(r, m, k), where r < m. WVS's weights are g(1), g(2), and so on.
With formula axioms, n players have arrived, and the minimal critical prefix holds p of them.
"""

from typing import NamedTuple

from ..core.formulas import (
    ENTRY,
    FEATURES,
    Comparison,
    Tree,
    read_comparison,
    read_formula,
    substitute,
    variables,
)
from ..core.reading import Json
from ..core.work import Work
from .statements import WEIGHTS, Theorem, variable, with_variables

_EARLY, _LATER, _LAST = "1 <= r < m <= k", "2 <= r < m <= k", "2 <= m <= k"
_LENGTHS = " <= p <= n"

# By what needs them: each one's name, the range of its whole numbers, and its goal.
_GOALS = {
    "parts": [
        ("early-paid", _EARLY, "f(r, m, k) >= 0"),
        ("last-paid", _LAST, "f(m, m, k) >= 0"),
        ("sum-first", _LAST, "S(1, m, k) == f(1, m, k)"),
        ("sum-next", _LATER, "S(r, m, k) == S(r - 1, m, k) + f(r, m, k)"),
        ("sum-all", _LAST, "S(m - 1, m, k) + f(m, m, k) == 1"),
    ],
    "weights": [
        ("weights-paid", "1 <= k", "g(k) >= 0"),
        ("weights-fall", "1 <= k", "g(k) >= g(k + 1)"),
    ],
    "mos": [
        ("mos-early", _LATER, "f(r - 1, m, k) >= f(r, m, k)"),
        ("mos-last", _LAST, "f(m - 1, m, k) >= f(m, m, k)"),
    ],
    "i4ea": [
        ("stays-early", "1 <= r < s < m <= k", "f(r, m, k) + t >= f(s, m, k)"),
        ("leaves-prefix", "1 <= r < m <= j < k", "f(r, m, k) + t >= f(m - 1, m, j)"),
        ("becomes-last", "1 <= r < n <= m <= k", "f(r, m, k) + t >= f(n, n, m)"),
        ("becomes-last-of-few", "2 <= n <= r < m <= k", "f(r, m, k) + t >= f(n, n, m)"),
        ("waits-longer", "2 <= n < m <= k", "f(m, m, k) + t >= f(n, n, k)"),
    ],
    "alone": [
        ("early-alone", _EARLY, "f(r, m, k) + t >= 1"),
        ("last-alone", _LAST, "f(m, m, k) + t >= 1"),
    ],
    "ew": [
        ("ew-early", _EARLY, "f(r, m, k) >= e"),
        ("ew-last", _LAST, "f(m, m, k) >= e"),
    ],
    "sd": [
        ("sd-level", _LATER, "f(r - 1, m, k) == f(r, m, k)"),
        ("sd-tangent", _LAST, "(f(1, m, k) - f(m, m, k))*(f(m, m, k) - y) >= 0"),
    ],
    "sd with formula axioms": [
        ("sd-middle", "3 <= r < m <= k", "f(r - 1, m, k) == f(r, m, k)"),
        (
            "sd-tangents",
            _LAST,
            "f(1, m, k)*(U - f(1, m, k)) + (m - 2)*f(m - 1, m, k)*(x - f(m - 1, m, k))"
            " + f(m, m, k)*(y - f(m, m, k)) >= 0",
        ),
    ],
}

# A rival pays the marginal player y, and z in the minimal critical prefix. Its EW is e.
_ROWS_OF_A_RIVAL = {
    "mos": ["(1 - y)/(m - 1) >= y", "(1 - z)/(k - 1) >= z"],
    "i4ea": ["z + t >= y"],
}
_ROWS_OF_EW = ["y >= e", "(1 - y)/(m - 1) >= e"]
# It pays those between first and last x on average, and h in the minimal critical prefix.
_FIRST_SHARES = {"U": "1 - y - (m - 2)*x", "V": "1 - z - (k - 2)*h"}
REALS = ("y", "z", "e", "x", "h")
_PREFIX_IS_SHORTER = "(k - m)*(n - p - 1) >= 0"
_A_MECHANISM_EXISTS = "t >= 1 - 1/k"
_NAMES = (*"rsnmjkpt", *REALS, *_FIRST_SHARES, "f()", "S()", "g()")

Rows = dict[str, Comparison]


class Obligation(NamedTuple):
    """For all whole numbers in the `chain`, and all `reals` >= 0: the goal, if the `given`.

    The `rows` may be assumed too. They can have branches, so each case names those that it uses.
    `statement` is the goal before the rule's formulas are written in.
    """

    name: str
    chain: str
    statement: Comparison
    goal: Comparison
    given: list[Comparison]
    rows: Rows
    reals: tuple[str, ...]


def obligations(theorem: Theorem, partial_sum: Json, work: Work) -> list[Obligation]:
    """Return every one that the theorem needs, with its formulas written in."""
    return _Writer(theorem, partial_sum, work).obligations()


class _Writer:
    """Writes one theorem's formulas into the general inequalities."""

    def __init__(self, theorem: Theorem, partial_sum: Json, work: Work) -> None:
        self._theorem, self._work = theorem, work
        names = {*ENTRY, *theorem.unknowns, *(WEIGHTS if theorem.mechanism[:3] == "wvs" else ())}
        total = with_variables(read_formula(partial_sum, names, work), theorem.unknowns, work)
        self._functions = {"f": theorem.part, "S": total}
        if theorem.weights is not None:
            self._functions["g"] = theorem.weights
        self._meanings = {x: read_formula(text, _NAMES, work) for x, text in _FIRST_SHARES.items()}
        self._meanings["t"] = theorem.i4ea_slack
        self._rival = [row for axiom in theorem.axioms for row in _ROWS_OF_A_RIVAL.get(axiom, [])]

    def obligations(self) -> list[Obligation]:
        theorem = self._theorem
        found = self._listed("parts")
        if theorem.weights is not None:
            found += self._listed("weights")
        if "mos" in theorem.axioms:
            found += self._listed("mos")
        if "i4ea" in theorem.axioms:
            found += self._listed("i4ea")
            found += self._listed("alone", [_A_MECHANISM_EXISTS] if theorem.needs_a_slack else [])
        if theorem.formula_axioms:
            return found + self._with_formula_axioms()
        if "ew" in theorem.objectives:
            found += self._listed("ew", _ROWS_OF_EW + self._rival)
        if "sd" in theorem.objectives:
            found += self._listed("sd", self._rival)
        return found

    def _with_formula_axioms(self) -> list[Obligation]:
        """Return those of Lemmas 25 and 26, in which the same axioms bind rule and rivals."""
        theorem, rows, found = self._theorem, self._rows_of_a_rival(), []
        for number, inequality in enumerate(theorem.inequalities, 1):
            for name, chain, rank in _by_rank(f"meets-{number}", inequality):
                goal = self._at(inequality, rank, self._parts(rank))
                found.append(self._obligation(name, chain, goal, [], self._conditions(rank)))
        for number, condition in enumerate(theorem.conditions, 1):
            for name, chain, rank in _by_rank(f"needs-{number}", condition):
                goal = self._at(condition, rank, {})
                found.append(self._obligation(name, chain, goal, self._rival, rows))
        if "ew" in theorem.objectives:
            ew_rows = rows | {"ew-first": self._read("U >= e"), "ew-middle": self._read("x >= e")}
            for name, chain, text in _GOALS["ew"]:
                given = _ROWS_OF_EW + self._rival
                found.append(self._obligation(name, chain, self._read(text), given, ew_rows))
        if "sd" in theorem.objectives:
            (name, chain, text), tangents = _GOALS["sd with formula axioms"]
            found.append(self._obligation(name, chain, self._read(text), [], {}))
            name, chain, text = tangents
            found.append(self._obligation(name, chain, self._read(text), self._rival, rows))
        return found

    def _listed(self, key: str, given: list[str] | None = None) -> list[Obligation]:
        return [
            self._obligation(name, chain, self._read(text), given or [], {})
            for name, chain, text in _GOALS[key]
        ]

    def _obligation(
        self, name: str, chain: str, statement: Comparison, given: list[str], rows: Rows
    ) -> Obligation:
        sign, left, right = statement
        return Obligation(
            name=name,
            chain=chain + _LENGTHS if rows else chain,
            statement=statement,
            goal=(sign, self._written_in(left), self._written_in(right)),
            given=[*self._theorem.where, *map(self._read, given)],
            rows=rows,
            reals=(*map(variable, self._theorem.unknowns), *REALS),
        )

    def _conditions(self, rank: str) -> Rows:
        """Return what the rule may assume of a game that the theorem covers."""
        rows = {"lengths": self._read(_PREFIX_IS_SHORTER)}
        for number, condition in enumerate(self._theorem.conditions, 1):
            rows[f"condition-{number}"] = self._at(condition, rank, {})
        return rows

    def _rows_of_a_rival(self) -> Rows:
        """Return what any mechanism meets at the order and in its minimal prefix (Lemma 24)."""
        rows = {"lengths": self._read(_PREFIX_IS_SHORTER)}
        rows |= self._rows_at_a_first_win("U", "x", "y", "m", "n")
        minimal = self._rows_at_a_first_win("V", "h", "z", "k", "p")
        return rows | {f"minimal-{name}": row for name, row in minimal.items()}

    def _rows_at_a_first_win(
        self, first: str, middle: str, last: str, critical: str, arrived: str
    ) -> Rows:
        rows = {"first-paid": self._read(f"{first} >= 0")}
        if "mos" in self._theorem.axioms:
            rows["mos-first"] = self._read(f"{first} >= {middle}")
            rows["mos-middle"] = self._read(f"{middle} >= {last}")
        first_share = self._meanings[first]
        common = {"first": first_share, "last": last, "critical": critical, "arrived": arrived}
        for number, inequality in enumerate(self._theorem.inequalities, 1):
            rows[f"axiom-{number}-first"] = self._at(inequality, 1, common | {"part": first_share})
            # Rows that differ by rank do not average to one of the same form.
            if "rank" not in variables(inequality):
                rows[f"axiom-{number}-middle"] = self._at(inequality, 1, common | {"part": middle})
            rows[f"axiom-{number}-last"] = self._at(inequality, critical, common | {"part": last})
        return rows

    @staticmethod
    def _parts(rank: str) -> dict[str, Tree]:
        ranks = {"part": rank, "first": 1, "last": "m"}
        return {share: ("f", its_rank, "m", "k") for share, its_rank in ranks.items()}

    def _at(self, inequality: Comparison, rank: Tree, others: dict[str, Tree]) -> Comparison:
        """Return the inequality at (rank, m, k, n), with `others` for its shares or features."""
        return self._substituted(
            inequality, dict(zip(FEATURES, (rank, "m", "k", "n"), strict=True)) | others
        )

    def _read(self, text: str) -> Comparison:
        return self._substituted(read_comparison(text, _NAMES, self._work), self._meanings)

    def _substituted(self, comparison: Comparison, replacements: dict[str, Tree]) -> Comparison:
        return (comparison[0], *(substitute(x, replacements, self._work) for x in comparison[1:]))

    def _written_in(self, tree: Tree) -> Tree:
        self._work.spend(4)
        if not isinstance(tree, tuple):
            return tree
        if tree[0] not in self._functions:
            return (tree[0], *map(self._written_in, tree[1:]))
        arguments = dict(zip(("k",) if tree[0] == "g" else ENTRY, tree[1:], strict=True))
        return substitute(self._functions[tree[0]], arguments, self._work)


def _by_rank(name: str, inequality: Comparison) -> list[tuple[str, str, str]]:
    """Return the name, chain and rank for each kind of player that the inequality tells apart."""
    last = (f"{name}-last", _LAST, "m")
    if variables(inequality).isdisjoint(("part", "rank")):
        return [last]
    return [(f"{name}-early", _EARLY, "r"), last]
