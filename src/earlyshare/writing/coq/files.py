"""A file for Coq, and the names under which Coq can read one."""

import re
from pathlib import Path
from typing import NamedTuple

from earlyshare.errors import InputError
from earlyshare.storing import PathLike, Record, write_text


class CoqFile(NamedTuple):
    """The theorem of a certificate or, with none, the paper's claims."""

    certificate: Record | None = None

    def save(self, path: PathLike) -> None:
        from .theorem import coq_source, paper_source

        write_text(path, coq_source(self.certificate) if self.certificate else paper_source())


def check_coq_name(path: PathLike | None) -> None:
    """Refuse a file whose name is no identifier, since `coqc` names a module after it."""
    if path is None:
        return
    file = Path(path)
    if file.suffix != ".v":
        raise InputError(f"A theorem is saved for Coq, not as {path}. Name a .v file.")
    if not re.fullmatch(r"[^\W\d][\w']*", file.stem):
        raise InputError(
            f"Coq cannot read a file named {file.name}. "
            "Start with a letter, and use only letters, digits and underscores."
        )
