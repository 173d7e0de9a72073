"""Each community's volume in each layer: a table where that is small, and else a hash map."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph
from nx_multiplex_gf.solvers.runtime.arrays import Indices, Rows, reals
from nx_multiplex_gf.solvers.runtime.jit import inlined, kernel, loop
from nx_multiplex_gf.solvers.runtime.simd import prefetch

_CELLS_PER_ENTRY = 8
_SMALL_TABLE = 1 << 15
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Volumes(NamedTuple):
    """The sums of the null model's factors times their signs, by community and column."""

    value: FloatArray
    key: IntArray
    """Empty for a table. For a map, 0 marks a free slot, and the last item counts the others."""
    n_columns: int
    signs: FloatArray


@kernel
def new_volumes(graph: AggregateGraph, labels: Indices, n_labels: int) -> Volumes:
    n_columns, n_entries = len(graph.factor_totals), len(graph.factors.column)
    size, n_keys = n_labels * n_columns, 0
    if size > _CELLS_PER_ENTRY * n_entries + _SMALL_TABLE:
        size = 4
        while size < 3 * (n_entries + n_columns):
            size *= 2
        n_keys = size + 1
    volumes = Volumes(reals(size), np.zeros(n_keys, np.int64), n_columns, graph.signs)
    _fill(volumes, graph.factors, labels)
    return volumes


@inlined
def _slot(volumes: Volumes, cell: int) -> np.uint64:
    """Where a cell stands, or in a map the free slot where it would stand."""
    if len(volumes.key) == 0:
        return np.uint64(cell)
    mask = np.uint64(len(volumes.value) - 1)
    slot = (np.uint64(cell) * _GOLDEN >> np.uint64(32)) & mask
    while volumes.key[slot] != 0 and volumes.key[slot] != cell + 1:
        slot = (slot + np.uint64(1)) & mask
    return slot


@inlined
def add_volume(
    volumes: Volumes, factors: Rows, vertex: np.uint32, label: np.uint32, sign: float
) -> None:
    for entry in range(factors.start[vertex], factors.start[vertex + 1]):
        cell = label * volumes.n_columns + factors.column[entry]
        slot = _slot(volumes, cell)
        if len(volumes.key) and volumes.key[slot] == 0:
            volumes.key[slot] = cell + 1
            volumes.key[-1] += 1
        volumes.value[slot] += sign * volumes.signs[factors.column[entry]] * factors.value[entry]


@inlined
def expected_link(volumes: Volumes, factors: Rows, vertex: np.uint32, label: np.uint32) -> float:
    """The null model's weight between a vertex and a community."""
    expected = 0.0
    for entry in range(factors.start[vertex], factors.start[vertex + 1]):
        cell = label * volumes.n_columns + factors.column[entry]
        expected += factors.value[entry] * volumes.value[_slot(volumes, cell)]
    return expected


@inlined
def prefetch_volumes(volumes: Volumes, label: np.uint32) -> None:
    if len(volumes.key) == 0:
        prefetch(volumes.value, label * volumes.n_columns)


@inlined
def make_room(volumes: Volumes, factors: Rows, labels: Indices) -> None:
    """Rebuild a map that the cells of past communities have crowded."""
    if len(volumes.key) and 3 * volumes.key[-1] > 2 * len(volumes.value) - 3:
        for slot in range(len(volumes.value)):
            volumes.value[slot] = volumes.key[slot] = 0
        volumes.key[-1] = 0
        _fill(volumes, factors, labels)


@loop
def _fill(volumes: Volumes, factors: Rows, labels: Indices) -> None:
    for vertex in range(len(labels)):
        add_volume(volumes, factors, np.uint32(vertex), labels[vertex], 1.0)
