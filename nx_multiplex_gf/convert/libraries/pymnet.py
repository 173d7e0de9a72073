"""To and from pymnet. It is imported when needed, as it loads pymnet."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import pymnet
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import numbering, take
from nx_multiplex_gf.convert.libraries.pairs import plain_layer
from nx_multiplex_gf.convert.libraries.ties import (
    Edges,
    OwnCoupling,
    Ties,
    edges_and_ties,
    joined,
    link_matrix,
    tie_coupling,
)
from nx_multiplex_gf.convert.order.labels import own_orders
from nx_multiplex_gf.convert.order.layers import is_ordinal
from nx_multiplex_gf.convert.plain import PlainGraph, edge_table, to_plain, type_name
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.core.assemble import Options
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import CouplingLike, Symmetrize

_BYTES_PER_LINK = 400


def from_pymnet(
    net: Any,
    coupling: CouplingLike | None,
    omega: float | None,
    aligned: bool | None,
    symmetrize: Symmetrize,
    signed: bool,
) -> MultiplexRecord:
    """See `MultiplexGraph.from_pymnet`."""
    _check_network(net)
    edges, ties = _edges_and_ties(net)
    order = _layer_order(net, _in_fixed_order(edges), coupling)
    index = numbering(_in_fixed_order(net.iter_nodes()))
    layers = {layer: _read(net, layer, edges[layer], index) for layer in order}
    if coupling is None:
        own = _own_coupling(net, layers, ties, symmetrize)
    else:
        own = OwnCoupling(coupling, _named_strength(net))
    options = Options(
        own.coupling,
        next(strength for strength in (omega, own.omega, 0.0) if strength is not None),
        bool(net.fullyInterconnected) if aligned is None else aligned,
        symmetrize,
        signed=signed,
    )
    record = from_table(edge_table(index, layers, "weight"), options)
    if omega is None and own.omega is None and len(layers) > 1:
        uncoupled = replace(record.supra.coupling, unchosen=True)
        return record._replace(supra=record.supra.with_coupling(uncoupled))
    return record


def to_pymnet(record: MultiplexRecord) -> pymnet.MultilayerNetwork:
    """See `MultiplexGraph.to_pymnet`."""
    odd = [layer for layer in record.layers if layer is None or type(layer) is tuple]
    if odd and not record.supra.aligned:
        raise MultiplexError(
            f"pymnet cannot hold the layer label {listing(odd)} when the layers have different "
            "nodes; use strings or numbers, or aligned=True"
        )
    couplings = _pymnet_coupling(record)
    net = pymnet.MultiplexNetwork(couplings, fullyInterconnected=record.supra.aligned)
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
    return _written_out(record, net) if isinstance(couplings, pymnet.MultilayerNetwork) else net


def _layer_order(net: Any, layers: list[Any], coupling: CouplingLike | None) -> list[Any]:
    """For a chain: the order of the labels, or else that in which the layers were added."""
    if not is_ordinal(coupling) or not layers:
        return layers
    layers = list(net.A) if isinstance(net, pymnet.MultiplexNetwork) else layers
    orders = own_orders(layers)
    return [layers[at] for at in orders[0]] if len(orders) == 1 else layers


def _check_network(net: Any) -> None:
    if not isinstance(net, pymnet.MultilayerNetwork):
        raise TypeError(f"net must be a pymnet network, not {type_name(net)}")
    if net.aspects > 1:
        raise MultiplexError(
            f"the network has {net.aspects} aspects, and a multiplex has one; "
            "reduce them with pymnet.aggregate"
        )


def _edges_and_ties(net: Any) -> tuple[Edges, Ties]:
    if net.aspects == 0:
        return {0: list(net.edges)}, {}
    if isinstance(net, pymnet.MultiplexNetwork):  # its `edges` would list every coupling
        return {layer: list(net.A[layer].edges) for layer in net.iter_layers()}, {}
    return edges_and_ties(net.edges, net.iter_layers(), net.directed)


def _read(
    net: Any, layer: Hashable, edges: list[tuple[Any, Any, float]], index: dict[Any, int]
) -> PlainGraph:
    own = index if net.fullyInterconnected else numbering(net.iter_nodes(layer))
    return plain_layer(own, edges, bool(net.directed))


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
    net: Any, layers: Mapping[Hashable, PlainGraph], ties: Ties, symmetrize: Symmetrize
) -> OwnCoupling:
    kind = getattr(net, "couplings", [[None]])[0][0]
    links = _links(kind) if isinstance(kind, pymnet.MultilayerNetwork) else None
    if not isinstance(net, pymnet.MultiplexNetwork):
        nodes = {layer: plain.nodes for layer, plain in layers.items()}
        return tie_coupling(nodes, ties, symmetrize if net.directed else None, links)
    if links is not None:
        matrix = link_matrix(links, list(layers))
        return OwnCoupling(joined(matrix, symmetrize if kind.directed else None), 1.0)
    if kind == "none":
        return OwnCoupling()
    coupling = "categorical" if kind == "categorical" else _ordinal(list(layers))
    return OwnCoupling(coupling, _named_strength(net))


def _links(network: Any) -> dict[tuple[Hashable, Hashable], float]:
    links = {(one, other): weight for one, other, weight in network.edges}
    back = {(other, one): weight for (one, other), weight in links.items()}
    return links if network.directed else links | back


def _ordinal(layers: Sequence[Any]) -> CouplingLike:
    """pymnet's ordinal coupling ties the layers whose labels differ by one."""
    if not _are_numbers(layers):
        raise MultiplexError(
            f"pymnet's ordinal coupling needs numbers as layers, not {listing(layers)}; give "
            "coupling='ordinal' to chain the layers in the order in which they were added"
        )
    if _count_up(layers):
        return "ordinal"
    forward = link_matrix({(layer, layer + 1): 1.0 for layer in layers}, layers)
    return forward + forward.T


