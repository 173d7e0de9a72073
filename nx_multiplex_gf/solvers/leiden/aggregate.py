"""Leiden's aggregation phase, and the energy of a partition."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from operator import call
from typing import Any

import numpy as np

from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph, is_parallel, without_edges
from nx_multiplex_gf.solvers.leiden.labels import count_of, group_members
from nx_multiplex_gf.solvers.runtime.arrays import (
    Indices,
    Rows,
    empty_rows,
    flags,
    identity,
    indices,
    prefetch_columns,
    prefetch_rows,
    reals,
)
from nx_multiplex_gf.solvers.runtime.jit import inlined, kernel, loop, routine
from nx_multiplex_gf.solvers.runtime.simd import prefetch
from nx_multiplex_gf.solvers.runtime.workers import Workers, ranges

_NONE = np.uint32(2**32 - 1)
_CUT_RANGES = 64
"""The same for any threads, so that the sum rounds alike."""


@inlined
def _prefetch_sums(
    rows: Rows, members: Indices, place: int, columns: Indices, sums: FloatArray
) -> None:
    """Start to fetch the sums to which the next row adds."""
    if place + 1 < len(members):
        row = members[place + 1]
        for entry in range(rows.start[row], rows.start[row + 1]):
            prefetch(sums, columns[rows.column[entry]])


@loop
def _add_rows(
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
        has_cold_sums = start[part + 1] - start[part] < len(sums)  # a large part keeps them cached
        for place in range(start[part], start[part + 1]):
            vertex = members[place]
            prefetch_rows(rows, members, place)
            prefetch_columns(rows, members, place + 1, columns)
            if has_cold_sums:
                _prefetch_sums(rows, members, place, columns, sums)
            for entry in range(rows.start[vertex], rows.start[vertex + 1]):
                out.column[listed] = column = columns[rows.column[entry]]
                listed += np.uint64(sums[column] == 0)  # a branch would be mispredicted
                sums[column] += rows.value[entry]
        if square:
            sums[part] = 0  # leaves out the loop
        for entry in range(first, listed):  # a sum that passed through 0 is listed twice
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
    _add_rows(
        rows, groups, columns, square, reals(n_columns), out, (np.int64(0), n_parts, np.int64(0))
    )
    filled = np.int64(out.start[n_parts])
    return Rows(out.start, out.column[:filled], out.value[:filled])


@routine
def _without_lone_cliques(cliques: Rows, n_cliques: int) -> tuple[Rows, int]:
    """Drop the nodes whose replicas are all in one vertex, in place, and renumber the others."""
    number = indices(n_cliques)
    for entry in range(len(cliques.column)):
        number[cliques.column[entry]] += 1
    count = 0
    for clique in range(n_cliques):
        shared = number[clique] > 1
        number[clique] = count if shared else _NONE
        count += shared
    filled = first = 0
    for vertex in range(len(cliques.start) - 1):
        for entry in range(first, cliques.start[vertex + 1]):
            if number[cliques.column[entry]] != _NONE:
                cliques.column[filled] = number[cliques.column[entry]]
                cliques.value[filled] = cliques.value[entry]
                filled += 1
        first = cliques.start[vertex + 1]
        cliques.start[vertex + 1] = filled
    return Rows(cliques.start, cliques.column[:filled], cliques.value[:filled]), count


@kernel
def aggregate_serially(graph: AggregateGraph, partition: Indices) -> AggregateGraph:
    groups = group_members(partition)
    anchored = flags(len(groups[0]) - 1)
    for vertex in range(len(partition)):
        anchored[partition[vertex]] |= graph.anchored[vertex]
    square, oblong = np.bool_(True), np.bool_(False)  # a literal would compile its own copy
    edges = _summed(graph.edges, groups, partition, square)
    factors = _summed(graph.factors, groups, identity(len(graph.factor_totals)), oblong)
    cliques = _summed(graph.cliques, groups, identity(graph.n_cliques), oblong)
    cliques, n_cliques = _without_lone_cliques(cliques, graph.n_cliques)
    pull = reals(len(anchored) if len(graph.pull) else 0)
    for vertex in range(len(graph.pull)):
        pull[partition[vertex]] += graph.pull[vertex]
    return AggregateGraph(
        edges,
        factors,
        cliques,
        anchored,
        graph.factor_totals,
        n_cliques,
        graph.clique_weight,
        graph.signs,
        pull,
        graph.negative_weight,
    )


@kernel
def energy_apart(graph: AggregateGraph) -> float:
    """The energy when each vertex is a community."""
    energy, coupled = 2 * graph.negative_weight, 0.0
    for vertex in range(len(graph.pull)):
        energy += graph.pull[vertex]
    for entry in range(len(graph.edges.value)):
        energy += graph.edges.value[entry]
    for entry in range(len(graph.factors.value)):
        value = graph.factors.value[entry]
        energy += graph.signs[graph.factors.column[entry]] * value * value
    replicas = reals(graph.n_cliques)
    for entry in range(len(graph.cliques.value)):
        coupled += 2 * graph.cliques.value[entry] * replicas[graph.cliques.column[entry]]
        replicas[graph.cliques.column[entry]] += graph.cliques.value[entry]
    return energy + graph.clique_weight * coupled


@loop
def _cut_of_rows(edges: Rows, labels: Indices, first: int, last: int) -> float:
    cut = 0.0
    for vertex in range(first, last):
        own = 0.0
        for entry in range(edges.start[vertex], edges.start[vertex + 1]):
            own += edges.value[entry] * (labels[edges.column[entry]] != labels[vertex])
        cut += own
    return cut


def aggregate(
    graph: AggregateGraph, partition: Indices, workers: Workers | None = None
) -> AggregateGraph:
    """The graph with a vertex for each part of a partition, whose labels have no gap."""
    if workers is None or not is_parallel(graph):
        return aggregate_serially(graph, partition)
    return _aggregate_in_parallel(graph, partition, workers)


def _aggregate_in_parallel(
    graph: AggregateGraph, partition: Indices, workers: Workers
) -> AggregateGraph:
    """Each range of parts fills the room that its members' rows had, and the gaps are closed."""
    edges, groups = graph.edges, group_members(partition)
    room, n_parts = _room_before(edges, groups), len(groups[0]) - 1
    out = empty_rows(np.zeros(n_parts + 1, np.uint32), len(edges.column))

    def add(span: tuple[int, int]) -> None:
        _add_rows(
            edges, groups, partition, np.True_, np.zeros(n_parts), out, (*span, room[span[0]])
        )

    spans = [span for span in ranges(room, workers) if span[0] < span[1]]
    tasks: list[Callable[[], Any]] = [partial(aggregate_serially, without_edges(graph), partition)]
    coarse = workers.fork_join(call, tasks + [partial(add, span) for span in spans])[0]
    for span in spans[1:]:
        _close_gap(out, *span, room[span[0]])
    filled = slice(0, out.start[-1])
    return coarse._replace(edges=Rows(out.start, out.column[filled], out.value[filled]))


