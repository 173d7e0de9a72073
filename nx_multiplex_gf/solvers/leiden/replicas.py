"""For each node, how many of its replicas each community holds.

With these counts, all-to-all coupling costs a visit one step for each community that the node
is in, and not one for each layer.
"""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph
from nx_multiplex_gf.solvers.runtime.arrays import Indices, Rows, indices, reals
from nx_multiplex_gf.solvers.runtime.jit import inlined, routine


class ReplicaCounts(NamedTuple):
    start: Indices
    end: Indices
    label: Indices
    replicas: FloatArray


@routine
def new_replica_counts(graph: AggregateGraph, labels: Indices) -> ReplicaCounts:
    cliques, n_entries = graph.cliques, len(graph.cliques.column)
    start, end = indices(graph.n_cliques + 1), indices(graph.n_cliques)
    for entry in range(n_entries):
        start[cliques.column[entry] + 1] += 1
    for clique in range(graph.n_cliques):
        start[clique + 1] += start[clique]
        end[clique] = start[clique]
    counts = ReplicaCounts(start, end, indices(n_entries), reals(n_entries))
    for vertex in range(len(labels) if n_entries else 0):
        add_replicas(counts, cliques, np.uint32(vertex), labels[vertex], 1.0)
    return counts


@inlined
def add_replicas(
    counts: ReplicaCounts, cliques: Rows, vertex: np.uint32, label: np.uint32, sign: float
) -> None:
    for entry in range(cliques.start[vertex], cliques.start[vertex + 1]):
        clique = cliques.column[entry]
        place, end = np.int64(counts.start[clique]), np.int64(counts.end[clique])
        while place < end and counts.label[place] != label:
            place += 1
        if place == end:
            counts.label[place], counts.replicas[place] = label, 0.0
            end += 1
        counts.replicas[place] += sign * cliques.value[entry]
        if counts.replicas[place] == 0:  # exact, as the counts are whole numbers
            end -= 1
            counts.label[place], counts.replicas[place] = counts.label[end], counts.replicas[end]
        counts.end[clique] = end
