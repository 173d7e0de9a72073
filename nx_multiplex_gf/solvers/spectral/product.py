"""A flow operator times a panel of 16 vectors, reading the matrix once for all of them."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.objective.operators import FlowOperator
from nx_multiplex_gf.solvers.runtime.arrays import Rows, to_rows
from nx_multiplex_gf.solvers.runtime.jit import loop
from nx_multiplex_gf.solvers.runtime.simd import (
    WIDTH,
    add_elementwise_product,
    add_row_product,
    combine,
)
from nx_multiplex_gf.solvers.runtime.workers import Workers

_ENTRIES_PER_TASK = 200_000
_LINE_BYTES = 64


class Step(NamedTuple):
    """out ← scale·(A − shift)·panel − keep·out + source·weights, with a weight for each column."""

    scale: Any
    shift: Any
    keep: Any
    source: FloatArray
    weights: FloatArray


@loop
def _project(rows: Rows, panel: FloatArray, out: FloatArray, first: int, last: int) -> None:
    for row in range(first, last):
        for lane in range(WIDTH):
            out[row, lane] = 0
        add_row_product(
            out[row], rows.column, rows.value, rows.start[row], rows.start[row + 1], panel
        )


@loop
def _step_rows(
    operator: tuple[Rows, FloatArray, Rows],
    panel: FloatArray,
    projected: FloatArray,
    step: Step,
    out: FloatArray,
    total: FloatArray,
    first: int,
    last: int,
) -> None:
    sparse, diagonal, factors = operator
    for row in range(np.uint64(first), np.uint64(last)):
        after = row + np.uint64(1)
        combine(total, diagonal[row] - step.shift, panel[row], 0, panel[row])
        add_row_product(
            total, sparse.column, sparse.value, sparse.start[row], sparse.start[after], panel
        )
        add_row_product(
            total,
            factors.column,
            factors.value,
            factors.start[row],
            factors.start[after],
            projected,
        )
        combine(out[row], step.scale, total, -step.keep, out[row])
        add_elementwise_product(out[row], step.source[row], step.weights)


def new_block(size: int, width: int, dtype: Any) -> FloatArray:
    """Zeros, with rows that start on cache lines."""
    room = np.zeros(size * width + _LINE_BYTES, dtype)
    offset = -room.ctypes.data % _LINE_BYTES // room.itemsize
    return room[offset : offset + size * width].reshape(size, width)


class Product:
    """An operator divided by `unit`, in one precision, ready for the kernel."""

    def __init__(self, operator: FlowOperator, unit: float, dtype: Any, workers: Workers) -> None:
        self.dtype, self._workers = np.dtype(dtype), workers
        factors = operator.factors / np.sqrt(unit)
        signed = sp.csr_array((factors @ sp.diags_array(operator.signs)).T)
        diagonal = (operator.diagonal / unit).astype(dtype)
        self._operator = self._rows(operator.sparse, unit), diagonal, self._rows(factors)
        self._signed = self._rows(signed)
        self._projected = new_block(signed.shape[0], WIDTH, dtype)
        work = operator.sparse.indptr + operator.factors.indptr + 4 * np.arange(operator.size + 1)
        self._row_shares, self._factor_shares = self._shares(work), self._shares(signed.indptr)

    def multiply(self, block: FloatArray, out: FloatArray) -> None:
        """out ← A·block, for a width that is a multiple of 16."""
        for first in range(0, block.shape[1], WIDTH):
            columns = slice(first, first + WIDTH)
            panel, result = (np.ascontiguousarray(whole[:, columns]) for whole in (block, out))
            self.step(panel, result, Step(1, 0, 0, panel, np.zeros(WIDTH)))
            if block.shape[1] > WIDTH:  # else `result` is `out` itself
                out[:, columns] = result

    def step(self, panel: FloatArray, out: FloatArray, step: Step) -> None:
        """One fused step. A row's sum never spans threads, so their number changes nothing."""
        number = self.dtype.type
        step = Step(*map(number, step[:3]), step.source, step.weights.astype(self.dtype))  # type: ignore[call-arg]
        projected = self._projected

        def advance(share: tuple[int, int]) -> None:
            total = new_block(2, WIDTH, self.dtype)[
                0
            ]  # on a cache line that no other thread writes
            _step_rows(self._operator, panel, projected, step, out, total, *share)

        self._run(
            lambda share: _project(self._signed, panel, projected, *share), self._factor_shares
        )
        self._run(advance, self._row_shares)

    def _rows(self, matrix: sp.csr_array, unit: float = 1.0) -> Rows:
        values = np.divide(matrix.data, unit, out=np.empty(len(matrix.data), self.dtype))
        return to_rows(matrix)._replace(value=values)

    def _shares(self, work: np.ndarray) -> list[tuple[int, int]]:
        """Ranges of rows with about equal work: several a thread, as some miss the cache more."""
        most = 1 if self._workers.n_threads == 1 else 4 * self._workers.n_threads
        count = int(np.clip(work[-1] // _ENTRIES_PER_TASK, 1, most))
        cuts = np.searchsorted(work, np.arange(1, count) * (int(work[-1]) // count))
        return list(pairwise([0, *cuts.tolist(), len(work) - 1]))

    def _run(self, task: Callable[[tuple[int, int]], None], shares: list[tuple[int, int]]) -> None:
        if len(shares) == 1:
            task(shares[0])
        else:
            self._workers.map(task, shares)
