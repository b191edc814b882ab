"""For exactly which values of some unknowns does a mechanism exist?"""

from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from string import ascii_uppercase
from typing import TYPE_CHECKING, Any, Literal, Unpack

from earlyshare import limits
from earlyshare.budget import Budget
from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.model.region import REACHED, ParametricSystem
from earlyshare.proofs.certificates.certificate import Certificate
from earlyshare.proofs.certificates.region import terms_of
from earlyshare.proofs.region import ProvedRegion, find_region, mechanism_at
from earlyshare.rationals import brief, exact
from earlyshare.reading.axioms import DEFAULT, load_with_unknowns
from earlyshare.reading.classes import ClassLike, load_class
from earlyshare.reading.formulas import read_where
from earlyshare.reading.games.loading import GameLike, load_game, load_parametric_game
from earlyshare.solvers.exact.double_description import Whole, inner, primitive
from earlyshare.solvers.garbage import collecting_seldom
from earlyshare.storing import PathLike
from earlyshare.theory.axioms.formula import FormulaAxiom, ParametricAxiom
from earlyshare.theory.axioms.paper_objectives import EW
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.formulas.tree import substitute
from earlyshare.theory.formulas.unknowns import Linear
from earlyshare.theory.games.game import Game, has_ew
from earlyshare.theory.games.orders import members
from earlyshare.theory.games.parametric import AnyGame, ParametricGame
from earlyshare.theory.mechanisms.table import ShareTable
from earlyshare.writing import region as wording
from earlyshare.writing.document import Document
from earlyshare.writing.narration.argument import Step
from earlyshare.writing.result import Result
from earlyshare.writing.saving import check_destinations, saved

from .docstrings import documented
from .settings import Settings, SolvingAGame, split_reading, warn_of_empty_axioms

if TYPE_CHECKING:
    from earlyshare.writing.figures import Plot

Numbers = dict[str, Fraction]

_FOR_UNKNOWN_VALUES = "sf,oir,i4ea"
_PICTURES = (".svg", ".pdf", ".png")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Region(Result):
    """The values of the `unknowns`, within the `domain`, for which a mechanism exists.

    They are those that meet the `conditions`, and equally the mixtures of the `corners` plus
    multiples of the `rays`. An inequality {"a": -5, "b": 4, "1": 8} means -5a + 4b + 8 >= 0.

    If the `status` is "empty", nothing in the domain meets the conditions. If it is "undecided",
    `reason` says why, and the conditions are necessary but perhaps not enough. `proofs` has, if
    they were asked for, the steps for each condition that is printed.
    """

    status: Literal["exact", "empty", "undecided"]
    unknowns: tuple[str, ...]
    domain: tuple[Numbers, ...]
    conditions: tuple[Numbers, ...]
    corners: tuple[Numbers, ...]
    rays: tuple[Numbers, ...]
    proofs: tuple[tuple[Step, ...], ...]
    certificate: Certificate | None
    reason: str | None
    _found: ProvedRegion
    _budget: Budget

    def contains(self, **values: object) -> bool | None:
        """Return whether these values lie in the domain and have a mechanism.

        Parameters
        ----------
        **values : int, Fraction or str
            An exact number for each unknown.

        Returns
        -------
        bool or None
            Where the region is undecided, that one game is solved: None if that is undecided too.

        Examples
        --------
        >>> import earlyshare as es
        >>> found = es.region("lex:0,0,0,a,b,c,1")
        >>> found.contains(a=1, b="3/5", c=0), found.contains(a=1, b=1, c=0)
        (True, False)
        """
        z = self._point(values)
        if not self._may_hold(z):
            return False
        try:
            return not self.reason or self._mechanism(z) is not None
        except Undecided:
            return None

    def table_at(self, **values: object) -> ShareTable:
        """Return a mechanism for the game and axioms that these values give.

        Parameters
        ----------
        **values : int, Fraction or str
            An exact number for each unknown. Outside the region this raises `InputError`.

        Returns
        -------
        ShareTable

        Examples
        --------
        >>> import earlyshare as es
        >>> table = es.region("lex:0,0,0,a,b,c,1").table_at(a=1, b="3/5", c=0)
        >>> es.audit(table.game, mechanism=table, axioms="sf,oir,i4ea").ok
        True
        """
        z = self._point(values)
        try:
            table = self._mechanism(z) if self._may_hold(z) else None
        except Undecided as error:
            raise LimitError(f"No mechanism was found, since {error}. Raise the limits.") from None
        if table is None:
            raise InputError("These values lie outside the region. Test them with contains.")
        if not table.game.v[table.game.v.everyone]:
            raise InputError("Here every value is 0, so there is nothing to share. Choose others.")
        return table

    def _point(self, values: dict[str, object]) -> Whole:
        if values.keys() != set(self.unknowns):
            raise InputError(f"Give one number for each of {', '.join(self.unknowns)}, by name.")
        return primitive([1, *(exact(values[name]) for name in self.unknowns)])

    def _may_hold(self, z: Whole) -> bool:
        meets_conditions = all(inner(a, z) >= 0 for a in self._found.conditions)
        return meets_conditions and self._found.question.allows(z)

    def _mechanism(self, z: Whole) -> ShareTable | None:
        return mechanism_at(self._found.question, z, self._budget.restarted())

    def _picture(self) -> "Plot | None":
        if len(self.unknowns) != 2 or not self.domain:
            return None
        from earlyshare.writing.region_picture import region_picture

        return region_picture(self._found)

    def _repr_html_(self) -> str:
        picture = self._picture()
        return super()._repr_html_() + (picture.markup if picture else "")

    def _opening(self) -> str:
        return wording.opening(self._found)

    def _headline(self) -> str:
        return wording.headline(self._found)

    def _body(self) -> Document:
        return wording.body(self._found)

    def _context(self) -> dict[str, Any]:
        question, game = self._found.question, self._found.question.game
        context: dict[str, Any] = {"game": game}
        if isinstance(game, ParametricGame):
            values = "binary:" + ",".join(map(str, game.values[1:]))
            context = {"game": values, "players": game.players, "cost": game.cost}
            context |= {} if game.law.uniform else {"arrivals": str(game.law)}
        return context | {"axioms": question.labels, "scope": question.scope}


