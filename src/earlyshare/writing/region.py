"""A region as a theorem: its question, its conditions, its corners, and proofs in steps."""

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import factorial
from typing import Any

from earlyshare.model.region import REACHED, REACHES_EW, ParametricSystem
from earlyshare.proofs.argument import Argument, added_up
from earlyshare.proofs.region import ProvedRegion
from earlyshare.rationals import Number
from earlyshare.solvers.exact.double_description import Whole
from earlyshare.solvers.exact.projection import orbit
from earlyshare.theory.axioms.rows import Row
from earlyshare.theory.formulas.unknowns import Linear
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.orders import Symmetry, members, smallest_first

from .coverage import plural
from .document import Document, Math, Mixed, Table
from .games import game_text
from .narration.argument import Narration, Step
from .narration.symbols import formula_of
from .wording import axioms_text, listed

_LINE_LENGTH = 100
_SHOWN_COALITIONS = 31
_SHOWN_GENERATORS = 20
_SHOWN_RENAMINGS = 5


def is_every_game(question: ParametricSystem) -> bool:
    """Return whether each value is an unknown of its own, named by its coalition."""
    return any(map(str.isupper, question.unknowns))


def symbol(question: ParametricSystem, name: str) -> Math:
    """Return an unknown as it is shown: a, d2, or v(AB) for a coalition's value."""
    if name.isupper():
        text = f"{'c' if question.game.cost else 'v'}({name})"
        return Math(text, text)
    return Math(name, re.sub(r"\d+", r"_{\g<0>}", name))


def expression(question: ParametricSystem, vector: Sequence[Number]) -> Math:
    """Return a linear expression, with the terms that are subtracted last."""
    parts: list[Math | Number | str] = []
    terms = zip((*question.unknowns, ""), (*vector[1:], vector[0]), strict=True)
    for name, a in sorted((term for term in terms if term[1]), key=lambda term: term[1] < 0):
        if parts or a < 0:
            parts.append("-" if a < 0 else "+")
        size, unknown = formula_of(abs(Fraction(a))), symbol(question, name)
        gap = " " * (len(unknown) > 1 or a.denominator > 1)
        is_bare = name and a in (1, -1)
        parts.append(
            unknown
            if is_bare
            else Math(size + gap * bool(name) + unknown, size.latex + unknown.latex)
        )
    return formula_of(*parts or [0])


def inequality(question: ParametricSystem, a: Sequence[Number], is_equation: bool = False) -> Math:
    """Return `a . z >= 0`, with each term on the side where it is positive."""
    lesser = expression(question, [max(-x, 0) for x in a])
    greater = expression(question, [max(x, 0) for x in a])
    if any(x < 0 for x in a[1:]):
        return formula_of(lesser, "=" if is_equation else "<=", greater)
    return formula_of(greater, "=" if is_equation else ">=", lesser)


def opening(found: ProvedRegion) -> str:
    """Return the question as it was understood."""
    question, game = found.question, found.question.game
    if isinstance(game, Game):
        lines = [game_text(game)]
    else:
        kind = "Cost game" if game.cost else "Game"
        lines = [f"{kind}: {_values_text(found)}", f"Players: {', '.join(game.players)}"]
        lines += [] if game.law.uniform else [f"Arrivals: {game.law}"]
        lines += [f"Note: {note}" for note in game.notes]
    unknowns = "the values" if is_every_game(question) else ", ".join(question.unknowns)
    domain = f"Domain: {unknowns} at least 0"
    if not isinstance(game, Game):
        domain += "; the game monotone"
        domain += f" and {question.game_class.name}" if question.game_class else ""
    slacks = [slack for _, slack in question.axioms if min(question.vector(slack)) < 0]
    bounds = [*slacks, *question.where]
    given = [
        inequality(question, question.vector(x), is_equation=-x in bounds)
        for k, x in enumerate(bounds)
        if -x not in bounds[:k]
    ]
    lines += [axioms_text(question.labels, question.scope), domain]
    return Mixed("\n".join(lines), *(part for x in given for part in ("; ", x)))


def _values_text(found: ProvedRegion) -> str:
    """Return the values, with one coalition for all that differ by symmetric players."""
    game = found.question.game
    assert not isinstance(game, Game)
    if is_every_game(found.question):
        letters = [str(game.values[1 << i]) for i in range(len(game.players))]
        in_turn = "" if tuple(letters) == game.players else f" ({listed(letters)} are the players)"
        return f"any, with each value an unknown{in_turn}"
    everyone = len(game.values) - 1
    symmetry = found.generic.game.v.symmetry(everyone) if found.generic else Symmetry.none(everyone)
    coalitions = smallest_first(symmetry.coalitions)
    values = [
        "{" + ", ".join(game.players[i] for i in members(s)) + f"}} = {game.values[s]}"
        for s in coalitions[:_SHOWN_COALITIONS]
    ]
    if more := len(coalitions) - len(values):
        values.append(f"and {more:,} more coalitions")
    alike = [listed(game.players[i] for i in group) for group in symmetry.classes if group[1:]]
    return ", ".join(values) + "".join(f"; {group} are symmetric" for group in alike)


def headline(found: ProvedRegion) -> str:
    question = found.question
    mechanism = (
        f"mechanism with a mean EW of at least {REACHED}" if question.with_ew else "mechanism"
    )
    if found.reason:
        return f"undecided: {found.reason}"
    if not found.generators:
        return f"empty: no {mechanism} exists anywhere in the domain"
    if not found.conditions:
        return f"exact: a {mechanism} exists throughout the domain"
    return f"exact: a {mechanism} exists exactly if {_these_hold(found)}{_under_renamings(found)}"


