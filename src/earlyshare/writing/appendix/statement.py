"""What a theorem says, and the shape of its rule, as the templates ask for them."""

import hashlib
import json
from fractions import Fraction
from typing import Any

from earlyshare.checker.theorems.statements import Theorem, variable
from earlyshare.theory.formulas.formula import ENTRY
from earlyshare.theory.formulas.tree import (
    COMPARISONS,
    Comparison,
    Tree,
    constant,
    substitute,
    subtrees,
    variables,
)

from .notation import Notation

_NAMES = {"sf": "SF", "oir": "OIR", "i4ea": "I4EA", "mos": "MOS", "anonymity": "anonymity"}
_NAMES["null"] = "the null player axiom"
_SHARES: dict[str, Tree] = {
    "part": ("phi", "rank"),
    "first": ("phi", 1),
    "last": ("phi", "critical"),
}


def statement_facts(theorem: Theorem, notation: Notation) -> dict[str, Any]:
    """Return them by the names that they have in the templates."""
    math, record = notation.math, theorem.record
    early, marginal = decided(theorem.part, is_early=True), decided(theorem.part, is_early=False)
    names = [name for axiom, name in _NAMES.items() if axiom in theorem.axioms]
    by_player = [variables(x) & {"part", "rank"} for x in theorem.inequalities]
    at = record.get("left_out", {}).get("at", {})
    return {
        "theorem": theorem,
        # Two theorems in one document must not share labels.
        "label": hashlib.sha256(json.dumps(record).encode()).hexdigest()[:6],
        # The rule.
        "rule": math(("f", *ENTRY), "==", _as_one_list(theorem.part)),
        "is_wvs": ("w", "rank") in subtrees(theorem.part),
        "weights": theorem.weights is not None and math(("w", "k"), "==", theorem.weights),
        "is_level": is_level(theorem),
        "is_stepwise": "rank" not in variables(_without_conditions(early)),
        "has_no_minus": _has_no_minus(marginal),
        "depends_on_k_alone": variables(marginal).isdisjoint(("rank", "critical")),
        # The axioms.
        "names": names,
        "by_the_rules": [name for name in names if name != "I4EA"],
        "slack": theorem.i4ea_slack != 0 and math(theorem.i4ea_slack),
        "formulas": [
            (axiom.name, math(substitute(inequality, _SHARES)))
            for axiom in theorem.formula_axioms
            for inequality in axiom.inequalities
        ],
        "by_rank": [place for place, found in enumerate(by_player) if found],
        "can_be_averaged": {"part"} in by_player,
        # The values and games that it covers.
        "unknowns": [math(variable(name)) for name in theorem.unknowns],
        "where": [math(_turned(x)) for x in _bounds(theorem)],
        "conditions": [math(_turned(x)) for x in theorem.conditions],
        "conditions_have_rank": any("rank" in variables(x) for x in theorem.conditions),
        "left_out": record.get("left_out"),
        "left_out_at": [math(variable(x), "==", constant(Fraction(at[x]))) for x in at],
        "has_rivals": bool(theorem.objectives or theorem.conditions),
    }


def is_level(theorem: Theorem) -> bool:
    """Whether the formula shows at a glance that all early players get the same."""
    return "rank" not in variables(decided(theorem.part, is_early=True))


def decided(tree: Tree, is_early: bool) -> Tree:
    """Return a formula for early players or for the marginal one, as far as its branches say."""
    place = dict.fromkeys(("rank", "r"), 0 if is_early else 1) | {"critical": 1, "m": 1}
    match tree:
        case ("if", (sign, str(x), str(y)), one, other) if x in place and y in place:
            return decided(one if COMPARISONS[sign](place[x], place[y]) else other, is_early)
        case (operation, *operands):
            return (operation, *(decided(operand, is_early) for operand in operands))
    return tree


def _as_one_list(tree: Tree) -> Tree:
    """Bring a choice within the last branch out, so that cases are not set within cases."""
    if isinstance(tree, tuple) and tree[0] == "if":
        return (*tree[:3], _as_one_list(tree[3]))
    match [x for x in subtrees(tree) if isinstance(x, tuple) and x[0] == "if"]:
        case [(_, condition, one, other) as choice]:
            return ("if", condition, *(substitute(tree, {choice: x}) for x in (one, other)))
    return tree


def _without_conditions(tree: Tree) -> Tree:
    if not isinstance(tree, tuple):
        return tree
    return (tree[0], *map(_without_conditions, tree[2 if tree[0] == "if" else 1 :]))


def _has_no_minus(tree: Tree) -> bool:
    return not any(isinstance(x, tuple) and x[0] in ("-", "neg") for x in subtrees(tree))


def _bounds(theorem: Theorem) -> list[Comparison]:
    """Return the conditions on the unknowns, with x >= 0 for each that has no lower bound."""
    bounded = [x for _, x, bound in theorem.where if not variables(bound) and _has_no_minus(bound)]
    free = [name for name in map(variable, theorem.unknowns) if name not in bounded]
    return [*((">=", name, 0) for name in free), *theorem.where]


def _turned(inequality: Comparison) -> Comparison:
    """Put a side that is a number on the right, and otherwise the lesser side on the left."""
    sign, greater, lesser = inequality
    return (sign.replace(">", "<"), lesser, greater) if variables(lesser) else inequality
