"""The game that refutes a false claim, with an ordinary certificate."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from heapq import merge
from itertools import product
from typing import NamedTuple

from earlyshare.budget import Budget
from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import stage
from earlyshare.proofs import methods
from earlyshare.proofs.certificates.certificate import Certificate
from earlyshare.proofs.certificates.claims import breaking
from earlyshare.proofs.problem import Assessment, Problem
from earlyshare.proofs.theorems.counterexamples import Failure, FormulaAxioms, Inequalities
from earlyshare.rationals import Number
from earlyshare.theory.axioms.from_paper import I4EA
from earlyshare.theory.axioms.paper_objectives import OBJECTIVES
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.games.construction import default_names, from_winning
from earlyshare.theory.games.families import Family
from earlyshare.theory.games.game import Game
from earlyshare.writing.witnesses import Defeat, Violation, violation

from .question import Instance, Question

_EVERY_GAME_UP_TO = 4
_TWO_COALITIONS_UP_TO = 6
_SOLVED_INSTANCES = 12
_SOLVED_GAMES = 8


class Refutation(NamedTuple):
    """Under formula axioms, `existence` proves that the game of a violation has a mechanism."""

    instance: Instance
    game: Game
    certificate: Certificate
    violation: Violation | None = None
    defeats: tuple[Defeat, ...] = ()
    existence: Certificate | None = None


def refute_by_entries(question: Question, most: int, budget: Budget) -> Refutation | None:
    """Find the smallest game in which an inequality fails, with `minimal` up to `most`."""
    stage("Looking for a counterexample")
    searches = [_failures(instance, question, most, budget) for instance in question.instances]
    solved: set[object] = set()
    for failure, instance in merge(*searches, key=lambda pair: pair[0].effort):
        # A formula axiom may leave the game with no mechanism, and then no broken row counts.
        if failure.row and not question.has_formula_axioms:
            return _refute_by_row(failure.witness.game(), failure.row(), instance, budget)
        key = (failure.witness, instance.mechanism.name, *instance.at.values())
        if key not in solved and len(solved) < _SOLVED_GAMES:
            solved.add(key)
            if refutation := _refute_on(failure.witness.game(), instance, question, budget):
                return refutation
    return None


def refute_on_small_games(question: Question, budget: Budget) -> Refutation | None:
    """Solve small games, for where the inequalities are not the whole truth, as without mos."""
    instances = question.instances[:_SOLVED_INSTANCES]
    tries = [*product(Family(1, _EVERY_GAME_UP_TO), instances)]
    if question.objectives:
        tries += product(_games_of_two_coalitions(), instances[:2])
    refutations = (_refute_on(game, instance, question, budget) for game, instance in tries)
    return next(filter(None, refutations), None)


def values_text(values: Mapping[str, Number]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


def _games_of_two_coalitions() -> Iterator[Game]:
    """Yield the next solvable games that have just two minimal winning coalitions."""
    for size in range(_EVERY_GAME_UP_TO + 1, _TWO_COALITIONS_UP_TO + 1):
        names = default_names(size)
        for vetoes in reversed(range(2, size - 1)):
            for end in range(vetoes + 1, (size + vetoes) // 2 + 1):
                yield from_winning([names[:end], [*names[:vetoes], *names[end:]]], names)


def _failures(
    instance: Instance, question: Question, most: int, budget: Budget
) -> Iterator[tuple[Failure, Instance]]:
    assert instance.mechanism.by_counts
    labels = [axiom.label for axiom in instance.axioms]
    inequalities = Inequalities(
        instance.mechanism.by_counts,
        [axiom.name for axiom in instance.axioms],
        instance.slack,
        question.objectives,
        FormulaAxioms(labels, budget) if question.has_formula_axioms else None,
    )
    with _naming_the_values(instance):
        for failure in inequalities.failures(most, budget):
            yield failure, instance


@contextmanager
def _naming_the_values(instance: Instance) -> Iterator[None]:
    """Add the values of the unknowns to an error about a formula."""
    try:
        yield
    except InputError as error:
        if not instance.at:
            raise
        remedy = f"That is at {values_text(instance.at)}, which --where can rule out."
        raise InputError(f"{error} {remedy}") from None


def _refute_by_row(game: Game, row: Row, instance: Instance, budget: Budget) -> Refutation:
    system, mechanism = AxiomSystem(game, instance.axioms, "local"), instance.mechanism
    if I4EA.has(row) and instance.slack:
        (row,) = row.loosened(instance.slack)
    proof = Problem(system, budget).checked(breaking(system, {"name": mechanism.name}, row))
    return Refutation(instance, game, proof, violation(game, row, mechanism.shares_in(game)))


def _refute_on(
    game: Game, instance: Instance, question: Question, budget: Budget
) -> Refutation | None:
    """Solve one game. One that is too large or too hard refutes nothing."""
    objective = OBJECTIVES[question.objectives[0]] if len(question.objectives) == 1 else None
    system = AxiomSystem(game, instance.axioms, "local")
    problem = Problem(system, budget, instance.mechanism, objective)
    with _naming_the_values(instance):
        try:
            return _refutation(problem, instance, question)
        except (LimitError, Undecided):
            budget.seconds_left()
            return None


def _refutation(problem: Problem, instance: Instance, question: Question) -> Refutation | None:
    found = methods.certify(problem) if question.objectives else methods.audit(problem)
    if not isinstance(found, Assessment):
        return None
    game, proof = problem.game, found.certificate
    if found.broken:
        existence = methods.exists(Problem(problem.system, problem.budget))
        if not isinstance(existence, Certificate):
            return None
        broken = violation(game, *next(iter(found.broken.values())))
        return Refutation(instance, game, proof, broken, existence=existence)
    defeats = tuple(map(Defeat.of, found.defeats))
    return Refutation(instance, game, proof, defeats=defeats) if defeats else None
