"""What the reader of a p-value should know: what was assumed, and what else could explain it."""

from collections.abc import Iterator, Sequence

import numpy as np

from nx_multiplex_gf.community.dynamics import cells_of
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.coupling import Coupling
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.explore.nulls.permutations import modes_of
from nx_multiplex_gf.graph.container import MultiplexGraph

_MOST_COMPARED = 20_000
_REPEATED = 0.1
"""The share of edges that may recur in the next layer, beyond those that communities explain."""
_TURNOVER = 1.05


def on_layers(graph: MultiplexGraph, positions: Sequence[int], what: str) -> Iterator[str]:
    """Says `what` was done to some layers, if there are any."""
    names = listing([graph.layers[layer] for layer in positions])
    if len(positions) == len(graph.layers):
        yield f"all layers were {what}"
    elif positions:
        yield f"layer {names} was {what}" if len(positions) == 1 else f"layers {names} were {what}"


def on_other_causes(found: Partition, null: str, rng: np.random.Generator) -> Iterator[str]:
    """Names what the network has and its null networks lack, other than communities."""
    supra = found.graph._supra
    if _repeats_edges(supra, found.labels, rng):
        yield "layers repeat each other's edges, which can give a small p by itself"
    if null == "layers" and _has_turnover(supra):
        yield "nodes come and go gradually, which can give a small p by itself"


def _repeats_edges(supra: Supra, labels: IntArray, rng: np.random.Generator) -> bool:
    """Whether an edge recurs in the next layer more often than between look-alikes of its ends."""
    entries = supra.intra.tocoo()
    chosen = rng.choice(entries.nnz, min(entries.nnz, _MOST_COMPARED), replace=False)
    ends = _next_copies(supra)[np.stack([entries.row[chosen], entries.col[chosen]])]
    is_compared = (ends >= 0).all(axis=0) & (ends[0] != ends[1])
    if not is_compared.any():
        return False
    ends, signs = ends[:, is_compared], np.sign(entries.data[chosen][is_compared])
    own, others = (
        np.sign(supra.intra[rows, columns]) == signs
        for rows, columns in (ends, _look_alikes(supra, labels)[ends])
    )
    excess = own.astype(float) - others
    return bool(excess.mean() > max(_REPEATED, 4 * excess.std() / np.sqrt(len(excess))))


def _next_copies(supra: Supra) -> IntArray:
    """For each pair, that of its node in the next layer, or −1."""
    by_node, following = np.argsort(supra.node_of, kind="stable"), np.full(supra.n_pairs, -1)
    is_next = (np.diff(supra.node_of[by_node]) == 0) & (np.diff(supra.layer_of[by_node]) == 1)
    following[by_node[:-1][is_next]] = by_node[1:][is_next]
    return following


def _look_alikes(supra: Supra, labels: IntArray) -> IntArray:
    """Pairs of one layer, mode and community, matched in twos by degree. An odd one is its own."""
    kind = 2 * cells_of(supra.layer_of, labels) + modes_of(supra)
    order, mates = np.lexsort((supra.degree, kind)), np.arange(supra.n_pairs)
    one, other = order[:-1:2], order[1::2]
    is_alike = kind[one] == kind[other]
    mates[one[is_alike]], mates[other[is_alike]] = other[is_alike], one[is_alike]
    return mates


def _has_turnover(supra: Supra) -> bool:
    """Whether coupled layers have more of their linked nodes in common than any two layers."""
    if supra.coupling.kind == "by node":  # along a chain
        supra = supra.with_coupling(Coupling("ordinal", 1.0, supra.n_layers))
    is_linked, coupling = (supra.degree > 0).astype(float), supra.coupling
    coupled = is_linked @ supra.couple(is_linked) / (coupling.omega * coupling.links().sum())
    copies = supra.replicas @ is_linked
    return bool(coupled > _TURNOVER * copies @ (copies - 1) / (supra.n_layers**2 - supra.n_layers))
