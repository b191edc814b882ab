"""Axioms by name."""

from collections.abc import Iterable
from dataclasses import replace

from ..errors import InputError
from ..files.python import load_function, names_function
from ..rationals import brief
from . import beyond_paper, from_paper
from .custom import Formula, axiom
from .rows import Axiom

AxiomLike = str | Axiom | Formula
AxiomsLike = str | Iterable[AxiomLike]

DEFAULT = "sf,oir,i4ea,mos"
BUILTIN = {
    known.name: known
    for known in (
        *(from_paper.SF, from_paper.OIR, from_paper.I4EA, from_paper.MOS, from_paper.ANONYMITY),
        replace(beyond_paper.null, builtin=True, inherited=True, fingerprint=""),
        replace(beyond_paper.ir, builtin=True, fingerprint=""),
        replace(beyond_paper.participation, builtin=True, inherited=True, fingerprint=""),
    )
}
_RESERVED = (*BUILTIN, "efficiency", "ew", "sf-step")


def load_axioms(given: AxiomsLike) -> tuple[Axiom, ...]:
    """The built-in ones come first, in a fixed order."""
    if isinstance(given, str):
        given = [] if given.strip().lower() in ("", "none") else given.split(",")
    chosen: dict[str, Axiom] = {}
    for found in map(load_axiom, given):
        if chosen.setdefault(found.name, found).fingerprint != found.fingerprint:
            raise InputError(f"Two axioms are named {found.name}. Rename one of the functions.")
    ordered = [chosen.pop(name) for name in BUILTIN if name in chosen]
    return (*ordered, *chosen.values())


def load_axiom(given: AxiomLike) -> Axiom:
    if isinstance(given, str):
        text = given.strip()
        if text.lower() in BUILTIN:
            return BUILTIN[text.lower()]
        given = load_function(text) if names_function(text) else text
    found = axiom(given) if callable(given) else given
    if not isinstance(found, Axiom):
        raise InputError(
            f"Unknown axiom {brief(given)}. Use {', '.join(BUILTIN)} or FILE.py:function."
        )
    if not found.builtin and found.name.lower() in _RESERVED:
        raise InputError(f"The name {found.name} is taken by a built-in axiom. Rename yours.")
    return found
