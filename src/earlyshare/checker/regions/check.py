"""The check of a region: multipliers for each condition, and a mechanism for each corner or ray."""

from operator import add

from ..core.bounds import Cost
from ..core.feasibility import check_axioms
from ..core.formula_axioms import PREFIX
from ..core.mechanisms import read_mechanism
from ..core.objectives import read_objective
from ..core.proofs import Proof
from ..core.reading import Json, Number, flag, listed, number, require
from ..core.setting import Setting
from ..core.symmetry import mask, members
from ..core.work import Work
from .cones import Cone, Vector, dot, lowest_terms, rank
from .statement import Statement, size_of

Permutation = list[int]
"""Entry k of a vector's image is entry `permutation[k]` of the vector."""

_MEAN_EW = {"name": "ew"}


def check_region(record: Json, work: Work) -> str:
    """Return the sentence that a certificate about a region proves."""
    statement, claim = Statement(record, work), record["claim"]
    cone = Cone(1 + len(statement.unknowns), work)
    cone.add(statement.domain())
    require(any(z[0] for z in cone.rays), "the domain is empty")
    samples = _read_samples(statement, claim["samples"], cone)
    setting = next(iter(samples.values()))
    renamings = [_read_renaming(statement, setting, x, cone) for x in listed(claim["renamings"])]
    proved = [_check_condition(statement, x, samples) for x in listed(claim["conditions"])]
    conditions = _with_images(proved, renamings, work)
    mechanism, holding = statement.mechanism_text, statement.conditions_text(conditions)
    if not flag(claim["complete"], "complete"):
        require(conditions, "the claim is empty")
        return statement.sentence(setting, f"a {mechanism} exists only if {holding}")
    cone.add(conditions)
    if not any(z[0] for z in cone.rays):
        return statement.sentence(setting, f"no {mechanism} exists")
    corners = [_check_corner(statement, x) for x in listed(claim["corners"])]
    rays = [_check_ray(statement, x, next(iter(samples))) for x in listed(claim["rays"])]
    served = set(_with_images(corners + rays, renamings, work))
    for z in cone.rays:
        require(z in served, f"a {'corner' if z[0] else 'ray'} of the conditions has no mechanism")
    exactly = f" exactly if {holding}" if conditions else ""
    return statement.sentence(setting, f"a {mechanism} exists{exactly}")


def _read_samples(statement: Statement, record: Json, domain: Cone) -> dict[Vector, Setting]:
    """Return points that span the domain, with the same equal values and the same zero slacks.

    Those equalities then hold throughout the domain, and so does any lemma or symmetry that holds
    at the samples (Lemma 28).
    """
    work, samples = statement.work, [statement.point(x) for x in listed(record)]
    spans = rank(samples, work) == rank([*samples, *domain.rays], work)
    require(spans, "the samples do not span the domain")
    patterns = set()
    for z in samples:
        first_with_value: dict[object, int] = {}
        values = enumerate(statement.values_at(z))
        equal = [first_with_value.setdefault(value, k) for k, value in values]
        patterns.add((*equal, *(dot(slack, z, work) == 0 for slack in statement.slacks.values())))
    require(len(patterns) == 1, "values are equal, or a slack is 0, at only some of the samples")
    return {z: statement.at(z) for z in samples}


