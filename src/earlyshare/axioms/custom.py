"""Axioms written as Python functions."""

from ..files.python import fingerprint, name_of
from ..mechanisms.custom import Anonymous
from .rows import Axiom
from .written import Formula, WrittenAxiom, WrittenRows


def axiom(function: Formula) -> Axiom:
    """Turn a function that yields comparisons of shares into an axiom.

    Parameters
    ----------
    function : function of (game, order, x)
        It is called for each order in scope, with the game among that order's players.
        `x[order, player]` is the player's share once exactly those players have arrived, for
        any order of some or all of them. It yields linear comparisons of such shares, each alone
        or paired with a sentence that says what it means.

    Returns
    -------
    Axiom
        Pass it among the `axioms` of any question. Put `@anonymous` above `@axiom` if players'
        names do not matter to it: that is faster, and reaches larger games.

    Examples
    --------
    >>> import earlyshare as es
    >>> @es.axiom
    ... def first_gets_a_third(game, order, x):
    ...     yield 3 * x[order, order[0]] >= game.value(order), f"{order[0]} gets a third"
    >>> es.audit("AB", axioms=[first_gets_a_third]).ok
    True
    >>> print(es.audit("AB", mechanism="marginal", axioms=[first_gets_a_third]).ok)
    False
    """
    if isinstance(function, Anonymous):
        return anonymous_axiom(axiom(function.function))
    return WrittenAxiom(
        name_of(function),
        WrittenRows(function),
        builtin=False,
        fingerprint=fingerprint(function),
        anonymous=False,
    )


def anonymous_axiom(written: Axiom) -> Axiom:
    """The paper's axioms are anonymous already."""
    return written.renaming() if isinstance(written, WrittenAxiom) else written
