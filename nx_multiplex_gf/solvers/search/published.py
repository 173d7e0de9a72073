"""The published strategy: Algorithm 1, on the paper's grid of K and k."""

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.mbo.algorithm1 import Algorithm1
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.settings import Found, Settings

_RUNS = 20
_COUNTS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 32)
_EIGENPAIRS_PER_COMMUNITY = (1, 1.5, 2, 3)
_MOST_EIGENPAIRS = 52


def count_steps(supra: Supra, settings: Settings) -> int:
    return len(_grid(supra.n_units, settings)) * (settings.n_runs or _RUNS)


def solve(supra: Supra, settings: Settings, workers: Workers) -> Found:
    """The run with the highest Q, over all points of the grid, on one set of eigenpairs."""
    grid, n_runs = _grid(supra.n_units, settings), settings.n_runs or _RUNS
    algorithm = Algorithm1(supra, settings, max(k for _, k in grid), workers)
    results = ((*algorithm.best_run(count, k, n_runs), k) for count, k in grid)
    _, labels, k = min(results, key=lambda result: result[0])
    starts = {"published flow": len(grid) * n_runs}
    return Found(labels[supra.unit_of].astype(np.int64), "published flow", k, n_runs, starts)


def _grid(size: int, settings: Settings) -> list[tuple[int, int]]:
    """The pairs (K, k) to try: one, if both are given."""
    given = settings.n_communities
    grid = set()
    for count in [given] if given else [min(count, size) for count in _COUNTS]:
        most = max(_MOST_EIGENPAIRS, count)
        choices = [min(round(count * share), most) for share in _EIGENPAIRS_PER_COMMUNITY]
        if given:
            choices += [max(count - 1, 1), min(4 * count, most), min(6 * count, most)]
        grid |= {(count, min(settings.n_eigenpairs or k, size)) for k in choices}
    return sorted(grid)
