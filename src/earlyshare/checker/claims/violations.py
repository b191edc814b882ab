"""The claims that an axiom follows from others, or can be broken by so much and no more."""

from fractions import Fraction

from ..core.bounds import Cost
from ..core.feasibility import check_axioms
from ..core.mechanisms import read_mechanism
from ..core.proofs import read_proofs
from ..core.reading import Json, listed, number, require
from ..core.rows import Name, Row, Terms, read_name
from ..core.setting import Setting


def check_implied(setting: Setting, claim: Json) -> None:
    require(number(claim["at_most"]) == 0, "the bound leaves room for a violation")
    _Tested(setting, claim["axiom"]).check_no_wider_breach(claim, strictly=True)


def check_violation(setting: Setting, claim: Json) -> None:
    tested, mechanism = (
        _Tested(setting, claim["axiom"]),
        read_mechanism(setting.game, claim["mechanism"]),
    )
    check_axioms(setting, mechanism)
    row = tested.row(read_name(setting.game, claim["row"]))
    require(mechanism.breaks(row), "the mechanism satisfies the row")
    require(mechanism.shortfall(row) == number(claim["gap"]), "the gap is wrong")
    # The row may be a long delay, which the bound on neighbours' rows does not cover.
    require(number(claim["gap"]) <= number(claim["at_most"]), "the gap is above the bound")
    tested.check_no_wider_breach(claim, strictly=False)


class _Tested:
    """An axiom, perhaps with slack, that the claim speaks of without assuming it."""

    def __init__(self, setting: Setting, text: Json) -> None:
        self._setting, self._game = setting, setting.game
        self.axiom, self._slack = setting.read_axiom(text)

    def row(self, name: Name) -> Row:
        require(name.axiom == self.axiom, "a row is not of the tested axiom")
        return self._in_the_unit_of_gaps(self._setting.row(name, self._game.alone, self._slack))

    def _in_the_unit_of_gaps(self, row: Row) -> Row:
        """Divide a sum over orders by their number, so that its gap is that of a mean share."""
        if not self._setting.is_mean(self.axiom):
            return row
        part = Fraction(1, len(row.terms))
        terms: Terms = [(variable, part * a) for variable, a in row.terms]
        return Row(terms, row.sense, part * row.rhs, self._slack)

    def check_no_wider_breach(self, claim: Json, strictly: bool) -> None:
        """Check a bound on each side of each row. One row stands for its images, by Lemma 4(c)."""
        setting, most = self._setting, number(claim["at_most"])
        classes = self._game.symmetry(claim["symmetry"], self._game.everyone)
        require(
            setting.swaps_keep([*setting.slack, self.axiom], classes), "symmetry does not apply"
        )
        proofs, covered = read_proofs(setting, claim), set()
        for entry in listed(claim["rows"]):
            side = _sides(self.row(read_name(self._game, entry)))[entry["side"]]
            surplus = proofs[entry["proof"]].bound(Cost(side.terms, [], -side.rhs))
            needs_room = strictly and side.sense == ">"
            require(surplus > 0 if needs_room else surplus >= -most, "a bound falls short")
            covered.add(self._content(side))
        for row in setting.every_row(self.axiom, self._slack, classes):
            for side in _sides(self._in_the_unit_of_gaps(row)).values():
                require(self._content(side) in covered, "a row is not covered")

    def _content(self, row: Row) -> object:
        self._setting.work.spend(8 + 6 * len(row.terms))
        return tuple(sorted(row.terms)), row.sense, row.rhs


def _sides(row: Row) -> dict[str, Row]:
    """Return the inequalities that make up a row, with its slack taken into their right sides."""
    sides = {"below": Row(row.terms, row.sense, row.rhs - row.slack)}
    if row.sense == "==":
        negated = [(variable, -a) for variable, a in row.terms]
        sides["above"] = Row(negated, "==", -row.rhs - row.slack)
    return sides
