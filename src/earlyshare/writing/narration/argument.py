"""An argument in words: its lemmas, its steps and its closing sentence."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from earlyshare.model.goals import Goal
from earlyshare.model.reduction import Reduction
from earlyshare.model.solution import Solution
from earlyshare.model.system import AxiomSystem
from earlyshare.proofs.argument import Argument, Coefficients, added_up
from earlyshare.theory.axioms.from_paper import ANONYMITY, SF
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.axioms.rows import FLOOR, Row
from earlyshare.theory.games.game import Game, coalition_text, names, order_text
from earlyshare.theory.games.orders import Prefix, coalition_of
from earlyshare.writing.document import Document, Math, Mixed, Steps
from earlyshare.writing.rows import demand, weighting
from earlyshare.writing.wording import listed, objective_text, sentence

from .deduction import SAYABLE_TERMS, Deduction, Fact, by_subgame, chain_of_deductions
from .symbols import NOTATION, bracketed, formula_of, plus, sum_of, with_formula

IDLE_ARRIVALS = "By oir, an arrival that adds no value changes no share."
NEEDED_PLAYERS = (
    "By sf and oir, an arrival changes only the shares of players whom the new coalition needs."
)

_LONG_ORDER = 24
_SAYABLE_ORDERS = 3
_LARGEST_DIVISOR = 10_000


@dataclass(frozen=True)
class Step:
    """One row of a proof. `formula`, times `multiplier`, goes into the sum."""

    axiom: str
    order: tuple[str, ...]
    players: tuple[str, ...]
    multiplier: Fraction
    text: str
    formula: str


class Narration:
    """The long form lists weighted rows. The short form, if it can, says what follows from each."""

    def __init__(self, system: AxiomSystem, argument: Argument, short: bool) -> None:
        self._system, self._game, self._argument, self._short = system, system.game, argument, short
        self._chain = chain = chain_of_deductions(argument) if short else None
        self._lines = [step.line for step in chain] if chain else by_subgame(argument.lines)
        cited = {prefix for line in self._lines for prefix, _ in line.terms}
        long = [p for p in cited if len(order_text(self._game, p)) > _LONG_ORDER]
        long.sort(key=lambda prefix: (len(prefix), prefix))
        self._aliases = {prefix: f"#{k}" for k, prefix in enumerate(long, 1)}
        # The short form shows whole weights, and divides their sum at the end.
        common = lcm(*(line.times.denominator for line in self._lines))
        self._divisor = common if short and common <= _LARGEST_DIVISOR else 1

    def document(self) -> Document:
        """Return the proof, from its lemmas to its closing sentence."""
        if not self._lines:
            return [*(f"Lemma. {lemma}" for lemma in self._lemmas()), self.conclusion()]
        shown = [self._shown(number, step) for number, step in enumerate(self.steps())]
        return [
            Mixed(NOTATION, *(f" {note}" for note in self._alias_note())),
            *(f"Lemma. {lemma}" for lemma in self._lemmas()),
            Steps(shown),
            self.conclusion(),
        ]

    def lemmas(self) -> tuple[str, ...]:
        """Return the lemmas that the steps rest on, then the names of any long orders."""
        return (*self._lemmas(), *self._alias_note())

    def steps(self) -> tuple[Step, ...]:
        game, steps, said = self._game, [], set[str]()
        for row, times, terms in self._lines:
            text = demand(game, row)
            if self._short:
                new = [x for x in _remarks(game, row, self._argument.reduction) if x not in said]
                said.update(new := list(dict.fromkeys(new)))
                text = " ".join([f"{_reasoned_demand(game, row)}.", *map(sentence, new)])[:-1]
            axiom = row.source
            who = (names(game, row.prefix), names(game, row.players))
            merged = str(self._formula(row, terms))
            steps.append(Step(axiom, *who, Fraction(times), text, merged))
        return tuple(steps)

    def conclusion(self) -> str:
        solution = self._argument.solution
        return self._bound(solution) if solution else self._contradiction()

    def _lemmas(self) -> list[str]:
        solution, reduction, found = self._argument.solution, self._argument.reduction, []
        if solution and _is_zero_sd(solution):
            return []
        if reduction.increments:
            found.append(IDLE_ARRIVALS)
        if reduction.critical:
            found.append(NEEDED_PLAYERS)
        if self._argument.cites_gains:
            part = "divided by its size" if self._game.v.uniform else "times her part of its weight"
            found.append(
                "By sf in every subgame, a player's mean gain at a coalition's last arrival is "
                f"what she adds to the rest of it, {part}."
            )
        if not reduction.prefixes.symmetry.trivial:
            found.append(self._symmetry_lemma())
        return found

    def _symmetry_lemma(self) -> str:
        classes = self._argument.reduction.prefixes.symmetry.classes
        first, *others = (listed(names(self._game, group)) for group in classes if len(group) > 1)
        symmetric = f"{first} are symmetric" + "".join(f", as are {group}" for group in others)
        if self._system.local and self._system.assumes(ANONYMITY):
            return f"{symmetric}. By anonymity, orders that differ by swapping them pay alike."
        harmless = "keeps the axioms" + " and does no worse" * bool(self._argument.solution)
        return (
            f"{symmetric}. Averaging a mechanism over their swaps {harmless}, so orders that "
            "differ by such swaps can be taken to pay alike, and one stands for all."
        )

    def _alias_note(self) -> list[str]:
        aliases = [f"{alias} is {order_text(self._game, p)}" for p, alias in self._aliases.items()]
        return [f"Below, {'; '.join(aliases)}."] if aliases else []

    def _shown(self, number: int, step: Step) -> tuple[str, str]:
        """Return a step's words, and the working that goes under them."""
        row, _, terms = self._lines[number]
        as_written = self._formula(row.without_slack(), dict(row.without_slack().terms))
        if not self._short:
            working = formula_of(step.multiplier, "*", bracketed(self._formula(row, terms)))
            return with_formula(f"{step.axiom}: {step.text}", as_written), working
        words = sentence(step.text if step.axiom == EW.name else f"by {step.axiom}, {step.text}")
        for prefix, alias in reversed(self._aliases.items()):
            words = re.sub(rf"{re.escape(order_text(self._game, prefix))}(?!\w)", alias, words)
        words = with_formula(words, as_written)
        if self._chain:
            return words, self._deduced(self._chain[number])
        own = self._relation(Fact.of(self._lines[number]))
        return words, Mixed(own, " (weight ", formula_of(self._divisor * step.multiplier), ")")

    def _deduced(self, step: Deduction) -> str:
        own = self._relation(Fact.of(step.line))
        if not step.using or not step.fact.terms:
            return own
        signs = ", and as no share is negative" if step.drops else ""
        follows = self._relation(step.fact.in_lowest_terms())
        return Mixed(own, f"\nWith {_steps(step.using)}{signs}: ", follows)

    def _formula(self, row: Row, terms: Coefficients) -> Math:
        left = sum_of(self._game, terms.items(), self._aliases)
        return formula_of(left, row.sense.replace("==", "="), row.rhs)

    def _relation(self, fact: Fact) -> Math:
        """Write a fact with its terms on whichever side makes them positive."""
        left = {x: a for x, a in fact.terms.items() if a > 0}
        right = {x: -a for x, a in fact.terms.items() if a < 0}
        sense = fact.sense.replace("==", "=")
        if not right:
            return formula_of(self._sum(left), sense, fact.rhs)
        if not left:
            return formula_of(self._sum(right), sense.replace(">", "<"), -fact.rhs)
        return formula_of(self._sum(left), sense, self._sum(right), *plus(fact.rhs))

    def _sum(self, terms: Coefficients) -> Math:
        return sum_of(self._game, sorted(terms.items()), self._aliases)

    def _contradiction(self) -> str:
        verdict = f"So no mechanism satisfies {listed(self._system.names)}."
        signs = added_up(self._lines)
        if len(self._lines) == 1:
            return f"This cannot hold{', as no share is negative' * bool(signs)}. {verdict}"
        if self._chain:
            last = self._chain[-1]
            since = ", as no share is negative" if last.drops else ""
            return f"Step {len(self._chain)} contradicts {_steps(last.using)}{since}. {verdict}"
        total = sum(line.times * line.row.rhs for line in self._lines)
        opening = "Add the steps, each times its weight."
        if not signs:
            senses = {line.row.sense for line in self._lines}
            sense = ">" if ">" in senses else ">=" if ">=" in senses else "="
            return Mixed(
                f"{opening} Every share cancels, which leaves ",
                formula_of(0, sense, total),
                f". {verdict}",
            )
        absurd = "below 0" if not total else f"at most {-total}"
        return f"{opening} They make a sum of shares {absurd}, but no share is negative. {verdict}"

    def _bound(self, solution: Solution) -> str:
        goal = solution.goal
        what = objective_text(goal.name, names(self._game, goal.order))
        limit = f"at {'most' if goal.maximize else 'least'} {solution.value}"
        if _is_zero_sd(solution):
            return f"SD is a sum of squares, so {what} is {limit}."
        if not goal.squares and not goal.nonlinear:
            return self._therefore(f"{what} is {limit}")
        tangent = "the tangent's mean" if goal.squares and not goal.order else "the tangent"
        follows = self._therefore(f"{tangent} is {limit}, and so is {what}")
        return Mixed(self._tangent(goal, what), f" {follows}")

    def _tangent(self, goal: Goal, what: str) -> str:
        """Return the linear function that the steps bound in place of a goal that bends."""
        if goal.squares:
            return (
                "SD is convex, so it lies above its tangent at the mechanism below, where its "
                "slope in a share is twice that share's excess over the Shapley value."
            )
        shape, side = ("concave", "below") if goal.maximize else ("convex", "above")
        lies = f"Being {shape}, {what} lies {side} its tangent at the mechanism below"
        if len(self._argument.wanted) > SAYABLE_TERMS:
            return f"{lies}, which the certificate lists."
        terms = {x: goal.sign * a for x, a in self._argument.wanted.items()}
        tangent = formula_of(self._sum(terms), *plus(goal.sign * self._argument.constant))
        return Mixed(f"{lies}, ", tangent, ".")

    def _therefore(self, claim: str) -> str:
        if self._chain:
            return f"So {claim}."
        signs = added_up(self._lines) != self._argument.wanted
        if not self._lines:
            return sentence(f"as no share is negative, {claim}" if signs else f"plainly {claim}")
        divide = f", and divide by {self._divisor}" if self._divisor > 1 else ""
        since = "As no share is negative, this" if signs else "This"
        return f"Add the steps, each times its weight{divide}. {since} says that {claim}."


