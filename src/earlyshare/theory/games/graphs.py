"""Games on a NetworkX multigraph whose nodes are names.

`edges` and `tree` need an exact `weight`, not negative, on every edge. In a directed graph,
all but `edges` follow the arrows.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf, lcm
from typing import TYPE_CHECKING

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import Number, digit_count

from .construction import Roster, check_table_size, complete, from_values, from_winning
from .game import Game
from .orders import coalition_of, members

if TYPE_CHECKING:
    from networkx import MultiGraph


def edges(graph: "MultiGraph", roster: Roster) -> Game:
    """Make Deng and Papadimitriou's game: the total weight of the edges within a coalition."""
    players = list(graph)
    check_table_size(len(players))
    unit = _unit(graph)
    between = [[0] * len(players) for _ in players]
    for one, other, weight in graph.edges(data="weight"):
        earlier, later = sorted([players.index(one), players.index(other)])
        between[later][earlier] += weight // unit
    totals = [0]
    for i, weights in enumerate(between):
        loops = weights[i]
        totals += [x + loops + sum(weights[j] for j in members(s)) for s, x in enumerate(totals)]
    return from_values(players, {s: total * unit for s, total in enumerate(totals)}, roster)


def reach(graph: "MultiGraph", roster: Roster) -> Game:
    """Make Michalak and others' game: how many nodes are in a coalition or next to it."""
    players = list(graph)
    check_table_size(len(players))
    reached = [0]
    for node in players:
        around = coalition_of(map(players.index, [node, *graph.neighbors(node)]))
        reached += [nodes | around for nodes in reached]
    return from_values(players, dict(enumerate(map(int.bit_count, reached))), roster)


def connect(graph: "MultiGraph", source: str, target: str, roster: Roster) -> Game:
    """Make the game in which the other nodes win if they hold a path from source to target."""
    import networkx

    if graph.has_edge(source, target):
        raise InputError(
            f"An edge joins {source} to {target}, so they need no player. "
            "Remove it, or choose other ends."
        )
    if not networkx.has_path(graph, source, target):
        raise InputError(f"No path leads from {source} to {target}. Check the edges.")
    players = complete([node for node in graph if node not in (source, target)], roster)
    routes = []
    for route in _routes_without_shortcuts(graph, source, target):
        routes.append(route)
        if len(routes) > limits.WINNING_COALITIONS:
            raise _too_many_routes(source, target)
    return from_winning(routes, players)


def _routes_without_shortcuts(
    graph: "MultiGraph", source: str, target: str
) -> Iterator[Sequence[str]]:
    """Yield the inner nodes of each path that no edge shortens.

    Any other path holds one of these.
    """
    onward = {node: frozenset(graph.neighbors(node)) for node in graph}
    unfinished: list[tuple[tuple[str, ...], frozenset[str]]] = [((source,), frozenset([source]))]
    for _ in range(limits.PATH_STEPS):
        if not unfinished:
            return
        path, reached_sooner = unfinished.pop()
        following = onward[path[-1]]
        if target in following:
            yield path[1:]
        else:
            reached = reached_sooner | following
            unfinished += [((*path, node), reached) for node in following - reached_sooner]
    raise _too_many_routes(source, target)


def _too_many_routes(source: str, target: str) -> LimitError:
    return LimitError(
        f"The routes from {source} to {target} are past the limit of "
        f"{limits.WINNING_COALITIONS:,}, found in {limits.PATH_STEPS:,} steps. Use a smaller graph."
    )


def tree(graph: "MultiGraph", root: str, roster: Roster) -> Game:
    """Make the cost game of the cheapest tree from the root to a coalition, through any nodes.

    That Steiner tree spans the coalition and some outsiders, so it is found exactly as the
    cheapest spanning tree of any larger set.
    """
    import networkx

    players = [node for node in graph if node != root]
    check_table_size(len(players))
    joined = networkx.descendants(graph, root)
    if apart := [node for node in players if node not in joined]:
        raise InputError(f"No path leads from {root} to {apart[0]}. Join it, or remove it.")
    unit = _unit(graph)
    costs = _spanning_costs(graph, [*players, root], unit)
    for i in range(len(players)):
        costs = [min(cost, costs[s | 1 << i]) for s, cost in enumerate(costs)]
    game = from_values(players, {s: int(cost) * unit for s, cost in enumerate(costs)}, roster)
    return Game(game.players, game.v, cost=True)


def _spanning_costs(graph: "MultiGraph", nodes: list[str], unit: Number) -> list[float]:
    """Return the cost of the cheapest tree on each set of players and the root, the last node.

    Every tree is a smaller one with a leaf added. Costs are whole units, or infinite.
    """
    root = len(nodes) - 1
    links: list[list[tuple[int, int]]] = [[] for _ in nodes]
    for parent, child in dict.fromkeys(graph.to_directed().edges()):
        weight = min(edge["weight"] for edge in graph[parent][child].values())
        links[nodes.index(child)].append((weight // unit, 1 << nodes.index(parent)))
    cheapest_first = list(map(sorted, links))
    costs: list[float] = [0] + [inf] * (2**root - 1)
    for coalition, cost in enumerate(costs):
        if cost == inf:
            continue
        within = coalition | 1 << root
        for leaf in members(len(costs) - 1 - coalition):
            for weight, parent in cheapest_first[leaf]:
                if parent & within:
                    grown = coalition | 1 << leaf
                    costs[grown] = min(costs[grown], cost + weight)
                    break
    return costs


def _unit(graph: "MultiGraph") -> Number:
    """Return a number of which every weight is a whole multiple. Whole numbers add much faster."""
    common = 1
    for *_, weight in graph.edges(data="weight"):
        common = lcm(common, weight.denominator)
        if digit_count(common) > limits.GAME_DIGITS:
            raise LimitError("The weights' common denominator is past the limit. Round them.")
    return 1 if common == 1 else Fraction(1, common)
