"""The graph formats that are not read, many of which would pass for an edge list."""

import re
from collections.abc import Sequence
from pathlib import Path

from earlyshare.errors import InputError
from earlyshare.reading.files.grid import Row
from earlyshare.storing import PathLike

from .decimals import is_number

_OPENING = 20_000
_COMMENTS = r"(?:\s*+(?:[#%]|//).*+|\s*+/\*(?s:.*?)\*/)*+\s*+"
_SIGNATURES = {
    "Matrix Market": r"\s*+%+MatrixMarket",
    "an adjacency list": r"#.*\n# GMT ",
    "Pajek": _COMMENTS + r"\*(?:network|vertices|edges|arcs)",
    "DOT": _COMMENTS + r"(?:strict )?(?:di)?graph\b[^{\n]*+\s*+\{",
    "JSON": r'\s*+(?:\{\s*+"|\[\s*+["{\[])',
    "DIMACS": r"(?:c\b.*+\s++)*+p [a-z]++ \d++ \d",
    "UCINET DL": r"\s*+dl[\s,]++n[rcm]?\s*+=",
    "GDF": r"\s*+nodedef>",
    "LEDA": _COMMENTS + r"LEDA\.GRAPH",
    "VNA": r"\s*+\*(?:node|tie) data",
    "Tulip": r"\s*+\(tlp ",
}
_SUFFIXES = {
    ".adjlist": "an adjacency list",
    ".g6": "graph6",
    ".lgl": "LGL",
    ".metis": "METIS",
    ".s6": "sparse6",
    ".sif": "SIF",
    ".tgf": "TGF",
}
"""Those that no opening line gives away."""


def not_read(name: str) -> InputError:
    return InputError(
        f"This format is not read: it is {name}. Save the graph as GraphML, GML or an edge list."
    )


def refuse_other_formats(text: str, path: PathLike) -> None:
    for name, signature in _SIGNATURES.items():
        if re.match(signature, text[:_OPENING], re.IGNORECASE):
            raise not_read(name)
    if (suffix := Path(path).suffix.lower()) in _SUFFIXES:
        raise not_read(_SUFFIXES[suffix])
    if _lists_neighbours(text[:_OPENING]):
        raise not_read("LGL")


def _lists_neighbours(text: str) -> bool:
    """Tell whether the text is LGL, in which `# a` heads the lines of a's neighbours."""
    before, *parts = re.split(r"(?m)^# *(\S+) *$", text)
    blocks = [[line.split() for line in block.split("\n") if line.strip()] for block in parts[1::2]]
    lines = [line for block in blocks for line in block]
    if before.strip() or not lines or any(len(x) > 2 or re.search("[,;|#]", x[0]) for x in lines):
        return False
    heads = parts[::2]
    if any(line[0] == head for head, block in zip(heads, blocks, strict=True) for line in block):
        return False
    heads_a_neighbour = not {line[0] for line in lines}.isdisjoint(heads)
    return heads_a_neighbour or all(len(line) == 1 for line in lines)


def refuse_matrix(rows: Sequence[Row]) -> None:
    """Refuse a square of numbers with the same names along both sides or 0s on its diagonal."""
    names, top = [row.at(0) for row in rows[1:]], rows[0].cells
    has_corner = len(top) == len(names) or not is_number(top[0])
    if len(names) > 1 and top[-len(names) :] == names and has_corner:
        square = [row.cells[1:] for row in rows[1:]]
    elif len(rows) > 2 and not any(row.at(k).strip("0.e+") for k, row in enumerate(rows)):
        square = [row.cells for row in rows]
    else:
        return
    if all(len(x) == len(square) and all(map(is_number, filter(None, x))) for x in square):
        raise not_read("an adjacency matrix")
