"""Algorithm 1 of Bergermann and Stoll, and their grid search over K and k."""

import hashlib
from collections.abc import Iterator
from functools import partial

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.objective.operators import flow_operator
from nx_multiplex_gf.solvers.eigen import EXACT, Eigenpairs, largest_eigenpairs
from nx_multiplex_gf.solvers.level import Indices, energy_of
from nx_multiplex_gf.solvers.mbo import Modes, Stepping, as_modes, flow
from nx_multiplex_gf.solvers.problem import as_labels, pair_level
from nx_multiplex_gf.solvers.settings import Found, Settings
from nx_multiplex_gf.solvers.workers import Workers

DT = 1.0
_RUNS = 20
_COUNTS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 32)
_EIGENPAIRS_PER_COMMUNITY = (1, 1.5, 2, 3)
_MOST_EIGENPAIRS = 52
_NOISE = 1e-4
"""A row's squared norm is noise below this share of that of an evenly spread unit vector."""


def count_steps(supra: Supra, settings: Settings) -> int:
    return len(_grid(supra.n_pairs, settings)) * (settings.n_runs or _RUNS)


def solve(supra: Supra, settings: Settings, workers: Workers) -> Found:
    """The run with the highest Q, over all points of the grid, on one set of eigenpairs."""
    grid, n_runs = _grid(supra.n_pairs, settings), settings.n_runs or _RUNS
    operator = flow_operator(supra, settings.resolution, settings.method)
    rng = np.random.default_rng(settings.seed)
    pairs = largest_eigenpairs(operator, max(k for _, k in grid), EXACT, rng, workers)
    level, mass = pair_level(supra, settings.resolution), np.ones(supra.n_pairs)
    stepping = Stepping(settings.dt, settings.max_iter, settings.tol)
    energies: dict[bytes, float] = {}

    def run(modes: Modes, task: tuple[int, int, int]) -> tuple[float, Indices, int]:
        count, k, _ = task
        draws = np.random.default_rng([settings.seed, *task])
        start = draws.integers(count, size=supra.n_pairs, dtype=np.uint32)
        labels = as_labels(flow(modes, k, start, count, stepping, workers.stop))
        digest = hashlib.sha256(labels.data).digest()  # many runs end at the same partition
        if digest not in energies:
            energies[digest] = energy_of(level, labels)
        return energies[digest], labels, k

    def runs() -> Iterator[tuple[float, Indices, int]]:
        for count, k in grid:
            modes = as_modes(_leading(supra, pairs, k), mass)
            tasks = ((count, k, index) for index in range(n_runs))
            yield from workers.each(partial(run, modes), tasks, steps=1)

    _, labels, k = min(runs(), key=lambda result: result[0])
    return Found(labels.astype(np.int64), "published flow", k, n_runs)


def _leading(supra: Supra, pairs: Eigenpairs, k: int) -> Eigenpairs:
    """The first `k` eigenpairs, with true zeros at a node with no edges that they all miss.

    Rounding leaves noise there, whose argmax would tear the copies of that node apart.
    """
    vectors = pairs.vectors[:k]
    idle = np.flatnonzero(np.bincount(supra.node_of, supra.degree)[supra.node_of] == 0)
    missed = idle[np.sum(vectors[:, idle] ** 2, axis=0) < _NOISE / supra.n_pairs]
    if len(missed):
        vectors = vectors.copy()
        vectors[:, missed] = 0
    return Eigenpairs(pairs.values[:k], vectors)


def _grid(n_pairs: int, settings: Settings) -> list[tuple[int, int]]:
    """The pairs (K, k) to try: one, if both are given."""
    given = settings.n_communities
    grid = set()
    for count in [given] if given else [min(count, n_pairs) for count in _COUNTS]:
        most = max(_MOST_EIGENPAIRS, count)
        choices = [min(round(count * share), most) for share in _EIGENPAIRS_PER_COMMUNITY]
        if given:
            choices += [max(count - 1, 1), min(4 * count, most), min(6 * count, most)]
        grid |= {(count, min(settings.n_eigenpairs or k, n_pairs)) for k in choices}
    return sorted(grid)
