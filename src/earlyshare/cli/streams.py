"""Standard output and standard error, either of which may be closed, full or not Unicode."""

import os
import sys
from contextlib import suppress
from typing import TextIO

import click


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def print_for_people(text: str) -> None:
    """In the locale's encoding, with an escape for any letter that it lacks."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding))


def print_for_programs(text: str) -> None:
    """In UTF-8, whatever the locale."""
    click.echo(text.encode(errors="backslashreplace"))


def tell(message: str) -> None:
    """A line on standard error. If it cannot be written, the exit code still tells."""
    try:
        click.echo(message, file=sys.stderr, err=True)
    except OSError:
        discard(sys.stderr)


def discard(stream: TextIO) -> None:
    """Python flushes a stream as it exits, and a second failure would change the exit code."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
