"""Quick detections on one network, each of which may set out from an earlier one."""

from itertools import count

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.solvers.leiden.labels import as_labels, coarse_labels
from nx_multiplex_gf.solvers.leiden.levels import Level
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.refiner import Refiner, at_resolution, energy
from nx_multiplex_gf.solvers.search.stages import LARGE, size_of
from nx_multiplex_gf.solvers.search.starts import Starts
from nx_multiplex_gf.solvers.search.wedges import CLUSTERED, closure
from nx_multiplex_gf.solvers.settings import Settings, Stream
from nx_multiplex_gf.solvers.threaded.levels import aggregate
from nx_multiplex_gf.solvers.threaded.problem import Problem, make_problem

LOOSE = 1 / 4
"""The share of ω from which to look for change."""
_FEW_PAIRS = 2_000
"""With no more than this, short cuts are too noisy, however many edges there are."""
_PARTS_PER_COMMUNITY = 4
"""With fewer parts than this for each community, they are too coarse to find its borders."""
_FIRST_STARTS = ("tied flow", "tied singletons", "singletons")


def is_large(supra: Supra) -> bool:
    """A fold lacks a quarter of the edges, and still counts."""
    return size_of(supra) > 0.75 * LARGE and supra.n_pairs > _FEW_PAIRS


def _first_kinds(supra: Supra, seed: int) -> tuple[str, ...]:
    """On a large network with triangles, the flow is dear and cannot beat local moves."""
    if not is_large(supra) or closure(supra.intra, np.random.default_rng(seed)) < CLUSTERED:
        return _FIRST_STARTS
    return _FIRST_STARTS[1:] if supra.coupling.all_to_all is None else ("tied singletons",)


class Probe:
    """Labels go by pair. A factor multiplies the γ of the settings. A large one tries less."""

    def __init__(self, supra: Supra, settings: Settings, workers: Workers, task: int = -1) -> None:
        self._settings, self._workers, self._task = settings, workers, task + 1
        self._large, self._is_all_to_all = is_large(supra), supra.coupling.all_to_all is not None
        self._problem = self._fresh = self._problem_of(supra)
        if not (self._is_all_to_all or self._large):
            # At full strength a node's copies join up first, and no group can split or merge.
            loose = supra.coupling.with_omega(supra.coupling.omega * LOOSE)
            self._fresh = self._problem_of(supra.with_coupling(loose))
        self._kinds, self._calls = _first_kinds(supra, settings.seed), count()
        self._parts: tuple[Indices, Level] | None = None

    def first(self, factor: float = 1.0) -> Indices:
        """The best of the search's first starts, the flow among them."""
        starts, found = Starts(self._at(factor), self._settings, self._large), []
        for start in starts.plan(len(_FIRST_STARTS), self._kinds):
            if start.leads:
                refiner = self._refiner(factor)
                labels, kind = starts.labels(start, refiner, self._workers)
                if self._large and self._is_all_to_all:
                    ladder = starts.ladder(True, self._workers) if start.flows else None
                    if self._kinds == (kind,) or (ladder and ladder.is_conclusive):
                        return refiner.moved(labels, kind).labels[self._problem.vertex_of]
                found.append(refiner.refined(labels, kind, 1 if self._large else 2))
        if self._fresh is not self._problem:
            found.append(refiner.refined(self._afresh(refiner, factor), "", 2))
        return min(found, key=energy).labels[self._problem.vertex_of]

    def after(self, labels: Indices | IntArray, factor: float = 1.0) -> Indices:
        """The better of `labels` refined and of a fresh start, which shakes off their scale."""
        refiner, vertex_of = self._refiner(factor), self._problem.vertex_of
        starts = [coarse_labels(labels, vertex_of)]
        if not self._large:
            starts.append(self._afresh(refiner, factor))
        best = min((refiner.refined(start, "", 1) for start in starts), key=energy)
        return best.labels[vertex_of]

    def rescaled(self, labels: IntArray, factor: float, is_finer: bool) -> Indices:
        """As `after`, for another γ. A large network moves whole parts while they are small enough.

        The parts are cut from the first labels that it is given.
        """
        if not self._large:
            return self.after(labels, factor)
        vertex_of, refiner = self._problem.vertex_of, self._refiner(1.0)
        self._parts = self._parts or refiner.in_parts(as_labels(coarse_labels(labels, vertex_of)))
        parts, level = self._parts[0][vertex_of], self._parts[1]
        start = as_labels(coarse_labels(labels, parts))
        if not np.array_equal(as_labels(start[parts]), as_labels(labels)):  # finer than the parts
            return self.after(labels, factor)
        if not is_finer:  # whole communities merge
            level, parts = aggregate(level, start, self._workers), start[parts]
            return refiner.on(at_resolution(level, factor)).afresh("").labels[parts]
        if _PARTS_PER_COMMUNITY * start.max() > level.size:
            return self.after(labels, factor)
        refiner = refiner.on(at_resolution(level, factor))
        return min(refiner.refined(start, "", 1), refiner.afresh(""), key=energy).labels[parts]

    def nudged(self, labels: Indices | IntArray, factor: float = 1.0) -> Indices:
        """As `after`, for labels of the right scale: on a large network, local moves will do."""
        if not (self._large and self._is_all_to_all):
            return self.after(labels, factor)
        vertex_of = self._problem.vertex_of
        return self._refiner(factor).moved(coarse_labels(labels, vertex_of), "").labels[vertex_of]

    def _problem_of(self, supra: Supra) -> Problem:
        settings, is_free = self._settings, self._settings.n_communities is None
        return make_problem(
            supra, settings.resolution, self._workers, settings.fixed, fold_idle=is_free
        )

    def _afresh(self, refiner: Refiner, factor: float) -> Indices:
        return refiner.from_singletons(at_resolution(self._fresh.level, factor))

    def _at(self, factor: float) -> Problem:
        return self._problem._replace(level=at_resolution(self._problem.level, factor))

    def _refiner(self, factor: float) -> Refiner:
        key = [self._settings.seed, Stream.PROBE, self._task, next(self._calls)]
        return Refiner(self._at(factor), self._settings.n_communities, key, self._workers)
