"""Saving what a question found, where its caller asked for it."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

from earlyshare.errors import InputError, warn
from earlyshare.storing import PathLike, check_writable

from .result import Result

R = TypeVar("R", bound=Result)

_FORMAT_ENDING = re.compile(
    r"\.(csv|tsv|xlsx?|ods|parquet|jsonl?|toml|xml|html|md|tex|docx|pdf|png|jpg|svg"
    r"|py|v|lp|mps|smt2|pkl|zip|gz)"
)
"""The endings that promise a format. Any other, such as .txt or .out, may hold anything."""


class Savable(Protocol):
    def save(self, path: PathLike) -> None: ...


class NotSaved(InputError):
    """The question was answered, but a file could not be written. `result` is the answer."""

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message)
        self.result = result


def check_destinations(
    *paths: PathLike | None, folder: PathLike | None = None, formats: Sequence[str] = ()
) -> None:
    """Refuse, before the work, a path that cannot be written or that promises another format.

    `formats` gives what is written at each path in turn, as an ending such as ".json".
    """
    for given, ending in zip(paths, formats, strict=False):
        if given is not None:
            _check_ending(Path(given), ending)
    files = [path for path in paths if path is not None]
    for path in files:
        if not _names_a_file(path):
            raise InputError(f"Cannot write {str(path)!r}. Name a file in a folder that exists.")
        check_writable(path)
    if len(set(map(os.path.realpath, files))) < len(files):
        raise InputError("Two outputs would be saved in one file. Give each its own name.")
    if folder is not None:
        _check_folder(folder)


def saved(result: R, *files: tuple[Savable | None, PathLike | None]) -> R:
    """Save each item that has a path, and return the result. One failure stops no other."""
    failures = []
    for item, path in files:
        if path is None:
            continue
        if item is None:
            message = f"There is nothing to save, so {path} was not written."
            warn(message)
            continue
        try:
            item.save(path)
        except InputError as error:
            failures.append(str(error))
    if failures:
        others = f" Of the other files, {len(failures) - 1} failed too." if failures[1:] else ""
        raise NotSaved(failures[0] + others, result)
    return result


def saved_in(result: R, items: Mapping[str, Savable], folder: PathLike | None) -> R:
    """Save each item in the folder under its name, and return the result."""
    if folder is None:
        return result
    try:
        Path(folder).mkdir(exist_ok=True)
    except OSError as error:
        message = f"Cannot make {folder}: {error.strerror}. Choose another place."
        raise NotSaved(message, result) from None
    paths = [Path(folder, f"{stem}.json") for stem in _file_stems(list(items))]
    return saved(result, *zip(items.values(), paths, strict=True))


def _check_ending(path: Path, ending: str) -> None:
    given = path.suffix.lower()
    if given != ending and _FORMAT_ENDING.fullmatch(given):
        raise InputError(
            f"{path} would hold {ending} text, not what {path.suffix} promises. "
            f"Name it {path.with_suffix(ending)}."
        )


def _names_a_file(path: PathLike) -> bool:
    folder, name = os.path.split(path)
    return bool(name) and os.path.isdir(folder or ".") and not os.path.isdir(path)


def _check_folder(folder: PathLike) -> None:
    if os.path.isdir(folder):
        check_writable(Path(folder, "certificate.json"))
    elif os.path.lexists(folder):
        raise InputError(f"Cannot make {folder}: it is a file. Choose another place.")
    else:
        check_writable(folder)


def _file_stems(names: list[str]) -> list[str]:
    """Make names safe for files, and keep them apart even where a file system ignores case."""
    stems: dict[str, str] = {}
    for name in names:
        stem = re.sub(r"[^\w-]", "_", name)
        while stem.lower() in stems:
            stem += "_"
        stems[stem.lower()] = stem
    return list(stems.values())
