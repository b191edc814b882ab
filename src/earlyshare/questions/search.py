"""Can these axioms hold while that one fails? Can this mechanism be beaten?"""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Unpack

from earlyshare.errors import InputError, Undecided
from earlyshare.progress import track
from earlyshare.proofs import methods
from earlyshare.proofs.certificates.certificate import Certificate
from earlyshare.proofs.certificates.families import family_certificate
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.proofs.problem import Assessment
from earlyshare.rationals import legible
from earlyshare.reading.axioms import AxiomLike, load_axiom
from earlyshare.reading.games.loading import GameLike, load_game
from earlyshare.reading.mechanisms import MechanismLike, load_mechanism
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.from_paper import I4EA, OIR
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.games.families import Coverage, Family, coverage
from earlyshare.theory.games.game import Game
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing.conflicts import conflict_text
from earlyshare.writing.coverage import coverage_text, left_out_text, merit_text
from earlyshare.writing.document import Document
from earlyshare.writing.games import game_text
from earlyshare.writing.result import Result
from earlyshare.writing.saving import check_destinations, saved
from earlyshare.writing.shares import share_table
from earlyshare.writing.witnesses import Defeat, Violation, violation
from earlyshare.writing.wording import axioms_text, shown

from .docstrings import documented
from .families import FamilyOptions, load_family, split_family
from .settings import Settings, SolvingAGame, split_reading, warn_of_empty_axioms

