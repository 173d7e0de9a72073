"""How alike the partitions of several folds are."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from nx_multiplex_gf.core.types import FloatArray, IntArray


def mean_ari(found: Sequence[IntArray], strata: IntArray) -> float:
    """The mean adjusted Rand index of any two, or 0 where the partitions are trivial.

    Only node pairs within a stratum count. Across layers it is often arbitrary which community
    continues which.
    """
    possible = np.maximum(_count_together(strata), 1)
    together, indices = [_count_together(strata, labels) for labels in found], []
    for one, other in combinations(range(len(found)), 2):
        both = _count_together(strata, found[one], found[other]).sum()
        chance = (together[one] * together[other] / possible).sum()
        most = (together[one] + together[other]).sum() / 2
        indices.append((both - chance) / (most - chance) if most > chance + 1e-9 else 0.0)
    return float(np.mean(indices))


def _count_together(strata: IntArray, *partitions: IntArray) -> FloatArray:
    """By stratum, the ordered node pairs that share a community in all the partitions."""
    cells, span = strata.astype(np.int64), 1
    for labels in partitions:
        count = int(labels.max(initial=0)) + 1
        cells, span = cells * count + labels, span * count
    if cells.max(initial=0) < 4 * len(cells):  # a small table needs no sorting
        sizes = np.bincount(cells)
        cells = np.arange(len(sizes))
    else:
        cells, sizes = np.unique(cells, return_counts=True)
    return np.bincount(cells // span, sizes * (sizes - 1.0)).astype(float)
