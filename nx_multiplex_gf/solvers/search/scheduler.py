"""The refined strategy: one loop over the steps that a table of effort gives for the network.

Effort goes by counts and by results, never by the clock, so that a seed repeats.
"""

import math

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search import large_graph, population
from nx_multiplex_gf.solvers.search.starts import KINDS
from nx_multiplex_gf.solvers.search.state import Effort, Search
from nx_multiplex_gf.solvers.search.wedges import has_triangles
from nx_multiplex_gf.solvers.settings import Found, Settings
from nx_multiplex_gf.solvers.size import LARGE, MEDIUM, size_of

_ALL_STARTS = population.run_starts, population.recombine
_PILOT_FIRST = population.run_pilot_starts, population.add_eigenpairs, *_ALL_STARTS
_ONE_RUN = large_graph.try_flow_first, large_graph.run_singletons, large_graph.add_needed_starts
_FEW_STARTS = *_ONE_RUN, large_graph.add_eigenpairs
_ONE_FLOW = tuple(kind for kind in KINDS if kind != "flow")
_LARGE = Effort(_FEW_STARTS, rounds=1, final_rounds=1, large=True, descends=True)

EFFORT = {
    # Here a flow costs as much as ten other starts. The optima differ in a few node-layer pairs,
    # so there are more mutations, whose noisy weights shift borders.
    25_000: Effort(_ALL_STARTS, 12, _ONE_FLOW, mutation_rate=0.8),
    MEDIUM: Effort(_PILOT_FIRST, 12, n_agreeing=3),
    400_000: Effort(_PILOT_FIRST, 12),
    LARGE: Effort(_PILOT_FIRST, 8),
    10_000_000: _LARGE._replace(steps=(*_FEW_STARTS, large_graph.cross_best_two)),
    math.inf: _LARGE,
}
"""By the largest size that each row serves."""


def effort_for(supra: Supra, settings: Settings) -> Effort:
    """The row of the network's size, with the number of starts that the caller asked for."""
    size = size_of(supra)
    effort = next(row for most, row in EFFORT.items() if size <= most)
    if settings.n_runs is None:
        return effort
    if settings.n_runs == 1 and settings.initial is None:
        return effort._replace(steps=_ONE_RUN, n_starts=0)
    steps = effort.steps if effort.n_starts else _PILOT_FIRST
    return effort._replace(steps=steps, n_starts=settings.n_runs)


def quick_effort(supra: Supra, seed: int, large: bool) -> Effort:
    """For the many searches of cross-validation: a few starts, and no crossover."""
    kinds: tuple[str, ...] = KINDS[:3]
    if large and has_triangles(supra.intra, np.random.default_rng(seed)):  # the flow cannot win
        kinds = kinds[1:] if supra.coupling.all_to_all is None else kinds[1:2]
    steps = (large_graph.run_each_kind_once,)
    return Effort(steps, len(kinds), kinds, rounds=1 if large else 2, large=large)


def count_steps(supra: Supra, settings: Settings) -> int:
    """The length of the progress bar."""
    n_starts = effort_for(supra, settings).n_starts
    if not n_starts:
        return large_graph.N_TASKS
    return n_starts + sum(population.generation_sizes(n_starts)) + 1


def run(search: Search) -> Search:
    for step in search.effort.steps:
        step(search)
        if search.converged:
            break
    return search


def solve(supra: Supra, settings: Settings, workers: Workers) -> Found:
    return run(workers.run(Search, supra, settings, workers, effort_for(supra, settings))).finish()
