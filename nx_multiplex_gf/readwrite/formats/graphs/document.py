"""From the nodes and edges of a graph file to a multiplex."""

import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.convert.columns import columns_of, numbering, positions
from nx_multiplex_gf.convert.numbers import is_number, number
from nx_multiplex_gf.convert.order.layers import is_ordinal
from nx_multiplex_gf.convert.plain import (
    PlainGraph,
    check_weight_name,
    edge_weights,
    from_plain,
    layers_of,
    named_by,
    node_tables,
)
from nx_multiplex_gf.convert.unread import warn_of_periods
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.attributes import LayerAttributes
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import Source, parsing
from nx_multiplex_gf.readwrite.spells import Life, in_spells
from nx_multiplex_gf.readwrite.text.labels import typed
from nx_multiplex_gf.readwrite.text.roles import best_names, with_role

# igraph's ids are positions, and multinet's are addresses.
MERE_ID = re.compile(r"n[0-9]+|0x[0-9a-f]+|[0-9A-F]{16}")
_TIMES = ("start", "end", "timestamp")


class Edge(NamedTuple):
    source: Hashable
    target: Hashable
    is_arc: bool
    data: dict[str, Any]
    lives: Sequence[Life] = ()
    """Its own, and those of its nodes and its graph."""
    changing: Mapping[str, Life] = {}
    """The attributes whose values have times."""


class Document(NamedTuple):
    """One graph as its file has it."""

    nodes: dict[Hashable, dict[str, Any]]
    edges: list[Edge]
    data: dict[str, Any]
    naming: Sequence[str] = ()
    """The node attributes that go before the id as labels."""
    layer: str | None = None
    """The edge attribute that the format itself has for layers."""
    zone: str | None = None
    """Of its times."""


def multiplex_of(source: Source, documents: list[Document], request: Request) -> MultiplexGraph:
    """One graph that is split by an attribute, or one graph for each layer."""
    if not documents:
        raise MultiplexError(f"{source.name} holds no graph")
    with parsing(source.name, "graph"):  # such as a list where a label should be
        if not (request.windows or is_ordinal(request.options.coupling)):
            documents = [each._replace(edges=_node_by_node(each)) for each in documents]
        graphs = [_with_labels(_plain(each), each.naming, request) for each in documents]
        names = list({name: 0 for graph in graphs for name in graph.edge})
        layer = _attribute(source.name, "layer", names, request, documents[0].layer)
        weight = _attribute(source.name, "weight", names, request, None)
        aspects = request.layer_attributes() or ([] if layer is None else [layer])
        request.note(f"edge attributes: layer = {listing(aspects) or None}, weight = {weight!r}")
        for graph in graphs:
            _read_texts(graph, aspects, weight, request.decimal or ".")
        if weight is None and not request.ignores("weight"):
            unread = {
                name: [x for g in graphs for x in g.edge.get(name, ())]
                for name in names
                if name not in aspects
            }
            request.warn_of_unread(source.name, unread, ["weight"])
        if layer is not None and not (request.names("layer") or "layer" in str(layer).casefold()):
            warn_of_periods(source.name, layer, names, partial(with_role, request.columns, ()))
        is_redundant = aspects == ["layer"] and _layers_are_moments(documents[0])
        if request.windows is not None:
            aspects = [] if is_redundant and not request.names("layer") else aspects
            return _in_windows(source.name, documents, graphs[0], aspects, weight, request)
        if not is_redundant:
            _doubt_times(source.name, documents[0], aspects, weight, request)
        labels = None
        if len(graphs) > 1:
            aspects = []
        elif not aspects:
            labels = [_only_layer(source.name, graphs[0], request)]
        record = from_plain(graphs, labels, weight, aspects or None, request.options)
        return MultiplexGraph._from_supra(*record)


def _layers_are_moments(document: Document) -> bool:
    """Whether the edges' times and their attribute `layer` say the same, as `write` has it."""
    seen = set()
    for edge in document.edges:
        life = edge.lives[0] if edge.lives else ()
        if len(life) != 1 or life[0].start != life[0].end or edge.changing:
            return False
        seen.add((edge.data.get("layer"), life[0].start))
    return len(seen) > 1 and all(len(set(each)) == len(seen) for each in zip(*seen, strict=True))


def _in_windows(
    file: str,
    documents: list[Document],
    graph: PlainGraph,
    aspects: list[str],
    weight: str | None,
    request: Request,
) -> MultiplexGraph:
    if len(documents) > 1:
        raise MultiplexError(f"{file} holds several graphs; leave out window=")
    edges = documents[0].edges
    check_weight_name([graph], weight)
    for row, edge in enumerate(edges):
        if weight in edge.changing:
            graph.edge[weight][row] = None
    kinds, kind = layers_of(graph, aspects) if aspects else ([()], np.zeros(len(edges), np.int32))
    kinds = [(each,) for each in kinds] if len(aspects) == 1 else kinds
    weights = edge_weights(graph, weight, layer_name(file))
    table = EdgeTable(graph.nodes, kinds, graph.source, graph.target, kind, weights)
    lives = [[*edge.lives, _weight_life(edge, weight)] for edge in edges]
    table = in_spells(file, table, np.asarray(graph.directed), lives, request, documents[0].zone)
    return request.build(
        table, dict.fromkeys(table.layers, LayerAttributes(node=node_tables(graph)))
    )


