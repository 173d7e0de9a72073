"""Whether a partition is better than those of random networks with the same degrees."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.supra import compact
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph

_N_SHUFFLES = 9
_N_ROUNDS = 30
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

    Every pair keeps its number of edges.
    """
    supra = graph._supra
    first, second, weight = supra.edges()
    ends, layer = np.column_stack([first, second]).astype(np.int64), supra.layer_of[first]
    for _ in range(_N_ROUNDS):
        ends = rng.permuted(ends[np.lexsort((rng.random(len(ends)), layer))], axis=1)
        _swap_ends(ends, layer, supra.n_pairs)
    half = sp.csr_array((weight, tuple(ends.T)), shape=supra.intra.shape)
    return graph._with_supra(replace(supra, intra=compact(half + half.T)))


def _swap_ends(ends: IntArray, layer: IntArray, n_pairs: int) -> None:
    """Edges 2i and 2i + 1 trade ends, unless that makes a loop or repeats an edge.

    Loops and doubled edges are easy to put inside a community, so they would raise Q.
    """
    couples = np.arange(len(ends) // 2 * 2).reshape(-1, 2)
    couples = couples[layer[couples[:, 0]] == layer[couples[:, 1]]]
    traded = ends.copy()
    traded[couples, 1] = ends[couples[:, ::-1], 1]
    keys = np.sort(np.concatenate([traded, ends]), axis=1) @ [n_pairs, 1]
    _, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
    is_new = (counts[which[: len(ends)]] == 1) & (traded[:, 0] != traded[:, 1])
    allowed = couples[is_new[couples].all(axis=1)]
    ends[allowed] = traded[allowed]
