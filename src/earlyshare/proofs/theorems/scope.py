"""Which mechanisms and axioms a theorem can be about."""

from collections.abc import Iterable

from .prover import untreated_axioms


def is_a_formula(mechanism: str) -> bool:
    """Whether a built-in mechanism's parts depend on rank, critical and minimal alone."""
    return mechanism.partition(":")[0] in ("evs", "rfc", "equal", "marginal", "wvs", "formula")


def theorem_applies(mechanism: str, axioms: Iterable[str]) -> bool:
    """Whether a proof can be sought, for the name of a built-in mechanism and axioms' labels."""
    return is_a_formula(mechanism) and not untreated_axioms(axioms)
