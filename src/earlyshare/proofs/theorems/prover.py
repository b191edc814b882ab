"""Split each obligation into cases, until each has an identity that proves it.

No rule is known here: the obligations come from the axioms, and the cases from the formula.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from math import gcd

from earlyshare.budget import Budget
from earlyshare.checker.theorems.cases import GAPS, Case, Hypothesis, Unsettled
from earlyshare.checker.theorems.check import absurdity
from earlyshare.checker.theorems.obligations import Obligation, obligations
from earlyshare.checker.theorems.polynomials import Polynomial
from earlyshare.checker.theorems.quotients import Claim, claim_in, first_case, row_in
from earlyshare.checker.theorems.statements import AXIOMS, AXIOMS_AS_FORMULAS, read_theorem
from earlyshare.errors import Undecided
from earlyshare.progress import track
from earlyshare.proofs.certificates.theorems import checkers_work, statement
from earlyshare.storing import Record
from earlyshare.theory.formulas.unknowns import Condition

from .conditions import likely_conditions
from .factoring import irreducible_factors
from .multipliers import FAR, NEAR, QUICK, Reach, find_identity, polynomial_record
from .partial_sums import partial_sum
from .values import finds_a_solution, in_users_letters, values_for

_CASES = 400
_BLIND_SPLITS = 6
_FEW_VALUES = 3

Path = tuple[str, ...]
"""The gaps that were split on the way to a case."""

Rows = dict[str, Hypothesis]


class Unproved(Undecided):
    """A case with no proof. It has no `claim` if a denominator may vanish in it."""

    def __init__(self, obligation: Obligation, case: Case, claim: Claim | None) -> None:
        super().__init__(f"no proof was found of {obligation.name}")
        self.obligation, self.case, self.claim = obligation, case, claim


def prove_theorem(
    mechanism: str,
    axioms: Sequence[str],
    objectives: Sequence[str],
    budget: Budget,
    where: Sequence[Condition] = (),
) -> Record:
    """Return what a certificate holds under the key "theorem". Raises Undecided without a proof.

    The record has "conditions" if a formula axiom leaves some games without a mechanism.
    """
    record: Record = {
        "mechanism": mechanism,
        "axioms": list(axioms),
        "objectives": list(objectives),
    }
    if where:
        record["where"] = list(map(str, where))
    with checkers_work(budget) as work:
        theorem = read_theorem(record, work)
        samples = values_for(theorem)
        if theorem.where:
            record["witness"] = {name: str(value) for name, value in samples[0].items()}
        try:
            total = in_users_letters(partial_sum(theorem.part), theorem)
        except ZeroDivisionError:
            raise Undecided("a condition of the formula divides by zero") from None
        found: dict[str, list[Record]] = {}
        failures: list[Undecided] = []
        for conditions in likely_conditions(theorem, samples, Polynomial.of(1, work)):
            stated = record | ({"conditions": conditions} if conditions else {})
            needed = obligations(read_theorem(stated, work), total, work)
            try:
                for obligation in track("Proving the cases", needed):
                    if obligation.name not in found or _depends_on_conditions(obligation):
                        search = _Search(obligation, budget)
                        found[obligation.name] = search.steps(first_case(obligation, work))
            except Unproved as failure:
                failures.append(failure)
                if not _depends_on_conditions(failure.obligation):
                    raise
            else:
                proofs = {obligation.name: found[obligation.name] for obligation in needed}
                return stated | {"partial_sum": total, "proofs": proofs}
    raise failures[0]


def untreated_axioms(labels: Iterable[str]) -> list[str]:
    """Return those that no theorem treats. Only i4ea and formulas may have slack."""
    with_any_slack = ("i4ea", *AXIOMS_AS_FORMULAS)
    return [
        label
        for label in labels
        if label not in AXIOMS
        and label.partition("~")[0] not in with_any_slack
        and not label.startswith("formula:")
    ]


def format_version(record: Record) -> int:
    """Return the oldest version of the certificate that can hold the theorem."""
    theorem = statement(record)
    is_any_slack = theorem.i4ea_slack == "t" and theorem.unknowns == ("t",)
    has_new_unknowns = theorem.unknowns and not is_any_slack
    return 4 if has_new_unknowns or theorem.where or theorem.formula_axioms else 3


def _depends_on_conditions(obligation: Obligation) -> bool:
    return obligation.name.startswith(("meets-", "needs-"))


@dataclass
class _Search:
    obligation: Obligation
    budget: Budget
    cases: int = 0

    def steps(self, case: Case, path: Path = (), spare: int = _BLIND_SPLITS) -> list[Record]:
        """Prove a case. Where no identity is found, it may be split `spare` more times."""
        self.budget.seconds_left()
        self.cases += 1
        if self.cases > _CASES:
            raise Undecided(f"{self.obligation.name} has more than {_CASES} cases")
        if step := self._emptiness(case, {}, QUICK):
            return [step]
        rows, unsettled = self._rows(case)
        claim = None
        try:
            claim = claim_in(case, self.obligation.goal)
        except Unsettled as error:
            stuck = error.polynomial
            if proof := self._by_settling(case, stuck, path, spare):
                return proof
        else:
            stuck = claim.difference.above
            if step := self._proof(claim, {}, QUICK) or self._proof(claim, rows, NEAR):
                return [step]
            is_false = _fails_somewhere(claim, rows, self.budget)
            if is_false and not unsettled:
                raise Unproved(self.obligation, case, claim)
            if not is_false and (step := self._proof(claim, rows, FAR)):
                return [step]
        may_be_empty = not finds_a_solution([*case.hypotheses, *rows.values()], self.budget)
        if may_be_empty and (step := self._emptiness(case, rows, NEAR + FAR)):
            return [step]
        for polynomial in unsettled:
            if proof := self._by_settling(case, polynomial, path, spare):
                return proof
        if spare and (threshold := _open_threshold(stuck, case)):
            return self._by_sign(case, threshold, path, spare - 1)
        if spare and (gap := _least_split_gap(stuck, case, path)):
            return self._by_gap(case, gap, path, spare - 1)
        raise Unproved(self.obligation, case, claim)

    def _rows(self, case: Case) -> tuple[Rows, list[Polynomial]]:
        """Return the rows that have one form in the case, and the signs that the others need."""
        rows, unsettled = {}, []
        for name, row in self.obligation.rows.items():
            try:
                rows[name] = row_in(case, row)
            except Unsettled as error:
                unsettled.append(error.polynomial)
        return rows, unsettled

    def _by_settling(
        self, case: Case, polynomial: Polynomial, path: Path, spare: int
    ) -> list[Record] | None:
        """Split on a sign that a formula depends on. None if it is that of a zero denominator."""
        if gap := _gap_that_settles(polynomial):
            return self._by_gap(case, gap, path, spare)
        if case.plainly(polynomial) and case.plainly(-polynomial):
            return None
        return self._by_sign(case, polynomial.primitive, path, spare)

    def _by_gap(self, case: Case, gap: str, path: Path, spare: int) -> list[Record]:
        proofs = [
            step for side in case.by_gap(gap) for step in self.steps(side, (*path, gap), spare)
        ]
        return [{"gap": gap}, *proofs]

    def _by_sign(self, case: Case, polynomial: Polynomial, path: Path, spare: int) -> list[Record]:
        proofs = [
            step for side in case.by_sign(polynomial) for step in self.steps(side, path, spare)
        ]
        return [{"sign": polynomial_record(polynomial)}, *proofs]

    def _proof(self, claim: Claim, rows: Rows, reaches: Sequence[Reach]) -> Record | None:
        known, identities = (*claim.case.hypotheses, *rows.values()), []
        for polynomial in claim.polynomials:
            goal = Hypothesis(polynomial, strict=claim.goal[0] == ">")
            if not (identity := find_identity(goal, known, reaches, self.budget)):
                return None
            identities.append(identity)
        return _citing({"holds": identities}, identities, len(claim.case.hypotheses), list(rows))

    def _emptiness(self, case: Case, rows: Rows, reaches: Sequence[Reach]) -> Record | None:
        known = Case(case.values, (*case.hypotheses, *rows.values()), case.work)
        strict = [{"against": i} for i, x in enumerate(known.hypotheses) if x.used.strict]
        for step in ({}, *strict):
            goal = Hypothesis(absurdity(known, step))
            if identity := find_identity(goal, known.hypotheses, reaches, self.budget):
                return _citing(
                    {"empty": identity, **step}, [identity], len(case.hypotheses), list(rows)
                )
        return None


def _fails_somewhere(claim: Claim, rows: Rows, budget: Budget) -> bool:
    """Whether numbers turn up that meet all that is known, and break the goal."""
    if claim.weights.indices:
        # A split of the indices can still tie the weights closer.
        return False
    known, is_strict = [*claim.case.hypotheses, *rows.values()], claim.goal[0] == ">"
    return any(
        finds_a_solution([*known, Hypothesis(-polynomial, not is_strict)], budget)
        for polynomial in claim.polynomials
    )


def _citing(step: Record, identities: list[Record], first_row: int, rows: list[str]) -> Record:
    """Name in a step the rows that it uses, and number them from `first_row` without the rest."""
    terms = [term for identity in identities for term in identity["terms"]]
    cited = {place for term in terms for place in term["of"]} | {step.get("against", -1)}
    used = sorted(place for place in cited if place >= first_row)
    if not used:
        return step
    places = {place: new_place for new_place, place in enumerate(used, first_row)}
    for term in terms:
        term["of"] = [places.get(place, place) for place in term["of"]]
    if "against" in step:
        step["against"] = places.get(step["against"], step["against"])
    return {"using": [rows[place - first_row] for place in used]} | step


def _gap_that_settles(polynomial: Polynomial) -> str | None:
    """Return a gap to split, if the sign is open only for small gaps, as in `rank == 1`."""
    varying = {monomial: x for monomial, x in polynomial.terms.items() if monomial}
    moves_one_way = len({x > 0 for x in varying.values()}) == 1
    if not moves_one_way or not polynomial.variables <= set(GAPS):
        return None
    is_near = all(polynomial.constant**2 <= (_FEW_VALUES * x) ** 2 for x in varying.values())
    return min(varying, key=lambda monomial: (len(monomial), monomial))[0] if is_near else None


def _open_threshold(polynomial: Polynomial, case: Case) -> Polynomial | None:
    """Return a linear factor whose sign is open, rounded to whole numbers: 2k - 21 to k - 11."""
    involved = [polynomial, *(known.polynomial for known in case.hypotheses)]
    for factor in chain.from_iterable(map(irreducible_factors, involved)):
        if factor.degree == 1 and factor.variables <= set(GAPS):
            step = gcd(*(int(x) for monomial, x in factor.terms.items() if monomial))
            rounded = Polynomial({m: x // step for m, x in factor.terms.items()}, factor.work)
            if not case.plainly(rounded) and not case.plainly(-rounded, strict=True):
                return rounded
    return None


def _least_split_gap(polynomial: Polynomial, case: Case, path: Path) -> str | None:
    """Return a gap to split: what holds only for whole numbers fails between small values."""
    involved = polynomial.variables.union(
        *(known.polynomial.variables for known in case.hypotheses)
    )
    return min(sorted(involved & set(GAPS)), key=path.count, default=None)
