"""Saving what a question found, where its caller asked for it."""

import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from ..certificates.certificate import Certificate
from ..errors import EarlyshareWarning, InputError
from ..files.text import PathLike
from ..mechanisms.table import ShareTable
from .result import Result

R = TypeVar("R", bound=Result)


class NotSaved(InputError):
    """The question was answered, but a file could not be written. `result` is the answer."""

    def __init__(self, message: str, result: Result) -> None:
        super().__init__(message)
        self.result = result


def check_destinations(*paths: PathLike | None, folder: PathLike | None = None) -> None:
    """Refuse a place that cannot be written before the work, rather than after it."""
    for path in paths:
        if path is not None and (Path(path).is_dir() or not Path(path).parent.is_dir()):
            raise InputError(f"Cannot write {str(path)!r}. Name a file in a folder that exists.")
    if folder is not None and Path(folder).is_file():
        raise InputError(f"Cannot make {folder}: it is a file. Choose another place.")


def saved(result: R, *files: tuple[Certificate | ShareTable | None, PathLike | None]) -> R:
    """The result, once each item that has a path has been saved there."""
    for item, path in files:
        if path is not None and item is None:
            message = f"There is nothing to save, so {path} was not written."
            warnings.warn(message, EarlyshareWarning, stacklevel=3)
        elif path is not None and item is not None:
            try:
                item.save(path)
            except InputError as error:
                raise NotSaved(str(error), result) from None
    return result


def saved_in(result: R, certificates: Mapping[str, Certificate], folder: PathLike | None) -> R:
    """The result, once each certificate has been saved in the folder under its name."""
    if folder is None:
        return result
    try:
        Path(folder).mkdir(exist_ok=True)
    except OSError as error:
        message = f"Cannot make {folder}: {error.strerror}. Choose another place."
        raise NotSaved(message, result) from None
    for name, certificate in certificates.items():
        saved(result, (certificate, Path(folder, re.sub(r"[^\w-]", "_", name) + ".json")))
    return result
