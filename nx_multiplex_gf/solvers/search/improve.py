"""What the lean search does with a start from singletons: passes, while they pay."""

from nx_multiplex_gf.solvers.leiden.labels import coarse_labels
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.search.refiner import Candidate, Refiner, at_resolution, energy
from nx_multiplex_gf.solvers.search.stages import Stages
from nx_multiplex_gf.solvers.search.starts import Start
from nx_multiplex_gf.solvers.settings import Stream

_MOST_PASSES = 3
_WORTH_MORE = 3e-4
"""A step that raises Q by this much shows that more is to be had."""
_OTHER_SCALES = 1, 2
"""Factors on γ, to either side of that of a fine start."""


def is_worth_more(stages: Stages, before: Candidate, after: Candidate) -> bool:
    return before.energy - after.energy > _WORTH_MORE * stages.supra.total_strength


def improved(stages: Stages, start: Start) -> Candidate:
    """A start after its passes. Each begins with moves, so none needs to descend."""
    labels, kind = stages.starts.labels(
        start, stages.refiner(Stream.START, start.place), stages.workers.inner()
    )
    refiner = stages.refiner(Stream.IMPROVE, start.place, descend=False)
    if stages.settings.n_runs == 1:
        return refiner.refined(labels, kind, 1)
    best, level = refiner.scored(labels, kind), stages.problem.level
    for done in range(_MOST_PASSES):
        before = best
        if done == 0 and kind != "initial" and not level.n_cliques:
            best = _at_best_scale(stages, refiner.moved(best.labels, kind))
        else:
            best = refiner.refined(best.labels, kind, 1)
        if not is_worth_more(stages, before, best):
            break
    return best


def _at_best_scale(stages: Stages, parent: Candidate) -> Candidate:
    """A pass, and if that pays, fresh runs on its parts at other γ, and a child of the best two.

    In a network that is like a space, passes shift borders but keep the size of the communities.
    """
    parts, core = stages.refiner(Stream.SCALE).split(stages.problem.level, parent.labels)

    def passed(refiner: Refiner, labels: Indices) -> Candidate:
        labels = refiner.on(core).refined(labels, parent.start, 1).labels
        return refiner.moved(labels[parts], parent.start)  # rough borders would hide its worth

    def afresh(factor: int) -> Candidate:
        refiner = stages.refiner(Stream.SCALE, factor)
        return passed(refiner, refiner.from_singletons(at_resolution(core, factor)))

    own = passed(stages.refiner(Stream.IMPROVE), coarse_labels(parent.labels, parts))
    if not is_worth_more(stages, parent, own):
        return own
    best, second, *_ = sorted([own, *stages.workers.share(afresh, _OTHER_SCALES)], key=energy)
    return stages.refiner(Stream.CROSS, descend=False).crossed(best, second)
