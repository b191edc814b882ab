"""The mathematics of a proof as text and as LaTeX, with our letters apart from the unknowns."""

import re
from collections.abc import Sequence

from earlyshare.checker.theorems.statements import variable
from earlyshare.theory.formulas.printing import as_latex, as_text
from earlyshare.theory.formulas.tree import Tree
from earlyshare.writing.document import Math

DELTA = "Delta"
"""The left side of the inequality at hand, less its right side."""

FIRST, FIRST_IN_PREFIX = "first share", "first share in the prefix"
"""A rival's shares that the checker writes out, and a reader is better off with letters for."""

_OURS = {"rank": "r", "critical": "m", "minimal": "k", "arrived": "n", "later": "q"}
_OURS |= {FIRST: "u", FIRST_IN_PREFIX: "g"}
_SIGNS = {"==": ("=", "="), ">=": (">=", r"\ge"), "<=": ("<=", r"\le")}
_LONG_ENOUGH_TO_BREAK = 90
_MATHEMATICS = re.compile(r"\$.*?\$|\\\[.*?\\\]|\\begin\{align\*\}.*?\\end", re.DOTALL)


class Notation:
    """An unknown keeps the user's name. If one of our letters is the same, ours gets a prime."""

    def __init__(self, unknowns: Sequence[str] = ()) -> None:
        self._unknowns = {variable(name): name for name in unknowns}

    def math(self, *links: Tree) -> Math:
        """Write a tree, or several with the sign of a comparison between each two."""
        texts, latex = [], []
        for place, link in enumerate(links):
            if place % 2:
                text, typeset = _SIGNS.get(str(link), (str(link), str(link)))
            else:
                tree = self._renamed(_unbracketed(tidy(link)))
                text, typeset = as_text(tree).replace(" == ", " = "), _latex(tree)
            texts.append(text)
            latex.append(typeset)
        return Math(" ".join(texts), " ".join(latex))

    def with_primes(self, source: str) -> str:
        """Prime our letters in the mathematics of a template."""

        def letter(found: re.Match[str]) -> str:
            return f"{{{found[0]}'}}" if found[0] in self._unknowns.values() else found[0]

        def formula(found: re.Match[str]) -> str:
            return re.sub(r"<<.*?>>|<%.*?%>|\\?[A-Za-z]+", letter, found[0])

        return re.sub(_MATHEMATICS, formula, source)

    def _renamed(self, tree: Tree) -> Tree:
        if isinstance(tree, tuple):
            return (self._ours(tree[0]), *map(self._renamed, tree[1:]))
        if isinstance(tree, str):
            return self._unknowns.get(tree) or self._ours(_OURS.get(tree, tree))
        return tree

    def _ours(self, letter: str) -> str:
        return f"{letter}'" if letter in self._unknowns.values() else letter


def tidy(tree: Tree) -> Tree:
    """Return the tree without the zeros and ones that a number leaves in place of a letter."""
    if not isinstance(tree, tuple):
        return tree
    operands = list(map(tidy, tree[1:]))
    if tree[0] not in ("+", "-"):
        operands = list(map(_unbracketed, operands))
    match tidied := (tree[0], *operands):
        case ("+" | "-", one, 0) | ("+", 0, one) | ("*" | "/", one, 1) | ("*", 1, one):
            return one
        case ("+", one, ("+" | "-" as sign, second, third)):
            return (sign, tidy(("+", one, second)), third)
    return tidied


def _unbracketed(tree: Tree) -> Tree:
    """Brackets that keep a term together are needed only within a sum."""
    return tree[1] if isinstance(tree, tuple) and not tree[0] else tree


def _latex(tree: Tree) -> str:
    text = as_latex(tree).replace(" \\, ", " ").replace(rf"\mathit{{{DELTA}}}", r"\Delta")
    text = re.sub(r"\\mathit\{([a-z])([0-9]+)\}", r"\1_{\2}", text)
    text = re.sub(r"\\mathit(?=\{[a-z]'\})", "", text)
    text = re.sub(r"phi\((.*?)\)", r"\\phi_{(\1)}", text)
    return _sized(text.replace(r"\left(", "(").replace(r"\right)", ")"))


def _sized(latex: str) -> str:
    """Make brackets tall only around fractions. A line cannot break within \\left and \\right."""
    enclosing = [""]
    for piece in re.split("([()])", latex):
        if piece == "(":
            enclosing.append("")
        elif piece != ")":
            enclosing[-1] += piece
        else:
            inner = enclosing.pop()
            is_long = len(inner) > _LONG_ENOUGH_TO_BREAK and "cases" not in inner
            sizes = (r"\Bigl", r"\Bigr") if is_long else (r"\left", r"\right")
            left, right = sizes if r"\frac" in inner or "cases" in inner else ("", "")
            enclosing[-1] += f"{left}({inner}{right})"
    return enclosing[0]
