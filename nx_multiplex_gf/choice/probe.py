"""Quick detections on one network, each of which may set out from an earlier one."""

from itertools import count

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.leiden.labels import coarse_labels
from nx_multiplex_gf.solvers.leiden.problem import make_problem
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.refiner import Refiner, at_resolution, energy
from nx_multiplex_gf.solvers.search.stages import LARGE, size_of
from nx_multiplex_gf.solvers.search.starts import Starts
from nx_multiplex_gf.solvers.settings import Settings, Stream

_FEW_PAIRS = 5_000
"""With no more than this, short cuts are too noisy, however many edges there are."""
_FIRST_STARTS = ("tied flow", "tied singletons", "singletons")


def is_large(supra: Supra) -> bool:
    """A fold lacks a quarter of the edges, and still counts."""
    return size_of(supra) > 0.75 * LARGE and supra.n_pairs > _FEW_PAIRS


class Probe:
    """Labels go by pair. A factor multiplies the γ of the settings. A large one tries less."""

    def __init__(self, supra: Supra, settings: Settings, workers: Workers, task: int = -1) -> None:
        self._settings, self._workers, self._task = settings, workers, task + 1
        self._problem = make_problem(supra, settings.resolution, fold_idle=True)
        self._large = is_large(supra)
        self._is_all_to_all, self._calls = supra.coupling.all_to_all is not None, count()

    def first(self) -> Indices:
        """The best of the search's first starts, the flow among them."""
        starts, found = Starts(self._problem, self._settings, self._large), []
        for start in starts.plan(len(_FIRST_STARTS), _FIRST_STARTS):
            if start.leads:
                refiner = self._refiner(1.0)
                labels, kind = starts.labels(start, refiner, self._workers)
                ladder = starts.ladder(True, self._workers)
                if self._large and self._is_all_to_all and ladder and ladder.is_conclusive:
                    return refiner.moved(labels, kind).labels[self._problem.vertex_of]
                found.append(refiner.refined(labels, kind, 1 if self._large else 2))
        return min(found, key=energy).labels[self._problem.vertex_of]

    def after(self, labels: Indices, factor: float = 1.0) -> Indices:
        """The better of `labels` refined and of a fresh start, which shakes off their scale."""
        refiner = self._refiner(factor)
        starts = [coarse_labels(labels, self._problem.vertex_of)]
        if not self._large:
            starts.append(refiner.from_singletons(at_resolution(self._problem.level, factor)))
        best = min((refiner.refined(start, "", 1) for start in starts), key=energy)
        return best.labels[self._problem.vertex_of]

    def nudged(self, labels: Indices) -> Indices:
        """As `after`, for labels of the right scale: on a large network, local moves will do."""
        if not (self._large and self._is_all_to_all):
            return self.after(labels)
        vertex_of = self._problem.vertex_of
        return self._refiner(1.0).moved(coarse_labels(labels, vertex_of), "").labels[vertex_of]

    def _refiner(self, factor: float) -> Refiner:
        problem = self._problem._replace(level=at_resolution(self._problem.level, factor))
        key = [self._settings.seed, Stream.PROBE, self._task, next(self._calls)]
        return Refiner(problem, None, key, self._workers.stop)
