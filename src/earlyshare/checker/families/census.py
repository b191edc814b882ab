"""A saved census: a family, in which each line says just what its certificate proves."""

import re
from functools import partial
from typing import NamedTuple

from ..bookkeeping.quoting import function_text
from ..bookkeeping.sharing import Spread, check_each
from ..claims.blocks import block_objectives
from ..claims.kinds import check_claim
from ..core.axioms import AXIOMS, axiom_of
from ..core.game import Game
from ..core.mechanisms import read_mechanism
from ..core.objectives import MEASURES, BuiltInObjective, UserObjective
from ..core.reading import (
    MAX_SIZE,
    Json,
    Number,
    Rejected,
    check_version,
    flag,
    label,
    listed,
    number,
    parse,
    rejecting_malformed,
    require,
)
from ..core.setting import Setting
from ..core.splits import mechanism_name
from ..core.work import Work
from .cover import LETTERS, Family, check_member, is_solvable, notation
from .families import OBJECTIVES_NOTE, Part, family_sentence, summary

_FAMILY_KEYS = ("max_value", "cost", "class", "labelled", "arrivals", "anonymous")


# For each question and verdict, the kinds of claim that prove it.
_KINDS: dict[str, dict[str, tuple[str, ...]]] = {
    "exists": {"feasible": ("satisfies",), "infeasible": ("infeasible",)},
    "audit": {"passed": ("satisfies",), "failed": ("breaks",)},
    "certify": {
        "certified": ("best",),
        "refuted": ("beaten", "breaks"),
        "infeasible": ("infeasible",),
    },
}
_FIGURES = {
    f"{'worst' if worst else 'expected'}_{name}": (name, worst)
    for worst in (False, True)
    for name in MEASURES
}


class _Question:
    """What a census's first line says was asked.

    `objective` is ew, sd or own (a user's, called `objective_name`), if one was named.
    """

    def __init__(self, header: Json) -> None:
        check_version(header, "earlyshare-census")
        self.version, settings = header["version"], header["settings"]
        if self.version == 1:
            settings = settings | _implied_by_version_1(settings)
        self.ask, self.worst = settings["ask"], flag(settings["worst"], "worst")
        require(self.ask in ("exists", "audit", "certify"), "the question is unknown")
        self.axioms, self.scope = settings["axioms"], settings["scope"]
        self.mechanism = None if self.ask == "exists" else mechanism_name(settings["mechanism"])
        self.has_user_mechanism = flag(settings["own_mechanism"], "own_mechanism")
        self.objective, self.objective_name = _read_objective(settings.get("objective"))
        blocks, n = flag(settings["blocks"], "blocks"), settings["players"]
        self.family = Family(
            {"games": "blocks" if blocks else "all", "players": [1 if blocks else n, n]}
            | {"existence": self.ask == "exists"}
            | {key: settings[key] for key in _FAMILY_KEYS if key in settings}
        )
        require(self._settings_fit(), "the settings do not fit the question")

    def _settings_fit(self) -> bool:
        if self.ask == "exists":
            return not (self.family.blocks or self.worst or self.objective)
        if self.family.blocks:
            return not self.worst and self.objective != "own"
        return self.ask == "certify" or not self.worst or self.objective is not None

    def objectives(self, game: Game) -> set[str]:
        """Return the objectives in which the mechanism must be best."""
        if self.ask != "certify":
            return set()
        if self.objective:
            return {self.objective}
        return {name for name, measure in MEASURES.items() if measure.is_defined_for(game)}


def _read_objective(record: Json) -> tuple[str | None, str | None]:
    if isinstance(record, dict):
        return "own", label(record["own"])
    require(record in (None, *MEASURES), "the objective is unknown")
    return record, None


def _implied_by_version_1(settings: Json) -> Json:
    """Return the settings that it leaves unsaid. Each function of a user's has one fingerprint."""
    user_axioms = [axiom for axiom in listed(settings["axioms"]) if axiom not in AXIOMS]
    asked = {"ask": "certify", "worst": False, "max_value": 1, "cost": False, "class": None}
    return asked | {"own_mechanism": len(listed(settings["code"])) > len(user_axioms)}


