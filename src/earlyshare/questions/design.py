"""What is the best single rule for a whole class of games?"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Unpack

from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.model.design.best_rules import BestRules
from earlyshare.progress import stage
from earlyshare.proofs.certificates.certificate import Certificate
from earlyshare.proofs.certificates.design import conflict_certificate, optimum_certificate
from earlyshare.proofs.design.conflict import Blame, find_blame, irreducible_conflict
from earlyshare.proofs.design.problem import (
    DesignProblem,
    GreatestLoss,
    ListedGame,
    Loss,
    SolvedFamily,
    measure_loss,
)
from earlyshare.proofs.design.trial import FormulaTrial
from earlyshare.proofs.theorems.prover import untreated_axioms
from earlyshare.reading.features import DEFAULT_FEATURES, FeaturesLike, load_form
from earlyshare.solvers.exact.solver import Infeasible
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.axioms.paper_objectives import SD
from earlyshare.theory.axioms.written import WrittenAxiom
from earlyshare.theory.design.features import Entry
from earlyshare.theory.design.rule import Rule
from earlyshare.theory.formulas.formula import Formula
from earlyshare.theory.games.families import Coverage, coverage
from earlyshare.theory.mechanisms.custom import Anonymous
from earlyshare.writing import designs
from earlyshare.writing.coverage import coverage_text, left_out_text
from earlyshare.writing.designs import Trial
from earlyshare.writing.document import Document, Math, Table
from earlyshare.writing.result import Result
from earlyshare.writing.rule_files import RuleFile, check_rule_file
from earlyshare.writing.saving import check_destinations, saved
from earlyshare.writing.wording import Status, limit_text, number, sentence

from .docstrings import documented
from .families import SolvingAFamily, load_family, split_family
from .prove import Question, Theorem, settle
from .settings import Settings, warn_of_empty_axioms


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Design(Result):
    """The best rule for a class of games, or the games that allow none.

    Attributes
    ----------
    status : {"optimal", "infeasible", "undecided"}
        If it is "undecided", `reason` says why.
    games : int
        How many games of the class have a mechanism. The rule serves all of these.
    coverage : Coverage
        That count beside the size of the class, with the solvable games that the axioms leave out.
    rows_across, rows_left_out : int
        How many rows compare these games, and how many were left out for naming another.
    value : Fraction
        The mean, over the games, of the rule's value in each.
    attained : bool
        False if, under a strict axiom, rules only approach the value. The table is their limit.
    loss : Fraction
        How much worse the value is than the mean of the games' own optima. It lies within
        `loss_bounds`, and is None if some game's own optimum could only be bounded.
    loses_most : GreatestLoss
        The `game` in which the rule loses most, with its `value` and `optimum`.
    shares : tuple of dict
        The rule as a table: see `records`.
    formula, formula_latex : str
        The simplest formula found that fits, or None.
    mechanism : str
        The same as "formula:EXPRESSION", if it can be written so.
    theorem : Theorem
        What `prove` says of the formula for any number of players, where that applies.
    trial : Trial
        How the formula did on the games with one more player.
    conflict : tuple
        If no rule exists, a few games that no one rule can serve.
    blame : {"features", "form", "axioms"}
        Whether a rule by `game` would serve those, or one that also divides the total, or none.
        `advice` says what to try.
    rule : mechanism
        The rule itself, which is what `output` saves.
    """

    _problem: DesignProblem
    _rule: Rule | None = None
    _free: frozenset[Entry] | None = None
    _loss: Loss | None = None
    status: Status
    games: int | None = None
    coverage: Coverage | None = None
    rows_across: int = 0
    rows_left_out: int = 0
    value: Fraction | None = None
    attained: bool | None = None
    loss: Fraction | None = None
    loss_bounds: tuple[Fraction, Fraction] | None = None
    loses_most: GreatestLoss | None = None
    mechanism: str | None = None
    theorem: Theorem | None = None
    trial: Trial | None = None
    conflict: tuple[ListedGame, ...] = ()
    blame: Blame | None = None
    advice: str | None = None
    certificate: Certificate | None = None
    reason: str | None = None
    _derived = ("by", "divide", "labelled", "one_labelling", "shares", "formula", "formula_latex")

    def records(self) -> list[dict[str, Any]]:
        """Return the rule as a table, ready for `pandas.DataFrame`.

        Returns
        -------
        list of dict
            One for each entry: its features by name, its `share` of what is divided, and whether
            that is `free` to differ in another optimal rule. `free` is None where it is not known,
            as in a rule by `game`. The list is empty if there is no rule.

        Examples
        --------
        >>> import earlyshare as es
        >>> es.design(2, by="game").records()[-1]["game"]
        'binary:0,1,1'
        """
        if self._rule is None:
            return []
        named, free = self._rule.form.features.named, self._free
        return [
            named(entry)
            | {"share": Fraction(part), "free": None if free is None else entry in free}
            for entry, part in self._rule.table.items()
        ]

    @property
    def by(self) -> tuple[str, ...]:
        return tuple(feature.name for feature in self._problem.form.features.asked)

    @property
    def divide(self) -> str:
        return self._problem.form.divide

    @property
    def labelled(self) -> bool:
        return self._problem.family.labelled

    @property
    def one_labelling(self) -> bool:
        return self._problem.family.one_labelling

    @property
    def rule(self) -> Anonymous | None:
        return self._rule.function if self._rule else None

    @property
    def shares(self) -> tuple[dict[str, Any], ...] | None:
        return tuple(self.records()) or None

    @property
    def formula(self) -> str | None:
        return designs.cases_on_one_line(self._formula) if self._formula else None

    @property
    def formula_latex(self) -> str | None:
        return f"\\mathit{{part}} = {self._formula.latex()}" if self._formula else None

    @property
    def _formula(self) -> Formula | None:
        return self._rule.formula if self._rule else None

    def _context(self) -> dict[str, Any]:
        problem, family = self._problem, self._problem.family
        return {
            "objective": problem.objective.name,
            "worst": problem.worst,
            "axioms": problem.axiom_labels,
            "scope": problem.scope,
            "max_players": family.most,
            "max_value": family.max_value,
            "cost": family.cost,
            "game_class": family.game_class.name if family.game_class else None,
        }

    def _opening(self) -> str:
        return designs.problem_text(self._problem, self.games)

    def _headline(self) -> str:
        problem = self._problem
        if self.coverage is None:
            return f"undecided: {self.reason}"
        counted = coverage_text(self.coverage)
        if self.value is None:
            amount = "each gain" if problem.form.settled else "the total"
            rule = f"no rule that divides {amount} by these features"
            return f"infeasible: {rule} satisfies the axioms on all the games; {counted}"
        if self.trial and self.trial.coverage and not self.trial.games:
            counted += f"; {designs.empty_trial_text(self.trial)}"
        games = "one labelling of each game" if problem.family.one_labelling else "the games"
        limit = "" if self.attained else ", approached but never reached"
        what = f"{designs.measure_text(problem)} over {games}"
        return f"optimal: the best rule's {what} is {number(self.value)}{limit}; {counted}"

    def _body(self) -> Document:
        if self.conflict:
            rows = [[game.game, ", ".join(game.players)] for game in self.conflict]
            subject = "This game has" if len(rows) == 1 else "Each of these games has"
            served = "serves it" if len(rows) == 1 else "serves them all"
            opening = f"{subject} a mechanism, but no rule {served}."
            return [opening, Table(["Game", "Players"], rows), str(self.advice), *self._notes()]
        if self._rule is None:
            return []
        body = [*self._notes(), *designs.parts_table(self._rule, self._free or ())]
        if self._formula:
            body.append(Math(designs.cases_aligned(self._formula), str(self.formula_latex)))
        body.append(self._standing())
        return [*body, f'As a mechanism: "{self.mechanism}"'] if self.mechanism else body

    def _notes(self) -> list[str]:
        notes = [
            left_out_text(self.coverage),
            self._problem.family.caveat,
            designs.across_text(self.rows_across, self.rows_left_out),
            *limit_text(self.attained),
            self._loss and designs.loss_text(self._loss),
        ]
        return [note for note in notes if note]

    def _standing(self) -> str:
        """Say how far the rule is proved."""
        problem, trial, theorem, lossless = self._problem, self.trial, self.theorem, self.loss == 0
        if trial is None:
            if problem.form.features.by_game:
                return "The rule is a table for these games only."
            return "No simple formula fits, so the rule is a table for these games only."
        if theorem and theorem.verdict == "certified":
            said = _theorem_text(theorem)
            if theorem.objectives:
                return said
            return f"{said} {designs.still_best_text(problem, trial, lossless)}"
        said = designs.trial_text(problem, trial, lossless)
        if theorem is None or trial.status == "failed":
            return said
        if theorem.verdict == "undecided":
            return f"{said} The command prove gives no theorem: {theorem.reason}."
        fault = f"breaks {theorem.violation.axiom}" if theorem.violation else "is beaten"
        return (
            f"The formula is proved for {designs.proved_for(problem, trial)}, but it {fault} in "
            f"a game of {theorem.player_count}. The command prove shows that game."
        )

    def _rule_file(self) -> RuleFile | None:
        if self._rule is None:
            return None
        opening = " ".join(map(sentence, self._opening().splitlines()))
        summary = [opening, sentence(self._headline()), *self._notes(), self._standing()]
        return RuleFile(self._rule, summary)


def _theorem_text(theorem: Theorem) -> str:
    holds = "satisfies the axioms" + (" and loses nothing" if theorem.objectives else "")
    said = (
        "The formula is a theorem for any number of players: on every 0-1 game that has a "
        f"mechanism, it {holds}{theorem._cover()}."
    )
    left_out = map(str, theorem._left_out_text())
    return " ".join([said, *left_out, "The command prove gives the proof."])


@documented
def design(
    max_players: int = 4,
    *,
    by: FeaturesLike = DEFAULT_FEATURES,
    divide: str = "gain",
    objective: ObjectiveLike = "sd",
    worst: bool = False,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAFamily],
) -> Design:
    """Find the best rule in which a player's part depends only on her features.

    One rule must satisfy the axioms on every game of the class that has a mechanism at all. The
    best is found exactly, as a table, and compared with each game's own optimum. If a simple
    formula fits the table, it goes to `prove`, or else is tried on the games with one more player.
    Here alone may an axiom compare games, through `x.of(other)[order, player]`. The method follows
    Guo and Conitzer, "Computationally Feasible Automated Mechanism Design" (2010).

    Parameters
    ----------
    max_players : int, default 4
        The class has every game on 1 to so many players, up to relabelling, null players allowed.
    by : str or list, default "rank,critical,minimal"
        What a part may depend on.

        - critical: how many players the coalition needs, that is, is worth less without.
        - rank: her place among those, from 1; 0 if she is not needed.
        - minimal: in a 0-1 game, how many are critical in the minimal critical prefix.
        - arrived, place: how many have come, and her place among them.
        - game: the whole game among them by position, and her place in it.
        - your own: `function(game, order, player)`, or "FILE.py:function". It gets the game among
          those who have arrived, renamed A, B, C in their order, and returns an exact number.
    divide : {"gain", "total"}, default "gain"
        Divide each gain, and let parts add up; or divide the whole value or cost so far afresh at
        each arrival, which lets a newcomer take over part of a cost.
    objective : str or Objective, default "sd"
        "sd", "ew" or your own, as for `optimize`. The rule is best in its mean over the games.
    worst : bool, default False
        In each game, take the objective at the worst order and not in the mean.
    output : path, optional
        Save the rule there as a Python file, for use as the mechanism "FILE.py:rule".
    {certificate}
    arrivals : str, optional
        Only "uniform": a rule treats players alike, and any other law does not.
    {options}

    Returns
    -------
    Design
        The `value` and the `loss`, the rule as `shares` and as a `formula`, and its `theorem` or
        `trial`; a limit that is reached in those ends only them. If there is no rule, the games
        in `conflict`, and what is to `blame`.

    Examples
    --------
    >>> import earlyshare as es
    >>> found = es.design(3, by="rank")
    >>> found.formula
    '1 if rank = 1 (first needed); 0 otherwise'
    >>> es.share("ABC", mechanism=found.rule).shares["A"]
    Fraction(1, 1)
    """
    check_destinations(output, certificate, formats=(".py", ".json"))
    problem = _load_problem(max_players, by, divide, objective, worst, options)
    if output is not None:
        check_rule_file(problem.form.features, output)
    try:
        result = _answer(problem)
    except Undecided as error:
        result = Design(_problem=problem, status="undecided", reason=str(error))
    return saved(result, (result.certificate, certificate), (result._rule_file(), output))


def _load_problem(
    most: int,
    by: FeaturesLike,
    divide: str,
    objective: ObjectiveLike,
    worst: bool,
    options: Mapping[str, Any],
) -> DesignProblem:
    chosen, rest = split_family(options)
    arrivals = chosen.pop("arrivals", None)
    family = load_family(1, most, **chosen)
    if not load_family(most, most, arrivals=arrivals).law.uniform:
        raise InputError(
            "A rule sees no names, so it cannot follow a law that gives players their own weights. "
            "Leave out --arrivals, or ask census whether each game has a mechanism under the law."
        )
    form, settings = load_form(by, divide), Settings.load(objective, **rest)
    settings.check_objective(family.has_ew)
    if "minimal" in form.features.names and family.max_value > 1:
        raise InputError("The feature minimal is only for 0-1 games. Try --by rank,critical.")
    # Here alone may a user's axiom use `x.of`.
    axioms = tuple(x.across_games() if isinstance(x, WrittenAxiom) else x for x in settings.axioms)
    objective = settings.objective or SD
    family = family.judged_by(*axioms, objective)
    return DesignProblem(family, form, axioms, settings.scope, objective, worst, settings.budget)


def _answer(problem: DesignProblem) -> Design:
    family = SolvedFamily(problem)
    if not family.games:
        raise InputError(
            "No game of the class has a mechanism, so nothing was tested and there is nothing to "
            "design. Widen the class, or ask for fewer axioms."
        )
    within_games = tuple(x for x in problem.axioms if x.name not in family.across.axioms)
    warn_of_empty_axioms(within_games, list(family.answers), problem.scope, problem.budget)
    counted = Design(
        _problem=problem,
        status="infeasible",
        games=len(family.games),
        coverage=coverage(list(family.optima), family.infeasible),
        rows_across=family.across.used,
        rows_left_out=family.across.left_out,
    )
    stage("The best rule")
    try:
        best = BestRules(family.model(family.games))
    except Infeasible:
        conflict = irreducible_conflict(family)
        blame = find_blame(family, conflict)
        return replace(
            counted,
            conflict=tuple(ListedGame.of(x.game) for x in conflict.games),
            blame=blame,
            advice=designs.advice_text(blame, len(conflict.games)),
            certificate=conflict_certificate(family, conflict),
        )
    return _with_rule(counted, family, best)


def _with_rule(counted: Design, family: SolvedFamily, best: BestRules) -> Design:
    """Add the simplest optimal rule to the result, with its loss, its theorem and its trial."""
    from earlyshare.proofs.design.fitting import simplest_rule

    problem = family.problem
    # A local game is no number for a formula, and its entries are too many for two LPs each.
    by_game = problem.form.features.by_game
    rule = Rule(problem.form, best.example) if by_game else simplest_rule(problem, best)
    loss = measure_loss(family, best.model, rule.table)
    certificate = optimum_certificate(family, best, rule.table, loss.exact)
    mechanism, lossless = problem.as_mechanism(rule), loss.exact == 0
    theorem = _theorem(problem, mechanism, lossless) if mechanism else None
    return replace(
        counted,
        _rule=rule,
        _free=None if by_game or best.model.cost.conic else best.free,
        _loss=loss,
        status="optimal",
        value=best.value,
        attained=best.includes(rule.table),
        loss=loss.exact,
        loss_bounds=(loss.least, loss.most),
        loses_most=loss.greatest,
        mechanism=mechanism,
        theorem=theorem,
        trial=_trial(family, rule, theorem, lossless) if rule.formula else None,
        certificate=certificate,
    )


def _trial(family: SolvedFamily, rule: Rule, theorem: Theorem | None, lossless: bool) -> Trial:
    if theorem and theorem.verdict == "certified" and theorem.objectives:
        needless = "it follows from the theorem, so no game was tried"
        return Trial("passed", family.problem.family.most + 1, 0, text=needless)
    return designs.describe_trial(family.problem, rule, FormulaTrial(family, rule, lossless).run())


def _theorem(problem: DesignProblem, mechanism: str, lossless: bool) -> Theorem | None:
    """Ask `prove`, where it applies, for the axioms and, if the rule lost nothing, the optimum."""
    on_all_games = problem.scope == "local" and not problem.family.game_class
    if not on_all_games or untreated_axioms(problem.axiom_labels):
        return None
    objective = problem.objective.name if lossless and problem.is_builtin_mean else None
    try:
        return settle(Question.load(mechanism, problem.axioms, objective or "none"), problem.budget)
    except (InputError, LimitError) as error:
        # Beyond the table, its parts may not even sum to 1. That is a finding, and no bad input.
        cause = str(error).partition(". ")[0]
        return Theorem(
            verdict="undecided",
            mechanism=mechanism,
            axioms=problem.axiom_labels,
            objectives=(objective,) if objective else (),
            reason=cause[:1].lower() + cause[1:],
        )
