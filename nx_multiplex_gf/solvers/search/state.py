"""The state of one search, which the scheduler's steps share."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.reshape import by_degrees
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import BoolArray
from nx_multiplex_gf.objective.terms import edges_inside, expected_inside
from nx_multiplex_gf.solvers.leiden.labels import coarse_labels, intersect
from nx_multiplex_gf.solvers.leiden.problem import Problem, make_problem
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.optimiser import Optimiser, Solution, energy
from nx_multiplex_gf.solvers.search.starts import KINDS, Start, Starts
from nx_multiplex_gf.solvers.settings import Found, Settings, Stream

_FAR_BEHIND = 1.01
_MOST_DEVIATING = 0.25
"""A layer follows the flow if no more of its nodes than this leave their usual community."""
_WEAK_STRUCTURE = 0.35
"""Communities are weak if they hold no more than this share of the edges beyond chance."""


class Effort(NamedTuple):
    steps: Sequence[Callable[["Search"], None]]
    n_starts: int = 0
    """The size of the population; 0 where the steps choose their own starts."""
    kinds: tuple[str, ...] = KINDS
    batch: int = 0
    """The number of starts that must add nothing to the best, for the search to end early."""
    rounds: int = 2
    """Of optimisation, for each start."""
    mutation_rate: float = 0.4
    final_rounds: int = 3
    """Of optimisation, for the best child."""
    large: bool = False
    descends: bool = False
    """Whether Leiden iterations also move on their way back from the coarsest graph."""


class Search:
    """A caller with many searches on one network gives the `problem`, and names the `task`."""

    def __init__(
        self,
        supra: Supra,
        settings: Settings,
        workers: Workers,
        effort: Effort,
        problem: Problem | None = None,
        task: Sequence[int] = (),
    ) -> None:
        self.supra, self.settings, self.workers, self.effort = supra, settings, workers, effort
        self._key = [settings.seed, *task]
        self._free = all(
            given is None for given in (settings.n_communities, settings.initial, settings.fixed)
        )
        self.problem = problem or make_problem(
            supra, settings.resolution, workers.inner(), settings.fixed, merge_isolated=self._free
        )
        self.starts = Starts(self.problem, settings, effort.large)
        self.plan = self.starts.plan(effort.n_starts, effort.kinds) if effort.n_starts else []
        self.pending = list(self.plan)
        self.population: list[Solution] = []
        self.converged = False
        self._started: list[Start] = []
        self._log: list[str] = []

    @property
    def best(self) -> Solution:
        return min(self.population, key=energy)

    @property
    def n_starts(self) -> int:
        """A flow that is run again with more eigenpairs counts once."""
        return len({start.place for start in self._started})

    def optimiser(self, *task: int, descend: bool = True) -> Optimiser:
        key, count = [*self._key, *task], self.settings.n_communities
        descend = descend and self.effort.descends
        return Optimiser(self.problem, count, key, self.workers.inner(), descend, self._log)

    def begin(self, start: Start) -> tuple[Optimiser, Indices, str]:
        """A start's optimiser, its first labels, and the kind of start that it turned out to be."""
        optimiser = self.optimiser(Stream.START, start.place)
        labels, kind = self.starts.labels(start, optimiser, self.workers.inner())
        self._started.append(start._replace(kind=kind))
        return optimiser, labels, kind

    def run(self, starts: Sequence[Start], rounds: int) -> None:
        """Add starts to the population after some rounds; with none, after local moves alone."""
        self.population += self.workers.map(partial(self._optimise, rounds), starts, steps=1)

    def _optimise(self, rounds: int, start: Start) -> Solution:
        optimiser, labels, kind = self.begin(start)
        return optimiser.optimise(labels, kind, rounds) if rounds else optimiser.move(labels, kind)

    def flow_suffices(self, solution: Solution) -> bool:
        """Whether the tied flow has a clear eigengap, and every layer follows its communities."""
        flow = self.starts.flow(True, self.workers)
        if not (self._free and flow and flow.has_eigengap):
            return False
        common = intersect(solution.labels, flow.best[self.problem.node])
        deviates, layer = ~_is_in_largest_part(common, solution.labels), self.problem.layer
        return bool((np.bincount(layer, deviates) <= _MOST_DEVIATING * np.bincount(layer)).all())

    def is_weak(self) -> bool:
        """Whether the best communities hold few more edges than chance would."""
        supra = by_degrees(self.supra)
        labels = self.best.labels[self.problem.vertex_of].astype(np.int64)
        excess = edges_inside(supra, labels) - expected_inside(supra, labels).sum()
        return bool(excess < _WEAK_STRUCTURE * supra.layer_strength.sum())

    def flow_leads_by_far(self) -> bool:
        """A tied flow so far ahead has found shared structure, and crossover would fit noise."""
        others = [other.energy for other in self.population if other.start != "tied flow"]
        return min(others, default=np.inf) > _FAR_BEHIND * self.best.energy

    def finish(self) -> Found:
        best = self.best
        labels = self.workers.run(self.optimiser(Stream.CONVERGE).converge, best)
        return Found(
            labels[self.problem.vertex_of].astype(np.int64),
            best.start,
            self.starts.n_eigenpairs,
            self.settings.n_runs or self.n_starts,
            dict(sorted(Counter(start.kind for start in self._started).items())),
            self._log.count("iteration"),
            self._log.count("crossover"),
        )


def _is_in_largest_part(partition: Indices, labels: Indices) -> BoolArray:
    """For each vertex, whether its part of a finer partition is the largest of its community."""
    by_size = np.argsort(-np.bincount(partition), kind="stable")
    largest = by_size[np.unique(coarse_labels(labels, partition)[by_size], return_index=True)[1]]
    return largest[labels] == partition
