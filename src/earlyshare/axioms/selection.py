"""Axioms by name."""

from collections.abc import Iterable

from ..errors import InputError
from ..files.python import load_function, names_function
from ..rationals import brief
from . import beyond_paper, from_paper
from .custom import axiom
from .rows import Axiom
from .written import Formula, WrittenAxiom

AxiomLike = str | Axiom | Formula
AxiomsLike = str | Iterable[AxiomLike]

DEFAULT = "sf,oir,i4ea,mos"
BUILTIN = {known.name: known for known in (*from_paper.AXIOMS, *beyond_paper.AXIOMS)}
_RESERVED = (*BUILTIN, "efficiency", "ew", "sf-step")


def load_axioms(given: AxiomsLike) -> tuple[Axiom, ...]:
    """The built-in ones come first, in a fixed order."""
    if isinstance(given, str):
        given = [] if given.strip().lower() in ("", "none") else given.split(",")
    chosen: dict[str, Axiom] = {}
    for found in map(load_axiom, given):
        earlier = chosen.setdefault(found.name, found)
        _check_same_function(earlier, found)
        if earlier.slack != found.slack:
            raise InputError(f"Both {earlier.label} and {found.label} are given. Keep one.")
    ordered = [chosen.pop(name) for name in BUILTIN if name in chosen]
    return (*ordered, *chosen.values())


def load_axiom(given: AxiomLike, beside: Iterable[Axiom] = ()) -> Axiom:
    """One axiom. It may be one of those `beside` it, with any slack, but not a namesake."""
    found = _from_text(given.strip()) if isinstance(given, str) else _from_object(given)
    for other in beside:
        if other.name == found.name:
            _check_same_function(other, found)
    return found.afresh() if isinstance(found, WrittenAxiom) else found


def _from_text(text: str) -> Axiom:
    name, tilde, slack = text.rpartition("~")
    # A tilde may also belong to a file's path.
    if not tilde or names_function(slack):
        return _from_name(text)
    found = _from_name(name.strip())
    try:
        return found.with_slack(slack)
    except InputError as error:
        raise InputError(f"Cannot read the slack in {brief(text)}. {error}") from None


def _from_name(name: str) -> Axiom:
    if name.lower() in BUILTIN:
        return BUILTIN[name.lower()]
    return _from_object(load_function(name) if names_function(name) else name)


def _from_object(given: object) -> Axiom:
    found = axiom(given) if callable(given) else given
    if not isinstance(found, Axiom):
        raise InputError(
            f"Unknown axiom {brief(given)}. Use {', '.join(BUILTIN)} or FILE.py:function."
        )
    if not found.builtin and found.name.lower() in _RESERVED:
        raise InputError(f"The name {found.name} is taken by a built-in axiom. Rename yours.")
    return found


def _check_same_function(one: Axiom, other: Axiom) -> None:
    if (one.fingerprint, one.anonymous) != (other.fingerprint, other.anonymous):
        raise InputError(f"Two axioms are named {one.name}. Rename one of the functions.")
