"""Whether a partition is better than those of random networks with the same degrees."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.graph import MultiplexGraph
from nx_multiplex_gf.core.supra import compact

_N_SHUFFLES = 9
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
    """The graph with the ends of each layer's edges paired anew, at random."""
    supra = graph._supra
    first, second, weight = supra.edges()
    ends = np.concatenate([first, second])
    ends = ends[np.lexsort((rng.random(len(ends)), supra.layer_of[ends]))]
    half = sp.csr_array((weight, (ends[::2], ends[1::2])), shape=supra.intra.shape)
    return graph._with_supra(replace(supra, intra=compact(half + half.T)))
