"""Games from graphs: the names of the nodes, the weights of the edges and the kind of game."""

import numbers
import os
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import Number, brief
from earlyshare.reading.files.text import located
from earlyshare.storing import PathLike
from earlyshare.theory.games import graphs
from earlyshare.theory.games.construction import as_decimal, check_names
from earlyshare.theory.games.game import Game
from earlyshare.theory.games.naming import player_name, split_names

from .decimals import is_number
from .edge_lists import WEIGHT_NAMES
from .graph_files import read_graph
from .options import Options, finished
from .values import game_number

if TYPE_CHECKING:
    from networkx import Graph, MultiGraph

KINDS = {
    "edges": "edges:FILE",
    "reach": "reach:FILE",
    "connect": "connect:S,T:FILE",
    "tree": "tree:ROOT:FILE",
}
"""How each kind is written on the command line."""

_TERMINALS = {"edges": 0, "reach": 0, "connect": 2, "tree": 1}
_NOT_WEIGHTS = ("id", "edge id", "key", "directed", "r", "g", "b")


def graph_game(
    graph: "Graph | PathLike",
    kind: str,
    *,
    terminals: Iterable[Hashable] = (),
    root: Hashable | None = None,
    weight: str | None = None,
    cost: bool = False,
) -> Game:
    """A game whose players are the nodes of a graph.

    Parameters
    ----------
    graph : networkx.Graph or path
        Any NetworkX graph, or an edge list, GraphML or GML file. A node's text names its player.
    kind : {"edges", "reach", "connect", "tree"}
        What a coalition is worth.

        - "edges": the total weight of the edges within it. Loops and parallel edges all count,
          and directions do not matter.
        - "reach": how many nodes are in it or next to it.
        - "connect": 1 if a path between the two `terminals` uses only its nodes, and else 0.
        - "tree": the cost of the cheapest tree that joins it to the `root`, through any nodes.

        In a directed graph the last three follow the arrows. Terminals and root do not play.
    terminals : two nodes
        For "connect": where the path starts and ends.
    root : node
        For "tree".
    weight : str, optional
        The edge attribute with the weights, which cannot be negative. The default is the first
        there is of weight, value, cost, length and distance. An edge without one weighs 1.
    cost : bool, default False
        Read the values as costs. Those of "tree" always are.

    Returns
    -------
    Game
        Its `notes` say what was assumed, and each is also an `EarlyshareWarning`.

    Examples
    --------
    >>> import earlyshare as es
    >>> import networkx as nx
    >>> es.graph_game(nx.path_graph(3), "edges").shapley()
    {'0': Fraction(1, 2), '1': Fraction(1, 1), '2': Fraction(1, 2)}
    >>> print(es.graph_game(nx.cycle_graph("sAtCB"), "connect", terminals=["s", "t"]))
    A|CB
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"Unknown kind of game {brief(kind)}. Use {', '.join(KINDS)}.")
    ends: list[Hashable] = [*(split_names(terminals) if isinstance(terminals, str) else terminals)]
    if root is not None:
        ends.append(root)
    if len(ends) != _TERMINALS[kind]:
        wanted = ("no terminals and no root", "a root=", "two terminals=")[_TERMINALS[kind]]
        raise InputError(f"The game {kind} takes {wanted}. Give just that.")
    options = Options(columns=[weight] if weight else [])
    if isinstance(graph, str | os.PathLike):
        graph, weight = read_graph(graph, options)
    elif not hasattr(graph, "is_directed"):
        raise InputError(f"{brief(graph)} is not a graph. Give a networkx.Graph or a file.")
    return finished(_game(graph, kind, ends, weight, options), cost, options)


def read_graph_form(kind: str, body: str, options: Options) -> Game:
    """Read what follows `edges:`, `connect:` and so on."""
    ends, _, path = body.partition(":") if _TERMINALS[kind] else ("", "", body)
    terminals = split_names(ends) if kind == "connect" else [ends] * _TERMINALS[kind]
    if len(terminals) != _TERMINALS[kind] or not path.strip():
        raise InputError(f"Cannot read {brief(f'{kind}:{body}')}. Write it as {KINDS[kind]}.")
    graph, weight = read_graph(os.path.expanduser(path.strip()), options)
    return _game(graph, kind, terminals, weight, options)


def _game(
    given: "Graph", kind: str, terminals: Sequence[Hashable], weight: str | None, options: Options
) -> Game:
    graph = _named(given)
    options.note_lookalikes(graph)
    ends = [_terminal(graph, node) for node in terminals]
    if len(set(ends)) < len(ends):
        raise InputError(f"Both terminals are {ends[0]}. Give two different nodes.")
    if kind in ("edges", "tree"):
        _weigh(graph, weight, options)
    _note_edges(graph, kind, options)
    if kind == "connect":
        return graphs.connect(graph, ends[0], ends[1], options.roster)
    if kind == "tree":
        return graphs.tree(graph, ends[0], options.roster)
    return (graphs.edges if kind == "edges" else graphs.reach)(graph, options.roster)


def _named(graph: "Graph") -> "MultiGraph":
    """Return a copy whose nodes are the players' names."""
    import networkx

    if len(graph) > limits.PLAYERS or graph.number_of_edges() > limits.ROWS:
        raise LimitError(
            f"The graph is past the limit of {limits.PLAYERS} nodes and {limits.ROWS:,} edges. "
            "Use a part of it."
        )
    names = {node: player_name(node) for node in graph}
    named = networkx.MultiDiGraph() if graph.is_directed() else networkx.MultiGraph()
    named.add_nodes_from(check_names(list(names.values())))
    named.add_edges_from((names[u], names[v], dict(data)) for u, v, data in graph.edges(data=True))
    return named


