"""Reductions merge variables that can be taken as equal, and drop those that must be 0.

docs/mathematics.md proves each. With none of them, the model is the literal one.
"""

from earlyshare.theory.axioms.from_paper import ANONYMITY, OIR, SF
from earlyshare.theory.axioms.rows import FLOOR, Variable
from earlyshare.theory.games.critical import first_winning
from earlyshare.theory.games.orders import Prefix, Symmetry, coalition_of
from earlyshare.theory.games.prefixes import PrefixSet

from .system import AxiomSystem


class Reduction:
    """A map from the literal variables to fewer.

    `increments`: an arrival that adds no value changes no share.
    `critical`: an arrival changes only the shares of those whom the new coalition needs.
    """

    def __init__(
        self,
        system: AxiomSystem,
        symmetry: Symmetry,
        increments: bool = False,
        critical: bool = False,
    ) -> None:
        self.prefixes = PrefixSet(system.game.v, symmetry, settled=increments)
        self.increments, self.critical = increments, critical
        self._variables: dict[Prefix, tuple[Variable | None, ...]] = {(): ()}

    @classmethod
    def literal(cls, system: AxiomSystem, coalition: int) -> "Reduction":
        return cls(system, Symmetry.none(coalition))

    @classmethod
    def strongest(cls, system: AxiomSystem, coalition: int, symmetric: bool) -> "Reduction":
        """Return the reduction with every lemma that the axioms allow.

        `symmetric` says that swapping interchangeable players leaves the objective alone.
        """
        increments = system.assumes(OIR) and not system.game.cost
        sf_by_arrival = system.local and system.assumes(SF) and system.game.v.law.backwards
        merge = symmetric or (system.local and system.assumes(ANONYMITY))
        symmetry = system.symmetry(coalition) if merge else Symmetry.none(coalition)
        return cls(system, symmetry, increments, critical=increments and sf_by_arrival)

    def within(self, system: AxiomSystem, coalition: int) -> "Reduction":
        """Return the same lemmas, in a subgame."""
        symmetry = Symmetry(self.prefixes.symmetry.split(coalition))
        return Reduction(system, symmetry, self.increments, self.critical)

    def __call__(self, variable: Variable) -> Variable | None:
        """Return the variable that stands for this one, or None if it is 0."""
        prefix, k = variable
        if k >= 0:
            return self.variables(prefix)[k]
        if not prefix:
            # A helper that belongs to no order, such as a slack that is sought.
            return variable
        prefix = self.prefixes.symmetry.representative(prefix)
        return (first_winning(self.prefixes.v, prefix) if self.increments else prefix), FLOOR

    def variables(self, prefix: Prefix) -> tuple[Variable | None, ...]:
        if prefix not in self._variables:
            self._variables[prefix] = self._find(prefix)
        return self._variables[prefix]

    def _find(self, prefix: Prefix) -> tuple[Variable | None, ...]:
        representative = self.prefixes.symmetry.representative(prefix)
        if representative != prefix:
            return self.variables(representative)
        v, coalition = self.prefixes.v, coalition_of(prefix)
        value = v[coalition]
        if self.increments and not value:
            return (None,) * len(prefix)
        if self.increments and value == v[coalition ^ 1 << prefix[-1]]:
            return (*self.variables(prefix[:-1]), None)
        needed = v.vetoers(coalition) if self.critical else prefix
        return tuple(
            (prefix, k) if i in needed else self.variables(prefix[:-1])[k]
            for k, i in enumerate(prefix)
        )
