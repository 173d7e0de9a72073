"""To pymnet: under its own names for the couplings where it has them, and else as edges."""

import math
import numbers
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import pymnet
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import take
from nx_multiplex_gf.convert.record import MultiplexRecord
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.coupling import Coupling
from nx_multiplex_gf.core.coupling_forms import aspect_values, n_aspects
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.supra import Supra

_BYTES_PER_LINK = 400


def to_pymnet(record: MultiplexRecord) -> pymnet.MultilayerNetwork:
    """See `MultiplexGraph.to_pymnet`."""
    aspects = _aspects(record)
    _check_layers(record, aspects)
    record = _in_one_direction(record)
    # Where pymnet is fully interconnected, every combination of the aspects is a layer.
    full = record.supra.aligned and _is_grid(record.layers, aspects)
    couplings = _named_couplings(record, aspects, full)
    multiplex = _multiplex(record, couplings or [None] * aspects, full)
    return multiplex if couplings else _written_out(record, multiplex)


def count_up(labels: Sequence[Any]) -> bool:
    """Whether pymnet's ordinal coupling chains these labels as they stand."""
    are_numbers = all(isinstance(label, numbers.Real) for label in labels)
    return are_numbers and all(one + 1 == other for one, other in pairwise(labels))


def _aspects(record: MultiplexRecord) -> int:
    """Tuples are aspects, but mere labels under a coupling that takes no notice of their parts."""
    count, coupling = n_aspects(record.layers), record.supra.coupling
    if coupling.aspects or not record.supra.aligned:
        return len(coupling.aspects) or count
    is_named = coupling.kind in ("categorical", "ordinal") and not coupling.unchosen
    return count if _is_grid(record.layers, count) and not is_named else 1


def _is_grid(layers: Sequence[Any], aspects: int) -> bool:
    sizes = (len(set(values)) for values in zip(*layers, strict=True)) if aspects > 1 else ()
    return math.prod(sizes) <= len(layers)


def _check_layers(record: MultiplexRecord, aspects: int) -> None:
    supra = record.supra
    odd = [layer for layer in record.layers if layer is None or type(layer) is tuple]
    if odd and aspects == 1 and not supra.aligned:
        raise MultiplexError(
            f"pymnet cannot hold the layer label {listing(odd)} when the layers have different "
            "nodes; use strings, numbers or tuples of one length, or aligned=True"
        )
    bounds = zip(record.layers, pairwise(supra.layer_start), strict=True)
    if aspects > 1 and (empty := [layer for layer, (start, end) in bounds if start == end]):
        warn(f"pymnet cannot tell the layer {listing(empty)}, which has no nodes, from no layer")


def _in_one_direction(record: MultiplexRecord) -> MultiplexRecord:
    supra = record.supra
    if len(supra.directed) in (0, supra.n_layers):
        return record
    both = [label for label, arcs in zip(record.layers, supra.is_directed, strict=True) if not arcs]
    warn(
        f"pymnet has one direction for all layers, so each edge of {listing(both)} becomes two "
        "arcs, which leaves Q as it is"
    )
    return record._replace(supra=replace(supra, directed=tuple(range(supra.n_layers))))


def _named_couplings(record: MultiplexRecord, aspects: int, full: bool) -> list[Any]:
    """One for each aspect, if pymnet lists the couplings rightly under them."""
    coupling = record.supra.coupling
    if coupling.unchosen:
        return [None] * aspects
    if aspects > 1:
        return _named_rules(coupling, record.layers) if full else []
    if coupling.is_infinite:
        return [("categorical", coupling.omega)]
    if coupling.kind == "ordinal" and full and count_up(record.layers):
        return [("ordinal", coupling.omega)]
    return [] if coupling.all_to_all is None else [("categorical", coupling.all_to_all)]


def _named_rules(coupling: Coupling, layers: Sequence[Hashable]) -> list[Any]:
    if coupling.is_infinite:
        return [("categorical", math.inf)] * n_aspects(layers)
    rules = []
    for at, (rule, weight) in enumerate(coupling.aspects):
        if rule == "ordinal" and not count_up(aspect_values(layers, at)):
            return []
        rules.append(None if rule == "none" else (rule, coupling.omega * weight))
    return rules


def _multiplex(record: MultiplexRecord, couplings: list[Any], full: bool) -> Any:
    supra = record.supra
    net = pymnet.MultiplexNetwork(couplings, bool(supra.directed), fullyInterconnected=full)
    nodes, layers = _add_layers(record, net)
    for node, layer in zip(nodes, layers, strict=True):
        net.A[layer].add_node(node)
    # The nodes are in place. Without this, pymnet would scan a layer for both ends of each edge.
    net.fullyInterconnected = True
    for u, v, weight in zip(*(column.tolist() for column in supra.edges()), strict=True):
        net.A[layers[u]][nodes[u], nodes[v]] = weight  # `net[u, u, layer] = w` refuses a loop
    net.fullyInterconnected = full
    return net


def _add_layers(record: MultiplexRecord, net: Any) -> tuple[list[Any], list[Any]]:
    """Give the node and the layer of each pair."""
    for layer in record.layers:
        for aspect, value in enumerate(_parts(layer, net), 1):
            net.add_layer(value, aspect)
    return take(record.nodes, record.supra.node_of), take(record.layers, record.supra.layer_of)


def _parts(layer: Any, net: Any) -> tuple[Any, ...]:
    return tuple(layer) if net.aspects > 1 else (layer,)


def _written_out(record: MultiplexRecord, multiplex: Any) -> pymnet.MultilayerNetwork:
    """Each coupling as an edge: pymnet cannot list the edges of a multiplex that has a network."""
    supra, interlayer = record.supra, _interlayer(record.supra)
    require_memory(_BYTES_PER_LINK * interlayer.nnz, "listing the couplings", "export fewer layers")
    net = pymnet.MultilayerNetwork(
        multiplex.aspects, 0, multiplex.directed, multiplex.fullyInterconnected
    )
    nodes, layers = _add_layers(record, net)
    pairs = [(node, *_parts(layer, net)) for node, layer in zip(nodes, layers, strict=True)]
    for pair in pairs:
        net.add_node(pair[0], layer=pair[1:] if net.aspects > 1 else pair[1])
    for columns in (supra.edges(), (interlayer.row, interlayer.col, interlayer.data)):
        for one, other, weight in zip(*(column.tolist() for column in columns), strict=True):
            net[pairs[one]][pairs[other]] = weight
    net.A, net.couplings = multiplex.A, [(_network_of_layers(record),)]
    return net


def _interlayer(supra: Supra) -> sp.coo_array:
    if supra.coupling.is_infinite:
        interlayer = supra.with_coupling(Coupling("categorical", 1.0, supra.n_layers)).inter()
        interlayer.data[:] = math.inf
    else:
        interlayer = supra.inter()
    return (interlayer if supra.directed else sp.triu(interlayer)).tocoo()


def _network_of_layers(record: MultiplexRecord) -> pymnet.MultilayerNetwork:
    """It keeps the coupling of two layers that share no node."""
    coupling, network = record.supra.coupling, pymnet.MultilayerNetwork(aspects=0)
    for layer in record.layers:
        network.add_node(layer)
    if coupling.is_infinite:
        coupling = Coupling("categorical", math.inf, coupling.n_layers)
    if coupling.by_pair is None:
        links = sp.triu(coupling.links()).tocoo()
        for one, other, link in zip(links.row, links.col, links.data.tolist(), strict=True):
            network[record.layers[one], record.layers[other]] = coupling.omega * link
    return network
