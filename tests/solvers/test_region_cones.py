"""Both double descriptions, the prover's and the checker's, against brute force."""

import random
from itertools import combinations

import pytest
from flint import fmpz_mat

from earlyshare.budget import Budget
from earlyshare.checker.core.work import Work
from earlyshare.checker.regions import cones
from earlyshare.solvers.exact.double_description import Cone, inner, primitive, unit_vectors


def extreme_rays(dimension, inequalities):
    """The feasible solutions of `dimension - 1` independent equations."""
    found = set()
    for tight in combinations(inequalities, dimension - 1):
        kernel, nullity = fmpz_mat(list(map(list, tight))).nullspace()
        for sign in (1, -1) if nullity == 1 else ():
            z = primitive([sign * int(kernel[k, 0]) for k in range(dimension)])
            if all(inner(a, z) >= 0 for a in inequalities):
                found.add(z)
    return found


def random_cone(seed):
    """Small coefficients make it degenerate, and a pair of opposite inequalities makes it flat."""
    rng = random.Random(seed)
    dimension = rng.randint(2, 5)
    cuts = [tuple(rng.randint(-1, 2) for _ in range(dimension)) for _ in range(rng.randint(1, 6))]
    if seed % 3 == 0:
        cuts.append(tuple(-x for x in cuts[0]))
    return dimension, cuts, rng


@pytest.mark.parametrize("seed", range(60))
def test_both_list_the_extreme_rays(seed):
    dimension, cuts, rng = random_cone(seed)
    every = unit_vectors(dimension) + cuts
    expected = extreme_rays(dimension, every)
    checkers = cones.Cone(dimension, Work(10**5))
    checkers.add(cuts)
    assert set(checkers.rays) == expected
    rng.shuffle(every)
    provers = Cone(dimension, every, Budget())
    assert (set(provers.rays), provers.lines) == (expected, [])
    assert cones.rank(cuts, Work(10**5)) == fmpz_mat(list(map(list, cuts))).rank()


@pytest.mark.parametrize("seed", range(60))
def test_irredundant_inequalities_give_the_cone_and_none_can_go(seed):
    dimension, cuts, _ = random_cone(seed)
    cone = Cone(dimension, unit_vectors(dimension) + cuts, Budget())
    kept = cone.irredundant()
    again = Cone(dimension, kept, Budget())
    assert (set(again.rays), again.lines) == (set(cone.rays), [])
    for a in kept:
        assert not Cone(dimension, [b for b in kept if b != a], Budget()).implies(a)
