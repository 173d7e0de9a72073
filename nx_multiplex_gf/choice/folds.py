"""Edges dealt into folds, and the merit of communities that were found without one of them."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.core.reshape import positive_part
from nx_multiplex_gf.core.supra import Supra, with_values
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.objective import terms
from nx_multiplex_gf.solvers.runtime.arrays import Indices

N_FOLDS = 4


def fold_of(supra: Supra, seed: int) -> IntArray:
    """The fold of each entry. Two nodes have one fold in all layers, so no repeat gives it away."""
    draws = np.random.default_rng(seed).integers(2**32, size=supra.n_nodes, dtype=np.uint32)
    of_pair = draws[supra.node_of] | 1
    mixed = np.repeat(of_pair, np.diff(supra.intra.indptr)) * of_pair[supra.intra.indices]
    return ((mixed >> 12) % N_FOLDS).astype(np.int8)


class Prediction(NamedTuple):
    """Shares of the weight of unseen edges that lie where their sign says they should."""

    right: float
    expected: float

    @property
    def information(self) -> float:
        """What the communities tell of such an edge, in bits: a Kullback–Leibler divergence."""
        if not 0 < self.expected < self.right or self.expected > 1 - 1e-9:
            return 0.0
        sides = (self.right, self.expected), (1 - self.right, 1 - self.expected)
        return sum(seen * math.log2(seen / chance) for seen, chance in sides if seen > 0)


def edges_of_sign(supra: Supra, sign: int) -> Supra:
    """Those edges alone, in absolute weights."""
    if sign < 0:
        supra = replace(supra, intra=with_values(supra.intra, -supra.intra.data))
    return positive_part(supra)


def prediction(unseen: Supra, sign: int, labels: Any) -> Prediction:
    """Positive edges belong within communities, and negative ones between them."""
    total = float(unseen.layer_strength.sum())
    if total == 0:
        return Prediction(0.5, 0.5)
    inside = terms.edges_inside(unseen, labels) / total
    expected = float(terms.expected_inside(unseen, labels).sum()) / total
    return Prediction(inside, expected) if sign > 0 else Prediction(1 - inside, 1 - expected)


def adjusted_rand(first: Indices, second: Indices) -> float:
    """The adjusted Rand index, or 0 where a partition is trivial.

    scikit-learn's takes longer to import than most calls take, and gives such partitions 1.
    """

    def couples(sizes: np.ndarray) -> float:
        return float(sizes @ (sizes - 1.0))

    cells = np.sort(first.astype(np.int64) * (int(second.max()) + 1) + second)
    both = couples(np.diff(np.flatnonzero(np.diff(cells, prepend=-1, append=-1))))
    one, other = couples(np.bincount(first)), couples(np.bincount(second))
    chance = one * other / max(len(first) * (len(first) - 1.0), 1)
    most = (one + other) / 2
    return (both - chance) / (most - chance) if most > chance else 0.0
