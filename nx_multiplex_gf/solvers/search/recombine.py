"""Recombination: generations of crossings in a pool that narrows to its best two."""

import math
from collections.abc import Callable
from functools import partial

from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.refiner import Candidate, Refiner, energy

_KICKED = 0.16
"""The share of the mates that are mutants by another resolution."""


def generation_sizes(n_runs: int) -> list[int]:
    """The number of children in each generation."""
    count = round(2.2 * math.log2(n_runs / 2)) + 1 if n_runs > 1 else 0
    return [round(n_runs * (2 / n_runs) ** ((index + 1) / count)) for index in range(count)]


def recombine(
    pool: list[Candidate], new_refiner: Callable[..., Refiner], workers: Workers, mutants: float
) -> Candidate:
    """The best descendant of the pool, where a share `mutants` of the mates are mutants.

    `new_refiner` takes the numbers that name a task.
    """

    def child(generation: int, parents: list[Candidate], index: int) -> Candidate:
        refiner, own = new_refiner(generation, index), index % len(parents)
        if (draw := refiner.rng.random()) < mutants or len(parents) == 1:
            mate = refiner.mutated(parents[own], kick=draw < _KICKED)
        else:
            mate = parents[(own + refiner.rng.integers(1, len(parents))) % len(parents)]
        return refiner.crossed(parents[own], mate)

    for generation, size in enumerate(generation_sizes(len(pool))):
        parents = _distinct(pool)
        pool = parents + workers.map(partial(child, generation, parents), range(size), steps=1)
        pool = _distinct(pool)[:size]
    return min(pool, key=energy)


def _distinct(pool: list[Candidate]) -> list[Candidate]:
    """Best first, and one for each energy, so that copies of the best do not fill the pool."""
    ranked = sorted(pool, key=energy)
    return [one for place, one in enumerate(ranked) if place == 0 or ranked[place - 1].beats(one)]
