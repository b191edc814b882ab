"""Axioms from their names, from formulas and from functions."""

import re
from collections.abc import Iterable

from earlyshare.errors import InputError, name_of
from earlyshare.rationals import brief
from earlyshare.reading.files.fingerprints import fingerprint
from earlyshare.reading.files.python import load_function, names_function
from earlyshare.theory.axioms import beyond_paper, from_paper
from earlyshare.theory.axioms.formula import FEATURES, SHARES, FormulaAxiom, ParametricAxiom
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.axioms.rows import BY_ARRIVAL, Axiom
from earlyshare.theory.axioms.written import Formula, WrittenAxiom, WrittenRows, anonymous_axiom
from earlyshare.theory.formulas.unknowns import Linear
from earlyshare.theory.mechanisms.custom import Anonymous

from .formulas import read_comparison, read_linear, split_at_commas

AxiomLike = str | Axiom | Formula
AxiomsLike = str | Iterable[AxiomLike]

DEFAULT = "sf,oir,i4ea,mos"
BUILTIN = {known.name: known for known in (*from_paper.AXIOMS, *beyond_paper.AXIOMS)}
_RESERVED = (*BUILTIN, from_paper.EFFICIENCY.name, EW.name, from_paper.SF.name + BY_ARRIVAL)
_UNKNOWN_IN_SLACK = re.compile(r"(?<![\w.])[a-z]\d*\b")


def load_axioms(given: AxiomsLike) -> tuple[Axiom, ...]:
    """Load the axioms of a list, which holds no unknown. The built-in ones come first."""
    return tuple(map(_without_unknowns, load_with_unknowns(given)))


def load_with_unknowns(given: AxiomsLike) -> tuple[ParametricAxiom, ...]:
    """Load the axioms of a list, whose formulas and slacks may hold unknowns."""
    if isinstance(given, str):
        given = [] if given.strip().lower() in ("", "none") else split_at_commas(given)
    chosen: dict[str, ParametricAxiom] = {}
    for found in map(_load_one, given):
        earlier = chosen.setdefault(found.axiom.name, found)
        _check_same_function(earlier.axiom, found.axiom)
        if earlier.slack != found.slack:
            raise InputError(f"Both {earlier.label} and {found.label} are given. Keep one.")
    ordered = [chosen.pop(name) for name in BUILTIN if name in chosen]
    return (*ordered, *chosen.values())


def load_axiom(given: AxiomLike, beside: Iterable[Axiom] = ()) -> Axiom:
    """Load one axiom. It may be one of those `beside` it, with any slack, but not a namesake."""
    found = _without_unknowns(_load_one(given))
    for other in beside:
        if other.name == found.name:
            _check_same_function(other, found)
    return found


def _without_unknowns(found: ParametricAxiom) -> Axiom:
    if found.unknowns:
        raise InputError(
            f"The axiom {found.label} holds the unknown {min(found.unknowns)}. Give a number, or "
            "ask region for which values a mechanism exists, or prove for a theorem on all values."
        )
    return found.at({})


def _load_one(given: AxiomLike) -> ParametricAxiom:
    if isinstance(given, str):
        found, slack = _from_text(given.strip())
    else:
        found, slack = _from_object(given), None
    if isinstance(found, WrittenAxiom):
        found = found.afresh()
    return ParametricAxiom(found.with_slack(0), Linear({}, found.slack) if slack is None else slack)


def _from_text(text: str) -> tuple[Axiom, Linear | None]:
    """Return the axiom and, if it names an unknown, the slack that the axiom cannot carry."""
    name, tilde, slack = text.rpartition("~")
    # A tilde may also belong to a file's path.
    if not tilde or names_function(slack):
        return _from_name(text), None
    found = _from_name(name.strip())
    try:
        if _UNKNOWN_IN_SLACK.search(slack.lower()):
            return found, read_linear(slack.lower())
        return found.with_slack(slack), None
    except InputError as error:
        raise InputError(f"Cannot read the slack in {brief(text)}. {error}") from None


def _from_name(name: str) -> Axiom:
    if name.lower() in BUILTIN:
        return BUILTIN[name.lower()]
    kind, colon, comparison = name.lower().partition(":")
    if kind.strip() == "formula" and colon:
        return FormulaAxiom.of(read_comparison(comparison, (*SHARES, *FEATURES)))
    if not names_function(name) and re.search("[<>=]", name):
        raise InputError(f"Unknown axiom {brief(name)}. Put formula: before a comparison.")
    return _from_object(load_function(name) if names_function(name) else name)


def _from_object(given: object) -> Axiom:
    found = axiom(given) if callable(given) else given
    if not isinstance(found, Axiom):
        raise InputError(
            f"Unknown axiom {brief(given)}. Use {', '.join(BUILTIN)}, formula:COMPARISON or "
            "FILE.py:function."
        )
    if not found.builtin and found.name.lower() in _RESERVED:
        raise InputError(f"The name {found.name} is taken by a built-in axiom. Rename yours.")
    return found


def _check_same_function(one: Axiom, other: Axiom) -> None:
    if (one.fingerprint, one.anonymous) != (other.fingerprint, other.anonymous):
        raise InputError(f"Two axioms are named {one.name}. Rename one of the functions.")


def axiom(function: Formula) -> Axiom:
    """Turn a function that yields comparisons of shares into an axiom.

    Parameters
    ----------
    function : function of (game, order, x)
        It is called for each order in scope, with the game among that order's players.
        `x[order, player]` is the player's share once exactly those players have arrived, for
        any order of some or all of them. It yields linear comparisons of such shares, each alone
        or paired with a sentence that says what it means.

    Returns
    -------
    Axiom
        Pass it among the `axioms` of any question. Put `@anonymous` above `@axiom` if players'
        names do not matter to it: that is faster, and reaches larger games.

    Examples
    --------
    >>> import earlyshare as es
    >>> @es.axiom
    ... def first_gets_a_third(game, order, x):
    ...     yield 3 * x[order, order[0]] >= game.value(order), f"{order[0]} gets a third"
    >>> es.audit("AB", axioms=[first_gets_a_third]).ok
    True
    >>> print(es.audit("AB", mechanism="marginal", axioms=[first_gets_a_third]).ok)
    False
    """
    if isinstance(function, Anonymous):
        return anonymous_axiom(axiom(function.function))
    return WrittenAxiom(
        name_of(function),
        WrittenRows(function),
        builtin=False,
        fingerprint=fingerprint(function),
        anonymous=False,
    )
