"""What a worker does: decide some games, and return one line of results for each."""

from dataclasses import dataclass

from ..axioms.selection import AxiomLike, load_axioms
from ..budget import Budget
from ..certificates.certificate import certificate
from ..errors import InputError, Undecided
from ..explore.certify import decide
from ..files.structured import Record
from ..games.construction import default_names
from ..games.enumeration import is_solvable
from ..games.game import Game
from ..games.valuations import Winning
from ..mechanisms.mechanism import Mechanism, load_mechanism
from ..model.blocks import block_of
from ..model.system import AxiomSystem
from ..proofs.best_by_blocks import BlockProver

Job = tuple[int, int, list[int]]
"""A game's number in the census, its player count and its minimal winning coalitions."""


@dataclass(frozen=True)
class Plan:
    """Built-in axioms and mechanisms travel by name; a user's travel as code."""

    mechanism: str | Mechanism
    axioms: tuple[AxiomLike, ...]
    scope: str
    blocks: bool
    solver: str
    time_limit: float | None
    max_size: int
    certificates: bool


def run(plan: Plan, jobs: list[Job]) -> list[Record]:
    axioms, mechanism, entries = load_axioms(plan.axioms), plan.mechanism, []
    mechanism = load_mechanism(mechanism) if isinstance(mechanism, str) else mechanism
    for number, players, winning in jobs:
        game = Game(default_names(players), Winning(players, winning))
        system = AxiomSystem(game, axioms, plan.scope)
        budget = Budget(plan.solver, plan.time_limit, plan.max_size)
        entry = {
            "number": number,
            "game": str(game),
            "players": players,
            "solvable": is_solvable(game),
        }
        try:
            entry |= (_block if plan.blocks else _whole_game)(system, mechanism, budget)
        except InputError as error:
            raise type(error)(f"On the game {game} with {players} players: {error}") from None
        entries.append(entry if plan.certificates else entry | {"certificate": None})
    return entries


def _whole_game(system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> Record:
    result = decide(system, mechanism, budget)
    beaten = {defeat.objective for defeat in result.defeats}
    return {
        "verdict": result.verdict,
        "expected_ew": None if result.expected_ew is None else str(result.expected_ew),
        "expected_sd": None if result.expected_sd is None else str(result.expected_sd),
        "ew_beaten": "ew" in beaten,
        "sd_beaten": "sd" in beaten,
        "reason": result.violation.text if result.violation else result.reason,
        "certificate": result.certificate and result.certificate.data,
    }


def _block(system: AxiomSystem, mechanism: Mechanism, budget: Budget) -> Record:
    v, prover = system.game.v, BlockProver(system, mechanism, budget)
    block = block_of(v, tuple(range(v.size)), v.everyone)
    try:
        if not prover.broken_row(block) and (claim := prover.block_claim(block)):
            return {"verdict": "certified", "certificate": certificate(system, claim, budget).data}
    except Undecided as error:
        return {"verdict": "undecided", "reason": str(error)}
    # A block that is not proved refutes nothing, but it is itself a game that contains it.
    entry = _whole_game(system, mechanism, budget)
    if entry["verdict"] != "certified":
        return entry
    reason = "the block's term can be beaten, but not its game; run the census without --blocks"
    return {"verdict": "undecided", "reason": reason}
