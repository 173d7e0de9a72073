"""The refined strategy: a pool of starts, each refined, and then recombined.

Effort goes by counts and by results, never by the clock, so that a seed repeats.
"""

import threading
from contextlib import suppress
from functools import partial
from itertools import compress, cycle, islice
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.errors import ConvergenceError
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.ladder import Ladder
from nx_multiplex_gf.solvers.level import Indices, aggregate, coarse_labels, intersect
from nx_multiplex_gf.solvers.problem import make_problem
from nx_multiplex_gf.solvers.recombine import generation_sizes, recombine
from nx_multiplex_gf.solvers.refiner import Candidate, Refiner, at_resolution, energy
from nx_multiplex_gf.solvers.settings import Found, Settings
from nx_multiplex_gf.solvers.workers import Workers

DT = 5.0
STARTS = (
    "tied flow",
    "tied singletons",
    "singletons",
    "flow",
    "tied fine singletons",
    "fine singletons",
)
"""A tied start works on whole nodes. A fine one makes its first pass at twice the resolution."""

_RUNS_UP_TO_SIZE = ((25_000, 24), (400_000, 12), (1_000_000, 8), (np.inf, 4))
_LARGE = 1_000_000
_FIRST_WAVE = 2
_AGREEMENT = 0.995
_REFINE, _FLOW, _IMPROVE, _CROSS, _FINISH = range(1, 6)  # name the streams of random numbers


class _Start(NamedTuple):
    place: int
    kind: str
    leads: bool
    """Whether it is the first of its kind. The first flow is the best of its ladder."""

    @property
    def tied(self) -> bool:
        return "tied" in self.kind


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
    pool = search.fill_pool(settings.n_runs or default_runs(supra), STARTS)
    return search.finish(search.best_descendant(pool), len(pool))


class Search:
    """The problem at both grains, of pairs and of whole nodes, and the flows on them."""

    def __init__(self, supra: Supra, settings: Settings, workers: Workers) -> None:
        self._settings, self._workers = settings, workers
        unconstrained = settings.n_communities is None and settings.initial is None
        self.problem = make_problem(
            supra, settings.resolution, settings.fixed, fold_idle=unconstrained
        )
        level = self.problem.level
        tied = aggregate(level, self.problem.node) if supra.n_layers > 1 else level
        self._levels = {True: tied, False: level}
        self._ladders: dict[bool, Ladder | None] = {}
        self._building = {True: threading.Lock(), False: threading.Lock()}
        self._large = _size(supra) > _LARGE
        self._only_tied = tied.size == level.size or self.problem.tight

    def fill_pool(self, n_runs: int, kinds: tuple[str, ...]) -> list[Candidate]:
        """Refined starts. By default a large network gets no more, once the first two agree."""
        plan = self._plan(n_runs, kinds)
        first = plan[: _FIRST_WAVE + (self._settings.initial is not None)]
        pool = self._workers.map(partial(self._run, quick=self._large), first, steps=1)
        if self._large and self._settings.n_runs in (None, _FIRST_WAVE) and _agree(pool):
            return pool
        if self._large:
            pool = self._workers.map(self._improve, enumerate(pool))
        extend = partial(self._extend_ladder, min(pool, key=energy).energy)
        leading = [start for start in plan if "flow" in start.kind and start.leads]
        extended = self._workers.map(extend, leading)
        again = [start for start in compress(leading, extended) if start in first]
        pool += self._workers.map(self._run, again + plan[len(first) :], steps=1)
        return sorted(pool, key=energy)[:n_runs]

    def best_descendant(self, pool: list[Candidate]) -> Candidate:
        """Recombine, unless the starts have left nothing to choose between."""
        best = min(pool, key=energy)
        reached = sum(not best.beats(other) for other in pool)
        if reached > len(pool) / 2 or (self._large and _agree(pool)):
            return best
        best = recombine(pool, lambda *task: self._refiner(_CROSS, *task), self._workers)
        rounds = 1 if self._large else 3
        return self._workers.run(self._refiner(_FINISH, 0).refined, best.labels, best.start, rounds)

    def finish(self, best: Candidate, n_runs: int) -> Found:
        labels = self._workers.run(self._refiner(_FINISH, 1).settled, best)
        used = [ladder.n_eigenpairs for ladder in self._ladders.values() if ladder]
        pairs = labels[self.problem.vertex_of].astype(np.int64)
        return Found(pairs, best.start, max(used, default=None), n_runs)

    def _refiner(self, *task: int) -> Refiner:
        settings = self._settings
        return Refiner(
            self.problem, settings.n_communities, [settings.seed, *task], self._workers.stop
        )

    def _plan(self, n_runs: int, kinds: tuple[str, ...]) -> list[_Start]:
        if self._only_tied:
            kinds = tuple(kind for kind in kinds if "tied" in kind)
        given = [] if self._settings.initial is None else ["initial"]
        plan = [*given, *islice(cycle(kinds), n_runs - len(given))]
        return [_Start(place, kind, plan.index(kind) == place) for place, kind in enumerate(plan)]

    def _run(self, start: _Start, quick: bool = False) -> Candidate:
        refiner = self._refiner(_REFINE, start.place)
        if "flow" in start.kind and self._ladder(start.tied) is None:
            start = start._replace(kind=start.kind.replace("flow", "singletons"))
        labels = self._labels(start, refiner)
        if quick:
            return refiner.moved(labels, start.kind)
        return refiner.refined(labels, start.kind, 1 if self._large else 2)

    def _improve(self, task: tuple[int, Candidate]) -> Candidate:
        place, candidate = task
        return self._refiner(_IMPROVE, place).refined(candidate.labels, candidate.start, 1)

    def _labels(self, start: _Start, refiner: Refiner) -> Indices:
        initial, level = self._settings.initial, self._levels[start.tied]
        if initial is not None and start.kind == "initial":
            alone = len(initial) + np.arange(len(initial))
            return coarse_labels(np.where(initial >= 0, initial, alone), self.problem.vertex_of)
        if "flow" in start.kind and (ladder := self._ladder(start.tied)):
            labels = ladder.best if start.leads else ladder.sample(refiner.rng)
        else:
            labels = refiner.from_singletons(
                at_resolution(level, 2) if "fine" in start.kind else level
            )
        return labels[self.problem.node] if start.tied else labels

    def _ladder(self, tied: bool) -> Ladder | None:
        """The flow at one grain, or None if its eigenpairs do not converge."""
        with self._building[tied]:
            if tied not in self._ladders:
                self._ladders[tied] = None
                key, workers = [self._settings.seed, _FLOW, int(tied)], self._workers.serial()
                with suppress(ConvergenceError):
                    self._ladders[tied] = Ladder(self._levels[tied], self._settings, key, workers)
        return self._ladders[tied]

    def _extend_ladder(self, best_energy: float, start: _Start) -> bool:
        ladder = self._ladder(start.tied)
        return ladder is not None and ladder.extend(best_energy)


def _agree(pool: list[Candidate]) -> bool:
    """Whether all candidates are the same partition, but for a few vertices."""
    first = pool[0].labels
    for other in pool[1:]:
        parts = intersect(first, other.labels)
        sizes = np.bincount(parts)
        for labels in (first, other.labels):
            largest = np.zeros(int(labels.max()) + 1, np.int64)
            np.maximum.at(largest, coarse_labels(labels, parts), sizes)
            if largest.sum() < _AGREEMENT * len(first):
                return False
    return True
