"""A saved census, as the family of its lines' certificates."""

from .reading import Json, check_version, require

_VERDICTS = {
    "certified": ("best", "block"),
    "refuted": ("beaten", "breaks"),
    "infeasible": ("infeasible",),
}


def census_as_family(lines: list[Json]) -> Json:
    header, *entries = lines
    check_version(header, "earlyshare-census")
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
