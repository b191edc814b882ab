"""A user's axiom that promises nothing may still treat a game's symmetric players alike."""

from dataclasses import replace

from earlyshare.budget import Budget
from earlyshare.errors import LimitError
from earlyshare.model.system import AxiomSystem
from earlyshare.progress import track
from earlyshare.theory.axioms.rows import Axiom
from earlyshare.theory.axioms.written import WrittenAxiom
from earlyshare.theory.games.orders import Symmetry
from earlyshare.theory.games.prefixes import PrefixSet

from .waiting import forbidden_wait


def with_found_symmetry(system: AxiomSystem, budget: Budget) -> AxiomSystem:
    """Return the system for this game alone, with Lemma 4 on for each user's axiom that allows it.

    A certificate needs all those rows anyway, so looking costs little. Use the new system for the
    whole question, its certificate included.
    """
    if system.anonymous or forbidden_wait(system, budget):
        return system
    v = system.game.v
    if v.symmetry(v.everyone).trivial:
        return system
    return replace(system, axioms=tuple(_examined(system, a, budget) for a in system.axioms))


def _examined(system: AxiomSystem, axiom: Axiom, budget: Budget) -> Axiom:
    # The checker can confirm a symmetry only of rows that the certificate lists.
    if axiom.anonymous or axiom.builtin or not isinstance(axiom, WrittenAxiom):
        return axiom
    game, everyone = system.game, system.game.v.everyone
    prefixes = system.prefixes_for(axiom, PrefixSet(game.v, Symmetry.none(everyone)))
    try:
        budget.admit(prefixes.size())
    except LimitError as error:
        hint = f"If {axiom.name} does not look at names, put @anonymous above it."
        raise LimitError(f"{error} {hint}") from None
    representative = game.v.symmetry(everyone).representative
    for _, order in track(f"Computing the rows of {axiom.name}", prefixes):
        budget.seconds_left()
        if axiom.placed(game, order) is not axiom.placed(game, representative(order)):
            return axiom
    return replace(axiom, anonymous=True)