def _count_up(layers: Sequence[Any]) -> bool:
    return _are_numbers(layers) and all(one + 1 == other for one, other in pairwise(layers))


def _pymnet_coupling(record: MultiplexRecord) -> Any:
    """Its name, where pymnet lists the couplings rightly under one; or a network of the layers."""
    coupling = record.supra.coupling
    if coupling.unchosen:
        return None
    if coupling.ties:
        return "categorical", coupling.omega
    if coupling.kind == "ordinal" and record.supra.aligned and _count_up(record.layers):
        return "ordinal", coupling.omega
    if coupling.all_to_all is not None:
        return "categorical", coupling.all_to_all
    network = pymnet.MultilayerNetwork(aspects=0)
    for layer in record.layers:
        network.add_node(layer)
    links = sp.triu(coupling.links()).tocoo()
    for one, other, link in zip(links.row, links.col, links.data.tolist(), strict=True):
        network[record.layers[one], record.layers[other]] = coupling.omega * link
    return network


def _written_out(record: MultiplexRecord, multiplex: Any) -> pymnet.MultilayerNetwork:
    """Each coupling as an edge: pymnet cannot list the edges of a multiplex that has a network."""
    supra = record.supra
    ties = sp.triu(supra.inter()).tocoo()
    require_memory(_BYTES_PER_LINK * ties.nnz, "listing the couplings", "export fewer layers")
    net = pymnet.MultilayerNetwork(aspects=1, fullyInterconnected=supra.aligned)
    nodes, layers = take(record.nodes, supra.node_of), take(record.layers, supra.layer_of)
    for layer in record.layers:
        net.add_layer(layer)
    for node, layer in zip(nodes, layers, strict=True):
        net.add_node(node, layer=layer)
    for columns in (supra.edges(), (ties.row, ties.col, ties.data)):
        for one, other, weight in zip(*(column.tolist() for column in columns), strict=True):
            net[nodes[one], nodes[other], layers[one], layers[other]] = weight
    net.A, net.couplings = multiplex.A, multiplex.couplings
    return net
