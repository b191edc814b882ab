"""What a census asks, and of which games."""

from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from earlyshare.errors import InputError
from earlyshare.progress import track
from earlyshare.proofs.best_by_blocks import blocks_apply
from earlyshare.proofs.certificates.families import class_record, family_version
from earlyshare.questions.settings import Settings
from earlyshare.reading.axioms import load_axioms
from earlyshare.reading.files.fingerprints import fingerprint
from earlyshare.reading.mechanisms import load_mechanism
from earlyshare.storing import Record
from earlyshare.theory.axioms.objective import Objective
from earlyshare.theory.games.families import Family
from earlyshare.theory.games.game import Game
from earlyshare.theory.mechanisms.mechanism import Mechanism

Ask = Literal["exists", "audit", "certify"]


@dataclass(frozen=True, kw_only=True)
class Question:
    """`mechanism` is None exactly if the question is whether one exists.

    The time limit in its settings is for each game.
    """

    ask: Ask
    mechanism: Mechanism | None
    worst: bool
    settings: Settings
    family: Family

    def __post_init__(self) -> None:
        if self.ask not in get_args(Ask):
            raise InputError(f"Unknown question {self.ask!r}. Ask exists, audit or certify.")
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
        """The games to ask about, in the order in which they are numbered."""
        if self.family.blocks:
            self._check_blocks_apply()
        games = list(track("Listing the games", self.family))
        self.family.check_not_empty(len(games))
        if self.mechanism:
            self.mechanism.check(games[0])
        return games

    @property
    def own_objective(self) -> Objective | None:
        objective = self.settings.objective
        return objective if objective and not isinstance(objective, str) else None

    @property
    def objective_name(self) -> str | None:
        objective = self.settings.objective
        return objective if objective is None or isinstance(objective, str) else objective.name

    @property
    def version(self) -> int:
        """That of its file: 2, unless an earlier release could misread it."""
        is_new = self.settings.objective or (self.family.blocks and self.ask == "audit")
        return max(3 if is_new else 2, family_version(self.family))

    def record(self) -> Record:
        """The question as a saved census states it. `code` identifies a user's code."""
        family, own = self.family, self.own_objective
        parts = [self.mechanism, *self.settings.axioms, family.game_class]
        code = [part.fingerprint for part in parts if part and part.fingerprint]
        if own:
            code.append(f"{'maximize' if own.maximize else 'minimize'} {fingerprint(own.function)}")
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
            "code": code,
            "objective": {"own": own.name} if own else self.settings.objective,
            "labelled": family.labelled,
            "arrivals": str(family.law),
            "anonymous": not family.seeing_names,
        }

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker gets what is built in by name. It is given its games, so it needs no class."""
        fields = vars(self) | {
            "settings": replace(self.settings, axioms=()),
            "family": replace(self.family, game_class=None),
        }
        if self.mechanism and self.mechanism.builtin:
            fields["mechanism"] = self.mechanism.name
        return _received, (fields, [x.label if x.builtin else x for x in self.settings.axioms])

    def _check_blocks_apply(self) -> None:
        family = self.family
        conflicts = {
            "--ask exists": self.ask == "exists",
            "--worst": self.worst,
            "--objective": self.own_objective or (self.ask == "audit" and self.settings.objective),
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
                "Blocks need sf and oir without slack in local scope, no ir or axiom of your own, "
                "and a @split or a built-in mechanism other than shapley. Leave out --blocks."
            )


def _received(fields: dict[str, Any], axioms: list[Any]) -> Question:
    fields["settings"] = replace(fields["settings"], axioms=load_axioms(axioms))
    if isinstance(fields["mechanism"], str):
        fields["mechanism"] = load_mechanism(fields["mechanism"])
    return Question(**fields)
