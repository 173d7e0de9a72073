"""Starts from the weighted flow, which adapts its numbers of communities and of eigenpairs."""

from contextlib import suppress

import numpy as np

from nx_multiplex_gf.core.errors import ConvergenceError, TooLargeError
from nx_multiplex_gf.solvers.leiden.aggregate import energy_of
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph
from nx_multiplex_gf.solvers.mbo.scheme import Stepping
from nx_multiplex_gf.solvers.mbo.weighted import weighted_flow
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.settings import Settings

_EIGENPAIRS = (13, 26, 53)
"""Tried in turn. With the solver's spare vectors they fill one, two and four panels."""
_FIRST_COUNTS = (16, 4)
"""The numbers of random labels that the flow sets out with. Those that are too many die out."""
_WORTH_BISECTING = 0.9998
_SPARE_EIGENPAIRS = 2
_WIDE_GAP = 0.1
_FULL = 0.75
"""A flow with this many communities for each eigenpair may be short of eigenpairs."""
_FLAT = 0.015
"""So may one whose last three quarters of eigenvalues lie this close together."""
_WORTH_EXTENDING = 0.998
"""No more eigenpairs are taken after a step that does not cut the energy to this share."""
_PROMISING = 1.15
"""More eigenpairs are worth their cost while the flow's energy is within this of the best."""


class AdaptiveFlow:
    """The flow on one graph: its eigenpairs, and the best partition that it has given."""

    def __init__(
        self, graph: AggregateGraph, settings: Settings, key: list[int], workers: Workers
    ) -> None:
        self._graph, self._settings, self._stop = graph, settings, workers.stop
        self._workers = workers.inner()
        self._rng = np.random.default_rng(key)
        self._stepping = Stepping(settings.dt, settings.max_iter, settings.tol)
        self._energy = np.inf
        self.best: Indices
        self._steps = [settings.n_eigenpairs] if settings.n_eigenpairs else list(_EIGENPAIRS)
        self._solve(workers, _FIRST_COUNTS)

    @property
    def n_eigenpairs(self) -> int:
        return len(self._flow.pairs.values)

    @property
    def has_eigengap(self) -> bool:
        """Whether the best run has K communities, and a gap follows eigenvalue K − 1.

        The gap must be wide, or far wider than those among the next eigenvalues, which are noise.
        """
        values, count = self._flow.pairs.values, int(self.best.max()) + 1
        if not 2 <= count <= len(values):
            return False
        gap, rest = values[count - 2] - values[count - 1], values[count - 1 :]
        stands_out = len(rest) > 3 and gap > max(2 * (rest[0] - rest[3]), _FLAT)
        return bool(gap > _WIDE_GAP or stands_out)

    def extend(self, best_energy: float, workers: Workers) -> bool:
        """Take more eigenpairs while they are too few and the flow is near `best_energy`.

        Returns whether that gave a better partition.
        """
        before, last = self._energy, np.inf
        with suppress(ConvergenceError, TooLargeError):  # the eigenpairs at hand still serve
            while self._is_short() and self._energy < min(
                _PROMISING * best_energy, _WORTH_EXTENDING * last
            ):
                last = self._energy
                self._solve(workers)
        return self._energy < before

    def sample(self, rng: np.random.Generator) -> Indices:
        """Another run, with a number of communities around the best or the given one."""
        centre = min(
            self._settings.n_communities or int(self.best.max()) + 1, 2 * self.n_eigenpairs
        )
        return self._from_random(
            int(rng.integers(max(2, 3 * centre // 5), 3 * centre // 2 + 3)), rng
        )

    def _is_short(self) -> bool:
        values = self._flow.pairs.values
        if not self._steps or len(values) == self._graph.size:
            return False
        flat = values[len(values) // 4] - values[-1] < _FLAT
        return bool(flat or self.best.max() + 1 >= _FULL * len(values))

    def _solve(self, workers: Workers, counts: tuple[int, ...] = ()) -> None:
        k = self._steps.pop(0)
        self._flow = weighted_flow(self._graph, self._settings.method, k, self._rng, workers)
        for count in counts:
            self._offer(self._from_random(count, self._rng))
            if self.has_eigengap:
                return
        # The flow never separates two true communities that fall under one label. Bisecting every
        # community separates them, while the halves of a true one flow together again.
        last = np.inf
        while self._energy < _WORTH_BISECTING * last and not self.has_eigengap:
            last = self._energy
            self._offer(self._flow_from(self._flow.bisect(self.best), k))

    def _offer(self, labels: Indices) -> None:
        if (energy := energy_of(self._graph, labels, self._workers)) < self._energy:
            self._energy, self.best = energy, labels

    def _from_random(self, count: int, rng: np.random.Generator) -> Indices:
        labels = rng.integers(count, size=self._graph.size, dtype=np.uint32)
        return self._flow_from(labels, self._settings.n_eigenpairs or count + _SPARE_EIGENPAIRS)

    def _flow_from(self, labels: Indices, k: int) -> Indices:
        return self._flow.run(labels, k, self._stepping, self._stop)
