"""Can these axioms hold while that one fails? Can this mechanism be beaten?"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Unpack

from .. import limits
from ..axioms.rows import Axiom
from ..axioms.selection import DEFAULT, AxiomLike, AxiomsLike, load_axiom, load_axioms
from ..budget import Budget
from ..certificates.certificate import Certificate, certificate, collection
from ..certificates.claims import infeasibility
from ..docstrings import documented
from ..errors import InputError, Undecided
from ..files.text import PathLike
from ..games.enumeration import all_games, check_family
from ..games.game import Game
from ..mechanisms.mechanism import Mechanism, MechanismLike, load_mechanism
from ..mechanisms.table import ShareTable
from ..model.goals import load_objective
from ..model.model import Impossible
from ..model.system import AxiomSystem, check_scope
from ..proofs.best_on_whole_game import Contest
from ..proofs.broken_rows import objectives
from ..proofs.infeasibility import rule_out_unsolvable
from ..proofs.widest_breach import widest_breach
from ..rationals import legible
from ..readers.loading import GameLike, Reading, load_game
from ..render.document import Document
from ..render.games import game_text
from ..render.shares import share_table
from ..results.result import Result
from ..results.saving import check_destinations, saved
from ..results.witnesses import Defeat, Violation
from ..results.wording import axioms_text, shown


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Finding(Result):
    """`found` is None if undecided. If it is False, the certificate says what was covered."""

    found: bool | None
    axioms: tuple[str, ...]
    scope: str
    violate: str | None
    beat: str | None
    games_searched: int
    game: Game | None = None
    violation: Violation | None = None
    defeat: Defeat | None = None
    table: ShareTable | None = None
    certificate: Certificate | None = None
    reason: str | None = None
    _derived = ("player_count", "gap")

    @property
    def player_count(self) -> int | None:
        return len(self.game.players) if self.game and self.found else None

    @property
    def gap(self) -> Fraction | None:
        witness = self.violation or self.defeat
        return witness.gap if witness else None

    @property
    def _margin(self) -> str:
        """A strict row can be broken with a gap of 0."""
        return f" by {legible(self.gap)}" if self.gap else ""

    def _opening(self) -> str:
        return (f"{game_text(self.game)}\n" if self.game else "") + axioms_text(
            self.axioms, self.scope
        )

    def _headline(self) -> str:
        if self.found is None:
            return f"undecided: {self.reason}"
        does = f"breaks {self.violate}" if self.violate else f"beats {shown(str(self.beat))}"
        if self.found:
            return f"found: a mechanism satisfies the axioms and {does}{self._margin}"
        return f"none: no mechanism satisfies the axioms and {does}"

    def _body(self) -> Document:
        if self.defeat:
            return [f"Witness: {self.defeat.text}.", *self.defeat._table()]
        if self.table and (witness := self.violation):
            return [f"Witness: {witness.text}.", *share_table(self.table, witness._cells)]
        return [f"Proved: {self.certificate.claim}"] if self.certificate else []


@documented
def search(
    game: GameLike | None = None,
    *,
    violate: AxiomLike | None = None,
    beat: MechanismLike | None = None,
    objective: str | None = None,
    axioms: AxiomsLike | None = None,
    scope: str = "local",
    max_players: int = 4,
    max_value: int = 1,
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Finding:
    """Look for a mechanism that satisfies the axioms and breaks `violate`, or beats `beat`.

    With no game, it tries all with values 0 to `max_value`, fewest players first. The axioms
    default to the paper's four, less the one to break; the objective, to SD and then EW.
    """
    check_destinations(output, certificate)
    cost = reading.get("cost", False)
    if game is not None:
        game = load_game(game, **reading)
    elif flags := [name for name, given in reading.items() if given and name != "cost"]:
        raise InputError(f"--{flags[0]} and its like go with a GAME. Try --max-players.")
    result = _search_on(
        game,
        violate,
        beat,
        objective,
        axioms,
        scope,
        max_players,
        max_value,
        cost,
        solver,
        time_limit,
        max_size,
    )
    return saved(result, (result.certificate, certificate), (result.table, output))


def _search_on(
    game: GameLike | None,
    violate: AxiomLike | None,
    beat: MechanismLike | None,
    objective: str | None,
    axioms: AxiomsLike | None,
    scope: str,
    max_players: int,
    max_value: int,
    cost: bool,
    solver: str,
    time_limit: float | None,
    max_size: int,
) -> Finding:
    budget, scope = Budget(solver, time_limit, max_size), check_scope(scope)
    if (violate is None) == (beat is None) or (violate is not None and objective is not None):
        raise InputError("Give either --violate AXIOM, or --beat MECHANISM and its --objective.")
    tested = None if violate is None else load_axiom(violate)
    rule = None if beat is None else load_mechanism(beat)
    assumed = load_axioms(DEFAULT if axioms is None else axioms)
    if tested and axioms is None:
        assumed = tuple(axiom for axiom in assumed if axiom.name != tested.name)
    load_axioms([*assumed, *filter(None, [tested])])
    answer = partial(
        Finding,
        axioms=tuple(axiom.name for axiom in assumed),
        scope=scope,
        violate=tested.name if tested else None,
        beat=rule.name if rule else None,
    )

    def on(game: Game, searched: int) -> Finding:
        system, result = (
            AxiomSystem(game, assumed, scope),
            partial(answer, game=game, games_searched=searched),
        )
        try:
            if tested:
                return _violate(system, tested, budget, result)
            assert rule
            return _beat(system, rule, objective, budget, result)
        except Impossible as error:
            proved = infeasibility(system, error.proof, budget, *filter(None, [tested]))
            return result(found=False, certificate=proved)

    try:
        if game is not None:
            return on(load_game(game, cost=cost), 1)
        check_family(max_players, max_value)
        if objective is not None and objective.lower() == "ew" and max_value > 1:
            raise InputError("EW is defined only for 0-1 games of value. Use --objective sd.")
        return _through_all(on, max_players, max_value, cost, answer, first=bool(rule))
    except Undecided as error:
        return answer(found=None, games_searched=0, reason=str(error))


def _through_all(
    on: Callable[[Game, int], Finding],
    most: int,
    top: int,
    cost: bool,
    answer: partial[Finding],
    first: bool,
) -> Finding:
    """Of the games with fewest players: the first that is found, or that with the widest gap."""
    parts, searched = [], 0
    for players in range(1, most + 1):
        found: list[Finding] = []
        for game in _games(players, top, cost):
            finding = on(game, searched := searched + 1)
            if finding.found and first:
                return finding
            if finding.found:
                found.append(finding)
            elif finding.certificate:
                parts.append(finding.certificate.data)
        if found:
            return replace(max(found, key=lambda x: x.gap or 0), games_searched=searched)
    family = {"games": "all", "players": [1, most], "max_value": top, "cost": cost}
    return answer(found=False, games_searched=searched, certificate=collection(family, parts))


def _games(players: int, top: int, cost: bool) -> Iterator[Game]:
    return (load_game(game, cost=cost) for game in all_games(players, max_value=top))


def _violate(
    system: AxiomSystem, axiom: Axiom, budget: Budget, answer: partial[Finding]
) -> Finding:
    rule_out_unsolvable(system, budget)
    breach = widest_breach(system, axiom, budget)
    return answer(found=breach.violation is not None, **vars(breach))


def _beat(
    system: AxiomSystem,
    mechanism: Mechanism,
    objective: str | None,
    budget: Budget,
    answer: partial[Finding],
) -> Finding:
    mechanism.check(system.game)
    aims = objectives(system.game)
    if objective is not None:
        if not isinstance(aim := load_objective(objective, system.game), str):
            raise InputError("--beat takes the objective ew or sd. Use optimize for your own.")
        aims = (aim,)
    rule_out_unsolvable(system, budget)
    contest = Contest(system, mechanism, budget)
    for aim in reversed(aims):
        if defeat := contest.defeat(aim, widest=True):
            proved = certificate(system, contest.beaten_claim(defeat), budget)
            return answer(found=True, defeat=defeat, table=defeat.rival, certificate=proved)
    return answer(
        found=False, certificate=certificate(system, contest.best_claim(aims, False), budget)
    )
