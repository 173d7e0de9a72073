"""Arrays and sparse matrices in the types that the kernels take."""

from typing import NamedTuple, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from nx_multiplex_gf.core.errors import TooLargeError
from nx_multiplex_gf.core.types import BoolArray, FloatArray
from nx_multiplex_gf.solvers.runtime.jit import inlined, kernel, loop, routine
from nx_multiplex_gf.solvers.runtime.simd import prefetch

Indices: TypeAlias = NDArray[np.uint32]
"""Unsigned, which spares every look-up Numba's test for a negative index."""


class Rows(NamedTuple):
    """A sparse matrix by rows."""

    start: Indices
    column: Indices
    value: FloatArray


def check_entries(count: int) -> None:
    if count >= 2**31:
        raise TooLargeError("the network has 2³¹ matrix entries or more; select fewer layers")


def to_rows(matrix: sp.csr_array) -> Rows:
    """The arrays of a SciPy matrix, shared where their types allow."""
    check_entries(max(matrix.nnz, *matrix.shape))
    start, column = (
        a.astype(np.int32, copy=False).view(np.uint32) for a in (matrix.indptr, matrix.indices)
    )
    return Rows(start, column, matrix.data)


def to_matrix(rows: Rows, n_columns: int) -> sp.csr_array:
    """A SciPy matrix on the same arrays."""
    arrays = rows.value, rows.column.view(np.int32), rows.start.view(np.int32)
    return sp.csr_array(arrays, shape=(len(rows.start) - 1, n_columns))


@loop
def longest_row(rows: Rows) -> int:
    longest = 0
    for row in range(len(rows.start) - 1):
        length = np.int64(rows.start[row + 1] - rows.start[row])
        if length > longest:
            longest = int(length)
    return longest


@inlined
def prefetch_rows(rows: Rows, order: Indices, turn: int) -> None:
    """Start to fetch the rows whose turns come soon, for an order that jumps about."""
    if turn + 6 < len(order):
        prefetch(rows.start, order[turn + 6])
        first = rows.start[order[turn + 3]]
        for entry in (0, 16):
            prefetch(rows.column, first + entry)
        for entry in (0, 8, 16):
            prefetch(rows.value, first + entry)


@inlined
def prefetch_columns(rows: Rows, order: Indices, turn: int, values: np.ndarray) -> None:
    """Start to fetch what `values` holds for each column of the next row."""
    if turn + 1 < len(order):
        row = order[turn + 1]
        for entry in range(rows.start[row], rows.start[row + 1]):
            prefetch(values, rows.column[entry])


@kernel
def empty_rows(start: Indices, room: int) -> Rows:
    """Pages that are never written cost nothing, unlike the huge ones that NumPy asks for."""
    return Rows(start, np.empty(room, np.uint32), np.empty(room, np.float64))


@routine
def indices(size: int) -> Indices:
    """Zeros. All allocation goes through these few routines, so that each compiles once."""
    return np.zeros(size, np.uint32)


@routine
def reals(size: int) -> FloatArray:
    return np.zeros(size, np.float64)


@routine
def flags(size: int) -> BoolArray:
    return np.zeros(size, np.bool_)


@routine
def identity(size: int) -> Indices:
    labels = indices(size)
    for vertex in range(size):
        labels[vertex] = vertex
    return labels
