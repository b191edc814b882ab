"""A census's results on disk: appended as they come, and checked again to resume."""

import csv
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from earlyshare.errors import InputError, LimitError, Undecided
from earlyshare.progress import stage, track
from earlyshare.proofs.certificates.families import check_saved_line
from earlyshare.rationals import brief
from earlyshare.reading.files.fingerprints import are_complete, may_be_same_code
from earlyshare.reading.files.structured import check_format
from earlyshare.storing import PathLike, Record
from earlyshare.theory.games.game import Game
from earlyshare.writing.formats.cells import csv_line

from .asking import (
    BEATEN_IN,
    DEFEATS,
    FIGURES,
    MEANS,
    VERDICTS,
    WORST_CASES,
    NumberedGame,
    Question,
    answer,
    game_facts,
    without_proofs,
)
from .parallel import Executor

FORMAT, VERSION = "earlyshare-census", 4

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
_FLAGS = ("solvable", *DEFEATS)
# The columns of a CSV file, by its version.
_COLUMNS: dict[int, tuple[str, ...]] = {
    1: ("number", "game", "players", "verdict", *MEANS, "solvable", *BEATEN_IN, "reason")
}
_COLUMNS[2] = (*_COLUMNS[1], "broken", *WORST_CASES)
_COLUMNS[3] = _COLUMNS[4] = (*_COLUMNS[2], "value", "own_beaten")
_FRACTION = re.compile(r"-?[0-9]{1,4000}(/[1-9][0-9]{0,3999})?")
_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, RecursionError, csv.Error)


class SavedLine(NamedTuple):
    """A line as it stands in the file, with its place there and its content less the proofs.

    It is `in_doubt` if the fingerprints cannot show that it came from the code as it is now.
    """

    place: int
    text: str
    results: Record
    in_doubt: bool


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

    def append(self, lines: list[Record], code_changed: bool) -> None:
        """Write lines. `code_changed` marks them if the fingerprints no longer fit the code."""
        mark = {"code_changed": True} if code_changed else {}
        self._write("".join(self._line(line, mark) for line in lines))

    def _line(self, line: Record, mark: Record) -> str:
        if not self.is_csv:
            return json.dumps(line | mark) + "\n"
        flags = {key: str(bool(line.get(key))).lower() for key in _FLAGS}
        # Every row carries the settings, so that the file stays a plain table.
        return csv_line([*map((line | flags).get, self._columns), json.dumps(self.header | mark)])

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
        self.header = {key: header[key] for key in ("format", "version", "settings")}

    def _read_line(self, place: int, text: str) -> None:
        line = self._read_row(text) if self.is_csv else json.loads(text)
        ask = self._settings["ask"]
        others = ("undecided", "infeasible") if ask == "certify" else ("undecided",)
        known_verdict = line["verdict"] in (*VERDICTS[ask], *others)
        # Only an undecided game is ever tried again.
        first_verdict = type(line["number"]) is int and line["number"] not in self.saved
        if not (known_verdict and first_verdict and isinstance(line["game"], str)):
            raise ValueError(text)
        if line["verdict"] != "undecided":
            changed = bool(line.pop("code_changed", False))
            in_doubt = changed or not are_complete(self.header["settings"]["code"])
            self.saved[line["number"]] = SavedLine(place, text, without_proofs(line), in_doubt)

    def _read_row(self, text: str) -> Record:
        *cells, last = next(csv.reader([text]))
        self._read_header(header := json.loads(last))
        row: Record = {key: cell or None for key, cell in zip(self._columns, cells, strict=True)}
        if not all(_FRACTION.fullmatch(row.get(key) or "0") for key in FIGURES):
            raise ValueError(text)
        truth = {"true": True, "false": False}
        flags = {key: truth[row[key].lower()] for key in _FLAGS if key in row}
        flags["code_changed"] = header.get("code_changed", False)
        return row | flags | {key: int(row[key]) for key in ("number", "players")}


def _difference(saved: Record, settings: Record) -> str | None:
    for key, value in settings.items():
        if key != "code" and saved[key] != value:
            return f"{key} was {brief(saved[key])}"
    if may_be_same_code(saved["code"], settings["code"]):
        return None
    return (
        "a user's code has changed, or a value that it reads "
        "(a dict of remembered answers counts, and functools.cache does not)"
    )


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
    """Keep other censuses out. The lock goes with the process, so a kill leaves none behind."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(f"Another census is writing {path}. Wait for it to end.") from None


# Resuming.


class _Review(NamedTuple):
    """A saved line, for a worker to check."""

    path: PathLike
    header: Record
    line: SavedLine
    game: NumberedGame


def checked_lines(journal: Journal, games: list[Game], executor: Executor) -> Iterator[Record]:
    """Yield the saved results, once all are checked. Raises InputError at one that is false."""
    saved, path = journal.saved, journal.path
    for number, line in track("Checking the saved results", saved.items(), len(saved)):
        if number not in range(len(games)) or line.results["game"] != str(games[number]):
            raise _false_line(path, line, "it is of another game")
        if journal.is_csv:
            _check_row(path, line, games[number])
    reviews = [
        _Review(path, journal.header, line, NumberedGame.of(number, games[number]))
        for number, line in saved.items()
        if line.in_doubt or not journal.is_csv
    ]
    recomputed: dict[int, Record | None] = {}
    with closing(executor.map(_review, reviews)) as batches:
        for batch in batches:
            recomputed.update(batch)
            stage("Checking the saved results", len(recomputed), len(reviews))
    for number, line in saved.items():
        yield recomputed.get(number) or (line.results if journal.is_csv else json.loads(line.text))


def _check_row(path: PathLike, line: SavedLine, game: Game) -> None:
    """Check what can be checked in a row of a CSV file, which has no proof."""
    facts, row = game_facts(game), line.results
    if (row["players"], row["solvable"]) != (facts["players"], bool(facts["solvable"])):
        raise _false_line(path, line, "it is not true of its game")
    if any(map(row.get, DEFEATS)) and row["verdict"] != "refuted":
        raise _false_line(path, line, "it has a defeat, but not the verdict refuted")


def _review(question: Question, review: _Review) -> tuple[int, Record | None]:
    """Check a line's proof. Return its number and, if that leaves a doubt, a line that agrees."""
    path, header, line, game = review
    try:
        max_size = question.settings.budget.max_size
        is_proved = not is_csv(path) and check_saved_line(header, line.text, max_size)
    except LimitError as error:
        raise LimitError(f"{path}, line {line.place}: {error}") from None
    except InputError as error:
        raise _false_line(path, line, str(error)) from None
    if is_proved and not line.in_doubt:
        return game.number, None
    fresh = answer(question, game)
    if fresh["verdict"] == "undecided":
        raise Undecided(fresh["reason"])
    for key in ("verdict", *DEFEATS, *FIGURES):
        old, new = line.results.get(key), fresh.get(key)
        if old is not None and new is not None and old != new:
            if line.in_doubt:
                raise InputError(
                    f"{path}, line {line.place}: its {key} was {old}, and is now {new}. So a "
                    "user's code has changed, or something that it reads. Choose another --output."
                )
            raise _false_line(path, line, f"{key} is not true of its game")
    return game.number, fresh


def _false_line(path: PathLike, line: SavedLine, why: str) -> InputError:
    return InputError(
        f"{path}, line {line.place} cannot be believed: {why}. "
        "Remove that line, or choose another --output."
    )
