"""The model, for another solver."""

from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..axioms.wording import demand, symbol
from ..docstrings import documented
from ..errors import InputError
from ..files.cells import csv_line
from ..files.text import PathLike
from ..files.writing import replacing, write_text
from ..games.game import Names
from ..model.goals import ObjectiveLike
from ..model.model import Model
from ..model.system import AxiomSystem
from ..proofs.broken_rows import objectives
from ..readers.loading import GameLike, Reading, load_game
from ..results.result import Answer
from ..results.saving import check_destinations
from ..solvers.program import Vector
from .problems import posed, pulp_problem


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Export(Answer):
    """`key` is the CSV file that says what each name in `output` means."""

    output: str
    key: str
    variables: int
    rows: int

    def _headline(self) -> str:
        size = f"{self.variables:,} variables and {self.rows:,} rows"
        return f"wrote {size} to {self.output}, and their key to {self.key}"


@documented
def export(
    game: GameLike,
    output: PathLike,
    objective: ObjectiveLike | None = None,
    *,
    order: Names | None = None,
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    reduced: bool = False,
    max_size: int = limits.MODEL_SIZE,
    **reading: Unpack[Reading],
) -> Export:
    """Write the literal model as an .lp or .mps file, and its key as `output` + ".key.csv".

    The objective defaults to EW where the game has it, else SD. `reduced` applies the reductions.
    """
    check_destinations(output)
    game = load_game(game, **reading)
    system, suffix = AxiomSystem.load(game, axioms, scope), Path(output).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"Cannot tell the format of {output}. End its name in .lp or .mps.")
    objective = objective or objectives(system.game)[0]
    model, goal = posed(system, objective, order, max_size, reduced)
    problem, _ = pulp_problem(model, goal)
    key = f"{output}.key.csv"
    with replacing(output) as scratch:
        if suffix == ".lp":
            problem.writeLP(str(scratch))
        else:
            problem.writeMPS(str(scratch), with_objsense=True)
        if squares := model.cost(goal).squares:
            scratch.write_text(_with_squares(scratch.read_text(), suffix, squares))
        write_text(key, _key(model))
    return Export(
        _system=system,
        output=str(output),
        key=key,
        variables=len(model.columns),
        rows=len(model.rows),
    )


def _with_squares(text: str, suffix: str, squares: Vector) -> str:
    """PuLP writes only the linear part. Both formats halve the quadratic one."""
    doubled = {f"x{j}": float(2 * q) for j, q in squares.items()}
    if suffix == ".lp":
        terms = "\n + ".join(f"{q!r} {name}^2" for name, q in doubled.items())
        return text.replace("Subject To", f" + [ {terms} ] / 2\nSubject To", 1)
    entries = "".join(f"    {name:<8}  {name:<8}  {q!r}\n" for name, q in doubled.items())
    return text.replace("ENDATA", f"QUADOBJ\n{entries}ENDATA", 1)


def _key(model: Model) -> str:
    game = model.system.game
    lines = [("name", "kind", "meaning"), ("one", "constant", "fixed at 1")]
    lines += [(f"x{j}", "variable", symbol(game, x)) for x, j in model.columns.items()]
    lines += [(f"r{r}", row.axiom, demand(game, row)) for r, row in enumerate(model.rows)]
    return "".join(map(csv_line, lines))
