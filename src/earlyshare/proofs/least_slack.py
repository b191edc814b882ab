"""The least slack on one axiom with which the others can hold, proved from both sides."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache

from earlyshare.budget import Budget
from earlyshare.errors import LimitError, Undecided
from earlyshare.model.goals import linear_goal
from earlyshare.model.model import ChainProof, Impossible, Model, Proof
from earlyshare.model.neighbourhood import reduction_near, rows_near
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import rounded_down
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import stage, track
from earlyshare.proofs.certificates import claims
from earlyshare.proofs.certificates.records import evidence_record
from earlyshare.proofs.problem import LeastSlack, Method, Problem
from earlyshare.rationals import Number
from earlyshare.solvers.program import quotient
from earlyshare.theory.axioms.from_paper import I4EA
from earlyshare.theory.axioms.rows import SLACK, Axiom, Row
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.theory.mechanisms.mechanism import EVS, MARGINAL, SHAPLEY, Mechanism
from earlyshare.theory.mechanisms.table import ShareTable, table_record

from .infeasibility import some_mechanism
from .inspection import inspect_rule, inspect_table
from .subgames import small_subgames
from .waiting import has_waits, longest_wait

_KNOWN = (EVS, SHAPLEY, MARGINAL)
_LEAST_SLACK = linear_goal("slack", False, {SLACK: 1})


def least_slack_claim(
    least: LeastSlack, axiom: Axiom, optimum: claims.Bounds | None = None
) -> claims.LeastSlack:
    """State the least slack. The mechanism of an optimum at it takes the place of the witness."""
    evidence = evidence_record(least.system.game, least.proof) if least.proof else {}
    claim = claims.LeastSlack(axiom=axiom.name, bound=least.bound, evidence=evidence)
    if optimum:
        return replace(claim, optimum=optimum)
    if isinstance(least.witness, Mechanism):
        named = {"name": least.witness.name}
        return replace(claim, mechanism=named, evidence=evidence | least.by_theorem)
    strict = table_record(least.inside) if least.inside else None
    return replace(claim, mechanism=table_record(least.witness), strict=strict)


class ByKnownMechanism(Method):
    """A built-in mechanism bounds the slack from above, and a part of the game may agree."""

    def applies(self) -> bool:
        return self.problem.relaxed is not None

    def least_slack(self) -> LeastSlack | None:
        assert self.problem.relaxed
        for known in _KNOWN:
            if self.game.cost and not known.takes_costs:
                continue
            with suppress(LimitError):
                if found := _met_by(known, self.system, self.problem.relaxed, self.budget):
                    return found
        return None


def _met_by(
    known: Mechanism, system: AxiomSystem, axiom: Axiom, budget: Budget
) -> LeastSlack | None:
    inspection = inspect_rule(system, known, budget)
    if any(map(inspection.broken_row, system.without(axiom).axioms)):
        return None
    if not inspection.broken_row(system.imposed(axiom)):
        return LeastSlack(system, Fraction(0), None, known)
    slack, widest = inspection.widest_gap(system.imposed(axiom))
    proof = _lower_bound(system, axiom, widest, slack, budget) if widest else None
    if not proof:
        return None
    return LeastSlack(system.with_slack(axiom, slack), slack, proof, known)


def _lower_bound(
    system: AxiomSystem, axiom: Axiom, widest: Row, slack: Fraction, budget: Budget
) -> Proof | ChainProof | None:
    """Prove that no less slack will do: by a chain, or in the subgame of the row that needs it."""
    v = system.game.v
    if axiom.name == I4EA.name and has_waits(system):
        wait = longest_wait(v, budget)
        if wait and wait.gain >= slack:
            return wait
    coalition = coalition_of((*widest.prefix, *widest.other))
    if not system.local or coalition == v.everyone:
        return None
    return _slack_model(system, axiom, coalition, 0, budget).prove(_LEAST_SLACK, slack)


def slack_needed_near(
    system: AxiomSystem, axiom: Axiom, order: Prefix, slack: Fraction, budget: Budget
) -> Proof | None:
    """Prove from the rows near one order, if they show it, that no less slack will do."""
    loose = system.with_slack(axiom, 1)
    rows = _with_free_slack(rows_near(loose, order), axiom, 0)
    return Model(loose, reduction_near(loose, order), rows, budget).prove(_LEAST_SLACK, slack)


def least_slack_by_program(problem: Problem) -> LeastSlack:
    """Solve one linear program on the whole game, for what it needs beyond its small subgames."""
    system, axiom, budget, gap = problem.system, problem.relaxed, problem.budget, problem.gap
    assert axiom
    stage(f"Finding the least slack on {axiom.name}")
    everyone = system.game.v.everyone
    needed, proof = _needed_in_subgames(system, axiom, budget)
    model = _slack_model(system, axiom, everyone, needed, budget)
    with model.refuting():
        more = model.solver.bracket(replace(model.cost(_LEAST_SLACK), constant=needed), gap)
    slack, table = Fraction(more.value), model.table(more.point)
    if more.bound.value > needed:
        needed, proof = Fraction(more.bound.value), model.proof(more.bound)
    least = LeastSlack(system.with_slack(axiom, slack), slack, proof, table)
    if needed < slack:
        least = replace(least, bound=rounded_down(needed, slack - needed), reason=more.reason)
    has_no_strict_rows = slack and not model.solver.program.strict
    return least if has_no_strict_rows else _meeting_strict_rows(least, axiom, budget)


def _needed_in_subgames(
    system: AxiomSystem, axiom: Axiom, budget: Budget
) -> tuple[Fraction, Proof | None]:
    """Return the most slack that a small subgame needs, which the whole game needs too."""
    needed, proof = Fraction(0), None
    for coalition in small_subgames(system.with_slack(axiom, 1), system.game.v.everyone):
        model = _slack_model(system, axiom, coalition, 0, budget)
        with model.refuting(), suppress(Undecided):
            bound = model.solver.optimum(model.cost(_LEAST_SLACK)).bound
            if bound.value > needed:
                needed, proof = Fraction(bound.value), model.proof(bound)
    return needed, proof


def _meeting_strict_rows(least: LeastSlack, axiom: Axiom, budget: Budget) -> LeastSlack:
    """Find a witness that meets the strict rows, which the program reads as closed."""
    system = least.system
    assert isinstance(least.witness, ShareTable)
    if not any(map(inspect_table(system, least.witness, budget).broken_row, system.axioms)):
        return least
    with suppress(Impossible):
        return replace(least, witness=some_mechanism(system, budget))
    return replace(least, inside=some_mechanism(system.without(axiom), budget))


def _slack_model(
    system: AxiomSystem, axiom: Axiom, coalition: int, given: Number, budget: Budget
) -> Model:
    """Build the model of a subgame, with a variable for the slack beyond what is `given`."""
    # At a slack of 1, no lemma that slack ends is used, and each row shows its rate of slack.
    loose = system.with_slack(axiom, 1)
    reduction = Reduction.strongest(loose, coalition, symmetric=True)
    budget.admit(loose.size(reduction.prefixes))
    rows = _with_free_slack(loose.rows(reduction.prefixes), axiom, given)
    return Model(loose, reduction, track("Building the model", rows), budget)


def _with_free_slack(rows: Iterator[Row], axiom: Axiom, given: Number) -> Iterator[Row]:
    # This row always holds, but makes the slack a variable even if the axiom has no rows here.
    yield Row(axiom.name, (), (), ((SLACK, 1),))
    restored = cache(lambda rhs, rate: quotient(rhs + rate * (1 - given), 1))
    for row in rows:
        if axiom.has(row):
            terms = (*row.terms, (SLACK, row.slack))
            yield row._replace(terms=terms, rhs=restored(row.rhs, row.slack))
        else:
            yield row
