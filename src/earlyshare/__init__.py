"""Exact, checkable verdicts on online value-sharing mechanisms in cooperative games.

The names in `__all__` are the public interface, and api.py lists them. The subpackages are not.
"""

from importlib import import_module
from importlib.machinery import PathFinder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .api import *  # noqa: F403
else:
    # Loaded on first use, so that the command can take over Ctrl-C before the slow imports.
    def __getattr__(name):
        is_a_module = PathFinder.find_spec(f"{__name__}.{name}", __path__)  # noqa: F405
        if is_a_module:
            return import_module(f".{name}", __name__)
        value = globals()[name] = getattr(import_module(".api", __name__), name)
        return value

    def __dir__():
        return sorted({*globals(), *__getattr__("__all__")})
