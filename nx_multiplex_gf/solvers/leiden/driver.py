"""The Leiden algorithm (Traag, Waltman and van Eck, 2019) on the multiplex energy.

Each phase runs in parallel on a large graph, and serially once aggregation has made it small.
"""

from nx_multiplex_gf.solvers.leiden.aggregate import aggregate, energy_apart, energy_of
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph, is_parallel, singletons
from nx_multiplex_gf.solvers.leiden.labels import coarse_labels, renumber
from nx_multiplex_gf.solvers.leiden.local_move import Rules, move_serially
from nx_multiplex_gf.solvers.leiden.parallel import move_in_parallel
from nx_multiplex_gf.solvers.leiden.refinement import connected_components, refine
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers

LEAST_SHRINKAGE = 0.9
"""If refinement leaves more than this share of the vertices, whole communities are aggregated."""


def move_vertices(graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers) -> float:
    """The local moving phase, in place. Returns 0 only if no move lowers the energy."""
    if graph.n_cliques or not is_parallel(graph):  # a node's replicas would all conflict
        return move_serially(graph, labels, rules)
    return move_in_parallel(graph, labels, rules, workers)


def iterate(graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers) -> float | None:
    """One iteration, in place: move, refine and aggregate until each community is one vertex.

    With `rules.descend` it moves again on each graph on the way back, as PLM does. That smooths the
    borders which merging left rough, and gains more than several further iterations would.

    Returns the energy, or None if parallel moves came last, as they only bound their gain.
    """
    finer, current = [], labels
    while True:
        move_vertices(graph, current, rules, workers)
        if current.max() + 1 == graph.size or rules.stop[0]:
            break
        subcommunities = refine(graph, current, rules, workers)
        if subcommunities.max() + 1 > LEAST_SHRINKAGE * graph.size:
            subcommunities = current.copy()
        finer.append((graph if rules.descend else None, subcommunities))  # or let it be freed
        graph = aggregate(graph, subcommunities, workers)
        current = coarse_labels(current, subcommunities)
    energy = None if is_parallel(graph) else energy_apart(graph)
    while finer:
        kept, subcommunities = finer.pop()
        current = current[subcommunities]
        if kept is not None:
            gain = move_vertices(kept, current, rules, workers)
            energy = None if energy is None or is_parallel(kept) else energy - gain
    labels[:] = current
    renumber(labels)
    return energy


def iterate_and_score(
    graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers
) -> float:
    """One iteration, in place, and the energy that it reaches."""
    energy = iterate(graph, labels, rules, workers)
    return energy_of(graph, labels, workers) if energy is None else energy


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
