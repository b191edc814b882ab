"""A claim about every game of a family, made of one certificate for each."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from ..bookkeeping.sharing import Spread, check_each
from ..claims.blocks import block_objectives
from ..claims.kinds import check_claim
from ..core.game import Game
from ..core.mechanisms import mechanism_text
from ..core.reading import Json, listed, require
from ..core.setting import Setting
from ..core.splits import SplitTable, read_split
from ..core.work import Work
from ..sentences import sentence_under, setting_text, statement, unbeaten_text
from .cover import (
    Family,
    Orbit,
    Outline,
    check_cover,
    check_member,
    is_solvable,
    left_out_notes,
    outline,
)

_REFUTATIONS = ("breaks", "beaten", "infeasible")
_SETTLING_EXISTENCE = ("infeasible", "satisfies", "optimum", "bounds", "beaten", "violation")
_TABLES_NOTE = "Each game has a table of its own: nothing checks that they come from one rule."
OBJECTIVES_NOTE = "Each game lists its own objective: nothing checks that they agree."
ASSUMPTIONS_NOTE = "Each game lists its own assumptions: nothing checks that they agree."
_OF_LISTED_FUNCTIONS = {_TABLES_NOTE, OBJECTIVES_NOTE, ASSUMPTIONS_NOTE}


class Part(NamedTuple):
    """What a checked certificate adds to its family's claim.

    `setting` is its axioms and scope, and `said` its claim, in words. `mechanism` names the
    mechanism that the claim is about, if any. A block has `objectives`, and may have a `split`.
    A solvable game with no mechanism has an `outline`. A claim `settles_existence` if it shows
    whether there is a mechanism, and `is_anonymous` if Lemma 21(a) holds of its axioms.
    """

    orbit: Orbit
    kind: str
    setting: str
    said: str
    notes: tuple[str, ...]
    is_anonymous: bool
    settles_existence: bool
    mechanism: str | None
    objectives: tuple[str, ...]
    split: SplitTable
    outline: Outline | None


def check_family(record: Json, work: Work, spread: Spread | None = None) -> str:
    """Check a family's certificate, and return the sentence that it proves."""
    family = Family(record["family"])
    parts = check_each(partial(_check_part, family), listed(record["parts"]), work, spread)
    return family_sentence(family, parts, work)


def cover_sentence(record: Json, work: Work) -> str:
    """Return that sentence for parts whose claims have been checked already."""
    family, parts = Family(record["family"]), []
    for part in listed(record["parts"]):
        setting = Setting(part, work)
        parts.append(summary(family, check_member(family, setting.game), setting, part["claim"]))
    return family_sentence(family, parts, work)


def _check_part(family: Family, record: Json, work: Work) -> Part:
    """Check that a part's game is of the family, and that its claim is proved."""
    orbit = check_member(family, Game(record["game"], work))
    return summary(family, orbit, check_claim(record, work), record["claim"])


def summary(family: Family, orbit: Orbit, setting: Setting, claim: Json) -> Part:
    """Return what a checked claim about one game adds to the family's."""
    stated, kind = statement(setting, claim), claim["kind"]
    # Relabelling a game moves each order to another, so Lemma 21(a) says nothing of a named one.
    names_an_order = any("order" in objective for objective in _optimised(claim))
    require(family.labelled or not names_an_order, "a claim at one order needs every labelling")
    said, notes, mechanism, split = stated.in_common, stated.notes, None, {}
    if setting.user_axioms:
        notes += (ASSUMPTIONS_NOTE,)
    if _has_user_objective(claim):
        notes += (OBJECTIVES_NOTE,)
    if kind == "satisfies" and family.asks_existence:
        said = "a mechanism exists"
    elif kind in ("best", "block", "beaten", "satisfies", "breaks"):
        mechanism = mechanism_text(claim["mechanism"])
        if kind == "block" and family.blocks:
            split = _shared_rows(family, setting.game, claim["mechanism"])
        elif "name" not in claim["mechanism"]:
            notes += (_TABLES_NOTE,)
    objectives = block_objectives(claim) if kind == "block" else ()
    is_left_out = kind == "infeasible" and is_solvable(setting.game)
    return Part(
        orbit=orbit,
        kind=kind,
        setting=setting_text(setting, family.law),
        said=said,
        notes=notes,
        is_anonymous=setting.is_anonymous(claim),
        settles_existence=kind in _SETTLING_EXISTENCE or (kind == "best" and claim["feasible"]),
        mechanism=mechanism,
        objectives=objectives,
        split=split,
        outline=outline(setting.game) if is_left_out else None,
    )


def _has_user_objective(claim: Json) -> bool:
    return any(
        "terms" in objective for objective in [claim.get("objective", {}), *_optimised(claim)]
    )


def _optimised(claim: Json) -> list[Json]:
    """Return the objectives whose optimum is stated. A least slack may come with one."""
    if claim["kind"] == "least-slack" and "optimum" in claim:
        return [claim["optimum"]["objective"]]
    return [claim["objective"]] if claim["kind"] in ("optimum", "bounds") else []


def _shared_rows(family: Family, game: Game, mechanism: Json) -> SplitTable:
    """Return the rows of a split that other parts may have too: all but the largest blocks'."""
    table = read_split(game, mechanism.get("split", []))
    return {local_game: parts for local_game, parts in table.items() if len(parts) < family.most}


def family_sentence(
    family: Family, parts: Sequence[Part], work: Work, further_notes: Iterable[str] = ()
) -> str:
    """Say what checked parts prove together, with all that any of them assumes."""
    check_cover(family, [part.orbit for part in parts], work)
    settings = {part.setting for part in parts}
    require(len(settings) == 1, "the parts do not share their axioms and scope")
    notes = dict.fromkeys(note for part in parts for note in part.notes)
    lists_functions = not _OF_LISTED_FUNCTIONS.isdisjoint(notes)
    may_see_names = lists_functions or not all(part.is_anonymous for part in parts)
    if family.blocks and all(part.kind == "block" for part in parts):
        subject, said = f"all solvable {family.text}", _by_lemma_7(parts)
    else:
        kinds_fit = not family.blocks or all(p.kind in ("block", *_REFUTATIONS) for p in parts)
        require(kinds_fit, "a part neither proves its block nor refutes the claim")
        tally = Counter(part.said for part in parts)
        subject = family.subject(len(parts), may_see_names)
        said = "; ".join(f"in {count}, {words}" for words, count in tally.most_common())
    others_have_one = all(part.settles_existence for part in parts)
    left_out = left_out_notes((part.outline for part in parts if part.outline), others_have_one)
    all_notes = [*left_out, *family.notes_on(may_see_names), *notes, *further_notes]
    return sentence_under(settings.pop(), subject, said, all_notes)


def _by_lemma_7(parts: Sequence[Part]) -> str:
    """Say what holds of one mechanism in all the blocks, and so on every solvable game."""
    names = {str(part.mechanism) for part in parts}
    require(len(names) == 1, "the blocks are about different mechanisms")
    asked = {part.objectives for part in parts}
    require(len(asked) == 1, "the blocks are about different objectives")
    _check_splits_agree(parts)
    if objectives := asked.pop():
        return unbeaten_text(names.pop(), objectives, feasible=True)
    return f"{names.pop()} satisfies the axioms"


def _check_splits_agree(parts: Sequence[Part]) -> None:
    """Check that the blocks use one split, a function of the local game, as Lemma 6 needs."""
    whole: SplitTable = {}
    for part in parts:
        for local_game, row in part.split.items():
            agrees = whole.setdefault(local_game, row) == row
            require(agrees, "two blocks' splits pay the same local game differently")
