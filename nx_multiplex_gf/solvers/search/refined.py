"""The refined strategy: a pool of starts, each refined, and then recombined.

Effort goes by counts and by results, never by the clock, so that a seed repeats.
"""

from functools import partial
from itertools import compress

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import BoolArray
from nx_multiplex_gf.solvers.leiden.labels import coarse_labels, intersect
from nx_multiplex_gf.solvers.leiden.problem import make_problem
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.recombine import generation_sizes, recombine
from nx_multiplex_gf.solvers.search.refiner import Candidate, Refiner, energy
from nx_multiplex_gf.solvers.search.starts import KINDS, Start, Starts
from nx_multiplex_gf.solvers.settings import Found, Settings, Stream

_LARGE, _HUGE = 1_000_000, 10_000_000
_RUNS_UP_TO_SIZE = ((25_000, 24), (400_000, 12), (_LARGE, 8), (_HUGE, 4), (np.inf, 3))
_AGREEMENT = 0.995
_LEVEL = 1.001
"""Energies within this factor of each other are level."""
_FAR_BEHIND = 1.01
"""A tied flow this far ahead has found shared structure, and dear crossings only fit noise."""
_MOST_STRAYS = 0.25
"""A layer is out of step if more of its pairs than this leave their node's community."""


def _size(supra: Supra) -> int:
    """About what a pass costs, in entries of the matrix."""
    return supra.intra.nnz + 4 * (int(np.count_nonzero(supra.degree)) + supra.n_nodes)


def default_runs(supra: Supra) -> int:
    size = _size(supra)
    return next(runs for most, runs in _RUNS_UP_TO_SIZE if size <= most)


def count_steps(supra: Supra, settings: Settings) -> int:
    n_runs = settings.n_runs or default_runs(supra)
    return n_runs + sum(generation_sizes(n_runs)) + 1


def solve(supra: Supra, settings: Settings, workers: Workers) -> Found:
    search = workers.run(Search, supra, settings, workers)
    plan = search.starts.plan(settings.n_runs or default_runs(supra), KINDS)
    pool, decided = search.first_wave(plan)
    if decided:
        return search.finish(min(pool, key=energy), len(pool))
    pool = search.fill_pool(pool, plan)
    return search.finish(search.best_descendant(pool), len(pool))


class Search:
    """The stages of one search. Each runs its tasks on the workers."""

    def __init__(self, supra: Supra, settings: Settings, workers: Workers) -> None:
        self._settings, self._workers, self._size = settings, workers, _size(supra)
        self._large = self._size > _LARGE
        self._free = all(
            given is None for given in (settings.n_communities, settings.initial, settings.fixed)
        )
        self.problem = make_problem(
            supra, settings.resolution, settings.fixed, fold_idle=self._free
        )
        self.starts = Starts(self.problem, settings)

    def first_wave(self, plan: list[Start]) -> tuple[list[Candidate], bool]:
        """The first two starts, and whether they leave no doubt about a large network."""
        first = plan[: 2 + (self._settings.initial is not None)]
        if not self._large:
            return self._workers.map(self._run, first, steps=1), False
        quick, pool = partial(self._run, quick=True), []
        if self._size > _HUGE and self._free:  # the flow goes first, on all threads
            self.starts.ladder(True, self._workers)
            pool = self._workers.map(quick, first[:1], steps=1)
            if self._may_stop(pool) and self._flow_is_conclusive(pool):
                return pool, True
        pool += self._workers.map(quick, first[len(pool) :], steps=1)
        if self._may_stop(pool) and (_agree(pool) or self._flow_is_conclusive(pool)):
            return pool, True
        return self._workers.map(self._improve, enumerate(pool)), False

    def fill_pool(self, pool: list[Candidate], plan: list[Start]) -> list[Candidate]:
        """The other starts, once the flows have all the eigenpairs that they need."""
        leading = [start for start in plan if start.flows and start.leads]
        extended = self._workers.map(partial(self._extend, min(pool, key=energy).energy), leading)
        again = [start for start in compress(leading, extended) if start.place < len(pool)]
        others = self._workers.map(self._run, again + plan[len(pool) :], steps=1)
        return sorted(pool + others, key=energy)[: len(plan)]

    def best_descendant(self, pool: list[Candidate]) -> Candidate:
        """Recombine, unless most starts have reached the best, or none has much to offer it."""
        best, *others = sorted(pool, key=energy)
        if 1 + sum(not best.beats(other) for other in others) > len(pool) / 2:
            return best
        far_ahead = others[0].energy > _FAR_BEHIND * best.energy
        if self._large and far_ahead and best.start == "tied flow":
            return best
        best = recombine(pool, partial(self._refiner, Stream.CROSS), self._workers)
        polish = self._refiner(Stream.POLISH).refined
        return self._workers.run(polish, best.labels, best.start, 1 if self._large else 3)

    def finish(self, best: Candidate, n_runs: int) -> Found:
        labels = self._workers.run(self._refiner(Stream.SETTLE).settled, best)
        pairs = labels[self.problem.vertex_of].astype(np.int64)
        return Found(pairs, best.start, self.starts.n_eigenpairs, n_runs)

    def _refiner(self, *task: int) -> Refiner:
        key = [self._settings.seed, *task]
        return Refiner(self.problem, self._settings.n_communities, key, self._workers.stop)

    def _run(self, start: Start, quick: bool = False) -> Candidate:
        refiner = self._refiner(Stream.START, start.place)
        labels, kind = self.starts.labels(start, refiner, self._workers.serial())
        return (
            refiner.moved(labels, kind)
            if quick
            else refiner.refined(labels, kind, 1 if self._large else 2)
        )

    def _improve(self, task: tuple[int, Candidate]) -> Candidate:
        place, candidate = task
        return self._refiner(Stream.IMPROVE, place).refined(candidate.labels, candidate.start, 1)

    def _extend(self, best_energy: float, start: Start) -> bool:
        workers = self._workers.serial()
        ladder = self.starts.ladder(start.tied, workers)
        return ladder is not None and ladder.extend(best_energy, workers)

    def _may_stop(self, pool: list[Candidate]) -> bool:
        """Runs that were asked for are all made."""
        return self._settings.n_runs in (None, len(pool))

    def _flow_is_conclusive(self, pool: list[Candidate]) -> bool:
        """Whether the tied flow's spectrum is clear, every layer follows it, and none leads it."""
        ladder = self.starts.ladder(True, self._workers) if self._free else None
        if (
            ladder is None
            or not ladder.is_conclusive
            or pool[0].energy > _LEVEL * min(map(energy, pool))
        ):
            return False
        parts, layer = intersect(pool[0].labels, ladder.best[self.problem.node]), self.problem.layer
        strays = ~_is_largest_part(parts, pool[0].labels)
        return bool((np.bincount(layer, strays) <= _MOST_STRAYS * np.bincount(layer)).all())


def _agree(pool: list[Candidate]) -> bool:
    """Whether there are several candidates, all the same partition but for a few vertices."""
    first = pool[0].labels
    for other in pool[1:]:
        parts = intersect(first, other.labels)
        if any(
            _is_largest_part(parts, labels).mean() < _AGREEMENT for labels in (first, other.labels)
        ):
            return False
    return len(pool) > 1


def _is_largest_part(parts: Indices, labels: Indices) -> BoolArray:
    """For each vertex, whether its part is the largest of its community."""
    by_size = np.argsort(-np.bincount(parts), kind="stable")
    largest = by_size[np.unique(coarse_labels(labels, parts)[by_size], return_index=True)[1]]
    return largest[labels] == parts
