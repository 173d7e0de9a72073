"""The largest eigenpairs of a flow operator.

Large problems take Chebyshev-filtered subspace iteration. It works on a block, so it finds
every copy of a repeated eigenvalue, where one Lanczos run finds too few. The filter is applied
to the residuals, so that it can run in single precision and still converge in double.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.core.errors import ConvergenceError
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.objective.operators import FlowOperator
from nx_multiplex_gf.solvers.product import WIDTH, Product, Step, new_panel
from nx_multiplex_gf.solvers.workers import Workers

_ATTEMPTS = 2
_MAX_DEGREE = 250
_BLOCKS_IN_MEMORY = 6


class Precision(NamedTuple):
    dtype: Any
    spread_share: float
    """A residual must be below this share of the spread of the block's eigenvalues,"""
    range_share: float
    """or below this share of the range of the whole spectrum."""
    amplification: float
    """The most that one filter may grow a vector, so that the block keeps its rank."""
    max_products: int
    dense_size: int
    """Up to this size a dense solver is faster."""


EXACT = Precision(np.float64, 1e-5, 1e-11, 1e6, 10_000, 1200)
ROUGH = Precision(np.float32, 1e-1, 1.2e-3, 1e3, 160, 100)


class Eigenpairs(NamedTuple):
    values: FloatArray
    """Largest first."""
    vectors: FloatArray
    """One to a row."""


def largest_eigenpairs(
    operator: FlowOperator,
    count: int,
    precision: Precision,
    rng: np.random.Generator,
    workers: Workers,
    spectrum: tuple[float, float] | None = None,
) -> Eigenpairs:
    """The `count` largest eigenpairs. `spectrum` holds all eigenvalues, if the caller knows one."""
    width = WIDTH * math.ceil(max(count + 2, 1.2 * count) / WIDTH)
    for _ in range(_ATTEMPTS):
        if operator.size <= max(precision.dense_size, 3 * width):
            return _dense(operator, count, precision)
        _require_room(operator.size, width, count, precision)
        solver = _FilteredIteration(operator, spectrum or _gershgorin(operator), precision, workers)
        if (found := solver.solve(count, width, rng)) is not None:
            return found
        width *= 2
    raise ConvergenceError(
        f"the {count} leading eigenpairs did not converge, even in a subspace of {width // 2} "
        "vectors; weights of very different sizes cause this, so try fewer n_eigenpairs, "
        "with_layer_weights('equal'), or strategy='refined'"
    )


def _require_room(size: int, width: int, count: int, precision: Precision) -> None:
    require_memory(
        _BLOCKS_IN_MEMORY * np.dtype(precision.dtype).itemsize * size * width,
        f"finding {count:,} eigenpairs of {size:,} pairs",
        "ask for fewer n_eigenpairs or n_communities",
    )


def _dense(operator: FlowOperator, count: int, precision: Precision) -> Eigenpairs:
    _require_room(operator.size, operator.size, count, EXACT)
    values, vectors = np.linalg.eigh(operator @ np.eye(operator.size))
    leading = vectors.T[::-1][:count]
    return Eigenpairs(values[::-1][:count], np.ascontiguousarray(leading, precision.dtype))


def low_rank_norm(operator: FlowOperator) -> float:
    """A bound on the norm of the operator's negative low-rank term: its largest row sum."""
    negative = np.maximum(-operator.signs, 0)
    sums = operator.factors.T @ (operator.factors @ negative)
    return float(sums[negative > 0].max(initial=0))


def _gershgorin(operator: FlowOperator) -> tuple[float, float]:
    ones = np.ones(operator.size)
    radius = operator.sparse @ ones
    coupled = operator.factors @ (np.maximum(operator.signs, 0) * (operator.factors.T @ ones))
    lowest = float((operator.diagonal - radius).min()) - low_rank_norm(operator)
    return lowest, float((operator.diagonal + radius + coupled).max())


