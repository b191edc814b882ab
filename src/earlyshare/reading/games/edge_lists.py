"""A graph from a table with an edge in each row: two names and perhaps a weight."""

import ast
import re
from collections.abc import Sequence
from itertools import takewhile
from typing import TYPE_CHECKING, Any

from earlyshare.errors import InputError
from earlyshare.rationals import brief
from earlyshare.reading.files.delimited import TITLE_LINES
from earlyshare.reading.files.grid import Grid, Row

from . import words
from .columns import ask_for_columns, filled_columns, holds_numbers, named_columns
from .decimals import Cell, is_number, read_column
from .graph_formats import not_read, refuse_matrix
from .headings import Table, heading_key, names_columns, table_under
from .options import Options
from .skipping import skip_flag, without_lines, without_names

if TYPE_CHECKING:
    from networkx import MultiGraph

WEIGHT_NAMES = ("weight", "value", "cost", "length", "distance")
"""What an edge's weight may be called. The first that is there counts."""

_ARROWS = {"->": True, "-->": True, "\u2192": True, "--": False, "<->": False}
_DIRECTED = re.compile(
    r"\A% ?asym\b|(?<!not )(?<!not a )(?<!non-)\bdirected"
    r"(?:$|(?: \w+)? (?:\w*graph|network|edge)|\W+(?:true|yes|1)\b)",
    re.MULTILINE,
)


def names_the_ends(cells: Sequence[str], options: Options) -> bool:
    """Tell whether a row holds the user's headings, or such as `source` and `target`."""
    if not all(map(str.isdecimal, options.columns)):
        return names_columns(cells, options.columns)
    return bool(_ends_by_heading(cells))


def read_edge_list(grid: Grid, options: Options) -> "MultiGraph":
    import networkx

    rows = without_lines(grid.rows, options)
    declares_arrows = _declares_arrows(rows)
    rows = [_without_remark(row) for row in rows if not row.filled[0].startswith("%")]
    data = [row for row in rows if not row.comment]
    if not data:
        raise InputError("There are no edges. Give two names on each line.")
    if all(row.at(1) in _ARROWS for row in data):
        declares_arrows = all_directed([_ARROWS[row.at(1)] for row in data])
        rows = [row._replace(cells=[row.cells[0], *row.cells[2:]]) for row in data]
    if not options.columns:
        refuse_matrix(data)
    table = table_under(_header(rows, options), Grid(rows, grid.delimiter), options)
    one, other, weight = _columns(table, options)
    table = table._replace(rows=without_names(table.rows, [one, other], options))
    table.note_unseen([one if weight is None else weight], options)
    is_directed = all_directed(_directions(table) or [declares_arrows])
    graph = networkx.MultiDiGraph() if is_directed else networkx.MultiGraph()
    for row, attributes in zip(table.rows, _attributes(table, weight, options), strict=True):
        if not row.at(one) or not row.at(other):
            raise _only_one_name(row)
        graph.add_edges_from([(row.at(one), row.at(other), attributes)])
    first = table.rows[0]
    is_apart = len(table.rows) > 1 and all(graph.degree(first.at(k)) == 1 for k in (one, other))
    if not table.headings and _may_give_sizes(first, table.rows[1:]):
        flag = skip_flag(first.line, "", options)
        options.notes.append(
            f"Line {first.line} is read as an edge. If it counts the nodes and edges, give {flag}."
        )
    elif not table.headings and is_apart and not is_number(first.at(2)):
        options.notes.append(
            f"Line {first.line} is read as an edge. If it holds headings, give them as --columns."
        )
    return graph


def _declares_arrows(rows: Sequence[Row]) -> bool:
    """Tell whether the opening comments call the graph directed, as in SNAP and KONECT."""
    opening = takewhile(lambda row: row.filled[0].startswith(("#", "%")), rows[:TITLE_LINES])
    comments = "\n".join(" ".join(row.filled) for row in opening).lower()
    if re.match(r"% ?bip\b", comments):
        raise not_read("KONECT's bipartite list, whose two columns number different nodes")
    return bool(_DIRECTED.search(comments)) and "undirected" not in comments


def _may_give_sizes(first: Row, edges: Sequence[Row]) -> bool:
    """Tell whether the first row may count the nodes and edges.

    `4 3` does above three edges among nodes up to 4, and so does `4 4 3` in a sparse matrix.
    """
    nodes = {cell for row in edges for cell in row.cells[:2]}
    if first.filled[-1] != str(len(edges)) or not all(map(str.isdecimal, [*nodes, *first.filled])):
        return False
    return len(set(first.filled[:-1])) == 1 and all(float(x) <= float(first.at(0)) for x in nodes)


def _without_remark(row: Row) -> Row:
    """Cut the row at #, which in an edge list always starts a comment."""
    if row.comment or row.filled[0].startswith("#"):
        return row._replace(comment=True)
    end = next((k for k, cell in enumerate(row.cells) if cell == "#"), len(row.cells))
    return row._replace(cells=row.cells[:end])


