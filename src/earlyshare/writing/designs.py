"""The sentences, the table and the formula that describe a design."""

from collections.abc import Container
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from earlyshare.proofs.design.conflict import Blame
from earlyshare.proofs.design.problem import DesignProblem, ListedGame, Loss
from earlyshare.proofs.design.trial import Beaten, NoSplit, TrialOutcome
from earlyshare.rationals import decimal, legible
from earlyshare.theory.design.features import FAMILIAR, Entry
from earlyshare.theory.design.rule import Rule
from earlyshare.theory.formulas.formula import Formula
from earlyshare.theory.formulas.printing import as_text
from earlyshare.theory.formulas.tree import Tree
from earlyshare.theory.games.families import Coverage, coverage
from earlyshare.theory.games.game import order_text

from .coverage import plural
from .document import Document, Table
from .witnesses import violation
from .wording import axioms_text, number, objective_text

_SHOWN_GAMES = 40

_ADVICE = {
    "features": "The features are to blame: a rule that sees the whole local game can serve {}. "
    "Add a feature, or try --by game.",
    "form": "The form is to blame: whatever its features, a rule that divides each gain cannot "
    "move what was shared before. One that divides the total can serve {}. "
    "Try --divide total --by game.",
    "axioms": "Neither the features nor the form are to blame: no mechanism that sees only the "
    "local game, and treats players alike, serves {}. Drop an axiom, give one slack, or narrow "
    "the --class.",
}


def problem_text(problem: DesignProblem, games: int | None) -> str:
    family, form = problem.family, problem.form
    values = "0-1" if family.max_value == 1 else f"0-to-{family.max_value}-valued"
    kind = " ".join(["labelled"] * family.labelled + [values] + ["cost"] * family.cost + ["games"])
    within = f" in the class {family.game_class.name}" if family.game_class else ""
    count = "those" if games is None else f"the {games:,}"
    divides = "" if form.settled else " (dividing the total)"
    return (
        f"Games: of all {kind}{within} on up to {_players(family.most)}, {count} with a mechanism\n"
        f"{axioms_text(problem.axiom_labels, problem.scope)}\n"
        f"Features: {', '.join(form.features.names)}{divides}"
    )


def measure_text(problem: DesignProblem) -> str:
    """Name what is optimised in each game, as in "mean SD"."""
    return objective_text(problem.objective.name, None, problem.worst)


def advice_text(blame: Blame, games: int) -> str:
    return _ADVICE[blame].format("this game" if games == 1 else "these games")


def across_text(used: int, left_out: int) -> str | None:
    if not used and not left_out:
        return None
    text = (
        f"Rows across games: {used:,} imposed, and {left_out:,} left out for naming a game that is "
        "outside the class or has no mechanism. They bind the rule, but not a game's own optimum."
    )
    return (
        text if used else f"{text} So none had any effect: check the other games' values and cost."
    )


def loss_text(loss: Loss) -> str:
    if loss.exact == 0:
        return "Loss: none. In each game, no mechanism does better."
    between = f"between {decimal(loss.least, 12)} and {decimal(loss.most, 12)}"
    amount = between if loss.exact is None else number(loss.exact)
    text = f"Loss: {amount}, against the mean of the games' own optima."
    if worst := loss.greatest:
        text += (
            f"\nIt loses most on {worst}: {number(worst.value)}, where a mechanism can have "
            f"{number(worst.optimum)}."
        )
    return text


def parts_table(rule: Rule, free: Container[Entry]) -> Document:
    if rule.form.features.by_game:
        return _table_by_game(rule)
    rows = [
        [*(legible(Fraction(x)) for x in entry), legible(part) + " (free)" * (entry in free)]
        for entry, part in rule.table.items()
    ]
    return [Table([*rule.form.features.names, "part"], rows)]


def _table_by_game(rule: Rule) -> Document:
    """Give one line to each local game, which fixes any other feature."""
    features = rule.form.features
    games = {
        features.named(entries[0])["game"]: (local, entries)
        for local, entries in features.seen.values()
        if entries[0] in rule.table
    }
    first = sorted(games, key=lambda text: (len(text), text))[:_SHOWN_GAMES]
    rows = [
        [str(local), ", ".join(legible(rule.table[entry]) for entry in entries)]
        for local, entries in map(games.__getitem__, first)
    ]
    shown = Table(["Local game", "Parts of A, B, ..., who came in that order"], rows)
    if hidden := len(games) - len(rows):
        return [shown, f"There are {hidden:,} more local games. --json and --output give them all."]
    return [shown]


def cases_on_one_line(formula: Formula) -> str:
    return "; ".join(f"{part} {when}".strip() for part, when in _worded(formula))


def cases_aligned(formula: Formula) -> str:
    """Write one case to a line."""
    cases = _worded(formula)
    width = max(len(part) for part, _ in cases)
    return "part = " + "\n       ".join(f"{part:{width}}  {when}".rstrip() for part, when in cases)


