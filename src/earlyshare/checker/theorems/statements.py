"""What a theorem says: a mechanism, axioms, objectives and the games that it covers."""

import re
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from ..bookkeeping.quoting import quoted
from ..core.formulas import (
    ENTRY,
    FEATURES,
    Comparison,
    Tree,
    evaluate,
    read_axiom_formula,
    read_comparison,
    read_formula,
    substitute,
    unknowns_in,
    variables,
)
from ..core.reading import Json, Number, listed, number, numbers, require
from ..core.splits import built_in_text, is_formula_of_weights
from ..core.work import Work

AXIOMS = ("sf", "oir", "i4ea", "mos", "anonymity", "null")
"""Those that Lemmas 12 and 13 treat. Any other must be a formula."""

AXIOMS_AS_FORMULAS = {"participation": "last > 0"}
WEIGHTS = ("w()", "W()")
NEVER = "critical < 2"
"""The condition that fails wherever a formula axiom applies."""

_FORMULAS = {
    "evs": "1/minimal if rank == critical else (1 - 1/minimal)/(critical - 1)",
    "rfc": "1 if rank == 1 else 0",
    "equal": "1/critical",
    "marginal": "1 if rank == critical else 0",
}
# W(i) is the sum of the weights w(1) to w(i).
_WVS = (
    "w(minimal)/W(minimal) if rank == critical"
    " else (1 - w(minimal)/W(minimal))*w(rank)/W(critical - 1)"
)
# The gaps, the whole numbers of the chains, a rival's shares, and the gaps between weights.
_OUR_LETTERS = re.compile(r"[abcdi]|[jkmnprs]|[ehxyz]|[uv][0-9]+")
_ANY_WVS = "WVS with any weights that do not rise"
_BETTER = {"ew": "a greater EW at any order", "sd": "a smaller mean SD"}


class FormulaAxiom(NamedTuple):
    """A comparison of shares, which may fail by its slack."""

    name: str
    comparison: Comparison
    slack: Tree

    @property
    def inequalities(self) -> list[Comparison]:
        """The same with the slack written in. With slack, a strict one is no longer strict."""
        exact = as_inequalities(self.comparison)
        if self.slack == 0:
            return exact
        return [(">=", ("+", greater, self.slack), lesser) for _, greater, lesser in exact]


class Theorem(NamedTuple):
    """A claim about all values of the `unknowns` that are at least 0 and meet `where`.

    `part` is what a critical player gets when two or more are critical. For WVS it speaks of any
    weights that do not rise; `weights` is then the formula, if any, that must be shown to be such.
    A solvable game has a mechanism exactly if it meets the `conditions` at each of its first wins.
    In every tree, an unknown has the name that `variable` gives it.
    """

    mechanism: str
    axioms: tuple[str, ...]
    i4ea_slack: Tree
    objectives: tuple[str, ...]
    part: Tree
    weights: Tree | None
    unknowns: tuple[str, ...]
    where: tuple[Comparison, ...]
    formula_axioms: tuple[FormulaAxiom, ...]
    conditions: tuple[Comparison, ...]
    record: Json

    @property
    def slack(self) -> Number | None:
        """The slack on i4ea, or None if it holds an unknown."""
        return None if variables(self.i4ea_slack) else evaluate(self.i4ea_slack, {}, Work(10_000))

    @property
    def slacks(self) -> dict[str, Tree]:
        """Each axiom's slack, by its name."""
        slacks = {name: self.i4ea_slack if name == "i4ea" else 0 for name in self.axioms}
        return slacks | {axiom.name: axiom.slack for axiom in self.formula_axioms}

    @property
    def inequalities(self) -> list[Comparison]:
        """Those of all the formula axioms."""
        return [x for axiom in self.formula_axioms for x in axiom.inequalities]

    @property
    def assumes_sf_and_oir(self) -> bool:
        return {"sf", "oir"} <= set(self.axioms)

    @property
    def needs_a_slack(self) -> bool:
        """Whether it leaves out the games that have no mechanism under sf, oir and its i4ea."""
        return "i4ea" in self.axioms and self.assumes_sf_and_oir


def variable(unknown: str) -> str:
    """Return the name of a user's unknown in a proof, which is none of the proof's own letters."""
    return f"{unknown}_" if _OUR_LETTERS.fullmatch(unknown) else unknown


def with_variables(tree: Tree, unknowns: tuple[str, ...], work: Work) -> Tree:
    return substitute(tree, {name: variable(name) for name in unknowns}, work)


