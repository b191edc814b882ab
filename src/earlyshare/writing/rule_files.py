"""A designed rule as a Python file, which defines the mechanism `rule`."""

import ast
import builtins
import inspect
import os
import re
import textwrap
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from earlyshare.errors import InputError
from earlyshare.rationals import Number, in_full
from earlyshare.storing import PathLike, write_text
from earlyshare.theory.design.features import Feature, Features, needed
from earlyshare.theory.design.rule import Form, Rule

_INDENT = " " * 4
_CALLED = re.compile(r"(?<![.\w])(\w+)\(")


@dataclass(frozen=True)
class RuleFile:
    """`summary` is the sentences that say where the rule comes from and how far it is proved."""

    rule: Rule
    summary: list[str]

    def save(self, path: PathLike) -> None:
        form, user_defined = self.rule.form, self.rule.form.features.user_defined
        part, built_in = _part(self.rule), _builtin_sources(form.features)
        called = {_decorator(form), "zip", *_CALLED.findall("\n".join([part, *built_in]))}
        if hidden := called & {feature.name for feature in user_defined}:
            raise InputError(f"{path} needs the name {min(hidden)} itself. Rename that feature.")
        own = [_copied_or_loaded(feature, Path(path)) for feature in user_defined]
        table = [] if self.rule.formula else [_table(self.rule)]
        top = "\n\n".join([_docstring(self.summary), _imports(form), *table])
        write_text(path, "\n\n\n".join([top, part, _mechanism(form), *built_in, *own]) + "\n")


def check_rule_file(features: Features, path: PathLike) -> None:
    """Refuse, before the work, a file that could not be written or used."""
    if Path(path).suffix != ".py":
        raise InputError(f"A rule is saved as Python, not as {path}. Name a .py file.")
    for feature in features.user_defined:
        if feature.path is None and _standalone_source(feature) is None:
            raise InputError(
                f"The feature {feature.name} uses names from outside it, or has no source, so it "
                f"cannot be copied to {path}. Put it in a file, and give it as FILE.py:function."
            )
        if feature.path and os.path.realpath(feature.path) == os.path.realpath(path):
            raise InputError(f"{path} defines the feature {feature.name}. Choose another --output.")


def _docstring(summary: list[str]) -> str:
    # Users' names appear here, and must not be able to end the string.
    plain = [sentence.replace("\\", "\\\\").replace('"', '\\"') for sentence in summary]
    wrapped = [textwrap.fill(sentence, 96, break_on_hyphens=False) for sentence in plain]
    return '"""' + "\n\n".join(["A rule from earlyshare design.", *wrapped]) + '\n"""'


def _table(rule: Rule) -> str:
    lines = []
    for entry, part in rule.table.items():
        key = ", ".join(map(_literal, entry)) + ("," if len(entry) == 1 else "")
        lines.append(f"{_INDENT}({key}): {_literal(part)},")
    return "\n".join([f"# By {', '.join(rule.form.features.names)}.", "PARTS = {", *lines, "}"])


def _literal(value: Number | str) -> str:
    if isinstance(value, str):
        return f'"{value}"'
    if value.denominator == 1:
        return in_full(value)
    return f"Fraction({in_full(value.numerator)}, {in_full(value.denominator)})"


def _imports(form: Form) -> str:
    lines = ["from fractions import Fraction"]
    if any(_standalone_source(feature) is None for feature in form.features.user_defined):
        lines += ["from pathlib import Path", "from runpy import run_path"]
    return "\n".join([*lines, "", f"from earlyshare import Game, {_decorator(form)}"])


def _part(rule: Rule) -> str:
    names = rule.form.features.names
    docstring = f'"""Return a player\'s part of the {rule.form.divide}."""'
    body = rule.formula.python() if rule.formula else _lookup(names)
    return _function(f"def part({', '.join(names)}):", [docstring, *body])


def _lookup(names: tuple[str, ...]) -> list[str]:
    where = ", ".join(f"{name} = {{{name}}}" for name in names)
    return [
        f"features = ({', '.join(names)}{',' if len(names) == 1 else ''})",
        "if features not in PARTS:",
        "    raise LookupError(",
        '        "This rule is a table that has not seen "',
        f'        f"{where}. Design it on more games."',
        "    )",
        "return PARTS[features]",
    ]


def _decorator(form: Form) -> str:
    return "split" if form.settled else "anonymous"


def _mechanism(form: Form) -> str:
    columns = [f"{_INDENT}{_column(feature)}," for feature in form.features.chosen]
    body = [] if form.settled else ["whole = game.value(order)", "if whole == 0:", "    return {}"]
    body += ["features = zip(", f"{_INDENT}order,", *columns, ")"]
    share = "part(*entry)" if form.settled else "whole * part(*entry)"
    body.append(f"return {{player: {share} for player, *entry in features}}")
    return f"@{_decorator(form)}\n" + _function("def rule(game, order):", body)


def _column(feature: Feature) -> str:
    """Return the code that lists the feature of each player."""
    if feature.builtin:
        return f"{feature.function.__name__}(game, order)"
    return f"[{feature.name}(game, order, player) for player in order]"


def _builtin_sources(features: Features) -> list[str]:
    sources = [inspect.getsource(x.function).rstrip() for x in features.chosen if x.builtin]
    if any("needed(" in source for source in sources):
        sources.append(inspect.getsource(needed).rstrip())
    return sources


def _function(heading: str, body: list[str]) -> str:
    return heading + "\n" + textwrap.indent("\n".join(body), _INDENT)


def _copied_or_loaded(feature: Feature, beside: Path) -> str:
    """Return a copy of the function if it stands alone, and otherwise a line that loads it."""
    if source := _standalone_source(feature):
        return source
    location = os.path.realpath(str(feature.path))
    # On Windows no relative path leads to another drive. Joining keeps an absolute one as it is.
    with suppress(ValueError):
        location = os.path.relpath(location, beside.resolve().parent)
    file = f"Path(__file__).parent / {Path(location).as_posix()!r}"
    return f"{feature.name} = run_path(str({file}))[{feature.name!r}]"


def _standalone_source(feature: Feature) -> str | None:
    """Return the source of a plain def that needs nothing from outside but Fraction, or None."""
    function = feature.function
    if not inspect.isfunction(function) or function.__name__ != feature.name:
        return None
    try:
        source = textwrap.dedent(inspect.getsource(function)).rstrip()
        nodes = list(ast.walk(ast.parse(source)))
    except (OSError, SyntaxError):
        return None
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    local = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)}
    local |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    outside = vars(builtins) | function.__globals__
    allowed = vars(builtins) | {"Fraction": Fraction}
    alone = all(name in allowed and outside.get(name) is allowed[name] for name in used - local)
    return source if alone and not function.__closure__ else None
