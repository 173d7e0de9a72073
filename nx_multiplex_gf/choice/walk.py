"""Which γ to try: steps that are as long as the communities' change allows."""

import math
from itertools import pairwise

from nx_multiplex_gf.choice.trials import FIRM, Folds, Trial
from nx_multiplex_gf.choice.weights import three_digits

DISTINCT = math.log(1.5)
"""Two scales differ in entropy by this much: one has half as many communities again."""
FAINT = 0.2
"""Below this share of the best information, a scale is worth neither choosing nor offering."""
FARTHEST = 2.0**14
"""The most that γ is raised or lowered by. The finest communities of 10⁶ nodes need about that."""
_CLEAR_FALL = 0.8
"""On a large network each step is dear, so finer scales end at this share of the best merit.
Firm ones go on, as the merit dips between two true scales."""


def walk(folds: Folds, start: Trial) -> list[Trial]:
    """Trials by rising γ: from `start` to either side, and then wherever two lie far apart."""
    trials = [start]
    for direction, is_spent in ((1, _is_fine_enough), (-1, _is_coarse_enough)):
        path, octaves = [start], 0.5
        while not is_spent(path, folds):
            last = path[-1]
            path.append(folds.trial(_stepped(last.resolution, direction * octaves), last))
            octaves = 1.0 if abs(path[-1].entropy - last.entropy) < DISTINCT / 4 else 0.5
        trials += path[1:]
    while gap := _gap(sorted(trials, key=_resolution), folds.known.n_communities):
        trials.append(folds.trial(*gap))
    return sorted(trials, key=_resolution)


def _resolution(trial: Trial) -> float:
    return trial.resolution


def _stepped(resolution: float, octaves: float) -> float:
    """The nearest power of √2 that many octaves away, so that rounding does not add up."""
    return three_digits(2 ** (round(2 * (math.log2(resolution) + octaves)) / 2))


def _is_fine_enough(path: list[Trial], folds: Folds) -> bool:
    last, best = path[-1], max(path, key=lambda trial: trial.merit)
    if last.resolution > FARTHEST * folds.typical or last.n_communities >= folds.n_linked:
        return True
    too_few = last.n_sizeable < folds.known.fewest and last.entropy < math.log(
        2 * folds.known.fewest
    )
    if len(path) == 1 or too_few or last.entropy < DISTINCT:
        return False
    if folds.large and last.merit <= _CLEAR_FALL * best.merit and last.recurrence < FIRM:
        return True
    falling = last.information <= path[-2].information
    return falling and last.information <= FAINT * best.information


def _is_coarse_enough(path: list[Trial], folds: Folds) -> bool:
    """At about one community, or at the components, which no γ merges."""
    last, factor = path[-1], path[-1].resolution / folds.typical
    is_flat = len(path) > 3 and abs(path[-4].entropy - last.entropy) < DISTINCT / 40
    # Where negative edges outweigh the positive ones, it is a high γ that gives one community.
    return factor <= (1 if last.entropy < DISTINCT / 2 else 1 / 20 if is_flat else 1 / FARTHEST)


def _gap(trials: list[Trial], count: int | None) -> tuple[float, Trial] | None:
    """A γ between two trials that may have a scale between them, and the finer of the two."""
    least = FAINT * max(trial.information for trial in trials)
    for coarse, fine in pairwise(trials):
        widest = DISTINCT * (1.5 if max(coarse.information, fine.information) > least else 4)
        if count and coarse.n_sizeable + 0.5 < count < fine.n_sizeable - 0.5:
            widest = DISTINCT / 2
        middle = three_digits(math.sqrt(coarse.resolution * fine.resolution))
        if fine.entropy - coarse.entropy > widest and coarse.resolution < middle < fine.resolution:
            return middle, fine
    return None
