"""The nulls of `"nodes"` and `"layers"`, which leave each layer whole."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.coupling import Coupling
from nx_multiplex_gf.core.reshape import arc_ends, summed
from nx_multiplex_gf.core.supra import Supra, compact, with_values
from nx_multiplex_gf.core.types import BoolArray, FloatArray
from nx_multiplex_gf.explore.nulls.links import sides_of
from nx_multiplex_gf.graph.container import MultiplexGraph


def modes_of(supra: Supra) -> BoolArray:
    """The pairs on the second side of each two-mode layer.

    Arcs show the sides if no node both sends and receives. Without directions, the sum of the
    layers may be bipartite beyond chance where one layer has too few cycles to show it.
    """
    sends, receives = arc_ends(supra)
    has_one_mode = np.isin(supra.layer_of, supra.layer_of[sends & receives])
    unsigned = replace(supra, intra=with_values(supra.intra, abs(supra.intra.data)))
    side = _bipartition(summed(unsigned))[supra.node_of]
    side = side if side.any() else _bipartition(unsigned)
    return np.where(has_one_mode, side, receives) & (supra.degree > 0)


def _bipartition(supra: Supra) -> BoolArray:
    return sides_of(supra, np.transpose(sp.triu(supra.symmetric, 1).nonzero()))


def with_nodes_permuted(
    side: BoolArray, graph: MultiplexGraph, rng: np.random.Generator
) -> MultiplexGraph:
    """Each layer as it is, on its nodes in a random order. Those with no edge there stay."""
    supra = graph._supra
    order, linked = np.arange(supra.n_pairs), np.flatnonzero(supra.degree)
    group = (2 * supra.layer_of + side)[linked]
    places = linked[np.argsort(group, kind="stable")]
    order[places] = linked[np.argsort(group + rng.random(len(linked)))]
    return graph._with_supra(replace(supra, intra=compact(supra.intra[order][:, order])))


def with_layers_permuted(graph: MultiplexGraph, rng: np.random.Generator) -> MultiplexGraph:
    """The layers in a random order, under the same pattern of coupling."""
    order, coupling = rng.permutation(len(graph.layers)), graph._supra.coupling
    permuted = graph.select(layers=[graph.layers[layer] for layer in order])
    if coupling.by_pair is not None:
        coupling = _chain_like(graph._supra, permuted._supra)
    return permuted._with_supra(permuted._supra.with_coupling(coupling))


def _chain_like(real: Supra, null: Supra) -> Coupling:
    """The couplings by node of `real`, each at its step of the chain.

    Such couplings often exist only where a node has edges on both sides. Where the new order
    changes that, the step gets the mean coupling at steps of its new kind: the node's, or else all.
    """
    links = sp.triu(real.coupling.by_pair).tocoo()
    old, new = _kinds_of_steps(real), _kinds_of_steps(null)
    given = np.zeros(old.shape)
    given[real.layer_of[links.row], real.node_of[links.row]] = links.data
    weight = np.where(old == new, given, 0)
    for kind in 1, 2:
        totals, counts = (given * (old == kind)).sum(axis=0), (old == kind).sum(axis=0)
        mean = np.where(counts, totals / np.maximum(counts, 1), totals.sum() / max(counts.sum(), 1))
        weight += mean * ((new == kind) & (old != kind))
    pair_at = np.zeros((null.n_layers, null.n_nodes), np.int64)
    pair_at[null.layer_of, null.node_of] = np.arange(null.n_pairs)
    step, node = np.nonzero(weight)
    ends = pair_at[step, node], pair_at[step + 1, node]
    forward = sp.csr_array((weight[step, node], ends), null.intra.shape)
    return replace(real.coupling, by_pair=compact(forward + forward.T))


def _kinds_of_steps(supra: Supra) -> FloatArray:
    """Steps × nodes: 2 if it has edges in both layers, else 1 if it is in both, and else 0."""
    state = np.zeros((supra.n_layers, supra.n_nodes))
    state[supra.layer_of, supra.node_of] = 1 + (supra.degree > 0)
    return np.minimum(state[:-1], state[1:])
