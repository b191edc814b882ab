"""Does `certify` hold on every game?"""

import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import closing, nullcontext
from dataclasses import dataclass
from typing import Literal, cast

from .. import limits
from ..axioms.selection import DEFAULT, AxiomsLike
from ..budget import Budget
from ..docstrings import documented
from ..errors import EarlyshareWarning, InputError, Undecided
from ..files.structured import Record
from ..files.text import PathLike
from ..games.enumeration import all_blocks, all_games, check_family
from ..games.game import Game
from ..games.valuations import Winning
from ..mechanisms.mechanism import MechanismLike, load_mechanism
from ..model.system import AxiomSystem
from ..progress import stage
from ..proofs.best_by_blocks import blocks_apply
from ..render.document import Document, Table
from ..results.result import Result
from ..results.saving import check_destinations
from ..results.wording import axioms_text, shown
from . import pools
from .jobs import Job, Plan
from .journal import is_csv, journal

_CHUNK = 40


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Census(Result):
    """Counts of verdicts. With `blocks`, they count the blocks on up to so many players.

    `blocks` itself counts those with two veto players and exactly so many players.
    """

    verdict: Literal["certified", "refuted", "undecided"]
    players: int
    mechanism: str
    axioms: tuple[str, ...]
    scope: str
    games: int
    solvable: int
    certified: int
    refuted: int
    infeasible: int
    undecided: int
    ew_beaten: int
    sd_beaten: int
    blocks: int | None
    resumed: int

    def _holds(self) -> bool | None:
        return None if self.verdict == "undecided" else self.verdict == "certified"

    def _opening(self) -> str:
        if self.blocks is None:
            games = f"Games: all on {self.players} players, up to relabelling"
        else:
            games = (
                f"Games: all solvable ones on up to {self.players} players, through their blocks"
            )
        return f"{games}\n{axioms_text(self.axioms, self.scope)}"

    def _headline(self) -> str:
        name, unit = shown(self.mechanism), "games" if self.blocks is None else "blocks"
        if self.verdict == "certified":
            return f"certified: {name} is optimal wherever a mechanism exists"
        if self.verdict == "refuted":
            return f"refuted: {name} fails on {self.refuted:,} of {self.games:,} {unit}"
        return f"undecided: {self.undecided:,} of {self.games:,} {unit} have no verdict"

    def _body(self) -> Document:
        counts = {
            "games" if self.blocks is None else "blocks, of all sizes": self.games,
            f"blocks with two veto players among {self.players}": self.blocks,
            "solvable": self.solvable,
            "certified": self.certified,
            "refuted": self.refuted,
            "  beaten in EW at some order": self.ew_beaten or None,
            "  beaten in mean SD": self.sd_beaten or None,
            "infeasible": self.infeasible,
            "undecided": self.undecided,
            "taken from the saved results": self.resumed or None,
        }
        rows = [[name, f"{count:,}"] for name, count in counts.items() if count is not None]
        return [Table(["", "Count"], rows)]


