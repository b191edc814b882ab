"""Does it hold on every game?"""

import json
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing, nullcontext
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from operator import itemgetter
from pathlib import Path
from typing import Any, Literal, Unpack

from earlyshare.errors import InputError, Undecided, warn
from earlyshare.progress import stage
from earlyshare.proofs.certificates.certificate import Certificate
from earlyshare.proofs.certificates.families import family_certificate
from earlyshare.questions.docstrings import documented
from earlyshare.questions.families import SolvingAFamily, family_fields, load_family, split_family
from earlyshare.questions.settings import Settings, warn_of_empty_axioms
from earlyshare.questions.workers import check_workers
from earlyshare.rationals import brief
from earlyshare.reading.files.fingerprints import fingerprint
from earlyshare.reading.mechanisms import MechanismLike, load_mechanism
from earlyshare.storing import PathLike, Record
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.games.families import Coverage, coverage
from earlyshare.theory.games.game import Game
from earlyshare.writing.coverage import coverage_text, left_out_text, merit_text, plural
from earlyshare.writing.document import Document, Table
from earlyshare.writing.result import Result
from earlyshare.writing.saving import check_destinations
from earlyshare.writing.wording import axioms_text, number, objective_text, sentence, shown

from .asking import (
    BEATEN_IN,
    DEFEATS,
    VERDICTS,
    Ask,
    NumberedGame,
    Question,
    answer,
    without_proofs,
)
from .journal import Journal, checked_lines, is_csv, open_journal
from .parallel import Executor

Progress = Callable[[int, int], None]

MOST_PROOFS = 1_000
"""A larger census keeps its proofs in its file alone, since they would fill the memory."""


class _Tally:
    """A census's lines, gathered as they come. Some are missing if the workers gave out."""

    def __init__(self, question: Question, games: list[Game]) -> None:
        self.question, self.games = question, games
        self.keeps_proofs = len(games) <= MOST_PROOFS
        self.lines: list[Record] = []
        # As text, a proof takes a tenth of the memory.
        self._proofs: dict[int, str] = {}

    def add(self, lines: Iterable[Record]) -> None:
        for line in lines:
            self.lines.append(without_proofs(line))
            if self.keeps_proofs and line.get("certificate"):
                self._proofs[line["number"]] = json.dumps(line["certificate"])

    @cached_property
    def certificate(self) -> Certificate | None:
        if len(self._proofs) < len(self.games):
            return None
        parts = (json.loads(text) for _, text in sorted(self._proofs.items()))
        return family_certificate(self.question.family, parts, self.question.ask == "exists")

    def records(self) -> list[dict[str, Any]]:
        question = self.question
        defeats = ["own_beaten"] if question.user_objective else list(BEATEN_IN)
        return [
            {key: line[key] for key in ("number", "game", "players", "verdict")}
            | {"solvable": None if question.family.cost else line["solvable"]}
            | {key: _figure(line, key) for key in question.figures}
            | {key: bool(line.get(key)) for key in defeats if question.ask == "certify"}
            | {key: line.get(key) for key in ("broken", "reason")}
            for line in sorted(self.lines, key=itemgetter("number"))
        ]

    def counts(self) -> dict[str, Any]:
        """Return the attributes of a `Census` that come from its lines."""
        ask, verdicts = self.question.ask, Counter(line["verdict"] for line in self.lines)
        undecided = verdicts["undecided"] + len(self.games) - len(self.lines)
        failures = self.failures
        beaten = sum(any(map(line.get, DEFEATS)) for line in failures)
        values = [x for line in self.lines if (x := _figure(line, "value")) is not None]
        first = failures[0] if failures else None
        return {
            "verdict": "refuted" if failures else "undecided" if undecided else "certified",
            "games": len(self.games),
            "solvable": None if self.question.family.cost else self._count("solvable"),
            "feasible": verdicts["feasible"] if ask == "exists" else None,
            "passed": verdicts["passed"] if ask == "audit" else None,
            "failed": verdicts["failed"] if ask == "audit" else None,
            "certified": verdicts["certified"],
            "refuted": verdicts["refuted"],
            "infeasible": verdicts["infeasible"],
            "undecided": undecided,
            "broken": None if ask == "exists" else len(failures) - beaten,
            "beaten": beaten,
            **{key: self._count(key) for key in BEATEN_IN},
            "coverage": None if undecided else self._coverage(),
            "value_range": (min(values), max(values)) if values else None,
            "first_failure": first["game"] if first else None,
            "first_failure_reason": self._why_it_fails(first) if first else None,
        }

    @property
    def failures(self) -> list[Record]:
        """The lines whose answer is no, in order. Under certify, infeasible is no failure."""
        no = VERDICTS[self.question.ask].no
        return sorted((x for x in self.lines if x["verdict"] == no), key=itemgetter("number"))

    @property
    def decided_games(self) -> list[Game]:
        return [self.games[x["number"]] for x in self.lines if x["verdict"] != "undecided"]

    def _coverage(self) -> Coverage | None:
        if self.question.ask == "audit" or self.question.family.blocks:
            return None
        infeasible = {line["number"] for line in self.lines if line["verdict"] == "infeasible"}
        feasible = [game for k, game in enumerate(self.games) if k not in infeasible]
        return coverage(feasible, [self.games[k] for k in infeasible])

    def _count(self, flag: str) -> int:
        return sum(bool(line.get(flag)) for line in self.lines)

    def _why_it_fails(self, line: Record) -> str:
        question = self.question
        if question.mechanism is None:
            return "no mechanism exists"
        name = shown(question.mechanism.name)
        titles = {key: shown(objective.name) for key, objective in BEATEN_IN.items()}
        titles["own_beaten"] = str(question.objective_name)
        if defeats := [title for key, title in titles.items() if line.get(key)]:
            return f"{name} is beaten in {' and '.join(defeats)}"
        labels = {axiom.name: axiom.label for axiom in question.settings.axioms}
        return f"{name} breaks {labels.get(str(line.get('broken')), 'an axiom')}"


