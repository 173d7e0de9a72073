"""One task of the search: Leiden iterations, crossover and mutation, within the constraints."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.solvers.leiden.aggregate import aggregate, energy_of
from nx_multiplex_gf.solvers.leiden.driver import (
    LEAST_SHRINKAGE,
    converge,
    iterate,
    iterate_and_score,
    move_vertices,
)
from nx_multiplex_gf.solvers.leiden.exact_count import with_count
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph, singletons
from nx_multiplex_gf.solvers.leiden.labels import as_labels, coarse_labels, intersect
from nx_multiplex_gf.solvers.leiden.local_move import Rules
from nx_multiplex_gf.solvers.leiden.problem import Problem
from nx_multiplex_gf.solvers.leiden.refinement import refine
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers

_MAX_SWEEPS = 6
_FEW_SWEEPS = 2
"""From singletons, where the way back will mend what so few leave."""
_FEW_VERTICES = 500
"""With fewer, a crossover has so few possible children that one run from singletons will do."""
_SUBCOMMUNITIES_EACH = 32
_FEWEST_SUBCOMMUNITIES = 10_000
_TIE = 1e-12
_MUTATION_RESOLUTIONS = (0.6, 2.7)
"""The range of the factor on γ under which a mutation makes its iteration."""
_MUTATION_NOISE = 0.75


class Solution(NamedTuple):
    energy: float
    labels: Indices
    start: str
    """The kind of start that it descends from, by way of the better parent."""

    def beats(self, other: "Solution") -> bool:
        """Whether its energy is lower by more than rounding."""
        return self.energy < other.energy * (1 - _TIE)


def energy(solution: Solution) -> float:
    return solution.energy


def at_resolution(graph: AggregateGraph, factor: float) -> AggregateGraph:
    """The graph with γ multiplied by `factor`."""
    root = np.sqrt(factor)
    factors = graph.factors._replace(value=root * graph.factors.value)
    totals, pull = root * graph.factor_totals, factor * graph.pull
    return graph._replace(factors=factors, factor_totals=totals, pull=pull)


def _with_noisy_edges(graph: AggregateGraph, rng: np.random.Generator) -> AggregateGraph:
    """The graph with each edge's weight times a random factor, the same in both directions."""
    edges, draws = graph.edges, rng.integers(256, size=graph.size, dtype=np.uint8)
    sums = np.repeat(draws, np.diff(edges.start)) + draws[edges.column]  # wraps, so it is uniform
    factors = np.linspace(1 - _MUTATION_NOISE, 1 + _MUTATION_NOISE, 256)[sums]
    return graph._replace(edges=edges._replace(value=factors * edges.value))