def as_inequalities(comparison: Comparison) -> list[Comparison]:
    """Return the comparison as one or two, whose signs are >= or >."""
    sign, left, right = comparison
    if sign == "==":
        return [(">=", left, right), (">=", right, left)]
    return [(sign.replace("<", ">"), right, left) if "<" in sign else comparison]


def read_theorem(record: Json, work: Work) -> Theorem:
    """Read what a theorem's record claims. Its proofs are not looked at."""
    mechanism, labels = record["mechanism"], listed(record["axioms"])
    where_texts = listed(record.get("where", []))
    rule_text = mechanism if mechanism.startswith("formula:") else ""
    unknowns = tuple(sorted(unknowns_in(" ".join([rule_text, *labels, *where_texts]))))
    work.spend(len(unknowns) * (1 + len(labels) + len(where_texts)))

    def renamed(comparison: Comparison) -> Comparison:
        return (comparison[0], *(with_variables(x, unknowns, work) for x in comparison[1:]))

    def inequalities(texts: list[Json], names: tuple[str, ...]) -> list[Comparison]:
        comparisons = (renamed(read_comparison(text, set(names), work)) for text in texts)
        return [x for comparison in comparisons for x in as_inequalities(comparison)]

    slacks = dict(_read_slack(label, unknowns, work) for label in labels)
    require(len(slacks) == len(labels), "an axiom is repeated")
    formula_axioms = tuple(
        _formula_axiom(name, renamed(_axiom_formula(name, unknowns, work)), slack)
        for name, slack in slacks.items()
        if name != "i4ea" and (name not in AXIOMS or slack != 0)
    )
    where = inequalities(where_texts, unknowns)
    where += [(">=", slack, 0) for slack in slacks.values() if _may_be_negative(slack)]
    part, weights = _read_mechanism(mechanism, unknowns, work)
    theorem = Theorem(
        mechanism=mechanism,
        axioms=tuple(name for name in slacks if name in AXIOMS),
        i4ea_slack=slacks.get("i4ea", 0),
        objectives=tuple(listed(record["objectives"])),
        part=with_variables(part, unknowns, work),
        weights=weights,
        unknowns=unknowns,
        where=tuple(where),
        formula_axioms=formula_axioms,
        conditions=tuple(inequalities(listed(record.get("conditions", [])), FEATURES + unknowns)),
        record=record,
    )
    require(theorem.objectives in ((), ("ew",), ("sd",), ("ew", "sd")), "an objective is unknown")
    bounds_rivals = theorem.objectives or theorem.conditions
    require(theorem.assumes_sf_and_oir or not bounds_rivals, "a bound on rivals needs sf and oir")
    require(formula_axioms or not theorem.conditions, "a condition comes from no axiom")
    return theorem


def _read_slack(label: Json, unknowns: tuple[str, ...], work: Work) -> tuple[str, Tree]:
    """Return an axiom's name and slack, from a text such as `oir` or `i4ea~2*t`."""
    name, tilde, text = label.partition("~")
    if not tilde:
        return name, 0
    slack = read_formula(text, unknowns, work)
    require(variables(slack) or number(text) > 0, "a slack is not positive")
    return name, with_variables(slack, unknowns, work)


def _may_be_negative(slack: Tree) -> bool:
    if not isinstance(slack, tuple):
        return False
    return slack[0] in ("-", "neg") or any(map(_may_be_negative, slack[1:]))


def _axiom_formula(name: str, unknowns: tuple[str, ...], work: Work) -> Comparison:
    is_a_formula = name in AXIOMS_AS_FORMULAS or name.startswith("formula:")
    require(is_a_formula, "a theorem cannot treat an axiom")
    text = AXIOMS_AS_FORMULAS.get(name, name.removeprefix("formula:"))
    return read_axiom_formula(text, work, unknowns)


def _formula_axiom(name: str, comparison: Comparison, slack: Tree) -> FormulaAxiom:
    # It would be strict where that slack is 0, and nowhere else.
    is_strict = comparison[0] in ("<", ">")
    require(not (is_strict and variables(slack)), "a strict axiom has an unknown slack")
    return FormulaAxiom(name, comparison, slack)


