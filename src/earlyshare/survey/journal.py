"""A census's results on disk: appended as they come, and read back to resume."""

import csv
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from ..errors import InputError
from ..files.cells import csv_line
from ..files.structured import Record, check_format
from ..files.text import PathLike

FORMAT, VERSION = "earlyshare-census", 1
_FLAGS = ("solvable", "ew_beaten", "sd_beaten")
_COLUMNS = ("number", "game", "players", "verdict", "expected_ew", "expected_sd", *_FLAGS, "reason")
_VERDICTS = ("certified", "refuted", "infeasible", "undecided")


class Journal:
    """`saved` holds the latest entry for each game, without its certificate."""

    def __init__(self, file: IO[bytes], path: PathLike, settings: Record) -> None:
        self._file, self._path, self._csv = file, path, is_csv(path)
        self._header: Record = {"format": FORMAT, "version": VERSION, "settings": settings}
        self.saved: dict[int, Record] = {}
        self._resume()

    def append(self, entries: list[Record]) -> None:
        self._write("".join(map(self._line, entries)))

    def _line(self, entry: Record) -> str:
        if not self._csv:
            return json.dumps(entry) + "\n"
        flags = {key: str(bool(entry.get(key))).lower() for key in _FLAGS}
        # Every row carries the settings, so that the file stays a plain table.
        return csv_line([*map((entry | flags).get, _COLUMNS), json.dumps(self._header)])

    def _write(self, text: str) -> None:
        self._file.write(text.encode())
        self._file.flush()
        os.fsync(self._file.fileno())

    def _resume(self) -> None:
        opening = csv_line([*_COLUMNS, "census"]) if self._csv else json.dumps(self._header) + "\n"
        self._file.seek(0)
        first = self._file.readline()
        if first != opening.encode() and opening.encode().startswith(first):
            self._file.truncate(0)
            self._write(opening)
            return
        number, end = 1, len(first)
        try:
            self._check_opening(first.decode("utf-8-sig"))
            for line in self._file:
                number += 1
                if not line.endswith(b"\n"):
                    self._file.truncate(end)
                    break
                end += len(line)
                if line.strip():
                    self._read(line.decode())
        except InputError as error:
            raise InputError(f"{self._path}: {error}") from None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError, csv.Error):
            remedy = "Remove that line" if number > 1 else "Use the file as the census wrote it"
            raise InputError(
                f"{self._path}, line {number} is not a line of census results, so the file was "
                f"left alone. {remedy}, or choose another --output."
            ) from None

    def _check_opening(self, line: str) -> None:
        if not line.endswith("\n") or (
            self._csv and line.strip().split(",") != [*_COLUMNS, "census"]
        ):
            raise ValueError(line)
        if not self._csv:
            self._check_header(json.loads(line))

    def _check_header(self, header: Record) -> None:
        check_format(header, FORMAT, VERSION)
        for key, value in self._header["settings"].items():
            if (other := header["settings"][key]) != value:
                what = "a user's code has changed" if key == "code" else f"{key} was {other}"
                raise InputError(
                    f"These results have other settings: {what}. "
                    "Give the same settings, or choose another --output."
                )

    def _read(self, line: str) -> None:
        entry: dict[str, Any]
        if self._csv:
            *cells, header = next(csv.reader([line]))
            self._check_header(json.loads(header))
            entry = dict(zip(_COLUMNS, cells, strict=True))
            entry |= {key: {"true": True, "false": False}[entry[key].lower()] for key in _FLAGS}
        else:
            entry = json.loads(line)
        if entry["verdict"] not in _VERDICTS or not isinstance(entry["game"], str):
            raise ValueError(line)
        self.saved[int(entry["number"])] = entry | {"certificate": None}


def is_csv(path: PathLike) -> bool:
    return Path(path).suffix.lower() == ".csv"


@contextmanager
def journal(path: PathLike, settings: Record) -> Iterator[Journal]:
    try:
        with open(path, "ab+") as file:
            _lock(file, path)
            yield Journal(file, path, settings)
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
