"""Do the paper's tables, examples and claims hold?"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction

from earlyshare.budget import Budget
from earlyshare.errors import Undecided
from earlyshare.questions.audit import audit
from earlyshare.questions.docstrings import documented
from earlyshare.questions.info import info
from earlyshare.questions.share import share
from earlyshare.reading.games.loading import load_game
from earlyshare.theory.games.game import Game
from earlyshare.theory.mechanisms.mechanism import UserFunction
from earlyshare.writing.document import Document, Marked, Table
from earlyshare.writing.result import Result

from .theorems import Check, check_theorems

# The published figures. Table 1: critical players, marginal player, and whom RFC pays.
_TABLE_1 = {
    "ABC": "A,B; B; A",
    "ACB": "A,C; C; A",
    "BAC": "B,A; A; B",
    "BCA": "A; A; A",
    "CAB": "C,A; A; C",
    "CBA": "A; A; A",
}
# Table 2, by D's place: the shares by position, as constant + coefficient * epsilon.
_TABLE_2 = {
    4: ((1, -2), (0, 1), (0, 1), (0, 0)),
    3: ((1, -1), (0, 0), (0, 0), (0, 1)),
    2: ((1, 0), (0, 0), (0, 0), (0, 0)),
    1: ((0, 0), (1, 0), (0, 0), (0, 0)),
}
_TABLE_3 = {
    "critical players": ("C,A,B", "A,B", "A,B"),
    "rfc": ("1,0,0", "1,0", "1,0"),
    "equal": ("1/3,1/3,1/3", "1/2,1/2", "1/2,1/2"),
    "minimal critical prefix": ("C,A,B", "C,A,B", "C,D,A,B"),
    "evs": ("1/3,1/3,1/3", "2/3,1/3", "1/2,1/2"),
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class PaperCheck(Result):
    """`ok` is None if undecided."""

    checks: tuple[Check, ...] = ()
    reason: str | None = None
    _derived = ("ok",)

    def _opening(self) -> str:
        return 'Ge, Zhang and Zhao, "Fair Incentives for Early Arrival in 0-1 Cooperative Games"'

    def _holds(self) -> bool | None:
        return None if self.reason else all(check.ok for check in self.checks)

    def _headline(self) -> str:
        if self.reason:
            return f"undecided: {self.reason}"
        agree = sum(check.ok for check in self.checks)
        return (
            f"{'reproduced' if self.ok else 'failed'}: {agree} of {len(self.checks)} checks agree"
        )

    def _body(self) -> Document:
        tables: dict[str, list[list[str]]] = {}
        for check in self.checks:
            computed = check.computed if check.ok else Marked(check.computed)
            tables.setdefault(check.source, []).append([check.item, check.published, computed])
        return [Table([name, "Published", "Computed"], x, prose=True) for name, x in tables.items()]


@documented
def paper(*, solver: str = "highs", time_limit: float | None = None) -> PaperCheck:
    """Recompute the paper's tables and examples, and prove its claims.

    Theorems 2 to 4 are proved for every number of players, and the rest on games of up to 4.
    The paper is Ge, Zhang and Zhao, "Fair Incentives for Early Arrival in 0-1 Cooperative Games".

    Parameters
    ----------
    {solver}
    {time_limit}

    Returns
    -------
    PaperCheck
        Whether all is `ok`, and the `checks`, each with what was `published` and `computed`.

    Examples
    --------
    >>> import earlyshare as es
    >>> result = es.paper()
    >>> result.ok, result.checks[0].published, result.checks[0].computed
    (True, 'A,B; B; A', 'A,B; B; A')
    """
    budget = Budget(solver, time_limit)
    try:
        checks = (*_example_1(), *_example_2(), *_examples_3_and_4(), *check_theorems(budget))
    except Undecided as error:
        return PaperCheck(reason=str(error))
    return PaperCheck(checks=checks)


def _example_1() -> Iterator[Check]:
    game, source = load_game("example-1"), "Example 1, Table 1"
    for order, published in _TABLE_1.items():
        paid = [name for name, x in share(game, order, mechanism="rfc").shares.items() if x]
        critical = game.critical_players(order)
        computed = f"{_listed(critical)}; {critical[-1]}; {_listed(paid)}"
        yield _check(source, f"{'-'.join(order)}: critical; marginal; paid", published, computed)
    yield _check(source, "Shapley value", "2/3,1/6,1/6", _listed(game.shapley().values()))
    yield _check(source, "solvable", "no", _yes(info(game).solvable))
    delay = [share(game, order, mechanism="rfc").shares["A"] for order in ("BAC", "BCA")]
    yield _check(source, "A at B-A-C, B-C-A", "0,1", _listed(delay))


def _example_2() -> Iterator[Check]:
    game, source = load_game("example-2"), "Example 2, Table 2"
    # The shares are linear in epsilon, so what holds at 0 and at 1/3 holds between them.
    for epsilon in (Fraction(0), Fraction(1, 6), Fraction(1, 3)):
        result = audit(game, mechanism=_table_2(epsilon))
        holding = _listed(name for name, holds in result.axioms.items() if holds)
        published = "sf,oir,i4ea" if epsilon else "sf,oir,i4ea,mos"
        yield _check(source, f"axioms that hold at epsilon = {epsilon}", published, holding)


def _table_2(epsilon: Fraction) -> UserFunction:
    def table_2(game: Game, order: tuple[str, ...]) -> list[Fraction]:
        place = order.index("D") + 1 if "D" in order else 4
        shares = [constant + slope * epsilon for constant, slope in _TABLE_2[place]]
        return [game.value(order) * x for x in shares[: len(order)]]

    return table_2


def _examples_3_and_4() -> Iterator[Check]:
    game, source = load_game("example-3"), "Examples 3 and 4, Table 3"
    for item, row in _TABLE_3.items():
        for order, published in zip(("CABD", "CADB", "CDAB"), row, strict=True):
            computed = _in_table_3(game, order, item)
            yield _check(source, f"{'-'.join(order)}: {item}", published, _listed(computed))
    yield _check(source, "Shapley value", "5/12,5/12,1/12,1/12", _listed(game.shapley().values()))
    for name, published in (("equal", "no"), ("evs", "yes")):
        holds = audit(game, mechanism=name, axioms="i4ea").ok
        yield _check(source, f"{name} satisfies i4ea", published, _yes(holds))


def _in_table_3(game: Game, order: str, item: str) -> Iterable[object]:
    """A row of the table names players, or is a mechanism's shares of the critical players."""
    if item == "critical players":
        return game.critical_players(order)
    if item == "minimal critical prefix":
        return game.minimal_critical_prefix(order)
    shares = share(game, order, mechanism=item).shares
    return [shares[name] for name in game.critical_players(order)]


def _check(source: str, item: str, published: str, computed: str) -> Check:
    return Check(source, item, published, computed, published == computed)


def _listed(items: Iterable[object]) -> str:
    return ",".join(map(str, items))


def _yes(answer: bool | None) -> str:
    return "yes" if answer else "no"
