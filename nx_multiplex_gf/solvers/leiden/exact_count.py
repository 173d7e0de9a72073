"""Bringing a partition to a given number of communities, at the least cost in energy."""

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.supra import sum_by
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.solvers.leiden.aggregate import aggregate
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph, singletons
from nx_multiplex_gf.solvers.leiden.labels import as_labels, coarse_labels
from nx_multiplex_gf.solvers.leiden.local_move import Rules
from nx_multiplex_gf.solvers.leiden.refinement import refine
from nx_multiplex_gf.solvers.runtime.arrays import Indices, Rows, to_matrix

_ALL_PAIRS_UP_TO = 48
_SHARE_PER_ROUND = 0.3
"""A round takes this share of the steps that are left, on costs worked out once."""


def with_count(graph: AggregateGraph, labels: Indices, count: int, rules: Rules) -> Indices:
    """Labels with exactly `count` communities, by the cheapest merges or splits."""
    labels = as_labels(labels)
    if labels.max() + 1 > count:
        return _merge_down(aggregate(graph, labels), count, rules)[labels]
    while (missing := count - int(labels.max()) - 1) > 0 and not rules.stop[0]:
        labels = _split_off(graph, labels, _quota(missing), rules)
    return labels


def _quota(steps_left: int) -> int:
    return max(1, int(_SHARE_PER_ROUND * steps_left))


def _merge_down(graph: AggregateGraph, count: int, rules: Rules) -> Indices:
    labels = singletons(graph)
    while graph.size > count and not rules.stop[0]:
        quota, merged = _quota(graph.size - count), singletons(graph)
        first, second, gain = _merge_candidates(graph)
        taken: set[int] = set()
        for choice in np.argsort(-gain, kind="stable")[: 3 * quota]:
            ends = {int(first[choice]), int(second[choice])}
            if len(taken) < 2 * quota and not ends & taken:
                merged[second[choice]] = first[choice]
                taken |= ends
        merged = as_labels(merged)
        graph, labels = aggregate(graph, merged), merged[labels]
    return labels


def _merge_candidates(graph: AggregateGraph) -> tuple[IntArray, IntArray, FloatArray]:
    """Pairs of vertices that may merge, and half of what each merge lowers the energy by."""
    factors = to_matrix(graph.factors, len(graph.factor_totals))
    cliques = to_matrix(graph.cliques, graph.n_cliques)
    links = to_matrix(graph.edges, graph.size)
    if graph.n_cliques:
        links = links + graph.clique_weight * (cliques @ cliques.T)
    if graph.size <= _ALL_PAIRS_UP_TO:
        first, second = np.triu_indices(graph.size, 1)
        dense = factors.toarray()
        gain = (links.toarray() - (dense * graph.signs) @ dense.T)[first, second]
    else:  # the linked pairs, and among the others those that are next in size
        linked, by_size = sp.triu(links, 1).tocoo(), np.argsort(abs(factors) @ graph.factor_totals)
        first, second = np.append(linked.row, by_size[:-1]), np.append(linked.col, by_size[1:])
        gain = links[first, second] - (factors[first] * factors[second]) @ graph.signs
    allowed = ~(graph.anchored[first] & graph.anchored[second])
    return first[allowed], second[allowed], gain[allowed]


def _split_off(graph: AggregateGraph, labels: Indices, quota: int, rules: Rules) -> Indices:
    """Make communities of up to `quota` subcommunities, at the size where they cost least."""
    options, vertex_of = [], singletons(graph)
    n_communities = int(labels.max()) + 1
    while graph.size > n_communities:
        cost = _cost_of_leaving(graph, labels)
        by_cost = np.argsort(cost, kind="stable")
        # The dearest vertex of each community stays, so that none is emptied.
        stays = graph.size - 1 - np.unique(labels[by_cost][::-1], return_index=True)[1]
        leaving = np.delete(by_cost, stays)[:quota]
        changed = labels.copy()
        changed[leaving] = n_communities + np.arange(len(leaving))
        options.append((len(leaving) < quota, cost[leaving].mean(), changed[vertex_of]))
        subcommunities = refine(graph, labels, rules)
        if subcommunities.max() + 1 == graph.size:
            break
        graph, labels = aggregate(graph, subcommunities), coarse_labels(labels, subcommunities)
        vertex_of = subcommunities[vertex_of]
    return min(options, key=lambda option: option[:2])[2]


def _cost_of_leaving(graph: AggregateGraph, labels: Indices) -> FloatArray:
    """Half of what the energy rises by if a vertex leaves its community to be alone."""
    edges = to_matrix(graph.edges, graph.size).tocoo()
    inside = sum_by(edges.row, edges.data * (labels[edges.row] == labels[edges.col]), graph.size)
    coupled = _overlap_with_rest(graph.cliques, np.ones(graph.n_cliques), labels)
    expected = _overlap_with_rest(graph.factors, graph.signs, labels)
    return inside + graph.clique_weight * coupled - expected


def _overlap_with_rest(rows: Rows, signs: FloatArray, labels: Indices) -> FloatArray:
    """Each row times the sum of the other rows of its community."""
    entries = to_matrix(rows, len(signs)).tocoo()
    cells = labels[entries.row].astype(np.int64) * len(signs) + entries.col
    cell = np.unique(cells, return_inverse=True)[1]
    rest = sum_by(cell, entries.data, len(cell))[cell] - entries.data
    return sum_by(entries.row, signs[entries.col] * entries.data * rest, len(labels))