class Line(NamedTuple):
    """A checked line. It has no `part` if its game is undecided."""

    number: int
    part: Part | None = None
    all_is_proved: bool = True


def check_census(text: str, work: Work, spread: Spread | None = None) -> str:
    """Check a census in JSON Lines, and return the sentence that it proves."""
    rows = enumerate(re.split(r"\r\n|\r|\n", text), 1)
    (_, header), *others = [(place, row) for place, row in rows if row.strip()]
    question = _Question(parse(header))
    lines = check_each(partial(_check_line_at, question), others, work, spread)
    # A resumed census tries its undecided games again.
    decided = {line.number for line in lines if line.part}
    require(all(line.number in decided for line in lines), "the census has undecided games")
    parts = [line.part for line in lines if line.part]
    require(len(parts) == len(decided), "a game's number is there twice")
    return family_sentence(question.family, parts, work, _notes(question, lines))


def check_census_line(header: Json, text: str, max_size: int = MAX_SIZE) -> bool:
    """Check one line alone, and return whether all that it says is proved.

    The one thing that may be left unproved is `ew_beaten`, in version 1.
    """
    with rejecting_malformed():
        return _check_line(_Question(header), parse(text), Work(max_size, len(text))).all_is_proved


def _notes(question: _Question, lines: list[Line]) -> list[str]:
    notes = []
    if question.mechanism and question.has_user_mechanism:
        name = function_text(question.mechanism)
        notes.append(f"The file calls the mechanism {name}, but holds none of its code.")
    if question.objective_name:
        name = function_text(question.objective_name)
        notes.append(f"The file calls the objective {name}, but holds none of its code.")
    if unproved := sum(not line.all_is_proved for line in lines):
        notes.append(
            f"On {unproved} of the games that are beaten in SD, the file also says ew_beaten. "
            "Version 1 holds no proof of that, so it was not checked."
        )
    return notes


def _check_line_at(question: _Question, row: tuple[int, str], work: Work) -> Line:
    place, text = row
    try:
        with rejecting_malformed():
            return _check_line(question, parse(text), work)
    except Rejected as error:
        raise Rejected(f"on line {place}, {error}") from None


def _check_line(question: _Question, line: Json, work: Work) -> Line:
    require(type(line["number"]) is int, "the game's number is not a whole number")
    if line["verdict"] == "undecided":
        return Line(line["number"])
    record, claim = line["certificate"], line["certificate"]["claim"]
    game = Game(record["game"], work)
    orbit = check_member(question.family, game)
    _check_game(line, game)
    same = record["axioms"] == question.axioms and record["scope"] == question.scope
    require(same, "the proof has other axioms or another scope than the census")
    _check_verdict(question, line["verdict"], game, claim)
    _check_mechanism(question, claim)
    setting = check_claim(record, work)
    _check_figures(question, line, setting, claim)
    _check_broken_axiom(line, claim)
    all_is_proved = _check_defeats(question, line, game)
    part = summary(question.family, orbit, setting, claim)
    if question.objective == "own":
        part = part._replace(notes=(*part.notes, OBJECTIVES_NOTE))
    return Line(line["number"], part, all_is_proved)


def _check_game(line: Json, game: Game) -> None:
    """Check that the line's `game`, `players` and `solvable` are its certificate's."""
    same_players = game.names == list(LETTERS[: game.n]) and line["players"] == game.n
    require(same_players and line["game"] == notation(game), "the game is not the one proved")
    require(line["solvable"] is is_solvable(game), "solvable is not true of the game")