def _room_before(rows: Rows, groups: tuple[Indices, Indices]) -> np.ndarray:
    lengths = np.diff(rows.start)[groups[1]]
    return np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])[groups[0]]


@loop
def _close_gap(out: Rows, first: int, last: int, begin: int) -> None:
    """Move the entries of some rows from `begin` to the end of the row before them."""
    gap = begin - np.int64(out.start[first])
    columns, values = out.column[begin - gap :], out.value[begin - gap :]
    for entry in range(np.uint64(out.start[last] - begin)):
        columns[entry] = columns[entry + np.uint64(gap)]
        values[entry] = values[entry + np.uint64(gap)]
    for row in range(first, last):
        out.start[row + 1] -= gap


def energy_of(graph: AggregateGraph, labels: Indices, workers: Workers | None = None) -> float:
    """The energy of labels with no gap."""

    def null_energy() -> float:
        return energy_apart(aggregate_serially(without_edges(graph), labels))

    if workers is None or not is_parallel(graph):
        return _cut_of_rows(graph.edges, labels, 0, graph.size) + null_energy()
    ends = np.linspace(0, graph.size, _CUT_RANGES + 1).astype(int).tolist()
    tasks: list[Callable[[], float]] = [null_energy]
    tasks += [partial(_cut_of_rows, graph.edges, labels, *span) for span in pairwise(ends)]
    return sum(workers.fork_join(call, tasks))
