"""The Leiden algorithm (Traag, Waltman and van Eck, 2019) on the multiplex energy.

Each phase runs in parallel on a large graph, and serially once aggregation has made it small.
"""

import numpy as np

from nx_multiplex_gf.solvers.leiden.aggregate import (
    aggregate,
    aggregate_serially,
    energy_apart,
    energy_of,
)
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph, is_parallel, singletons
from nx_multiplex_gf.solvers.leiden.labels import count_of, renumber
from nx_multiplex_gf.solvers.leiden.local_move import Rules, move_serially
from nx_multiplex_gf.solvers.leiden.parallel import move_in_parallel
from nx_multiplex_gf.solvers.leiden.refinement import connected_components, refine, refine_serially
from nx_multiplex_gf.solvers.runtime.arrays import Indices, indices
from nx_multiplex_gf.solvers.runtime.jit import kernel, loop
from nx_multiplex_gf.solvers.runtime.workers import Workers

LEAST_SHRINKAGE = 0.9
"""If refinement leaves more than this share of the vertices, whole communities are aggregated."""


def move_vertices(graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers) -> float:
    """The local moving phase, in place. Returns 0 only if no move lowers the energy."""
    if graph.n_cliques or not is_parallel(graph):  # replicas would all conflict
        return move_serially(graph, labels, rules)
    return move_in_parallel(graph, labels, rules, workers)


def iterate(graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers) -> float:
    """One iteration, in place: move, refine and aggregate until each community is one vertex.

    With `rules.descend` it moves again on each graph on the way back, as PLM does. That smooths the
    borders which merging left rough, and gains more than several further iterations would.

    Returns the energy, or NaN if parallel moves came last, as they only bound their gain.
    """
    if is_parallel(graph):
        return _iterate(graph, labels, rules, workers)
    return _iterate_compiled(graph, labels, rules, None)


def _iterate(
    graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers | None
) -> float:
    """Compiled with None for `workers`, it has only the branches that call the serial phases."""
    first, finer = graph, []
    while True:
        if workers is None:
            move_serially(graph, labels, rules)
        else:
            move_vertices(graph, labels, rules, workers)
        if rules.stop[0] or _count(labels) == len(labels):
            break
        if workers is None:
            parts = refine_serially(graph, labels, rules)
        else:
            parts = refine(graph, labels, rules, workers)
        if _count(parts) > LEAST_SHRINKAGE * len(labels):
            parts = labels.copy()
        finer.append((graph if rules.descend else first, labels, parts))  # or free it
        graph = (
            aggregate_serially(graph, parts)
            if workers is None
            else aggregate(graph, parts, workers)
        )
        labels = _coarsen(labels, parts)
    energy = energy_apart(graph) if workers is None or not is_parallel(graph) else np.nan
    while len(finer):
        coarse = labels
        graph, labels, parts = finer.pop()
        _expand(coarse, parts, labels)
        if rules.descend and workers is None:
            energy -= move_serially(graph, labels, rules)
        elif rules.descend and workers is not None:
            gain = move_vertices(graph, labels, rules, workers)
            energy -= np.nan if is_parallel(graph) else gain
    renumber(labels)
    return energy


_iterate_compiled = kernel(_iterate)
"""The same code for a small graph, where Python between the phases would add half to their time."""


@loop
def _count(labels: Indices) -> int:
    return count_of(labels)


@kernel
def _coarsen(labels: Indices, subcommunities: Indices) -> Indices:
    coarse = indices(count_of(subcommunities))
    for vertex in range(len(labels)):
        coarse[subcommunities[vertex]] = labels[vertex]
    return coarse


@loop
def _expand(coarse: Indices, subcommunities: Indices, labels: Indices) -> None:
    for vertex in range(len(labels)):
        labels[vertex] = coarse[subcommunities[vertex]]


def iterate_and_score(
    graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers
) -> float:
    """One iteration, in place, and the energy that it reaches."""
    energy = iterate(graph, labels, rules, workers)
    return energy_of(graph, labels, workers) if np.isnan(energy) else energy


def converge(graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers) -> Indices:
    """Labels at which no move and no merge lowers the energy, and communities are connected.

    Every round but the last lowers the energy by more than rounding, so the rounds end.
    """
    labels, rules = labels.copy(), rules._replace(thorough=True)
    while not rules.stop[0]:
        while move_vertices(graph, labels, rules, workers) > 0:
            pass
        if rules.keep_count:
            break
        components = connected_components(graph, labels, workers)
        was_split = components.max() > labels.max()
        communities = aggregate(graph, components, workers)
        merged = singletons(communities)
        was_merged = move_vertices(communities, merged, rules, workers) > 0
        labels = merged[components]
        if not (was_split or was_merged):
            break
    return labels
