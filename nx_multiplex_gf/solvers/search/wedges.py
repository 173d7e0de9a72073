"""Random paths of two edges, from which clustering is estimated in a few milliseconds."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.types import IntArray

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