class _FilteredIteration:
    """Works in units of the spectrum's range, so that no scale of weights can overflow."""

    def __init__(
        self,
        operator: FlowOperator,
        spectrum: tuple[float, float],
        precision: Precision,
        workers: Workers,
    ) -> None:
        self.size, self.precision, self.workers = operator.size, precision, workers
        self.unit = (spectrum[1] - spectrum[0]) or 1.0
        self.lowest, self.highest = spectrum[0] / self.unit - 1e-3, spectrum[1] / self.unit
        self.single = self.product = Product(operator, self.unit, np.float32, workers)
        if precision.dtype != np.float32:
            self.product = Product(operator, self.unit, precision.dtype, workers)

    def solve(self, count: int, width: int, rng: np.random.Generator) -> Eigenpairs | None:
        block: FloatArray = rng.random((self.size, width), self.precision.dtype) - 0.5
        products = degree = 0
        while products <= self.precision.max_products and not self.workers.stop[0]:
            values, block, residuals = self._ritz_pairs(block)
            norms = np.sqrt(np.einsum("ij,ij->j", residuals, residuals)).astype(float)
            allowed = self.precision.spread_share * (values[0] - values[-1])
            if norms[:count].max() <= max(allowed, self.precision.range_share):
                return Eigenpairs(self.unit * values[:count], block[:, :count].T.copy())
            # Early Ritz values lie far below the eigenvalues that the filter will amplify.
            top = min(values[0] + norms[0], self.highest) if degree else self.highest
            cutoff, degree = self._design_filter(values, count, top, degree)
            for first in range(0, width, WIDTH):
                panel = slice(first, first + WIDTH)
                scale = np.maximum(norms[panel], 1e-30).astype(block.dtype)
                unit_residuals = residuals[:, panel] / scale
                block[:, panel] += scale * self._filter(
                    unit_residuals, values[panel], cutoff, degree
                )
            products += degree + 1
            self.workers.bar.update(0)
        return None

    def _ritz_pairs(self, block: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The best eigenvalues and vectors within the block's span, and their residuals."""
        block = block @ _whitening(block).astype(block.dtype)
        image, whitening = self.product @ block, _whitening(block)  # again, to mend rounding
        values, rotation = np.linalg.eigh(whitening.T @ (block.T @ image) @ whitening)
        values, rotation = values[::-1], (whitening @ rotation[:, ::-1]).astype(block.dtype)
        block, image = block @ rotation, image @ rotation
        image -= block * values.astype(block.dtype)
        return values, block, image

    def _design_filter(
        self, values: FloatArray, count: int, top: float, last_degree: int
    ) -> tuple[float, int]:
        """The end of the interval to damp, and the degree of the polynomial."""
        # A repeated eigenvalue may fill the block, and must still lie clear of the interval.
        cutoff = min(values[-1], values[count - 1] - (1.5 / _MAX_DEGREE) ** 2)
        cutoff = max(cutoff, self.lowest + 5e-4)
        growth = math.acosh(max(1 + 2 * (top - cutoff) / (cutoff - self.lowest), 1 + 1e-9))
        most = min(_MAX_DEGREE, self.precision.max_products // 4, 3 * last_degree or _MAX_DEGREE)
        return cutoff, int(np.clip(math.acosh(self.precision.amplification) / growth, 1, most))

    def _filter(
        self, residuals: FloatArray, values: FloatArray, cutoff: float, degree: int
    ) -> FloatArray:
        """T(A)·x/T(θ) − x for Ritz pairs (θ, x) with these residuals; T is Chebyshev's."""
        centre, radius = (cutoff + self.lowest) / 2, (cutoff - self.lowest) / 2
        angles = np.arccosh(np.maximum((values - centre) / radius, 1))
        source = residuals.astype(np.float32, copy=False)
        previous, current = new_panel(self.size, np.float32), new_panel(self.size, np.float32)
        np.divide(source, np.float32(radius), out=current)
        for order in range(1, degree):
            if self.workers.stop[0]:
                break
            weights = 2 / radius * np.cosh(order * angles)
            self.single.step(current, previous, Step(2 / radius, centre, 1, source, weights))
            previous, current = current, previous
        current /= np.cosh(degree * angles).astype(np.float32)
        return current


def _whitening(block: FloatArray) -> FloatArray:
    """The matrix that makes the block's columns orthonormal."""
    gram = (block.T @ block).astype(float)
    scale = 1 / np.sqrt(gram.diagonal())
    values, vectors = np.linalg.eigh(gram * scale * scale[:, None])
    floor = values[-1] * float(np.finfo(block.dtype).eps)
    return scale[:, None] * vectors / np.sqrt(np.maximum(values, floor))
