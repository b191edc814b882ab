"""What is the best that any mechanism can do?"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Unpack

from earlyshare.errors import InputError, Undecided
from earlyshare.proofs import methods
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.proofs.problem import Problem
from earlyshare.reading.games.loading import GameLike
from earlyshare.solvers.garbage import collecting_seldom
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.axioms.paper_objectives import SD
from earlyshare.theory.games.game import Names, full_order, names
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.conflicts import advice_text, why_text
from earlyshare.writing.document import Document
from earlyshare.writing.result import Answer
from earlyshare.writing.saving import check_destinations, saved
from earlyshare.writing.shares import share_table
from earlyshare.writing.wording import Status, limit_text, no_optimum, number, objective_text

from .docstrings import documented
from .gaps import bounds_text, read_gap
from .settings import SolvingAGame, load_problem


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Optimum(Answer):
    """The optimum lies between `lower` and `upper`, which may be known when `value` is not.

    `table` is a mechanism that reaches the value or, failing that, one of the bounds. Under a
    strict axiom, mechanisms may only approach the value; then `attained` is False, and `table`
    is their limit. If there is no mechanism, `why` gives the reason.
    """

    status: Status
    objective: str
    order: tuple[str, ...] | None
    worst: bool = False
    value: Fraction | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    attained: bool | None = None
    table: ShareTable | None = None
    why: str | None = None
    _advice: str = ""

    def _headline(self) -> str:
        what = objective_text(self.objective, self.order, self.worst)
        if self.value is not None:
            limit = "" if self.attained else ", approached but never reached"
            return f"optimal: the best {what} is {number(self.value)}{limit}"
        if self.status == "bounded":
            return f"bounded: the best {what} is known to within the gap"
        return no_optimum(self.status, self.reason)

    def _body(self) -> Document:
        body: Document = [f"{self.why}\n{self._advice}"] if self.why else []
        if self.value is None and self.lower is not None and self.upper is not None:
            body += bounds_text(self.lower, self.upper, bool(self.certificate), self.status)
        return [*body, *limit_text(self.attained), *share_table(self.table)] if self.table else body


@documented
def optimize(
    game: GameLike,
    objective: ObjectiveLike = "sd",
    *,
    order: Names | None = None,
    worst: bool = False,
    gap: str | float | Fraction | None = None,
    literal: bool = False,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAGame],
) -> Optimum:
    """Find the best that any mechanism can do under the axioms, with a mechanism that does it.

    The objective scores each order of arrival. It is taken in the mean over all orders, at one
    order, or at the order that is worst for the mechanism.

    Parameters
    ----------
    {game}
    objective : str or Objective, default "sd"
        "sd", the squared distance between the shares and the Shapley value, is made small. "ew",
        the least share of a critical player in a 0-1 game, is made large. Your own is a function
        under `@maximize` or `@minimize`, or "FILE.py:function".
    order : str or list of str, optional
        Optimise at this order of all the players.
    worst : bool, default False
        Optimise the worst case over all orders. The least worst SD may be irrational, and then
        there are only bounds.
    gap : number or str, optional
        Accept proved bounds that are at most `gap * max(1, |value|)` apart, as in 1e-9.
    literal : bool, default False
        Solve the model as defined, with none of the lemmas that shrink it.
    output : path, optional
        Save the mechanism there, as a share table.
    {certificate}
    {options}

    Returns
    -------
    Optimum
        Its `status` is "optimal", with `value` and `table`; "bounded", only under `gap`, with
        `lower`, `upper` and `table`; "infeasible", with `why`; or "undecided", with `reason` and
        any bounds that were proved.

    Examples
    --------
    >>> import earlyshare as es
    >>> es.optimize("ABC|ABD", "sd").value
    Fraction(2, 27)
    >>> es.optimize("ABC|ABD", "sd", worst=True).value
    Fraction(1, 12)
    >>> es.optimize("ABC|ABD", "ew", order="CADB", axioms="sf,oir,i4ea").value
    Fraction(1, 2)
    """
    check_destinations(output, certificate, formats=(".json", ".json"))
    problem = load_problem(game, options, objective)
    if worst and order is not None:
        raise InputError("The worst case is over all orders. Give --worst or --order, not both.")
    arrivals = () if order is None else full_order(problem.game, order)
    problem = replace(problem, order=arrivals, worst=worst, gap=read_gap(gap), literal=literal)
    with collecting_seldom():
        result = optimum(problem)
    return saved(result, (result.certificate, certificate), (result.table, output))


def optimum(problem: Problem) -> Optimum:
    """Answer `optimize`, once its arguments are loaded."""
    asked = Optimum(
        _system=problem.system,
        status="undecided",
        objective=(problem.objective or SD).name,
        order=names(problem.game, problem.order) or None,
        worst=problem.worst,
    )
    try:
        found = methods.optimize(problem)
    except Undecided as error:
        return replace(asked, reason=str(error))
    if isinstance(found, Conflict):
        result = replace(asked, status="infeasible", certificate=found.certificate)
        return replace(result, why=why_text(found), _advice=advice_text(found))
    return replace(asked, **vars(found))
