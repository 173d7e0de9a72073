"""Dense algebra on a tall block of vectors: in place, on threads, a cacheful of rows at a time.

The chunks are the same for any number of threads, and so are the sums.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.solvers.runtime.workers import Workers

_CHUNK = 2048
_CHUNKS_PER_TASK = 16


def over_rows(task: Callable[[slice], Any], size: int, workers: Workers) -> Any:
    """The sum of what `task` returns for each chunk of rows."""

    def run(firsts: range) -> Any:
        return sum(np.asarray(task(slice(first, first + _CHUNK)), float) for first in firsts)

    firsts = range(0, size, _CHUNK)
    shares = [firsts[at : at + _CHUNKS_PER_TASK] for at in range(0, len(firsts), _CHUNKS_PER_TASK)]
    return sum(workers.fork_join(run, shares))


def gram(first: FloatArray, second: FloatArray, workers: Workers) -> FloatArray:
    """firstᵀ·second."""
    return over_rows(lambda rows: first[rows].T @ second[rows], len(first), workers)


def rotate(block: FloatArray, matrix: FloatArray, workers: Workers) -> FloatArray:
    """block ← block·matrix. Returns the Gram matrix of the new block."""
    matrix = matrix.astype(block.dtype)

    def task(rows: slice) -> FloatArray:
        block[rows] = rotated = block[rows] @ matrix
        return rotated.T @ rotated

    return over_rows(task, len(block), workers)


def whitening(products: FloatArray, dtype: Any) -> FloatArray:
    """The matrix that makes a block orthonormal, from the block's Gram matrix."""
    scale = 1 / np.sqrt(products.diagonal())
    values, vectors = np.linalg.eigh(products * scale * scale[:, None])
    floor = values[-1] * float(np.finfo(dtype).eps)
    return scale[:, None] * vectors / np.sqrt(np.maximum(values, floor))
