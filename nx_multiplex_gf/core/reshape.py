"""New multiplexes from old ones, at the level of arrays."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.coupling import Coupling
from nx_multiplex_gf.core.supra import Supra, compact, row_blocks, sum_by
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray

_SAME_WEIGHT = 1e-12


def at_omega(supra: Supra, omega: float) -> Supra:
    return supra.with_coupling(supra.coupling.with_omega(omega))


def scale_layers(supra: Supra, factors: FloatArray) -> Supra:
    """Each layer's edges times its factor."""
    return replace(supra, intra=compact(sp.diags_array(factors[supra.layer_of]) @ supra.intra))


def scale_negative_edges(supra: Supra, factors: FloatArray) -> Supra:
    """Each layer's negative edges times its factor."""
    intra = supra.intra.copy()
    by_entry = np.repeat(factors, np.diff(intra.indptr[supra.layer_start]))
    intra.data *= np.where(intra.data < 0, by_entry, 1)
    return replace(supra, intra=compact(intra))


def with_entries(supra: Supra, kept: BoolArray) -> Supra:
    """The same pairs with some of the entries of `intra`."""
    intra, size = supra.intra, np.count_nonzero(kept)
    arrays = np.empty(size), np.empty(size, intra.indices.dtype), np.zeros_like(intra.indptr)
    for rows, entries, _ in row_blocks(intra):
        own, filled = np.flatnonzero(kept[entries]) + entries.start, arrays[2][rows.start]
        arrays[2][1:][rows] = filled + np.searchsorted(own, intra.indptr[1:][rows])
        arrays[0][filled : filled + len(own)] = intra.data[own]
        arrays[1][filled : filled + len(own)] = intra.indices[own]
    return replace(supra, intra=sp.csr_array(arrays, intra.shape))


def by_degrees(supra: Supra) -> Supra:
    """The network under a null model that goes by degrees: its own, unless that is constant."""
    return supra.with_null_model("configuration") if supra.null_model == "constant" else supra


def positive_part(supra: Supra) -> Supra:
    """The positive edges, under a null model that goes by degrees."""
    supra = by_degrees(supra)
    return with_entries(supra, supra.intra.data > 0) if supra.signed else supra


def undirected(supra: Supra) -> Supra:
    """Each edge with the mean weight of its two arcs."""
    return replace(supra, intra=supra.symmetric, directed=()) if supra.directed else supra


def summed(supra: Supra) -> Supra:
    """One layer, the sum of all. Its rows are not sorted, which would take as long again."""
    intra, n_nodes = supra.intra, supra.n_nodes
    arrays = intra.data, supra.node_of.astype(intra.indices.dtype)[intra.indices], intra.indptr
    total = supra.replicas @ sp.csr_array(arrays, (supra.n_pairs, n_nodes))
    nodes, coupling = np.arange(n_nodes, dtype=np.int32), Coupling("categorical", 1.0, 1)
    directed = (0,) * bool(supra.directed)
    return Supra(total, nodes, np.array([0, n_nodes]), n_nodes, coupling, directed)


def with_groups_apart(supra: Supra, group: IntArray, omega: float) -> Supra:
    """A node of its own for each node in each group of layers, under categorical coupling.

    That couples the layers all to all within a group, and not at all between two.
    """
    keys = group[supra.layer_of].astype(np.int64) * supra.n_nodes + supra.node_of
    used, node_of = np.unique(keys, return_inverse=True)
    coupling = Coupling("categorical", omega, supra.n_layers)
    return replace(supra, node_of=node_of.astype(np.int32), n_nodes=len(used), coupling=coupling)


def density(supra: Supra) -> float:
    """The share that is joined of the possible node pairs: from a sender to another receiver."""
    sends, receives = arc_ends(supra)
    n_sending, n_receiving, n_both = (
        sum_by(supra.layer_of, 1.0 * each, supra.n_layers)
        for each in (sends, receives, sends & receives)
    )
    return supra.intra.nnz / max(n_sending @ n_receiving - n_both.sum(), 1e-9)


def arc_ends(supra: Supra) -> tuple[BoolArray, BoolArray]:
    """The node-layer pairs that send an arc, and those that receive one. Two modes do only one."""
    sends = np.any([part.sent > 0 for part in supra.parts], axis=0)
    return sends, np.any([part.received > 0 for part in supra.parts], axis=0)


def subset(supra: Supra, nodes: IntArray, layers: IntArray) -> tuple[Supra, IntArray]:
    """The multiplex on `nodes` and `layers`, in their order, and the nodes that it still has."""
    node = _rank(nodes, supra.n_nodes)[supra.node_of]
    layer = _rank(layers, supra.n_layers)[supra.layer_of]
    pairs = np.flatnonzero((node >= 0) & (layer >= 0))
    pairs = pairs[np.lexsort((node[pairs], layer[pairs]))]
    used, node_of = np.unique(node[pairs], return_inverse=True)
    layer_start = np.searchsorted(layer[pairs], np.arange(len(layers) + 1))
    intra = compact(supra.intra[pairs][:, pairs])
    coupling = supra.coupling.among(layers, pairs)
    directed = tuple(np.flatnonzero(supra.is_directed[layers]).tolist())
    part = Supra(intra, node_of.astype(np.int32), layer_start, len(used), coupling, directed)
    return part.with_null_model(supra.null_model), nodes[used]


def without_unused_nodes(supra: Supra) -> tuple[Supra, IntArray]:
    """The multiplex on the nodes that have a pair, and those nodes."""
    used = np.flatnonzero(np.bincount(supra.node_of))
    if len(used) < supra.n_nodes:
        node_of = _rank(used, supra.n_nodes)[supra.node_of].astype(np.int32)
        supra = replace(supra, node_of=node_of, n_nodes=len(used))
    return supra, used


def same_content(first: Supra, second: Supra, nodes: IntArray, layers: IntArray) -> bool:
    """Whether `second`, with its nodes and layers in the given order, is `first`."""
    ordered, _ = subset(second, nodes, layers)
    if not (
        np.array_equal(first.node_of, ordered.node_of)
        and np.array_equal(first.layer_start, ordered.layer_start)
        and first.directed == ordered.directed
    ):
        return False
    if first.coupling.is_infinite or second.coupling.is_infinite:
        return first.coupling.is_infinite == second.coupling.is_infinite and _close(
            first.intra, ordered.intra
        )
    if "by node" in (first.coupling.kind, second.coupling.kind):
        if second.coupling.kind == "ordinal":  # in its own order of the layers
            chain = replace(second.coupling, kind="custom", custom=second.coupling.links())
            ordered, _ = subset(second.with_coupling(chain), nodes, layers)
        couplings = compact(first.inter()), compact(ordered.inter())
        return _close(first.intra, ordered.intra) and _close(*couplings)
    ours = first.coupling.omega * first.coupling.links()
    theirs = second.coupling.omega * second.coupling.links()[layers][:, layers]
    return _close(first.intra, ordered.intra) and _close(compact(ours), compact(theirs))


def _rank(chosen: IntArray, size: int) -> IntArray:
    rank = np.full(size, -1)
    rank[chosen] = np.arange(len(chosen))
    return rank


def _close(first: sp.csr_array, second: sp.csr_array) -> bool:
    """Equal but for rounding, as parallel edges add up differently in another order."""
    return (
        np.array_equal(first.indptr, second.indptr)
        and np.array_equal(first.indices, second.indices)
        and np.allclose(first.data, second.data, rtol=_SAME_WEIGHT, atol=0)
    )
