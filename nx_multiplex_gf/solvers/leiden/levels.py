"""The problem as refinement sees it, and its aggregation into a smaller one of the same form.

A vertex is a group of pairs. Refinement lowers the energy 2μ·(1 − Q), plus a constant where that
is needed to keep it positive. No term of it needs the weight inside a vertex, so a level has
no loops.
"""

from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray, FloatArray
from nx_multiplex_gf.solvers.leiden.labels import count_of, group_members
from nx_multiplex_gf.solvers.runtime.arrays import (
    Indices,
    Rows,
    empty_rows,
    flags,
    identity,
    indices,
    prefetch_rows,
    reals,
)
from nx_multiplex_gf.solvers.runtime.jit import kernel, loop, routine

NONE = np.uint32(2**32 - 1)


class Level(NamedTuple):
    edges: Rows
    """Vertices × vertices: edges, and the couplings that are not in `cliques`."""
    factors: Rows
    """The null model is this matrix times `signs` times its transpose."""
    cliques: Rows
    """Vertices × nodes: the number of copies, for nodes that are coupled in too many to list."""
    anchored: BoolArray
    """The vertices that hold a fixed label. No two of them may share a community."""
    factor_totals: FloatArray
    """The sum of the absolute values in each column of `factors`."""
    n_cliques: int
    clique_weight: float
    signs: FloatArray
    pull: FloatArray
    """Empty unless there are negative edges. Then the null model adds at most this to a vertex."""
    negative_weight: float

    @property
    def size(self) -> int:
        return len(self.anchored)


@loop
def add_rows(
    rows: Rows,
    groups: tuple[Indices, Indices],
    columns: Indices,
    square: np.bool_,
    sums: FloatArray,
    out: Rows,
    span: tuple[Any, Any, Any],
) -> None:
    """`span` has the first part, the end of the parts, and the entry of `out` to begin at."""
    start, members = groups
    filled, one = np.uint64(span[2]), np.uint64(1)
    for part in range(span[0], span[1]):
        first = listed = filled
        for place in range(start[part], start[part + 1]):
            vertex = members[place]
            prefetch_rows(rows, members, place)
            for entry in range(rows.start[vertex], rows.start[vertex + 1]):
                out.column[listed] = columns[rows.column[entry]]
                sums[out.column[listed]] += rows.value[entry]
                listed += one
        if square:
            sums[part] = 0  # leaves out the loop
        for entry in range(first, listed):  # keep the first mention of each column
            column = out.column[entry]
            if sums[column] != 0:
                out.column[filled], out.value[filled], sums[column] = column, sums[column], 0
                filled += one
        out.start[part + 1] = filled


@routine
def _summed(
    rows: Rows, groups: tuple[Indices, Indices], columns: Indices, square: np.bool_
) -> Rows:
    """The sum of each group's rows, with the columns mapped through `columns`."""
    n_parts, n_columns = len(groups[0]) - 1, count_of(columns)
    out = empty_rows(indices(n_parts + 1), len(rows.column))
    add_rows(
        rows, groups, columns, square, reals(n_columns), out, (np.int64(0), n_parts, np.int64(0))
    )
    filled = np.int64(out.start[n_parts])
    return Rows(out.start, out.column[:filled], out.value[:filled])


@routine
def _without_lone_cliques(cliques: Rows, n_cliques: int) -> tuple[Rows, int]:
    """Drop the nodes whose copies are all in one vertex, in place, and renumber the others."""
    number = indices(n_cliques)
    for entry in range(len(cliques.column)):
        number[cliques.column[entry]] += 1
    count = 0
    for clique in range(n_cliques):
        shared = number[clique] > 1
        number[clique] = count if shared else NONE
        count += shared
    filled = first = 0
    for vertex in range(len(cliques.start) - 1):
        for entry in range(first, cliques.start[vertex + 1]):
            if number[cliques.column[entry]] != NONE:
                cliques.column[filled] = number[cliques.column[entry]]
                cliques.value[filled] = cliques.value[entry]
                filled += 1
        first = cliques.start[vertex + 1]
        cliques.start[vertex + 1] = filled
    return Rows(cliques.start, cliques.column[:filled], cliques.value[:filled]), count


@kernel
def aggregate(level: Level, parts: Indices) -> Level:
    """The level whose vertices are `parts`, numbered from 0 with no gap."""
    groups = group_members(parts)
    anchored = flags(len(groups[0]) - 1)
    for vertex in range(len(parts)):
        anchored[parts[vertex]] |= level.anchored[vertex]
    square, oblong = np.bool_(True), np.bool_(False)  # a literal would compile its own copy
    edges = _summed(level.edges, groups, parts, square)
    factors = _summed(level.factors, groups, identity(len(level.factor_totals)), oblong)
    cliques = _summed(level.cliques, groups, identity(level.n_cliques), oblong)
    cliques, n_cliques = _without_lone_cliques(cliques, level.n_cliques)
    pull = reals(len(anchored) if len(level.pull) else 0)
    for vertex in range(len(level.pull)):
        pull[parts[vertex]] += level.pull[vertex]
    return Level(
        edges,
        factors,
        cliques,
        anchored,
        level.factor_totals,
        n_cliques,
        level.clique_weight,
        level.signs,
        pull,
        level.negative_weight,
    )


@kernel
def energy_apart(level: Level) -> float:
    """The energy when each vertex is a community."""
    energy, coupled = 2 * level.negative_weight, 0.0
    for vertex in range(len(level.pull)):
        energy += level.pull[vertex]
    for entry in range(len(level.edges.value)):
        energy += level.edges.value[entry]
    for entry in range(len(level.factors.value)):
        value = level.factors.value[entry]
        energy += level.signs[level.factors.column[entry]] * value * value
    copies = reals(level.n_cliques)
    for entry in range(len(level.cliques.value)):
        coupled += 2 * level.cliques.value[entry] * copies[level.cliques.column[entry]]
        copies[level.cliques.column[entry]] += level.cliques.value[entry]
    return energy + level.clique_weight * coupled


@loop
def cut_of_rows(edges: Rows, labels: Indices, first: int, last: int) -> float:
    cut = 0.0
    for vertex in range(first, last):
        own = 0.0
        for entry in range(edges.start[vertex], edges.start[vertex + 1]):
            own += edges.value[entry] * (labels[edges.column[entry]] != labels[vertex])
        cut += own
    return cut


def energy_of(level: Level, labels: Indices) -> float:
    """The energy of labels with no gap."""
    cut = cut_of_rows(level.edges, labels, 0, level.size)
    return cut + energy_apart(aggregate(without_edges(level), labels))


def without_edges(level: Level) -> Level:
    edges = level.edges
    return level._replace(edges=Rows(np.zeros_like(edges.start), edges.column[:0], edges.value[:0]))


def singletons(level: Level) -> Indices:
    """Each vertex in a community of its own."""
    return np.arange(level.size, dtype=np.uint32)
