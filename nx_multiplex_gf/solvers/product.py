"""A flow operator times a panel of 16 vectors, reading the matrix once for all of them."""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.objective.operators import FlowOperator
from nx_multiplex_gf.solvers.jit import loop
from nx_multiplex_gf.solvers.level import Rows, to_rows
from nx_multiplex_gf.solvers.workers import Workers

WIDTH = 16
"""In single precision a row of a panel is one cache line."""
_ENTRIES_PER_THREAD = 150_000
_LINE_BYTES = 64
_intrinsic: Any = intrinsic  # its type hints count the typing context as an argument


class Step(NamedTuple):
    """out ← scale·(A − shift)·panel − keep·out + source·weights, with a weight for each column."""

    scale: Any
    shift: Any
    keep: Any
    source: FloatArray
    weights: FloatArray


@_intrinsic
def _add_row_product(
    typing: Any, total: Any, columns: Any, values: Any, first: Any, last: Any, panel: Any
) -> Any:
    """total += Σ values[e]·panel[columns[e]] for e in range(first, last).

    It is written in LLVM's vector type, as Numba would not keep the 16 sums in registers.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        def data(position: int) -> Any:
            return context.make_array(signature.args[position])(
                context, builder, args[position]
            ).data

        vector = ir.VectorType(context.get_value_type(panel.dtype), WIDTH)
        target, rows = (builder.bitcast(data(place), vector.as_pointer()) for place in (0, 5))
        sums = cgutils.alloca_once_value(builder, builder.load(target, align=4))
        lanes = ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None)
        with cgutils.for_range(builder, args[4], start=args[3]) as entry:
            column, value = (builder.load(builder.gep(data(at), [entry.index])) for at in (1, 2))
            row = builder.load(builder.gep(rows, [builder.zext(column, ir.IntType(64))]), align=4)
            single = builder.insert_element(ir.Constant(vector, None), value, ir.IntType(32)(0))
            term = builder.fmul(builder.shuffle_vector(single, single, lanes), row)
            builder.store(builder.fadd(builder.load(sums), term), sums)
        builder.store(builder.load(sums), target, align=4)

    return types.void(total, columns, values, types.int64, types.int64, panel), emit


@loop
def _project(rows: Rows, panel: FloatArray, out: FloatArray, first: int, last: int) -> None:
    for row in range(first, last):
        _add_row_product(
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
    width = panel.shape[1]  # not the constant, whose loops LLVM would unroll and not vectorise
    for row in range(np.uint64(first), np.uint64(last)):
        own = diagonal[row] - step.shift
        for lane in range(width):
            total[lane] = own * panel[row, lane]
        after = row + np.uint64(1)
        _add_row_product(
            total, sparse.column, sparse.value, sparse.start[row], sparse.start[after], panel
        )
        _add_row_product(
            total,
            factors.column,
            factors.value,
            factors.start[row],
            factors.start[after],
            projected,
        )
        for lane in range(width):
            driven = step.source[row, lane] * step.weights[lane] - step.keep * out[row, lane]
            out[row, lane] = step.scale * total[lane] + driven


def new_panel(size: int, dtype: Any) -> FloatArray:
    """A panel of zeros whose rows start on cache lines."""
    room = np.zeros(size * WIDTH + _LINE_BYTES, dtype)
    offset = -room.ctypes.data % _LINE_BYTES // room.itemsize
    return room[offset : offset + size * WIDTH].reshape(size, WIDTH)


class Product:
    """An operator divided by `unit`, in one precision, ready for the kernel."""

    def __init__(self, operator: FlowOperator, unit: float, dtype: Any, workers: Workers) -> None:
        self.dtype, self._workers = np.dtype(dtype), workers
        factors = operator.factors / np.sqrt(unit)
        signed = sp.csr_array((factors @ sp.diags_array(operator.signs)).T)
        diagonal = (operator.diagonal / unit).astype(dtype)
        self._operator = self._rows(operator.sparse, unit), diagonal, self._rows(factors)
        self._signed = self._rows(signed)
        work = operator.sparse.indptr + operator.factors.indptr + 4 * np.arange(operator.size + 1)
        self._row_shares, self._factor_shares = self._shares(work), self._shares(signed.indptr)

    def __matmul__(self, vectors: FloatArray) -> FloatArray:
        """The product with a block whose width is a multiple of 16."""
        result, panel = np.empty_like(vectors), new_panel(len(vectors), self.dtype)
        for first in range(0, vectors.shape[1], WIDTH):
            panel[:] = vectors[:, first : first + WIDTH]
            out = np.zeros_like(panel)
            self.step(panel, out, Step(1, 0, 0, panel, np.zeros(WIDTH)))
            result[:, first : first + WIDTH] = out
        return result

    def step(self, panel: FloatArray, out: FloatArray, step: Step) -> None:
        """One fused step. A row's sum never spans threads, so their number changes nothing."""
        number = self.dtype.type
        step = Step(*map(number, step[:3]), step.source, step.weights.astype(self.dtype))  # type: ignore[call-arg]
        projected = np.zeros((len(self._signed.start) - 1, WIDTH), self.dtype)

        def advance(share: tuple[int, int]) -> None:
            total = new_panel(2, self.dtype)[0]  # on a cache line that no other thread writes
            _step_rows(self._operator, panel, projected, step, out, total, *share)

        self._run(
            lambda share: _project(self._signed, panel, projected, *share), self._factor_shares
        )
        self._run(advance, self._row_shares)

    def _rows(self, matrix: sp.csr_array, unit: float = 1.0) -> Rows:
        values = np.divide(matrix.data, unit, out=np.empty(len(matrix.data), self.dtype))
        return to_rows(matrix)._replace(value=values)

    def _shares(self, work: np.ndarray) -> list[tuple[int, int]]:
        """Ranges of rows with about equal work."""
        count = int(np.clip(work[-1] // _ENTRIES_PER_THREAD, 1, self._workers.n_threads))
        cuts = np.searchsorted(work, np.arange(1, count) * (int(work[-1]) // count))
        return list(pairwise([0, *cuts.tolist(), len(work) - 1]))

    def _run(self, task: Callable[[tuple[int, int]], None], shares: list[tuple[int, int]]) -> None:
        if len(shares) == 1:
            task(shares[0])
        else:
            self._workers.map(task, shares)
