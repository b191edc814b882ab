"""A user's Python code: a function named as FILE.py:function, and the modules that are hers."""

import importlib
import runpy
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from earlyshare.errors import InputError, describe

_neighbours: dict[str, ModuleType] = {}
"""The modules that users' files have imported from their own folders, by name."""


def names_function(text: str) -> bool:
    return ".py:" in text or text.endswith(".py")


def load_function(text: str) -> Any:
    """Run the file as Python would, and return what it defines under the name."""
    stem, _, name = text.rpartition(".py:")
    if not stem:
        raise InputError(f"{text} names no function. Write {text}:function.")
    path = Path(stem + ".py")
    if not path.is_file():
        raise InputError(f"There is no file {path}. Check the path.")
    try:
        with _importing_from(path.resolve().parent):
            namespace = runpy.run_path(str(path.resolve()), run_name="earlyshare_user_file")
    except (Exception, SystemExit) as error:
        raise InputError(f"Running {path} raised {describe(error)}. Correct the file.") from error
    if name not in namespace:
        raise InputError(f"{path} defines no {name!r}. Check the name after the colon.")
    return namespace[name]


def is_library(module: str) -> bool:
    """Return whether a module is part of earlyshare, of Python or of an installed package."""
    package = module.partition(".")[0]
    if package in ("earlyshare", "__main__"):
        return package == "earlyshare"
    file = getattr(sys.modules.get(module) or sys.modules.get(package), "__file__", None)
    if not isinstance(file, str):
        return package in sys.stdlib_module_names
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
    return is_installed or (package in sys.stdlib_module_names and file.startswith(sys.base_prefix))


def users_modules() -> list[ModuleType]:
    """Return the imported modules that are the user's own Python files."""
    modules = [x for name, x in list(sys.modules.items()) if not is_library(name)]
    files = [x for x in modules if str(getattr(x, "__file__", None)).endswith(".py")]
    return [module for module in files if sys.modules.get(module.__name__) is module]


def imported_neighbours() -> list[ModuleType]:
    return [module for name, module in _neighbours.items() if sys.modules.get(name) is module]


@contextmanager
def _importing_from(folder: Path) -> Iterator[None]:
    """Let a file import its neighbours, afresh: they may have changed, or be another folder's."""
    for module in imported_neighbours():
        del sys.modules[module.__name__]
    importlib.invalidate_caches()
    known = set(sys.modules)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        # Last on the path, the folder still serves imports inside functions, but hides no library.
        sys.path.remove(str(folder))
        if str(folder) not in sys.path:
            sys.path.append(str(folder))
        for name in sys.modules.keys() - known:
            if _lies_in(folder, name):
                _neighbours[name] = sys.modules[name]


def _lies_in(folder: Path, module: str) -> bool:
    """Return whether the module, or the package that it is part of, lies in the folder."""
    spec = getattr(sys.modules.get(module.partition(".")[0]), "__spec__", None)
    if spec is None or spec.name == "earlyshare":
        return False
    places = spec.submodule_search_locations or [spec.origin or ""]
    return any(Path(place).parent == folder for place in places)