@documented
def census(
    players: int,
    *,
    mechanism: MechanismLike = "evs",
    axioms: AxiomsLike = DEFAULT,
    scope: str = "local",
    blocks: bool = False,
    output: PathLike | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    solver: str = "highs",
    time_limit: float | None = None,
    max_size: int = limits.MODEL_SIZE,
    certificate: PathLike | None = None,
) -> Census:
    """Certify every 0-1 game on so many players or, with `blocks`, all solvable ones at once.

    Results go to `output` (.csv, or else JSON Lines) as they come, and a second call resumes.
    `progress` is told how many games are done, of how many. The time limit is for each game.
    """
    check_destinations(output, certificate)
    if certificate and (output or is_csv(certificate)):
        raise InputError("A .jsonl file holds the results and their certificates. Give just that.")
    output = output or certificate
    solver = Budget(solver, time_limit, max_size).solver
    system, rule = AxiomSystem.load("A", axioms, scope), load_mechanism(mechanism)
    if rule.table:
        raise InputError("A share table covers one game only. Give a rule or a function.")
    if blocks and not blocks_apply(system, rule):
        raise InputError(
            "Blocks need sf and oir in local scope, no ir or axiom of your own, and a built-in "
            "mechanism other than shapley. Leave out --blocks."
        )
    if workers is not None and workers < 1:
        raise InputError(f"{workers} workers cannot run a census. Ask for at least 1.")
    games = _games(players, blocks)
    plan = Plan(
        rule.name if rule.builtin else rule,
        tuple(axiom.name if axiom.builtin else axiom for axiom in system.axioms),
        *(scope, blocks, solver, time_limit, max_size),
        certificates=output is not None and not is_csv(output),
    )
    settings = {"players": players, "blocks": blocks, "mechanism": rule.name, "scope": scope}
    code = list(filter(None, [rule.fingerprint, *(axiom.fingerprint for axiom in system.axioms)]))
    settings |= {"axioms": list(system.names), "code": code}
    with nullcontext() if output is None else journal(output, settings) as file:
        done = _decided(file.saved if file else {}, games)
        resumed = len(done)
        jobs = [
            (k, g.v.size, cast(Winning, g.v).minimal) for k, g in enumerate(games) if k not in done
        ]
        report = progress or (lambda done, total: stage("Census", done, total))
        report(len(done), len(games))
        try:
            with closing(_start(plan, jobs, workers, scheduler)) as batches:
                for entries in batches:
                    if file:
                        file.append(entries)
                    done |= {entry["number"]: entry | {"certificate": None} for entry in entries}
                    report(len(done), len(games))
        except Undecided as error:
            warnings.warn(f"The census stopped: {error}.", EarlyshareWarning, stacklevel=2)
    return _tally(settings, games, list(done.values()), resumed)


def _games(players: int, blocks: bool) -> list[Game]:
    if not blocks:
        return list(all_games(players))
    check_family(min(players, 1), 1)
    largest = list(all_blocks(players))
    return [*(game for n in range(1, players) for game in all_blocks(n)), *largest]


def _decided(saved: dict[int, Record], games: list[Game]) -> dict[int, Record]:
    for number, entry in saved.items():
        if number not in range(len(games)) or entry["game"] != str(games[number]):
            raise InputError(f"Saved result {number} is of another game. Choose another --output.")
    return {number: entry for number, entry in saved.items() if entry["verdict"] != "undecided"}


def _start(
    plan: Plan, jobs: list[Job], workers: int | None, scheduler: str | None
) -> pools.Batches:
    size = 1 if plan.blocks else min(_CHUNK, 1 + len(jobs) // 50)
    chunks = [jobs[k : k + size] for k in range(0, len(jobs), size)]
    if scheduler:
        return pools.on_dask(plan, chunks, scheduler)
    # Starting workers takes longer than a few games do.
    if workers == 1 or (workers is None and len(jobs) < _CHUNK):
        return pools.in_process(plan, chunks)
    return pools.in_pool(plan, chunks, workers)


def _tally(settings: Record, games: list[Game], entries: list[Record], resumed: int) -> Census:
    counts = Counter(entry["verdict"] for entry in entries)
    undecided = counts["undecided"] + len(games) - len(entries)
    verdict: Literal["certified", "refuted", "undecided"] = (
        "refuted" if counts["refuted"] else "undecided" if undecided else "certified"
    )
    players = settings["players"]
    return Census(
        verdict=verdict,
        players=players,
        mechanism=settings["mechanism"],
        axioms=tuple(settings["axioms"]),
        scope=settings["scope"],
        games=len(games),
        solvable=sum(bool(entry.get("solvable")) for entry in entries),
        certified=counts["certified"],
        refuted=counts["refuted"],
        infeasible=counts["infeasible"],
        undecided=undecided,
        ew_beaten=sum(bool(entry.get("ew_beaten")) for entry in entries),
        sd_beaten=sum(bool(entry.get("sd_beaten")) for entry in entries),
        # The dictator's block is the one without two veto players.
        blocks=sum(game.v.size == players for game in games) - 1 if settings["blocks"] else None,
        resumed=resumed,
    )
