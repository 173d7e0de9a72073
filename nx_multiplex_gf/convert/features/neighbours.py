"""Each row's nearest rows, with ties spread evenly, and with no n × n array.

scikit-learn searches rows of many columns. SciPy's k-d tree searches those of few, in half the
time of scikit-learn's. Both give a tie to the same rows every time, which makes hubs of them, so
ties are dealt out here. Sparse rows are compared here too: scikit-learn cannot centre them for
Pearson's correlation, and is no faster on them. PyNNDescent makes the approximate search.
"""

from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.features.groups import by_groups, by_tree
from nx_multiplex_gf.core.cores import usable_cores
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.core.progress import Bar, NoBar
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray

METRICS = ("pearson", "cosine", "euclidean")

_MOST_TREE_COLUMNS = 10
_BLOCK_ENTRIES = 2**20
_ROWS_PER_QUERY = 5_000
_MOST_EXACT_ROWS = 5_000
_CHECKED_ROWS, _RECALL = 300, 0.96
_FEWEST_BLOCKS = 16
_ROUNDING = 1e-13
_PRECISION = 1e-6
"""Where rounding may be a larger share of a squared distance, it comes from differences."""


def comparable(values: Any, metric: str) -> BoolArray:
    """The rows for which the metric is defined."""
    if metric == "euclidean":
        return np.ones(values.shape[0], bool)
    low, high = _row_range(values)
    size = np.maximum(high, -low)
    if metric == "cosine":
        return size > 0
    return high / 2 - low / 2 > 2 * np.finfo(float).eps * size


def nearest(
    values: Any, k: int, metric: str, approximate: bool = False, bar: Bar | None = None
) -> tuple[IntArray, FloatArray]:
    """For each of the comparable rows, its k nearest others and their weights; 0 is no edge.

    The bar moves by one for each row.
    """
    bar = bar or NoBar()
    n_rows, n_columns = values.shape
    few_columns = n_columns <= _MOST_TREE_COLUMNS
    if sp.issparse(values) and (few_columns or 2 * values.nnz > n_rows * n_columns):
        values = values.toarray()
    rng = np.random.default_rng(0)  # only breaks ties, the same way in every call
    points, shift = (_rescaled(values), None) if metric == "euclidean" else _unit(values, metric)
    if sp.issparse(points):
        chosen, squared = _by_blocks(points, shift, np.arange(n_rows), k, rng, bar)
    elif few_columns or (approximate and _is_many(n_rows, k)):
        # Multiples of one row are the same point, but for rounding.
        points = points if metric == "euclidean" else points.round(14)
        chosen, squared = by_groups(
            points, k, rng, by_tree if few_columns else partial(_roughly, rng)
        )
        bar.update(n_rows)
    else:
        chosen, squared = _by_library(points, k, rng, bar)
    if metric == "euclidean":
        reach = squared.max(axis=1, keepdims=True)
        return chosen, np.exp(-squared / np.where(reach > 0, reach, 1))
    similarity = 1 - squared / 2
    return chosen, np.where(similarity > _ROUNDING, similarity, 0)


def _is_many(n_rows: int, k: int) -> bool:
    return n_rows > max(_MOST_EXACT_ROWS, 50 * k)


def _roughly(rng: np.random.Generator, points: FloatArray, k: int) -> tuple[FloatArray, IntArray]:
    """A `Search` that is approximate if the distinct points are still many."""
    own = np.arange(len(points))[:, None]
    if k == 1:
        return np.zeros(own.shape), own
    if _is_many(len(points), k - 1):
        chosen, squared = _by_descent(points, k - 1, rng)
    else:
        chosen, squared = _by_library(points, k - 1, rng, NoBar())
    squared, chosen = np.c_[np.zeros(own.shape), squared], np.c_[own, chosen]
    order = np.argsort(squared, axis=1, kind="stable")
    return np.sqrt(np.take_along_axis(squared, order, 1)), np.take_along_axis(chosen, order, 1)


def _row_range(values: Any) -> tuple[FloatArray, FloatArray]:
    low, high = values.min(axis=1), values.max(axis=1)
    return (low.toarray().ravel(), high.toarray().ravel()) if sp.issparse(values) else (low, high)


def _divide_rows(values: Any, divisor: FloatArray) -> Any:
    if not sp.issparse(values):
        return values / divisor[:, None]
    data = values.data / np.repeat(divisor, np.diff(values.indptr))
    return sp.csr_array((data, values.indices, values.indptr), shape=values.shape)


def _squared_norms(points: Any) -> FloatArray:
    if sp.issparse(points):
        return points.multiply(points).sum(axis=1)
    return np.einsum("ij,ij->i", points, points)


def _rescaled(values: Any) -> Any:
    """The points at a scale at which squares neither overflow nor vanish. Ties stay exact."""
    power = np.frexp(max(values.max(), -values.min()))[1] - 1
    points = _divide_rows(values, np.full(values.shape[0], np.ldexp(1.0, power)))
    return points if sp.issparse(points) else points - np.median(points, axis=0)


def _unit(values: Any, metric: str) -> tuple[Any, FloatArray | None]:
    """Rows whose products are the similarities, after the product of their shifts is taken off.

    Only Pearson correlation of sparse rows has shifts: centring would make them dense.
    """
    low, high = _row_range(values)
    points = _divide_rows(values, np.maximum(high, -low))
    if metric == "pearson" and sp.issparse(points):
        shift = points.sum(axis=1) / np.sqrt(points.shape[1])
        norm = np.sqrt(np.maximum(_squared_norms(points) - shift**2, _ROUNDING))
        return _divide_rows(points, norm), shift / norm
    if metric == "pearson":
        points -= points.mean(axis=1, keepdims=True)
    return _divide_rows(points, np.sqrt(_squared_norms(points))), None


