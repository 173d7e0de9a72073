"""The refined strategy: one loop over the steps that `effort_for` gives for the network.

Effort goes by counts and by results, never by the clock, so that a seed repeats.
"""

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search import large_graph, population
from nx_multiplex_gf.solvers.search.starts import KINDS
from nx_multiplex_gf.solvers.search.state import Effort, Search
from nx_multiplex_gf.solvers.search.wedges import has_triangles
from nx_multiplex_gf.solvers.settings import Found, Settings
from nx_multiplex_gf.solvers.size import LARGE, SMALL, size_of

_ALL_STARTS = population.run_starts, population.recombine
_PILOT = population.try_flow_alone, population.run_pilot_starts
_IN_BATCHES = *_PILOT, population.run_batches, population.add_eigenpairs
_ONE_RUN = large_graph.try_flow_first, large_graph.run_singletons, large_graph.add_needed_starts
_FEW_STARTS = *_ONE_RUN, large_graph.add_eigenpairs, large_graph.cross_best_two
_MOST_STARTS = 12
_MOST_BATCHES = 4
"""The starts of a population cost at most as much as so many batches."""

_SMALL = Effort(
    _ALL_STARTS, _MOST_STARTS, tuple(kind for kind in KINDS if kind != "flow"), mutation_rate=0.8
)
"""Here a flow costs as much as ten other starts. The optima differ in a few node-layer pairs, so
there are more mutations, whose noisy weights shift borders."""
_LARGE = Effort(_FEW_STARTS, rounds=1, final_rounds=1, large=True, descends=True)


def effort_for(supra: Supra, settings: Settings) -> Effort:
    """That for the network's size, with the number of starts that the caller asked for."""
    size, with_population = size_of(supra), (*_IN_BATCHES, *_ALL_STARTS)
    if size <= SMALL:
        effort = _SMALL
    elif batch := LARGE // size:
        n_starts = min(_MOST_STARTS, _MOST_BATCHES * LARGE // size)
        effort = Effort(with_population, n_starts, batch=batch, rounds=min(batch, 2))
    else:
        effort = _LARGE
    if settings.n_runs is None:
        return effort
    if settings.n_runs == 1 and settings.initial is None:
        return effort._replace(steps=_ONE_RUN, n_starts=0)
    steps = effort.steps if effort.n_starts else with_population
    return effort._replace(steps=steps, n_starts=settings.n_runs, batch=settings.n_runs)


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