def _these_hold(found: ProvedRegion) -> str:
    count = len(statements(found))
    return "this condition holds" if count == 1 else f"these {count} conditions hold"


def _under_renamings(found: ProvedRegion) -> str:
    """Return the words that let a condition stand for its images, if any of those is needed."""
    if list(found.conditions) == [cut.inequality for cut in found.cuts]:
        return ""
    every_naming = len(found.symmetries) + 1 == factorial(len(found.question.game.players))
    if is_every_game(found.question) and every_naming:
        return ", however the players are named"
    return ", under every renaming of the players that permutes the unknowns"


def statements(found: ProvedRegion) -> list[Math]:
    """Return one formula for each orbit of conditions. Two opposite ones make an equation."""
    formulas, said, holding = [], set[Whole](), {*found.conditions, *found.domain}
    for a, _ in found.cuts:
        opposite = tuple(-x for x in a)
        if a not in said:
            formulas.append(inequality(found.question, a, is_equation=opposite in holding))
            said.update(orbit(opposite, found.symmetries))
    return formulas


def body(found: ProvedRegion) -> Document:
    """Return what follows the headline."""
    document = [*_conditions(found), *_generators(found)]
    for proof in narrations(found):
        *lemmas, steps, conclusion = proof.document()
        unsaid = [lemma for lemma in lemmas if lemma not in document]
        document += [*unsaid, Mixed("Proof that ", proof.claim, "."), steps, conclusion]
    return document


def narrations(found: ProvedRegion) -> list["ConditionNarration"]:
    pairs = zip(found.cuts, found.arguments, strict=False)
    return [ConditionNarration(found, cut.inequality, argument) for cut, argument in pairs]


def _conditions(found: ProvedRegion) -> Document:
    if any(not any(a[1:]) for a in found.conditions):
        return ["The axioms contradict each other throughout the domain."]
    document: Document = []
    if found.cuts and not found.generators:
        ending = "That much is proved." if found.reason else "The domain rules that out."
        holding = _these_hold(found) + _under_renamings(found)
        document.append(f"A mechanism exists only if {holding}. {ending}")
    # A formula within a paragraph can run on to further lines, and a displayed one cannot.
    document += [x if len(x) <= _LINE_LENGTH else Mixed(x) for x in statements(found)]
    return document + _renamings(found)


def _renamings(found: ProvedRegion) -> Document:
    question, count = found.question, len(found.conditions)
    if not _under_renamings(found):
        return []
    total = f"That makes {count:,} inequalities in all."
    if is_every_game(question) or len(found.symmetries) > _SHOWN_RENAMINGS:
        return [total]
    names = ("", *question.unknowns)
    images = [f"({', '.join(names[k] for k in p[1:])})" for p in found.symmetries]
    return [f"The renamings turn ({', '.join(question.unknowns)}) into {listed(images)}. {total}"]


def _generators(found: ProvedRegion) -> Document:
    """Return the region's shape, with a table of its corners and rays if they are few."""
    question, generators = found.question, sorted(found.generators, key=lambda z: not z[0])
    if not generators:
        return []
    corners = sum(bool(z[0]) for z in generators)
    rays, dimension = len(generators) - corners, found.dimension
    text = f"The region has {plural(corners, 'corner')}"
    if rays:
        text = f"{text}, and is unbounded along {plural(rays, 'ray')}"
    flat = f" Its dimension is only {dimension}." if dimension < len(question.unknowns) else ""
    if len(generators) > _SHOWN_GENERATORS:
        return [f"{text}, which --json lists.{flat}"]
    rows = [
        ["corner" if z[0] else "ray", *map(formula_of, question.values(z).values())]
        for z in generators
    ]
    return [f"{text}.{flat}", Table(["", *(symbol(question, x) for x in question.unknowns)], rows)]


class ConditionNarration(Narration):
    """The steps of one condition, whose right sides hold unknowns."""

    def __init__(self, found: ProvedRegion, condition: Whole, argument: Argument) -> None:
        assert found.generic
        self._question = question = found.question
        self.claim = inequality(question, condition)
        total = sum((line.times * line.row.rhs for line in argument.lines), Linear({}))
        self._left_out = ["share"] * bool(added_up(argument.lines))
        self._left_out += ["unknown"] * (-total != question.linear(condition))
        lines = [line._replace(row=self._in_symbols(line.row)) for line in argument.lines]
        super().__init__(found.generic, replace(argument, lines=lines), short=False)

    def _in_symbols(self, row: Row) -> Row:
        """Return the constraint with formulas in place of its right side and its slack."""

        def formula(value: object) -> Any:
            vector = self._question.vector(Linear.of(value))
            return expression(self._question, vector) if value else 0

        exact = row.exact and self._in_symbols(row.exact)
        return row._replace(rhs=formula(row.rhs), slack=formula(row.slack), exact=exact)

    def steps(self) -> tuple[Step, ...]:
        reached = f"the mean EW is at least {REACHED}"
        return tuple(
            replace(step, text=reached) if step.axiom == REACHES_EW else step
            for step in super().steps()
        )

    def conclusion(self) -> str:
        since = f"As no {' or '.join(self._left_out)} is negative,"
        since = since if self._left_out else "Every share cancels, and"
        return Mixed(f"Add the steps, each times its weight. {since} this gives ", self.claim, ".")
