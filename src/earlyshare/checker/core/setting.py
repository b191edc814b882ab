"""What a certificate assumes: a game, axioms with their slack, and a scope.

From these and the table of axioms follow the rows that it may cite and the lemmas that it may use.
"""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy

from ..bookkeeping.quoting import function_text, quoted
from .assumptions import read_assumption
from .axioms import AXIOMS, DEFINITIONS, STEP_ROWS, Axiom, Domain
from .formula_axioms import PREFIX, formula_axiom
from .game import Game
from .reading import Json, Number, Rejected, label, listed, number, require
from .rows import Name, Row
from .symmetry import Classes, Order, lies_within, union
from .work import Work


class Setting:
    """`slack` has a key for each assumed axiom.

    `records` has the table's record for each name of a row, and for each formula that was read.
    `user_axioms` are those whose rows the file lists, whether it assumes them or tests them.
    `unknowns` gives values to the unknowns that formulas may name.
    """

    def __init__(
        self, record: Json, work: Work, unknowns: Mapping[str, Number] | None = None
    ) -> None:
        self.work, self._unknowns = work, unknowns or {}
        self.game = Game(record["game"], work)
        require(record["scope"] in ("local", "grand"), "the scope is unknown")
        self.local = record["scope"] == "local"
        self.records: dict[str, Axiom] = AXIOMS | DEFINITIONS | STEP_ROWS
        self.user_axioms = {
            self._user_name(name): read_assumption(self.game, name, listing)
            for name, listing in record.get("assumptions", {}).items()
        }
        self.slack = dict(map(self.read_axiom, listed(record["axioms"])))
        require(len(self.slack) == len(record["axioms"]), "an axiom is repeated")

    def _user_name(self, name: Json) -> str:
        lowered = label(name).lower()
        is_ours = lowered in self.records or lowered.startswith(PREFIX)
        require(not is_ours, "an assumption has a known name")
        return label(name)

    def read_axiom(self, text: Json) -> tuple[str, Number]:
        """Return an axiom's name and slack, from a text such as `oir` or `i4ea~1/2`."""
        axiom, slack = text, None
        if "~" in text and text not in self.user_axioms:
            axiom, _, slack = text.rpartition("~")
        if axiom.startswith(PREFIX):
            if axiom not in self.records:
                formula = axiom.removeprefix(PREFIX)
                self.records[axiom] = formula_axiom(formula, self.game, self._unknowns)
        else:
            require(axiom in AXIOMS or axiom in self.user_axioms, "an axiom is unknown")
        if slack is None:
            return axiom, 0
        require(number(slack) > 0, "a slack is not positive")
        self.work.notice([number(slack)])
        return axiom, number(slack)

    def axiom_text(self, axiom: str, slack: Number | None = None) -> str:
        """Return an axiom as a sentence shows it, by default with the slack that is assumed."""
        if axiom.startswith(PREFIX):
            name = quoted(axiom)
        else:
            name = axiom if axiom in self.records else function_text(axiom)
        slack = self.slack.get(axiom, 0) if slack is None else slack
        return f"{name} with slack {slack}" if slack else name

    def without(self, axiom: str) -> "Setting":
        fewer = copy(self)
        fewer.slack = {name: slack for name, slack in self.slack.items() if name != axiom}
        return fewer

    def assumes_exactly(self, axiom: str) -> bool:
        return self.slack.get(axiom) == 0

    @property
    def derived_axioms(self) -> dict[str, Axiom]:
        """The assumed axioms whose rows the checker derives itself, with their records."""
        return {name: self.records[name] for name in self.slack if name not in self.user_axioms}

    # Which lemmas apply.

    @property
    def idle_arrivals_change_nothing(self) -> bool:
        """Whether Lemma 2 applies, so that every mechanism is settled."""
        return self.assumes_exactly("oir") and not self.game.cost

    @property
    def step_rows_hold(self) -> bool:
        """Whether the first half of Lemma 3 applies."""
        return self.local and self.assumes_exactly("sf") and self.game.law.drawn_backwards

    @property
    def only_needed_players_gain(self) -> bool:
        """Whether Lemmas 2 and 3 both apply."""
        return self.idle_arrivals_change_nothing and self.step_rows_hold

    @property
    def every_mechanism_is_symmetric(self) -> bool:
        """Whether Lemma 4(b) applies."""
        return self.local and self.assumes_exactly("anonymity")

    def swaps_keep(self, axioms: Iterable[str], classes: Classes) -> bool:
        """Return whether Lemma 4 applies: swaps within classes map the axioms onto themselves."""
        in_scope = self.local or union(classes) == self.game.everyone
        return in_scope and all(self._has_symmetry(axiom, classes) for axiom in axioms)

    def _has_symmetry(self, axiom: str, classes: Classes) -> bool:
        if axiom in self.user_axioms:
            self.work.spend(self.game.n)
            return lies_within(classes, self.user_axioms[axiom].classes)
        return self.records[axiom].anonymous or all(len(c) == 1 for c in classes)

    @property
    def derived_axioms_are_inherited(self) -> bool:
        """Whether Lemma 5 applies to them."""
        each = (x.inherited(self.game, self.slack[name]) for name, x in self.derived_axioms.items())
        return self.local and not self.game.cost and all(each)

    def is_anonymous(self, claim: Json) -> bool:
        """Return whether Lemma 21 applies to the axioms, and to any that the claim tests."""
        tested = [self.read_axiom(claim["axiom"])[0]] if "axiom" in claim else []
        named = [*self.slack, *tested]
        return not self.user_axioms and all(self.records[axiom].anonymous for axiom in named)

    # Which rows there are.

    def assumes_rows_of(self, cited: str, settled: bool) -> bool:
        """Return whether the axioms ask this kind of row of a mechanism, settled or not."""
        return cited in self.slack or (cited in STEP_ROWS and self.step_rows_hold and settled)

    def may_cite(self, cited: str, settled: bool = False) -> bool:
        """Return whether such rows hold of every mechanism that satisfies the axioms.

        With `settled`, the proof is about settled mechanisms only.
        """
        settled = settled or self.idle_arrivals_change_nothing
        return cited in DEFINITIONS or self.assumes_rows_of(cited, settled)

    def is_mean(self, cited: str) -> bool:
        return cited in self.records and self.records[cited].is_mean

    def in_scope(self, axiom: str, order: Order) -> bool:
        return self.local or len(order) == self.game.n or self.records[axiom].in_every_scope

    def row(self, name: Name, symmetry: Classes, slack: Number | None = None) -> Row:
        """Return the row of that name, for mechanisms that are known to have the symmetry.

        By default, it has the slack that is assumed.
        """
        row = self._row(name, symmetry, self.slack.get(name.axiom, 0) if slack is None else slack)
        if row is None:
            where, axiom = self.game.show(name.order), function_text(name.axiom[:200])
            raise Rejected(f"a row at {where} is no instance of {axiom} in this scope")
        return row

    def _row(self, name: Name, symmetry: Classes, slack: Number) -> Row | None:
        self.work.spend(8 + len(name.order))
        if name.axiom in self.user_axioms:
            row = self.user_axioms[name.axiom].row(name)
        elif not name.order or name.number or not self.in_scope(name.axiom, name.order):
            return None
        elif (axiom := self.records[name.axiom]).is_mean:
            row = axiom.row(self.game, name._replace(symmetry=tuple(symmetry)))
            slack *= len(row.terms) if row else 0
        else:
            row = axiom.row(self.game, name)
        return row and row.with_slack(slack)

    def every_row(self, axiom: str, slack: Number, up_to: Classes) -> Iterator[Row]:
        """Yield an axiom's rows, though their images under swaps within `up_to` may be left out."""
        if axiom in self.user_axioms:
            return (row.with_slack(slack) for row in self.user_axioms[axiom].rows(up_to))
        grand_only = not self.local and not self.records[axiom].in_every_scope
        names = self.records[axiom].names(Domain(axiom, slack, self.game, up_to, grand_only))
        return filter(None, (self._row(name, self.game.alone, slack) for name in names))
