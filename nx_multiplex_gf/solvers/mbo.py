"""The MBO scheme: diffusion in a few eigenvectors, and a threshold, in one pass over the rows."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.solvers.eigen import Eigenpairs
from nx_multiplex_gf.solvers.jit import inlined, loop
from nx_multiplex_gf.solvers.level import Indices

_TILE = 512
"""Rows are scored a tile at a time, so that the loops run along rows and stay in the cache."""


class Stepping(NamedTuple):
    dt: float
    max_iter: int
    tol: float


class _Tile(NamedTuple):
    score: FloatArray
    best_score: FloatArray
    best: Indices


def flow(
    pairs: Eigenpairs,
    mass: FloatArray,
    labels: Indices,
    n_communities: int,
    stepping: Stepping,
    stop: BoolArray,
) -> Indices:
    """Iterate U ← argmax Φ·exp(ΔtΛ)·Φᵀ·diag(mass)·U from `labels`, which it overwrites."""
    vectors = pairs.vectors
    # A common factor changes no argmax, and this one keeps heavy weights from overflowing.
    decay = np.exp(stepping.dt * (pairs.values - pairs.values[0]))
    sums = np.zeros((n_communities, len(vectors)))
    sizes = np.bincount(labels, minlength=n_communities)
    _project(vectors, mass, labels, sums)
    tile = _Tile(*np.empty((2, _TILE), vectors.dtype), np.empty(_TILE, np.uint32))  # type: ignore[call-arg]
    for _ in range(stepping.max_iter):
        coefficients = (sums * decay).astype(vectors.dtype)
        changed = _step(vectors, mass, coefficients, labels, sums, sizes, tile)
        if changed == 0 or np.sqrt(2 * changed) < stepping.tol or stop[0]:
            break
        # An empty community scores exactly 0, whatever rounding its updates left behind.
        sums[sizes == 0] = 0
    return labels


@loop
def _project(vectors: FloatArray, mass: FloatArray, labels: Indices, sums: FloatArray) -> None:
    """ΦᵀU is a sum of rows by label."""
    for row in range(len(labels)):
        for mode in range(len(vectors)):
            sums[labels[row], mode] += mass[row] * vectors[mode, row]


@inlined
def _threshold(
    vectors: FloatArray, coefficients: FloatArray, first: int, last: int, tile: _Tile
) -> None:
    score, best_score, best = tile
    for row in range(last - first):
        best_score[row], best[row] = -np.inf, 0
    for community in range(len(coefficients)):
        for row in range(last - first):
            score[row] = 0
        for mode in range(len(vectors)):
            coefficient, vector = coefficients[community, mode], vectors[mode][first:last]
            for row in range(last - first):
                score[row] += coefficient * vector[row]
        for row in range(last - first):
            better = score[row] > best_score[row]
            best[row] = np.uint32(community) if better else best[row]
            best_score[row] = score[row] if better else best_score[row]


@loop
def _step(
    vectors: FloatArray,
    mass: FloatArray,
    coefficients: FloatArray,
    labels: Indices,
    sums: FloatArray,
    sizes: IntArray,
    tile: _Tile,
) -> int:
    """Relabel every row, update ΦᵀU for those that changed, and count them."""
    changed = 0
    for first in range(0, len(labels), _TILE):
        last = first + _TILE if first + _TILE < len(labels) else len(labels)
        _threshold(vectors, coefficients, first, last, tile)
        for row in range(first, last):
            old, new = labels[row], tile.best[row - first]
            if old != new:
                for mode in range(len(vectors)):
                    sums[old, mode] -= mass[row] * vectors[mode, row]
                    sums[new, mode] += mass[row] * vectors[mode, row]
                labels[row] = new
                sizes[old] -= 1
                sizes[new] += 1
                changed += 1
    return changed
