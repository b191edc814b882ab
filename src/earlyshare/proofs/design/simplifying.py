"""An expression over one fraction bar, in lowest terms and in factors."""

from collections.abc import Sequence
from typing import Any

from flint import fmpz_mpoly_ctx

from earlyshare.theory.formulas.tree import Tree, product, subtrees, sum_of

from .expressions import is_extreme


def simplified(tree: Tree, names: Sequence[str]) -> Tree:
    """Return the expression in that form. One with a min or a max is left as it is."""
    if any(map(is_extreme, subtrees(tree))):
        return tree
    ring = fmpz_mpoly_ctx.get(("x", len(names)), "deglex")
    above, below = _over_one_bar(tree, ring, names)
    if above == 0:
        return 0
    common = above.gcd(below)
    if below.leading_coefficient() < 0:
        common = -common
    top, bottom = _factored(above / common, names), _factored(below / common, names)
    return top if bottom == 1 else ("/", top, bottom)


def _over_one_bar(tree: Tree, ring: Any, names: Sequence[str]) -> tuple[Any, Any]:
    if isinstance(tree, int):
        return ring.constant(tree), ring.constant(1)
    if isinstance(tree, str):
        return ring.gen(names.index(tree)), ring.constant(1)
    sign, left, right = tree
    (a, b), (c, d) = _over_one_bar(left, ring, names), _over_one_bar(right, ring, names)
    if sign == "*":
        return a * c, b * d
    if sign == "/":
        return a * d, b * c
    return a * d + c * b if sign == "+" else a * d - c * b, b * d


def _factored(polynomial: Any, names: Sequence[str]) -> Tree:
    number, powers = polynomial.factor()
    factors = sorted((factor for factor, power in powers for _ in range(power)), key=len)
    if number < 0 and factors:
        number, factors[-1] = -number, -factors[-1]
    written = product(abs(int(number)), [_sum(factor, names) for factor in factors])
    return written if number > 0 else ("neg", written)


def _sum(polynomial: Any, names: Sequence[str]) -> Tree:
    return sum_of(
        (int(times), [name for name, k in zip(names, powers, strict=True) for _ in range(k)])
        for powers, times in polynomial.terms()
    )
