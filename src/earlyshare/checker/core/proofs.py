"""A proof: cited rows with dual multipliers, and the lemmas that merge their variables."""

from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

from .bounds import Cost, Step, lower_bound
from .reading import Json, Number, listed, number, require
from .rows import EW, Name, Row, Terms, Variable, at_places, read_name, read_places
from .setting import Setting
from .symmetry import Order, mask, representative, union


class _Citation(NamedTuple):
    """A row's name and multiplier. With `by_place`, its players are places in a given order."""

    name: Name
    by_place: bool
    times: Number


class Proof:
    def __init__(self, setting: Setting, record: Json) -> None:
        self.setting, self.record = setting, record
        self._citations = [self._read_citation(row) for row in listed(record["rows"])]
        self.axioms = {citation.name.axiom for citation in self._citations}
        require(all(map(setting.may_cite, self.axioms)), "a row cites an axiom that is not assumed")
        self.cites_user_rows = not self.axioms.isdisjoint(setting.user_axioms)
        self._lemmas = set(listed(record["lemmas"]))
        self._check_lemmas()
        self.merges_orders = "symmetry" in record
        self.classes = setting.game.alone
        if self.merges_orders:
            self.classes = setting.game.symmetry(record["symmetry"])
            self._representative = representative(self.classes, setting.work)
        self._merged = cache(self._merge)

    def _read_citation(self, record: Json) -> _Citation:
        times = number(record["times"])
        if not isinstance(record["order"][0], int):
            return _Citation(read_name(self.setting.game, record), False, times)
        order, players, other = (
            read_places(record.get(key, [])) for key in ("order", "players", "other")
        )
        name = Name(record["axiom"], order, players, other, record.get("number", 0))
        return _Citation(name, True, times)

    def _check_lemmas(self) -> None:
        applies = {
            "increments": self.setting.idle_arrivals_change_nothing,
            "critical": self.setting.only_needed_players_gain,
            "caps": True,
        }
        require(all(applies.get(lemma) for lemma in self._lemmas), "a lemma does not apply here")

    def _check_symmetry(self, cost: Cost) -> None:
        """Check that orders may be merged: by averaging (Lemma 4(a)), or under anonymity (b)."""
        averaging_is_safe = cost.symmetric and self.setting.swaps_keep(self.axioms, self.classes)
        applies = averaging_is_safe or self.setting.every_mechanism_is_symmetric
        require(applies, "symmetry does not apply")

    @cached_property
    def named_players(self) -> int:
        """The coalition of those whom the proof cites by name, and not by place."""
        names = (citation.name for citation in self._citations if not citation.by_place)
        in_rows = mask(i for name in names for i in name.order + name.other)
        return in_rows | union(self.classes) if self.merges_orders else in_rows

    def bound(self, cost: Cost, order: Order = ()) -> Fraction:
        """Return a lower bound on the cost of every mechanism that satisfies the axioms."""
        return self._bound(cost, self._steps(order))

    def contradiction(self) -> tuple[Fraction, list[Step]]:
        """Return the bound on the cost 0, and the rows that give it."""
        steps = self._steps(())
        return self._bound(Cost(symmetric=True), steps), steps

    def _bound(self, cost: Cost, steps: list[Step]) -> Fraction:
        if self.merges_orders:
            self._check_symmetry(cost)
        merged = Cost(self._merge_all(cost.linear), self._merge_all(cost.squares), cost.constant)
        cap = self._cap if "caps" in self._lemmas else None
        return lower_bound(merged, steps, cap, self.setting.work)

    def _steps(self, order: Order) -> list[Step]:
        steps = []
        for name, by_place, times in self.setting.work.each(self._citations, 4):
            row = self.setting.row(_placed(name, order) if by_place else name, self.classes)
            steps.append((Row(self._merge_all(row.terms), row.sense, row.rhs, row.slack), times))
        return steps

    def _cap(self, variable: Variable) -> Number:
        """Return the value so far, which by efficiency no share can exceed."""
        return self.setting.game.v(mask(variable[0]))

    def _merge_all(self, terms: Terms) -> Terms:
        paid_for = self.setting.work.each(terms, 4 + self.setting.game.n // 16)
        return [(merged, a) for variable, a in paid_for if (merged := self._merged(variable))]

    def _merge(self, variable: Variable) -> Variable | None:
        """Return the variable that the lemmas make equal to this one, or None if they make it 0."""
        order, k = variable
        self.setting.work.spend(10 + len(order))
        if self.merges_orders:
            order = self._representative(order)
        if "increments" in self._lemmas:
            order = self._until_last_change(order, k)
        return (order, k) if len(order) > max(k, 0) else None

    def _until_last_change(self, order: Order, k: int) -> Order:
        """Drop the last arrivals while they cannot change the share at position k.

        An arrival that adds nothing changes no share (Lemma 2). No arrival changes the share of
        a player whom the new coalition does not need (Lemma 3).
        """
        v, s, length = self.setting.game.v, mask(order), len(order)
        uses_lemma_3 = "critical" in self._lemmas and k != EW
        while length > max(k, 0):
            before = s ^ 1 << order[length - 1]
            adds_nothing = v(s) == v(before)
            is_not_needed = uses_lemma_3 and v(s) == v(s ^ 1 << order[k])
            if not adds_nothing and not is_not_needed:
                break
            s, length = before, length - 1
        return order[:length]


def read_proofs(setting: Setting, claim: Json) -> dict[int, Proof]:
    """Read the proofs that a claim's orders or rows cite by index."""
    return {k: Proof(setting, record) for k, record in enumerate(listed(claim.get("proofs", [])))}


def _placed(name: Name, order: Order) -> Name:
    arrivals, players = at_places(order, name.order), at_places(order, name.players)
    return Name(name.axiom, arrivals, players, at_places(order, name.other), name.number)
