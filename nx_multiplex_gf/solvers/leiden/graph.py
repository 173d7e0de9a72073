"""The graph that the Leiden algorithm works on. Aggregating it gives another of the same form.

A vertex is a group of node-layer pairs. The algorithm lowers the energy 2μ·(1 − Q), plus a constant
where that is needed to keep it positive. No term of it needs the weight inside a vertex, so the
graph has no loops.
"""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray, FloatArray
from nx_multiplex_gf.solvers.runtime.arrays import Indices, Rows

PARALLEL_ENTRIES = 500_000
PARALLEL_VERTICES = 1_000


class AggregateGraph(NamedTuple):
    edges: Rows
    """Vertices × vertices: edges, and the couplings that are not in `cliques`."""
    factors: Rows
    """The null model is this matrix times `signs` times its transpose."""
    cliques: Rows
    """Vertices × nodes: the number of replicas, for nodes that are coupled in too many to list."""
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


def is_parallel(graph: AggregateGraph) -> bool:
    """Whether the phases run in parallel. That changes results, so the threads have no say."""
    return len(graph.edges.value) >= PARALLEL_ENTRIES and graph.size >= PARALLEL_VERTICES


def without_edges(graph: AggregateGraph) -> AggregateGraph:
    edges = graph.edges
    return graph._replace(edges=Rows(np.zeros_like(edges.start), edges.column[:0], edges.value[:0]))


def singletons(graph: AggregateGraph) -> Indices:
    """Each vertex in a community of its own."""
    return np.arange(graph.size, dtype=np.uint32)
