"""Layers of spatial neighbours, which have no scale of their own.

Such a layer predicts its own held-out edges best when it is cut into tiles, whatever the
communities are. It shows in how the nodes within r steps of one node grow in number: as r² in a
plane, and as r³ in a volume. In other networks they grow exponentially, or stop at a community.
"""

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.reshape import positive_part
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.model_selection import thresholds

_N_CENTRES = 64


def spatial_layers(supra: Supra) -> list[int]:
    """None of them, unless another layer has edges by which to choose."""
    positive = positive_part(supra)
    linked = np.flatnonzero(positive.layer_strength).tolist()
    if not 1 < len(linked) <= thresholds.MOST_LAYERS_COMPARED:
        return []
    pairs = np.flatnonzero(positive.degree)
    by_layer = np.split(pairs, np.searchsorted(pairs, supra.layer_start[1:-1]))
    spatial = [layer for layer in linked if _is_spatial(positive.symmetric, by_layer[layer])]
    return spatial if len(spatial) < len(linked) else []


def _is_spatial(edges: sp.csr_array, pairs: IntArray) -> bool:
    """Whether the median ball grows as in space from the radius 1 to 2, 4 and 8."""
    centres = np.random.default_rng(0).choice(pairs, min(len(pairs), _N_CENTRES), replace=False)
    rows = np.arange(len(centres))
    balls = sp.csr_array((np.ones(len(rows)), (rows, centres)), (len(rows), edges.shape[0]))
    balls, room = _grown(balls, edges), thresholds.LARGEST_BALL * len(pairs)
    if _size(balls) <= thresholds.FEWEST_SPATIAL_NEIGHBOURS:  # with its centre
        return False
    for doubling, most in enumerate(thresholds.SPATIAL_GROWTH):
        before = _size(balls)
        if before * 2 ** (len(thresholds.SPATIAL_GROWTH) - doubling) > room:
            return False
        for _ in range(2**doubling):
            if _size(balls := _grown(balls, edges)) > min(most * before, room):
                return False
        if _size(balls) < 2 * before:
            return False
    return True


def _grown(balls: sp.csr_array, edges: sp.csr_array) -> sp.csr_array:
    return (balls + balls @ edges).sign()


def _size(balls: sp.csr_array) -> float:
    return float(np.median(np.diff(balls.indptr)))
