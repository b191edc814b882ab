"""A user's axiom, as a certificate lists it: her rows by place, each set of them once."""

from collections.abc import Iterable

from earlyshare.budget import Budget
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.storing import Record
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.axioms.written import Placed, PlacedRow, WrittenAxiom
from earlyshare.theory.games.game import names
from earlyshare.theory.games.orders import Prefix, Symmetry
from earlyshare.theory.games.prefixes import PrefixSet
from earlyshare.theory.mechanisms.table import symmetry_record


def assumption_record(
    system: AxiomSystem, axiom: WrittenAxiom, budget: Budget, cited: Iterable[Row] | None
) -> Record:
    """List an axiom's rows at every order in scope, or only at the orders of `cited` rows."""
    game, everyone = system.game, system.game.v.everyone
    symmetry = game.v.symmetry(everyone) if axiom.anonymous else Symmetry.none(everyone)
    if cited is None:
        prefixes = system.prefixes_for(axiom, PrefixSet(game.v, symmetry))
        budget.admit(prefixes.size())
        orders = [order for _, order in prefixes]
    else:
        orders = sorted({symmetry.representative(r.prefix) for r in cited if r.axiom == axiom.name})
    groups: dict[int, tuple[Placed, list[Prefix]]] = {}
    for order in track(f"Listing the rows of {axiom.name}", orders):
        budget.seconds_left()
        if rows := axiom.placed(game, order):
            groups.setdefault(id(rows), (rows, []))[1].append(order)
    record: Record = {"symmetry": symmetry_record(game, symmetry)} if axiom.anonymous else {}
    record["groups"] = [
        {"orders": [list(names(game, p)) for p in alike], "rows": list(map(_row_record, rows))}
        for rows, alike in groups.values()
    ]
    return record


def _row_record(row: PlacedRow) -> Record:
    terms = [[str(a), [j + 1 for j in places], places[k] + 1] for (places, k), a in row.terms]
    return {"terms": terms, "sense": row.sense, "rhs": str(row.rhs)}
