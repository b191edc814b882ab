"""Claims that a mechanism cannot be beaten: on a whole game, by blocks, or on one block."""

from fractions import Fraction
from math import factorial, perm

from .bounds import Cost, Objective, Proof
from .game import Classes, Order, count_orders, mask
from .mechanisms import Mechanism
from .reading import Json, Number, listed, number, require
from .rows import FLOOR, Rules


def best(rules: Rules, claim: Json) -> None:
    game, mechanism = rules.game, Mechanism(rules, claim["mechanism"])
    values = {name: number(value) for name, value in claim["means"].items()}
    objectives = {name: Objective(rules, {"name": name}) for name in values}
    require(values and isinstance(claim["feasible"], bool), "the claim is empty")
    if "blocks" in claim:
        require(claim["feasible"] and len(values) == 2, "blocks prove all three parts together")
        require(values == _by_blocks(rules, mechanism, claim), "the means are not the mechanism's")
        return
    if claim["feasible"]:
        mechanism.check_axioms()
    for name, objective in objectives.items():
        require(objective.of(mechanism) == values[name], f"the {objective.text} is not as stated")
    if "ew" in values:
        classes = game.alone if rules.own_assumed else mechanism.classes
        proofs = _proofs(rules, claim)
        for order, entry in _covering(rules, claim["orders"], game.orders(classes)).items():
            _unbeaten(mechanism, proofs[entry["ew"]], Cost([((order, FLOOR), -1)]), order)
    if "sd" in values:
        proof = Proof(rules, claim["sd"])
        bound = proof.bound(objectives["sd"].cost(proof.classes))
        require(bound >= values["sd"], "the bound on mean SD falls short")


def block(rules: Rules, claim: Json) -> None:
    mechanism = Mechanism(rules, claim["mechanism"])
    _block(rules, mechanism, claim, rules.game.everyone, _proofs(rules, claim))


def _by_blocks(rules: Rules, mechanism: Mechanism, claim: Json) -> dict[str, Number]:
    game, v, proofs = rules.game, rules.game.v, _proofs(rules, claim)
    uncovered = {
        s: copies
        for s, copies in game.coalitions(game.symmetry(claim["symmetry"], game.everyone))
        if v(s) and any(not v(s & ~(1 << i)) for i in range(game.n))
    }
    ew, sd = Fraction(0), -sum(game.shapley(i, game.everyone) ** 2 for i in range(game.n))
    for record in listed(claim["blocks"]):
        first, *others = coalitions = [game.players(s) for s in listed(record["coalitions"])]
        same = all(rules.local_game(s) == rules.local_game(first) for s in others)
        require(same, "the coalitions of a block have different subgames")
        require(all(mask(s) in uncovered for s in coalitions), "a coalition is not a block")
        copies = sum(uncovered.pop(mask(s)) for s in coalitions)
        classes, floors, squares = _block(rules, mechanism, record, mask(first), proofs)
        orders = copies * factorial(len(first))
        chance = Fraction(orders, count_orders(classes) * perm(game.n, len(first)))
        ew, sd = ew + chance * floors, sd + chance * squares
    require(not uncovered, "a coalition with a veto player has no block")
    return {"ew": ew, "sd": sd}


def _block(
    rules: Rules, mechanism: Mechanism, record: Json, coalition: int, proofs: dict[int, Proof]
) -> tuple[Classes, Number, Number]:
    """Checks one block. Returns its symmetry, and its orders' total EW and squared shares."""
    game = rules.game
    applies = rules.critical and game.zero_one and not rules.own and "ir" not in rules.axioms
    require(applies and mechanism.builtin and mechanism.settled, "blocks do not apply here")
    classes = game.symmetry(record["symmetry"], coalition)
    orders = game.orders(classes, gaining=True)
    entries = _covering(rules, record["orders"], orders)
    mechanism.check_coalition(classes, orders, gaining=True)

    def unbeaten(proof: Proof, cost: Cost, order: Order) -> Number:
        # Only a proof within the subgame carries over to other coalitions with that subgame.
        require(proof.named | coalition == coalition, "a proof names players outside its block")
        return _unbeaten(mechanism, proof, cost, order)

    floors: Number = 0
    squares: Number = 0
    for order, entry in entries.items():
        shares = tuple(map(number, listed(entry["shares"])))
        require(shares == mechanism.at(order), f"the shares at {game.show(order)} are wrong")
        floors -= unbeaten(proofs[entry["ew"]], Cost([((order, FLOOR), -1)]), order)
        if "sd" not in record:
            cost = Cost(squares=[((order, k), 1) for k in range(len(order))])
            squares += unbeaten(proofs[entry["sd"]], cost, order)
    if "sd" in record:
        proof = Proof(rules, record["sd"])
        require(not proof.merges or proof.classes == classes, "a block has two symmetries")
        everyone = [((order, k), 1) for order in orders for k in range(len(order))]
        plain = count_orders(classes) == factorial(coalition.bit_count())
        require(proof.merges or plain, "a block has two symmetries")
        squares = unbeaten(proof, Cost(squares=[*everyone], symmetric=True), ())
    return classes, floors, squares


def _proofs(rules: Rules, claim: Json) -> dict[int, Proof]:
    return {k: Proof(rules, record) for k, record in enumerate(listed(claim["proofs"]))}


def _covering(rules: Rules, record: Json, orders: list[Order]) -> dict[Order, Json]:
    entries = {rules.game.players(entry["order"]): entry for entry in listed(record)}
    for order in orders:
        require(order in entries, f"the order {rules.game.show(order)} is not covered")
    require(len(record) == len(orders), "an order is listed that needs no proof")
    return entries


def _unbeaten(mechanism: Mechanism, proof: Proof, cost: Cost, order: Order) -> Number:
    value = cost.of(mechanism)
    require(proof.bound(cost, order) >= value, "a bound falls short of the mechanism's value")
    return value
