"""GraphML, GML and GEXF, which NetworkX parses."""

import io
import re
import warnings
from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import Source, parsing
from nx_multiplex_gf.readwrite.text.columns import best_names
from nx_multiplex_gf.readwrite.text.decoding import decode
from nx_multiplex_gf.readwrite.text.labels import typed
from nx_multiplex_gf.readwrite.text.numbers import number

_DECLARATION = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["'][^>]*>""")


def read_graphml(source: Source, request: Request) -> MultiplexGraph:
    def parse() -> list[nx.Graph]:
        # `nx.read_graphml` would drop all graphs but the first.
        data = _xml(source, request)
        data = data.replace(
            b"<graphml>", b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        )
        return list(nx.GraphMLReader()(path=io.BytesIO(data)))

    return _multiplex(source, "GraphML", parse, request)


def read_gexf(source: Source, request: Request) -> MultiplexGraph:
    return _multiplex(
        source, "GEXF", lambda: [nx.read_gexf(io.BytesIO(_xml(source, request)))], request
    )


def read_gml(source: Source, request: Request) -> MultiplexGraph:
    def parse() -> list[nx.Graph]:
        # Other programs write parallel edges without the flag that NetworkX asks for.
        text = request.text(source).data.decode()
        if not re.search(r"\bmultigraph\s+1\b", text):
            text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
        graph = nx.parse_gml(text, label=None)
        return [_by_attribute(graph, "label") or _by_attribute(graph, "name") or graph]

    return _multiplex(source, "GML", parse, request)


def _xml(source: Source, request: Request) -> bytes:
    """The file as UTF-8: editors change the encoding and leave its declaration."""
    declared = _DECLARATION.match(source.data.lstrip()[:200])
    encoding = declared[1].decode() if declared else None
    if encoding is None or encoding.lower().startswith("utf") or request.encoding:
        encoding = request.encoding
    data = decode(source, encoding).data
    return re.sub(rb"\A\s*<\?xml[^>]*>", lambda found: b"\n" * found[0].count(b"\n"), data)


def _multiplex(
    source: Source, kind: str, parse: Callable[[], list[nx.Graph]], request: Request
) -> MultiplexGraph:
    with parsing(source.name, kind), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of ports and of keys with no type
        graphs = [_with_labels(graph) for graph in parse()]
    if not graphs:
        raise MultiplexError(f"{source.name} holds no graph")
    names = list({name: 0 for g in graphs for *_, data in g.edges(data=True) for name in data})
    layer, weight = (_attribute(source.name, role, names, request) for role in ("layer", "weight"))
    for graph in graphs:
        _read_text_weights(graph, weight, request.decimal or ".")
    layers: Any = graphs
    if len(graphs) == 1 and layer is not None:
        layers = _with_layer_labels(graphs[0], layer)
    elif len(graphs) == 1:
        label = graphs[0].graph.get("layer")
        layers = {label if isinstance(label, str | int) else layer_name(source.name): graphs[0]}
        if not (request.one_layer or request.ignores("layer")) and (others := _texts(graphs[0])):
            warn(
                f"{source.name} is read as one layer; to split it, give columns='layer={others[0]}'"
            )
    options = request.options._asdict()
    split_by = layer if len(graphs) == 1 else None
    with parsing(source.name, kind):  # such as a list where a label should be
        return MultiplexGraph.from_networkx(layers, weight=weight, layer=split_by, **options)


def _texts(graph: nx.Graph) -> list[str]:
    """The edge attributes that could name layers."""
    edges = graph.edges(data=True)
    names = {
        name: 0 for *_, data in edges for name, value in data.items() if isinstance(value, str)
    }
    return [name for name in names if name not in ("id", "networkx_key")]


def _attribute(file: str, role: str, names: list[Any], request: Request) -> str | None:
    if (given := request.attribute(role)) is not None or request.ignores(role):
        return given
    if role == "layer" and request.one_layer:  # there, "type" is a plain attribute
        names = [name for name in names if str(name).casefold() == "layer"]
    found = [names[at] for at in best_names(role, names)]
    if len(found) > 1:
        raise MultiplexError(
            f"{file}: each of {listing(found)} could be the {role}; choose with columns="
        )
    return found[0] if found else None


def _with_labels(graph: nx.Graph) -> nx.Graph:
    """The graph with its nodes named as in other files, and with the defaults filled in."""
    for name, value in graph.graph.pop("edge_default", {}).items():
        for *_, data in graph.edges(data=True):
            data.setdefault(name, value)
    graph.graph.pop("node_default", None)
    if all(re.fullmatch(r"n[0-9]+", str(node)) for node in graph):  # igraph's ids are positions
        graph = _by_attribute(graph, "name") or graph
    labels = typed([str(node) for node in graph])
    if len(set(labels)) < len(graph):
        return graph
    return nx.relabel_nodes(graph, dict(zip(graph, labels, strict=True)))


def _with_layer_labels(graph: nx.Graph, layer: str) -> nx.Graph:
    records = [data for *_, data in graph.edges(data=True) if isinstance(data.get(layer), str)]
    cells = list(dict.fromkeys(data[layer] for data in records))
    labels = dict(zip(cells, typed(cells), strict=True))
    for data in records:
        data[layer] = labels[data[layer]]
    return graph


def _by_attribute(graph: nx.Graph, name: str) -> nx.Graph | None:
    """The graph with an attribute as its node labels, if that tells all nodes apart."""
    labels: dict[Hashable, Any] = nx.get_node_attributes(graph, name)
    if len({str(label) for label in labels.values()}) < len(graph):
        return None
    for _, data in graph.nodes(data=True):
        del data[name]
    return nx.relabel_nodes(graph, {node: str(label) for node, label in labels.items()})


def _read_text_weights(graph: nx.Graph, weight: str | None, decimal: str) -> None:
    """A key that declares no type gives text."""
    for *_, data in graph.edges(data=True):
        value = data.get(weight)
        if isinstance(value, str) and (decimal == "," or "," not in value):
            data[weight] = parsed if (parsed := number(value, decimal)) is not None else value
