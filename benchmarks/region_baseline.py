"""The region of a landlord and her workers, as a researcher would script it, in floats.

It writes the literal model of SF, OIR and I4EA with one more variable for each unknown, and grows
the hull of optimal corners, with SciPy's LP solver and Qhull, until no facet can be passed. It
shares nothing with earlyshare, and proves nothing.

    python benchmarks/region_baseline.py 5
"""

import sys
from fractions import Fraction
from itertools import combinations, permutations
from math import factorial

import numpy as np
from scipy.linalg import null_space
from scipy.optimize import linprog
from scipy.sparse import coo_array
from scipy.spatial import ConvexHull

TOLERANCE = 1e-7


def landlord(workers):
    """Each coalition's value as coefficients of d1, d2, ... Player 0 is the landlord."""
    return lambda s: (np.arange(workers) < len(s) - 1) * float(0 in s)


def subsets(players):
    return (s for k in range(len(players) + 1) for s in combinations(players, k))


def shapley(v, players, i):
    n, others = len(players), [j for j in players if j != i]
    weight = [factorial(k) * factorial(n - 1 - k) / factorial(n) for k in range(n)]
    return sum(weight[len(s)] * (v((*s, i)) - v(s)) for s in subsets(others))


def literal_model(v, n, unknowns):
    """The matrices of the equations (= 0) and inequalities (<= 0). The unknowns come first."""
    columns, equations, inequalities = {k: k for k in range(unknowns)}, [], []
    for players in filter(None, subsets(range(n))):
        orders = list(permutations(players))
        for i in players:
            total = len(orders) * shapley(v, players, i)
            equations.append({(p, i): 1 for p in orders} | dict(enumerate(-total)))
        for p in orders:
            equations.append({(p, i): 1 for i in p} | dict(enumerate(-v(p))))
            for k, i in enumerate(p[:-1]):
                later = (*p[:k], p[k + 1], i, *p[k + 2 :])
                inequalities += [{(p[:-1], i): 1, (p, i): -1}, {(later, i): 1, (p, i): -1}]
    for row in equations:
        for variable in row:
            columns.setdefault(variable, len(columns))

    def matrix(rows):
        entries = [(a, r, columns[x]) for r, row in enumerate(rows) for x, a in row.items() if a]
        values, *places = zip(*entries, strict=True)
        return coo_array((values, places), (len(rows), len(columns))).tocsr()

    # The region is a cone, and Qhull needs it bounded: the unknowns sum to 1.
    return matrix([*equations, dict.fromkeys(range(unknowns), 1)]), matrix(inequalities)


def facets(v, n, unknowns):
    """The inequalities a . d >= 0 of the values that have a mechanism."""
    equations, inequalities = literal_model(v, n, unknowns)
    sums = np.eye(1, equations.shape[0], equations.shape[0] - 1)[0]

    def furthest(direction):
        """The last unknown is left out, since the others fix it."""
        cost = np.zeros(equations.shape[1])
        cost[: unknowns - 1] = -direction
        zeros = np.zeros(inequalities.shape[0])
        return linprog(cost, inequalities, zeros, equations, sums).x[: unknowns - 1]

    points = [furthest(np.ones(unknowns - 1))]
    while (normals := null_space(np.array(points) - points[0], TOLERANCE)).size:
        ends = furthest(normals[:, 0]), furthest(-normals[:, 0])
        points.append(max(ends, key=lambda end: abs(normals[:, 0] @ (end - points[0]))))
    confirmed = set()
    while untested := {tuple(x.round(9)) for x in ConvexHull(points).equations} - confirmed:
        *normal, offset = facet = min(untested)
        point = furthest(np.array(normal))
        if np.dot(normal, point) + offset > TOLERANCE:
            points.append(point)
        else:
            confirmed.add(facet)
    return [-(np.array([*normal, 0]) + offset) for *normal, offset in confirmed]


if __name__ == "__main__":
    count = int(sys.argv[1])
    for a in facets(landlord(count), count + 1, count):
        unit = min(abs(x) for x in a if abs(x) > 1e-6)
        terms = [Fraction(x / unit).limit_denominator(100) for x in a]
        print(" + ".join(f"{x}*d{j}" for j, x in enumerate(terms, 1) if x), ">= 0")
