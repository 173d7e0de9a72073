"""The starts of the refined search: flows and singletons, on whole nodes and on pairs."""

import threading
from contextlib import suppress
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.errors import ConvergenceError
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph
from nx_multiplex_gf.solvers.leiden.labels import coarse_labels
from nx_multiplex_gf.solvers.leiden.problem import Problem
from nx_multiplex_gf.solvers.mbo.adaptive import AdaptiveFlow
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.optimiser import Optimiser, at_resolution
from nx_multiplex_gf.solvers.settings import Settings, Stream

KINDS = (
    "tied flow",
    "tied singletons",
    "singletons",
    "flow",
    "tied fine singletons",
    "fine singletons",
)
"""A tied start works on whole nodes. A fine one makes its first iteration at a higher γ."""


class Start(NamedTuple):
    place: int
    kind: str
    leads: bool
    """Whether it is the first of its kind. The first flow is the best that it has found."""

    @property
    def tied(self) -> bool:
        return "tied" in self.kind

    @property
    def flows(self) -> bool:
        return "flow" in self.kind


class Starts:
    """The problem on whole nodes and on node-layer pairs. Each flow is solved when first needed."""

    def __init__(self, problem: Problem, settings: Settings, large: bool = False) -> None:
        self._problem, self._settings, self._large = problem, settings, large
        self._tied: AggregateGraph | None = None
        self._tying = threading.Lock()
        self._only_tied = problem.node.max() + 1 == len(problem.node) or problem.nodes_move_whole
        self._flows: dict[bool, AdaptiveFlow | None] = {}
        self._building = {True: threading.Lock(), False: threading.Lock()}

    @property
    def n_eigenpairs(self) -> int | None:
        """The most eigenpairs that a flow has used."""
        return max((flow.n_eigenpairs for flow in self._flows.values() if flow), default=None)

    def plan(self, n_runs: int, kinds: tuple[str, ...]) -> list[Start]:
        if self._only_tied:
            kinds = tuple(kind for kind in kinds if "tied" in kind)
        given = [] if self._settings.initial is None else ["initial"]
        plan = [*given, *islice(cycle(kinds), n_runs - len(given))]
        return [Start(place, kind, plan.index(kind) == place) for place, kind in enumerate(plan)]

    @property
    def has_pairs(self) -> bool:
        """Whether anything smaller than a whole node can move."""
        return not self._only_tied

    def labels(self, start: Start, optimiser: Optimiser, workers: Workers) -> tuple[Indices, str]:
        """A start's labels, and its kind: singletons take the place of a flow that failed."""
        initial, kind = self._settings.initial, start.kind
        if initial is not None and kind == "initial":
            alone = len(initial) + np.arange(len(initial))
            return coarse_labels(
                np.where(initial >= 0, initial, alone), self._problem.vertex_of
            ), kind
        if start.flows and (flow := self.flow(start.tied, workers)):
            labels = flow.best if start.leads else flow.sample(optimiser.rng)
            if start.tied and self._large:  # whole nodes first, as a pair alone may not dare
                labels = optimiser.move_freely(self._graph(True, workers), labels)
        else:
            graph, kind = self._graph(start.tied, workers), kind.replace("flow", "singletons")
            fine = 2**0.5 if self._large else 2
            labels = optimiser.from_singletons(
                at_resolution(graph, fine) if "fine" in kind else graph
            )
        return labels[self._problem.node] if start.tied else labels, kind

    def flow(self, tied: bool, workers: Workers) -> AdaptiveFlow | None:
        """The flow on whole nodes or on node-layer pairs, or None if it has no eigenpairs."""
        with self._building[tied]:
            if tied not in self._flows:
                self._flows[tied] = None
                key = [self._settings.seed, Stream.FLOW, int(tied)]
                with suppress(ConvergenceError):
                    self._flows[tied] = AdaptiveFlow(
                        self._graph(tied, workers), self._settings, key, workers
                    )
        return self._flows[tied]

    def _graph(self, tied: bool, workers: Workers) -> AggregateGraph:
        """Nodes are tied by the first start that needs them, while those on pairs go ahead."""
        if not tied:
            return self._problem.graph
        with self._tying:
            if self._tied is None:
                self._tied = self._problem.tied(workers)
        return self._tied