def _check_verdict(question: _Question, verdict: Json, game: Game, claim: Json) -> None:
    """Check that the claim is of the verdict's kind, and that a yes covers the whole question."""
    kinds = _KINDS[question.ask].get(verdict, ())
    if question.family.blocks and kinds and verdict in ("passed", "certified"):
        kinds = ("block",)
    require(claim["kind"] in kinds, "the verdict is not the one proved")
    if claim["kind"] == "block":
        is_whole = set(block_objectives(claim)) == question.objectives(game)
        require(is_whole, "the verdict says more than is proved")
    if claim["kind"] == "best":
        covered = set(claim.get("worst" if question.worst else "means", ()))
        is_whole = claim["feasible"] is True and covered == question.objectives(game)
        require(is_whole, "the verdict says more than is proved")


def _check_mechanism(question: _Question, claim: Json) -> None:
    """Check that the claim names the built-in mechanism, or has a table for a user's."""
    if question.mechanism is not None and claim["kind"] != "infeasible":
        expected = None if question.has_user_mechanism else question.mechanism
        require(claim["mechanism"].get("name") == expected, "the proof is about another mechanism")


def _check_figures(question: _Question, line: Json, setting: Setting, claim: Json) -> None:
    """Check that each mean or worst case that the line gives is the mechanism's."""
    figures = _FIGURES | {"value": (question.objective or "", question.worst)}
    for key, (objective, worst) in figures.items():
        if line.get(key) is not None:
            require(claim["kind"] != "infeasible", f"{key} is given where there is no mechanism")
            require(objective, f"{key} is given, though no objective was asked")
            value = _figure(line, setting, objective, worst)
            require(number(line[key]) == value, f"{key} is not the mechanism's")


def _figure(line: Json, setting: Setting, objective: str, worst: bool) -> Number:
    """Return the mechanism's value: as a `best` claim has proved it, or else worked out."""
    claim = line["certificate"]["claim"]
    proved = claim.get("worst" if worst else "means", {}) if claim["kind"] == "best" else {}
    if objective in proved:
        return number(proved[objective])
    mechanism = read_mechanism(setting.game, claim["mechanism"])
    if objective != "own":
        return BuiltInObjective(setting, {"name": objective, "worst": worst}).of(mechanism)
    # The line lists the objective itself only where its claim has none.
    listing = claim["objective"] if claim["kind"] == "beaten" else line["objective"]
    return UserObjective(setting, listing).of(mechanism)


def _check_broken_axiom(line: Json, claim: Json) -> None:
    """Check that the claim's row belongs to the axiom that the line says is broken."""
    if line.get("broken") is not None:
        broken = axiom_of(claim["row"]["axiom"]) if claim["kind"] == "breaks" else None
        require(line["broken"] == broken, "the broken axiom is not the one proved")


def _check_defeats(question: _Question, line: Json, game: Game) -> bool:
    """Check that keys such as `ew_beaten` say what the certificate and any claim `also` prove.

    Version 1 kept no proof of a second defeat, and then the answer is False.
    """
    record = line["certificate"]
    claims = [record["claim"]] if record["claim"]["kind"] == "beaten" else []
    if "also" in line:
        require(claims, "a second defeat has no first")
        claims.append(line["also"] | {"kind": "beaten", "mechanism": claims[0]["mechanism"]})
        check_claim(record | {"claim": claims[1]}, game.work)
    proved = {_objective_of_defeat(question, claim["objective"]) for claim in claims}
    require(proved <= question.objectives(game), "the defeat is in an objective that was not asked")
    keys = {objective: f"{objective}_beaten" for objective in (*MEASURES, "own")}
    stated = {objective for objective, key in keys.items() if flag(line.get(key, False), key)}
    if question.version == 1 and (proved, stated) == ({"sd"}, {"ew", "sd"}):
        return False
    require(stated == proved, "ew_beaten, sd_beaten or own_beaten is not what is proved")
    return True


def _objective_of_defeat(question: _Question, objective: Json) -> str | None:
    """Name a defeat's objective, or return None if it is measured otherwise than was asked."""
    if "terms" in objective:
        return "own"
    is_no_mean = "order" in objective and not MEASURES[objective["name"]].at_every_order
    is_asked = objective.get("worst", False) == question.worst and not is_no_mean
    return str(objective["name"]) if is_asked else None
