"""Algorithm 1 of Bergermann and Stoll, line by line. `scheme.flow` is its inner loop."""

import hashlib
from functools import partial

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.objective.operators import flow_operator
from nx_multiplex_gf.solvers.leiden.aggregate import aggregate, energy_of
from nx_multiplex_gf.solvers.leiden.labels import as_labels
from nx_multiplex_gf.solvers.leiden.problem import pair_graph
from nx_multiplex_gf.solvers.mbo.scheme import Modes, Stepping, as_modes, flow
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.settings import Settings
from nx_multiplex_gf.solvers.spectral.eigenpairs import EXACT, Eigenpairs, largest_eigenpairs

_ROUNDING_NORM = 1e-4
"""A row's squared norm is noise below this share of that of an evenly spread unit vector."""


class Algorithm1:
    """The algorithm on one network, for any K, and any k up to `n_eigenpairs`."""

    def __init__(
        self, supra: Supra, settings: Settings, n_eigenpairs: int, workers: Workers
    ) -> None:
        """Line 1: the largest eigenvalues of 𝒟, and their eigenvectors."""
        self._supra, self._seed, self._workers = supra, settings.seed, workers
        operator = flow_operator(supra, settings.resolution, settings.method)
        self._graph = pair_graph(supra, settings.resolution)
        if supra.coupling.is_infinite:  # a row of U is then a node
            operator = operator.summed(supra.replicas)
            self._graph = aggregate(self._graph, supra.node_of.astype(np.uint32))
        rng = np.random.default_rng(settings.seed)
        self._pairs = largest_eigenpairs(operator, n_eigenpairs, EXACT, rng, workers)
        self._stepping = Stepping(settings.dt, settings.max_iter, settings.tol)
        self._energies: dict[bytes, float] = {}

    def best_run(self, count: int, k: int, n_runs: int) -> tuple[float, Indices]:
        """Lines 2 to 15: the energy and the labels of the run with the highest Q."""
        modes = as_modes(self._leading(k), np.ones(self._graph.size))
        runs = self._workers.each(partial(self._run, modes, count, k), range(n_runs), steps=1)
        return min(runs, key=lambda run: run[0])

    def _run(self, modes: Modes, count: int, k: int, index: int) -> tuple[float, Indices]:
        """Line 3: random labels. Lines 4 to 13: diffusion and threshold. Line 14: the score."""
        draws = np.random.default_rng([self._seed, count, k, index])
        start = draws.integers(count, size=self._graph.size, dtype=np.uint32)
        labels = as_labels(flow(modes, k, start, count, self._stepping, self._workers.stop))
        digest = hashlib.sha256(labels.data).digest()  # many runs end at the same partition
        if digest not in self._energies:
            self._energies[digest] = energy_of(self._graph, labels)
        return self._energies[digest], labels

    def _leading(self, k: int) -> Eigenpairs:
        """The first `k` eigenpairs, with true zeros at a node with no edges that they all miss.

        Rounding leaves noise there, whose argmax would tear the replicas of that node apart.
        """
        supra, vectors = self._supra, self._pairs.vectors[:k]
        no_edges = np.bincount(supra.node_of, supra.degree)[supra.node_of] == 0
        isolated = np.unique(supra.unit_of[no_edges])
        missed = isolated[
            np.sum(vectors[:, isolated] ** 2, axis=0) < _ROUNDING_NORM / supra.n_units
        ]
        if len(missed):
            vectors = vectors.copy()
            vectors[:, missed] = 0
        return Eigenpairs(self._pairs.values[:k], vectors)
