"""To and from pymnet. It is imported when needed, as it loads pymnet."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pymnet
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import numbering, positions, take
from nx_multiplex_gf.convert.plain import PlainGraph, edge_table, to_plain, type_name
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.core.assemble import Options, join_directions
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import CouplingLike, FloatArray, Symmetrize

_Edges: TypeAlias = dict[Hashable, list[tuple[Hashable, Hashable, float]]]
"""Layer → its edges."""
_Ties: TypeAlias = dict[tuple[Hashable, Hashable], list[float]]
"""Two layers → the weight of each link from a node in the first to its copy in the second."""


class _NetCoupling(NamedTuple):
    coupling: CouplingLike = "categorical"
    omega: float | None = None
    """None where the network has no coupling."""


def from_pymnet(
    net: Any,
    coupling: CouplingLike | None,
    omega: float | None,
    aligned: bool | None,
    symmetrize: Symmetrize,
) -> MultiplexRecord:
    """See `MultiplexGraph.from_pymnet`."""
    _check_network(net)
    edges, ties = _edges_and_ties(net)
    order = _in_fixed_order(edges)
    if isinstance(coupling, str) and coupling == "ordinal" and not _are_numbers(order):
        order = list(net.A) if isinstance(net, pymnet.MultiplexNetwork) else order
    index = numbering(_in_fixed_order(net.iter_nodes()))
    layers = {layer: _read(net, layer, edges[layer], index) for layer in order}
    if coupling is None:
        own = _own_coupling(net, layers, ties, symmetrize)
    else:
        own = _NetCoupling(coupling, _named_strength(net))
    options = Options(
        own.coupling,
        next(strength for strength in (omega, own.omega, 0.0) if strength is not None),
        bool(net.fullyInterconnected) if aligned is None else aligned,
        symmetrize,
    )
    record = from_table(edge_table(index, layers, "weight"), options)
    if omega is None and own.omega is None and len(layers) > 1:
        uncoupled = replace(record.supra.coupling, unchosen=True)
        return record._replace(supra=record.supra.with_coupling(uncoupled))
    return record


def to_pymnet(record: MultiplexRecord) -> pymnet.MultiplexNetwork:
    """See `MultiplexGraph.to_pymnet`."""
    odd = [layer for layer in record.layers if layer is None or type(layer) is tuple]
    if odd and not record.supra.aligned:
        raise MultiplexError(
            f"pymnet cannot hold the layer label {listing(odd)} when the layers have different "
            "nodes; use strings or numbers, or aligned=True"
        )
    net = pymnet.MultiplexNetwork(
        _pymnet_coupling(record), fullyInterconnected=record.supra.aligned
    )
    layers = dict(zip(record.layers, to_plain(record), strict=True))
    for layer, plain in layers.items():
        net.add_layer(layer)
        for node in plain.nodes:
            net.A[layer].add_node(node)
    # The nodes are in place. Without this, pymnet would scan a layer for both ends of each edge.
    net.fullyInterconnected = True
    for layer, plain in layers.items():
        ends = take(plain.nodes, plain.source), take(plain.nodes, plain.target)
        for u, v, weight in zip(*ends, plain.edge["weight"], strict=True):
            net.A[layer][u, v] = weight  # `net[u, u, layer] = w` refuses a loop
    net.fullyInterconnected = record.supra.aligned
    return net


def _check_network(net: Any) -> None:
    if not isinstance(net, pymnet.MultilayerNetwork):
        raise TypeError(f"net must be a pymnet network, not {type_name(net)}")
    if net.aspects > 1:
        raise MultiplexError(
            f"the network has {net.aspects} aspects, and a multiplex has one; "
            "reduce them with pymnet.aggregate"
        )


def _edges_and_ties(net: Any) -> tuple[_Edges, _Ties]:
    if net.aspects == 0:
        return {0: list(net.edges)}, {}
    if isinstance(net, pymnet.MultiplexNetwork):  # its `edges` would list every coupling
        return {layer: list(net.A[layer].edges) for layer in net.iter_layers()}, {}
    edges: _Edges = {layer: [] for layer in net.iter_layers()}
    ties: _Ties = {}
    for u, v, layer, other, weight in net.edges:
        if layer == other:
            edges[layer].append((u, v, weight))
        elif u == v:
            for link in [(layer, other)] if net.directed else [(layer, other), (other, layer)]:
                ties.setdefault(link, []).append(weight)
        else:
            raise MultiplexError(
                f"an edge joins {u!r} in layer {layer!r} to {v!r} in layer {other!r}, so this is "
                "no multiplex: there, an edge between layers joins two copies of one node"
            )
    return edges, ties


def _read(
    net: Any, layer: Hashable, edges: Sequence[tuple[Any, Any, float]], index: Mapping[Any, int]
) -> PlainGraph:
    own = index if net.fullyInterconnected else numbering(net.iter_nodes(layer))
    source, target, weight = ([edge[part] for edge in edges] for part in range(3))
    ends = positions(source, own), positions(target, own)
    return PlainGraph(list(own), *ends, bool(net.directed), edge={"weight": weight})


def _in_fixed_order(labels: Iterable[Any]) -> list[Any]:
    """pymnet keeps its labels in sets, whose order changes from process to process."""
    labels = list(labels)
    try:
        return sorted(labels, key=lambda label: _sort_key(label, by_text=False))
    except TypeError:
        return sorted(labels, key=lambda label: _sort_key(label, by_text=True))


def _sort_key(label: Any, by_text: bool) -> tuple[str, Any]:
    if isinstance(label, numbers.Real):
        return "", label
    if isinstance(label, tuple | frozenset):
        parts = [_sort_key(part, by_text) for part in label]
        return ("tuple", parts) if isinstance(label, tuple) else ("frozenset", sorted(parts))
    return type(label).__name__, repr(label) if by_text else label


def _are_numbers(labels: Iterable[Any]) -> bool:
    return all(isinstance(label, numbers.Real) for label in labels)


def _named_strength(net: Any) -> float:
    """The ω of a categorical or ordinal network, and otherwise 1."""
    is_multiplex = isinstance(net, pymnet.MultiplexNetwork)
    named = is_multiplex and net.couplings[0][0] in ("categorical", "ordinal")
    return net.couplings[0][1] if named else 1.0


def _own_coupling(
    net: Any, layers: Mapping[Hashable, PlainGraph], ties: _Ties, symmetrize: Symmetrize
) -> _NetCoupling:
    if not isinstance(net, pymnet.MultiplexNetwork):
        return _tie_coupling(net, layers, ties, symmetrize) if ties else _NetCoupling()
    kind = net.couplings[0][0]
    if isinstance(kind, pymnet.MultilayerNetwork):
        links = {(one, other): weight for one, other, weight in kind.edges}
        if not kind.directed:
            links |= {(other, one): weight for (one, other), weight in links.items()}
        matrix = _link_matrix(links, list(layers))
        return _NetCoupling(_joined(matrix, symmetrize if kind.directed else None), 1.0)
    if kind == "none":
        return _NetCoupling()
    coupling = "categorical" if kind == "categorical" else _ordinal(list(layers))
    return _NetCoupling(coupling, _named_strength(net))


def _ordinal(layers: Sequence[Any]) -> CouplingLike:
    """pymnet's ordinal coupling ties the layers whose labels differ by one."""
    if not _are_numbers(layers):
        raise MultiplexError(
            f"pymnet's ordinal coupling needs numbers as layers, not {listing(layers)}; give "
            "coupling='ordinal' to chain the layers in the order in which they were added"
        )
    if _count_up(layers):
        return "ordinal"
    forward = _link_matrix({(layer, layer + 1): 1.0 for layer in layers}, layers)
    return forward + forward.T


