"""One run of refinement: Leiden passes at several grains, within the caller's constraints."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.solvers.leiden.exact_count import with_count
from nx_multiplex_gf.solvers.leiden.labels import as_labels, coarse_labels, intersect
from nx_multiplex_gf.solvers.leiden.levels import Level, singletons
from nx_multiplex_gf.solvers.leiden.moves import Rules
from nx_multiplex_gf.solvers.leiden.passes import LEAST_SHRINKAGE
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.threaded.levels import aggregate, energy_of
from nx_multiplex_gf.solvers.threaded.moves import move_vertices
from nx_multiplex_gf.solvers.threaded.passes import improve, leiden_pass, settle
from nx_multiplex_gf.solvers.threaded.problem import Problem
from nx_multiplex_gf.solvers.threaded.splits import well_connected_parts

_MAX_SWEEPS = 6
_FEW_SWEEPS = 2
"""From singletons, where the way back will mend what so few leave."""
_FEW_VERTICES = 500
"""With fewer, the parts of two parents have so few arrangements that one fresh run will do."""
_PARTS_PER_COMMUNITY = 32
_FEWEST_PARTS = 10_000
_TIE = 1e-12
_KICK = (0.6, 2.7)
"""The range of the factor on γ under which a mutation makes its pass."""
_NOISE = 0.75


class Candidate(NamedTuple):
    energy: float
    labels: Indices
    start: str
    """The kind of start that it descends from, by way of the better parent."""

    def beats(self, other: "Candidate") -> bool:
        """Whether its energy is lower by more than rounding."""
        return self.energy < other.energy * (1 - _TIE)


def energy(candidate: Candidate) -> float:
    return candidate.energy


def at_resolution(level: Level, factor: float) -> Level:
    """The level with γ multiplied by `factor`."""
    root = np.sqrt(factor)
    factors = level.factors._replace(value=root * level.factors.value)
    totals, pull = root * level.factor_totals, factor * level.pull
    return level._replace(factors=factors, factor_totals=totals, pull=pull)


def _with_noisy_edges(level: Level, rng: np.random.Generator) -> Level:
    """The level with each edge's weight times a random factor, the same in both directions."""
    edges, draws = level.edges, rng.integers(256, size=level.size, dtype=np.uint8)
    sums = np.repeat(draws, np.diff(edges.start)) + draws[edges.column]  # wraps, so it is uniform
    factors = np.linspace(1 - _NOISE, 1 + _NOISE, 256)[sums]
    return level._replace(edges=edges._replace(value=factors * edges.value))