_NEIGHBOURS = {
    I4EA.name: "This is the most that a delay of one place can gain. A longer one may gain more.",
    OIR.name: "This is the most that one arrival can take back. Several may take more.",
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Finding(Result):
    """What a search found.

    Attributes
    ----------
    found : bool or None
        None if undecided. If it is False, the certificate says which games were covered.
    game, player_count, table
        Where it was found, and the mechanism.
    violation, defeat, gap
        The row that the mechanism breaks, or the objective in which it wins, and by how much.
    coverage : Coverage or None
        If a family of games held nothing to find: how many of them have a mechanism
        (`with_mechanism`), and how many solvable ones have none (`left_out`).
    one_labelling : bool
        Whether labellings were left out that a function of yours could have told apart.
    """

    found: bool | None
    axioms: tuple[str, ...]
    scope: str
    violate: str | None
    beat: str | None
    objective: str | None
    worst: bool
    games_searched: int = 0
    coverage: Coverage | None = None
    game: Game | None = None
    violation: Violation | None = None
    defeat: Defeat | None = None
    table: ShareTable | None = None
    certificate: Certificate | None = None
    reason: str | None = None
    _search: "Search"
    _games: tuple[Game, ...] = ()
    _conflict: str | None = None
    _family: Family | None = None
    _derived = ("player_count", "gap", "labelled", "one_labelling")

    @property
    def labelled(self) -> bool:
        return bool(self._family and self._family.labelled)

    @property
    def one_labelling(self) -> bool:
        return bool(self._family and self._family.one_labelling)

    @property
    def player_count(self) -> int | None:
        return len(self.game.players) if self.game and self.found else None

    @property
    def gap(self) -> Fraction | None:
        witness = self.violation or self.defeat
        return witness.gap if witness else None

    @property
    def _margin(self) -> str:
        """The words for the gap. A strict row can be broken with none."""
        return f" by {legible(self.gap)}" if self.gap else ""

    @property
    def _arrivals(self) -> str | None:
        """The law of arrival under which all games were searched, unless it is uniform."""
        law = self._family.law if self._family else None
        return str(law) if law and not law.uniform else None

    def _context(self) -> dict[str, Any]:
        return {"arrivals": self._arrivals} if self._arrivals and not self.game else {}

    def _opening(self) -> str:
        axioms = axioms_text(self.axioms, self.scope)
        if self.game:
            return f"{game_text(self.game, in_full=True)}\n{axioms}"
        return f"Arrivals: {self._arrivals}\n{axioms}" if self._arrivals else axioms

    def _headline(self) -> str:
        if self.found is None:
            return f"undecided: {self.reason}"
        does = f"breaks {self.violate}" if self.violate else f"beats {shown(str(self.beat))}"
        does += merit_text(self._search.settings.objective, self.worst)
        if self.found:
            return f"found: a mechanism satisfies the axioms and {does}{self._margin}"
        if self._conflict:
            return "none: no mechanism satisfies the axioms at all, so nothing was tested"
        labelling = ", in one labelling of each game" if self.one_labelling else ""
        none = f"none: no mechanism satisfies the axioms and {does}{labelling}"
        if self.coverage and not self.coverage.with_mechanism:
            return f"none{labelling}: {coverage_text(self.coverage)}"
        return f"{none}; {coverage_text(self.coverage)}" if self.coverage else none

    def _body(self) -> Document:
        caveat = self._family.caveat if self._family else None
        # Without slack only neighbours' rows are tried, and their gaps can add up.
        which_rows = _NEIGHBOURS.get(str(self.violate)) if self.found else None
        return [*self._evidence(), *filter(None, [which_rows, caveat])]

    def _evidence(self) -> Document:
        if self.defeat:
            return [f"Witness: {self.defeat.text}.", *self.defeat._table()]
        if self.table and (witness := self.violation):
            return [f"Witness: {witness.text}.", *share_table(self.table, witness._cells)]
        if not self.certificate:
            return []
        # The claim goes on with notes, which the last two sentences here give more briefly.
        subject, scope, rest = self.certificate.claim.rpartition(f" in {self.scope} scope")
        proved = f"Proved: {subject}{scope}{rest.partition('. ')[0].removesuffix('.')}."
        why = self._conflict or left_out_text(self.coverage)
        return [*filter(None, [why, proved, self._taken_on_trust()])]

    def _taken_on_trust(self) -> str | None:
        """Return one sentence on what the certificate assumes of the user's functions."""
        search, family = self._search, self._family
        game_class = family.game_class if family else None
        given = [search.beat, *search.axioms, search.settings.objective, game_class]
        functions = {part.name: part for part in given if part and not part.builtin}
        if not functions:
            return None
        alike = ", and @anonymous" if any(x.anonymous for x in functions.values()) else ""
        return (
            f"The checker runs no code, so it takes on trust what {' and '.join(functions)} "
            f"gave{alike}. 'earlyshare verify' says so in full."
        )


class _SearchOptions(SolvingAGame, FamilyOptions, total=False):
    pass


@documented
def search(
    game: GameLike | None = None,
    *,
    violate: AxiomLike | None = None,
    beat: MechanismLike | None = None,
    objective: ObjectiveLike | None = None,
    worst: bool = False,
    max_players: int = 4,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[_SearchOptions],
) -> Finding:
    """Look for a mechanism that satisfies the axioms and yet breaks another, or beats a mechanism.

    Without a game it goes through all games, fewest players first. Of the smallest games on which
    it succeeds, `violate` returns the one with the widest gap, and `beat` the first. If it finds
    nothing, it proves that there is nothing to find.

    Parameters
    ----------
    game : optional
        Search this game alone. Anything that `load_game` takes.
    violate : str or Axiom, optional
        The axiom to break, by as much as possible: without slack, i4ea by a delay of one place
        and oir by one arrival. If `axioms` is left out, the others of the paper's four are kept.
    beat : optional
        The mechanism to beat, given as to `certify`. Give either this or `violate`.
    objective : str or Objective, optional
        With `beat`: "ew" at some order, or the mean of "sd" or of your own. The default is SD,
        and failing that EW.
    worst : bool, default False
        With `beat`: compare the objective at each mechanism's worst order.
    {max_players}
    arrivals : str, optional
        The law of arrival, as in `load_game`. Without a game it implies `labelled`, and has a
        weight for each of `max_players`, of which a smaller game takes the first.
    output : path, optional
        Save the mechanism found there, as a share table.
    {certificate}
    {options}

    Returns
    -------
    Finding
        Whether one was `found`; if so the `game`, the mechanism's `table` and the `gap`.

    Examples
    --------
    >>> import earlyshare as es
    >>> found = es.search(axioms="sf,oir,i4ea", violate="mos")
    >>> found.game, found.gap
    (<Game 'ABC', 3 players>, Fraction(1, 1))
    >>> es.search(beat="evs", max_players=3).found
    False
    """
    check_destinations(output, certificate, formats=(".json", ".json"))
    if (violate is None) == (beat is None) or (beat is None and (objective or worst)):
        raise InputError(
            "Give either --violate AXIOM, or --beat MECHANISM with its --objective and --worst."
        )
    chosen, others = split_family(options)
    reading, rest = split_reading(others)
    settings = Settings.load(objective, **rest)
    tested = None if violate is None else load_axiom(violate, beside=settings.axioms)
    if tested and options.get("axioms") is None:
        kept = tuple(axiom for axiom in settings.axioms if axiom.name != tested.name)
        settings = replace(settings, axioms=kept)
    beaten = None if beat is None else load_mechanism(beat)
    question = Search(settings=settings, violate=tested, beat=beaten, worst=worst)
    if game is None:
        _check_no_reading(reading)
        result = question.through(load_family(1, max_players, **chosen))
    else:
        _check_no_family(chosen)
        result = question.on(load_game(game, **split_reading(options)[0]))
    warn_of_empty_axioms(question.axioms, result._games, settings.scope, settings.budget)
    return saved(result, (result.certificate, certificate), (result.table, output))


def _check_no_reading(reading: dict[str, Any]) -> None:
    for name, given in reading.items():
        if given:
            raise InputError(f"--{name} and its like go with a GAME. Try --max-players.")


def _check_no_family(chosen: dict[str, Any]) -> None:
    for name, flag in [("labelled", "--labelled"), ("class_", "--class")]:
        if chosen.get(name):
            raise InputError(f"{flag} chooses among all games. Leave out either it or the GAME.")


@dataclass(frozen=True, kw_only=True)
class Search:
    """What is sought: a mechanism under the axioms that does one of `violate` and `beat`."""

    settings: Settings
    violate: Axiom | None = None
    beat: Mechanism | None = None
    worst: bool = False

    @property
    def axioms(self) -> list[Axiom]:
        """Those assumed, and any that is tested."""
        return [*self.settings.axioms, *filter(None, [self.violate])]

    def on(self, game: Game) -> Finding:
        """Search one game."""
        try:
            return replace(self._decide(game), games_searched=1, _games=(game,))
        except Undecided as error:
            return self._finding(None, reason=str(error))

    def through(self, family: Family) -> Finding:
        """Return a finding among the games with fewest players, or the proof that there is none."""
        self.settings.check_objective(family.has_ew)
        family = family.judged_by(self.beat, *self.axioms, self.settings.objective)
        findings: list[Finding] = []
        try:
            result = self._first_found(family, findings) or self._none_found(family, findings)
        except Undecided as error:
            result = self._finding(None, reason=str(error))
        games = tuple(finding.game for finding in findings if finding.game)
        return replace(result, games_searched=len(games), _games=games, _family=family)

    def _first_found(self, family: Family, findings: list[Finding]) -> Finding | None:
        """Add each game's finding to the list. One defeat is enough, but breaches are compared."""
        for players in family.sizes:
            games = list(family.games(players, self.settings.budget))
            for game in track("Searching the games", games, len(games)):
                findings.append(self._decide(game))
                if findings[-1].defeat:
                    break
            if found := [finding for finding in findings if finding.found]:
                return max(found, key=lambda finding: finding.gap or 0)
        return None

    def _none_found(self, family: Family, findings: list[Finding]) -> Finding:
        family.check_not_empty(len(findings))
        parts = [finding.certificate.data for finding in findings if finding.certificate]
        feasible = [x.game for x in findings if x.game and not x._conflict]
        infeasible = [x.game for x in findings if x.game and x._conflict]
        proved = family_certificate(family, parts)
        return self._finding(False, certificate=proved, coverage=coverage(feasible, infeasible))

    def _decide(self, game: Game) -> Finding:
        problem = self.settings.problem(
            game, mechanism=self.beat, tested=self.violate, worst=self.worst
        )
        answer = methods.violate(problem) if self.violate else methods.beat(problem)
        nothing = self._finding(False, game=game, certificate=answer.certificate)
        if isinstance(answer, Conflict):
            return replace(nothing, _conflict=conflict_text(answer))
        if isinstance(answer, Assessment):
            for defeat in map(Defeat.of, answer.defeats):
                return replace(nothing, found=True, defeat=defeat, table=defeat.rival)
        elif answer.row and answer.table:
            witness = violation(game, answer.row, answer.table.at)
            return replace(nothing, found=True, violation=witness, table=answer.table)
        return nothing

    def _finding(self, found: bool | None, **details: Any) -> Finding:
        objective = self.settings.objective
        return Finding(
            found=found,
            axioms=self.settings.axiom_labels,
            scope=self.settings.scope,
            violate=self.violate.label if self.violate else None,
            beat=self.beat.name if self.beat else None,
            objective=objective.name if objective else None,
            worst=self.worst,
            _search=self,
            **details,
        )
