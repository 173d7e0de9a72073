"""The refined strategy: a pool of starts, each refined, and then recombined.

A large network, and a call with one run, take the shorter way of `lean`. Effort goes by counts
and by results, never by the clock, so that a seed repeats.
"""

from functools import partial
from itertools import compress

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search import lean
from nx_multiplex_gf.solvers.search.recombine import generation_sizes, recombine
from nx_multiplex_gf.solvers.search.refiner import Candidate, energy
from nx_multiplex_gf.solvers.search.stages import LARGE, QUICK, Stages, size_of
from nx_multiplex_gf.solvers.search.starts import KINDS, Start
from nx_multiplex_gf.solvers.settings import Found, Settings, Stream

_SMALL = 25_000
"""Up to this size a flow costs as much as ten other starts, so the search makes just one.
Its optima differ in a few pairs, so it breeds more mutants, whose noisy weights shift borders."""
_AGREEING = 1.0005
"""Starts of different kinds whose energies are this close leave little for others to find."""
_RUNS_UP_TO_SIZE = ((400_000, 12), (LARGE, 8))


def pool_size(supra: Supra, settings: Settings) -> int | None:
    """The number of starts, or None for the lean search."""
    size = size_of(supra)
    n_runs = settings.n_runs or next((n for most, n in _RUNS_UP_TO_SIZE if size <= most), None)
    return None if n_runs == 1 and settings.initial is None else n_runs


def count_steps(supra: Supra, settings: Settings) -> int:
    n_runs = pool_size(supra, settings)
    return lean.N_STEPS if n_runs is None else n_runs + sum(generation_sizes(n_runs)) + 1


def solve(supra: Supra, settings: Settings, workers: Workers) -> Found:
    stages, n_runs = workers.run(Stages, supra, settings, workers), pool_size(supra, settings)
    if n_runs is None:
        return lean.solve(stages)
    small = size_of(supra) <= _SMALL
    kinds = tuple(kind for kind in KINDS if not (small and kind == "flow"))
    pool = fill_pool(stages, stages.starts.plan(n_runs, kinds), climb=not small)
    is_settled = len(pool) < n_runs
    best = pool[0] if is_settled else _best_descendant(stages, pool, 0.8 if small else 0.4)
    return stages.finish(best, len(pool))


def fill_pool(stages: Stages, plan: list[Start], *, climb: bool) -> list[Candidate]:
    """The starts, best first.

    With `climb`, a few go ahead. They are enough if they agree, and else the flows may take more
    eigenpairs.
    """
    workers, run = stages.workers, partial(stages.run, rounds=1 if stages.large else 2)
    if not climb:
        return sorted(workers.map(run, plan, steps=1), key=energy)
    pool = workers.map(run, plan[: 2 + (stages.settings.initial is not None)], steps=1)
    if stages.settings.n_runs is None and _flow_holds(stages, pool):
        if size_of(stages.supra) > QUICK:
            return sorted(pool, key=energy)
        pool += workers.map(run, plan[2:3], steps=1)  # where all are cheap, a third must agree
        if max(map(energy, pool)) <= _AGREEING * min(map(energy, pool)):
            return sorted(pool, key=energy)
    leading = [start for start in plan if start.flows and start.leads]
    extended = workers.map(partial(_extend, stages, min(map(energy, pool))), leading)
    again = [start for start in compress(leading, extended) if start.place < len(pool)]
    pool += workers.map(run, again + plan[len(pool) :], steps=1)
    return sorted(pool, key=energy)[: len(plan)]


def _flow_holds(stages: Stages, pool: list[Candidate]) -> bool:
    """Whether the tied flow is conclusive, and singletons do no better.

    Agreement alone is not enough: on contacts in many layers, crossing still gains 0.002.
    """
    flow, best = pool[0], min(map(energy, pool))
    return flow.energy <= _AGREEING * best and lean.flow_is_conclusive(stages, flow)


def _extend(stages: Stages, best_energy: float, start: Start) -> bool:
    workers = stages.workers.inner()
    ladder = stages.starts.ladder(start.tied, workers)
    return ladder is not None and ladder.extend(best_energy, workers)


def _best_descendant(stages: Stages, pool: list[Candidate], mutants: float) -> Candidate:
    """Recombine, unless most starts have reached the best, or none has much to offer it."""
    best, *others = pool
    if 1 + sum(not best.beats(other) for other in others) > len(pool) / 2:
        return best
    if stages.large and lean.flow_leads_by_far(pool):
        return best
    best = recombine(pool, partial(stages.refiner, Stream.CROSS), stages.workers, mutants)
    polish = stages.refiner(Stream.POLISH).refined
    return stages.workers.run(polish, best.labels, best.start, 1 if stages.large else 3)
