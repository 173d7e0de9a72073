"""Null networks, and a quick test of whether a partition stands out from theirs."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.choice.weights import evened
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.reshape import scale_layers, scale_negative_edges
from nx_multiplex_gf.core.supra import Supra, compact
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph

_N_SHUFFLES = 9
_MOST_ROUNDS = 30
_ENOUGH_SWAPS = 4
"""Rewiring ends once 99 edges in 100 have traded ends this often."""
_STANDARD_DEVIATIONS = 3


def beats_chance(found: Partition, detect: Callable[[MultiplexGraph], Partition]) -> bool:
    """Whether the Q of `found` stands out from what `detect` reaches on shuffled copies."""
    rng = np.random.default_rng(found.seed)
    scores = []
    for _ in range(_N_SHUFFLES):
        scores.append(detect(shuffled(found.graph, rng)).modularity)
        if scores[-1] >= found.modularity:
            return False
    return bool(found.modularity > np.mean(scores) + _STANDARD_DEVIATIONS * np.std(scores, ddof=1))


def shuffled(graph: MultiplexGraph, rng: np.random.Generator) -> MultiplexGraph:
    """The graph with each layer's edges rewired and their weights dealt out anew.

    Every pair keeps its number of edges of each sign, and of arcs in and out.
    """
    supra = graph._supra
    first, second, weight = supra.edges()
    kind = 2 * supra.layer_of[first] + (weight < 0)
    rows = np.argsort(kind, kind="stable")
    ends, kind = np.column_stack([first, second]).astype(np.int64)[rows], kind[rows]
    is_arc, weight = supra.is_directed[kind // 2], weight[rows]
    swaps = np.zeros(len(ends), int)
    for _ in range(_MOST_ROUNDS):
        order = np.argsort(kind + rng.random(len(ends)))
        ends, swaps = ends[order], swaps[order]
        turned = ~is_arc & (rng.random(len(ends)) < 0.5)
        ends[turned] = ends[turned, ::-1]
        swaps[_swap_ends(ends, kind, is_arc, supra.n_pairs)] += 1
        if np.count_nonzero(swaps < _ENOUGH_SWAPS) <= len(swaps) // 100:
            break
    forward, back = (
        sp.csr_array((values, tuple(ends.T)), shape=supra.intra.shape)
        for values in (weight, weight * ~is_arc)
    )
    return graph._with_supra(replace(supra, intra=compact(forward + back.T)))


def shuffled_and_evened(
    unevened: Supra, graph: MultiplexGraph, rng: np.random.Generator
) -> MultiplexGraph:
    """As `shuffled`, for a graph that `auto=True` made by evening the edges of `unevened`.

    Evening gives the heavy edges to pairs that have little else, which raises Q. Weights that
    were dealt out afterwards would lose that, and any network would look significant.
    """
    null = evened(shuffled(graph._with_supra(unevened), rng)._supra)
    positive, *negative = (
        _ratios(wanted.strength, drawn.strength)
        for wanted, drawn in zip(graph._supra.parts, null.parts, strict=True)
    )
    null = scale_layers(null, positive)
    if negative:
        null = scale_negative_edges(null, negative[0] / positive)
    return graph._with_supra(replace(graph._supra, intra=null.intra))


def _ratios(wanted: FloatArray, drawn: FloatArray) -> FloatArray:
    return np.divide(wanted, drawn, out=np.ones(len(drawn)), where=drawn > 0)


def with_nodes_permuted(graph: MultiplexGraph, rng: np.random.Generator) -> MultiplexGraph:
    """Each layer as it is, on its nodes in a random order."""
    supra = graph._supra
    order = np.argsort(supra.layer_of + rng.random(supra.n_pairs))
    return graph._with_supra(replace(supra, intra=compact(supra.intra[order][:, order])))


def with_layers_permuted(graph: MultiplexGraph, rng: np.random.Generator) -> MultiplexGraph:
    """The layers in a random order, under the same pattern of coupling."""
    order, coupling = rng.permutation(len(graph.layers)), graph._supra.coupling
    if coupling.kind == "ordinal":
        return graph.select(layers=[graph.layers[layer] for layer in order])
    return graph.with_coupling(coupling=coupling.links()[order][:, order])


def _swap_ends(ends: IntArray, kind: IntArray, is_arc: BoolArray, n_pairs: int) -> IntArray:
    """Edges 2i and 2i + 1 of one kind trade ends, unless that makes a loop or repeats an edge.

    Loops and doubled edges are easy to put inside a community, so they would raise Q.
    Returns the edges that did trade.
    """
    couples = np.arange(len(ends) // 2 * 2).reshape(-1, 2)
    couples = couples[kind[couples[:, 0]] == kind[couples[:, 1]]]
    traded = ends.copy()
    traded[couples, 1] = ends[couples[:, ::-1], 1]
    u, v = np.concatenate([traded, ends]).T
    keys = np.where(np.tile(is_arc, 2) | (u < v), u * n_pairs + v, v * n_pairs + u)
    _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    is_new = (counts[which[: len(ends)]] == 1) & (traded[:, 0] != traded[:, 1])
    allowed = couples[is_new[couples].all(axis=1)]
    ends[allowed] = traded[allowed]
    return allowed
