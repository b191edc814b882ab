"""Graph files as NetworkX, igraph and Gephi save them. The content shows the format."""

import re
import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from earlyshare import limits
from earlyshare.errors import InputError, LimitError
from earlyshare.rationals import brief
from earlyshare.reading.files.text import ZIP_MARK, decode_text, located, read_bytes
from earlyshare.storing import PathLike

from .edge_lists import all_directed, names_the_ends, read_edge_list
from .graph_formats import not_read, refuse_other_formats
from .options import Options
from .sources import bundled, grid_of_text, grid_of_workbook

if TYPE_CHECKING:
    from networkx import MultiGraph

_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_TYPES: dict[str, Callable[[str], object]] = {
    "int": int,
    "long": int,
    "float": float,
    "double": float,
}
_GML_TEXT = r'"[^"]*+"|#.*+'
_GML_GRAPH = re.compile(rf"{_GML_TEXT}|(\bgraph\s*+\[)")
_GML_REAL = re.compile(
    rf"{_GML_TEXT}|(?<=\s)([+-]?(?:\d*+\.\d*+(?:e[+-]?\d++)?|\d++e[+-]?\d++|nan|inf)|Gephi)(?=[\s\]])",
    re.IGNORECASE,
)


def read_graph(source: PathLike, options: Options) -> tuple["MultiGraph", str | None]:
    """Return the graph, and the attribute that --columns names as the weight of its edges."""
    path = bundled("*.csv").get(str(source).lower(), source)
    data = read_bytes(path, limits.GAME_BYTES)
    if data.startswith(ZIP_MARK):
        with located(path):
            return read_edge_list(grid_of_workbook(data, options), options), None
    text = decode_text(data, path, options.encoding or _declared_encoding(data))
    with located(path):
        if text.lstrip().startswith("<") and re.search(r"<(?:\?xml|graphml|gexf|!|/)", text):
            return _parsed(_graphml, "GraphML", text, options), _weight_attribute(options)
        if any(match[1] for match in _GML_GRAPH.finditer(text)):
            return _parsed(_gml, "GML", text, options), _weight_attribute(options)
        refuse_other_formats(text, path)
        grid = grid_of_text(text, lambda cells: names_the_ends(cells, options), "\t;|,", options)
        return read_edge_list(grid, options), None


def _declared_encoding(data: bytes) -> str | None:
    declared = re.match(rb"""<\?xml[^>]*encoding=["']([\w-]+)""", data)
    # Had the file really been in UTF-16, these bytes would not have matched.
    return declared[1].decode() if declared and b"utf" not in declared[1].lower() else None


def _weight_attribute(options: Options) -> str | None:
    if len(options.columns) > 1:
        raise InputError("For this format, give --columns only the attribute with the weights.")
    return next(iter(options.columns), None)


def _parsed(
    parse: Callable[[str, Options], "MultiGraph"], name: str, text: str, options: Options
) -> "MultiGraph":
    options.refuse("sheet", "skip", "decimal")
    if len(text) > limits.GRAPH_BYTES:
        raise LimitError(
            f"{name} is limited to {limits.GRAPH_BYTES >> 20} MiB. Save the graph as an edge list."
        )
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(text, options)
    except InputError:
        raise
    except Exception as error:  # A damaged file fails in any of a dozen ways.
        cause = (
            f"{brief(error.args[0])} is unknown" if type(error) is KeyError else brief(str(error))
        )
        raise InputError(f"Not valid {name}: {cause}. Save the graph again.") from None


def _graphml(text: str, options: Options) -> "MultiGraph":
    graph = _parse_graphml(text)
    has_serial_ids = all(re.fullmatch(r"n?\d+", node) for node in graph)
    return _with_names(graph, ["name", "label"], options) if has_serial_ids else graph


