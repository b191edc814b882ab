"""A game, the axioms imposed on it, and their scope."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..axioms.from_paper import EFFICIENCY
from ..axioms.rows import Axiom, Row
from ..axioms.selection import AxiomsLike, load_axioms
from ..errors import InputError
from ..games.game import Game
from ..games.orders import Symmetry
from ..games.prefixes import PrefixSet
from ..readers.loading import GameLike, load_game

SCOPES = ("local", "grand")


@dataclass(frozen=True)
class AxiomSystem:
    game: Game
    axioms: tuple[Axiom, ...]
    scope: str

    @classmethod
    def load(cls, game: GameLike, axioms: AxiomsLike, scope: str) -> "AxiomSystem":
        return cls(load_game(game), load_axioms(axioms), check_scope(scope))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(axiom.name for axiom in self.axioms)

    @property
    def local(self) -> bool:
        return self.scope == "local"

    @property
    def builtin(self) -> bool:
        return all(axiom.builtin for axiom in self.axioms)

    def assumes(self, *names: str) -> bool:
        return set(names) <= set(self.names)

    def symmetry(self, coalition: int) -> Symmetry:
        """The swaps that keep both a subgame and the axioms as they are."""
        return self.game.v.symmetry(coalition) if self.builtin else Symmetry.none(coalition)

    def prefixes_for(self, axiom: Axiom, widest: PrefixSet) -> PrefixSet:
        """Where an axiom's rows are needed, given what holds of the mechanisms in question."""
        if not axiom.builtin:
            widest = replace(widest, symmetry=Symmetry.none(widest.symmetry.coalition))
        if not self.local and not axiom.unscoped:
            return replace(widest, settled=False, top=True)
        # With costs, paying nothing after a late arrival is just what the axioms may forbid.
        inherited = axiom.inherited and not self.game.cost
        return widest if inherited else replace(widest, settled=False)

    def size(self, widest: PrefixSet) -> int:
        sets = [self.prefixes_for(axiom, widest) for axiom in (EFFICIENCY, *self.axioms)]
        distinct = {(d.symmetry.trivial, d.settled, d.top): d for d in sets}
        return max(prefixes.size() for prefixes in distinct.values())

    def rows(self, widest: PrefixSet) -> Iterator[Row]:
        for axiom in (EFFICIENCY, *self.axioms):
            yield from axiom.rows(self.game, self.prefixes_for(axiom, widest))


def check_scope(scope: str) -> str:
    if scope not in SCOPES:
        raise InputError(f"Unknown scope {scope!r}. Use local or grand.")
    return scope
