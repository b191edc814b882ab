"""Rows of a user's axioms that compare games. They are assumptions, and taken as listed."""

from collections.abc import Mapping
from typing import NamedTuple

from ..bookkeeping.quoting import function_text
from ..core.mechanisms import Mechanism
from ..core.reading import Json, Number, listed, number, require
from ..core.rows import Terms, read_terms
from ..core.setting import Setting
from ..core.work import Work

NOTE = (
    "The rows that compare games are assumptions too, and may not be all that the axioms have. "
    "They bind the rule, but not whether a game has a mechanism, nor its own optimum."
)


class RowAcross(NamedTuple):
    """`terms sense rhs`. Each item of `terms` is the number of a part, with shares in its game."""

    axiom: str
    terms: list[tuple[int, Terms]]
    sense: str
    rhs: Number
    times: Number

    def check(self, mechanisms: Mapping[int, Mechanism], strictly: bool, work: Work) -> None:
        surplus = work.total([-self.rhs, *(mechanisms[k].value(x) for k, x in self.terms)])
        if self.sense == "==":
            holds = surplus == 0
        else:
            holds = surplus > 0 if self.sense == ">" and strictly else surplus >= 0
        require(holds, f"the rule breaks {function_text(self.axiom)}")


def read_rows_across(record: Json, served: Mapping[int, Setting], work: Work) -> list[RowAcross]:
    """Read the rows. `served` has the parts whose games have a mechanism, by number."""
    rows = [_read_row(row, served) for row in work.each(listed(record), 16)]
    coefficients = {a for row in rows for _, terms in row.terms for _, a in terms}
    work.notice(coefficients | {row.rhs for row in rows})
    return rows


def _read_row(record: Json, served: Mapping[int, Setting]) -> RowAcross:
    terms = []
    for part, *term in listed(record["terms"]):
        require(type(part) is int and part in served, "a row names a game that has no mechanism")
        setting = served[part]
        setting.work.spend(16)
        is_assumed = record["axiom"] in setting.slack and record["axiom"] in setting.user_axioms
        require(is_assumed, "a row cites an axiom that is not assumed")
        terms.append((part, read_terms(setting.game, [term])))
    require(terms and record["sense"] in (">=", "==", ">"), "a row across games is malformed")
    rhs, times = number(record["rhs"]), number(record["times"])
    return RowAcross(record["axiom"], terms, record["sense"], rhs, times)
