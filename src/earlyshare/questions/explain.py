"""Why is there no mechanism, or none better?"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Unpack

from earlyshare.budget import Budget
from earlyshare.errors import Undecided
from earlyshare.model.model import ChainProof, Model, Proof
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs import methods
from earlyshare.proofs.argument import (
    LITERAL_PLAYERS,
    argument_in,
    conflicting_subgame,
    minimal_conflicts,
    shortest_bound,
    shortest_contradiction,
    telling_order,
    uses_lemmas,
)
from earlyshare.proofs.certificates import claims
from earlyshare.proofs.certificates.certificate import certificate
from earlyshare.proofs.certificates.claims import optimality
from earlyshare.proofs.certificates.records import evidence_record
from earlyshare.proofs.found_symmetry import with_found_symmetry
from earlyshare.proofs.infeasibility import Conflict, conflict
from earlyshare.proofs.problem import Problem
from earlyshare.proofs.waiting import forbidden_wait
from earlyshare.reading.games.loading import GameLike
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.games.game import Names, full_order, names
from earlyshare.theory.games.orders import members
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.document import Document
from earlyshare.writing.narration.argument import Narration, Step
from earlyshare.writing.narration.waiting import WaitingNarration
from earlyshare.writing.result import Answer
from earlyshare.writing.saving import check_destinations, saved
from earlyshare.writing.shares import share_table
from earlyshare.writing.wording import Status, no_optimum, number, objective_text

from .docstrings import documented
from .settings import SolvingAGame, load_problem

# In a larger unsolvable subgame, the long form too argues from one player's wait, not row by row.
_ROW_BY_ROW_PLAYERS = 6


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Explanation(Answer):
    """`steps`, after the `lemmas`, lead to the `conclusion`.

    `conflicts` are the minimal sets of axioms that cannot hold together in `subgame`. They are
    not sought in a large game, whose proof follows one player's wait. If the objective is not
    linear, the steps bound its tangent at the optimal mechanism, `table`.
    """

    status: Status
    objective: str | None = None
    order: tuple[str, ...] | None = None
    value: Fraction | None = None
    subgame: tuple[str, ...] = ()
    lemmas: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
    conclusion: str = ""
    conflicts: tuple[tuple[str, ...], ...] = ()
    table: ShareTable | None = None
    _proof: Document = field(default_factory=list)

    def _headline(self) -> str:
        if self.objective and self.value is not None:
            what = objective_text(self.objective, self.order)
            return f"no mechanism has a better {what} than {number(self.value)}"
        return no_optimum(self.status, self.reason)

    def _body(self) -> Document:
        body = list(self._proof)
        in_the_mean = self.status == "optimal" and not self.order
        if self.steps and not in_the_mean and len(self.subgame) < len(self.game.players):
            body.insert(0, f"The proof needs only the players {', '.join(self.subgame)}.")
        if self.conflicts:
            sets = "; ".join(", ".join(conflict) for conflict in self.conflicts)
            body.append(f"Minimal sets of axioms in conflict there: {sets}.")
        return body + (share_table(self.table) if self.table else [])


@documented
def explain(
    game: GameLike,
    objective: ObjectiveLike | None = None,
    *,
    order: Names | None = None,
    short: bool = False,
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAGame],
) -> Explanation:
    """Prove in steps that the axioms conflict or, if they do not, that nothing beats an optimum.

    Each step is one instance of an axiom, and none can be left out.

    Parameters
    ----------
    {game}
    objective : str or Objective, optional
        "ew", "sd" or your own, as in `optimize`. The default is EW at an order that shows the
        axioms at work, or mean SD if the game has no EW.
    order : str or list of str, optional
        Explain the bound at this order of all the players, not in the mean.
    short : bool, default False
        Give the proof that a person would write. It cites whichever lemmas shorten it: idle
        arrivals change nothing, only needed players gain, and symmetric players can be treated
        alike. Otherwise a proof about up to four players cites the axioms alone.
    {certificate}
    {options}

    Returns
    -------
    Explanation
        Its `lemmas`, `steps` and `conclusion`. `print` shows the proof, and `to_latex` typesets it.

    Examples
    --------
    >>> import earlyshare as es
    >>> proof = es.explain("AB|AC", short=True)
    >>> proof.status, [step.axiom for step in proof.steps]
    ('infeasible', ['efficiency', 'i4ea', 'i4ea', 'sf'])
    >>> es.explain("ABC|ABD", "ew", order="CADB", short=True).conclusion
    'So EW at C-A-D-B is at most 1/3.'
    """
    check_destinations(certificate, formats=(".json",))
    problem = load_problem(game, options, objective)
    arrivals = () if order is None else full_order(problem.game, order)
    try:
        result = explanation(replace(problem, order=arrivals), short)
    except Undecided as error:
        result = Explanation(_system=problem.system, status="undecided", reason=str(error))
    return saved(result, (result.certificate, certificate))


def explanation(problem: Problem, short: bool = False) -> Explanation:
    """Answer `explain`, once its arguments are loaded. Raises Undecided."""
    budget = problem.budget
    system = with_found_symmetry(problem.system, budget) if short else problem.system
    wait = forbidden_wait(system, budget)
    if wait and wait.coalition.bit_count() > (LITERAL_PLAYERS if short else _ROW_BY_ROW_PLAYERS):
        return _waiting_pays(system, wait, budget)
    if not wait and (found := methods.conflict_near_an_order(problem)):
        return _contradiction_near_an_order(found, short, budget)
    if coalition := conflicting_subgame(system, wait.coalition if wait else None, budget):
        return _contradiction(system, coalition, short, budget)
    objective, order = problem.objectives[0], problem.order
    if not problem.objective and objective.at_every_order and not order:
        order = telling_order(system)
    literal = not uses_lemmas(system.game.v.everyone, short)
    return _bound(Problem(system, budget, objective=objective, order=order, literal=literal), short)


def _waiting_pays(system: AxiomSystem, wait: ChainProof, budget: Budget) -> Explanation:
    found = conflict(system, wait, budget)
    told = _told(system, WaitingNarration(system, wait), "infeasible")
    return replace(told, subgame=found.subgame, certificate=found.certificate)


def _contradiction_near_an_order(found: Conflict, short: bool, budget: Budget) -> Explanation:
    system, proof = found.system, found.proof
    assert isinstance(proof, Proof)
    model = Model(system, proof.reduction, [row for row, _ in proof.steps], budget)
    told = _told(system, Narration(system, argument_in(model, None, budget), short), "infeasible")
    return replace(told, subgame=found.subgame, certificate=found.certificate)


def _contradiction(system: AxiomSystem, coalition: int, short: bool, budget: Budget) -> Explanation:
    conflicts = minimal_conflicts(system, coalition, budget)
    fewest = conflicts[0]
    argument = shortest_contradiction(fewest, coalition, short, budget)
    evidence = evidence_record(system.game, argument.proof)
    return replace(
        _told(system, Narration(fewest, argument, short), "infeasible"),
        subgame=names(system.game, members(coalition)),
        conflicts=tuple(fewer.names for fewer in conflicts),
        certificate=certificate(system, claims.Infeasible(evidence=evidence), budget),
    )


def _bound(problem: Problem, short: bool) -> Explanation:
    system, game, order, budget = problem.system, problem.game, problem.order, problem.budget
    solution = methods.solve(problem).require_exact()
    argument = shortest_bound(solution, short, budget)
    solution.proof, goal = argument.proof, solution.goal
    curved = goal.nonlinear or (goal.squares and solution.value)
    return replace(
        _told(system, Narration(system, argument, short), "optimal"),
        objective=goal.name,
        order=names(game, order) or None,
        value=solution.value,
        subgame=names(game, members(argument.proof.coalition)),
        table=solution.witness if curved else None,
        certificate=optimality(solution, budget),
    )


def _told(
    system: AxiomSystem, narration: Narration | WaitingNarration, status: Status
) -> Explanation:
    return Explanation(
        _system=system,
        status=status,
        lemmas=narration.lemmas(),
        steps=narration.steps(),
        conclusion=narration.conclusion(),
        _proof=narration.document(),
    )