def _figure(line: Record, key: str) -> Fraction | None:
    return None if line.get(key) is None else Fraction(line[key])


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Census(Result):
    """How many games gave each answer. A count that the question does not have is None or 0.

    Attributes
    ----------
    verdict : {"certified", "refuted", "undecided"}
        Whether the answer is yes on every game that was tried, no on some game, or not known.
    one_labelling : bool
        Whether labellings were left out that a function of yours could have told apart.
    games, undecided : int
        How many were asked, and how many have no verdict. By blocks, all counts are of blocks.
    solvable : int or None
        In how many every layer is solvable. None for costs.
    feasible, infeasible
        On how many a mechanism exists, and does not.
    passed, failed
        Under "audit": on how many the mechanism satisfies every axiom, and does not.
    certified, refuted, broken, beaten, ew_beaten, sd_beaten
        Under "certify". A refuted mechanism breaks an axiom, or is beaten in some objective.
    coverage : Coverage or None
        How many games have a mechanism (`with_mechanism`), how many solvable ones have none
        (`left_out`), and the `smallest_left_out`. None in an audit, by blocks, or if undecided.
    value_range : pair of Fractions, or None
        With an `objective`: the mechanism's least and greatest value on any game.
    first_failure, first_failure_reason : str or None
        The first game on which the answer is no, and why. Give `load_game` the `players` too,
        since the notation of a 0-1 game leaves out those who are null.
    blocks : int or None
        By blocks: how many have two veto players and exactly so many players.
    resumed, unchecked : int
        How many results were read from the file, and how many of those had no proof to check.
    certificate : Certificate or None
        The proofs of all the games. None if one is undecided or came from a CSV file, and for
        more than 1,000 games, whose proofs only a saved .jsonl file holds.
    """

    verdict: Literal["certified", "refuted", "undecided"]
    ask: Ask
    players: int
    max_value: int
    cost: bool
    game_class: str | None
    labelled: bool
    one_labelling: bool
    arrivals: str
    mechanism: str | None
    axioms: tuple[str, ...]
    scope: str
    objective: str | None
    worst: bool
    games: int
    solvable: int | None
    feasible: int | None
    passed: int | None
    failed: int | None
    certified: int
    refuted: int
    infeasible: int
    undecided: int
    broken: int | None
    beaten: int
    ew_beaten: int
    sd_beaten: int
    coverage: Coverage | None
    value_range: tuple[Fraction, Fraction] | None
    first_failure: str | None
    first_failure_reason: str | None
    blocks: int | None
    resumed: int
    unchecked: int
    _tally: _Tally

    @classmethod
    def _of(cls, tally: _Tally, journal: Journal | None) -> "Census":
        question, family = tally.question, tally.question.family
        saved = journal.saved if journal else {}
        resumed = [saved[line["number"]] for line in tally.lines if line["number"] in saved]
        largest = sum(game.v.size == family.most for game in tally.games)
        return cls(
            ask=question.ask,
            players=family.most,
            **family_fields(family),
            mechanism=question.mechanism.name if question.mechanism else None,
            axioms=question.settings.axiom_labels,
            scope=question.settings.scope,
            objective=question.objective_name,
            worst=question.worst,
            # The dictatorship is the one block without two veto players.
            blocks=largest - 1 if family.blocks else None,
            resumed=len(resumed),
            unchecked=sum(not x.in_doubt for x in resumed) if journal and journal.is_csv else 0,
            _tally=tally,
            **tally.counts(),
        )

    @property
    def certificate(self) -> Certificate | None:  # type: ignore[override]
        return self._tally.certificate

    def records(self) -> list[dict[str, Any]]:
        """List each game's results, as flat rows that `pandas.DataFrame` takes.

        Returns
        -------
        list of dict
            All have the same keys: those of a saved census's lines, less the proofs. Figures are
            fractions, or None where they are not known.

        Examples
        --------
        >>> import earlyshare as es
        >>> rows = es.census(3).records()
        >>> [row["game"] for row in rows if row["verdict"] == "infeasible"]
        ['AB|AC']
        >>> rows[0]["game"], rows[0]["expected_ew"]
        ('ABC', Fraction(1, 3))
        """
        return self._tally.records()

    def _holds(self) -> bool | None:
        return None if self.verdict == "undecided" else self.verdict == "certified"

    def _opening(self) -> str:
        family, players = self._tally.question.family, plural(self.players, "player")
        if family.blocks:
            games = f"all solvable ones on up to {players}, through their blocks"
        elif family.one_labelling:
            games = f"one labelling of each of the {family.text} on {players}"
        else:
            which = "all" if family.text == "games" else f"all {family.text}"
            games = f"{which} on {players}{'' if self.labelled else ', up to relabelling'}"
        law = "" if family.law.uniform else f"Arrivals: {family.law}\n"
        return f"Games: {games}\n{law}{axioms_text(self.axioms, self.scope)}"

    def _headline(self) -> str:
        name = shown(self.mechanism or "")
        kind = "blocks" if self.blocks is not None else "labelled " * self.labelled + "games"
        games, every_game = f"{self.games:,} {kind}", f"all {self.games:,} {kind}"
        if self.one_labelling:
            games, every_game = (
                f"{games}, in one labelling each",
                f"one labelling of each of {games}",
            )
        if self.blocks is not None:
            every_game = f"all solvable games of up to {plural(self.players, 'player')}"
        match self.verdict, self.ask:
            case "undecided", _:
                return f"undecided: there is no verdict on {self.undecided:,} of {games}"
            case "certified", "exists":
                return f"certified: a mechanism exists on {every_game}"
            case "refuted", "exists":
                without = f"{self.infeasible:,} of {games}{self._of_them_solvable}"
                return f"refuted: no mechanism exists on {without}"
            case "certified", "audit":
                return f"certified: {name} satisfies the axioms on {every_game}"
            case "refuted", "audit":
                return f"refuted: {name} breaks an axiom on {self.failed:,} of {games}"
            case "refuted", _:
                return f"refuted: {name} fails on {self.refuted:,} of {games}"
        optimal = f"certified: {name} is optimal{self._in_what}"
        if self.coverage is None:
            # With fewer axioms or some slack, games that blocks leave out have a mechanism too.
            return f"{optimal} on {every_game}"
        labelling = ", in one labelling of each game" if self.one_labelling else ""
        if not self.coverage.with_mechanism:
            return f"vacuous{labelling}: {coverage_text(self.coverage)}"
        return f"{optimal} wherever a mechanism exists{labelling}; {coverage_text(self.coverage)}"

    @property
    def _of_them_solvable(self) -> str:
        if not self.coverage or self.coverage.solvable is None:
            return ""
        left_out = self.coverage.left_out
        return f", {left_out:,} of them solvable" if left_out else ", none of them solvable"

    @property
    def _in_what(self) -> str:
        return merit_text(self._tally.question.settings.objective, self.worst)

    def _body(self) -> Document:
        question = self._tally.question
        body: Document = []
        for first in self._tally.failures[:1]:
            game = f"{first['game']}, on {plural(first['players'], 'player')}"
            body.append(f"First failure: {game}, where {self.first_failure_reason}.")
        body += filter(None, [left_out_text(self.coverage)])
        rows = [[name, f"{count:,}"] for name, count in self._counts().items() if count is not None]
        body.append(Table(["", "Count"], rows))
        if self.objective and self.value_range:
            what = objective_text(self.objective, None, self.worst)
            least, greatest = map(number, self.value_range)
            body.append(sentence(f"its {what} ranges from {least} to {greatest}"))
        if self.unchecked:
            body.append("A CSV file holds no proofs, so its results were taken on trust.")
        if self.blocks is not None and self.broken and question.has_formulas:
            body.append(
                "Blocks ask about every solvable game, even one on which no mechanism satisfies "
                "your formulas. Leave out --blocks to tell those games apart."
            )
        return [*body, *filter(None, [question.family.caveat])]

    def _counts(self) -> dict[str, int | None]:
        counts: dict[str, int | None] = {"games": self.games, "solvable": self.solvable}
        if self.blocks is not None:
            smaller = self.games - self.blocks - self.players
            counts = {
                "blocks": self.games,
                f"  with two veto players, on exactly {self.players} players": self.blocks,
                "  with two veto players, on fewer": smaller,
                "  dictatorships, one of each size": self.players,
            }
        if self.ask == "exists":
            counts |= {"feasible": self.feasible, "infeasible": self.infeasible}
        elif self.ask == "audit":
            counts |= {"passed": self.passed, "failed": self.failed}
        else:
            counts |= {
                "certified": self.certified,
                "refuted": self.refuted,
                "  by breaking an axiom": self.broken or None,
            }
            for key, objective in BEATEN_IN.items():
                title = shown(objective.name)
                usually = f"{title} at some order" if objective.at_every_order else f"mean {title}"
                measure = f"worst {title}" if self.worst else usually
                counts[f"  beaten in {measure}"] = getattr(self, key) or None
            if self._tally.question.user_objective:
                counts[f"  beaten{self._in_what}"] = self.beaten or None
            counts["infeasible"] = self.infeasible
        counts["undecided"] = self.undecided
        counts["taken from the saved results"] = self.resumed or None
        return counts


