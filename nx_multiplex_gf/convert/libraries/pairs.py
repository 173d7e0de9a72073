"""One graph whose nodes are `(node, layer)` pairs."""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from nx_multiplex_gf.convert.columns import checked_numbering, numbering, positions
from nx_multiplex_gf.convert.libraries.interlayer import interlayer_coupling, split_edges
from nx_multiplex_gf.convert.order.layers import is_ordinal
from nx_multiplex_gf.convert.plain import PlainGraph, check_weight_name, edge_table, edge_weights
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.core.assemble import Options
from nx_multiplex_gf.core.attributes import LayerAttributes, detached
from nx_multiplex_gf.core.coupling import checked_omega
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import CouplingLike


def from_pairs(
    whole: PlainGraph, weight: Hashable | None, coupling: CouplingLike | None, options: Options
) -> MultiplexRecord:
    """The multiplex of a supra-graph. Without `coupling`, its edges across layers give that."""
    check_weight_name([whole], weight)
    nodes, directed = _nodes_by_layer(whole), bool(whole.directed)
    ends: Any = map(whole.edge_at, range(len(whole.source)))
    weights = edge_weights(whole, weight, "any").tolist()
    links = [(u[0], v[0], u[1], v[1], w) for (u, v), w in zip(ends, weights, strict=True)]
    edges, interlayer = split_edges(links, nodes, directed)
    layers = {layer: plain_layer(own, edges[layer], directed) for layer, own in nodes.items()}
    pairs: Any = whole.nodes
    table = edge_table(numbering(node for node, _ in pairs), layers, "weight")
    if coupling is None and interlayer:
        own = interlayer_coupling(nodes, interlayer, options.symmetrize if directed else None)
        factors = checked_omega(options.omega), own.omega or 0
        omega = math.prod(factors) if all(factors) else 0.0
        options = options._replace(coupling=own.coupling, omega=omega)
        if is_ordinal(own.coupling):
            table = replace(table, categories=[list(nodes)])
    else:  # the order of the layers is free, as no coupling of the graph's own rests on it
        options = options if coupling is None else options._replace(coupling=coupling)
        table = replace(table, found_layers=True)
    return from_table(table, options, _node_attributes(whole))


def plain_layer(nodes: dict[Hashable, int], edges: list[Any], directed: bool) -> PlainGraph:
    """The graph of numbered nodes and of rows `(u, v, weight)`."""
    source, target, weight = ([edge[part] for edge in edges] for part in range(3))
    ends = positions(source, nodes), positions(target, nodes)
    return PlainGraph(list(nodes), *ends, directed, edge={"weight": weight})


def warn_of_pairs(graph: PlainGraph) -> None:
    """Say so if what is read as one layer has all the marks of a supra-graph."""
    pairs: Any = graph.nodes
    if not all(_is_pair(pair) and isinstance(pair[1], str) for pair in pairs):
        return
    rows = zip(graph.source.tolist(), graph.target.tolist(), strict=True)
    fits = all(pairs[u][0] == pairs[v][0] or pairs[u][1] == pairs[v][1] for u, v in rows)
    if fits and 1 < len({node for node, _ in pairs}) < len(pairs):
        warn(
            f"the graph is read as one layer, though its nodes look like (node, layer) pairs, as "
            f"{pairs[0]!r} does; use MultiplexGraph.from_supra_graph, or give the graph in a list"
        )


def _is_pair(value: Any) -> bool:
    return isinstance(value, tuple) and len(value) == 2


def _nodes_by_layer(whole: PlainGraph) -> dict[Hashable, dict[Hashable, int]]:
    pairs: Any = whole.nodes
    for odd in (pair for pair in pairs if not _is_pair(pair)):
        raise MultiplexError(f"the node {odd!r} is no (node, layer) pair; see from_networkx")
    checked_numbering(
        [part for pair in pairs for part in pair], lambda at: f"a part of {pairs[at // 2]!r}"
    )
    nodes: dict[Hashable, dict[Hashable, int]] = {}
    for node, layer in pairs:
        own = nodes.setdefault(layer, {})
        own[node] = len(own)
    return nodes


def _node_attributes(whole: PlainGraph) -> dict[Hashable, LayerAttributes]:
    pairs: Any = whole.nodes
    attributes = {layer: LayerAttributes() for _, layer in pairs}
    for name, column in whole.node.items():
        for (node, layer), value in zip(pairs, detached(column), strict=True):
            if value is not None:
                attributes[layer].node.setdefault(name, {})[node] = value
    return attributes
