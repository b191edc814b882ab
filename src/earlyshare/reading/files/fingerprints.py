"""Fingerprints of a user's functions, by which a census decides whether it may resume.

A fingerprint covers a function's code and file, the files beside it that it imports, and the
present state of every value, class, module and function that it refers to. A dict that serves as
a cache looks just like one that holds settings, so both count; only `functools.cache` is known to
be a cache. A fingerprint does not depend on memory addresses or on the order of a set.

Some functions depend on what no fingerprint can see, such as a file that they open. Theirs is
marked as partial, and the census then computes its saved results again.
"""

import ast
import dis
import functools
import hashlib
import inspect
import re
import threading
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from earlyshare.theory.games.game import Game
from earlyshare.theory.games.records import game_record

from .python import is_library

CACHED_FUNCTION = type(functools.cache(len))
LOCKS: dict[type, Callable[[], Any]] = {
    type(threading.Lock()): threading.Lock,
    type(threading.RLock()): threading.RLock,
}
"""Each type of lock, and the function that makes one."""

# Releases up to 1.2.0 wrote neither mark. Their fingerprints passed over some settings.
_COMPLETE, _PARTIAL = "complete:", "partial:"

_PLAIN = (type(None), bool, float, complex, str, bytes)
_DEPTH = 60
# Libraries that compute from their arguments alone, apart from the functions in `_READS_INPUT`.
_PURE_LIBRARIES = {
    *("abc", "bisect", "builtins", "collections", "copy", "copyreg", "dataclasses", "decimal"),
    *("enum", "fractions", "functools", "heapq", "itertools", "math", "numbers", "operator", "re"),
    *("reprlib", "statistics", "string", "thread", "types", "typing"),
    *("earlyshare", "networkx", "numpy", "scipy", "sympy"),
}
_READS_INPUT = re.compile(
    r"open|input|eval|exec|globals|__import__|random|(read|load)(_\w+|txt)?|fromfile|genfromtxt"
)


def fingerprint(function: Callable[..., Any]) -> str:
    """Return a text that is the same, in any process, for the same code in the same state."""
    digests = _Digests()
    digest = digests.of(function)
    return (_COMPLETE if digests.complete else _PARTIAL) + digest


def may_be_same_code(saved: object, current: Sequence[str]) -> bool:
    """Return False if fingerprints read from a file show that it was made by other code."""
    if not isinstance(saved, list) or len(saved) != len(current):
        return False
    pairs = zip(saved, current, strict=True)
    return all(old == new for old, new in pairs if _COMPLETE in old or _PARTIAL in old)


def are_complete(saved: Sequence[str]) -> bool:
    """Return whether equal fingerprints are enough to show that the code is the same."""
    return all(_COMPLETE in old for old in saved)


