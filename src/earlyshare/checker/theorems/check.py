"""The check of a theorem: every case of every obligation has an identity that proves it."""

from collections.abc import Iterator
from operator import index
from typing import NamedTuple

from ..core.reading import Json, Refused, Rejected, listed, require
from ..core.work import Work
from .cases import GAPS, Case, Hypothesis
from .obligations import Obligation, obligations
from .polynomials import Polynomial
from .quotients import Claim, claim_in, first_case, row_in
from .statements import Theorem, check_examples, read_theorem

SPLITS = 150


class Identity(NamedTuple):
    """times * goal = rest + the sum of the `terms`.

    Each term is a multiplier, and the numbers of the hypotheses that it multiplies.
    """

    goal: Polynomial
    times: Polynomial
    terms: list[tuple[Polynomial, list[int]]]
    rest: Polynomial


class Node(NamedTuple):
    """A case that has been checked. Its `step` splits it, proves its `claim` or finds it empty.

    The identities cite the `hypotheses`: those of the case, and then the rows that the step uses.
    """

    case: Case
    step: Json
    children: tuple["Node", ...] = ()
    identities: tuple[Identity, ...] = ()
    claim: Claim | None = None
    hypotheses: tuple[Hypothesis, ...] = ()


def check_theorem(record: Json, work: Work) -> Theorem:
    """Check the record, and return what it proves."""
    replay(record, work)
    return read_theorem(record, work)


def replay(record: Json, work: Work) -> list[tuple[Obligation, Node]]:
    """Check each obligation, and return it with its tree of cases."""
    work.begin_statement()
    theorem = read_theorem(record, work)
    check_examples(theorem, work)
    needed = obligations(theorem, record["partial_sum"], work)
    names = {obligation.name for obligation in needed}
    require(record["proofs"].keys() <= names, "a proof belongs to no obligation")
    return [(obligation, _check(obligation, record["proofs"], work)) for obligation in needed]


def _check(obligation: Obligation, proofs: Json, work: Work) -> Node:
    steps = iter(listed(proofs.get(obligation.name, [])))
    try:
        node = _follow(obligation, first_case(obligation, work), steps, 0)
        require(not list(steps), "a step belongs to no case")
    except Rejected as error:
        raise Rejected(f"in {obligation.name}, {error}") from None
    return node


def _follow(obligation: Obligation, case: Case, steps: Iterator[Json], depth: int) -> Node:
    """Check that the next steps prove the case."""
    if depth > SPLITS:
        raise Refused(f"A case is split more than {SPLITS} times, the limit.")
    step = next(steps, None)
    require(step is not None, "a case is missing")
    assert step is not None
    if "holds" in step or "empty" in step:
        return _leaf(obligation, case, step)
    if "gap" in step:
        require(step["gap"] in GAPS, "only a whole gap can be split")
        parts = case.by_gap(step["gap"])
    else:
        polynomial = Polynomial.read(step["sign"], case.work)
        known = set().union(*(value.variables for value in case.values.values()))
        require(polynomial.variables <= known, "a split is on an unknown variable")
        parts = case.by_sign(polynomial)
    return Node(case, step, tuple([_follow(obligation, x, steps, depth + 1) for x in parts]))


def _leaf(obligation: Obligation, case: Case, step: Json) -> Node:
    claim = claim_in(case, obligation.goal) if "holds" in step else None
    known = claim.case if claim else case
    for name in listed(step.get("using", [])):
        require(name in obligation.rows, "a row is cited that the axioms do not give")
        case.work.spend(len(known.hypotheses))
        known = known.assuming(*row_in(case, obligation.rows[name]))
    if claim is None:
        identities = [_identity(known, absurdity(known, step), step["empty"])]
    else:
        pairs = zip(claim.polynomials, listed(step["holds"]), strict=True)
        identities = [_identity(known, *pair) for pair in pairs]
        if obligation.goal[0] == ">":
            require(_is_positive(identities[0], known), "an identity does not show a strict goal")
    return Node(case, step, (), tuple(identities), claim, known.hypotheses)


def _is_positive(identity: Identity, case: Case) -> bool:
    """Whether the identity's right side is plainly above 0."""
    return identity.rest.constant > 0 or any(
        multiplier.constant > 0 and all(case.hypotheses[place].used.strict for place in places)
        for multiplier, places in identity.terms
    )


def absurdity(case: Case, step: Json) -> Polynomial:
    """Return a polynomial that is negative in the case: -1, or minus a strict hypothesis."""
    if "against" not in step:
        return Polynomial.of(-1, case.work)
    polynomial, strict = case.hypotheses[index(step["against"])].used
    require(strict, "a hypothesis is not strict")
    return -polynomial


def _identity(case: Case, goal: Polynomial, record: Json) -> Identity:
    """Check by Lemma 15 that the goal is at least 0 wherever the hypotheses hold."""
    times = _multiplier(record["times"], case.work)
    require(times.constant > 0, "the goal's multiplier can vanish")
    rest, terms = times * goal, []
    for term in listed(record["terms"]):
        product = multiplier = _multiplier(term["times"], case.work)
        for place in listed(term["of"]):
            product *= case.hypotheses[place].used.polynomial
        rest -= product
        terms.append((multiplier, term["of"]))
    require(rest.has_no_negative_coefficient, "an identity leaves a negative coefficient")
    return Identity(goal, times, terms, rest)


def _multiplier(record: Json, work: Work) -> Polynomial:
    multiplier = Polynomial.read(record, work)
    require(multiplier.has_no_negative_coefficient, "a multiplier is negative")
    return multiplier
