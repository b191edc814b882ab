"""A census's results on disk: appended as they come, and read back to resume."""

import csv
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from earlyshare.errors import InputError
from earlyshare.rationals import brief
from earlyshare.reading.files.fingerprints import same_code
from earlyshare.reading.files.structured import check_format
from earlyshare.storing import PathLike, Record
from earlyshare.writing.formats.cells import csv_line

from .question import Question

FORMAT, VERSION = "earlyshare-census", 4

VERDICTS = {
    "exists": ("feasible", "infeasible", "undecided"),
    "audit": ("passed", "failed", "undecided"),
    "certify": ("certified", "refuted", "infeasible", "undecided"),
}
# What a file means by a setting that its release did not have, and so does not state.
_UNSTATED = {
    "ask": "certify",
    "max_value": 1,
    "cost": False,
    "class": None,
    "worst": False,
    "objective": None,
    "labelled": False,
    "arrivals": "uniform",
}
DEFEATS = ("ew_beaten", "sd_beaten", "own_beaten")
_FLAGS = ("solvable", *DEFEATS)
_FIGURES = ("expected_ew", "expected_sd", "worst_ew", "worst_sd", "value")
_COLUMNS: dict[int, tuple[str, ...]] = {
    1: ("number", "game", "players", "verdict", *_FIGURES[:2], *_FLAGS[:3], "reason")
}
_COLUMNS[2] = (*_COLUMNS[1], "broken", "worst_ew", "worst_sd")
_COLUMNS[3] = _COLUMNS[4] = (*_COLUMNS[2], "value", "own_beaten")
_FRACTION = re.compile(r"-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?")
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, RecursionError, csv.Error)


class SavedLine(NamedTuple):
    """A line as it stands in the file, with its place there and its content less the proofs."""

    place: int
    text: str
    results: Record


class Journal:
    """An open file of results. `saved` holds the decided games' lines, by the game's number.

    A file of an earlier version is carried on in that version.
    """

    def __init__(self, file: IO[bytes], path: PathLike, question: Question) -> None:
        self._file, self._settings, version = file, question.record(), question.version
        self.header: Record = {"format": FORMAT, "version": version, "settings": self._settings}
        self._columns = _COLUMNS[version]
        self.path, self.is_csv = path, is_csv(path)
        self.saved: dict[int, SavedLine] = {}
        self._open()

    def append(self, lines: list[Record]) -> None:
        self._write("".join(map(self._line, lines)))

    def _line(self, line: Record) -> str:
        if not self.is_csv:
            return json.dumps(line) + "\n"
        flags = {key: str(bool(line.get(key))).lower() for key in _FLAGS}
        # Every row carries the settings, so that the file stays a plain table.
        return csv_line([*map((line | flags).get, self._columns), json.dumps(self.header)])

    def _write(self, text: str) -> None:
        self._file.write(text.encode())
        self._file.flush()
        os.fsync(self._file.fileno())

    def _open(self) -> None:
        header = json.dumps(self.header) + "\n"
        opening = csv_line([*self._columns, "census"]) if self.is_csv else header
        self._file.seek(0)
        first = self._file.readline()
        empty_or_cut_short = first != opening.encode() and opening.encode().startswith(first)
        if empty_or_cut_short:
            self._file.truncate(0)
            self._write(opening)
            return
        with self._reading(1):
            self._read_opening(first.decode("utf-8-sig"))
        end = len(first)
        for place, line in enumerate(self._file, 2):
            if not line.endswith(b"\n"):
                # A kill cut this line short.
                self._file.truncate(end)
                return
            end += len(line)
            if line.strip():
                with self._reading(place):
                    self._read_line(place, line.decode())

    @contextmanager
    def _reading(self, place: int) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.path}: {error}") from None
        except _DAMAGE:
            remedy = "Remove that line" if place > 1 else "Use the file as the census wrote it"
            raise InputError(
                f"{self.path}, line {place} is not a line of census results, so the file was "
                f"left alone. {remedy}, or choose another --output."
            ) from None

    def _read_opening(self, line: str) -> None:
        if not line.endswith("\n"):
            raise ValueError(line)
        if not self.is_csv:
            self._read_header(json.loads(line))
            return
        headings = {",".join([*columns, "census"]): columns for columns in _COLUMNS.values()}
        self._columns = headings[line.strip()]

    def _read_header(self, header: Record) -> None:
        check_format(header, FORMAT, VERSION)
        # Where these two are not stated, the fingerprints of the code stand for them.
        of_the_code = {key: self._settings[key] for key in ("own_mechanism", "anonymous")}
        saved = _UNSTATED | of_the_code | header["settings"]
        if difference := _difference(saved, self._settings):
            raise InputError(
                f"These results have other settings: {difference}. "
                "Give the same settings, or choose another --output."
            )
        self.header = header

    def _read_line(self, place: int, text: str) -> None:
        line = self._read_row(text) if self.is_csv else json.loads(text)
        known_verdict = line["verdict"] in VERDICTS[self._settings["ask"]]
        # Only an undecided game is ever tried again.
        first_verdict = type(line["number"]) is int and line["number"] not in self.saved
        if not (known_verdict and first_verdict and isinstance(line["game"], str)):
            raise ValueError(text)
        if line["verdict"] != "undecided":
            self.saved[line["number"]] = SavedLine(place, text, without_proofs(line))

    def _read_row(self, text: str) -> Record:
        *cells, header = next(csv.reader([text]))
        self._read_header(json.loads(header))
        row: Record = {key: cell or None for key, cell in zip(self._columns, cells, strict=True)}
        if not all(_FRACTION.fullmatch(row.get(key) or "0") for key in _FIGURES):
            raise ValueError(text)
        truth = {"true": True, "false": False}
        flags = {key: truth[row[key].lower()] for key in _FLAGS if key in row}
        return row | flags | {key: int(row[key]) for key in ("number", "players")}


def _difference(saved: Record, settings: Record) -> str | None:
    for key, value in settings.items():
        if key != "code" and saved[key] != value:
            return f"{key} was {brief(saved[key])}"
    return None if same_code(saved["code"], settings["code"]) else "a user's code has changed"


def without_proofs(line: Record) -> Record:
    proofs = ("certificate", "also", "objective")
    return {key: value for key, value in line.items() if key not in proofs}


def is_csv(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".csv"


@contextmanager
def open_journal(path: PathLike, question: Question) -> Iterator[Journal]:
    try:
        with open(path, "ab+") as file:
            _lock(file, path)
            yield Journal(file, path, question)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None


def _lock(file: IO[bytes], path: PathLike) -> None:
    """The lock goes with the process, so a kill leaves none behind."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(f"Another census is writing {path}. Wait for it to end.") from None
