"""What both forms of the refined search share: the problem, its starts, and the last step."""

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.refiner import Candidate, Refiner
from nx_multiplex_gf.solvers.search.starts import Start, Starts
from nx_multiplex_gf.solvers.settings import Found, Settings, Stream
from nx_multiplex_gf.solvers.threaded.problem import make_problem

QUICK = 100_000
"""Up to this size a pass takes so little time that no short cut is worth its risk."""
LARGE = 1_000_000


def size_of(supra: Supra) -> int:
    """About what a pass costs, in entries of the matrix."""
    return supra.intra.nnz + 4 * (int(np.count_nonzero(supra.degree)) + supra.n_nodes)


class Stages:
    """One search. Each stage runs its tasks on the workers."""

    def __init__(self, supra: Supra, settings: Settings, workers: Workers) -> None:
        self.supra, self.settings, self.workers = supra, settings, workers
        self.large = size_of(supra) > LARGE
        self.free = all(
            given is None for given in (settings.n_communities, settings.initial, settings.fixed)
        )
        self.problem = make_problem(
            supra, settings.resolution, workers.inner(), settings.fixed, fold_idle=self.free
        )
        self.starts = Starts(self.problem, settings, self.large)

    def refiner(self, *task: int, descend: bool = True) -> Refiner:
        key, count = [self.settings.seed, *task], self.settings.n_communities
        return Refiner(self.problem, count, key, self.workers.inner(), descend and self.large)

    def run(self, start: Start, rounds: int) -> Candidate:
        """A start after some rounds of refinement; with none, after local moves alone."""
        refiner = self.refiner(Stream.START, start.place)
        labels, kind = self.starts.labels(start, refiner, self.workers.inner())
        return refiner.refined(labels, kind, rounds) if rounds else refiner.moved(labels, kind)

    def finish(self, best: Candidate, n_runs: int) -> Found:
        labels = self.workers.run(self.refiner(Stream.SETTLE).settled, best)
        pairs = labels[self.problem.vertex_of].astype(np.int64)
        return Found(pairs, best.start, self.starts.n_eigenpairs, n_runs)
