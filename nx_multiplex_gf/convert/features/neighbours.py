"""Each row's nearest rows: exact, with ties spread evenly, and with no n × n array.

scikit-learn searches rows of many columns. SciPy's k-d tree searches those of few, in half the
time of scikit-learn's. Both give a tie to the same rows every time, which makes hubs of them, so
ties are dealt out here. Sparse rows are compared here too: scikit-learn cannot centre them for
Pearson's correlation, and is no faster on them.
"""

from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray

METRICS = ("pearson", "cosine", "euclidean")

_MOST_TREE_COLUMNS = 10
_BLOCK_ENTRIES = 2**20
_FEWEST_BLOCKS = 16
_ROUNDING = 1e-13


def comparable(values: Any, metric: str) -> BoolArray:
    """The rows for which the metric is defined."""
    if metric == "euclidean":
        return np.ones(values.shape[0], bool)
    low, high = _row_range(values)
    size = np.maximum(high, -low)
    if metric == "cosine":
        return size > 0
    return high / 2 - low / 2 > 2 * np.finfo(float).eps * size


def nearest(values: Any, k: int, metric: str) -> tuple[IntArray, FloatArray]:
    """For each of the comparable rows, its k nearest others and their weights; 0 is no edge."""
    n_rows, n_columns = values.shape
    few_columns = n_columns <= _MOST_TREE_COLUMNS
    if sp.issparse(values) and (few_columns or 2 * values.nnz > n_rows * n_columns):
        values = values.toarray()
    rng = np.random.default_rng(0)  # only breaks ties, the same way in every call
    points, shift = (_rescaled(values), None) if metric == "euclidean" else _unit(values, metric)
    if sp.issparse(points):
        chosen, squared = _by_blocks(points, shift, np.arange(n_rows), k, rng)
    elif not few_columns:
        chosen, squared = _by_library(points, k, rng)
    else:
        # Multiples of one row are the same point, but for rounding.
        chosen, squared = _by_tree(points if metric == "euclidean" else points.round(14), k, rng)
    if metric == "euclidean":
        reach = squared.max(axis=1, keepdims=True)
        return chosen, np.exp(-squared / np.where(reach > 0, reach, 1))
    similarity = 1 - squared / 2
    return chosen, np.where(similarity > _ROUNDING, similarity, 0)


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
    """For each row, the difference below which two of its squared distances are a tie."""
    return _ROUNDING * (norms + (np.median(norms) or norms.mean() or 1))


def _by_library(
    points: FloatArray, k: int, rng: np.random.Generator
) -> tuple[IntArray, FloatArray]:
    """Neighbours and squared distances. One neighbour more shows whose last place is tied."""
    from sklearn.neighbors import NearestNeighbors

    search = NearestNeighbors(algorithm="brute", metric="sqeuclidean").fit(points)
    squared, chosen = search.kneighbors(n_neighbors=min(k + 1, len(points) - 1))
    level = _rounding(_squared_norms(points))[:, None]
    tied = np.flatnonzero((squared[:, k:] - squared[:, [k - 1]] <= level).any(axis=1))
    chosen, squared = chosen[:, :k], np.where(squared > level, squared, 0)[:, :k]
    chosen[tied], squared[tied] = _by_blocks(points, None, tied, k, rng)
    return chosen, squared


def _by_blocks(
    points: Any, shift: FloatArray | None, rows: IntArray, k: int, rng: np.random.Generator
) -> tuple[IntArray, FloatArray]:
    """The same for `rows`, a few at a time against all rows, with ties broken at random."""
    n = points.shape[0]
    norms = _squared_norms(points) - (0 if shift is None else shift**2)
    transposed = points.T.tocsr() if sp.issparse(points) else points.T
    # Each row sees its own noise at rounding level; else all ties would go to the first rows.
    noise = np.lib.stride_tricks.sliding_window_view(rng.random(2 * n), n)
    level = _rounding(norms)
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
    return chosen, squared


def _by_tree(points: FloatArray, k: int, rng: np.random.Generator) -> tuple[IntArray, FloatArray]:
    """Neighbours and squared distances, from a k-d tree of the distinct points.

    A tree of all the points would be slow on many equal ones, and make hubs of a few.
    """
    from scipy.spatial import KDTree

    members, sizes = _equal_rows(points, rng)
    first = np.cumsum(sizes) - sizes
    distinct = points[members[first]]
    distance, group = KDTree(distinct).query(distinct, np.arange(min(k + 1, len(sizes))) + 1)
    is_own = group == np.arange(len(sizes))[:, None]
    supply = sizes[group] - is_own
    taken = np.clip(k - (np.cumsum(supply, axis=1) - supply), 0, supply).ravel()

    def for_each_neighbour(table: np.ndarray) -> np.ndarray:
        return np.repeat(table.ravel(), taken).reshape(-1, k)

    rank = np.arange(k) - for_each_neighbour(np.cumsum(supply, axis=1) - supply)
    stride = _strides(rank, for_each_neighbour(taken), for_each_neighbour(supply), rng)
    stride += for_each_neighbour(is_own)
    own = np.repeat(np.arange(len(sizes)), sizes)
    target = for_each_neighbour(group)[own]
    # Counting on from its own place, each member of a group starts at another one of the target.
    place = (np.arange(len(points))[:, None] - first[target] + stride[own]) % sizes[target]
    back = np.argsort(members)
    return members[first[target] + place][back], for_each_neighbour(distance**2)[own[back]]


def _equal_rows(points: FloatArray, rng: np.random.Generator) -> tuple[IntArray, IntArray]:
    """The rows in an order that groups equal ones, shuffled within a group; the groups' sizes."""
    order = np.lexsort((rng.permutation(len(points)), *points.T))
    ordered = points[order]
    starts = np.flatnonzero((ordered[1:] != ordered[:-1]).any(axis=1)) + 1
    return order, np.diff(starts, prepend=0, append=len(points))


def _strides(
    rank: IntArray, taken: IntArray, supply: IntArray, rng: np.random.Generator
) -> IntArray:
    """`taken` distinct numbers below `supply`, one from each of as many equal stretches.

    Scattered strides leave a group of equal rows with no weak cut; the first keeps it connected.
    """
    low, high = rank * supply // taken, (rank + 1) * supply // taken
    return np.where(rank == 0, 0, rng.integers(low, high))