def _count_up(layers: Sequence[Any]) -> bool:
    return _are_numbers(layers) and all(one + 1 == other for one, other in pairwise(layers))


def _link_matrix(links: Mapping[tuple[Any, Any], float], layers: Sequence[Hashable]) -> FloatArray:
    index, matrix = numbering(layers), np.zeros((len(layers), len(layers)))
    for (one, other), weight in links.items():
        if one in index and other in index and one != other:
            matrix[index[one], index[other]] = weight
    return matrix


def _joined(matrix: FloatArray, symmetrize: Symmetrize) -> FloatArray:
    if symmetrize is not None:
        return join_directions(sp.csr_array(matrix), symmetrize).toarray()
    if not np.array_equal(matrix, matrix.T, equal_nan=True):
        raise MultiplexError(
            "the coupling of the layers is directed; give symmetrize='max', 'sum' or 'mean' to "
            "join the two directions, or coupling= to replace it"
        )
    return matrix


def _tie_coupling(
    net: Any, layers: Mapping[Hashable, PlainGraph], ties: _Ties, symmetrize: Symmetrize
) -> _NetCoupling:
    """The coupling that the links between copies spell out, by name where it has one."""
    nodes = {layer: set(plain.nodes) for layer, plain in layers.items()}
    for (one, other), weights in ties.items():
        if len(set(weights)) > 1 or len(weights) != len(nodes[one] & nodes[other]):
            raise MultiplexError(
                f"the links between layers {one!r} and {other!r} differ from node to node, and a "
                "multiplex couples all nodes alike; give coupling= to replace them"
            )
    matrix = _link_matrix({link: weights[0] for link, weights in ties.items()}, list(layers))
    matrix = _joined(matrix, symmetrize if net.directed else None)
    strength, size = float(matrix.max()), len(layers)
    if strength > 0 and np.array_equal(matrix, strength * (1 - np.eye(size))):
        return _NetCoupling("categorical", strength)
    if strength > 0 and np.array_equal(matrix, strength * (np.eye(size, k=1) + np.eye(size, k=-1))):
        return _NetCoupling("ordinal", strength)
    return _NetCoupling(matrix, 1.0)


def _pymnet_coupling(record: MultiplexRecord) -> Any:
    coupling = record.supra.coupling
    if coupling.unchosen:
        return None
    if coupling.ties:
        return "categorical", coupling.omega
    if coupling.kind == "categorical" or (coupling.kind == "ordinal" and _count_up(record.layers)):
        return coupling.kind, coupling.omega
    network = pymnet.MultilayerNetwork(aspects=0)
    for layer in record.layers:
        network.add_node(layer)
    links = sp.triu(coupling.links()).tocoo()
    for one, other, link in zip(links.row, links.col, links.data.tolist(), strict=True):
        network[record.layers[one], record.layers[other]] = coupling.omega * link
    return network
