"""From parsed options to a library call, and from its result to output and an exit code."""

import json
import shutil
import sys
from collections.abc import Callable
from typing import Any, NoReturn

import click

from ..errors import InputError
from ..results.result import Result
from ..results.saving import NotSaved

_EXIT_CODES = {True: 0, False: 1, None: 3}


def run(question: Callable[..., Result], options: dict[str, Any]) -> NoReturn:
    """Options left out are not passed on, so the defaults are the library's."""
    keywords = {name: x for name, x in options.items() if x is not None and x is not False}
    formats = [name for name in ("json", "latex") if keywords.pop(name, False)]
    if len(formats) > 1:
        raise InputError("--json and --latex each replace the text. Give only one.")
    try:
        result = question(**keywords)
    except NotSaved as error:
        _show(error.result, formats)
        raise
    _show(result, formats)
    sys.exit(_EXIT_CODES[result._holds()])


def _show(result: Result, formats: list[str]) -> None:
    if "json" in formats:
        text = json.dumps(result.to_json(), indent=2)
    elif "latex" in formats:
        text = result.to_latex(standalone=True)
    else:
        terminal = sys.stdout.isatty()
        width = shutil.get_terminal_size().columns if terminal else None
        text = result.to_text(width=width, colour=terminal)
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding))
