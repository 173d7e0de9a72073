"""The refined strategy: a pool of starts, each refined, and then recombined."""

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.level import aggregate, singletons
from nx_multiplex_gf.solvers.problem import make_problem
from nx_multiplex_gf.solvers.refiner import Refiner
from nx_multiplex_gf.solvers.settings import Found, Settings
from nx_multiplex_gf.solvers.workers import Workers

DT = 5.0


def default_runs(supra: Supra) -> int:
    return 8 if supra.intra.nnz < 1e6 else 2


def count_steps(supra: Supra, settings: Settings) -> int:
    return 2 * settings.n_runs


def solve(supra: Supra, settings: Settings, workers: Workers) -> Found:
    problem = make_problem(
        supra, settings.resolution, settings.fixed, fold_idle=settings.n_communities is None
    )
    tied = aggregate(problem.level, problem.node)

    def run(index: int):
        r = Refiner(problem, settings.n_communities, [settings.seed, index], workers.stop)
        labels = (
            r.from_singletons(tied, 1)[problem.node]
            if index % 2 == 0
            else r.from_singletons(problem.level, 1)
        )
        return r.refined(labels, "singletons", 3)

    pool = workers.map(run, range(settings.n_runs), 1)
    r = Refiner(problem, settings.n_communities, [settings.seed], workers.stop)
    best = workers.run(r.crossed, pool, 4)
    return Found(workers.run(r.settled, best)[problem.vertex_of].astype(np.int64), best.start, None)
