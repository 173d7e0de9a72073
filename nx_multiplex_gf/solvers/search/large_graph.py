"""The steps of the large-graph schedule, which makes only the starts that can win.

Where edges close triangles, local moves see the communities and the flow cannot beat them. Where
they do not, the flow goes first, and it is the only start if it has a clear eigengap.
"""

from functools import partial

import numpy as np

from nx_multiplex_gf.solvers.leiden.labels import coarse_labels, intersect
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.search.optimiser import Optimiser, Solution, at_resolution, energy
from nx_multiplex_gf.solvers.search.starts import Start
from nx_multiplex_gf.solvers.search.state import Search
from nx_multiplex_gf.solvers.search.wedges import has_triangles
from nx_multiplex_gf.solvers.settings import Stream

_MOST_ITERATIONS = 3
_MOST_GENERATIONS = 3
N_TASKS = 4 + 2 * _MOST_GENERATIONS
_WORTH_MORE = 3e-4
"""A step that raises Q by this much shows that more is to be had."""
_OTHER_RESOLUTIONS = 1, 2
"""Factors on γ, to either side of that of a fine start."""
_MANY_DEVIATING = 0.15
_MANY_REPLICAS = 10


def try_flow_first(search: Search) -> None:
    """If it was asked for, if tying many layers makes it cheap, or for want of triangles."""
    supra, settings = search.supra, search.settings
    is_cheap = supra.n_pairs >= _MANY_REPLICAS * supra.n_nodes
    rng = np.random.default_rng([settings.seed, Stream.FLOW])
    if settings.n_eigenpairs or is_cheap or not has_triangles(supra.intra, rng):
        _run_flow(search)
    if search.population and search.flow_suffices(search.best):
        search.converged = _confirm_flow(search)


def run_singletons(search: Search) -> None:
    kinds = ["tied fine singletons"] + ["initial"] * (search.settings.initial is not None)
    starts = [Start(place, kind, True) for place, kind in enumerate(kinds, 1)]
    search.population += search.workers.map(partial(_iterate, search), starts, steps=1)


def add_needed_starts(search: Search) -> None:
    """The flow if the communities are weak, and single node-layer pairs also if layers differ."""
    is_weak = search.is_weak()
    if is_weak and not _has_flow(search):
        _run_flow(search)
    may_add = search.settings.n_runs != 1 and search.starts.has_pairs
    if may_add and (is_weak or _layers_differ(search)):
        search.run([Start(3, "fine singletons", True)], rounds=1)


def add_eigenpairs(search: Search) -> None:
    flow = search.starts.flow(True, search.workers) if _has_flow(search) else None
    if flow and flow.extend(search.best.energy, search.workers):
        _run_flow(search)


def cross_best_two(search: Search) -> None:
    """Two children, one from the better parent and one from singletons; again while that pays."""
    if search.n_starts == 1 or search.flow_leads_by_far():
        return

    def breed(generation: int, index: int) -> Solution:
        first, second, *_ = sorted(search.population, key=energy)
        optimiser = search.optimiser(Stream.CROSSOVER, generation, index)
        return optimiser.crossover(first, second, only_run=index)

    for generation in range(_MOST_GENERATIONS):
        before = search.best
        children = search.workers.map(partial(breed, generation), range(2), steps=1)
        search.population = [*children, before]
        if not _is_worth_more(search, before, search.best):
            break


def run_each_kind_once(search: Search) -> None:
    """The whole of a quick search. On a large categorical network, one clear start is enough."""
    may_stop = search.effort.large and search.supra.coupling.all_to_all is not None
    for start in (start for start in search.plan if start.leads):
        optimiser, labels, kind = search.begin(start)
        flow = search.starts.flow(True, search.workers) if start.flows else None
        if may_stop and (search.effort.kinds == (kind,) or (flow and flow.has_eigengap)):
            search.population = [optimiser.move(labels, kind)]
            return
        search.population.append(optimiser.optimise(labels, kind, search.effort.rounds))


def _run_flow(search: Search) -> None:
    """The tied flow, solved on all threads; nothing if its eigenpairs do not converge."""
    if search.starts.flow(True, search.workers) is not None:
        search.run([Start(0, "tied flow", True)], rounds=0)


def _has_flow(search: Search) -> bool:
    return any(solution.start == "tied flow" for solution in search.population)


def _confirm_flow(search: Search) -> bool:
    """Under strong temporal coupling, a node may leave for many layers but for no single one.

    One round of optimisation tells, and replaces the flow's result if it gains little.
    """
    supra, flow = search.supra, search.best
    is_loose = supra.total_strength < 1.25 * supra.layer_strength.sum()
    if is_loose or supra.coupling.all_to_all is not None:
        return True
    optimise = search.optimiser(Stream.IMPROVE).optimise
    optimised = search.workers.run(optimise, flow.labels, flow.start, 1)
    if _is_worth_more(search, flow, optimised):
        return False
    search.population = [optimised]
    return True


def _iterate(search: Search, start: Start) -> Solution:
    """Leiden iterations while they pay. Each begins with local moves, so none needs to descend."""
    _, labels, kind = search.begin(start)
    optimiser = search.optimiser(Stream.IMPROVE, start.place, descend=False)
    if search.settings.n_runs == 1:
        return optimiser.optimise(labels, kind, 1)
    best = optimiser.score(labels, kind)
    for done in range(_MOST_ITERATIONS):
        before = best
        if done == 0 and kind != "initial" and not search.problem.graph.n_cliques:
            best = _try_other_scales(search, optimiser.move(best.labels, kind))
        else:
            best = optimiser.optimise(best.labels, kind, 1)
        if not _is_worth_more(search, before, best):
            break
    return best


def _try_other_scales(search: Search, parent: Solution) -> Solution:
    """An iteration. If it pays, its subcommunities are regrouped at other γ, and the best crossed.

    In a spatial network, iterations shift borders but keep the size of the communities.
    """
    refine = search.optimiser(Stream.SCALE).refine
    subcommunities, core = refine(search.problem.graph, parent.labels)

    def finish(optimiser: Optimiser, labels: Indices) -> Solution:
        labels = optimiser.on(core).optimise(labels, parent.start, 1).labels
        return optimiser.move(labels[subcommunities], parent.start)  # or rough borders hide a gain

    def regroup(factor: int) -> Solution:
        optimiser = search.optimiser(Stream.SCALE, factor)
        return finish(optimiser, optimiser.from_singletons(at_resolution(core, factor)))

    own = finish(search.optimiser(Stream.IMPROVE), coarse_labels(parent.labels, subcommunities))
    if not _is_worth_more(search, parent, own):
        return own
    others = search.workers.fork_join(regroup, _OTHER_RESOLUTIONS)
    best, second, *_ = sorted([own, *others], key=energy)
    return search.optimiser(Stream.CROSSOVER, descend=False).crossover(best, second)


def _is_worth_more(search: Search, before: Solution, after: Solution) -> bool:
    return before.energy - after.energy > _WORTH_MORE * search.supra.total_strength


def _layers_differ(search: Search) -> bool:
    """Whether so many replicas have left their nodes that a start on them may find more."""
    nodes = search.problem.node
    n_deviating = intersect(search.best.labels, nodes).max() - nodes.max()
    return bool(n_deviating > _MANY_DEVIATING * len(nodes))
