"""Nearest rows from a search of the distinct ones, with the ties among equal rows dealt out."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from nx_multiplex_gf.core.cores import usable_cores
from nx_multiplex_gf.core.types import FloatArray, IntArray

Search: TypeAlias = Callable[[FloatArray, int], tuple[FloatArray, IntArray]]
"""For each point, the distances and positions of its k nearest, among which it is itself."""


def by_tree(points: FloatArray, k: int) -> tuple[FloatArray, IntArray]:
    from scipy.spatial import KDTree

    tree = KDTree(points)
    # In the tree's own order each query finds its cells in the cache, which is three times faster.
    distance, found = tree.query(points[tree.indices], np.arange(k) + 1, workers=usable_cores())
    back = np.argsort(tree.indices)
    return distance[back], found[back]


def by_groups(
    points: FloatArray, k: int, rng: np.random.Generator, search: Search
) -> tuple[IntArray, FloatArray]:
    """Neighbours and squared distances.

    A search of all the points would be slow on many equal ones, and make hubs of a few.
    """
    members, sizes = _equal_rows(points, rng)
    first = np.cumsum(sizes) - sizes
    distance, group = search(points[members[first]], min(k + 1, len(sizes)))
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