def _header(rows: Sequence[Row], options: Options) -> Row | None:
    first, *others = [row for row in rows if not row.comment]
    for k, row in enumerate(rows[:TITLE_LINES]):
        if names_the_ends(row.cells, options) and not _is_no_header(row, rows[:k], first):
            return row
    nodes = {cell for row in others for cell in row.cells[:2]}
    if nodes.intersection(first.cells[:2]):
        return None
    heads_numbers = [
        bool(others) and all(is_number(row.at(k)) for row in others) and not is_number(cell)
        for k, cell in enumerate(first.cells)
    ]
    if any(heads_numbers[2:]) or heads_numbers[:2] == [True, True]:
        return first
    if heads_numbers[1:2] == [True] and _is_amount(first.at(1)) and not options.columns:
        return first
    if _numbers_the_ends(first, nodes):
        options.notes.append(f"Line {first.line} is read as headings, not as an edge.")
        return first
    return None


def _is_amount(heading: str) -> bool:
    return words.phrase_of(heading) in words.AMOUNT.union(WEIGHT_NAMES)


def _is_no_header(row: Row, above: Sequence[Row], first: Row) -> bool:
    """Tell whether `source target` is an edge after all: it has a weight, or follows one."""
    if row.comment:
        return len(row.cells) != len(first.cells)
    follows_an_edge = any(
        not other.comment and other.line == row.line - 1 and len(other.filled) == len(row.filled)
        for other in above
    )
    return follows_an_edge or is_number(row.at(2)) or row.at(2).startswith("{")


def _numbers_the_ends(first: Row, nodes: set[str]) -> bool:
    """Tell whether the row is a header such as `node1,node2`, with no other node so named."""
    pair = re.fullmatch(r"(.+)[1A],\1[2B]", f"{first.at(0)},{first.at(1)}"[:200], re.IGNORECASE)
    if not pair or not nodes or is_number(pair[1]) or is_number(first.at(2)):
        return False
    return not any(node.startswith(pair[1]) for node in nodes)


def _ends_by_heading(cells: Sequence[str]) -> list[int]:
    """Return the places of two headings such as `source` and `target`, if there are such."""
    keys = ["".join(words.words_of(cell)).replace("node", "").removesuffix("id") for cell in cells]
    pairs = (pair for pair in sorted(words.EDGE_ENDS) if set(pair) <= set(keys))
    return [keys.index(end) for end in next(pairs, ())]


def _columns(table: Table, options: Options) -> tuple[int, int, int | None]:
    """Return the two ends and the weight.

    --columns gives all three, the ends, or just the weight.
    """
    chosen = named_columns(table, options.columns)
    if len(chosen) < 2:
        filled = [k for k in filled_columns(table) if table.heading(k) or not table.headings]
        ends = _ends_by_heading(table.headings) or filled[:2]
        if len(ends) < 2:
            raise _only_one_name(table.rows[0])
        if _is_amount(heading := table.heading(ends[1])) and holds_numbers(table, ends[1]):
            raise InputError(
                f"{brief(heading)} heads a column of weights, but an edge needs two names before "
                "its weight. Add the missing column, or give --columns FROM,TO."
            )
        chosen = ends + (chosen or _weight_columns(table, [k for k in filled if k not in ends]))
    if len(chosen) > 3:
        raise ask_for_columns(table, "the edges", "FROM,TO,WEIGHT")
    return chosen[0], chosen[1], chosen[2] if len(chosen) == 3 else None


def _weight_columns(table: Table, others: list[int]) -> list[int]:
    """Return the columns that may hold weights: just one if the ends have known headings."""
    if not table.headings or (len(others) > 1 and not _ends_by_heading(table.headings)):
        return others
    headings = {k: words.phrase_of(table.heading(k)) for k in others}
    named = [k for name in WEIGHT_NAMES for k in others if headings[k] == name]
    return named[:1] or [k for k in others if holds_numbers(table, k) and headings[k] != "id"]


def _only_one_name(row: Row) -> InputError:
    return InputError(f"Line {row.line} has only one name. Give two, or --skip 'line {row.line}'.")


def _directions(table: Table) -> list[bool]:
    """Tell of each edge whether it is directed, by Gephi's column Type."""
    keys = list(map(heading_key, table.headings))
    kinds = map(str.lower, table.column(keys.index("type"))) if "type" in keys else []
    return [kind == "directed" for kind in kinds if kind in ("directed", "undirected")]


def all_directed(directions: Sequence[bool]) -> bool:
    if len(set(directions)) > 1:
        raise InputError("Some edges are directed and others are not. Make them all of one kind.")
    return any(directions)


def _attributes(table: Table, column: int | None, options: Options) -> list[dict[str, Any]]:
    cells = [Cell(row.line, "" if column is None else row.at(column)) for row in table.rows]
    written = [cell for cell in cells if cell.text and not cell.text.startswith("{")]
    weights = dict(zip(written, read_column(written, table.delimiter, options), strict=True))
    return [{"weight": weights[x]} if x in weights else _dictionary(x.line, x.text) for x in cells]


def _dictionary(line: int, text: str) -> dict[str, Any]:
    """Read an edge's attributes as NetworkX writes them: {'weight': np.int64(3)}."""
    try:
        return dict(ast.literal_eval(re.sub(r"\bnp\.\w+(?=\()", "", text) or "{}"))
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"Line {line}: cannot read {brief(text)}. Give the weight as a number."
        ) from None
