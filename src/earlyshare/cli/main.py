"""The earlyshare command: errors, warnings and interruptions."""

import sys
import warnings
from typing import Any

import click

from ..errors import InputError
from .commands import COMMANDS


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except InputError as error:
                click.echo(f"Error: {error}", err=True)
                sys.exit(2)
            except MemoryError:
                click.echo("Error: Out of memory. Use a smaller game or --max-size.", err=True)
                sys.exit(2)
            except KeyboardInterrupt:
                click.echo("Interrupted.", err=True)
                sys.exit(130)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


@click.group(
    cls=_Commands, commands=COMMANDS, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(package_name="earlyshare")
def main() -> None:
    """Exact, checkable verdicts on mechanisms that share value as players arrive.

    \b
    GAME is one of:
      "ABC|ABD"              minimal winning coalitions, or "Ann&Bob | Ann&Cy"
      "[12; 4,4,4,2,2,1]"    a quota and weights
      lex:2,4,5,18,14,9,24   the value of each coalition, or binary:...
      game.csv               a CSV, TOML or JSON file
      example-3              a bundled game; also eec-1958, un-security-council, ...

    Exit codes: 0 answered, 1 the claim is false, 2 bad input, 3 undecided.
    """