def _is_zero_sd(solution: Solution) -> bool:
    return bool(solution.goal.squares) and not solution.value


def _steps(numbers: tuple[int, ...]) -> str:
    if len(numbers) > 2 and numbers[-1] - numbers[0] == len(numbers) - 1:
        return f"steps {numbers[0]} to {numbers[-1]}"
    return f"step{'s' * (len(numbers) > 1)} {listed(map(str, numbers))}"


def _reasoned_demand(game: Game, row: Row) -> str:
    """Say what a row demands and, for sf, where its total comes from."""
    if not SF.has(row) or row.slack:
        return demand(game, row)
    coalition, player = coalition_of(row.prefix), row.players[0]
    holders = names(game, sorted({prefix[k] for (prefix, k), _ in row.terms}))
    orders = sorted({prefix for (prefix, _), sign in row.terms if sign > 0})
    where = f"over {len(orders)} orders"
    if len(orders) <= _SAYABLE_ORDERS:
        where = f"at {listed(order_text(game, order) for order in orders)}"
    who = holders[0] if len(holders) == 1 else f"each of {listed(holders)}"
    players = coalition_text(game, row.prefix)
    if not row.by_arrival:
        cause = f"{who} has the Shapley value {game.v.shapley(coalition)[player]} in {players}"
    else:
        added = game.v[coalition] - game.v[coalition ^ 1 << player]
        cause = f"{who} adds {added} to the rest of {players}"
    what = "last gain" if row.by_arrival else "share"
    where += weighting(game, row)
    if len(orders) == len(holders) == 1:
        return f"{cause}, so her {what} {where} is {row.rhs}"
    return f"{cause}, so {'her' if len(holders) == 1 else 'their'} {what}s {where} total {row.rhs}"


