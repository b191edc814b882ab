"""What a census asks, and the line of results that one game gives."""

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, get_args

from earlyshare.errors import InputError, Undecided
from earlyshare.model.blocks import blocks_apply, find_blocks
from earlyshare.progress import track
from earlyshare.proofs import methods
from earlyshare.proofs.block_payments import payments_of
from earlyshare.proofs.by_blocks import assess_top_block
from earlyshare.proofs.certificates.certificate import checked
from earlyshare.proofs.certificates.families import class_record, family_version
from earlyshare.proofs.certificates.objectives import goal_record
from earlyshare.proofs.infeasibility import Conflict
from earlyshare.proofs.problem import Assessment, Problem
from earlyshare.proofs.scoring import goal_over
from earlyshare.questions.scores import score_fields
from earlyshare.questions.settings import Settings
from earlyshare.rationals import Number, brief
from earlyshare.reading.axioms import load_axioms
from earlyshare.reading.files.fingerprints import fingerprint
from earlyshare.reading.mechanisms import load_mechanism
from earlyshare.storing import Record
from earlyshare.theory.axioms.formula import FormulaAxiom
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.axioms.paper_objectives import OBJECTIVES
from earlyshare.theory.axioms.written import WrittenAxiom
from earlyshare.theory.games.enumeration import is_solvable
from earlyshare.theory.games.families import Family
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Symmetry
from earlyshare.theory.mechanisms.mechanism import Mechanism
from earlyshare.writing.witnesses import violation

Ask = Literal["exists", "audit", "certify"]


class Verdicts(NamedTuple):
    yes: str
    no: str


VERDICTS = {
    "exists": Verdicts("feasible", "infeasible"),
    "audit": Verdicts("passed", "failed"),
    "certify": Verdicts("certified", "refuted"),
}
"""A game's verdicts under each question. Under certify it may also be infeasible."""

# The keys of a line, which docs/reference/formats.md explains.
MEANS = {f"expected_{name}": objective for name, objective in OBJECTIVES.items()}
WORST_CASES = {f"worst_{name}": objective for name, objective in OBJECTIVES.items()}
FIGURES = (*MEANS, *WORST_CASES, "value")
BEATEN_IN = {f"{name}_beaten": objective for name, objective in OBJECTIVES.items()}
DEFEATS = (*BEATEN_IN, "own_beaten")
_PROOFS = ("certificate", "also", "objective")


