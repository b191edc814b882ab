"""A claim about one rule for all the games of a family: the best one, or that there is none."""

from collections.abc import Iterator
from fractions import Fraction

from ..claims.kinds import check_claim
from ..core.bounds import is_contradiction
from ..core.feasibility import check_axioms
from ..core.game import Game
from ..core.mechanisms import Mechanism
from ..core.objectives import MEASURES, BuiltInObjective, Objective, UserObjective
from ..core.reading import Json, Number, flag, listed, number, require
from ..core.setting import Setting
from ..core.work import Work
from ..families.cover import (
    Family,
    Orbit,
    Outline,
    check_cover,
    check_distinct,
    check_member,
    left_out_notes,
    outline,
)
from ..families.families import ASSUMPTIONS_NOTE
from ..sentences import assumption_notes, sentence
from . import across
from .rule_bounds import RuleProof
from .rules import Form, Rule

_OBJECTIVE_NOTE = "Each game lists its own objective: nothing checks that they are one function."


def check_design(record: Json, work: Work) -> str:
    """Check a design's certificate, and return the sentence that it proves."""
    claim = record["design"]
    require(claim["kind"] in ("optimum", "conflict"), "the design is of no known kind")
    design = _Design(record, work)
    return _check_optimum(design) if claim["kind"] == "optimum" else _check_conflict(design)


class _Design:
    """Each game comes with a certificate of its own, which says whether it has a mechanism."""

    def __init__(self, record: Json, work: Work) -> None:
        self.claim, self.work, self._parts = record["design"], work, listed(record["parts"])
        self.family, self.form = Family(record["family"]), Form(self.claim)
        require(not self.family.blocks, "a design is for whole games")
        self.proof = RuleProof(self.form, work)
        self.orbits: list[Orbit] = []
        self.served: dict[int, Setting] = {}
        self._without_mechanism: list[Outline] = []
        self._first: Setting | None = None
        self.notes = dict.fromkeys(self.form.features.notes)
        self.may_see_names = False

    def games_with_a_mechanism(self) -> Iterator[tuple[int, Setting, Json]]:
        """Yield each with its number and its own claim, once checked and with its rows added."""
        pairs = zip(self._parts, listed(self.claim["rows"]), strict=True)
        for k, (certificate, rows) in enumerate(pairs):
            self.orbits.append(check_member(self.family, Game(certificate["game"], self.work)))
            setting, kind = check_claim(certificate, self.work), certificate["claim"]["kind"]
            self._check_setting(setting, certificate["claim"])
            if kind == "infeasible":
                require(rows == [], "a row comes from a game that has no mechanism")
                self._without_mechanism.append(outline(setting.game))
            else:
                require(kind in ("optimum", "bounds"), "a game's claim is not about its optimum")
                self.proof.add_rows(setting, rows)
                self.served[k] = setting
                yield k, setting, certificate["claim"]
        check_distinct(self.orbits)

    def rows_across(self) -> list[across.RowAcross]:
        """Read the rows across games, once the games are read, and add them to the proof."""
        if "across" in self.claim:
            self.notes[across.NOTE] = None
        rows = across.read_rows_across(self.claim.get("across", []), self.served, self.work)
        for row in rows:
            self.proof.add_row_across(row, self.served)
        return rows

    def _check_setting(self, setting: Setting, claim: Json) -> None:
        self._first = first = self._first or setting
        require(setting.game.uniform, "a design is for uniform arrivals")
        is_the_same = (setting.slack, setting.local) == (first.slack, first.local)
        require(is_the_same, "the games do not share their axioms and scope")
        if setting.user_axioms:
            self.notes |= dict.fromkeys([ASSUMPTIONS_NOTE, *assumption_notes(setting)])
        self.may_see_names |= not setting.is_anonymous(claim)

    def sentence(self, subject: str, said: str) -> str:
        assert self._first, "a claim is checked before it is stated"
        left_out = left_out_notes(self._without_mechanism)
        notes = [*left_out, *self.family.notes_on(self.may_see_names), *self.notes]
        return sentence(self._first, subject, said, notes)


