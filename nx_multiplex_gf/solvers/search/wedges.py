"""Random paths of two edges, from which clustering is estimated in a few milliseconds."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.types import FloatArray, IntArray

_LEAST_TRANSITIVITY = 0.01
_SAMPLES = 20_000


class Wedges(NamedTuple):
    one: IntArray
    centre: IntArray
    other: IntArray


def random_wedges(matrix: sp.csr_array, rng: np.random.Generator) -> Wedges:
    """A random entry, and another of its row. The two may be the same."""
    entry = np.sort(rng.integers(matrix.nnz, size=_SAMPLES))
    centre = np.searchsorted(matrix.indptr, entry, side="right") - 1
    second = rng.integers(matrix.indptr[centre], matrix.indptr[centre + 1])
    return Wedges(matrix.indices[entry], centre, matrix.indices[second])


def has_triangles(matrix: sp.csr_array, rng: np.random.Generator) -> bool:
    """Whether so many wedges close that local moves see the communities as well as a flow."""
    if matrix.nnz == 0:
        return False
    one, _, other = random_wedges(matrix, rng)
    return bool(np.mean((matrix[one, other] > 0) & (one != other)) >= _LEAST_TRANSITIVITY)


def closed_wedges(
    matrix: sp.csr_array, block: IntArray, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """For random wedges, 1 if each is closed, and 1 if it is with another end from that block.

    The matrix must be symmetric, so that each end of a wedge has a row.
    """
    if matrix.nnz == 0:
        return np.zeros(0), np.zeros(0)
    one, centre, other = random_wedges(matrix, rng)
    swapped = _drawn_from_block(block, np.diff(matrix.indptr), other, rng)
    wedge = (one != other) & (one != swapped) & (centre != swapped)
    if not wedge.any():
        return np.zeros(0), np.zeros(0)
    return np.sign(matrix[one[wedge], other[wedge]]), np.sign(matrix[one[wedge], swapped[wedge]])


def is_block_model(matrix: sp.csr_array, block: IntArray, rng: np.random.Generator) -> bool:
    """Whether the blocks explain the triangles, so that no groups hide within them.

    Only the wedges that chance leaves open can show that, and a complete graph has none.
    """
    closed, by_chance = np.abs(closed_wedges(matrix, block, rng))
    return bool(np.sum(closed - by_chance) < _LEAST_TRANSITIVITY * np.sum(1 - by_chance))


def _drawn_from_block(
    block: IntArray, size: IntArray, pairs: IntArray, rng: np.random.Generator
) -> IntArray:
    """For each of `pairs` a member of its block, drawn in proportion to `size`."""
    order = np.argsort(block, kind="stable")
    ends = np.r_[0, np.cumsum(size[order])]
    low, high = (ends[np.searchsorted(block[order], block[pairs], s)] for s in ("left", "right"))
    return order[np.searchsorted(ends, rng.integers(low, high), side="right") - 1]