@dataclass(frozen=True, kw_only=True)
class Question:
    """What is asked of each game. The time limit in its settings is for each game.

    `mechanism` is None exactly if the question is whether one exists. Without `keeps_proofs`, a
    game's proof is dropped once it has been checked.
    """

    ask: Ask
    mechanism: Mechanism | None
    worst: bool
    settings: Settings
    family: Family
    keeps_proofs: bool = True

    def __post_init__(self) -> None:
        if self.ask not in get_args(Ask):
            raise InputError(f"Unknown question {brief(self.ask)}. Ask exists, audit or certify.")
        if self.ask == "exists" and self.settings.objective:
            raise InputError("--ask exists judges no mechanism. Leave out --objective.")
        if self.worst and self.ask != "certify" and not self.settings.objective:
            raise InputError(
                "--worst goes with --ask certify, or with audit and an --objective. Leave it out."
            )
        if self.mechanism and self.mechanism.table:
            raise InputError("A share table covers one game only. Give a rule or a function.")
        self.settings.check_objective(self.family.has_ew)

    def games(self) -> list[Game]:
        """List the games to ask about, in the order in which they are numbered."""
        if self.family.blocks:
            self._check_blocks_apply()
        games = list(track("Listing the games", self.family))
        self.family.check_not_empty(len(games))
        if self.mechanism:
            self.mechanism.check(games[0])
        return games

    @property
    def user_objective(self) -> Objective | None:
        objective = self.settings.objective
        return objective if objective and not objective.builtin else None

    @property
    def objective_name(self) -> str | None:
        return self.settings.objective.name if self.settings.objective else None

    @property
    def figures(self) -> list[str]:
        """The keys under which a line gives the mechanism's scores."""
        keys = [*MEANS] if self.mechanism else []
        keys += WORST_CASES if self.worst else []
        return [*keys, "value"] if self.settings.objective else keys

    @property
    def has_formulas(self) -> bool:
        return any(isinstance(axiom, FormulaAxiom) for axiom in self.settings.axioms)

    @property
    def version(self) -> int:
        """The first version of the file's format that can state the question."""
        if self.has_formulas:
            return 4
        needs_3 = self.settings.objective or (self.family.blocks and self.ask == "audit")
        return max(3 if needs_3 else 2, family_version(self.family))

    def record(self) -> Record:
        """Return the question as a saved census states it."""
        family, objective = self.family, self.user_objective
        return {
            "ask": self.ask,
            "players": family.most,
            "blocks": family.blocks,
            "max_value": family.max_value,
            "cost": family.cost,
            "class": class_record(family.game_class),
            "mechanism": self.mechanism.name if self.mechanism else None,
            "own_mechanism": self.mechanism is not None and not self.mechanism.builtin,
            "scope": self.settings.scope,
            "axioms": list(self.settings.axiom_labels),
            "worst": self.worst,
            "code": self.fingerprints(),
            "objective": {"own": objective.name} if objective else self.objective_name,
            "labelled": family.labelled,
            "arrivals": str(family.law),
            "anonymous": not family.seeing_names,
        }

    def fingerprints(self) -> list[str]:
        """Return one for each of the user's functions.

        An axiom's is taken now, since a setting may have changed after `@axiom` ran.
        """
        written = [x for x in self.settings.axioms if isinstance(x, WrittenAxiom) and not x.builtin]
        found = [self.mechanism.fingerprint] if self.mechanism else []
        found += [fingerprint(axiom.enough_rows.function) for axiom in written]
        if self.family.game_class:
            found.append(self.family.game_class.fingerprint)
        if objective := self.user_objective:
            direction = "maximize" if objective.maximize else "minimize"
            found.append(f"{direction} {fingerprint(objective.function)}")
        return list(filter(None, found))

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle what is built in by its name. A worker is given its games, so needs no class."""
        fields = vars(self) | {
            "settings": replace(self.settings, axioms=()),
            "family": replace(self.family, game_class=None),
        }
        if self.mechanism and self.mechanism.builtin:
            fields["mechanism"] = self.mechanism.name
        return _unpickled, (fields, [x.label if x.builtin else x for x in self.settings.axioms])

    def _check_blocks_apply(self) -> None:
        family = self.family
        conflicts = {
            "--ask exists": self.ask == "exists",
            "--worst": self.worst,
            "--objective": self.user_objective or (self.ask == "audit" and self.settings.objective),
            "--max-value": family.max_value != 1,
            "--cost": family.cost,
            "--class": family.game_class,
            "--arrivals": not family.law.uniform,
            "--labelled": family.labelled,
        }
        for flag, given in conflicts.items():
            if given:
                raise InputError(
                    "Blocks prove the axioms, EW and mean SD on all solvable 0-1 games of value, "
                    f"under uniform arrivals. Leave out --blocks or {flag}."
                )
        system = self.settings.on(next(iter(family)))
        if not (self.mechanism and system.builtin and blocks_apply(system, self.mechanism)):
            raise InputError(
                "Blocks need sf and oir without slack in local scope, no ir or axiom in Python, "
                "and a @split or a built-in mechanism other than shapley. Leave out --blocks."
            )


def _unpickled(fields: dict[str, Any], axioms: list[Any]) -> Question:
    fields["settings"] = replace(fields["settings"], axioms=load_axioms(axioms))
    if isinstance(fields["mechanism"], str):
        fields["mechanism"] = load_mechanism(fields["mechanism"])
    return Question(**fields)


class NumberedGame(NamedTuple):
    """A game as a worker gets it: its number in the census, and the value of each coalition."""

    number: int
    values: list[Number]

    @classmethod
    def of(cls, number: int, game: Game) -> "NumberedGame":
        return cls(number, game.v.all_values())


def answer(question: Question, numbered: NumberedGame) -> Record:
    """Put the question to one game, and return its line of results."""
    game, settings = question.family.game(numbered.values), question.settings
    problem = settings.problem(game, mechanism=question.mechanism, worst=question.worst)
    try:
        results = _results(question, replace(problem, budget=settings.budget.restarted()))
    except Undecided as error:
        results = {"verdict": "undecided", "reason": str(error)}
    except InputError as error:
        raise type(error)(f"On the game {game} with {game.v.size} players: {error}") from None
    line = {"number": numbered.number} | game_facts(game) | results
    return line if question.keeps_proofs else without_proofs(line)


def game_facts(game: Game) -> Record:
    """Return what a line says of its game, whatever was asked."""
    solvable = None if game.cost else is_solvable(game)
    return {"game": str(game), "players": game.v.size, "solvable": solvable}


def without_proofs(line: Record) -> Record:
    return {key: value for key, value in line.items() if key not in _PROOFS}


def _results(question: Question, problem: Problem) -> Record:
    if question.ask == "exists":
        proved = methods.exists(problem)
        if isinstance(proved, Conflict):
            return {"verdict": "infeasible", "certificate": proved.certificate.data}
        return {"verdict": "feasible", "certificate": proved.data}
    found = _assess(question, problem)
    if isinstance(found, Conflict):
        line: Record = {"verdict": "infeasible", "certificate": found.certificate.data}
        return line | dict.fromkeys(["broken", "reason", *question.figures]) | _defeats(problem)
    yes, no = VERDICTS[question.ask]
    witness = next((violation(problem.game, *broken) for broken in found.broken.values()), None)
    line = {
        "verdict": no if found.broken or found.defeats else yes,
        "broken": witness.axiom if witness else None,
        "reason": witness.text if witness else None,
    }
    if question.ask == "certify":
        line |= _defeats(problem, found)
    return line | _figures(question, problem, found) | {"certificate": _proof(problem, found)}


def _proof(problem: Problem, found: Assessment) -> Record:
    """Return a certificate from which the checker can also work out the line's figures.

    The proof that a split breaks a constraint lists only the orders that the constraint names.
    """
    data = found.certificate.data
    if not (found.broken and found.means and "split" in data["claim"]["mechanism"]):
        return data
    assert problem.mechanism
    orders = (order for block in find_blocks(problem.game.v) for order in block.orders)
    whole = payments_of(problem.game, problem.mechanism, problem.budget).record(orders)
    body = data | {"claim": data["claim"] | {"mechanism": whole}}
    return checked(body, problem.budget, data["version"]).data


def _assess(question: Question, problem: Problem) -> Assessment | Conflict:
    audits = question.ask == "audit"
    if not question.family.blocks:
        return methods.audit(problem) if audits else methods.certify(problem)
    # Lemma 7 asks only for the block of all the players.
    if found := assess_top_block(problem, () if audits else problem.objectives):
        return found
    # A block that is not proved refutes nothing, but the game that it tops may.
    whole = methods.certify(problem)
    if isinstance(whole, Conflict) or not (whole.broken or whole.defeats):
        raise Undecided("the block is not proved, nor its game refuted; leave out --blocks")
    return whole


def _defeats(problem: Problem, found: Assessment | None = None) -> Record:
    """Say in which objectives the mechanism is beaten, with the claim of any second defeat."""
    beaten = {defeat.objective for defeat in found.defeats} if found else set()
    if problem.objective and not problem.objective.builtin:
        return dict.fromkeys(BEATEN_IN, False) | {"own_beaten": bool(beaten)}
    line: Record = {key: objective.name in beaten for key, objective in BEATEN_IN.items()}
    for claim in found.further if found else ():
        problem.checked(claim)
        line["also"] = {key: part for key, part in claim.record().items() if key != "mechanism"}
    return line


def _figures(question: Question, problem: Problem, found: Assessment) -> Record:
    """Give the mechanism's scores, and any objective that the checker needs to work them out."""
    scores = score_fields(problem, found)
    line: Record = {k: None if scores[k] is None else str(scores[k]) for k in question.figures}
    objective, claim = question.user_objective, found.certificate.data["claim"]
    if objective and line["value"] is not None and "objective" not in claim:
        game, everyone = problem.game, problem.game.v.everyone
        is_anonymous = problem.mechanism and problem.mechanism.anonymous
        symmetry = problem.system.symmetry(everyone) if is_anonymous else Symmetry.none(everyone)
        goal = goal_over(objective, game, symmetry, problem.budget, problem.worst)
        line["objective"] = goal_record(game, goal)
    return line
