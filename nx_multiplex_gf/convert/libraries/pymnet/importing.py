"""From pymnet, whose own meaning of a coupling holds."""

import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pymnet
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import numbering, positions
from nx_multiplex_gf.convert.couplings import undirected_links
from nx_multiplex_gf.convert.libraries.interlayer import (
    Edges,
    InterlayerEdges,
    OwnCoupling,
    by_name,
    interlayer_coupling,
    link_matrix,
    split_edges,
)
from nx_multiplex_gf.convert.libraries.pairs import plain_layer
from nx_multiplex_gf.convert.libraries.pymnet.exporting import count_up
from nx_multiplex_gf.convert.order.layers import is_ordinal
from nx_multiplex_gf.convert.plain import PlainGraph, edge_table, type_name
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.core.assemble import Options
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.coupling_forms import aspect_links, aspects_of
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import CouplingLike, FloatArray, Symmetrize


def from_pymnet(
    net: Any,
    coupling: CouplingLike | None,
    omega: float | None,
    aligned: bool | None,
    symmetrize: Symmetrize,
    signed: bool,
) -> MultiplexRecord:
    """See `MultiplexGraph.from_pymnet`."""
    if not isinstance(net, pymnet.MultilayerNetwork):
        raise TypeError(f"net must be a pymnet network, not {type_name(net)}")
    edges, interlayer = _split_edges(net)
    order = _layer_order(net, _in_fixed_order(edges), coupling)
    index = numbering(_in_fixed_order(net.iter_nodes()))
    layers = {layer: _read(net, layer, edges[layer], index) for layer in order}
    if coupling is None:
        own = _own_coupling(net, layers, interlayer, symmetrize)
    else:
        own = OwnCoupling(coupling, _named_strength(net))
    options = Options(
        own.coupling,
        next(strength for strength in (omega, own.omega, 0.0) if strength is not None),
        bool(net.fullyInterconnected) if aligned is None else aligned,
        symmetrize,
        signed=signed,
    )
    table = edge_table(index, layers, "weight")
    # A rule that the caller gives follows the order of the labels, and not that of the alphabet.
    table = replace(table, found_layers=is_ordinal(coupling) or bool(aspects_of(coupling)))
    record = from_table(table, options)
    if omega is None and own.omega is None and len(layers) > 1:
        uncoupled = replace(record.supra.coupling, unchosen=True)
        return record._replace(supra=record.supra.with_coupling(uncoupled))
    return record


def _layer_order(net: Any, layers: list[Any], coupling: CouplingLike | None) -> list[Any]:
    """For a chain, that in which the layers were added, where pymnet keeps it."""
    if is_ordinal(coupling) and isinstance(net, pymnet.MultiplexNetwork):
        return list(filter(set(layers).__contains__, net.A))
    return layers


def _split_edges(net: Any) -> tuple[Edges, InterlayerEdges]:
    if net.aspects == 0:
        return {0: list(net.edges)}, []
    layers = list(net.iter_layers())
    if net.aspects > 1:  # pymnet lists every combination of the aspects, even if no node is there
        layers = [layer for layer in layers if any(True for _ in net.iter_nodes(layer))]
    if isinstance(net, pymnet.MultiplexNetwork):  # its `edges` would list every coupling
        return {layer: list(net.A[layer].edges) for layer in layers}, []
    links = net.edges
    if net.aspects > 1:
        links = ((*link[:2], link[2:-1:2], link[3:-1:2], link[-1]) for link in links)
    return split_edges(links, layers, net.directed)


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


def _named_strength(net: Any) -> float:
    """The ω of a categorical or ordinal network of one aspect, and otherwise 1."""
    is_multiplex = isinstance(net, pymnet.MultiplexNetwork) and net.aspects == 1
    named = is_multiplex and net.couplings[0][0] in ("categorical", "ordinal")
    return net.couplings[0][1] if named else 1.0


def _own_coupling(
    net: Any,
    layers: Mapping[Hashable, PlainGraph],
    interlayer: InterlayerEdges,
    symmetrize: Symmetrize,
) -> OwnCoupling:
    kind = getattr(net, "couplings", [[None]])[0][0]
    is_network = isinstance(kind, pymnet.MultilayerNetwork)
    if not isinstance(net, pymnet.MultiplexNetwork):
        nodes = {layer: plain.nodes for layer, plain in layers.items()}
        declared = _links(kind) if is_network else None
        return interlayer_coupling(
            nodes, interlayer, symmetrize if net.directed else None, declared
        )
    if all(rule[0] == "none" for rule in net.couplings):
        return OwnCoupling()
    if net.aspects > 1:
        return _by_aspect(net.couplings, list(layers), symmetrize)
    if kind == "categorical" or (kind == "ordinal" and count_up(list(layers))):
        return OwnCoupling(kind, _named_strength(net))
    matrix = _aspect_matrix((kind, 1.0), list(layers), symmetrize)
    return OwnCoupling(matrix, _named_strength(net))


def _by_aspect(rules: Sequence[Any], layers: Sequence[Any], symmetrize: Symmetrize) -> OwnCoupling:
    """Our rules, where they mean what pymnet's do; and else the matrix that pymnet means."""
    matrix = np.zeros((len(layers), len(layers)))
    for at, rule in enumerate(rules):
        values = numbering(layer[at] for layer in layers)
        value = positions((layer[at] for layer in layers), values)
        others = [layer[:at] + layer[at + 1 :] for layer in layers]
        line = positions(others, numbering(others))
        links = _aspect_matrix(rule, list(values), symmetrize)[np.ix_(value, value)]
        matrix += np.where(line[:, None] == line, links, 0)
    infinite = [rule[1:] == (np.inf,) for rule in rules]
    if all(infinite) and len(layers) == 1:  # the matrix has no entry to show it
        return OwnCoupling("categorical", np.inf)
    ours = () if any(infinite) else aspects_of(list(rules))
    if ours and np.array_equal(aspect_links(ours, layers).toarray(), matrix):
        return OwnCoupling(ours, 1.0)
    return by_name(matrix, layers)


def _aspect_matrix(rule: Sequence[Any], values: list[Any], symmetrize: Symmetrize) -> FloatArray:
    """pymnet's ordinal coupling ties the values that differ by one."""
    if isinstance(network := rule[0], pymnet.MultilayerNetwork):
        arcs = sp.csr_array(link_matrix(_links(network), values))
        return undirected_links(arcs, symmetrize if network.directed else None).toarray()
    if rule[0] != "ordinal":
        return np.where(np.eye(len(values)), 0, rule[1] if rule[0] == "categorical" else 0)
    if not all(isinstance(value, numbers.Real) for value in values):
        raise MultiplexError(
            f"pymnet's ordinal coupling needs numbers as layers, not {listing(values)}; give "
            "coupling='ordinal', or a rule for each aspect, to chain them in their own order"
        )
    forward = link_matrix({(value, value + 1): rule[1] for value in values}, values)
    return forward + forward.T


def _links(network: Any) -> dict[tuple[Hashable, Hashable], float]:
    links = {(one, other): weight for one, other, weight in network.edges}
    back = {(other, one): weight for (one, other), weight in links.items()}
    return links if network.directed else links | back