@documented
def census(
    players: int,
    *,
    ask: Ask = "certify",
    mechanism: MechanismLike = "evs",
    objective: ObjectiveLike | None = None,
    worst: bool = False,
    blocks: bool = False,
    output: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAFamily],
) -> Census:
    """Put one question to every game on so many players, and count the answers.

    The games are those of `all_games`. Each answer is proved, and the proof checked, so a census
    that is certified is a theorem about all games of that size. If a function of yours can see
    the players' names, it is that only with `labelled`, and otherwise the result says so.

    Parameters
    ----------
    players : int
        Up to 6, and fewer with a greater `max_value`. Up to 8 with `blocks`.
    ask : {"certify", "audit", "exists"}, default "certify"
        Is the mechanism best wherever one exists; does it satisfy the axioms; does any?
    {mechanism}
    objective : str or Objective, optional
        Judge by this alone, as in `certify`: "ew", "sd" or your own. An audit gives its values.
    worst : bool, default False
        Judge each mechanism at its worst order, as in `certify`.
    blocks : bool, default False
        Certify or audit all solvable 0-1 games on up to so many players at once, through the
        few blocks of which they are made.
    output : path, optional
        Save the results as they come: as CSV if the name ends in .csv, or else as JSON Lines
        with their proofs, for `verify`. A second call resumes, and checks the saved proofs again.
    workers : int, optional
        How many processes to use. The default is one for each core.
    scheduler : str, optional
        The address of a Dask cluster to use instead.
    progress : callable, optional
        Is told how many games are done, and of how many.
    time_limit : float, optional
        The seconds after which one game is left undecided. A second call tries it again.
    certificate : path, optional
        The same as `output`, for JSON Lines.
    {options}

    Returns
    -------
    Census
        Its `verdict`, the counts, the `coverage`, the `first_failure` and each game's `records()`.

    Examples
    --------
    >>> import earlyshare as es
    >>> result = es.census(3)
    >>> result.verdict, result.coverage.with_mechanism, result.games
    ('certified', 7, 8)
    >>> result = es.census(3, ask="exists", class_="superadditive")
    >>> result.feasible, result.games, result.first_failure
    (4, 5, 'AB|AC')
    """
    path = _destination(output, certificate)
    if ask == "exists" and mechanism != "evs":
        raise InputError("--ask exists is about all mechanisms. Leave out --mechanism.")
    if progress is not None and not callable(progress):
        raise InputError(f"progress is {brief(progress)}. Give a function of (done, total).")
    check_workers(workers)
    chosen, rest = split_family(options)
    settings = Settings.load(objective, **rest)
    rule = None if ask == "exists" else load_mechanism(mechanism)
    family = load_family(1 if blocks else players, players, blocks=blocks, **chosen)
    family = family.judged_by(rule, *settings.axioms, settings.objective)
    question = Question(
        ask=ask, mechanism=rule, worst=bool(worst), settings=settings, family=family
    )
    tally = _Tally(question, question.games())
    needs_proofs = tally.keeps_proofs or bool(path and not is_csv(path))
    executor = Executor(replace(question, keeps_proofs=needs_proofs), workers, scheduler)
    with open_journal(path, question) if path else nullcontext() as journal:
        _run(executor, journal, tally, progress or _show_progress, _watch(question, mechanism))
    warn_of_empty_axioms(settings.axioms, tally.decided_games, settings.scope, settings.budget)
    if journal:
        _warn_if_it_proves_less(journal, question)
    return Census._of(tally, journal)


