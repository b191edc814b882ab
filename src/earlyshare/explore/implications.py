"""Which axioms follow from which?"""

import time
from itertools import combinations

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike, load_axioms
from ..errors import InputError
from ..results.searches import Implications
from .search import search


def implications(
    *,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    max_players: int = 4,
    max_value: int = 1,
    cost: bool = False,
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
) -> Implications:
    """For each axiom and each subset of the others: a proof, or the smallest counterexample."""
    start, chosen = time.monotonic(), load_axioms(axioms)
    if not chosen:
        raise InputError("There are no axioms to compare. Name some with --axioms.")
    findings = tuple(
        search(
            violate=tested,
            axioms=assumed,
            scope=scope,
            max_players=max_players,
            max_value=max_value,
            cost=cost,
            solver=solver,
            time_limit=time_limit and max(0, time_limit + start - time.monotonic()),
            max_size=max_size,
        )
        for tested in chosen
        for size in range(len(chosen))
        for assumed in combinations([axiom for axiom in chosen if axiom != tested], size)
    )
    names = tuple(axiom.name for axiom in chosen)
    return Implications(axioms=names, scope=scope, max_players=max_players, findings=findings)
