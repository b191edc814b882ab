"""The sentence that a checked claim proves.

It is built from the parts that the claim's check has read, and from nothing else. Numbers are
written anew, and names go through quoting.py.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from .bookkeeping.quoting import player_text
from .claims.blocks import UNBEATEN_IN, block_objectives
from .core.arrivals import Law
from .core.axioms import axiom_of
from .core.mechanisms import mechanism_text
from .core.objectives import MEASURES, UserObjective, read_objective
from .core.reading import Json, number
from .core.setting import Setting

_LONG_GAME = 200
_SPLIT_NOTE = "The split is the file's own table: an order stands for all with its local game."
_OBJECTIVE_NOTE = (
    "The objective is listed at representative orders, which stand for all their images under "
    "swaps of symmetric players."
)


class Statement(NamedTuple):
    """A claim in words: `said` of one game, and `in_common` as games of a family can share it.

    `notes` are further sentences, on what the claim takes from the file.
    """

    said: str
    in_common: str
    notes: tuple[str, ...] = ()


def game_sentence(setting: Setting, claim: Json) -> str:
    game, stated = setting.game, statement(setting, claim)
    text = game.text if len(game.text) < _LONG_GAME else "listed in the certificate"
    players = ", ".join(map(player_text, game.names))
    subject = f"the {'cost game' if game.cost else 'game'} {text} on players {players}"
    return sentence(setting, subject, stated.said, stated.notes)


def sentence(setting: Setting, subject: str, said: str, notes: Iterable[str] = ()) -> str:
    return sentence_under(setting_text(setting), subject, said, notes)


def sentence_under(setting: str, subject: str, said: str, notes: Iterable[str] = ()) -> str:
    return " ".join([f"For {subject}, {setting}: {said}.", *notes])


def setting_text(setting: Setting, law: Law | None = None) -> str:
    """Word the axioms, scope and law of arrival: the game's law, unless a family's is given."""
    axioms = ", ".join(map(setting.axiom_text, setting.slack)) or "no axioms"
    law = law or setting.game.law
    arrivals = f", with arrivals by {law.text}" if law.weights else ""
    return f"under {axioms} in {'local' if setting.local else 'grand'} scope{arrivals}"


def statement(setting: Setting, claim: Json) -> Statement:
    stated = _STATEMENTS[claim["kind"]](setting, claim)
    return stated._replace(notes=(*assumption_notes(setting), *stated.notes))


def assumption_notes(setting: Setting) -> list[str]:
    notes = []
    if names := [setting.axiom_text(name, slack=0) for name in setting.user_axioms]:
        notes.append(
            f"The rows of {', '.join(names)} are assumptions: they were taken as listed, "
            "not rebuilt from a definition."
        )
    listed = setting.user_axioms.items()
    with_symmetry = [name for name, axiom in listed if len(axiom.classes) < setting.game.n]
    if names := [setting.axiom_text(name, slack=0) for name in with_symmetry]:
        notes.append(
            f"Those of {', '.join(names)} are listed at representative orders, and stand for all "
            "their images under swaps of symmetric players."
        )
    return notes


def _plain(said: str, figures: str = "", notes: tuple[str, ...] = ()) -> Statement:
    return Statement(f"{said} ({figures})" if figures else said, said, notes)


def _mechanism(claim: Json) -> tuple[str, tuple[str, ...]]:
    """Return the name of the claim's mechanism, and any note on it."""
    record = claim["mechanism"]
    return mechanism_text(record), (_SPLIT_NOTE,) if "split" in record else ()


def _objective_notes(objective: object) -> tuple[str, ...]:
    stands_for_images = isinstance(objective, UserObjective) and objective.stands_for_images
    return (_OBJECTIVE_NOTE,) if stands_for_images else ()


def _infeasible(setting: Setting, claim: Json) -> Statement:
    return _plain("no mechanism exists")


def _optimum(setting: Setting, claim: Json) -> Statement:
    objective = read_objective(setting, claim["objective"])
    low, high = sorted([number(claim["value"]), number(claim["bound"])])
    if "strict" in claim:
        extreme = "infimum of the" if objective.sign > 0 else "supremum of the"
    else:
        extreme = "least" if objective.sign > 0 else "greatest"
    value = low if low == high else f"between {low} and {high}"
    return _plain(f"the {extreme} {objective.text} is {value}", notes=_objective_notes(objective))