def _destination(output: PathLike | None, certificate: PathLike | None) -> PathLike | None:
    if certificate and (output or is_csv(certificate)):
        raise InputError("A .jsonl file holds the results and their certificates. Give just that.")
    path = certificate if output is None else output
    # Earlier releases wrote JSON Lines under the ending .json too, and those files must resume.
    is_known = path and Path(path).suffix.lower() in (".csv", ".json")
    check_destinations(path, formats=() if is_known else (".jsonl",))
    return path


def _warn_if_it_proves_less(journal: Journal, question: Question) -> None:
    """Warn if a file of an early release fails to say that its functions are anonymous."""
    family, saved = question.family, journal.header["settings"]
    could_say_so = saved["code"] and not family.seeing_names and not family.blocks
    if could_say_so and "anonymous" not in saved and not journal.is_csv:
        warn(
            f"{journal.path} is from an earlier release and does not record @anonymous, so verify "
            "will speak of one labelling of each game. A new --output records it."
        )


def _show_progress(done: int, total: int) -> None:
    stage("Census", done, total)


def _watch(question: Question, mechanism: MechanismLike) -> Callable[[], bool]:
    """Return a test of whether a value that the user's code reads has changed since this call."""

    def state() -> list[str]:
        return [*question.fingerprints(), fingerprint(mechanism) if callable(mechanism) else ""]

    first = state()
    return lambda: state() != first


def _run(
    executor: Executor,
    journal: Journal | None,
    tally: _Tally,
    progress: Progress,
    code_has_changed: Callable[[], bool],
) -> None:
    """Add to the tally the saved results, and then those of the games that are left."""
    games, changed = tally.games, False
    try:
        if journal:
            tally.add(checked_lines(journal, games, executor))
        done = {line["number"] for line in tally.lines}
        left = [NumberedGame.of(k, game) for k, game in enumerate(games) if k not in done]
        progress(len(tally.lines), len(games))
        with closing(executor.map(answer, left)) as batches:
            for batch in batches:
                if journal:
                    changed = changed or code_has_changed()
                    journal.append(batch, changed)
                tally.add(batch)
                progress(len(tally.lines), len(games))
    except Undecided as error:
        warn(f"The census stopped: {error}.")
