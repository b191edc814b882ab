"""The rows that --skip leaves out, by name or as `line 6`."""

import re
import shlex
from collections.abc import Sequence

from earlyshare.errors import InputError
from earlyshare.rationals import brief
from earlyshare.reading.files.grid import Row

from .options import Options

_LINE = re.compile(r"line \d+", re.IGNORECASE)


def without_lines(rows: Sequence[Row], options: Options) -> list[Row]:
    """Drop the lines that --skip numbers, before anything is made of the table."""
    wanted = list(filter(_LINE.fullmatch, options.skip))
    return _without(rows, wanted, [[f"line {row.line}"] for row in rows], options)


def without_names(rows: Sequence[Row], columns: Sequence[int], options: Options) -> list[Row]:
    wanted = [name for name in options.skip if not _LINE.fullmatch(name)]
    return _without(rows, wanted, [list(map(row.at, columns)) for row in rows], options)


def refuse_names(rows: Sequence[Row], options: Options) -> None:
    """Refuse names in --skip, for rows that have none."""
    without_names(rows, [], options)


def _without(
    rows: Sequence[Row], wanted: Sequence[str], labels: Sequence[Sequence[str]], options: Options
) -> list[Row]:
    known = {label for of_row in labels for label in of_row} if wanted else set()
    skipped: set[str] = set()
    for name in wanted:
        found = {name} & known or {x for x in known if x.casefold() == name.casefold()}
        if not found:
            raise InputError(
                f"There is no row {brief(name)} to skip. Give its name as the table has it, "
                "or its number, as in --skip 'line 6'."
            )
        skipped |= found
    kept = [row for row, of_row in zip(rows, labels, strict=True) if skipped.isdisjoint(of_row)]
    if skipped and not kept:
        raise InputError("--skip leaves no rows. Skip fewer.")
    if skipped:
        options.notes.append(f"As asked, these are skipped: {', '.join(wanted)}.")
    return kept


def skip_flag(line: int, name: str, options: Options) -> str:
    """Return the flag that leaves out this row too, ready for a shell."""
    is_plain = re.fullmatch(r'[^,"-][^,"]{0,40}', name) and name.isprintable()
    names = [f'"{x}"' if "," in x else x for x in options.skip]
    return "--skip " + shlex.quote(",".join([*names, name if is_plain else f"line {line}"]))