def _least_slack(setting: Setting, claim: Json) -> Statement:
    name, slack = setting.axiom_text(claim["axiom"], slack=0), setting.slack[claim["axiom"]]
    value = f"between {number(claim['bound'])} and {slack}" if "bound" in claim else slack
    said = f"the least slack on {name} with which a mechanism exists is {value}"
    if "optimum" in claim:
        best = _optimum(setting, claim["optimum"])
        return _plain(f"{said}, and with it {best.said}", notes=best.notes)
    return _plain(said.replace("least", "infimum of the", 1) if "strict" in claim else said)


def _best(setting: Setting, claim: Json) -> Statement:
    name, notes = _mechanism(claim)
    measure = "worst" if "worst" in claim else "mean"
    values = claim.get("worst" if "worst" in claim else "means", {})
    aims = claim["theorem"]["objectives"] if "theorem" in claim else values
    if "own" in values:
        notes += _objective_notes(UserObjective(setting, claim["objective"]))
    titles = {key: f"{measure} {x.title}" for key, x in MEASURES.items()} | {"own": "value"}
    figures = ", ".join(f"{titles[key]} {number(x)}" for key, x in values.items())
    return _plain(unbeaten_text(name, aims, claim["feasible"], "worst" in claim), figures, notes)


def unbeaten_text(name: str, objectives: Iterable[str], feasible: bool, worst: bool = False) -> str:
    ways = {key: measure.better_text(worst) for key, measure in MEASURES.items()}
    ways["own"] = f"a better value of {UserObjective.common_text}"
    better = " or ".join(ways[objective] for objective in objectives)
    if feasible:
        return f"{name} satisfies the axioms, and no mechanism that does has {better}"
    return f"no mechanism that satisfies the axioms has {better} than {name}"


def _block(setting: Setting, claim: Json) -> Statement:
    name, notes = _mechanism(claim)
    said = f"{name} divides the gain as the axioms require at the orders that win only at the end"
    if objectives := block_objectives(claim):
        said += f", and is unbeaten there {' and '.join(UNBEATEN_IN[name] for name in objectives)}"
    return _plain(said, notes=notes)


def _beaten(setting: Setting, claim: Json) -> Statement:
    (name, notes), objective = _mechanism(claim), read_objective(setting, claim["objective"])
    said = f"a mechanism that satisfies the axioms beats {name}"
    what = objective.common_text if isinstance(objective, UserObjective) else objective.text
    figures = f"{what}: {number(claim['rival_value'])} against {number(claim['value'])}"
    notes += _objective_notes(objective)
    return Statement(f"{said} ({figures})", f"{said} in {objective.common_text}", notes)


def _satisfies(setting: Setting, claim: Json) -> Statement:
    name, notes = _mechanism(claim)
    means = claim.get("means", {}) if "theorem" in claim else {}
    figures = ", ".join(f"mean {MEASURES[key].title} {number(x)}" for key, x in means.items())
    return _plain(f"{name} satisfies the axioms", figures, notes)


def _breaks(setting: Setting, claim: Json) -> Statement:
    (name, notes), axiom = _mechanism(claim), claim["row"]["axiom"]
    broken = setting.axiom_text(axiom_of(axiom))
    return _plain(f"{name} breaks {broken}", notes=notes)


def _violation(setting: Setting, claim: Json) -> Statement:
    axiom, slack = setting.read_axiom(claim["axiom"])
    tested, gap, most = setting.axiom_text(axiom, slack), claim["gap"], claim["at_most"]
    # Without slack only neighbours' rows are bounded, and their gaps can add up.
    which = "" if slack or axiom in setting.user_axioms else setting.records[axiom].listed_rows
    row = f"row {which}".strip()
    figures = f"by {number(gap)}; no {row} can be broken by more than {number(most)}"
    return _plain(f"a mechanism satisfies the axioms and breaks {tested}", figures)


def _implied(setting: Setting, claim: Json) -> Statement:
    tested = setting.axiom_text(*setting.read_axiom(claim["axiom"]))
    return _plain(f"every mechanism that satisfies the axioms satisfies {tested}")


_STATEMENTS: dict[str, Callable[[Setting, Json], Statement]] = {
    "infeasible": _infeasible,
    "optimum": _optimum,
    "bounds": _optimum,
    "least-slack": _least_slack,
    "best": _best,
    "block": _block,
    "beaten": _beaten,
    "satisfies": _satisfies,
    "breaks": _breaks,
    "violation": _violation,
    "implied": _implied,
}
