"""Each kind of claim about one game: how it is checked, and what it says."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import permutations

from . import optimality
from .bounds import Cost, Objective, Proof
from .game import Classes, Order, cut
from .mechanisms import Mechanism
from .reading import Json, Number, Rejected, label, listed, number, require
from .rows import AXIOMS, Name, Row, Rules


def _infeasible(rules: Rules, claim: Json) -> None:
    proof = Proof(rules, claim["proof"])
    bound = proof.bound(Cost(symmetric=True))
    require(bound > 0 or (bound == 0 and proof.strict), "the rows do not add up to a contradiction")


def _optimum(rules: Rules, claim: Json) -> None:
    objective, proof = Objective(rules, claim["objective"]), Proof(rules, claim["proof"])
    mechanism = Mechanism(rules, claim["mechanism"])
    if "strict" in claim:
        # Mixtures of the two satisfy the axioms and come as near the value as one likes.
        Mechanism(rules, claim["strict"]).check_axioms()
        mechanism.closed = True
    mechanism.check_axioms()
    require(objective.of(mechanism) == number(claim["value"]), "the value is not the mechanism's")
    bound = proof.bound(objective.cost(proof.classes))
    require(bound >= objective.sign * number(claim["bound"]), "the rows do not give the bound")
    exact = number(claim["bound"]) == number(claim["value"])
    require(exact == (claim["kind"] == "optimum"), "the bound and the value do not fit the claim")


def _beaten(rules: Rules, claim: Json) -> None:
    objective = Objective(rules, claim["objective"])
    mechanism, rival = Mechanism(rules, claim["mechanism"]), Mechanism(rules, claim["rival"])
    rival.check_axioms()
    value, better = number(claim["value"]), number(claim["rival_value"])
    require((objective.of(mechanism), objective.of(rival)) == (value, better), "a value is wrong")
    require(objective.sign * better < objective.sign * value, "the rival does no better")


def _satisfies(rules: Rules, claim: Json) -> None:
    Mechanism(rules, claim["mechanism"]).check_axioms()


def _breaks(rules: Rules, claim: Json) -> None:
    mechanism, name = Mechanism(rules, claim["mechanism"]), rules.name(claim["row"])
    step = name.axiom == "sf-step" and "sf" in rules.axioms and rules.local and mechanism.settled
    require(step or name.axiom in rules.axioms, "the row belongs to none of the axioms")
    classes = mechanism.classes
    if "symmetry" in claim:
        require(mechanism.builtin, "only a built-in mechanism is known to be anonymous")
        classes = rules.game.symmetry(claim["symmetry"], sum(1 << i for i in name.order))
    require(mechanism.breaks(rules.row(name, classes)), "the mechanism satisfies the row")


def _violation(rules: Rules, claim: Json) -> None:
    game, axiom, most = rules.game, claim["axiom"], number(claim["at_most"])
    require(axiom in (*AXIOMS, *rules.own), "the tested axiom is unknown")
    if found := claim["kind"] == "violation":
        mechanism, name = Mechanism(rules, claim["mechanism"]), rules.name(claim["row"])
        mechanism.check_axioms()
        row = _measured(rules, name)
        require(name.axiom == axiom and mechanism.breaks(row), "the mechanism satisfies the row")
        require(abs(mechanism.shortfall(row)) == number(claim["gap"]), "the gap is wrong")
    require(found or most == 0, "the bound leaves room for a violation")
    classes = game.symmetry(claim["symmetry"], game.everyone)
    require(len(classes) == game.n or not rules.own, "symmetry does not apply")
    proofs = {k: Proof(rules, record) for k, record in enumerate(listed(claim["proofs"]))}
    covered = set()
    for entry in listed(claim["rows"]):
        row = dict(_sides(_measured(rules, rules.name(entry))))[entry["side"]]
        slack = proofs[entry["proof"]].bound(Cost(row.terms, [], -row.rhs))
        require(slack >= -most and (found or slack or row.sense != ">"), "a bound falls short")
        covered.add(_content(row))
    for row in _every_row(rules, axiom, classes):
        require(all(_content(side) in covered for _, side in _sides(row)), "a row is not covered")


def _measured(rules: Rules, name: Name) -> Row:
    """A row in the unit of its gap: for SF, the mean share and not the total."""
    row = rules.row(name, rules.game.alone)
    if name.axiom != "sf":
        return row
    part = Fraction(1, len(row.terms))
    return Row([(variable, part) for variable, _ in row.terms], row.sense, part * row.rhs)


def _sides(row: Row) -> Iterator[tuple[str, Row]]:
    """The inequalities that make up a row."""
    yield "below", row
    if row.sense == "==":
        yield "above", Row([(variable, -a) for variable, a in row.terms], "==", -row.rhs)


def _content(row: Row) -> object:
    return tuple(sorted(row.terms)), row.sense, row.rhs


def _every_row(rules: Rules, axiom: str, classes: Classes) -> Iterator[Row]:
    game = rules.game
    if axiom in rules.own:
        yield from (row for name, row in rules.assumed.items() if name.axiom == axiom)
        return
    alike: dict[tuple[Number, ...], list[Order]] = {}
    classes = game.alone if axiom == "anonymity" else classes
    for s, _ in game.coalitions(classes):
        orders = [order for order in game.orders(cut(classes, s)) if rules.in_scope(axiom, order)]
        if axiom == "sf":
            yield from (_measured(rules, Name("sf", p, (i,))) for p in orders[:1] for i in p)
        for order in orders if axiom != "sf" else ():
            if axiom == "anonymity":
                alike.setdefault(rules.local_game(order), []).append(order)
            else:
                yield from rules.instances(axiom, order)
    for order, other in (pair for orders in alike.values() for pair in permutations(orders, 2)):
        yield from (rules.row(Name(axiom, order, (i,), other), game.alone) for i in order)


CHECKS: dict[str, Callable[[Rules, Json], None]] = {
    "infeasible": _infeasible,
    "optimum": _optimum,
    "bounds": _optimum,
    "best": optimality.best,
    "block": optimality.block,
    "beaten": _beaten,
    "satisfies": _satisfies,
    "breaks": _breaks,
    "violation": _violation,
    "implied": _violation,
}


def statement(rules: Rules, claim: Json) -> tuple[str, str]:
    """What a checked claim says: the part that games can have in common, then its figures."""
    name = label(claim.get("mechanism", {}).get("name", "the tabled mechanism"))
    name = name.upper() if name in ("evs", "rfc") else name
    objective = Objective(rules, claim["objective"]) if "objective" in claim else None
    match claim["kind"], objective:
        case "infeasible", _:
            return "no mechanism exists", ""
        case "optimum" | "bounds", Objective(sign=sign, text=text):
            low, high = sorted([claim["value"], claim["bound"]], key=number)
            extreme = ("least", "infimum of the") if sign > 0 else ("greatest", "supremum of the")
            value = low if claim["kind"] == "optimum" else f"between {low} and {high}"
            return f"the {extreme['strict' in claim]} {text} is {value}", ""
        case "best", _:
            beats = {"ew": "a greater EW at any order", "sd": "a smaller mean SD"}
            better = " or ".join(beats[key] for key in claim["means"])
            means = ", ".join(f"mean {key.upper()} {x}" for key, x in claim["means"].items())
            if claim["feasible"]:
                return (
                    f"{name} satisfies the axioms, and no mechanism that does has {better}",
                    means,
                )
            return f"no mechanism that satisfies the axioms has {better} than {name}", means
        case "block", _:
            return (
                f"{name} is feasible and unbeaten at the orders that win only at the last arrival",
                "",
            )
        case "beaten", Objective(text=text):
            figures = f"{text}: {claim['rival_value']} against {claim['value']}"
            return f"a mechanism that satisfies the axioms beats {name}", figures
        case "satisfies", _:
            return f"{name} satisfies the axioms", ""
        case "breaks", _:
            return f"{name} breaks {claim['row']['axiom'].removesuffix('-step')}", ""
        case "violation", _:
            figures = f"by {claim['gap']}; no row can be broken by more than {claim['at_most']}"
            return f"a mechanism satisfies the axioms and breaks {claim['axiom']}", figures
        case "implied", _:
            return f"every mechanism that satisfies the axioms satisfies {claim['axiom']}", ""
    raise Rejected("the claim is of no known kind")
