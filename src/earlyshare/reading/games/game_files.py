"""A game from text that is notation or names a file, and the kind of that file."""

import os
import re
from pathlib import Path

from earlyshare import limits
from earlyshare.errors import InputError
from earlyshare.rationals import brief
from earlyshare.reading.files.structured import parse_record
from earlyshare.reading.files.text import ZIP_MARK, decode_text, located, read_bytes, read_text
from earlyshare.storing import PathLike
from earlyshare.theory.games.parametric import AnyGame

from .decimals import is_number
from .graphs import KINDS
from .headings import find_table, names_columns
from .notation import form_of, is_numeric_notation, parse_notation
from .options import Options
from .quotas import read_weighted
from .records import read_mapping
from .sources import bundled, grid_of_text, grid_of_workbook
from .tables import read_table
from .vectors import NUMBERS_ALONE, is_printed_vector, read_numbers

_RECORDS = (".toml", ".json")
_GRAPHS = (".graphml", ".gml", ".edgelist", ".ncol")
_SUFFIXES = (*_RECORDS, *_GRAPHS, ".csv", ".tsv", ".txt", ".md", ".xlsx", ".xlsm", ".xls", ".ods")


def from_text_or_path(source: PathLike, options: Options) -> AnyGame:
    if path := _path(source):
        return _from_file(path, options)
    text, form = str(source), form_of(str(source))
    if form not in KINDS:
        options.refuse()
    body = text.partition(":")[2].strip()
    if form in ("lex", "binary") and not is_number(body) and os.path.isfile(body):
        contents = read_text(body, limits.GAME_BYTES, options.encoding)
        with located(body):
            return parse_notation(f"{form}:{contents}", options)
    return parse_notation(text, options)


def _path(source: PathLike) -> Path | None:
    """Return the file that the source names, or None if it is notation."""
    if not isinstance(source, str):
        return Path(source)
    if form_of(source):
        return None
    if source.lower().endswith(_SUFFIXES):
        return Path(source)
    if any(mark in source for mark in "|&[,{") or source.isalnum():
        return None
    games = bundled("*.toml")
    if source.lower() in games:
        return games[source.lower()]
    if source.lower() in bundled("*.csv"):
        raise _needs_a_kind(source)
    if os.path.exists(source):
        return Path(source)
    if not any(mark in source for mark in ":+") and any(mark in source for mark in "-./_"):
        raise InputError(
            f"{brief(source)} is neither a file nor a bundled game. "
            f"The bundled games are {', '.join(games)}."
        )
    return None


def _from_file(path: Path, options: Options) -> AnyGame:
    suffix = path.suffix.lower()
    if suffix in _GRAPHS:
        raise _needs_a_kind(str(path))
    data = read_bytes(path, limits.GAME_BYTES)
    if data.startswith(ZIP_MARK):
        with located(path):
            return read_table(find_table(grid_of_workbook(data, options), options), options)
    text = decode_text(data, path, options.encoding)
    with located(path):
        return _from_contents(text, suffix, options)


def _from_contents(text: str, suffix: str, options: Options) -> AnyGame:
    if suffix in _RECORDS:
        return read_mapping(parse_record(text, toml=suffix == ".toml"), options)
    if is_numeric_notation(text):
        options.refuse()
        return parse_notation(text, options)
    if is_printed_vector(text):
        options.refuse()
        if options.quota is None:
            raise InputError(NUMBERS_ALONE)
        return read_weighted(options.quota, read_numbers(text), options)
    if re.match(r"\s*+<(?:\?xml|!doctype|html|table|graphml)", text, re.IGNORECASE):
        raise InputError("This format is not read: it is HTML or XML. Save the table as CSV.")

    def is_header(cells: list[str]) -> bool:
        return names_columns(cells, options.columns)

    grid = grid_of_text(text, is_header, "\t;|,:=", options)
    return read_table(find_table(grid, options), options)


def _needs_a_kind(name: str) -> InputError:
    return InputError(
        f"{name} is a graph, with several games. Choose one: {', '.join(KINDS.values())}."
    )
