"""The model, for another solver."""

from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Unpack

from earlyshare.errors import InputError, warn
from earlyshare.model.model import Model
from earlyshare.progress import stage
from earlyshare.rationals import decimal
from earlyshare.reading.games.loading import GameLike
from earlyshare.storing import PathLike, replacing, write_text
from earlyshare.theory.axioms.notation import symbol
from earlyshare.theory.axioms.objective import ObjectiveLike
from earlyshare.theory.games.game import Names
from earlyshare.writing.document import Document
from earlyshare.writing.formats.cells import csv_line
from earlyshare.writing.formats.lp import DIGITS, SolverFile
from earlyshare.writing.formats.smt import to_smt
from earlyshare.writing.result import Answer
from earlyshare.writing.rows import demand
from earlyshare.writing.saving import check_destinations

from .docstrings import documented
from .problems import model_to_export, warn_of_strict_rows
from .settings import ModellingAGame, load_problem

_SQUARES = {
    ".lp": "The objective is quadratic. HiGHS reads it; CBC needs an .mps file; GLPK cannot.",
    ".mps": "The objective is quadratic. HiGHS and CBC read it; GLPK cannot.",
    ".smt2": "The objective is quadratic, so the file holds only the axioms.",
}
"""What becomes of a quadratic objective in each format."""


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Export(Answer):
    """What was written. `key` is the CSV file that says what each name in `output` means.

    A share is `unit` times its variable, and the objective is `factor` times the file's.
    `rounded` says that the file could not carry the rows exactly.
    """

    output: str
    key: str
    variables: int
    rows: int
    unit: Fraction
    factor: Fraction
    rounded: bool
    _quadratic: bool

    def _headline(self) -> str:
        size = f"{self.variables:,} variables and {self.rows:,} rows"
        return f"wrote {size} to {self.output}, and their key to {self.key}"

    def _body(self) -> Document:
        notes = []
        if self.factor < 0:
            notes.append("MPS files minimise, so the objective is negated.")
        if self.factor != 1:
            notes.append(f"Multiply the file's optimum by {decimal(self.factor, 1)}.")
        if self.unit != 1:
            notes.append(f"Multiply each variable by {decimal(self.unit, 1)} for its share.")
        if self._quadratic:
            notes.append(_SQUARES[Path(self.output).suffix.lower()])
        return [" ".join(notes)] if notes else []


@documented
def export(
    game: GameLike,
    output: PathLike,
    objective: ObjectiveLike | None = None,
    *,
    order: Names | None = None,
    reduced: bool = False,
    **options: Unpack[ModellingAGame],
) -> Export:
    """Write the model to a file, so that another solver can check an answer.

    The model has one variable for each share at each prefix, and the axioms as rows. LP and MPS
    files keep twelve digits, and a warning says when those are too few. An SMT-LIB file is exact,
    strict inequalities included: it is `sat` exactly if a mechanism exists.

    Parameters
    ----------
    {game}
    output : path
        The file to write, ending in .lp, .mps or .smt2. Its key goes to `output` + ".key.csv".
    objective : {"ew", "sd"} or Objective, optional
        The default is EW where the game has it, else SD. Your own must be linear.
    order : str or list of names, optional
        Take the objective at this order, not in the mean.
    reduced : bool, default False
        Write the smaller model that the lemmas allow, not the literal one.
    {options}

    Returns
    -------
    Export
        The files' names and the model's size. The true optimum is `factor` times the file's:
        an MPS file can only minimise, and very large or small values are rescaled.

    Examples
    --------
    >>> import earlyshare as es, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     written = es.export("ABC|ABD", f"{folder}/model.mps", "ew")
    >>> print(written.factor, written.rounded)
    -1 False
    """
    suffix, key = Path(output).suffix.lower(), f"{output}.key.csv"
    check_destinations(output, key)
    if suffix not in _SQUARES:
        raise InputError(
            f"Cannot tell the format of {output}. End its name in .lp or .mps, or in .smt2."
        )
    problem = load_problem(game, options, objective)
    model, goal = model_to_export(problem, order, reduced)
    program, cost = model.solver.program, model.cost(goal)
    stage("Writing the model")
    unit, factor, rounded = Fraction(1), Fraction(1), False
    with replacing(output) as scratch:
        if suffix == ".smt2":
            scratch.write_text(to_smt(program, cost, goal.maximize))
        else:
            warn_of_strict_rows(model)
            file = SolverFile(program, cost, goal.maximize, suffix)
            file.write(scratch)
            unit, factor, rounded = file.unit, file.factor, file.rounded
        write_text(key, _key(model, unit, factor))
    if rounded:
        message = (
            f"{DIGITS} digits and a solver's tolerance cannot carry this model, so {output} is "
            "only close to it. For the exact model, use --output FILE.smt2."
        )
        warn(message)
    return Export(
        _system=problem.system,
        output=str(output),
        key=key,
        variables=len(model.columns),
        rows=len(model.rows),
        unit=unit,
        factor=factor,
        rounded=rounded,
        _quadratic=bool(cost.squares),
    )


def _key(model: Model, unit: Fraction, factor: Fraction) -> str:
    game = model.system.game
    per_unit = "" if unit == 1 else f" / {decimal(unit, 1)}"
    lines = [("name", "kind", "meaning"), ("one", "constant", "fixed at 1")]
    if factor != 1:
        lines.append(("OBJ", "objective", f"the objective / {decimal(factor, 1)}"))
    lines += [(f"x{j}", "variable", symbol(game, x) + per_unit) for x, j in model.columns.items()]
    lines += [(f"r{r}", row.axiom, demand(game, row)) for r, row in enumerate(model.rows)]
    return "".join(map(csv_line, lines))