class Optimiser:
    """Holds the random numbers of one task, so that no result depends on the threads.

    It adds a word to `log` for each Leiden iteration and each crossover.
    """

    def __init__(
        self,
        problem: Problem,
        count: int | None,
        key: list[int],
        workers: Workers,
        descend: bool = False,
        log: list[str] | None = None,
    ) -> None:
        self._log = [] if log is None else log
        self.rng = np.random.default_rng(key)
        self._problem, self._graph, self._count = problem, problem.graph, count
        random = self.rng.integers(2**63, size=1, dtype=np.uint64)
        self._free = Rules(False, _MAX_SWEEPS, random, workers.stop, descend)
        self._workers, self._key = workers, key
        self._rules = self._free._replace(keep_count=count is not None)

    def move_freely(self, graph: AggregateGraph, labels: Indices) -> Indices:
        """A copy after local moves, with no regard to the number of communities."""
        labels = labels.copy()
        move_vertices(graph, labels, self._free, self._workers)
        return labels

    def from_singletons(self, graph: AggregateGraph) -> Indices:
        """One iteration from singletons, with no regard to the number of communities."""
        labels = singletons(graph)
        sweeps = _FEW_SWEEPS if self._free.descend else _MAX_SWEEPS
        self._log.append("iteration")
        iterate(graph, labels, self._free._replace(max_sweeps=sweeps), self._workers)
        return labels

    def coarsen(self, labels: Indices) -> tuple[Indices, AggregateGraph]:
        """Each vertex's subcommunity, and their graph."""
        graph, subcommunities = self._graph, singletons(self._graph)
        enough = max(_SUBCOMMUNITIES_EACH * (int(labels.max()) + 1), _FEWEST_SUBCOMMUNITIES)
        while graph.size > enough:
            coarser, core = self.refine(graph, labels)
            if core.size - 1 > LEAST_SHRINKAGE * graph.size:
                break
            graph, labels = core, coarse_labels(labels, coarser)
            subcommunities = coarser[subcommunities]
        return subcommunities, graph

    def refine(self, graph: AggregateGraph, labels: Indices) -> tuple[Indices, AggregateGraph]:
        """The well-connected subcommunities of the communities, and their graph."""
        subcommunities = refine(graph, labels, self._free, self._workers)
        return subcommunities, aggregate(graph, subcommunities, self._workers)

    def on(self, graph: AggregateGraph) -> "Optimiser":
        """An optimiser for a coarser graph, whose vertices are all that can move."""
        each = singletons(graph)
        problem = Problem(graph, each, each, each)
        return Optimiser(
            problem, self._count, self._key, self._workers, self._free.descend, self._log
        )

    def restart(self, start: str) -> Solution:
        return self.optimise(self.from_singletons(self._graph), start, 1)

    def optimise(self, labels: Indices, start: str, rounds: int) -> Solution:
        """Any labels, made to meet the constraints and then improved for some rounds."""
        labels = self._feasible(self._graph, labels)
        for done in range(rounds):
            if not self._problem.nodes_move_whole and (self._graph.n_cliques or done % 2 == 1):
                self._iterate_by(self._problem.node, self._graph, labels, self._rules)
            if not self._problem.nodes_move_whole and done > 0 and self.rng.random() < 0.5:
                self._iterate_by(self._problem.layer, self._graph, labels, self._rules)
            reached = self._iterate(self._graph, labels, self._rules)
        return Solution(reached, labels, start)

    def score(self, labels: Indices, start: str) -> Solution:
        """As `optimise`, with no improvement."""
        labels = self._feasible(self._graph, labels)
        return Solution(energy_of(self._graph, labels, self._workers), labels, start)

    def move(self, labels: Indices, start: str) -> Solution:
        """As `optimise`, with local moves alone: a few times faster than a round."""
        labels = self._feasible(self._graph, labels)
        move_vertices(self._graph, labels, self._rules, self._workers)
        return Solution(energy_of(self._graph, labels, self._workers), labels, start)

    def crossover(self, first: Solution, second: Solution, only_run: int | None = None) -> Solution:
        """A child of two parents: the best of some runs on the subcommunities that they agree on.

        Run 0 starts from the better parent, and the others from singletons. The child is no worse
        than its parents, unless `only_run` saves time by naming a single run.
        """
        self._log.append("crossover")
        better, common = min(first, second, key=energy), intersect(first.labels, second.labels)
        core = aggregate(self._graph, common, self._workers)

        def start(run: int) -> Indices:
            if run == 0:
                return coarse_labels(better.labels, common)
            return self._feasible(core, self.from_singletons(core))

        if only_run is not None:
            iterate(core, labels := start(only_run), self._rules, self._workers)
        else:
            runs = [start(run) for run in range(2 if self._graph.size < _FEW_VERTICES else 3)]
            energies = [iterate_and_score(core, each, self._rules, self._workers) for each in runs]
            labels = runs[np.argmin(energies)]
            if not Solution(min(energies), labels, better.start).beats(better):
                return better
        return self.optimise(labels[common], better.start, 1)

    def mutate(self, parent: Solution, *, by_resolution: bool) -> Solution:
        """The parent after an iteration on a changed problem, optimised again on the true one.

        Another resolution splits or merges communities. Noisy weights shift borders.
        """
        if by_resolution:
            factor = np.exp(self.rng.uniform(*np.log(_MUTATION_RESOLUTIONS)))
            changed = at_resolution(self._graph, factor)
        else:
            changed = _with_noisy_edges(self._graph, self.rng)
        labels = parent.labels.copy()
        self._iterate(changed, labels, self._free)
        return self.optimise(labels, parent.start, 1)

    def converge(self, solution: Solution) -> Indices:
        """Labels that keep the guarantees."""
        return converge(self._graph, solution.labels, self._rules, self._workers)

    def _iterate(self, graph: AggregateGraph, labels: Indices, rules: Rules) -> float:
        """The usual iteration, in place. Returns the energy."""
        self._log.append("iteration")
        if not self._problem.nodes_move_whole:
            return iterate_and_score(graph, labels, rules, self._workers)
        move_vertices(graph, labels, rules, self._workers)
        return self._iterate_by(self._problem.node, graph, labels, rules)

    def _iterate_by(
        self, groups: Indices, graph: AggregateGraph, labels: Indices, rules: Rules
    ) -> float:
        """An iteration in which a community's share of a node, or of a layer, moves as one."""
        subcommunities = intersect(labels, groups)
        coarse = coarse_labels(labels, subcommunities)
        reached = iterate_and_score(
            aggregate(graph, subcommunities, self._workers), coarse, rules, self._workers
        )
        labels[:] = coarse[subcommunities]
        return reached

    def _feasible(self, graph: AggregateGraph, labels: Indices) -> Indices:
        """A copy with the fixed labels apart, and with the number of communities asked for."""
        labels, anchors = as_labels(labels), np.flatnonzero(graph.anchored)
        if len(anchors):
            crowded = np.delete(anchors, np.unique(labels[anchors], return_index=True)[1])
            labels[crowded] = labels.max() + 1 + np.arange(len(crowded))
            labels = as_labels(labels)
        return (
            labels if self._count is None else with_count(graph, labels, self._count, self._rules)
        )