def _terminal(graph: "MultiGraph", node: Hashable) -> str:
    if (name := player_name(node)) not in graph:
        listed = ", ".join(list(graph)[:20]) + (", ..." if len(graph) > 20 else ".")
        raise InputError(f"The graph has no node {brief(name)}. Choose from {listed}")
    return name


def _weigh(graph: "MultiGraph", wanted: str | None, options: Options) -> None:
    """Give every edge an exact `weight`."""
    edges = list(graph.edges(data=True))
    key = _weight_key([data for *_, data in edges], wanted, options)
    missing = 0
    for one, other, data in edges:
        is_missing = data.get(key) is None or str(data[key]) == ""
        missing += is_missing
        with located(f"The edge from {one} to {other}"):
            data["weight"] = 1 if is_missing else _weight(data[key])
    if key is not None and missing:
        options.notes.append(f"An edge with no {key} weighs 1: {missing} of {len(edges)} do.")


def _weight(value: object) -> Number:
    weight = game_number(value)
    if weight < 0:
        raise InputError(f"its weight {as_decimal(weight)} is negative. Use weights of 0 or more.")
    return weight


def _weight_key(edges: Sequence[dict[Any, Any]], wanted: str | None, options: Options) -> Any:
    keys = {str(key).lower(): key for data in edges for key in data}
    if wanted is not None:
        if wanted.lower() not in keys:
            found = brief(", ".join(keys) or "none")
            raise InputError(f"No edge has {brief(wanted)}. Give one of their attributes: {found}.")
        return wanted if any(wanted in data for data in edges) else keys[wanted.lower()]
    if usual := [keys[name] for name in WEIGHT_NAMES if name in keys]:
        if usual[0].lower() != "weight":
            options.notes.append(f"The edges' {usual[0]} is read as their weight.")
        return usual[0]
    numeric = [key for data in edges for key, value in data.items() if _is_amount(value)]
    if unused := [key for key in numeric if str(key).lower() not in _NOT_WEIGHTS]:
        options.notes.append(
            f"Every edge weighs 1. To use {brief(unused[0])}, give it as --columns "
            "(weight= in graph_game)."
        )
    return None


def _is_amount(value: object) -> bool:
    return is_number(value) if isinstance(value, str) else isinstance(value, numbers.Real)


def _note_edges(graph: "MultiGraph", kind: str, options: Options) -> None:
    """Say what was made of arrows, parallel edges and loops, where it changes the game."""
    if graph.is_directed():
        meaning = "counts each arrow as an edge" if kind == "edges" else "follows the arrows"
        options.notes.append(f"The graph is directed, and {kind} {meaning}.")
    pairs = list(graph.edges())
    if kind in ("edges", "tree") and len(set(pairs)) < len(pairs):
        meaning = "their weights add up" if kind == "edges" else "the cheapest counts"
        options.notes.append(f"Some nodes are joined by several edges: {meaning}.")
    if kind == "edges" and any(one == other for one, other in pairs):
        options.notes.append("A loop counts for every coalition that holds its node.")
