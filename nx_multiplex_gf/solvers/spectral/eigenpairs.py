"""The largest eigenpairs of a flow operator: dense where that is faster, and else iterative."""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.errors import ConvergenceError
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.supra import with_values
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.objective.operators import FlowOperator
from nx_multiplex_gf.solvers.runtime.simd import WIDTH
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.spectral.chebyshev import FilteredIteration, Precision

_BLOCKS_IN_MEMORY = 6
EXACT = Precision(np.float64, 1e-4, 1e-11, 1e6, 10_000, 10, 1200)
ROUGH = Precision(np.float32, 1e-1, 1.2e-3, 1e3, 160, 0, 100)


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
    likely_lowest: float = -math.inf,
) -> Eigenpairs:
    """The `count` largest eigenpairs. `spectrum` holds all eigenvalues, if the caller knows one.

    A closer guess at the lowest shortens the filters. It is given up if it proves too high.
    """
    width = WIDTH * math.ceil(max(count + 2, 1.2 * count) / WIDTH)
    for retry in (False, True):
        if operator.size <= max(precision.dense_size, 3 * width):
            return _dense(operator, count, precision)
        _require_room(operator.size, width, count, precision)
        solver = FilteredIteration(operator, spectrum or _gershgorin(operator), precision, workers)
        if (found := solver.solve(count, width, rng, likely_lowest)) is not None:
            return Eigenpairs(*found)
        if not retry:
            width, precision = 2 * width, precision._replace(lanczos_steps=0)
            likely_lowest = -math.inf
    raise ConvergenceError(
        f"the {count} leading eigenpairs did not converge, even in a subspace of {width} "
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


def low_rank_norm(factors: sp.csr_array, weights: FloatArray) -> float:
    """A bound on the norm of factors·diag(weights)·factorsᵀ, over the positive weights."""
    size, weights = abs(factors), np.maximum(weights, 0)
    return float((size.T @ (size @ weights))[weights > 0].max(initial=0))


def _gershgorin(operator: FlowOperator) -> tuple[float, float]:
    ones, factors = np.ones(operator.size), abs(operator.factors)
    radius = with_values(operator.sparse, abs(operator.sparse.data)) @ ones
    coupled = factors @ (np.maximum(operator.signs, 0) * (factors.T @ ones))
    lowest = float((operator.diagonal - radius).min()) - low_rank_norm(factors, -operator.signs)
    return lowest, float((operator.diagonal + radius + coupled).max())
