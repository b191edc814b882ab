"""From a file to the sentence it proves."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from .claims import CHECKS, statement
from .families import check_family
from .reading import BYTES, MAX_SIZE, NESTING, Json, Refused, Rejected, Work, listed, require
from .rows import Rules

_VERDICTS = {
    "certified": ("best", "block"),
    "refuted": ("beaten", "breaks"),
    "infeasible": ("infeasible",),
}


def check_file(path: str | os.PathLike[str], max_size: int = MAX_SIZE) -> str:
    """Check a certificate, or a census saved as JSON Lines."""
    try:
        with open(path, "rb") as file:
            data = file.read(BYTES + 1) if os.fstat(file.fileno()).st_size <= BYTES else None
    except OSError as error:
        raise Refused(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if data is None or len(data) > BYTES:
        raise Refused(f"{path} is larger than the limit of {BYTES >> 20} MiB for a certificate.")
    with _malformed():
        text = data.decode(json.detect_encoding(data))
        if re.match(r'\s*\{[^\r\n]{0,9999}"format": ?"earlyshare-census"', text):
            lines = [_parse(line) for line in re.split("[\r\n]", text) if line.strip()]
            return check(_census(lines), max_size)
        return check(_parse(text), max_size)


def check(record: Json, max_size: int = MAX_SIZE) -> str:
    """The claim that a certificate proves. Raises Rejected or Refused."""
    with _malformed():
        _check_version(record, "earlyshare-certificate")
        if "family" in record:
            for part in listed(record["parts"]):
                require("family" not in part, "a family lies within a family")
                check(part, max_size)
            return check_cover(record)
        rules, claim = Rules(record, Work(max_size)), record["claim"]
        require(claim["kind"] in CHECKS, "the claim is of no known kind")
        CHECKS[claim["kind"]](rules, claim)
        said, figures = statement(rules, claim)
        game = rules.game
        text = game.text if len(game.text) < 200 else "listed in the certificate"
        subject = f"the {'cost ' * game.cost}game {text} on players {', '.join(game.names)}"
        return _sentence(rules, subject, said + f" ({figures})" * bool(figures))


def check_cover(record: Json) -> str:
    """What a family's parts prove together, if each of them has been checked."""
    parts = [(Rules(part, Work(MAX_SIZE)), part["claim"]) for part in record["parts"]]
    settings = {(tuple(rules.axioms), rules.local, tuple(rules.own)) for rules, _ in parts}
    require(len(settings) == 1, "the parts do not share their axioms and scope")
    games = check_family(record["family"], [rules.game for rules, _ in parts])
    tally = Counter(statement(rules, claim)[0] for rules, claim in parts)
    if record["family"]["games"] == "blocks":
        all_blocks = all(claim["kind"] == "block" for _, claim in parts)
        require(all_blocks and len(tally) == 1, "a part is not a block's proof")
        whole = {"kind": "best", "feasible": True, "means": {"ew": "", "sd": ""}}
        said, _ = statement(parts[0][0], whole | {"mechanism": parts[0][1]["mechanism"]})
        return _sentence(parts[0][0], f"all solvable {games}", said)
    said = "; ".join(f"in {count}, {words}" for words, count in tally.most_common())
    return _sentence(parts[0][0], f"all {len(parts)} {games}, up to relabelling", said)


def _sentence(rules: Rules, subject: str, said: str) -> str:
    axioms = ", ".join(rules.axioms) or "no axioms"
    sentence = (
        f"For {subject}, under {axioms} in {'local' if rules.local else 'grand'} scope: {said}."
    )
    if rules.own:
        sentence += (
            f" The rows of {', '.join(rules.own)} are assumptions: they were taken as listed, "
            "not rebuilt from a definition."
        )
    return sentence


def _census(lines: list[Json]) -> Json:
    header, *entries = lines
    _check_version(header, "earlyshare-census")
    settings = header["settings"]
    # A resumed census tries its undecided games again.
    entries = list({entry["number"]: entry for entry in entries}.values())
    for entry in entries:
        require(entry["verdict"] in _VERDICTS, "the census has undecided games")
        part = entry["certificate"]
        claim = part["claim"]
        require(claim["kind"] in _VERDICTS[entry["verdict"]], "a verdict is not the one proved")
        same = part["axioms"] == settings["axioms"] and part["scope"] == settings["scope"]
        name = claim.get("mechanism", {}).get("name", settings["mechanism"])
        require(same and name == settings["mechanism"], "a proof has other settings")
    n, blocks = settings["players"], settings["blocks"]
    family: Json = {"games": "blocks" if blocks else "all", "players": [1 if blocks else n, n]}
    family |= {"max_value": 1, "cost": False}
    parts = [entry["certificate"] for entry in entries]
    return {"format": "earlyshare-certificate", "version": 1, "family": family, "parts": parts}


def _check_version(record: Json, name: str) -> None:
    require(record["format"] == name and type(record["version"]) is int, f"this is no {name}")
    if record["version"] != 1:
        raise Refused("This checker reads version 1 of the format only. Upgrade earlyshare.")


def _parse(text: str) -> Json:
    too_deep = Refused(f"The certificate nests deeper than the limit of {NESTING}.")
    try:
        level = [record := json.loads(text, object_pairs_hook=_without_repeats)]
    except RecursionError:
        raise too_deep from None
    except json.JSONDecodeError as error:
        raise Rejected(f"the file is cut short or is not JSON ({error})") from None
    for _ in range(NESTING):
        inner = (item.values() if type(item) is dict else item for item in level)
        level = [x for items in inner for x in items if type(x) in (dict, list)]
    if level:
        raise too_deep
    return record


def _without_repeats(pairs: list[tuple[str, Json]]) -> Json:
    require(len(record := dict(pairs)) == len(pairs), "a key appears twice")
    return record


@contextmanager
def _malformed() -> Iterator[None]:
    try:
        yield
    except KeyError as error:
        raise Rejected(f"the certificate lacks the key {str(error)[:80]}") from None
    except UnicodeDecodeError:
        raise Rejected("the file is not UTF-8 text") from None
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise Rejected(f"the certificate is malformed ({repr(error)[:80]})") from None