def _weight_life(edge: Edge, weight: str | None) -> Life:
    """An edge with no times of its own is there while it has a weight, also if that is ignored."""
    if weight is None and not edge.lives[0]:
        return [spell._replace(weight=None) for spell in edge.changing.get("weight", ())]
    return [
        spell._replace(weight=float(spell.weight or 0))
        for spell in edge.changing.get(weight or "", ())
    ]


def _doubt_times(
    file: str, document: Document, aspects: list[str], weight: str | None, request: Request
) -> None:
    """Without `window=`, a dynamic graph is read as if all its edges were always there."""
    timed = [edge for edge in document.edges if any(edge.lives[:3]) or weight in edge.changing]
    if not timed:
        return
    spell = next(spell for life in (*timed[0].lives, *timed[0].changing.values()) for spell in life)
    window = 1 if is_number(spell.start or spell.end or "") else "1D"
    advice = f"give window={window!r}, or a longer one"
    if any(isinstance(edge.data.get(weight or ""), list) for edge in timed):
        raise MultiplexError(f"{file} has weights that change with time; {advice}")
    if not (request.ignores("layer") or set(aspects) & set(_TIMES)):
        warn(f"{file} has times, which are not read; to cut it into layers, {advice}")


def _numbered_nodes(document: Document) -> dict[Hashable, int]:
    return numbering([*document.nodes, *(end for edge in document.edges for end in edge[:2])])


def _plain(document: Document) -> PlainGraph:
    edges, index = document.edges, _numbered_nodes(document)
    return PlainGraph(
        list(index),
        positions((edge.source for edge in edges), index),
        positions((edge.target for edge in edges), index),
        np.array([edge.is_arc for edge in edges], bool),
        document.data,
        columns_of([document.nodes.get(node, {}) for node in index]),
        columns_of([edge.data for edge in edges]),
    )


def _node_by_node(document: Document) -> list[Edge]:
    """The order of NetworkX, so that the layers come as `from_networkx` would give them."""
    edges, index = document.edges, _numbered_nodes(document)

    def ends(edge: Edge) -> tuple[int, int]:
        u, v = index[edge.source], index[edge.target]
        return (u, v) if edge.is_arc or u < v else (v, u)

    first_seen = numbering(map(ends, edges))
    return sorted(edges, key=lambda edge: (ends(edge)[0], first_seen[ends(edge)]))


def _with_labels(graph: PlainGraph, naming: Sequence[str], request: Request) -> PlainGraph:
    """The graph with its nodes named as in other files."""
    if all(MERE_ID.fullmatch(str(node)) for node in graph.nodes):
        naming = [*naming, "name"]
    fit = (name for name in naming if _tells_apart(graph.node.get(name, [None])))
    name = request.node or next(fit, None)
    request.note(f"nodes go by {name or 'id'!r}")
    graph = named_by(graph, None if name == "id" and name not in graph.node else name)
    texts = [str(node) for node in graph.nodes]
    labels = next((each for each in (typed(texts), texts) if _tells_apart(each)), graph.nodes)
    return replace(graph, nodes=labels)


def _tells_apart(values: Sequence[Any]) -> bool:
    return len({str(value) for value in values if value not in (None, "")}) == len(values)


def _attribute(
    file: str, role: str, names: list[Any], request: Request, own: str | None
) -> str | None:
    given = request.weight_attribute(names) if role == "weight" else request.attribute(role)
    if given is not None or request.ignores(role):
        return given
    if role == "layer" and request.one_layer:  # there, "type" is a plain attribute
        names = [name for name in names if str(name).casefold() == "layer"]
    found = [names[at] for at in best_names(role, names)]
    if own is not None and all(str(name).casefold() != role for name in found):
        return own
    if len(found) > 1:
        raise MultiplexError(
            f"{file}: each of {listing(found)} could be the {role}; choose with columns="
        )
    return found[0] if found else None


def _read_texts(graph: PlainGraph, aspects: list[str], weight: str | None, decimal: str) -> None:
    """Give layers their type, and weights too: a key that declares no type gives text."""
    for layer in graph.edge.keys() & aspects:
        cells = list({cell: 0 for cell in graph.edge[layer] if isinstance(cell, str)})
        labels = {
            cell: None if new == "" else new for cell, new in zip(cells, typed(cells), strict=True)
        }
        graph.edge[layer] = [labels[x] if isinstance(x, str) else x for x in graph.edge[layer]]
    column = graph.edge.get(weight, [])
    for row, value in enumerate(column):
        if isinstance(value, str) and (decimal == "," or "," not in value):
            column[row] = parsed if (parsed := number(value, decimal)) is not None else value


def _only_layer(file: str, graph: PlainGraph, request: Request) -> Hashable:
    others = [
        name
        for name, column in graph.edge.items()
        if name not in ("id", *_TIMES) and all(isinstance(value, str) and value for value in column)
    ]
    if others and not (request.one_layer or request.ignores("layer")):
        advice = with_role(request.columns, (), "layer", others[0])
        warn(f"{file} is read as one layer; to split it, give {advice}")
    label = graph.graph.get("layer")
    return label if isinstance(label, str | int) else layer_name(file)
