"""Which trial to choose, and which others to offer."""

import math
from collections.abc import Sequence

import numpy as np

from nx_multiplex_gf.choice.known import Known
from nx_multiplex_gf.choice.trials import STRUCTURE, Trial
from nx_multiplex_gf.choice.walk import DISTINCT, FAINT

MOST_SCALES = 5
_NOISE = 0.03, 0.15
"""The least and the most by which two merits may differ, as a share, and still be level."""
_ABOUT_AS_GOOD = 0.8
"""Another draw of the folds may put a scale with this share of the merit first."""
_REACH = 4.1
"""Two octaves, and some rounding. Components keep one scale down to γ = 0, which has no middle."""


def has_structure(trials: Sequence[Trial]) -> bool:
    return any(trial.surprise >= STRUCTURE for trial in trials)


def nearest(trials: Sequence[Trial], resolution: float) -> Trial:
    return min(trials, key=lambda t: abs(math.log(t.resolution / max(resolution, 1e-300))))


def best_trial(trials: Sequence[Trial], start: float, known: Known) -> Trial:
    """Of those that misplace the fewest labels, the best; of several, that nearest `start`."""
    # Merit that may be chance is no reason to leave `start`, unless that gives one community.
    by_merit = has_structure(trials) or nearest(trials, start).n_communities < 2
    worth = np.array([trial.merit * by_merit for trial in trials])
    worth = (worth + (1e-3 * worth.max() or 1)) * [known.fit(trial.n_sizeable) for trial in trials]
    fewest = min(trial.misses for trial in trials)
    worth *= [known.are_level(trial.misses, fewest) for trial in trials]
    # Merit goes by the square of the surprise, so this share is two standard errors.
    least = worth.max() * (1 - np.clip(4 / max(trials[worth.argmax()].surprise, 1), *_NOISE))
    level = [trial for trial, own in zip(trials, worth, strict=True) if own >= least]
    return _amid_its_scale(nearest(level, start), level)


def _amid_its_scale(trial: Trial, trials: Sequence[Trial]) -> Trial:
    """The middle trial with about these communities. At either end they are about to change."""
    same = [
        other
        for other in trials
        if abs(other.entropy - trial.entropy) < DISTINCT / 4
        and 1 / _REACH < other.resolution / trial.resolution < _REACH
    ]
    return nearest(same, math.sqrt(same[0].resolution * same[-1].resolution))


def rival(trials: Sequence[Trial], chosen: Trial) -> Trial | None:
    """The best trial of another scale, if it is about as good."""
    others = [t for t in trials if abs(t.entropy - chosen.entropy) > DISTINCT]
    best = max(others, key=lambda trial: trial.merit, default=None)
    is_rival = best and best.merit >= _ABOUT_AS_GOOD * chosen.merit > 0
    return _amid_its_plateau(best, trials) if best and is_rival else None


def _amid_its_plateau(trial: Trial, trials: Sequence[Trial]) -> Trial:
    """As `_amid_its_scale`, among the trials that found all but the same communities."""
    same = [other for other in trials if abs(other.entropy - trial.entropy) < DISTINCT / 100]
    return _amid_its_scale(trial, same)


def offered(trials: Sequence[Trial], chosen: Trial) -> list[Trial]:
    """Other scales: the rival, and then those that recur well and lie far from the ones taken."""
    best = max(trials, key=lambda trial: trial.merit)
    taken = [chosen, *filter(None, [rival(trials, chosen)])]

    def distance(trial: Trial) -> float:
        return min(abs(trial.entropy - other.entropy) for other in taken)

    while len(taken) < MOST_SCALES:
        left = [t for t in trials if distance(t) > DISTINCT and _is_supported(t, best, taken)]
        if not left:
            break
        # Distance alone would pick the extremes, which recur worst; so recurrence weighs most.
        next_best = max(left, key=lambda t: t.recurrence**3 * math.sqrt(distance(t)))
        taken.append(_amid_its_plateau(next_best, trials))
    return sorted(taken[1:], key=lambda trial: trial.resolution)


def _is_supported(trial: Trial, best: Trial, taken: list[Trial]) -> bool:
    """Whether it tells something, and is more than a chance merger of finer communities.

    A real merger recurs about as well as its parts do, while finer scales always recur less.
    """
    if trial.surprise < STRUCTURE or trial.information < FAINT * best.information:
        return False
    finer = [other for other in taken if other.entropy > trial.entropy]
    if not finer:
        return trial.recurrence >= best.recurrence / 2
    parts = min(finer, key=lambda other: other.entropy)
    return trial.recurrence >= _ABOUT_AS_GOOD * parts.recurrence
