"""Can these axioms hold while that one fails? Can this mechanism be beaten?"""

from dataclasses import dataclass, replace
from typing import Any, Unpack

from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.model.goals import objective_name
from earlyshare.model.model import Impossible
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.proofs.best_by_blocks import unbeaten_claim
from earlyshare.proofs.best_on_whole_game import Contest
from earlyshare.proofs.certificates.certificate import Certificate, certificate
from earlyshare.proofs.certificates.families import family_certificate
from earlyshare.proofs.infeasibility import conflict, rule_out_plain_conflict
from earlyshare.proofs.scoring import Objectives, judged_by
from earlyshare.proofs.widest_breach import widest_breach
from earlyshare.reading.axioms import AxiomLike, load_axiom
from earlyshare.reading.classes import ClassLike
from earlyshare.reading.games.loading import GameLike, load_game
from earlyshare.reading.mechanisms import MechanismLike, load_mechanism
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.games.families import Family
from earlyshare.theory.games.game import Game
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.writing.conflicts import conflict_text
from earlyshare.writing.saving import check_destinations, saved
from earlyshare.writing.witnesses import Defeat, violation

from .docstrings import documented
from .families import load_family
from .finding import Finding as Finding
from .settings import Settings, SolvingAGame, split_reading


@documented
def search(
    game: GameLike | None = None,
    *,
    violate: AxiomLike | None = None,
    beat: MechanismLike | None = None,
    objective: ObjectiveLike | None = None,
    worst: bool = False,
    max_players: int = 4,
    max_value: int = 1,
    class_: ClassLike | None = None,
    labelled: bool = False,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAGame],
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
    {max_value}
    {class_}
    {labelled}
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
    check_destinations(output, certificate)
    if (violate is None) == (beat is None) or (beat is None and (objective or worst)):
        raise InputError(
            "Give either --violate AXIOM, or --beat MECHANISM with its --objective and --worst."
        )
    reading, rest = split_reading(options)
    settings = Settings.load(objective, **rest)
    tested = None if violate is None else load_axiom(violate, beside=settings.axioms)
    if tested and options.get("axioms") is None:
        others = tuple(axiom for axiom in settings.axioms if axiom.name != tested.name)
        settings = replace(settings, axioms=others)
    beaten = None if beat is None else load_mechanism(beat)
    question = Search(settings=settings, violate=tested, beat=beaten, worst=worst)
    if game is None:
        _check_no_reading(reading)
        family = load_family(
            1,
            max_players,
            max_value=max_value,
            cost=reading.get("cost", False),
            class_=class_,
            labelled=labelled,
            arrivals=reading.get("arrivals"),
        )
        result = question.through(family)
    elif class_ is None and not labelled:
        result = question.on(load_game(game, **reading))
    else:
        flag = "--labelled" if labelled else "--class"
        raise InputError(f"{flag} chooses among all games. Leave out either it or the GAME.")
    return saved(result, (result.certificate, certificate), (result.table, output))


def _check_no_reading(reading: dict[str, Any]) -> None:
    for name, given in reading.items():
        if given and name not in ("cost", "arrivals"):
            raise InputError(f"--{name} and its like go with a GAME. Try --max-players.")


@dataclass(frozen=True, kw_only=True)
class Search:
    """What is sought: a mechanism under the axioms that does one of `violate` and `beat`."""

    settings: Settings
    violate: Axiom | None = None
    beat: Mechanism | None = None
    worst: bool = False

    def on(self, game: Game) -> Finding:
        try:
            finding = self._decide(self.settings.on(game))
        except Undecided as error:
            return self._finding(None, reason=str(error))
        return replace(finding, game=game, games_searched=1)

    def through(self, family: Family) -> Finding:
        """A finding among the games with fewest players, or the proof that there is none."""
        self.settings.check_objective(family.has_ew)
        family = family.judged_by(
            self.violate, self.beat, *self.settings.axioms, self.settings.objective
        )
        return replace(self._search(family), _family=family)

    def _search(self, family: Family) -> Finding:
        findings: list[Finding] = []
        try:
            for players in family.sizes:
                self._try_each(list(family.games(players, self.settings.budget)), findings)
                if found := [finding for finding in findings if finding.found]:
                    widest = max(found, key=lambda finding: finding.gap or 0)
                    return replace(widest, games_searched=len(findings))
            family.check_not_empty(len(findings))
            parts = [finding.certificate.data for finding in findings if finding.certificate]
            proved = family_certificate(family, parts)
        except Undecided as error:
            return self._finding(None, games_searched=len(findings), reason=str(error))
        return self._finding(False, games_searched=len(findings), certificate=proved)

    def _try_each(self, games: list[Game], findings: list[Finding]) -> None:
        """Add each game's finding to the list. One defeat is enough, but breaches are compared."""
        for game in track("Searching the games", games, len(games)):
            finding = self._decide(self.settings.on(game))
            findings.append(replace(finding, game=game))
            if finding.defeat:
                return

    def _decide(self, system: AxiomSystem) -> Finding:
        try:
            if self.violate:
                return self._break(system, self.violate)
            assert self.beat
            return self._beat(system, self.beat)
        except Impossible as error:
            tested = [self.violate] if self.violate else []
            none = conflict(system, error, self.settings.budget, *tested)
            return self._finding(False, certificate=none.certificate, _conflict=conflict_text(none))

    def _break(self, system: AxiomSystem, axiom: Axiom) -> Finding:
        rule_out_plain_conflict(system, self.settings.budget)
        breach = widest_breach(system, axiom, self.settings.budget)
        row, table = breach.row, breach.table
        return self._finding(
            row is not None,
            violation=violation(system.game, row, table.at) if row and table else None,
            table=breach.table,
            certificate=breach.certificate,
        )

    def _beat(self, system: AxiomSystem, mechanism: Mechanism) -> Finding:
        mechanism.check(system.game)
        aims = judged_by(system.game, self.settings.objective)
        rule_out_plain_conflict(system, self.settings.budget)
        if proved := self._unbeaten_by_blocks(system, mechanism, aims):
            return self._finding(False, certificate=proved)
        contest = Contest(system, mechanism, self.settings.budget, self.worst)
        for aim in reversed(aims):
            if better := contest.defeat(aim, widest=True):
                defeat = Defeat.of(better)
                proved = certificate(system, contest.beaten_claim(defeat), self.settings.budget)
                return self._finding(True, defeat=defeat, table=defeat.rival, certificate=proved)
        unbeaten = contest.best_claim(aims, feasible=False)
        return self._finding(False, certificate=certificate(system, unbeaten, self.settings.budget))

    def _unbeaten_by_blocks(
        self, system: AxiomSystem, mechanism: Mechanism, aims: Objectives
    ) -> Certificate | None:
        """Far quicker than the whole game, where it succeeds. Blocks know no worst case."""
        if self.worst:
            return None
        try:
            claim = unbeaten_claim(system, mechanism, self.settings.budget, aims)
            return certificate(system, claim, self.settings.budget) if claim else None
        except LimitError:
            return None

    def _finding(self, found: bool | None, games_searched: int = 0, **details: Any) -> Finding:
        objective = self.settings.objective
        return Finding(
            found=found,
            axioms=self.settings.axiom_labels,
            scope=self.settings.scope,
            violate=self.violate.label if self.violate else None,
            beat=self.beat.name if self.beat else None,
            objective=objective_name(objective) if objective else None,
            worst=self.worst,
            games_searched=games_searched,
            **details,
        )