def _worded(formula: Formula) -> list[tuple[str, str]]:
    """Return each case's part, and when it applies."""
    otherwise = "otherwise" if len(formula.cases) > 1 else ""
    return [(as_text(part), _when(when) if when else otherwise) for when, part in formula.cases]


def _when(condition: Tree) -> str:
    remark = f" ({FAMILIAR[condition]})" if condition in FAMILIAR else ""
    return f"if {as_text(condition).replace('==', '=')}{remark}"


@dataclass(frozen=True)
class Trial:
    """The formula passed on `games` games of `players` players before it failed or was stopped.

    `text` says why it failed, was stopped or was needless. If it went through all the games,
    `coverage` says how many of them have a mechanism.
    """

    status: Literal["passed", "failed", "stopped"]
    players: int
    games: int
    first_failure: ListedGame | None = None
    text: str | None = None
    coverage: Coverage | None = None


def describe_trial(problem: DesignProblem, rule: Rule, outcome: TrialOutcome) -> Trial:
    players, passed = problem.family.most + 1, len(outcome.passed)
    if outcome.stopped:
        return Trial("stopped", players, passed, text=outcome.stopped)
    if outcome.fault is None:
        return Trial("passed", players, passed, coverage=coverage(outcome.passed, outcome.skipped))
    game = ListedGame.of(outcome.game) if outcome.game else None
    return Trial("failed", players, passed, game, _fault_text(problem, rule, outcome))


def _fault_text(problem: DesignProblem, rule: Rule, outcome: TrialOutcome) -> str:
    fault, game = outcome.fault, outcome.game
    if isinstance(fault, Beaten):
        measure, value, best = measure_text(problem), number(fault.value), number(fault.best)
        if game:
            return f"its {measure} is {value}, where a mechanism can have {best}"
        return (
            f"it satisfies the axioms, but its {measure} over all the games is {value}, where "
            f"another rule has {best}"
        )
    assert fault and game, "any other fault is in one game"
    if not isinstance(fault, NoSplit):
        broken = violation(game, fault, rule.mechanism.shares_in(game))
        return f"it breaks {broken.axiom}, as {broken.text}"
    parts = list(map(rule.part, rule.form.features.at(game, fault.prefix)))
    where, listed = f"at {order_text(game, fault.prefix)}", ", ".join(map(str, parts))
    if None in parts:
        return f"{where} it divides by zero"
    return f"{where} the parts are {listed}, which is no split of the {rule.form.divide}"


def trial_text(problem: DesignProblem, trial: Trial, lossless: bool) -> str:
    """Say how far a formula is proved by its design and its trial."""
    proved = f"The formula is proved for {proved_for(problem, trial)}"
    games = f"{plural(trial.games, 'game')} with {_players(trial.players)}"
    if trial.status == "failed":
        return f"{proved}, and {_fails(trial)}. Design it on {_players(trial.players)} instead."
    if trial.status == "stopped":
        tried = f"Its trial stopped after passing on {games}" if trial.games else "It had no trial"
        return f"{proved}, and beyond that is a conjecture. {tried}: {trial.text}."
    if not trial.games:
        return f"{proved}, and beyond that is a conjecture: {empty_trial_text(trial)}."
    holds = "loses nothing" if lossless else "is still the best rule"
    said = f"{proved}: on the {games} and a mechanism, it satisfies the axioms and {holds}."
    if trial.coverage and (count := trial.coverage.left_out):
        said += (
            f" The axioms leave out {plural(count, 'solvable game')} of that size, of which the "
            f"smallest is {trial.coverage.smallest_left_out}."
        )
    return f"{said} Beyond that it is a conjecture."


def empty_trial_text(trial: Trial) -> str:
    return f"with {_players(trial.players)} no game has a mechanism, so nothing was tested there"


def still_best_text(problem: DesignProblem, trial: Trial, lossless: bool) -> str:
    """Say how far a formula is proved best, where a theorem gives only its axioms."""
    holds = "loses nothing" if lossless else "is the best rule by its features"
    beyond = _fails(trial) if trial.status == "failed" else "beyond that is a conjecture"
    return f"That it {holds} is proved for {proved_for(problem, trial)}, and {beyond}."


def proved_for(problem: DesignProblem, trial: Trial) -> str:
    was_tested = trial.status == "passed" and trial.games
    labelling = ", in one labelling of each game" if problem.family.one_labelling else ""
    return f"up to {_players(trial.players if was_tested else problem.family.most)}{labelling}"


def _fails(trial: Trial) -> str:
    where = f"first on {trial.first_failure}" if trial.first_failure else "with one more"
    return f"fails {where}: {trial.text}"


def _players(count: int) -> str:
    return plural(count, "player")