@documented
def region(
    game: GameLike | None = None,
    *,
    where: str | None = None,
    class_: ClassLike | None = None,
    objective: str | None = None,
    steps: bool = False,
    output: PathLike | None = None,
    certificate: PathLike | None = None,
    **options: Unpack[SolvingAGame],
) -> Region:
    """Find exactly for which values of some unknowns a mechanism exists.

    An unknown is a number of at least 0, named by one small letter and perhaps a number. It may
    stand in the game's values, in a slack as in "sf~s", or in the constant term of a formula
    axiom. Where values are unknown, the axioms are "sf,oir,i4ea" by default, and only "ir" may
    join them. The certificate proves both that the conditions are needed and that they are enough.

    Parameters
    ----------
    game : Game, str, path, dict or function, optional
        As in `load_game`, but a value may be linear in unknowns, as in "lex:0,0,0,a,b,c,1" or
        made with `unknown`. Without a game, `players` asks about every game: each value is then
        an unknown, named by its coalition, as A, AB and ABC are.
    where : str, optional
        Linear conditions that narrow the domain, as in "a <= 1, b >= 2*a".
    class_ : str, optional
        Only the games that are "submodular", "supermodular", "subadditive" or "superadditive".
    objective : {"ew"}, optional
        On a 0-1 game, add the unknown e: a mean EW that can be reached.
    steps : bool, default False
        Give each condition's proof in steps, as `explain` does.
    output : path, optional
        For two unknowns, save the picture there, as a .svg, .pdf or .png file.
    {certificate}
    {options}

    Returns
    -------
    Region
        Its `status` is "exact", "empty" or "undecided". `print` shows it as a theorem.

    Examples
    --------
    >>> import earlyshare as es
    >>> found = es.region("AB|ACD", axioms="sf~s,oir,i4ea~t,mos")
    >>> [(str(corner["s"]), str(corner["t"])) for corner in found.corners]
    [('0', '2/3'), ('1/126', '1/2'), ('5/63', '0')]
    >>> len(es.region(players=3).conditions)
    15
    """
    check_destinations(output, certificate, formats=(Path(output or "").suffix.lower(), ".json"))
    reading, rest = split_reading(options)
    loaded = _every_game(reading) if game is None else load_parametric_game(game, **reading)
    given = rest.pop("axioms", None)
    default = DEFAULT if isinstance(loaded, Game) else _FOR_UNKNOWN_VALUES
    axioms = load_with_unknowns(default if given is None else given)
    settings = Settings.load(axioms="none", **rest)
    question = _load_question(loaded, axioms, settings.scope, where, class_, objective)
    if isinstance(loaded, Game):
        # Whether an axiom has rows does not depend on its unknowns.
        plain = [x._replace(slack=Linear({})).at(dict.fromkeys(x.unknowns, 1)) for x in axioms]
        warn_of_empty_axioms(plain, [loaded], settings.scope, settings.budget)
    if output is not None:
        _check_picture(question, output)
    with collecting_seldom():
        result = _answer(question, settings.budget, steps)
    picture = None if output is None else result._picture()
    return saved(result, (result.certificate, certificate), (picture, output))


