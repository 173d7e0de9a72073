"""From a multiplex to the graph that the search works on."""

import threading

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.supra import Supra, compact
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.objective.null_model import null_factors
from nx_multiplex_gf.objective.terms import negative_weight
from nx_multiplex_gf.solvers.leiden.aggregate import aggregate
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph
from nx_multiplex_gf.solvers.leiden.labels import as_labels, coarse_labels
from nx_multiplex_gf.solvers.runtime.arrays import (
    Indices,
    Rows,
    check_entries,
    empty_rows,
    to_matrix,
    to_rows,
)
from nx_multiplex_gf.solvers.runtime.jit import loop
from nx_multiplex_gf.solvers.runtime.workers import Workers, ranges

_LISTED_REPLICAS = 8
"""Up to this many replicas of a node, their couplings are listed as edges, which is faster."""
_WORTH_MERGING = 0.02


class Problem:
    """A graph to partition, and what its vertices stand for."""

    def __init__(
        self,
        graph: AggregateGraph,
        vertex_of: Indices,
        node: Indices,
        layer: Indices,
        nodes_move_whole: bool = False,
        listing: Workers | None = None,
    ) -> None:
        self._graph, self._listing, self._lock = graph, listing, threading.Lock()
        self.vertex_of = vertex_of
        """The vertex of each pair."""
        self.node = node
        """The node of each vertex. A vertex of fixed pairs counts as a node of its own."""
        self.layer = layer
        """A layer of each vertex."""
        self.nodes_move_whole = nodes_move_whole
        """Whether coupling among many layers outweighs the edges, so that nodes move as wholes."""

    @property
    def graph(self) -> AggregateGraph:
        """Listing the couplings copies every edge, so it waits until the graph is needed.

        A tied flow that goes first has then given back the memory of its eigensolver.
        """
        with self._lock:
            if self._listing is not None:
                self._graph, self._listing = _list_small_cliques(self._graph, self._listing), None
        return self._graph

    def tied(self, workers: Workers) -> AggregateGraph:
        """The graph of whole nodes. Only fixed pairs leave couplings between its vertices."""
        if self.node.max() + 1 == len(self.node):
            return self.graph
        graph = self.graph if self._graph.anchored.any() else self._graph
        return aggregate(graph, self.node, workers)

    def with_graph(self, graph: AggregateGraph) -> "Problem":
        return Problem(graph, self.vertex_of, self.node, self.layer, self.nodes_move_whole)


def make_problem(
    supra: Supra,
    resolution: FloatArray,
    workers: Workers,
    fixed: IntArray | None = None,
    *,
    merge_isolated: bool = False,
) -> Problem:
    """The graph of the pairs, with those that must end together as one vertex.

    `fixed` is negative where a pair is free. `merge_isolated` is for a search with no constraint.
    """
    graph = pair_graph(supra, resolution)
    vertex_of, node = supra.unit_of, supra.node_of
    if fixed is not None:
        graph = graph._replace(anchored=fixed >= 0)
        vertex_of = np.where(fixed >= 0, supra.n_pairs + fixed, vertex_of)
        node = np.where(fixed >= 0, supra.n_nodes + fixed, node)
    elif merge_isolated and _is_worth_merging(supra):
        if graph.n_cliques:
            vertex_of = _merge_isolated_replicas(supra)
        elif supra.coupling.kind == "ordinal" and supra.coupling.all_to_all is None:
            vertex_of = _merge_isolated_runs(supra)
    vertices = as_labels(vertex_of)
    if vertices.max() + 1 < supra.n_pairs or supra.intra.diagonal().any():
        graph = aggregate(graph, vertices, workers)  # which also drops the loops
    nodes, layers = (
        as_labels(coarse_labels(values, vertices)) for values in (node, supra.layer_of)
    )
    return Problem(graph, vertices, nodes, layers, _nodes_move_whole(graph, supra), workers)


def _nodes_move_whole(graph: AggregateGraph, supra: Supra) -> bool:
    """Whether the unlisted couplings outnumber all other links, and outweigh the edges."""
    sizes = np.bincount(graph.cliques.column).astype(float)
    listed, kept = sizes[sizes <= _LISTED_REPLICAS], sizes[sizes > _LISTED_REPLICAS]
    many = (links := kept @ kept) > len(graph.edges.value) + listed @ (listed - 1)
    return bool(many and graph.clique_weight * links > supra.layer_strength.sum())