def _gml(text: str, options: Options) -> "MultiGraph":
    import networkx

    def with_flags(flags: str) -> "MultiGraph":
        flagged = _GML_GRAPH.sub(lambda x: f"{x[0]} {flags} " if x[1] else x[0], quoted)
        return networkx.parse_gml(flagged, label="id")

    # In quotes, decimals stay exact, and NetworkX does not read igraph's 1e-05 as 1.
    quoted = _GML_REAL.sub(lambda x: f'"{x[1]}"' if x[1] else x[0], text)
    # Only NetworkX itself declares that it has parallel edges.
    graph = with_flags("multigraph 1")
    # Gephi gives the direction edge by edge.
    directions = graph.edges(data="directed", default=graph.is_directed())
    if all_directed([bool(is_directed) for *_, is_directed in directions]):
        graph = graph if graph.is_directed() else with_flags("multigraph 1 directed 1")
    elif graph.is_directed():
        edges = graph.edges(data=True)
        graph = networkx.MultiGraph(networkx.create_empty_copy(graph))
        graph.add_edges_from(edges)
    return _with_names(graph, ["label", "name"], options)


def _with_names(graph: "MultiGraph", attributes: Sequence[str], options: Options) -> "MultiGraph":
    """Name the nodes by the first attribute that tells them apart, or else by their ids."""
    import networkx

    given = [key for key in attributes if networkx.get_node_attributes(graph, key)]
    for key in given:
        labels = {node: node if x in (None, "") else x for node, x in graph.nodes(data=key)}
        # igraph stores numbers as doubles.
        names = {node: re.sub(r"^(\d+)\.0$", r"\1", str(x)) for node, x in labels.items()}
        if len(set(names.values())) == len(names):
            return networkx.relabel_nodes(graph, names)
    if given:
        options.notes.append(f"Two nodes have the same {given[0]}, so all go by their ids.")
    return graph


def _parse_graphml(text: str) -> "MultiGraph":
    """Parse GraphML in any namespace. NetworkX's reader drops defaults and merges edges."""
    import networkx

    root = _safe_xml(text.lstrip())
    if root.tag.rpartition("}")[2] != "graphml":
        raise not_read("XML")
    if len(graphs := root.findall(".//{*}graph")) != 1:
        raise InputError(f"The file holds {len(graphs)} graphs. Save one, with no nested graphs.")
    for part in ("hyperedge", "locator"):
        if root.find(f".//{{*}}{part}") is not None:
            raise InputError(f"A {part} is not read. Save the graph as plain nodes and edges.")
    keys = {key.get("id"): key for key in root.iterfind("{*}key")}
    nodes, edges = graphs[0].findall("{*}node"), graphs[0].findall("{*}edge")
    if not all(edge.get("source") and edge.get("target") for edge in edges):
        raise InputError("An edge lacks its source or its target. Save the graph again.")
    default = {"directed": "true", "undirected": "false"}[
        graphs[0].get("edgedefault", "undirected").strip().lower()
    ]
    directions = [_BOOLEANS[edge.get("directed", default).strip().lower()] for edge in edges]
    graph = networkx.MultiDiGraph() if all_directed(directions) else networkx.MultiGraph()
    for_node, for_edge = _defaults(keys, "node"), _defaults(keys, "edge")
    graph.add_nodes_from((node.attrib["id"], for_node | _data(node, keys)) for node in nodes)
    graph.add_edges_from(
        (edge.get("source"), edge.get("target"), for_edge | _data(edge, keys)) for edge in edges
    )
    return graph


def _safe_xml(text: str) -> Any:
    import defusedxml.ElementTree

    try:
        return defusedxml.ElementTree.fromstring(text)
    except defusedxml.DefusedXmlException:
        raise InputError("XML entities are not read. Save the graph without them.") from None


def _defaults(keys: dict[str, Any], domain: str) -> dict[str, object]:
    applying = [key for key in keys.values() if key.get("for", "all") in (domain, "all")]
    return dict(
        _attribute(key, default) for key in applying for default in key.iterfind("{*}default")
    )


def _data(element: Any, keys: dict[str, Any]) -> dict[str, object]:
    return dict(_attribute(keys[data.get("key")], data) for data in element.iterfind("{*}data"))


def _attribute(key: Any, holder: Any) -> tuple[str, object]:
    # yEd keeps a label among its drawing instructions.
    for label in (*holder.iterfind(".//{*}NodeLabel"), *holder.iterfind(".//{*}EdgeLabel")):
        return "label", (label.text or "").strip()
    text = (holder.text or "").strip()
    convert = _TYPES.get(key.get("attr.type"), str) if text else str
    return key.get("attr.name", key.get("id")), convert(text)