def _read_mechanism(name: str, unknowns: tuple[str, ...], work: Work) -> tuple[Tree, Tree | None]:
    """Return the part, and the formula of WVS's weights if it has one."""
    kind, _, text = name.partition(":")
    if name in _FORMULAS or kind == "formula":
        return read_formula(_FORMULAS.get(name, text), {*ENTRY, *unknowns}, work), None
    require(kind == "wvs", "the mechanism is no formula")
    wvs = read_formula(_WVS, (*ENTRY, *WEIGHTS), work)
    if name == "wvs":
        return wvs, None
    if is_formula_of_weights(text):
        weights = read_formula(text, ("k",), work)
        require(evaluate(weights, {"k": 1}, work) > 0, "the first weight is not positive")
        return wvs, weights
    work.spend(8 * len(text))
    given = numbers(text.split(","))
    do_not_rise = all(x >= y for x, y in pairwise(given))
    require(given[0] > 0 and given[-1] >= 0 and do_not_rise, "the weights of WVS rise or vanish")
    return _read_mechanism("evs", (), work) if given[0] == given[-1] else (wvs, None)


def check_examples(theorem: Theorem, work: Work) -> None:
    """Check the values that meet `where`, and the first win, if any, that fails a condition."""
    if theorem.where:
        _admitted_values(theorem, theorem.record["witness"], work)
    if "left_out" in theorem.record:
        left_out = theorem.record["left_out"]
        r, m, k, n = counts = [left_out[feature] for feature in FEATURES]
        occurs = max(r, 2) <= m <= k and r >= 1 and n >= k + (m < k)
        require(occurs and all(type(x) is int for x in counts), "no game has such a first win")
        values = _admitted_values(theorem, left_out["at"], work)
        values |= dict(zip(FEATURES, counts, strict=True))
        require(not meets_conditions(theorem, values, work), "the game is not left out")


def _admitted_values(theorem: Theorem, record: Json, work: Work) -> dict[str, Number]:
    values = {variable(name): number(record[name]) for name in theorem.unknowns}
    meets_where = all(evaluate(condition, values, work) for condition in theorem.where)
    is_admitted = meets_where and all(value >= 0 for value in values.values())
    require(is_admitted, "the given values do not meet the conditions on the unknowns")
    return values


def meets_conditions(theorem: Theorem, values: Mapping[str, Number], work: Work) -> bool:
    return all(evaluate(condition, values, work) for condition in theorem.conditions)


def theorem_sentence(theorem: Theorem) -> str:
    """Return the sentence for a theorem that has been checked."""
    games = "every 0-1 game of value"
    if theorem.needs_a_slack or theorem.conditions:
        games += " that has a mechanism"
    if theorem.unknowns:
        games = f"{_values_text(theorem)} and {games}"
    axioms = ", ".join(map(_axiom_text, theorem.record["axioms"]))
    name = built_in_text(theorem.mechanism)
    said = f"{_ANY_WVS if name == 'wvs' else name} satisfies the axioms"
    if theorem.objectives:
        better = " or ".join(_BETTER[objective] for objective in theorem.objectives)
        said += f", and no mechanism that does has {better}"
    setting = f"under {axioms or 'no axioms'} in local scope"
    return f"For {games}, with any number of players, {setting}: {said}.{_cover_text(theorem)}"


def _values_text(theorem: Theorem) -> str:
    text = "every " + ", ".join(f"{name} >= 0" for name in theorem.unknowns)
    conditions = list(map(quoted, theorem.record.get("where", [])))
    if any(map(_may_be_negative, theorem.slacks.values())):
        conditions.append("no negative slack")
    return f"{text} with {' and '.join(conditions)}," if conditions else text


def _axiom_text(label: str) -> str:
    name, _, slack = label.partition("~")
    name = quoted(name) if name.startswith("formula:") else name
    if not slack:
        return name
    is_plain = re.fullmatch(r"[0-9/]+|[a-z][0-9]*", slack)
    return f"{name} with slack {slack if is_plain else quoted(slack)}"


def _cover_text(theorem: Theorem) -> str:
    """Say which games have a mechanism, where a formula axiom could leave few."""
    if not theorem.conditions:
        says_more = theorem.formula_axioms and theorem.needs_a_slack
        return " Every solvable game has a mechanism." if says_more else ""
    if theorem.record["conditions"] == [NEVER]:
        return " No game in which an order has two critical players has a mechanism."
    conditions = " and ".join(map(quoted, theorem.record["conditions"]))
    text = (
        f" A {'solvable ' * theorem.needs_a_slack}game has a mechanism exactly if {conditions} "
        "whenever an order first wins with two or more critical players."
    )
    if left_out := theorem.record.get("left_out"):
        values = ", ".join(f"{name} = {number(left_out['at'][name])}" for name in theorem.unknowns)
        text += f" A solvable game of {left_out['arrived']} players has none"
        text += f", at {values}." if values else "."
    return text
