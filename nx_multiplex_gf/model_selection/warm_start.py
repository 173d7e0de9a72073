"""Quick searches on one network, each of which may start from an earlier one."""

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.solvers.leiden.aggregate import aggregate
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph
from nx_multiplex_gf.solvers.leiden.labels import as_labels, coarse_labels
from nx_multiplex_gf.solvers.leiden.problem import Problem, make_problem
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search import scheduler
from nx_multiplex_gf.solvers.search.optimiser import Optimiser, at_resolution, energy
from nx_multiplex_gf.solvers.search.state import Search
from nx_multiplex_gf.solvers.settings import Settings, Stream
from nx_multiplex_gf.solvers.size import LARGE, size_of


def is_large(supra: Supra) -> bool:
    """A fold lacks a quarter of the edges, and still counts."""
    return (
        size_of(supra) > thresholds.LARGE_FOLD * LARGE
        and supra.n_pairs > thresholds.FEWEST_PAIRS_IF_LARGE
    )


class WarmStarted:
    """Labels go by pair. A factor multiplies the γ of the settings. A large network tries less.

    `large` says whether the network is, or the one that it is a fold of.
    """

    def __init__(
        self, supra: Supra, settings: Settings, workers: Workers, large: bool, task: int = -1
    ) -> None:
        self._settings, self._workers, self._task = settings, workers, task + 1
        self._large, self._is_all_to_all = large, supra.coupling.all_to_all is not None
        self._problem = self._fresh = self._problem_of(supra)
        if not (self._is_all_to_all or self._large):
            # At full strength a node's replicas join up first, and no group can split or merge.
            loose = supra.coupling.with_omega(supra.coupling.omega * thresholds.LOOSE_COUPLING)
            self._fresh = self._problem_of(supra.with_coupling(loose))
        self._supra, self._effort = (
            supra,
            scheduler.quick_effort(supra, settings.seed, self._large),
        )
        self._coarse: tuple[Indices, AggregateGraph] | None = None

    def cold_start(self, factor: float = 1.0) -> Indices:
        """The best of the search's first starts, the flow among them."""
        given = self._supra, self._settings, self._workers, self._effort
        found = [scheduler.run(Search(*given, self._at(factor), self._key(factor))).best]
        if self._fresh is not self._problem:
            optimiser = self._optimiser(factor)
            found.append(optimiser.optimise(self._from_singletons(optimiser, factor), "", 2))
        return min(found, key=energy).labels[self._problem.vertex_of]

    def warm_start(self, labels: Indices | IntArray, factor: float = 1.0) -> Indices:
        """The better of `labels` optimised and of a fresh start, which shakes off their scale."""
        optimiser, vertex_of = self._optimiser(factor), self._problem.vertex_of
        starts = [coarse_labels(labels, vertex_of)]
        if not self._large:
            starts.append(self._from_singletons(optimiser, factor))
        best = min((optimiser.optimise(start, "", 1) for start in starts), key=energy)
        return best.labels[vertex_of]

    def rescale(self, labels: IntArray, factor: float, is_finer: bool) -> Indices:
        """As `warm_start`, for another γ, but faster: it moves whole subcommunities.

        It does so while they are small enough. They are cut from the first labels that it is given.
        """
        vertex_of, optimiser = self._problem.vertex_of, self._optimiser(1.0)
        self._coarse = self._coarse or optimiser.coarsen(
            as_labels(coarse_labels(labels, vertex_of))
        )
        vertex, graph = self._coarse[0][vertex_of], self._coarse[1]
        start = as_labels(coarse_labels(labels, vertex))
        splits_a_vertex = not np.array_equal(as_labels(start[vertex]), as_labels(labels))
        has_few_vertices = thresholds.SUBCOMMUNITIES_EACH * start.max() > graph.size
        if splits_a_vertex or (is_finer and has_few_vertices):
            return self.warm_start(labels, factor)
        if not is_finer:  # whole communities merge
            graph, vertex = aggregate(graph, start, self._workers), start[vertex]
        optimiser = optimiser.on(at_resolution(graph, factor))
        found = [optimiser.optimise(start, "", 1)] if is_finer else []
        return min([*found, optimiser.restart("")], key=energy).labels[vertex]

    def adjust(self, labels: Indices | IntArray, factor: float = 1.0) -> Indices:
        """As `warm_start`, for labels of the right scale. A large network gets local moves."""
        if not (self._large and self._is_all_to_all):
            return self.warm_start(labels, factor)
        vertex_of = self._problem.vertex_of
        return self._optimiser(factor).move(coarse_labels(labels, vertex_of), "").labels[vertex_of]

    def _problem_of(self, supra: Supra) -> Problem:
        settings, is_free = self._settings, self._settings.n_communities is None
        return make_problem(
            supra, settings.resolution, self._workers, settings.fixed, merge_isolated=is_free
        )

    def _from_singletons(self, optimiser: Optimiser, factor: float) -> Indices:
        return optimiser.from_singletons(at_resolution(self._fresh.graph, factor))

    def _at(self, factor: float) -> Problem:
        return self._problem.with_graph(at_resolution(self._problem.graph, factor))

    def _key(self, factor: float) -> list[int]:
        """The random numbers go by γ, so that no result depends on the other γ that were tried."""
        return [Stream.WARM_START, self._task, int(np.float64(factor).view(np.uint64))]

    def _optimiser(self, factor: float) -> Optimiser:
        key = [self._settings.seed, *self._key(factor)]
        return Optimiser(self._at(factor), self._settings.n_communities, key, self._workers)
