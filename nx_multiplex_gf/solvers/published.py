"""Algorithm 1 of Bergermann and Stoll, and their grid search over K and k."""

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.objective.operators import flow_operator
from nx_multiplex_gf.solvers.eigen import EXACT, Eigenpairs, largest_eigenpairs
from nx_multiplex_gf.solvers.level import Indices, energy_of
from nx_multiplex_gf.solvers.mbo import Stepping, flow
from nx_multiplex_gf.solvers.problem import as_labels, pair_level
from nx_multiplex_gf.solvers.settings import Found, Settings
from nx_multiplex_gf.solvers.workers import Workers

DT = 1.0
_COUNTS = (2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 32)
_EIGENPAIRS_PER_COMMUNITY = (1, 1.5, 2, 3)
_MOST_EIGENPAIRS = 52


def default_runs(supra: Supra) -> int:
    """The runs at each point of the grid: the paper's number for its mid-sized networks."""
    return 20


def count_steps(supra: Supra, settings: Settings) -> int:
    return len(_grid(supra.n_pairs, settings)) * settings.n_runs


def solve(supra: Supra, settings: Settings, workers: Workers) -> Found:
    """The run with the highest Q, over all points of the grid, on one set of eigenpairs."""
    grid = _grid(supra.n_pairs, settings)
    operator = flow_operator(supra, settings.resolution, settings.method)
    rng = np.random.default_rng(settings.seed)
    pairs = largest_eigenpairs(operator, max(k for _, k in grid), EXACT, rng, workers)
    level, mass = pair_level(supra, settings.resolution), np.ones(supra.n_pairs)
    stepping = Stepping(settings.dt, settings.max_iter, settings.tol)

    def run(task: tuple[int, int, int]) -> tuple[float, Indices, int]:
        count, k, _ = task
        start = np.random.default_rng([settings.seed, *task]).integers(
            count, size=supra.n_pairs, dtype=np.uint32
        )
        leading = Eigenpairs(pairs.values[:k], pairs.vectors[:k])
        labels = as_labels(flow(leading, mass, start, count, stepping, workers.stop))
        return energy_of(level, labels), labels, k

    tasks = [(count, k, index) for count, k in grid for index in range(settings.n_runs)]
    _, labels, k = min(workers.each(run, tasks, steps=1), key=lambda result: result[0])
    return Found(labels.astype(np.int64), "published flow", k)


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