def _check_condition(statement: Statement, record: Json, samples: dict[Vector, Setting]) -> Vector:
    """Return an inequality once its proof gives it at each sample, and so everywhere (Lemma 29)."""
    work, inequality = statement.work, statement.expression(record["inequality"])
    weight = number(record.get("ew", "0"))
    require(weight == 0 or (weight > 0 and statement.ew), "the multiplier of EW is wrong")
    for z, setting in samples.items():
        work.notice([*z, weight])
        work.spend(size_of(record["proof"]) // 8)
        proof, cost = Proof(setting, record["proof"]), Cost(symmetric=True)
        reached: Number = 0
        if weight and statement.ew:
            less_ew = read_objective(setting, _MEAN_EW).cost(proof).linear
            cost.linear = [(variable, weight * a) for variable, a in less_ew]
            reached = weight * dot(statement.ew, z, work)
        adds_up = proof.bound(cost) + reached + dot(inequality, z, work) == 0
        require(adds_up, "the rows do not add up to the condition")
    return inequality


def _check_corner(statement: Statement, record: Json) -> Vector:
    z = statement.point(record["at"])
    _check_mechanism(statement, z, record)
    return z


def _check_mechanism(statement: Statement, z: Vector, record: Json) -> None:
    """Reject a mechanism that breaks an axiom at z. In a game worth 0, paying nothing will do."""
    if statement.values and not any(statement.values_at(z)):
        return
    setting = statement.at(z)
    mechanism = read_mechanism(setting.game, record["mechanism"])
    check_axioms(setting, mechanism)
    if statement.ew:
        mean = read_objective(setting, _MEAN_EW).of(mechanism)
        require(mean >= dot(statement.ew, z, statement.work), "a corner's mean EW is too low")


def _check_ray(statement: Statement, record: Json, sample: Vector) -> Vector:
    """Return a ray once a mechanism can follow it from any point (Lemma 30)."""
    work, ray = statement.work, statement.point(record["at"], is_ray=True)
    if statement.values:
        _check_mechanism(statement, ray, record)
        return ray
    # The shares of a fixed game cannot grow, so no constraint may get tighter along the ray.
    require(not statement.ew or dot(statement.ew, ray, work) <= 0, "EW grows along a ray")
    near, far = statement.at(sample), statement.at(tuple(map(add, sample, ray)))
    # No slack falls along a ray of the domain, and only a formula has unknowns besides its slack.
    for name in (name for name in near.slack if name.startswith(PREFIX)):
        up_to = near.game.classes(near.game.everyone)
        listings = (x.every_row(name, x.slack[name], up_to) for x in (near, far))
        for before, after in zip(*listings, strict=True):
            rise = abs(after.rhs - before.rhs) if before.sense == "==" else after.rhs - before.rhs
            require(rise <= after.slack - before.slack, "an axiom gets tighter along a ray")
    return ray


def _read_renaming(
    statement: Statement, setting: Setting, record: Json, domain: Cone
) -> Permutation:
    """Return how a renaming permutes the unknowns, once it keeps the question (Lemma 31)."""
    game, values, worth = setting.game, statement.values, statement.worth
    is_anonymous = all(axiom.anonymous for axiom in setting.derived_axioms.values())
    require(values and game.uniform and is_anonymous, "players cannot be renamed here")
    players, unknowns = game.players(record["players"]), listed(record["unknowns"])
    are_permutations = len(players) == game.n and sorted(unknowns) == sorted(statement.unknowns)
    require(are_permutations, "a renaming is no permutation")
    permutation = [0, *(1 + unknowns.index(name) for name in statement.unknowns)]
    coalitions = statement.work.each(range(len(worth)), 2 * game.n)
    pairs = {(worth[s], worth[mask(players[i] for i in members(s))]) for s in coalitions}
    statement.work.spend((len(pairs) + len(domain.rays)) * len(permutation))
    require(
        all(_image(values[before], permutation) == values[after] for before, after in pairs)
        and all(_image(slack, permutation) == slack for slack in statement.slacks.values())
        and all(_image(z, permutation) in domain.rays for z in domain.rays),
        "a renaming changes the game, a slack or the domain",
    )
    return permutation


def _image(vector: Vector, permutation: Permutation) -> Vector:
    return tuple([vector[k] for k in permutation])


def _with_images(vectors: list[Vector], renamings: list[Permutation], work: Work) -> list[Vector]:
    """Return each vector and its images, in lowest terms and with no repeats."""
    found = []
    for vector in vectors:
        z = lowest_terms(vector, work)
        found += [z, *(_image(z, permutation) for permutation in work.each(renamings, 2 * len(z)))]
    return list(dict.fromkeys(found))
