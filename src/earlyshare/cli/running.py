"""From parsed options to a library call, and from its result to output and an exit code."""

import json
import re
import shutil
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import click

from ..certificates.certificate import Certificate
from ..errors import InputError
from ..mechanisms.table import ShareTable
from ..readers.loading import load_game
from ..results.result import Result

R = TypeVar("R", bound=Result)

_EXIT_CODES = {True: 0, False: 1, None: 3}
_READING = ("players", "quota", "encoding", "cost")
_PRINTING = ("json", "latex")


class Run:
    """Options left out are not passed on, so the defaults are the library's."""

    def __init__(self, options: dict[str, Any]) -> None:
        self._options = {k: x for k, x in options.items() if x is not None and x is not False}
        self._formats = [name for name in _PRINTING if self.take(name)]
        if len(self._formats) > 1:
            raise InputError("--json and --latex each replace the text. Give only one.")
        if "game" in self._options:
            reading = {name: self.take(name) for name in _READING if name in self._options}
            self._options["game"] = load_game(self._options["game"], **reading)

    def take(self, name: str) -> Any:
        return self._options.pop(name, None)

    def destination(self, name: str) -> str | None:
        """A file to save to, checked before the work rather than after it."""
        path: str | None = self.take(name)
        if path is not None and (Path(path).is_dir() or not Path(path).parent.is_dir()):
            raise InputError(f"Cannot write {path!r}. Name a file in a folder that exists.")
        return path

    def call(self, function: Callable[..., R], **more: Any) -> R:
        return function(**self._options, **more)

    def finish(self, result: Result, holds: bool | None = True) -> NoReturn:
        if "json" in self._formats:
            text = json.dumps(result.to_json(), indent=2)
        elif "latex" in self._formats:
            text = result.to_latex(standalone=True)
        else:
            terminal = sys.stdout.isatty()
            width = shutil.get_terminal_size().columns if terminal else None
            text = result.to_text(width=width, colour=terminal)
        encoding = sys.stdout.encoding or "utf-8"
        click.echo(text.encode(encoding, "backslashreplace").decode(encoding))
        sys.exit(_EXIT_CODES[holds])


def save(item: Certificate | ShareTable | None, path: str | None) -> None:
    if path is not None and item is not None:
        item.save(path)
    elif path is not None:
        warnings.warn(f"There is nothing to save, so {path} was not written.", stacklevel=1)


def save_all(certificates: dict[str, Certificate], folder: str | None) -> None:
    if folder is None:
        return
    try:
        Path(folder).mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make {folder}: {error.strerror}. Choose another place.") from None
    for name, certificate in certificates.items():
        certificate.save(Path(folder, re.sub(r"[^\w-]", "_", name) + ".json"))
