"""What a certificate about a region assumes, its domain, and the sentence that it proves.

A point is a vector whose first entry is 1, and a ray one whose first entry is 0. The other entries
go with the unknowns. A linear expression is a vector too, with its constant first.
"""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..bookkeeping.quoting import player_text
from ..core.reading import Json, Number, Refused, listed, number, require
from ..core.setting import Setting
from ..core.symmetry import members
from ..core.work import Work
from ..families.classes import LINEAR_CLASSES, inequalities
from ..sentences import assumption_notes, sentence_under
from .cones import Vector, dot

UNKNOWNS = 20

_NAME = re.compile(r"[a-z][0-9]{0,9}|[A-Z]{1,9}")
_LONG_GAME = 200
_LONG_LIST = 1_000


class Statement:
    """`values` lists the distinct values of a game with unknowns, and is empty for a fixed game.

    The coalition s is worth `values[worth[s]]`. `ew` is a mean EW to be reached, if there is one.
    """

    def __init__(self, record: Json, work: Work) -> None:
        self._record, self.work, region = record, work, record["region"]
        self.unknowns: list[str] = listed(region["unknowns"])
        if len(self.unknowns) > UNKNOWNS:
            raise Refused(f"The region has more than {UNKNOWNS} unknowns, the limit.")
        are_names = self.unknowns and all(map(_NAME.fullmatch, self.unknowns))
        require(are_names and len({*self.unknowns}) == len(self.unknowns), "an unknown is misnamed")
        axioms = work.each(listed(record["axioms"]), 8)
        self.slacks = {x["name"]: self.expression(x["slack"]) for x in axioms}
        require(len(self.slacks) == len(record["axioms"]), "an axiom is repeated")
        self.where = [self.expression(x) for x in listed(region["where"])]
        self.ew = self.expression(region["ew"]) if "ew" in region else None
        self.class_name = region.get("class")
        self.values: list[Vector] = []
        self.worth: list[int] = []
        if "linear" in record["game"]:
            self._read_values(listed(record["game"]["linear"]))
        require(self.values or self.class_name is None, "a class needs unknown values")
        require(self.class_name in (None, *LINEAR_CLASSES), "the class is not linear")
        require(not (self.values and self.ew), "EW needs a fixed game")

    def _read_values(self, record: Json) -> None:
        require(len(record) & (len(record) + 1) == 0, "the values are not one for each coalition")
        places: dict[Vector, int] = {}
        values = [self.expression({}), *map(self.expression, record)]
        self.worth = [places.setdefault(value, len(places)) for value in values]
        self.values = list(places)

    def expression(self, record: Json) -> Vector:
        self.work.spend(8 + len(self.unknowns))
        require(record.keys() <= {"1", *self.unknowns}, "an expression has a strange unknown")
        return tuple([number(record.get(key, "0")) for key in ("1", *self.unknowns)])

    def point(self, record: Json, is_ray: bool = False) -> Vector:
        return self.expression(record | {"1": "0" if is_ray else "1"})

    def domain(self) -> Iterator[Vector]:
        """Yield the expressions that may not be negative, besides the unknowns themselves."""
        yield from self.slacks.values()
        v, n = self.worth, len(self.worth).bit_length() - 1
        coalitions = self.work.each(range(len(v)), 2 * n)
        # Each of these says that the first two values total no more than the last two.
        sums = {(v[s ^ 1 << i], 0, v[s], 0): None for s in coalitions for i in members(s)}
        if self.class_name:
            self.work.spend(4**n)
            sums |= {
                (v[a], v[b], v[c], v[d]): None for a, b, c, d in inequalities(self.class_name, n)
            }
        for places in self.work.each(sums, 4 + len(self.unknowns)):
            entries = zip(*(self.values[k] for k in places), strict=True)
            yield tuple([c + d - a - b for a, b, c, d in entries])
        yield from self.where

    def values_at(self, z: Vector) -> list[Number]:
        return [dot(value, z, self.work) for value in self.values]

    def at(self, z: Vector) -> Setting:
        """Return what is assumed where the unknowns have these values."""
        game = dict(self._record["game"])
        if self.values:
            require("binary" not in game, "the game is in no known form")
            texts = list(map(str, self.values_at(z)))
            game["binary"] = [texts[k] for k in self.work.each(self.worth[1:], 1)]
            del game["linear"]
        slacks = {name: dot(slack, z, self.work) for name, slack in self.slacks.items()}
        axioms = [f"{name}~{slack}" if slack else name for name, slack in slacks.items()]
        values = dict(zip(self.unknowns, z[1:], strict=True))
        self.work.spend(size_of(self._record.get("assumptions")) + size_of(game))
        setting = Setting(self._record | {"game": game, "axioms": axioms}, self.work, values)
        require(setting.slack == slacks, "an axiom is misnamed")
        if self.values:
            linear = [x for x, axiom in setting.derived_axioms.items() if axiom.linear_in_values]
            require(linear == list(slacks), "an axiom is not linear in the game's values")
        return setting

    def sentence(self, setting: Setting, said: str) -> str:
        """Return the whole sentence. `setting` is what is assumed at any one point."""
        game, text = setting.game, setting.game.text
        if self.values:
            texts = [self._sum(value) for value in self.values]
            text = "binary:" + ",".join(texts[k] for k in self.worth[1:])
        subject = (
            f"the {'cost game' if game.cost else 'game'} "
            f"{text if len(text) < _LONG_GAME else 'listed in the certificate'} "
            f"on players {', '.join(map(player_text, game.names))}"
        )
        demands = ["the game is monotone"] if self.values else []
        demands += [self.class_name] if self.class_name else []
        slacks = [slack for slack in self.slacks.values() if min(slack) < 0]
        demands += [self._inequality(a) for a in (*slacks, *self.where)]
        domain = f"for all {', '.join(self.unknowns)} >= 0"
        domain += f" such that {' and '.join(demands)}" if demands else ""
        axioms = ", ".join(
            setting.axiom_text(name, 0) + (f" with slack {self._sum(slack)}" if any(slack) else "")
            for name, slack in self.slacks.items()
        )
        under = f"under {axioms or 'no axioms'} in {'local' if setting.local else 'grand'} scope"
        under += f", with arrivals by {game.law.text}" if game.law.weights else ""
        return sentence_under(under, subject, f"{domain}, {said}", assumption_notes(setting))

    @property
    def mechanism_text(self) -> str:
        return (
            f"mechanism with a mean EW of at least {self._sum(self.ew)}" if self.ew else "mechanism"
        )

    def conditions_text(self, conditions: Sequence[Vector]) -> str:
        text = " and ".join(map(self._inequality, conditions))
        listing = f"the {len(conditions)} conditions of the certificate hold, renamings included"
        return text if len(text) < _LONG_LIST else listing

    def _inequality(self, a: Vector) -> str:
        return f"{self._sum([max(-x, 0) for x in a])} <= {self._sum([max(x, 0) for x in a])}"

    def _sum(self, vector: Sequence[Number]) -> str:
        pairs = zip(vector[1:], self.unknowns, strict=True)
        terms = [name if x == 1 else f"{Fraction(x)}*{name}" for x, name in pairs if x]
        terms += [str(vector[0])] if vector[0] or not terms else []
        return " + ".join(terms).replace("+ -", "- ")


def size_of(item: Json) -> int:
    """Return the price of reading a part of the file once more."""
    return len(repr(item)) // 2
