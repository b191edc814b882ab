"""The literal model, written plainly: mean EW with PuLP and mean SD with CVXPY, in floats.

It shares nothing with earlyshare. A game is a list of values, indexed by bit mask.
"""

from itertools import combinations, permutations
from math import factorial

import cvxpy
import numpy as np
import pulp
from scipy.sparse import coo_array


def mask(players):
    return sum(1 << i for i in players)


def subsets(players):
    return (s for k in range(len(players) + 1) for s in combinations(players, k))


def shapley(v, players, i):
    n, others = len(players), [j for j in players if j != i]
    weight = [factorial(k) * factorial(n - 1 - k) / factorial(n) for k in range(n)]
    return sum(weight[len(s)] * (v[mask(s) | 1 << i] - v[mask(s)]) for s in subsets(others))


def symmetric(v, players, i, j):
    others = [k for k in players if k not in (i, j)]
    return all(v[mask(s) | 1 << i] == v[mask(s) | 1 << j] for s in subsets(others))


def literal_model(v, n):
    """The variables, the equations and the inequalities (>= 0) of SF, OIR, I4EA and MOS."""
    variables, equations, inequalities = [], [], []
    for players in filter(None, subsets(range(n))):
        orders = list(permutations(players))
        pairs = [pair for pair in combinations(players, 2) if symmetric(v, players, *pair)]
        for i in players:
            equations.append(([(p, i) for p in orders], len(orders) * shapley(v, players, i)))
        for p in orders:
            variables += [(p, i) for i in p]
            equations.append(([(p, i) for i in p], v[mask(p)]))
            for k, i in enumerate(p[:-1]):
                later = (*p[:k], p[k + 1], i, *p[k + 2 :])
                inequalities += [((p, i), (p[:-1], i)), ((p, i), (later, i))]
            for pair in pairs:
                first, second = sorted(pair, key=p.index)
                inequalities.append(((p, first), (p, second)))
    return variables, equations, inequalities


def critical(v, order):
    prefix = next(order[:k] for k in range(len(order) + 1) if v[mask(order[:k])])
    return [i for i in prefix if not v[mask(prefix) ^ 1 << i]]


def max_mean_ew(v, n, variables, equations, inequalities):
    problem = pulp.LpProblem("ew", pulp.LpMaximize)
    x = {key: problem.add_variable(f"x{j}", 0) for j, key in enumerate(variables)}
    least = {p: problem.add_variable(f"t{j}", 0) for j, p in enumerate(permutations(range(n)))}
    problem += pulp.lpSum(least.values()) / len(least)
    for keys, total in equations:
        problem += pulp.lpSum(x[key] for key in keys) == total
    for high, low in inequalities:
        problem += x[high] >= x[low]
    for p, floor in least.items():
        for i in critical(v, p):
            problem += x[p, i] >= floor
    problem.solve(pulp.HiGHS(msg=False))
    return sum(floor.varValue for floor in least.values()) / len(least)


def min_mean_sd(v, n, variables, equations, inequalities):
    column = {key: j for j, key in enumerate(variables)}

    def matrix(rows):
        r, j, a = zip(
            *((r, column[key], a) for r, row in enumerate(rows) for key, a in row), strict=True
        )
        return coo_array((a, (r, j)), (len(rows), len(column)))

    x, orders = cvxpy.Variable(len(column), nonneg=True), list(permutations(range(n)))
    sums = matrix([[(key, 1) for key in keys] for keys, _ in equations])
    differences = matrix([[(high, 1), (low, -1)] for high, low in inequalities])
    final = x[[column[p, i] for p in orders for i in range(n)]]
    target = np.tile([shapley(v, range(n), i) for i in range(n)], len(orders))
    problem = cvxpy.Problem(
        cvxpy.Minimize(cvxpy.sum_squares(final - target) / len(orders)),
        [sums @ x == np.array([total for _, total in equations]), differences @ x >= 0],
    )
    return problem.solve(cvxpy.CLARABEL)


def solve(v, n):
    """Mean EW, which only a 0-1 game has, and mean SD."""
    # Clarabel fails on large values, so the whole game is scaled to be worth 1.
    unit, v = v[-1], [x / v[-1] for x in v]
    model = literal_model(v, n)
    ew = max_mean_ew(v, n, *model) if set(v) == {0, 1} else None
    return ew, unit**2 * min_mean_sd(v, n, *model)