def _remarks(game: Game, row: Row, reduction: Reduction) -> Iterator[str]:
    """Say why the row's formula names other shares than its words do."""
    places: dict[Prefix, list[int]] = {}
    for (prefix, k), _ in row.terms:
        # To gain at an arrival is just to hold, if there was nothing to share before it.
        plainly_zero = row.by_arrival and not game.v[coalition_of(prefix)]
        if reduction((prefix, k)) != (prefix, k) and not plainly_zero:
            places.setdefault(prefix, []).append(k)
    if len(places) > _SAYABLE_ORDERS:
        yield "the lemmas say which of these shares are equal, and which are 0"
        return
    for prefix, positions in places.items():
        order = reduction.prefixes.symmetry.representative(prefix)
        if order != prefix:
            yield f"by symmetry, {order_text(game, prefix)} pays as {order_text(game, order)} does"
        settled = _without_idle_arrivals(game, order) if reduction.increments else order
        if settled != order:
            yield _idle_remark(game, order, settled)
        held = [k for k in positions if k != FLOOR and k < len(settled)]
        if needless := [k for k in held if reduction((settled, k)) != (settled, k)]:
            unpaid = not any(reduction((settled, k)) for k in needless)
            yield _needless_remark(game, settled, needless, unpaid)


def _without_idle_arrivals(game: Game, order: Prefix) -> Prefix:
    while order and game.v[coalition_of(order)] == game.v[coalition_of(order[:-1])]:
        order = order[:-1]
    return order


def _idle_remark(game: Game, order: Prefix, settled: Prefix) -> str:
    if not settled:
        return f"nobody is paid at {order_text(game, order)}, which is worth nothing"
    idle = names(game, order[len(settled) :])
    adds = "adds" if len(idle) == 1 else "add"
    return f"{listed(idle)} {adds} nothing after {order_text(game, settled)}, so no share changes"


def _needless_remark(game: Game, order: Prefix, positions: list[int], unpaid: bool) -> str:
    who, where = names(game, (order[k] for k in positions)), order_text(game, order)
    if len(who) == 1:
        outcome = "gets nothing" if unpaid else "keeps what she had"
        return f"{who[0]} is not needed at {where}, so she {outcome}"
    outcome = "get nothing" if unpaid else "keep what they had"
    return f"{listed(who)} are not needed at {where}, so they {outcome}"
