"""γ: the scale at which communities both recur, and predict edges that were left out."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.choice.folds import (
    N_FOLDS,
    Prediction,
    adjusted_rand,
    edges_of_sign,
    fold_of,
    prediction,
)
from nx_multiplex_gf.choice.probe import Probe, is_large
from nx_multiplex_gf.choice.weights import three_digits
from nx_multiplex_gf.core.reshape import (
    with_entries,
)
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.settings import Settings

STRUCTURE = 3.0
"""The surprise below which communities are no better than chance."""
_OCTAVES = 14
"""γ stays within this many doublings of 1."""
_WORTH_OFFERING = 0.25
"""A scale is offered only if it has this share of the best one's information."""
_DISTINCT = np.log(1.5)
"""Two scales differ in entropy by this much: one has half as many communities again."""
_SAME_SCALE = 0.03
_LEVEL = 0.97
"""Merits within this factor of each other are level."""
_TINY = 0.1
"""A community is tiny below this share of the mean size."""


class Trial(NamedTuple):
    """One γ, and the means over the folds."""

    resolution: float
    n_communities: float
    entropy: float
    recurrence: float
    """The adjusted Rand index between the folds' communities."""
    information: float
    surprise: float
    """By how many standard errors the edges left out lie better than by chance."""
    steps: int = 0
    """How far it is from the first trial."""

    @property
    def merit(self) -> float:
        return max(self.recurrence, 0.0) * self.information


class _Fold:
    """The network without some of its edges, and those edges."""

    def __init__(self, supra: Supra, settings: Settings, index: int, workers: Workers) -> None:
        left_out = fold_of(supra, settings.seed) == index
        coupling = supra.coupling.with_omega(supra.coupling.omega * (1 - 1 / N_FOLDS))
        seen = with_entries(supra, ~left_out).with_coupling(coupling)
        unseen = with_entries(supra, left_out)
        self.unseen = {part.sign: edges_of_sign(unseen, part.sign) for part in supra.parts}
        self.probe = Probe(seen, settings, workers, index)
        self.start = self.probe.first()


class _Walk:
    """Detections on every fold, each of which sets out from those at the γ before."""

    def __init__(self, supra: Supra, settings: Settings, workers: Workers) -> None:
        self.large = is_large(supra)
        self._workers, self._linked = workers, linked_units(supra)
        n_folds = 2 if self.large else N_FOLDS
        self._folds = workers.map(
            lambda index: _Fold(supra, settings, index, workers.serial()), range(n_folds)
        )
        self._shares = {p.sign: p.strength.sum() / supra.layer_strength.sum() for p in supra.parts}
        self._n_unseen = {
            sign: _n_joined(edges_of_sign(supra, sign)) * n_folds / N_FOLDS for sign in self._shares
        }
        self.start = [fold.start for fold in self._folds]

    def step(self, before: list[Indices], resolution: float) -> list[Indices]:
        tasks = zip(self._folds, before, strict=True)
        return self._workers.map(lambda task: task[0].probe.after(task[1], resolution), tasks)

    def trial(self, found: list[Indices], resolution: float) -> Trial:
        scores = [self._score(found, sign) for sign in self._shares]
        linked = [labels[self._linked] for labels in found]
        shares = [np.unique(labels, return_counts=True)[1] / len(labels) for labels in linked]
        return Trial(
            resolution,
            float(np.median([len(share) for share in shares])),
            float(np.mean([-share @ np.log(share) for share in shares])),
            float(np.mean([adjusted_rand(*couple) for couple in combinations(linked, 2)])),
            max(bits for bits, _ in scores),
            max(surprise for _, surprise in scores),
        )

    def _score(self, found: list[Indices], sign: int) -> tuple[float, float]:
        """The information in the unseen edges of one sign, by their share; and the surprise."""
        tasks = zip(self._folds, found, strict=True)
        scores = [prediction(fold.unseen[sign], sign, labels) for fold, labels in tasks]
        mean = Prediction(*np.mean(scores, axis=0))
        error = np.sqrt(max(mean.expected * (1 - mean.expected), 1e-9) / self._n_unseen[sign])
        information = self._shares[sign] * np.mean([score.information for score in scores])
        return float(information), float((mean.right - mean.expected) / error)


def _n_joined(supra: Supra) -> float:
    """The effective number of couples of nodes that are joined, which is what the folds deal."""
    weights = (supra.copies @ supra.symmetric @ supra.copies.T).data
    shares = weights / weights.sum()
    return float(1 / (shares @ shares) / 2)


def linked_units(supra: Supra) -> IntArray:
    """The pairs that have an edge; under ω = ∞, one for each node. The others are no evidence."""
    linked = np.flatnonzero(supra.degree > 0)
    return linked[np.unique(supra.unit_of[linked], return_index=True)[1]]


