"""A game, the axioms imposed on it, and their scope."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..axioms.core import EFFICIENCY
from ..axioms.rows import Axiom, Row
from ..axioms.selection import AxiomsLike, load_axioms
from ..errors import InputError
from ..games.domain import Domain
from ..games.game import Game
from ..games.loading import GameLike, load_game
from ..games.orders import Symmetry

SCOPES = ("local", "grand")


@dataclass(frozen=True)
class Setting:
    game: Game
    axioms: tuple[Axiom, ...]
    scope: str

    @classmethod
    def load(cls, game: GameLike, axioms: AxiomsLike, scope: str) -> "Setting":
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

    def domain(self, axiom: Axiom, widest: Domain) -> Domain:
        """Where an axiom's rows are needed, given what holds of the mechanisms in question."""
        if not axiom.builtin:
            widest = replace(widest, symmetry=Symmetry.none(widest.symmetry.coalition))
        if not self.local and not axiom.unscoped:
            return replace(widest, settled=False, top=True)
        # With costs, paying nothing after a late arrival is just what the axioms may forbid.
        inherited = axiom.inherited and not self.game.cost
        return widest if inherited else replace(widest, settled=False)

    def size(self, widest: Domain) -> int:
        domains = [self.domain(axiom, widest) for axiom in (EFFICIENCY, *self.axioms)]
        distinct = {(d.symmetry.trivial, d.settled, d.top): d for d in domains}
        return max(domain.size() for domain in distinct.values())

    def rows(self, widest: Domain) -> Iterator[Row]:
        for axiom in (EFFICIENCY, *self.axioms):
            yield from axiom.rows(self.game, self.domain(axiom, widest))


def check_scope(scope: str) -> str:
    if scope not in SCOPES:
        raise InputError(f"Unknown scope {scope!r}. Use local or grand.")
    return scope