def _check_conflict(design: _Design) -> str:
    """Check that some games of the family have a mechanism each, and contradictory rows."""
    texts = [_game_text(setting.game) for _, setting, _ in design.games_with_a_mechanism()]
    design.rows_across()
    is_absurd = is_contradiction(design.proof.bound(), design.proof.steps)
    require(is_absurd, "the rows do not add up to a contradiction")
    return design.sentence(
        f"the {design.family.text}",
        f"no one rule that divides {design.form.text} satisfies the axioms on "
        f"all those that have a mechanism, as none does on {' and '.join(texts)}",
    )


def _game_text(game: Game) -> str:
    return f"{game.text} ({game.n} player{'s' * (game.n > 1)})"


def _check_optimum(design: _Design) -> str:
    """Check that the rule serves each game with a mechanism, has the value, and is unbeaten."""
    claim, work, value = design.claim, design.work, number(design.claim["value"])
    rule = _Served(Rule(design.form, claim["rule"], work), strictly="strict" not in claim)
    # If the rule is only a limit, its mixtures with this one satisfy the axioms.
    strict = [_Served(Rule(design.form, claim["strict"], work))] if "strict" in claim else []
    values: list[Number] = []
    signs, own_claims = set(), []
    for k, setting, own_claim in design.games_with_a_mechanism():
        for each in (rule, *strict):
            each.check_game(k, setting)
        objective = _objective(claim, setting, own_claim)
        below = listed(claim["below"])[len(values)] if "below" in claim else {}
        design.proof.add_cost(setting, objective, rule.mechanisms[k], below)
        values.append(objective.of(rule.mechanisms[k]))
        signs.add(objective.sign)
        own_claims.append(own_claim)
    check_cover(design.family, design.orbits, work)
    require(values, "no game has a mechanism")
    require(len(signs) == 1, "the objective is made large in one game and small in another")
    for row in design.rows_across():
        for each in (rule, *strict):
            row.check(each.mechanisms, each.strictly, work)
    count, (sign,) = len(values), signs
    require(work.total(values) / count == value, "the value is not the rule's")
    require(design.proof.bound() >= sign * value, "the rows do not give the bound")
    if strict:
        extreme = "infimum" if sign > 0 else "supremum"
    else:
        extreme = "least" if sign > 0 else "greatest"
    measure = objective.common_text
    if isinstance(objective, UserObjective):
        measure, design.may_see_names = f"values of {measure}", True
        design.notes[_OBJECTIVE_NOTE] = None
    said = (
        f"{count} of them {'has' if count == 1 else 'have'} a mechanism, and of the rules that "
        f"divide {design.form.text} and satisfy the axioms on all these, the "
        f"{extreme} average of the games' {measure} is {value}"
    )
    if "loss" in claim:
        loss = sign * (value - _mean_of_own_optima(claim, own_claims, work))
        require(loss == number(claim["loss"]), "the loss is wrong")
        said += f"; the loss against the games' own optima is {loss}"
    subject = design.family.subject(len(design.orbits), design.may_see_names)
    return design.sentence(subject, said)


class _Served:
    """A rule's mechanism in each game, by the game's number, checked against its axioms."""

    def __init__(self, rule: Rule, strictly: bool = True) -> None:
        self._rule, self.strictly = rule, strictly
        self.mechanisms: dict[int, Mechanism] = {}

    def check_game(self, k: int, setting: Setting) -> None:
        self.mechanisms[k] = self._rule.mechanism(setting.game)
        check_axioms(setting, self.mechanisms[k], self.strictly)


def _objective(claim: Json, setting: Setting, own_claim: Json) -> Objective:
    """Return a game's objective. A user's is written out in the game's own claim."""
    require(claim["objective"] in (*MEASURES, "own"), "the objective is unknown")
    if claim["objective"] == "own":
        return UserObjective(setting, own_claim["objective"])
    return BuiltInObjective(setting, _built_in(claim))


def _built_in(claim: Json) -> Json:
    worst = {"worst": True} if flag(claim.get("worst", False), "worst") else {}
    return {"name": claim["objective"], **worst}


def _mean_of_own_optima(claim: Json, own_claims: list[Json], work: Work) -> Fraction:
    optima: list[Number] = []
    for own in own_claims:
        has_the_objective = claim["objective"] == "own" or own["objective"] == _built_in(claim)
        require(
            own["kind"] == "optimum" and has_the_objective, "a game's own optimum is not proved"
        )
        optima.append(number(own["value"]))
    return work.total(optima) / len(optima)
