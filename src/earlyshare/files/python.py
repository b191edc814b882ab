"""A user's function, named as FILE.py:function."""

import hashlib
import inspect
import runpy
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..errors import InputError


def names_function(text: str) -> bool:
    return ".py:" in text or text.endswith(".py")


def load_function(text: str) -> Any:
    """Runs the file, as importing it would."""
    stem, _, name = text.rpartition(".py:")
    if not stem:
        raise InputError(f"{text} names no function. Write {text}:function.")
    path = Path(stem + ".py")
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the path.")
    try:
        namespace = runpy.run_path(str(path), run_name="earlyshare_user_file")
    except (Exception, SystemExit) as error:
        raise InputError(f"Running {path} raised {describe(error)}. Correct the file.") from error
    if name not in namespace:
        raise InputError(f"{path} defines no {name!r}. Check the name after the colon.")
    return namespace[name]


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error).rstrip('.')}"


def name_of(function: Callable[..., Any]) -> str:
    return str(getattr(function, "__name__", type(function).__name__))


def fingerprint(function: Callable[..., Any]) -> str:
    """Changes when the function's file, code or captured constants do."""
    if not inspect.isfunction(function):
        return hashlib.sha256(repr(function).encode()).hexdigest()[:16]
    code = function.__code__
    source = Path(code.co_filename)
    captured = [cell.cell_contents for cell in function.__closure__ or ()]
    constants = [*code.co_consts, *captured, *(function.__defaults__ or ())]
    plain = [x for x in constants if not callable(x) and not inspect.iscode(x)]
    body = source.read_bytes() if source.is_file() else code.co_code
    return hashlib.sha256(body + repr([code.co_firstlineno, plain]).encode()).hexdigest()[:16]