class Refiner:
    """Holds the random numbers of one task, so that no result depends on the threads."""

    def __init__(
        self,
        problem: Problem,
        count: int | None,
        key: list[int],
        workers: Workers,
        descend: bool = False,
    ) -> None:
        self.rng = np.random.default_rng(key)
        self._problem, self._level, self._count = problem, problem.level, count
        random = self.rng.integers(2**63, size=1, dtype=np.uint64)
        self._free = Rules(False, _MAX_SWEEPS, random, workers.stop, descend)
        self._workers, self._key = workers, key
        self._rules = self._free._replace(keep_count=count is not None)

    def moved_on(self, level: Level, labels: Indices) -> Indices:
        """A copy after local moves, with no regard to the number of communities."""
        labels = labels.copy()
        move_vertices(level, labels, self._free, self._workers)
        return labels

    def from_singletons(self, level: Level) -> Indices:
        """One pass from singletons, with no regard to the number of communities."""
        labels = singletons(level)
        sweeps = _FEW_SWEEPS if self._free.descend else _MAX_SWEEPS
        improve(level, labels, self._free._replace(max_sweeps=sweeps), self._workers)
        return labels

    def in_parts(self, labels: Indices) -> tuple[Indices, Level]:
        """Each vertex's part, and their level: small, well-connected pieces of the communities."""
        level, parts = self._level, singletons(self._level)
        enough = max(_PARTS_PER_COMMUNITY * (int(labels.max()) + 1), _FEWEST_PARTS)
        while level.size > enough:
            coarser, core = self.split(level, labels)
            if core.size - 1 > LEAST_SHRINKAGE * level.size:
                break
            level, labels, parts = core, coarse_labels(labels, coarser), coarser[parts]
        return parts, level

    def split(self, level: Level, labels: Indices) -> tuple[Indices, Level]:
        """The well-connected parts of the communities, and their level."""
        parts = well_connected_parts(level, labels, self._free, self._workers)
        return parts, aggregate(level, parts, self._workers)

    def on(self, level: Level) -> "Refiner":
        """A refiner for a coarser level, whose vertices are all that can move."""
        each = singletons(level)
        problem = Problem(level, each, each, each, False)
        return Refiner(problem, self._count, self._key, self._workers, self._free.descend)

    def afresh(self, start: str) -> Candidate:
        return self.refined(self.from_singletons(self._level), start, 1)

    def refined(self, labels: Indices, start: str, rounds: int) -> Candidate:
        """Any labels, made to meet the constraints and then improved for some rounds."""
        labels = self._feasible(self._level, labels)
        for done in range(rounds):
            if not self._problem.tight and (self._level.n_cliques or done % 2 == 1):
                self._pass_by(self._problem.node, self._level, labels, self._rules)
            if not self._problem.tight and done > 0 and self.rng.random() < 0.5:
                self._pass_by(self._problem.layer, self._level, labels, self._rules)
            reached = self._pass(self._level, labels, self._rules)
        return Candidate(reached, labels, start)

    def scored(self, labels: Indices, start: str) -> Candidate:
        """As `refined`, with no improvement."""
        labels = self._feasible(self._level, labels)
        return Candidate(energy_of(self._level, labels, self._workers), labels, start)

    def moved(self, labels: Indices, start: str) -> Candidate:
        """As `refined`, with local moves alone: a few times faster than a round."""
        labels = self._feasible(self._level, labels)
        move_vertices(self._level, labels, self._rules, self._workers)
        return Candidate(energy_of(self._level, labels, self._workers), labels, start)

    def crossed(self, first: Candidate, second: Candidate) -> Candidate:
        """A child no worse than its parents: the best run on the parts that they agree on."""
        better = min(first, second, key=energy)
        parts = intersect(first.labels, second.labels)
        core = aggregate(self._level, parts, self._workers)
        runs = [coarse_labels(better.labels, parts)]
        for _ in range(1 if self._level.size < _FEW_VERTICES else 2):
            runs.append(self._feasible(core, self.from_singletons(core)))
        energies = [leiden_pass(core, labels, self._rules, self._workers) for labels in runs]
        child = Candidate(min(energies), runs[np.argmin(energies)][parts], better.start)
        return self.refined(child.labels, child.start, 1) if child.beats(better) else better

    def crossed_once(self, better: Candidate, other: Candidate, *, afresh: bool) -> Candidate:
        """A child at less cost: one run on the parts, from the better parent or else afresh."""
        parts = intersect(better.labels, other.labels)
        core = aggregate(self._level, parts, self._workers)
        labels = coarse_labels(better.labels, parts)
        if afresh:
            labels = self._feasible(core, self.from_singletons(core))
        improve(core, labels, self._rules, self._workers)
        return self.refined(labels[parts], better.start, 1)

    def mutated(self, parent: Candidate, *, kick: bool) -> Candidate:
        """The parent after a pass on a changed problem, refined again on the true one.

        A kick to another resolution splits or merges communities. Noisy weights shift borders.
        """
        if kick:
            changed = at_resolution(self._level, np.exp(self.rng.uniform(*np.log(_KICK))))
        else:
            changed = _with_noisy_edges(self._level, self.rng)
        labels = parent.labels.copy()
        self._pass(changed, labels, self._free)
        return self.refined(labels, parent.start, 1)

    def settled(self, candidate: Candidate) -> Indices:
        """Labels that keep the guarantees."""
        return settle(self._level, candidate.labels, self._rules, self._workers)

    def _pass(self, level: Level, labels: Indices, rules: Rules) -> float:
        """The usual pass, in place. Returns the energy."""
        if not self._problem.tight:
            return leiden_pass(level, labels, rules, self._workers)
        move_vertices(level, labels, rules, self._workers)
        return self._pass_by(self._problem.node, level, labels, rules)

    def _pass_by(self, groups: Indices, level: Level, labels: Indices, rules: Rules) -> float:
        """A pass in which a community's share of a node, or of a layer, moves as one."""
        parts = intersect(labels, groups)
        coarse = coarse_labels(labels, parts)
        reached = leiden_pass(aggregate(level, parts, self._workers), coarse, rules, self._workers)
        labels[:] = coarse[parts]
        return reached

    def _feasible(self, level: Level, labels: Indices) -> Indices:
        """A copy with the fixed labels apart, and with the number of communities asked for."""
        labels, anchors = as_labels(labels), np.flatnonzero(level.anchored)
        if len(anchors):
            crowded = np.delete(anchors, np.unique(labels[anchors], return_index=True)[1])
            labels[crowded] = labels.max() + 1 + np.arange(len(crowded))
            labels = as_labels(labels)
        return (
            labels if self._count is None else with_count(level, labels, self._count, self._rules)
        )
