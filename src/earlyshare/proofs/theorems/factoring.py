"""A polynomial's factors, by FLINT."""

from collections.abc import Iterable

from earlyshare.checker.theorems.polynomials import Monomial, Polynomial


def irreducible_factors(polynomial: Polynomial) -> list[Polynomial]:
    """Return each factor that is no constant, as often as it divides, with whole coefficients."""
    from flint import fmpz_mpoly_ctx

    if not polynomial.degree:
        return []
    names, terms = sorted(polynomial.variables), polynomial.primitive.terms
    ring = fmpz_mpoly_ctx.get(("x", len(names)), "lex")
    by_exponents = {tuple(map(monomial.count, names)): int(x) for monomial, x in terms.items()}
    factors = []
    for factor, power in ring.from_dict(by_exponents).factor()[1]:
        terms = {_monomial(names, exponents): int(x) for exponents, x in factor.terms()}
        factors += [Polynomial(terms, polynomial.work)] * power
    return factors


def _monomial(names: list[str], exponents: Iterable[int]) -> Monomial:
    return tuple(name for name, power in zip(names, exponents, strict=True) for _ in range(power))