def pair_graph(supra: Supra, resolution: FloatArray) -> AggregateGraph:
    weight = supra.coupling.all_to_all
    edges = supra.symmetric if weight is not None else compact(supra.symmetric + supra.inter())
    cliques = sp.csr_array(supra.replicas.T if weight else (supra.n_pairs, 0))
    null = null_factors(supra, resolution)
    return AggregateGraph(
        to_rows(edges),
        to_rows(null.factors),
        to_rows(cliques),
        np.zeros(supra.n_pairs, bool),
        abs(null.factors).T @ np.ones(supra.n_pairs),
        cliques.shape[1],
        weight or 0.0,
        null.signs,
        null.pull if supra.signed else np.zeros(0),
        negative_weight(supra),
    )


def _is_worth_merging(supra: Supra) -> bool:
    """Under the other null models a pair without edges still weighs on its community."""
    return supra.null_model == "configuration" and bool(np.mean(supra.degree == 0) > _WORTH_MERGING)


def _merge_isolated_replicas(supra: Supra) -> IntArray:
    """Group a node's replicas that have no edge, and add its other replica if there is just one.

    Under all-to-all coupling every best partition keeps such a group together. In sparse
    layers most pairs are isolated, so this shrinks the problem several times over.
    """
    active = supra.degree > 0
    n_active = np.bincount(supra.node_of, active)[supra.node_of]
    return np.where(
        active & (n_active > 1), supra.n_nodes + np.arange(supra.n_pairs), supra.node_of
    )


def _merge_isolated_runs(supra: Supra) -> IntArray:
    """Under ordinal coupling, join each run of isolated replicas to an active replica beside it.

    Wherever in such a run a node changes community, it costs the same one coupling.
    """
    by_node = supra.replicas.indices  # each node's replicas, layer by layer
    node, layer, active = supra.node_of[by_node], supra.layer_of[by_node], supra.degree[by_node] > 0
    starts_chain = np.r_[True, (np.diff(node) != 0) | (np.diff(layer) != 1)]
    n_before = np.cumsum(active) - active
    is_first_active = n_before == np.maximum.accumulate(n_before * starts_chain)
    vertex_of = np.empty(supra.n_pairs, np.int64)
    vertex_of[by_node] = np.cumsum(starts_chain | (active & ~is_first_active))
    return vertex_of


def _list_small_cliques(graph: AggregateGraph, workers: Workers) -> AggregateGraph:
    cliques = to_matrix(graph.cliques, graph.n_cliques)
    small = np.bincount(cliques.indices, minlength=graph.n_cliques) <= _LISTED_REPLICAS
    if not small.any():
        return graph
    if small.all():
        listed, rest = cliques, sp.csr_array((graph.size, 0))
    else:
        listed, rest = cliques[:, small], cliques[:, ~small]
    members = listed.T.tocsr()
    n_others = np.diff(members.indptr)[listed.indices] - 1
    start = graph.edges.start + np.r_[0, np.cumsum(n_others, dtype=np.int64)][listed.indptr]
    check_entries(start[-1])
    edges = empty_rows(start.astype(np.uint32), int(start[-1]))
    given = graph.edges, to_rows(listed), to_rows(members), graph.clique_weight
    workers.fork_join(lambda span: _add_links(*given, edges, span), ranges(start, workers))
    return graph._replace(edges=edges, cliques=to_rows(rest), n_cliques=rest.shape[1])


@loop
def _add_links(
    edges: Rows, cliques: Rows, members: Rows, weight: float, out: Rows, span: tuple[int, int]
) -> None:
    """Each row with its couplings after its edges. SciPy would copy the matrix four times."""
    for vertex in range(span[0], span[1]):
        filled = np.int64(out.start[vertex])
        for entry in range(edges.start[vertex], edges.start[vertex + 1]):
            out.column[filled], out.value[filled] = edges.column[entry], edges.value[entry]
            filled += 1
        for entry in range(cliques.start[vertex], cliques.start[vertex + 1]):
            clique = cliques.column[entry]
            for place in range(members.start[clique], members.start[clique + 1]):
                if members.column[place] != vertex:
                    out.column[filled] = members.column[place]
                    out.value[filled] = weight * cliques.value[entry] * members.value[place]
                    filled += 1
