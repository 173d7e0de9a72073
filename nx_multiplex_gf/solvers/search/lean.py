"""The refined search with few starts: only those that can win on this kind of network.

Where edges close triangles, local moves see the communities and the flow cannot beat them. Where
they do not, the flow goes first, and it is the only start if its spectrum leaves no doubt.
"""

import operator
from functools import partial

import numpy as np

from nx_multiplex_gf.core.reshape import by_degrees
from nx_multiplex_gf.core.types import BoolArray
from nx_multiplex_gf.objective.terms import edges_inside, expected_inside
from nx_multiplex_gf.solvers.leiden.labels import coarse_labels, intersect
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.search.improve import improved, is_worth_more
from nx_multiplex_gf.solvers.search.refiner import Candidate, energy
from nx_multiplex_gf.solvers.search.stages import Stages, size_of
from nx_multiplex_gf.solvers.search.starts import Start
from nx_multiplex_gf.solvers.search.wedges import CLUSTERED, closure
from nx_multiplex_gf.solvers.settings import Found, Stream

_MOST_GENERATIONS = 3
N_STEPS = 4 + 2 * _MOST_GENERATIONS
_MANY_STRAYS = 0.15
_MANY_COPIES = 10
_FAINT = 0.35
"""Communities are faint if they hold no more than this share of the edges beyond chance."""
_FAR_BEHIND = 1.01
_HUGE = 10_000_000
"""Above this size the starts are not crossed."""
_MOST_STRAYS = 0.25
"""A layer is out of step if more of its pairs than this leave their node's community."""


def solve(stages: Stages) -> Found:
    flow_first, single = _flow_goes_first(stages), stages.settings.n_runs == 1
    pool = _flow(stages) if flow_first else []
    if pool and (sure := _if_conclusive(stages, pool[0])):
        return stages.finish(sure, 1)
    kinds = ["tied fine singletons"] + ["initial"] * (stages.settings.initial is not None)
    plan = [Start(place, kind, True) for place, kind in enumerate(kinds, 1)]
    pool += stages.workers.map(partial(improved, stages), plan, steps=1)
    is_faint = _is_faint(stages, min(pool, key=energy))
    if is_faint and not flow_first:
        pool += _flow(stages)
    if single:
        return stages.finish(min(pool, key=energy), 1)
    if stages.starts.has_pairs and (is_faint or _layers_differ(stages, min(pool, key=energy))):
        pool.append(stages.workers.run(stages.run, Start(3, "fine singletons", True), 1))
    n_runs, pool = len(pool), sorted(pool + _with_more_eigenpairs(stages, pool), key=energy)
    is_settled = n_runs == 1 or flow_leads_by_far(pool) or size_of(stages.supra) > _HUGE
    return stages.finish(pool[0] if is_settled else _crossed(stages, pool), n_runs)


def flow_leads_by_far(pool: list[Candidate]) -> bool:
    """A tied flow so far ahead has found shared structure, and crossing would only fit noise."""
    others = [other.energy for other in pool if other.start != "tied flow"]
    return min(others, default=np.inf) > _FAR_BEHIND * pool[0].energy


def _flow_goes_first(stages: Stages) -> bool:
    """If it was asked for, if tying many layers makes it cheap, or for want of triangles."""
    supra, settings = stages.supra, stages.settings
    if settings.n_eigenpairs or supra.n_pairs >= _MANY_COPIES * supra.n_nodes:
        return True
    return closure(supra.intra, np.random.default_rng([settings.seed, Stream.FLOW])) < CLUSTERED


def _flow(stages: Stages) -> list[Candidate]:
    """The tied flow, solved on all threads; nothing if its eigenpairs do not converge."""
    if stages.starts.ladder(True, stages.workers) is None:
        return []
    return stages.workers.map(partial(stages.run, rounds=0), [Start(0, "tied flow", True)], steps=1)


def _with_more_eigenpairs(stages: Stages, pool: list[Candidate]) -> list[Candidate]:
    if not any(candidate.start == "tied flow" for candidate in pool):
        return []
    ladder = stages.starts.ladder(True, stages.workers)
    return _flow(stages) if ladder and ladder.extend(min(map(energy, pool)), stages.workers) else []


def _crossed(stages: Stages, pool: list[Candidate]) -> Candidate:
    """Two children of the best two, and again while that pays."""
    for generation in range(_MOST_GENERATIONS):
        refiners = [stages.refiner(Stream.CROSS, generation, index) for index in range(2)]
        tasks = [partial(r.crossed_once, *pool[:2], afresh=r is refiners[1]) for r in refiners]
        best = pool[0]
        pool = sorted([*stages.workers.map(operator.call, tasks, steps=1), best], key=energy)
        if not is_worth_more(stages, best, pool[0]):
            break
    return pool[0]


def _layers_differ(stages: Stages, candidate: Candidate) -> bool:
    """Whether so many pairs have left their nodes that a start on pairs may find more."""
    nodes = stages.problem.node
    n_strays = intersect(candidate.labels, nodes).max() - nodes.max()
    return bool(n_strays > _MANY_STRAYS * len(nodes))


def _is_faint(stages: Stages, candidate: Candidate) -> bool:
    supra = by_degrees(stages.supra)
    labels = candidate.labels[stages.problem.vertex_of].astype(np.int64)
    excess = edges_inside(supra, labels) - expected_inside(supra, labels).sum()
    return bool(excess < _FAINT * supra.layer_strength.sum())


def _if_conclusive(stages: Stages, flow: Candidate) -> Candidate | None:
    """The flow's result, if no other start is needed.

    On a tight chain a node may leave for many layers, though for no single one: a round tells.
    """
    if not flow_is_conclusive(stages, flow):
        return None
    supra = stages.supra
    is_loose = supra.total_strength < 1.25 * supra.layer_strength.sum()
    if is_loose or supra.coupling.all_to_all is not None:
        return flow
    refined = stages.workers.run(stages.refiner(Stream.IMPROVE).refined, flow.labels, flow.start, 1)
    return None if is_worth_more(stages, flow, refined) else refined


def flow_is_conclusive(stages: Stages, flow: Candidate) -> bool:
    """Whether the tied flow's spectrum is clear, and every layer follows its communities."""
    ladder = stages.starts.ladder(True, stages.workers)
    if not (stages.free and ladder and ladder.is_conclusive):
        return False
    parts, layer = intersect(flow.labels, ladder.best[stages.problem.node]), stages.problem.layer
    strays = ~_is_largest_part(parts, flow.labels)
    return bool((np.bincount(layer, strays) <= _MOST_STRAYS * np.bincount(layer)).all())


def _is_largest_part(parts: Indices, labels: Indices) -> BoolArray:
    """For each vertex, whether its part is the largest of its community."""
    by_size = np.argsort(-np.bincount(parts), kind="stable")
    largest = by_size[np.unique(coarse_labels(labels, parts)[by_size], return_index=True)[1]]
    return largest[labels] == parts
