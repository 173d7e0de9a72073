"""One run of refinement: Leiden passes at several grains, within the caller's constraints."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray
from nx_multiplex_gf.solvers.counts import with_count
from nx_multiplex_gf.solvers.leiden import leiden_pass, settle
from nx_multiplex_gf.solvers.level import (
    Indices,
    Level,
    aggregate,
    coarse_labels,
    intersect,
    singletons,
)
from nx_multiplex_gf.solvers.moves import Rules
from nx_multiplex_gf.solvers.problem import Problem, as_labels

_MAX_SWEEPS = 6
_TIE = 1e-12


class Candidate(NamedTuple):
    energy: float
    labels: Indices
    start: str
    """The kind of start that it descends from, by way of the better parent."""

    def beats(self, other: "Candidate") -> bool:
        """Whether its energy is lower by more than rounding."""
        return self.energy < other.energy * (1 - _TIE)


class Refiner:
    """Holds the random numbers of one task, so that no result depends on the threads."""

    def __init__(
        self, problem: Problem, count: int | None, key: list[int], stop: BoolArray
    ) -> None:
        self.problem, self.count = problem, count
        self.rng = np.random.default_rng(key)
        random = self.rng.integers(2**63, size=1, dtype=np.uint64)
        self.free = Rules(False, _MAX_SWEEPS, random, stop)
        self.rules = self.free._replace(keep_count=count is not None)

    def from_singletons(self, level: Level, passes: int) -> Indices:
        """Free passes from singletons, with no regard to the count."""
        labels = singletons(level)
        for _ in range(passes):
            leiden_pass(level, labels, self.free)
        return labels

    def refined(self, labels: Indices, start: str, passes: int) -> Candidate:
        """`labels` at the right count, after at most `passes` rounds."""
        level = self.problem.level
        labels = (
            as_labels(labels)
            if self.count is None
            else with_count(level, labels, self.count, self.rules)
        )
        best = Candidate(np.inf, labels, start)
        for _ in range(passes):
            last, best = best, self._round(best)
            if not best.beats(last):
                break
        return best

    def _round(self, candidate: Candidate) -> Candidate:
        level, labels = self.problem.level, candidate.labels
        kind = self.rng.integers(3) if np.isfinite(candidate.energy) else 0
        if level.n_cliques or kind == 1:
            labels = self._pass_on_parts(labels, intersect(labels, self.problem.node))
        if kind == 2:
            labels = self._pass_on_parts(labels, intersect(labels, self.problem.layer))
        labels = labels.copy()
        return Candidate(leiden_pass(level, labels, self.rules), labels, candidate.start)

    def _pass_on_parts(self, labels: Indices, parts: Indices) -> Indices:
        coarse = coarse_labels(labels, parts)
        leiden_pass(aggregate(self.problem.level, parts), coarse, self.rules)
        return coarse[parts]

    def crossed(self, parents: list[Candidate], tries: int) -> Candidate:
        """The best of several runs on the parts that all parents agree on, refined."""
        best = min(parents, key=lambda parent: parent.energy)
        parts = parents[0].labels
        for parent in parents[1:]:
            parts = intersect(parts, parent.labels)
        core = aggregate(self.problem.level, parts)
        found = []
        for attempt in range(tries):
            labels = (
                coarse_labels(best.labels, parts) if attempt == 0 else self.from_singletons(core, 1)
            )
            if self.count is not None:
                labels = with_count(core, labels, self.count, self.rules)
            leiden_pass(core, labels, self.rules)
            found.append((leiden_pass(core, labels, self.rules), labels))
        return self.refined(min(found, key=lambda run: run[0])[1][parts], best.start, 1)

    def settled(self, candidate: Candidate) -> Indices:
        """Labels that keep the guarantees."""
        return settle(self.problem.level, candidate.labels, self.rules)
