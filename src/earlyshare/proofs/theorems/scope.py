"""Which mechanisms and axioms a theorem can be about."""

from collections.abc import Iterable

from earlyshare.checker.theorems.statements import AXIOMS, AXIOMS_AS_FORMULAS


def is_a_formula(mechanism: str) -> bool:
    """Whether a built-in mechanism's parts depend on rank, critical and minimal alone."""
    return mechanism.partition(":")[0] in ("evs", "rfc", "equal", "marginal", "wvs", "formula")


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


def theorem_applies(mechanism: str, axioms: Iterable[str]) -> bool:
    """Whether a proof can be sought, for the name of a built-in mechanism and axioms' labels."""
    return is_a_formula(mechanism) and not untreated_axioms(axioms)
