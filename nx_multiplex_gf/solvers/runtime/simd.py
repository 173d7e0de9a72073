"""Operations on one row of `WIDTH` numbers.

The loops here define them, and run under a debugger or a Numba whose internals have changed.
Otherwise their namesakes in `intrinsics` run.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.solvers.runtime.jit import IS_DISABLED, WIDTH, inlined

_intrinsics: Any = None
if not IS_DISABLED:
    with suppress(ImportError, AttributeError):
        from nx_multiplex_gf.solvers.runtime import intrinsics

        _intrinsics = intrinsics
HAS_INTRINSICS = _intrinsics is not None


def faster_as(name: str) -> Callable[[Any], Any]:
    return lambda function: getattr(_intrinsics, name) if HAS_INTRINSICS else inlined(function)


@faster_as("prefetch")
def prefetch(array: np.ndarray, index: int) -> None:
    """Start to fetch `array[index]` into the cache. An index out of range does no harm."""


@faster_as("combine")
def combine(out: FloatArray, a: float, x: FloatArray, b: float, y: FloatArray) -> None:
    for lane in range(WIDTH):
        out[lane] = a * x[lane] + b * y[lane]


@faster_as("add_elementwise_product")
def add_elementwise_product(out: FloatArray, x: FloatArray, y: FloatArray) -> None:
    for lane in range(WIDTH):
        out[lane] += x[lane] * y[lane]


@faster_as("add_row_product")
def add_row_product(
    out: FloatArray,
    columns: np.ndarray,
    values: FloatArray,
    first: int,
    last: int,
    panel: FloatArray,
) -> None:
    for entry in range(first, last):
        for lane in range(WIDTH):
            out[lane] += values[entry] * panel[columns[entry], lane]


@faster_as("argmax_product")
def argmax_product(out: np.ndarray, weights: FloatArray, rows: FloatArray) -> None:
    """out = argmax(weights·rows) in each lane. Of equal scores the first wins, as in NumPy."""
    for lane in range(WIDTH):
        best, out[lane] = -np.inf, 0
        for label in range(len(weights)):
            score = 0.0
            for row in range(weights.shape[1]):
                score += weights[label, row] * rows[row, lane]
            if score > best:
                best, out[lane] = score, label
