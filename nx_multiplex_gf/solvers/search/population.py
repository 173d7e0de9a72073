"""The steps of a search with a population: many starts, and then generations of crossovers."""

import math
from functools import partial
from itertools import compress

import numpy as np

from nx_multiplex_gf.solvers.search.optimiser import Solution, energy
from nx_multiplex_gf.solvers.search.starts import Start
from nx_multiplex_gf.solvers.search.state import Search
from nx_multiplex_gf.solvers.search.wedges import is_block_model
from nx_multiplex_gf.solvers.settings import Stream

_AGREEING = 1.0005
"""Starts of different kinds whose energies are this close leave little for others to find."""
_RESOLUTION_MUTATION_RATE = 0.16
"""The share of the second parents that are mutated by another resolution, and not by noise."""


def try_flow_alone(search: Search) -> None:
    """As on a large network, a flow that suffices is the only start if no groups hide in its own.

    Not so where more starts cost little, nor on a chain, nor if the communities are weak.
    """
    supra, start = search.supra, search.plan[0]
    if search.effort.batch >= len(search.plan) or supra.coupling.all_to_all is None:
        return
    flow = start.flows and search.starts.flow(True, search.workers)
    if not (flow and flow.has_eigengap):
        return
    labels = flow.best[search.problem.node][search.problem.vertex_of]
    block = supra.layer_of * (np.int64(labels.max()) + 1) + labels
    if is_block_model(supra.symmetric, block, np.random.default_rng(search.settings.seed)):
        search.run([start], rounds=0)
        search.converged = search.flow_suffices(search.best) and not search.is_weak()
        search.population = search.population if search.converged else []


def run_pilot_starts(search: Search) -> None:
    """The tied flow and singletons go ahead. They are enough if they bear out a clear eigengap.

    Agreement alone is not enough: on contacts in many layers, crossover still gains 0.002 in Q.
    A third start must agree where it costs little, and on a chain, as tied starts miss slow drift.
    """
    _run_next(search, 2 + (search.settings.initial is not None))
    flow = search.population[0]
    if search.settings.n_runs or flow.energy > _AGREEING * search.best.energy:
        return
    if search.flow_suffices(flow):
        is_chain = search.supra.coupling.all_to_all is None
        n_more = int(is_chain or search.effort.batch >= len(search.plan))
        _run_next(search, n_more)
        worst = max(map(energy, search.population))
        search.converged = not n_more or worst <= _AGREEING * search.best.energy


def run_batches(search: Search) -> None:
    """Starts in batches that double, until crossing the best with a whole batch gains nothing.

    If the starts would run out first, they are all made and recombined in full. So they are for
    weak communities, where mutations gain what no other start has to offer.
    """
    n_crossed, batch = 0, search.effort.batch
    while n_crossed + batch < len(search.plan) and not search.workers.run(search.is_weak):
        _run_next(search, max(n_crossed + batch - search.n_starts, 0))
        if not _crossover_gains(search, search.population[n_crossed:]):
            search.converged = True
            return
        n_crossed, batch = search.n_starts, 2 * batch


def _crossover_gains(search: Search, others: list[Solution]) -> bool:
    """Whether crossing the best with the others pays. The best child takes the best's place.

    The smaller the network is, the larger is its batch, and the less is worth another.
    """
    best = search.best

    def breed(place: int) -> Solution:
        optimiser = search.optimiser(Stream.IMPROVE, search.n_starts, place)
        return optimiser.crossover(best, others[place])

    places = [place for place, other in enumerate(others) if other is not best]
    child = min([best, *search.workers.map(breed, places)], key=energy)
    search.population = [child if each is best else each for each in search.population]
    return best.energy - child.energy > abs(child.energy) * (_AGREEING - 1) / search.effort.batch


def add_eigenpairs(search: Search) -> None:
    """Give the flows more eigenpairs where they lack some, and repeat the starts that gain."""

    def extend(start: Start) -> bool:
        workers = search.workers.inner()
        flow = search.starts.flow(start.tied, workers)
        return flow is not None and flow.extend(search.best.energy, workers)

    leading = [start for start in search.plan if start.flows and start.leads]
    improved = compress(leading, search.workers.map(extend, leading))
    search.pending[:0] = [start for start in improved if start not in search.pending]


def run_starts(search: Search) -> None:
    """All that are left. No more is needed if most reach the best, or none has much to offer it."""
    _run_next(search, len(search.pending))
    search.population = sorted(search.population, key=energy)[: len(search.plan)]
    n_at_best = sum(not search.best.beats(other) for other in search.population)
    is_agreed = n_at_best > len(search.population) / 2
    search.converged = is_agreed or (search.effort.large and search.flow_leads_by_far())


def _run_next(search: Search, count: int) -> None:
    starts, search.pending = search.pending[:count], search.pending[count:]
    search.run(starts, search.effort.rounds)


def generation_sizes(n_starts: int) -> list[int]:
    """The number of children in each generation."""
    count = round(2.2 * math.log2(n_starts / 2)) + 1 if n_starts > 1 else 0
    return [round(n_starts * (2 / n_starts) ** ((index + 1) / count)) for index in range(count)]


def recombine(search: Search) -> None:
    """Generations in a population that narrows to its best two. The best is optimised again."""
    for generation, size in enumerate(generation_sizes(len(search.population))):
        parents = _distinct(search.population)
        breed = partial(_breed, search, generation, parents)
        children = search.workers.map(breed, range(size), steps=1)
        search.population = _distinct(parents + children)[:size]
    best, optimise = search.best, search.optimiser(Stream.POLISH).optimise
    rounds = search.effort.final_rounds
    search.population = [search.workers.run(optimise, best.labels, best.start, rounds)]


def _breed(search: Search, generation: int, parents: list[Solution], index: int) -> Solution:
    optimiser, own = search.optimiser(Stream.CROSSOVER, generation, index), index % len(parents)
    if (draw := optimiser.rng.random()) < search.effort.mutation_rate or len(parents) == 1:
        second = optimiser.mutate(parents[own], by_resolution=draw < _RESOLUTION_MUTATION_RATE)
    else:
        second = parents[(own + optimiser.rng.integers(1, len(parents))) % len(parents)]
    return optimiser.crossover(parents[own], second)


def _distinct(solutions: list[Solution]) -> list[Solution]:
    """Best first, and one for each energy, so that copies of the best do not take over."""
    ranked = sorted(solutions, key=energy)
    return [one for place, one in enumerate(ranked) if place == 0 or ranked[place - 1].beats(one)]
