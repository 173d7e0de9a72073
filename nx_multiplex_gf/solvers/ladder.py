"""Starts from the weighted flow, with the number of communities found on a ladder."""

from contextlib import suppress

import numpy as np

from nx_multiplex_gf.core.errors import ConvergenceError
from nx_multiplex_gf.solvers.level import Indices, Level, energy_of
from nx_multiplex_gf.solvers.mbo import Stepping
from nx_multiplex_gf.solvers.settings import Settings
from nx_multiplex_gf.solvers.weighted import weighted_flow
from nx_multiplex_gf.solvers.workers import Workers

# For each number of eigenpairs, the numbers of communities to try. Communities that are too
# many die out, and one too few costs much, so the rungs are far apart and overshoot.
_RUNGS = {13: (3, 6, 10, 16), 26: (22, 32), 53: (44, 64)}
_SPARE_EIGENPAIRS = 2
_FULL = 0.75
"""A flow with this many communities for each eigenpair may be short of eigenpairs."""
_PROMISING = 1.15
"""More eigenpairs are worth their cost while the flow's energy is within this of the best."""


class Ladder:
    """The flow on one level: its eigenpairs, and the best partition that it has given."""

    def __init__(self, level: Level, settings: Settings, key: list[int], workers: Workers) -> None:
        self._level, self._settings, self._workers = level, settings, workers
        self._rng = np.random.default_rng(key)
        self._stepping = Stepping(settings.dt, settings.max_iter, settings.tol)
        self._energy = np.inf
        self._steps = list(_RUNGS.items())
        if settings.n_eigenpairs is not None:
            k = settings.n_eigenpairs
            self._steps = [(k, tuple(min(count, 64) for count in (2 + k // 4, 2 + k // 2, 3 + k)))]
        self._climb()

    @property
    def n_eigenpairs(self) -> int:
        return len(self._flow.pairs.values)

    def extend(self, best_energy: float) -> bool:
        """Take more eigenpairs while the flow uses them all and is near `best_energy`.

        Returns whether that gave a better partition.
        """
        before = self._energy
        with suppress(ConvergenceError):  # the eigenpairs that did converge still serve
            while (
                self._steps
                and self.n_eigenpairs < self._level.size
                and self.best.max() + 1 >= _FULL * self.n_eigenpairs
                and self._energy <= _PROMISING * best_energy
            ):
                self._climb()
        return self._energy < before

    def sample(self, rng: np.random.Generator) -> Indices:
        """Another run, with a number of communities around the best or the given one."""
        centre = min(
            self._settings.n_communities or int(self.best.max()) + 1, 2 * self.n_eigenpairs
        )
        return self._run(int(rng.integers(max(2, 0.6 * centre), 1.5 * centre + 3)), rng)

    def _climb(self) -> None:
        k, counts = self._steps.pop(0)
        self._flow = weighted_flow(self._level, self._settings.method, k, self._rng, self._workers)
        for count in counts:
            labels = self._run(count, self._rng)
            if (energy := energy_of(self._level, labels)) < self._energy:
                self._energy, self.best = energy, labels

    def _run(self, count: int, rng: np.random.Generator) -> Indices:
        k = self._settings.n_eigenpairs or count + _SPARE_EIGENPAIRS
        return self._flow.run(count, k, self._stepping, rng, self._workers.stop)