def _answer(question: ParametricSystem, budget: Budget, steps: bool) -> Region:
    found = find_region(question, budget, steps)
    return Region(
        status="undecided" if found.reason else "exact" if found.generators else "empty",
        unknowns=question.unknowns,
        domain=tuple(terms_of(question.linear(a)) for a in found.domain),
        conditions=tuple(terms_of(question.linear(a)) for a in found.conditions),
        corners=tuple(question.values(z) for z in found.generators if z[0]),
        rays=tuple(question.values(z) for z in found.generators if not z[0]),
        proofs=tuple(narration.steps() for narration in wording.narrations(found)),
        certificate=found.certificate,
        reason=found.reason,
        _found=found,
        _budget=budget,
    )


def _every_game(reading: dict[str, Any]) -> ParametricGame:
    """Return the game in which each value is an unknown, named by its coalition's letters."""
    if reading.get("players") is None:
        raise InputError("Give a game with unknowns, or --players N to ask about every game.")
    # Any one game on these players reads the options as every game would.
    game = load_game("[1; 1]", **reading)
    _check_count(game.v.everyone)
    has_letters = set(game.players) <= set(ascii_uppercase)
    letters = game.players if has_letters else ascii_uppercase
    names = ("".join(letters[i] for i in members(s)) for s in range(1, game.v.everyone + 1))
    values = (Linear({}), *(Linear({name: 1}) for name in names))
    return ParametricGame(game.players, values, game.cost, game.v.law)


def _load_question(
    game: AnyGame,
    axioms: tuple[ParametricAxiom, ...],
    scope: str,
    where: str | None,
    class_: ClassLike | None,
    objective: str | None,
) -> ParametricSystem:
    """Return the question, once it is known to be linear and within the limit."""
    question = ParametricSystem(game, axioms, scope)
    for axiom, _ in axioms:
        _check_linear(axiom, game)
    if objective is not None:
        _check_objective(question, objective)
    question = replace(question, game_class=load_class(class_), with_ew=objective is not None)
    if question.game_class and (isinstance(game, Game) or not question.game_class.inequalities):
        raise InputError(
            "A class narrows a game with unknown values, and must be linear in them: submodular, "
            "supermodular, subadditive or superadditive. Use --where for other conditions."
        )
    if not question.unknowns:
        raise InputError(
            "The question has no unknown. Put one in a value, as in lex:0,0,0,a,b,c,1, or in a "
            "slack, as in --axioms sf,oir,i4ea~t. To ask about one game, use optimize."
        )
    _check_count(len(question.unknowns))
    return replace(question, where=_read_conditions(where or "", question.unknowns))


def _check_count(unknowns: int) -> None:
    if unknowns > limits.UNKNOWNS:
        raise LimitError(
            f"The question has more than {limits.UNKNOWNS} unknowns, the limit. Fix some values, "
            "or give symmetric players the same ones. Every game of four players has 15."
        )


def _check_linear(axiom: Axiom, game: AnyGame) -> None:
    if isinstance(game, ParametricGame) and not axiom.linear_in_values:
        raise InputError(
            f"The axiom {axiom.name} is not linear in the game's values: what it asks may depend "
            "on who is symmetric, null or critical. Where values are unknown, use only sf, oir, "
            "i4ea and ir."
        )
    if isinstance(axiom, FormulaAxiom) and axiom.unknowns:
        try:
            FormulaAxiom.of(substitute(axiom.comparison, dict.fromkeys(axiom.unknowns, "part")))
        except InputError:
            raise InputError(
                f"The axiom {axiom.name} is not linear in the shares and unknowns together. Keep "
                "unknowns to its constant term, as in last >= c/critical, or use prove."
            ) from None


def _check_objective(question: ParametricSystem, objective: object) -> None:
    if not isinstance(objective, str) or objective.lower() != EW.name:
        raise InputError(f"region cannot take the objective {brief(objective)}. Only ew is linear.")
    if not isinstance(question.game, Game) or not has_ew(question.game):
        raise InputError("EW is defined only for 0-1 games of value. Leave out --objective.")
    if REACHED in question.unknowns:
        raise InputError(
            f"The unknown {REACHED} stands for the mean EW. Give yours another letter."
        )


def _read_conditions(where: str, unknowns: tuple[str, ...]) -> tuple[Linear, ...]:
    conditions = read_where(where, list(filter(str.isupper, unknowns)))
    for condition in conditions:
        if strange := condition.left.unknowns - set(unknowns):
            raise InputError(
                f"--where names {min(strange)}, which is not among the unknowns: "
                f"{', '.join(unknowns)}. Correct it."
            )
        if condition.strict:
            raise InputError(f"A region includes its boundary, so use <= or >= in {condition}.")
    return tuple(condition.left for condition in conditions)


def _check_picture(question: ParametricSystem, output: PathLike) -> None:
    if Path(output).suffix.lower() not in _PICTURES:
        raise InputError(f"Cannot draw to {output}. End its name in {', '.join(_PICTURES)}.")
    if len(question.unknowns) != 2:
        raise InputError(
            f"A picture needs two unknowns, and the question has {len(question.unknowns)}. "
            "Put numbers for the others, or leave out --output."
        )