class _Digests:
    """Digests of values, each made from those of its parts. Values may refer to each other."""

    def __init__(self) -> None:
        # Holding each value keeps its id from being used again.
        self._seen: dict[int, tuple[object, str]] = {}
        self.complete = True

    def of(self, value: Any, depth: int = 0) -> str:
        if type(value) in _PLAIN:
            return repr(value)
        if type(value) is int:
            return hex(value)
        if depth == _DEPTH:
            self.complete = False
            return "deep"
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "itself"
            parts = [self.of(part, depth + 1) for part in self._parts(value)]
            if type(value) in (set, frozenset):
                parts.sort()
            self._seen[id(value)] = value, _digest(repr([type(value).__name__, parts]).encode())
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        """Return the values that make up this one."""
        if type(value) in (dict, MappingProxyType):
            return list(value.items())
        if type(value) in (list, tuple, set, frozenset):
            return list(value)
        if isinstance(value, FunctionType):
            return self._function_parts(value)
        if isinstance(value, CodeType):
            return [value.co_code, value.co_names, value.co_consts]
        if isinstance(value, ModuleType):
            if self._is_library(value.__name__):
                return [value.__name__]
            return [value.__name__, *_members(value)]
        if isinstance(value, type):
            if self._is_library(value.__module__):
                return [value.__qualname__]
            return [value.__qualname__, type(value), *value.__bases__, *_members(value)]
        if isinstance(value, property):
            return [value.fget]
        if isinstance(value, functools.cached_property):
            return [value.func]
        if isinstance(value, CACHED_FUNCTION | staticmethod | classmethod):
            return [value.__wrapped__]
        if isinstance(value, Game):
            return [game_record(value), value.arrivals]
        return [] if type(value) in LOCKS else self._object_parts(value)

    def _function_parts(self, function: FunctionType) -> list[Any]:
        code, names = function.__code__, function.__globals__
        defaults = [function.__defaults__, function.__kwdefaults__]
        parts = [code.co_qualname, *defaults, *_captured(function), vars(function)]
        if self._is_library(names.get("__name__", "")):
            return parts
        steps = list(_instructions(code))
        self.complete &= not any(map(_reaches_outside, steps))
        read = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
        used = [names.get(name) for name in sorted(read) if not _is_special(name)]
        # The file may have been edited since it was run, so the code counts as well.
        source = Path(code.co_filename)
        return [*parts, *used, code, *(_sources(source) if source.is_file() else ())]

    def _object_parts(self, value: Any) -> list[Any]:
        """Return what pickle would store of an object, and any attributes that it would drop."""
        if isinstance(value, re.Pattern):
            return [value.pattern, value.flags]
        try:
            recipe = value.__reduce_ex__(4)
        except Exception:
            self.complete = False
            return [type(value)]
        if isinstance(recipe, str):
            # It is stored by name, as a function written in C is.
            is_named = self._is_library(getattr(value, "__module__", None) or "builtins")
            self.complete &= is_named and not _READS_INPUT.fullmatch(recipe)
            return [recipe]
        stored = [tuple(part) if isinstance(part, Iterator) else part for part in recipe]
        return [*stored, getattr(value, "__dict__", None)]

    def _is_library(self, module: str) -> bool:
        """Return whether a module counts by name alone, so that a census outlives an upgrade."""
        found = is_library(module)
        self.complete &= not found or _is_pure(module)
        return found


def _is_pure(module: str) -> bool:
    names = module.lstrip("_").split(".")
    return names[0] in _PURE_LIBRARIES and "random" not in names


def _reaches_outside(step: dis.Instruction) -> bool:
    """Return whether an instruction reads input, keeps state, or imports code not seen here."""
    if step.opname == "IMPORT_NAME":
        return not _is_pure(step.argval)
    names_a_reader = step.opcode in dis.hasname and _READS_INPUT.fullmatch(step.argval)
    return bool(names_a_reader) or step.opname == "STORE_GLOBAL"


def _is_special(name: str) -> bool:
    """Return whether Python itself sets the name, as it does `__file__`."""
    return name == "_abc_impl" or (name.startswith("__") and name.endswith("__"))


def _members(holder: ModuleType | type) -> list[tuple[str, Any]]:
    members = vars(holder).items()
    return [(name, x) for name, x in members if not _is_special(name) or inspect.isfunction(x)]


def _captured(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        try:
            yield cell.cell_contents
        except ValueError:
            yield None


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _sources(file: Path) -> list[str]:
    """Return digests of a file, and of each file in or below its folder that it imports."""
    files, digests = [file], []
    for found in files:
        text = found.read_bytes()
        digests.append(_digest(text))
        for level, module in _imports(text):
            folder = found.parents[min(level, len(found.parents)) - 1] if level else file.parent
            files += [x for x in _module_files(folder, module) if x not in files]
    return digests


@functools.lru_cache(64)
def _imports(source: bytes) -> list[tuple[int, str]]:
    """List each module that the source may import, with its number of leading dots."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        return []
    found = []
    for node in nodes:
        if isinstance(node, ast.Import):
            found += [(0, alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            found += [(node.level, f"{node.module or ''}.{alias.name}") for alias in node.names]
    return found


def _module_files(folder: Path, module: str) -> Iterator[Path]:
    if module.partition(".")[0] == "earlyshare":
        return
    for name in filter(None, module.split(".")):
        yield from filter(Path.is_file, (folder / f"{name}.py", folder / name / "__init__.py"))
        folder /= name


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
