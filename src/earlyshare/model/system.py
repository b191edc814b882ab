"""A game, the axioms imposed on it, and their scope."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from earlyshare.budget import Budget
from earlyshare.rationals import Number
from earlyshare.theory.axioms.from_paper import EFFICIENCY
from earlyshare.theory.axioms.rows import Axiom, Row
from earlyshare.theory.axioms.written import WrittenAxiom
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Symmetry
from earlyshare.theory.games.prefixes import PrefixSet

SCOPES = ("local", "grand")


@dataclass(frozen=True)
class AxiomSystem:
    game: Game
    axioms: tuple[Axiom, ...]
    scope: str

    @property
    def names(self) -> tuple[str, ...]:
        """The axioms' names with any slack, as in i4ea~1/2."""
        return tuple(axiom.label for axiom in self.axioms)

    @property
    def local(self) -> bool:
        return self.scope == "local"

    @property
    def builtin(self) -> bool:
        """Whether the checker has its own statement of every axiom."""
        return all(axiom.builtin for axiom in self.axioms)

    @property
    def anonymous(self) -> bool:
        """Whether every axiom is known to treat players alike."""
        return all(axiom.anonymous for axiom in self.axioms)

    @property
    def equal_subgames_agree(self) -> bool:
        """Whether equal subgames are known, to the checker too, to have the same rows."""
        return self.builtin and self.anonymous

    @property
    def user_defined(self) -> list[WrittenAxiom]:
        """The axioms whose rows a certificate must list."""
        return [a for a in self.axioms if isinstance(a, WrittenAxiom) and not a.builtin]

    def assumes(self, *axioms: Axiom) -> bool:
        """Return whether each of these axioms is imposed, with just the slack that it has."""
        return all(self.slack_on(axiom) == axiom.slack for axiom in axioms)

    def imposed(self, axiom: Axiom) -> Axiom:
        """Return an axiom that is known to be imposed, with the slack that it has here."""
        return next(a for a in self.axioms if a.name == axiom.name)

    def slack_on(self, axiom: Axiom) -> Number | None:
        """Return the slack with which an axiom is imposed, or None if it is not imposed."""
        return next((a.slack for a in self.axioms if a.name == axiom.name), None)

    def with_slack(self, axiom: Axiom, slack: Number) -> "AxiomSystem":
        axioms = (a.with_slack(slack) if a.name == axiom.name else a for a in self.axioms)
        return replace(self, axioms=tuple(axioms))

    def without(self, axiom: Axiom) -> "AxiomSystem":
        return replace(self, axioms=tuple(a for a in self.axioms if a.name != axiom.name))

    def symmetry(self, coalition: int) -> Symmetry:
        """Return the swaps that keep both a subgame and the axioms as they are."""
        v = self.game.v
        if self.equal_subgames_agree:
            return v.symmetry(coalition)
        if self.anonymous:
            # A certificate vouches for a user's rows only under swaps of the whole game.
            return Symmetry(v.symmetry(v.everyone).split(coalition))
        return Symmetry.none(coalition)

    def prefixes_for(self, axiom: Axiom, widest: PrefixSet) -> PrefixSet:
        """Return where an axiom's rows are needed, for the mechanisms that `widest` describes."""
        if not axiom.anonymous:
            widest = replace(widest, symmetry=Symmetry.none(widest.symmetry.coalition))
        if not self.local and not axiom.unscoped:
            return replace(widest, settled=False, top=True)
        # With costs, paying nothing after a late arrival is just what the axioms may forbid.
        inherited = axiom.inherited and not self.game.cost
        if axiom.needs_lemma_3:
            inherited = inherited and not axiom.slack and self.game.v.law.backwards
        return widest if inherited else replace(widest, settled=False)

    def orders_for(self, axiom: Axiom) -> PrefixSet:
        """Return where an axiom's rows are needed, for any mechanism with the game's symmetry."""
        v = self.game.v
        return self.prefixes_for(axiom, PrefixSet(v, v.symmetry(v.everyone)))

    def size(self, widest: PrefixSet) -> int:
        """Return the most shares that the rows of any one axiom touch."""
        sets = [self.prefixes_for(axiom, widest) for axiom in (EFFICIENCY, *self.axioms)]
        distinct = {(d.symmetry.trivial, d.settled, d.top): d for d in sets}
        return max(prefixes.size() for prefixes in distinct.values())

    def has_a_row(self, axiom: Axiom, budget: Budget) -> bool:
        """Return whether an axiom asks anything of the game. Raises LimitError if it is large."""
        prefixes = self.orders_for(axiom)
        budget.admit(prefixes.size())
        return any(True for _ in axiom.instances(self.game, prefixes))

    def rows(self, widest: PrefixSet) -> Iterator[Row]:
        for axiom in (EFFICIENCY, *self.axioms):
            yield from axiom.rows(self.game, self.prefixes_for(axiom, widest))
