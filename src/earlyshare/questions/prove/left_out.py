"""A solvable game that a theorem leaves out, because its axioms allow no mechanism there."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import LimitError, Undecided
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs import methods
from earlyshare.proofs.certificates.certificate import Certificate
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.proofs.problem import Problem
from earlyshare.proofs.theorems.omissions import Omission
from earlyshare.proofs.theorems.witnesses import Witness
from earlyshare.theory.games.game import Game
from earlyshare.writing.result import Result

from .question import Question
from .refuting import values_text

_SHARE_OF_THE_SIZE = 8


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LeftOut(Result):
    """A solvable game with no mechanism under a theorem's axioms.

    Attributes
    ----------
    game : Game or None
        None if it has more players than a game may have.
    player_count : int
    at : dict or None
        The values of the unknowns at which it has no mechanism.
    certificate : Certificate or None
        A Farkas certificate for this game alone, if the game is small enough to solve. The
        theorem's own certificate proves that there is such a game in any case.
    """

    game: Game | None
    player_count: int
    at: dict[str, Fraction] | None
    certificate: Certificate | None = None
    _is_smallest: bool = False

    @classmethod
    def of(cls, omission: Omission, question: Question, budget: Budget) -> "LeftOut":
        _, m, k, arrived = omission.entry
        witness = Witness(m, m, k, nulls=arrived - Witness(m, m, k).size)
        game, proof = witness.game() if arrived <= limits.PLAYERS else None, None
        if game:
            system = AxiomSystem(game, question.axioms_at(omission.at), "local")
            # The theorem stands without this second proof, so that may not cost much.
            with suppress(LimitError, Undecided):
                found = methods.exists(Problem(system, budget.part(_SHARE_OF_THE_SIZE)))
                proof = found.certificate if isinstance(found, Conflict) else None
        return cls(
            game=game,
            player_count=arrived,
            at={name: Fraction(value) for name, value in omission.at.items()} or None,
            certificate=proof,
            _is_smallest=omission.is_smallest,
        )

    def _headline(self) -> str:
        which = "the smallest game" if self._is_smallest else "one game"
        at = f", at {values_text(self.at)}," if self.at else ""
        example = f": {self.game}" if self.game else ""
        return f"{which} that is left out{at} has {self.player_count} players{example}"