def trials_of(supra: Supra, settings: Settings, workers: Workers) -> list[Trial]:
    """Trials by rising γ. They go from that of `settings` to either side, by steps of √2."""
    walk = _Walk(supra, settings, workers)
    trials = [walk.trial(walk.start, 1.0)]
    for direction in (1, -1):
        found, path = walk.start, trials[:1]
        while len(path) <= 2 * _OCTAVES and not _is_spent(path, trials, direction, walk.large):
            resolution = three_digits(2 ** (direction * len(path) / 2))
            found = walk.step(found, resolution)
            path.append(walk.trial(found, resolution)._replace(steps=len(path)))
            trials.append(path[-1])
    unit = settings.resolution[0]
    return sorted(t._replace(resolution=three_digits(unit * t.resolution)) for t in trials)


def _is_spent(path: list[Trial], trials: list[Trial], direction: int, large: bool) -> bool:
    """Whether further steps would find nothing to choose or, on a small network, to offer."""
    last = path[-1]
    if direction < 0 and len(path) > 4 and path[-5].entropy == last.entropy:
        return last.resolution < 2**-4  # the components, which no γ merges
    best = max(trials, key=lambda trial: trial.merit)
    if best.surprise < STRUCTURE and (last.entropy > 1 if direction < 0 else last.entropy == 0):
        return False  # nothing is found yet, and the scale is still out of reach
    if large:  # each step is dear, so it ends at the first clear fall
        return (len(path) > 1 and last.merit <= 0.8 * best.merit) or _is_flat(path)
    falling = len(path) > 1 and last.information <= path[-2].information
    return falling and last.information <= _WORTH_OFFERING * best.information


def _is_flat(path: list[Trial]) -> bool:
    return len(path) > 2 and abs(path[-1].entropy - path[-3].entropy) < _SAME_SCALE / 3


def best_trial(trials: Sequence[Trial]) -> Trial:
    """A trial on the plateau of the highest merit, with half of each neighbour's added.

    Communities outlast their scale as a walk carries them along, so the far end is in doubt.
    """
    smooth = np.convolve([trial.merit for trial in trials], [0.5, 1, 0.5])[1:-1]
    top = trials[int(smooth.argmax())]
    plateau = [
        trial
        for trial in trials
        if trial.merit >= _LEVEL * top.merit and abs(trial.entropy - top.entropy) < _SAME_SCALE
    ]
    plateau.sort(key=lambda trial: trial.steps)
    return plateau[(len(plateau) - 1) // 2 if plateau[0].steps else 0]


def other_scales(trials: Sequence[Trial], resolution: float) -> list[float]:
    """The γ at which recurrence peaks, for communities clearly unlike those at `resolution`."""
    best = best_trial(trials)
    taken = [min(trials, key=lambda trial: abs(trial.resolution - resolution))]
    recurrence, least = [trial.recurrence for trial in trials], 0.75 * best.recurrence
    peaks = [
        trial
        for place, trial in enumerate(trials)
        if trial.recurrence >= max(*recurrence[max(place - 1, 0) : place + 2], least)
        and trial.information >= _WORTH_OFFERING * best.information
    ]
    for peak in [best, *sorted(peaks, key=lambda trial: -trial.merit)]:
        if all(abs(peak.entropy - other.entropy) > _DISTINCT for other in taken):
            taken.append(peak)
    return sorted(trial.resolution for trial in taken[1:])


def has_tiny_community(supra: Supra, labels: IntArray) -> bool:
    sizes = np.bincount(labels[linked_units(supra)], minlength=int(labels.max()) + 1)
    return bool(sizes.min() < _TINY * sizes.mean())


def natural_for(count: int, probe: Probe, labels: Indices, linked: IntArray) -> float:
    """A factor on γ, well within those at which there are `count` communities that are not tiny."""
    grid: FloatArray = 2 ** (np.arange(-8 * _OCTAVES, 8 * _OCTAVES) / 8)

    @cache
    def found_at(place: int) -> int:
        sizes = np.bincount(probe.after(labels, grid[place])[linked]) * count / len(linked)
        is_dust = sizes[sizes < _TINY].sum() > count / 2
        return count + 1 if is_dust else int(np.count_nonzero(sizes >= _TINY))

    places = range(len(grid) - 1)
    low, high = (bisect_left(places, least, key=found_at) for least in (count, count + 1))
    margin = min((high - low) // 2, 8)  # a wide range may have no end: stay near the factor 1
    return float(grid[np.clip(len(grid) // 2, low + margin, high - margin)])