def _rounding(norms: FloatArray) -> FloatArray:
    """For each row, how far off a squared distance may be that comes from products."""
    return _ROUNDING * (norms + (np.median(norms) or norms.mean() or 1))


def _by_library(
    points: FloatArray, k: int, rng: np.random.Generator, bar: Bar
) -> tuple[IntArray, FloatArray]:
    """Neighbours and squared distances. One neighbour more shows whose last place is tied."""
    from sklearn.neighbors import NearestNeighbors

    search = NearestNeighbors(algorithm="brute", metric="sqeuclidean").fit(points)
    parts = []
    for start in range(0, len(points), _ROWS_PER_QUERY):
        some = points[start : start + _ROWS_PER_QUERY]
        parts.append(search.kneighbors(some, min(k + 2, len(points))))
        bar.update(len(some))
    squared, chosen = _without_self(*map(np.concatenate, zip(*parts, strict=True)))
    level = _rounding(_squared_norms(points))[:, None]
    is_tied = (squared[:, k:] - squared[:, [k - 1]] <= level).any(axis=1)
    tied = np.flatnonzero(is_tied | (level[:, 0] > _PRECISION * squared[:, k - 1]))
    chosen, squared = chosen[:, :k], np.where(squared > level, squared, 0)[:, :k]
    chosen[tied], squared[tied] = _by_blocks(points, None, tied, k, rng, NoBar())
    return chosen, squared


def _without_self(squared: FloatArray, chosen: IntArray) -> tuple[FloatArray, IntArray]:
    """Each row's results less the row itself, or less the last if equal rows crowded it out."""
    is_self = chosen == np.arange(len(chosen))[:, None]
    is_self[:, -1] |= ~is_self.any(axis=1)
    return squared[~is_self].reshape(len(chosen), -1), chosen[~is_self].reshape(len(chosen), -1)


def _by_descent(
    points: FloatArray, k: int, rng: np.random.Generator
) -> tuple[IntArray, FloatArray]:
    """Neighbours by NN-descent, which searches wider until a sample of rows bears it out."""
    from numba import get_num_threads
    from pynndescent import NNDescent

    sample = rng.choice(len(points), _CHECKED_ROWS, replace=False)
    reach = _by_blocks(points, None, sample, k, rng, NoBar())[1].max(axis=1, keepdims=True)
    for width, rounds in (k + 22, 4), (2 * k + 44, 6), (4 * k + 88, 10):
        effort = {"n_neighbors": width, "n_iters": rounds, "max_candidates": min(width + 8, 60)}
        n_jobs = min(usable_cores(), get_num_threads())
        index = NNDescent(points, random_state=0, n_jobs=n_jobs, **effort)
        found, distance = index.neighbor_graph
        chosen = _without_self(distance, found)[1][:, :k]
        squared = np.column_stack([_squared_norms(points - points[each]) for each in chosen.T])
        recall = np.mean(squared[sample] <= reach * (1 + 1e-6) + _ROUNDING)
        if recall >= _RECALL:
            return chosen, squared
    warn(f"approximate=True found only about {recall:.0%} of the nearest neighbours")
    return chosen, squared


def _by_blocks(
    points: Any,
    shift: FloatArray | None,
    rows: IntArray,
    k: int,
    rng: np.random.Generator,
    bar: Bar,
) -> tuple[IntArray, FloatArray]:
    """The same for `rows`, a few at a time against all rows, with ties broken at random."""
    n = points.shape[0]
    norms = _squared_norms(points) - (0 if shift is None else shift**2)
    transposed = points.T.tocsr() if sp.issparse(points) else points.T
    # Each row sees its own noise at rounding level; else all ties would go to the first rows.
    noise = np.lib.stride_tricks.sliding_window_view(rng.random(2 * n), n)
    level, floor = _rounding(norms), float(np.allclose(norms, 1))  # unit rows are rounded already
    chosen, squared = np.empty((len(rows), k), np.int32), np.empty((len(rows), k))
    step = max(1, min(max(_BLOCK_ENTRIES // n, 32), n // _FEWEST_BLOCKS))
    for start in range(0, len(rows), step):
        some = rows[start : start + step]
        block = points[some] @ transposed
        block = block.toarray() if sp.issparse(block) else block
        if shift is not None:
            block -= np.outer(shift[some], shift)
        np.subtract(norms / 2, block, out=block)
        block[np.arange(len(some)), some] = np.inf
        for place, (row, halves) in enumerate(zip(some, block, strict=True), start):
            best = np.argpartition(halves + level[row] * noise[rng.integers(n)], k - 1)[:k]
            apart = norms[row] + 2 * halves[best]
            chosen[place], squared[place] = best, np.where(apart > level[row], apart, 0)
            if shift is None and level[row] > _PRECISION * apart.max():
                near = np.flatnonzero(halves <= halves[best].max() + level[row])
                chosen[place], squared[place] = _by_differences(points, row, near, k, rng, floor)
        bar.update(len(some))
    return chosen, squared


def _by_differences(
    points: Any, row: int, near: IntArray, k: int, rng: np.random.Generator, floor: float
) -> tuple[IntArray, FloatArray]:
    """The nearest of some rows, where products lose their digits: far from the origin."""
    own = points[np.full(len(near) if sp.issparse(points) else 1, row)]
    distance = np.sqrt(_squared_norms(points[near] - own))
    level = 16 * np.finfo(float).eps * (floor + distance)
    best = np.argpartition(distance + (level + 1e-300) * rng.random(len(near)), k - 1)[:k]
    return near[best], np.where(distance > level, distance**2, 0)[best]
