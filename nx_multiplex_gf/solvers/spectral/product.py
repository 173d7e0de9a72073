"""A flow operator times a panel of 16 vectors, reading the matrix once for all of them."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.objective.operators import FlowOperator
from nx_multiplex_gf.solvers.runtime.arrays import Rows, to_rows
from nx_multiplex_gf.solvers.runtime.jit import inlined, loop
from nx_multiplex_gf.solvers.runtime.simd import (
    WIDTH,
    add_elementwise_product,
    add_row_product,
    combine,
)
from nx_multiplex_gf.solvers.runtime.task_queue import Team, close, finish, new_team, post, take
from nx_multiplex_gf.solvers.runtime.workers import Workers

_ENTRIES_PER_TASK = 20_000
_TASKS_PER_THREAD = 16
_LINE_BYTES = 64


class Step(NamedTuple):
    """out ← scale·(A − shift)·panel − keep·out + source·weights, with a weight for each column.

    With several rows of weights it is a recurrence: each step's `out` is the next one's `panel`.
    """

    scale: Any
    shift: Any
    keep: Any
    source: FloatArray
    weights: FloatArray


class _Operator(NamedTuple):
    sparse: Rows
    diagonal: FloatArray
    factors: Rows
    signed: Rows
    """The transposed factors times their signs."""
    projected: FloatArray
    cuts: tuple[IntArray, IntArray]
    """Where the tasks begin and end, among the rows of `signed` and of `sparse`."""


@inlined
def _project(rows: Rows, panel: FloatArray, out: FloatArray, first: int, last: int) -> None:
    for row in range(first, last):
        for lane in range(WIDTH):
            out[row, lane] = 0
        add_row_product(
            out[row], rows.column, rows.value, rows.start[row], rows.start[row + 1], panel
        )


@inlined
def _step_row(
    operator: _Operator, panel: FloatArray, step: Step, out: FloatArray, total: FloatArray, row: Any
) -> None:
    sparse, factors, after = operator.sparse, operator.factors, row + np.uint64(1)
    combine(total, operator.diagonal[row] - step.shift, panel[row], 0, panel[row])
    for rows, vectors in ((sparse, panel), (factors, operator.projected)):
        add_row_product(total, rows.column, rows.value, rows.start[row], rows.start[after], vectors)
    combine(out[row], step.scale, total, -step.keep, out[row])


@loop
def _work(
    operator: _Operator,
    panels: tuple[FloatArray, FloatArray],
    step: Step,
    team: Team,
    total: FloatArray,
    leads: np.bool_,
) -> None:
    while True:
        task = take(team.queue, leads)
        if task < 0:
            return
        order, stage = team.step[0], team.step[1]
        panel, out, cuts = panels[order % 2], panels[1 - order % 2], operator.cuts[stage]
        if stage == 0:
            _project(operator.signed, panel, operator.projected, cuts[task], cuts[task + 1])
        else:
            for row in range(np.uint64(cuts[task]), np.uint64(cuts[task + 1])):
                _step_row(operator, panel, step, out, total, row)
                add_elementwise_product(out[row], step.source[row], step.weights[order])
        finish(team.queue)


@loop
def _lead(
    operator: _Operator,
    panels: tuple[FloatArray, FloatArray],
    step: Step,
    team: Team,
    total: FloatArray,
    stop: BoolArray,
) -> None:
    for order in range(len(step.weights)):
        for stage in range(0 if stop[0] else 2):
            team.step[0], team.step[1] = order, stage
            post(team.queue, len(operator.cuts[stage]) - 1)
            _work(operator, panels, step, team, total, np.bool_(True))
    close(team.queue)


def new_block(size: int, width: int, dtype: Any) -> FloatArray:
    """Zeros, with rows that start on cache lines."""
    room = np.zeros(size * width + _LINE_BYTES, dtype)
    offset = -room.ctypes.data % _LINE_BYTES // room.itemsize
    return room[offset : offset + size * width].reshape(size, width)


def _cuts(work: IntArray) -> IntArray:
    """Rows that cut the work into tasks, where `work` is that before each row and in all."""
    inner = np.searchsorted(work, np.arange(_ENTRIES_PER_TASK, work[-1], _ENTRIES_PER_TASK))
    return np.unique(np.r_[0, inner, len(work) - 1]).astype(np.int64)


class Product:
    """An operator divided by `unit`, in one precision, ready for the kernel."""

    def __init__(self, operator: FlowOperator, unit: float, dtype: Any, workers: Workers) -> None:
        self.dtype, self._workers = np.dtype(dtype), workers
        # Entries in single precision are of order 1. They are shared, and each step divides.
        self._divisor = unit if operator.sparse.dtype == dtype == np.float32 else 1.0
        unit /= self._divisor
        factors = operator.factors / np.sqrt(unit)
        signed = sp.csr_array((factors @ sp.diags_array(operator.signs)).T)
        diagonal = (operator.diagonal / unit).astype(dtype)
        work = operator.sparse.indptr + operator.factors.indptr + 4 * np.arange(operator.size + 1)
        self._operator = _Operator(
            self._rows(operator.sparse, unit),
            diagonal,
            self._rows(factors),
            self._rows(signed),
            new_block(signed.shape[0], WIDTH, dtype),
            (_cuts(signed.indptr), _cuts(work)),
        )
        self._members = workers.team_for(work[-1] / _TASKS_PER_THREAD)

    def multiply(self, block: FloatArray, out: FloatArray) -> None:
        """out ← A·block, for a width that is a multiple of 16."""
        for first in range(0, block.shape[1], WIDTH):
            columns = slice(first, first + WIDTH)
            panel, result = (np.ascontiguousarray(whole[:, columns]) for whole in (block, out))
            self.step(panel, result, Step(1, 0, 0, panel, np.zeros(WIDTH)))
            if block.shape[1] > WIDTH:  # else `result` is `out` itself
                out[:, columns] = result

    def step(self, panel: FloatArray, out: FloatArray, step: Step) -> None:
        """Fused steps. A row's sum never spans threads, so their number changes nothing."""
        number, team = self.dtype.type, new_team()
        weights = np.atleast_2d(step.weights).astype(self.dtype)
        scale, shift = step.scale / self._divisor, step.shift * self._divisor
        given = Step(number(scale), number(shift), number(step.keep), step.source, weights)

        def take_part(member: int) -> None:
            total = new_block(2, WIDTH, self.dtype)[0]  # on a cache line of its own
            if member > 0:
                _work(self._operator, (panel, out), given, team, total, np.False_)
            else:
                _lead(self._operator, (panel, out), given, team, total, self._workers.stop)

        self._workers.fork_join(take_part, self._members)

    def _rows(self, matrix: sp.csr_array, unit: float = 1.0) -> Rows:
        if unit == 1 and matrix.dtype == self.dtype:
            return to_rows(matrix)
        values = np.divide(matrix.data, unit, out=np.empty(len(matrix.data), self.dtype))
        return to_rows(matrix)._replace(value=values)
