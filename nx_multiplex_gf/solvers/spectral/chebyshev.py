"""Chebyshev-filtered subspace iteration, for the largest eigenpairs of a large operator.

It works on a block, so it finds every copy of a repeated eigenvalue, where one Lanczos run finds
too few. The filter is applied to the residuals, so that it can run in single precision and
still converge in double.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.objective.operators import FlowOperator
from nx_multiplex_gf.solvers.runtime.simd import WIDTH
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.spectral.product import Product, Step, new_block
from nx_multiplex_gf.solvers.spectral.tall_matrices import gram, over_rows, rotate, whitening

_MAX_DEGREE = 250
_MARGIN = 1e-3
"""The damped interval reaches this far below the spectrum."""


class Precision(NamedTuple):
    dtype: Any
    spread_share: float
    """A residual must be below this share of the spread of the block's eigenvalues,"""
    range_share: float
    """or below this share of the range of the whole spectrum."""
    amplification: float
    """The most that one filter may grow a vector, so that the block keeps its rank."""
    max_products: int
    lanczos_steps: int
    """Steps to spend on a tighter lower end of the spectrum, which shortens every filter."""
    dense_size: int
    """Up to this size a dense solver is faster."""


class FilteredIteration:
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
        self.safe_lowest, self.highest = spectrum[0] / self.unit - _MARGIN, spectrum[1] / self.unit
        self.lowest = self.safe_lowest
        self.single = self.product = Product(operator, self.unit, np.float32, workers)
        if precision.dtype != np.float32:
            self.product = Product(operator, self.unit, precision.dtype, workers)
        self.panels = [new_block(self.size, WIDTH, np.float32) for _ in range(3)]

    def solve(
        self, count: int, width: int, rng: np.random.Generator, likely_lowest: float = -math.inf
    ) -> tuple[FloatArray, FloatArray] | None:
        """The eigenvalues and the vectors as rows, or None if they do not converge."""
        block, residuals = (new_block(self.size, width, self.precision.dtype) for _ in range(2))
        rng.random(dtype=block.dtype, out=block)
        block -= 0.5
        self.lowest = max(self.safe_lowest, likely_lowest / self.unit - _MARGIN)
        if self.precision.lanczos_steps:
            self.lowest = max(self.safe_lowest, self._lanczos_lowest(block[:, :WIDTH]))
        products = degree = 0
        while products <= self.precision.max_products and not self.workers.stop[0]:
            values, norms = self._ritz_pairs(block, residuals)
            spread = values[0] - values[-1]
            allowed = max(self.precision.spread_share * spread, self.precision.range_share)
            if values[-1] < self.lowest:  # it was too high, and the filter grew the wrong end
                self.lowest = self.safe_lowest
            elif norms[:count].max() <= allowed:
                return self.unit * values[:count], block[:, :count].T.copy()
            cutoff, degree = self._design_filter(values, norms[:count] / allowed, norms[0], degree)
            for first in range(0, width, WIDTH):
                panel = slice(first, first + WIDTH)
                self._filter(
                    block[:, panel],
                    residuals[:, panel],
                    (values[panel], norms[panel]),
                    cutoff,
                    degree,
                )
            products += degree + 1
            self.workers.bar.update(0)
        return None

    def _lanczos_lowest(self, start: FloatArray) -> float:
        """The lowest Ritz value less its residual, with a whole panel as one Lanczos vector."""
        previous, current, _ = self.panels
        previous[:], current[:] = 0, start / np.linalg.norm(start)
        alphas: list[float] = []
        betas = [0.0]
        while len(alphas) < self.precision.lanczos_steps and (not alphas or betas[-1] > 1e-5):
            self.single.step(current, previous, Step(1, 0, betas[-1], current, np.zeros(WIDTH)))
            alphas.append(float(np.vdot(current, previous)))
            previous -= np.float32(alphas[-1]) * current
            betas.append(float(np.linalg.norm(previous)))
            previous /= max(betas[-1], 1e-5)
            previous, current = current, previous
        values, vectors = np.linalg.eigh(np.diag(alphas) + np.diag(betas[1:-1], -1))
        return float(values[0] - betas[-1] * abs(vectors[-1, 0]) - 20 * _MARGIN)

    def _ritz_pairs(
        self, block: FloatArray, residuals: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """Make the block the best vectors in its span. Returns values and residual norms."""
        workers, dtype = self.workers, block.dtype
        products = rotate(block, whitening(gram(block, block, workers), dtype), workers)
        mending = whitening(products, dtype)  # a second time, for what rounding left
        self.product.multiply(block, residuals)
        values, rotation = np.linalg.eigh(mending.T @ gram(block, residuals, workers) @ mending)
        values, rotation = values[::-1], (mending @ rotation[:, ::-1]).astype(dtype)

        def task(rows: slice) -> FloatArray:
            block[rows] = vectors = block[rows] @ rotation
            residuals[rows] = left = residuals[rows] @ rotation - vectors * values.astype(dtype)
            return np.einsum("ij,ij->j", left, left)

        return values, np.sqrt(over_rows(task, self.size, workers))

    def _design_filter(
        self, values: FloatArray, excess: FloatArray, top_residual: float, last_degree: int
    ) -> tuple[float, int]:
        """The end of the interval to damp, and the degree, for residuals too large by `excess`."""
        # A repeated eigenvalue may fill the block, and must still lie clear of the interval.
        cutoff = min(values[-1], values[len(excess) - 1] - (1.5 / _MAX_DEGREE) ** 2)
        cutoff = max(cutoff, self.lowest + _MARGIN / 2)

        def growth(value: Any) -> Any:
            return np.arccosh(
                np.maximum(1 + 2 * (value - cutoff) / (cutoff - self.lowest), 1 + 1e-9)
            )

        # The first Ritz values lie far below the eigenvalues that the filter will amplify.
        top = min(values[0] + top_residual, self.highest) if last_degree else self.highest
        safe = math.acosh(self.precision.amplification) / growth(top)
        enough = np.max(np.arccosh(2 * np.maximum(excess, 0.5)) / growth(values[: len(excess)]))
        most = min(_MAX_DEGREE, self.precision.max_products // 4, 3 * last_degree or _MAX_DEGREE)
        return cutoff, int(max(min(safe, enough + 2, most), 1))

    def _filter(
        self,
        vectors: FloatArray,
        residuals: FloatArray,
        ritz: tuple[FloatArray, FloatArray],
        cutoff: float,
        degree: int,
    ) -> None:
        """x ← T(A)·x/T(θ) for Ritz pairs (θ, x), where T is Chebyshev's polynomial."""
        centre, radius = (cutoff + self.lowest) / 2, (cutoff - self.lowest) / 2
        angles = np.arccosh(np.maximum((ritz[0] - centre) / radius, 1))
        norms = np.maximum(ritz[1], 1e-30).astype(vectors.dtype)
        previous, current, source = self.panels
        if residuals.flags.c_contiguous and residuals.dtype == source.dtype:
            source = residuals  # which spares the memory of a panel

        def load(rows: slice) -> float:
            current[rows] = source[rows] = residuals[rows] / norms
            previous[rows] = 0
            return 0

        over_rows(load, self.size, self.workers)
        # `current` is radius·(T(A) − T(θ))·x/norm, at each order in turn.
        weights = 2 * np.cosh(np.arange(1, degree)[:, None] * angles)
        self.single.step(current, previous, Step(2 / radius, centre, 1, source, weights))
        current = current if degree % 2 else previous
        scale = (norms / radius / np.cosh(degree * angles)).astype(vectors.dtype)

        def add(rows: slice) -> float:
            vectors[rows] += current[rows] * scale
            return 0

        over_rows(add, self.size, self.workers)
