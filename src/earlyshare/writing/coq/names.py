"""The names under which Coq can read a file."""

import re
from pathlib import Path

from earlyshare.errors import InputError
from earlyshare.storing import PathLike


def check_coq_name(path: PathLike) -> None:
    """Refuse a file whose name is no identifier, since `coqc` names a module after it."""
    file = Path(path)
    if file.suffix != ".v":
        raise InputError(f"A theorem is saved for Coq, not as {path}. Name a .v file.")
    if not re.fullmatch(r"[^\W\d][\w']*", file.stem):
        raise InputError(
            f"Coq cannot read a file named {file.name}. "
            "Start with a letter, and use only letters, digits and underscores."
        )
